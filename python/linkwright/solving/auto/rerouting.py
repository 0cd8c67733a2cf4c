"""One cycle of annealing over the routes, within the corridors that the relaxation gives."""

import math

from linkwright import _core
from linkwright.solving.auto.budget import Budget, between
from linkwright.solving.numbering import ListedRouting

_TEMPERATURE = (0.12, 0.015)
"""At the start and the end of a cycle, in what a move has at stake."""
_STRICTNESS = (0.05, 0.8)
"""The least penalty on a typical transport's overload, in typical costs."""
_SETTLING_WORK = 5e-4
"""For each hop of the design. A shorter cycle starts cooler, or it could not undo what the heat does."""
_HEATS = (1.0, 0.4, 3.0, 0.15, 8.0)
"""Factors on the temperature. One is kept for as long as its cycles find better designs."""


class Rerouting:
    def __init__(self, problem: _core.Problem, budget: Budget, seed: int) -> None:
        self.core = _core.RouteSearch(problem, seed)
        self._budget, self._temperature, self._heat = budget, (1.0, 1.0), 0

    def begin(self, start: ListedRouting, length: float, was_fruitless: bool) -> None:
        self.core.load(*start)
        self._heat += was_fruitless
        settling = _SETTLING_WORK * max(1, len(start[1]))
        heat = min(1.0, math.sqrt(length / settling)) * _HEATS[self._heat % len(_HEATS)]
        scale = self.core.link_cost_scale
        self._temperature = (scale * _TEMPERATURE[0] * heat, scale * _TEMPERATURE[1] * min(heat, 1.0))

    def advance(self, progress: float, amount: float) -> float:
        """Returns the work, which it has not counted."""
        temperature, strictness = between(self._temperature, progress), between(_STRICTNESS, progress)
        return self.core.anneal(temperature, strictness, *self._budget.as_limits(amount))
