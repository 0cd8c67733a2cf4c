"""One cycle of annealing over the links' options."""

from typing import NamedTuple

from linkwright import _core
from linkwright.solving.auto.budget import Budget, between
from linkwright.solving.numbering import ListedRouting


class Schedule(NamedTuple):
    """Each figure at the start and the end of a cycle."""

    temperature: tuple[float, float]
    """In what a step down saves on the mean link."""
    pressure: tuple[float, float]


AFRESH = (Schedule((1.0, 0.04), (0.6, 4)), Schedule((1.0, 0.04), (1.5, 8)), Schedule((0.6, 0.1), (0.9, 5)))
"""Hot enough to forget the backbone. Each is drawn to other backbones, so they take turns."""
NEARBY = Schedule((0.2, 0.02), (0.8, 8))
_RESCALED_UNTIL = 0.3
"""The first design may be far too wide, so the temperature follows the options for this part of a cycle."""


class Sizing:
    def __init__(self, problem: _core.Problem, budget: Budget, seed: int) -> None:
        self.core = _core.OptionSearch(problem, seed)
        self._budget, self._schedule, self._scale = budget, NEARBY, 1.0

    def begin(self, start: ListedRouting, schedule: Schedule) -> None:
        self.core.load(*start)
        self._schedule, self._scale = schedule, self.core.saving_scale

    def advance(self, progress: float, amount: float) -> float:
        """Returns the work, which it has not counted."""
        if progress < _RESCALED_UNTIL:
            self._scale = min(self._scale, self.core.saving_scale)
        temperature, pressure = (between(ends, progress) for ends in self._schedule)
        return self.core.anneal(self._scale * temperature, pressure, *self._budget.as_limits(amount))
