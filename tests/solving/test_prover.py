"""The exact search, driven step by step."""

import math

from enumeration import optimum
from linkwright import _core
from linkwright.solving.numbering import Numbered
from tiered import tiered_instance


def test_a_ceiling_that_is_lowered_on_the_way_gives_a_bound_just_past_it():
    tried = 0
    for instance in map(tiered_instance, range(20)):
        if (best := optimum(instance)) is None:
            continue
        problem = _core.Problem(Numbered.of(instance), 1, math.inf)
        ascent, prover = _core.Ascent(problem), _core.BranchAndBound(problem)
        ascent.iterate([0.1] * 10, 0.1, 1)
        assert prover.begin(ascent, 2 * best, 100_000)
        prover.explore_in_step(1, 1e-9)
        tried += not prover.done
        prover.lower_cutoff(0.9 * best)
        prover.explore_in_step(1, 100)
        assert prover.done
        assert 0.9 * best <= prover.bound <= best
    assert tried >= 5
