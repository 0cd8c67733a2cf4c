"""The exact search, driven step by step."""

import math

from enumeration import optimum
from linkwright import _core
from linkwright.solving.numbering import Numbered
from tiered import tiered_instance


def test_a_cutoff_below_the_optimum_gives_a_bound_just_past_it():
    tried = 0
    for instance in map(tiered_instance, range(20)):
        if (best := optimum(instance)) is None:
            continue
        problem = _core.Problem(Numbered.of(instance), 1, math.inf)
        ascent, tree = _core.Ascent(problem), _core.BranchAndBound(problem)
        ascent.iterate([0.1] * 10, 0.1, 1)
        assert tree.begin(ascent, 0.9 * best, 100_000)
        tree.explore_in_step(1, 1e-9)
        tried += not tree.done
        tree.explore_in_step(1, 100)
        assert tree.done
        assert 0.9 * best <= tree.bound <= best
    assert tried >= 5
