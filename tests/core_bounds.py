"""The core's problem and its transit bound, without a run around them."""

import math

from linkwright import _core
from linkwright.solving.numbering import Numbered


def core_problem(instance):
    return _core.Problem(Numbered.of(instance), 1, math.inf)


def ascended(problem):
    transit = _core.TransitBound.of(problem, 0)
    for stint in range(12 if transit else 0):
        transit.iterate([0.15 * 0.7**stint] * 30, 0.1)
    return transit
