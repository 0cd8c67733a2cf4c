"""One cycle of annealing, by the core's `RouteSearch` or by its `OptionSearch`."""

import math
from collections.abc import Callable, Iterator

from linkwright import _core
from linkwright.solving.auto.budget import between
from linkwright.solving.auto.settings import SEARCH, Cooling
from linkwright.solving.numbering import ListedRouting

Steps = Iterator[Callable[[float, float], float]]
"""Each takes its work and seconds, and returns the work done."""


class RouteCycle:
    """Over the routes, within the corridors that the packing relaxation gives."""

    def __init__(self, problem: _core.Problem, seed: int) -> None:
        self.core = _core.RouteSearch(problem, seed)
        self._temperature = (1.0, 1.0)

    def begin(self, start: ListedRouting, length: float) -> None:
        self.core.load(*start)
        settling = SEARCH.settling_work * max(1, len(start[1]))
        heat = min(1.0, math.sqrt(length / settling))
        first, last = (self.core.link_cost_scale * end for end in SEARCH.route_temperature)
        self._temperature = (first * heat, last * heat)

    def anneal(self, progress: float, work: float, seconds: float) -> float:
        """Returns the work, which it has not counted."""
        temperature = between(self._temperature, progress)
        penalty_weight = between(SEARCH.route_penalty_weight, progress)
        return self.core.anneal(temperature, penalty_weight, work, seconds)


class OptionCycle:
    """Over the links' options."""

    def __init__(self, problem: _core.Problem, seed: int) -> None:
        self.core = _core.OptionSearch(problem, seed)
        self._cooling, self._scale = SEARCH.nearby, 1.0
        self._carried_on = 0

    def begin(self, start: ListedRouting, cooling: Cooling) -> None:
        # A cycle that was too short to end at a design is carried on, or the next would fare no better.
        if self._carried_on >= SEARCH.max_carried_on or not self.core.is_stuck:
            self.core.load(*start)
            self._carried_on = 0
        else:
            self._carried_on += 1
        self._cooling, self._scale = cooling, self.core.saving_scale

    def anneal(self, progress: float, work: float, seconds: float) -> float:
        """Returns the work, which it has not counted."""
        if progress < SEARCH.rescaled_until:
            self._scale = min(self._scale, self.core.saving_scale)
        temperature, penalty_weight = (between(ends, progress) for ends in self._cooling)
        return self.core.anneal(self._scale * temperature, penalty_weight, work, seconds)
