"""One thread's search for a design that survives failures, in cycles that get longer."""

import math
from collections.abc import Callable, Iterator
from itertools import count

from linkwright import _core
from linkwright.solving.auto.budget import Budget, between
from linkwright.solving.auto.settings import RESTORATION, Ends
from linkwright.solving.run import Run

_Annealer = Callable[[float, float, float], float]
_Steps = Iterator[tuple[_Annealer, float]]
"""What to do next, and at which temperature."""


class RestorationSearch:
    stale = exhausted = False
    """No branching could use its thread for a proof."""

    def __init__(self, run: Run, budget: Budget, seed: int) -> None:
        self._run, self._budget = run, budget
        self._search = _core.RestorationSearch(run.problem, seed)
        self._searched = self._uncounted = 0.0
        self._reported = math.inf
        # What the other threads change is read only between rounds.
        self._incumbent, self._incumbent_cost, self._left = run.start, math.inf, budget.left
        self._steps = self._cycles()

    @property
    def has_design(self) -> bool:
        return self._search.best_cost < math.inf

    def prepare(self) -> None:
        if self._run.design is not None:
            self._incumbent, self._incumbent_cost = self._run.design, self._run.cost
        self._left = self._budget.left

    def advance(self, amount: float) -> None:
        annealer, temperature = next(self._steps)
        self._uncounted += annealer(temperature, *self._budget.as_limits(amount))
        self._searched += amount
        self._left -= amount

    def report(self) -> None:
        self._run.count_work(self._uncounted)
        self._uncounted = 0.0
        if self._search.best_cost < min(self._reported, self._run.cost) or self._run.design is None:
            self._reported = self._search.best_cost
            self._run.offer(self._search.best())

    def _cycles(self) -> _Steps:
        search, nodes = self._search, self._run.numbered.node_count
        first, longest = (work * nodes for work in RESTORATION.cycle_work)
        if self._incumbent is not None:
            yield from self._improve(first)
        for cycle in count():
            length = min(first * RESTORATION.cycle_growth ** min(cycle, 100), longest)
            is_last = self._left < RESTORATION.reserve * length and self._best_cost < math.inf
            if not is_last:
                yield from self._cool(
                    search.sketch, RESTORATION.sketch_temperature, RESTORATION.sketch_share * length
                )
                if search.cost < RESTORATION.hopeless * self._best_cost:
                    yield from self._finish(RESTORATION.routed_temperature, RESTORATION.routed_share * length)
            if self._best_cost < math.inf:
                yield from self._improve(
                    max(self._left, first) if is_last else RESTORATION.nearby_share * length
                )

    @property
    def _best_cost(self) -> float:
        return min(self._incumbent_cost, self._search.best_cost)

    def _improve(self, length: float) -> _Steps:
        is_own = self._search.best_cost < self._incumbent_cost
        self._search.load(*(self._search.best() if is_own or self._incumbent is None else self._incumbent))
        yield from self._finish(RESTORATION.nearby_temperature, length)

    def _finish(self, temperature: Ends, length: float) -> _Steps:
        """Routes what is there, and anneals it once it is a design."""
        end = self._searched + RESTORATION.routing_patience * length + RESTORATION.least_routing
        yield self._search.anneal, 0.0
        while not self._search.is_design and (self._searched < end or self._best_cost == math.inf):
            yield self._search.anneal, 0.0
        if self._search.is_design:
            yield from self._cool(self._search.anneal, temperature, length)

    def _cool(self, annealer: _Annealer, temperature: Ends, length: float) -> _Steps:
        begun = self._searched
        while (progress := (self._searched - begun) / length) < 1:
            yield annealer, self._search.saving_scale * between(temperature, progress)
