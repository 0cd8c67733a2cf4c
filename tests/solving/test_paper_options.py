import numpy as np
import pytest
from linkwright.solving.network_arrays import Options
from linkwright.solving.paper.options import thinned


def test_thinning_keeps_the_best_option_at_every_multiplier():
    random = np.random.default_rng(0)
    start = np.cumsum([0, *random.integers(1, 40, 50)])
    capacity, cost = (
        np.concatenate([np.cumsum(random.integers(least, 5, count)) for count in np.diff(start)]).astype(
            float
        )
        for least in (0, 1)
    )
    options = Options(start, capacity, cost)
    few = thinned(options)
    assert len(few.cost) < len(cost) / 2
    for multiplier in np.linspace(0, 6, 61):
        before, after = (
            np.minimum.reduceat(s.cost - multiplier * s.capacity, s.first) for s in (options, few)
        )
        assert after == pytest.approx(before)


def test_of_a_run_of_modules_only_the_ends_are_left():
    counts = np.arange(5000.0)
    assert list(thinned(Options(np.array([0, 5000]), 10 * counts, 7 + 3 * counts)).capacity) == [0, 49990]
