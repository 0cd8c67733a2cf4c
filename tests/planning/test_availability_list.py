from decimal import Decimal
from random import Random

import pytest
from linkwright.planning.availability_list import (
    availability_words,
    minutes_down,
    nines,
    per_cent,
    target_words,
)


@pytest.mark.parametrize(
    ("share", "words", "count", "minutes"),
    [
        (1, "100%", None, 0),
        (0.99999, "99.999%", 5, 5.2596),
        (0.99 + 0.99 - 0.99 * 0.99, "99.99%", 4, 52.596),
        (0.99998999999, "99.9989%", 4.9, 5.26),
        (0.9999987654, "99.99987%", 5.9, 0.65),
        (1 - 1e-16, "99.99999999%", 14, 5.2596e-9),
        (1e-300, "0%", 0, 525_960),
    ],
)
def test_figures(share, words, count, minutes):
    assert (availability_words(share), nines(share), minutes_down(share)) == (words, count, minutes)


def test_no_figure_is_better_than_the_truth():
    random = Random(0)
    for share in (round(1 - 10 ** -random.uniform(0, 11), 13) for _ in range(2000)):
        down = 1 - Decimal(repr(share))
        assert Decimal(repr(per_cent(share))) <= 100 * (1 - down)
        assert Decimal(repr(nines(share))) <= -down.log10()
        assert Decimal(repr(minutes_down(share))) >= down * 525_960


def test_a_target_is_shown_as_it_was_given():
    assert [target_words(each) for each in (0.999995, 0.9992, None)] == ["99.9995%", "99.92%", ""]
