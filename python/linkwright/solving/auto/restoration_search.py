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
        self._searched = self._owed = self._uncounted = 0.0
        self._reported = math.inf
        self._margin = RESTORATION.first_margin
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
        # One move may take many slices, which the next ones make up for.
        self._owed += amount
        if self._owed > 0:
            (annealer, temperature), begun = next(self._steps), self._run.seconds
            work = annealer(temperature, *self._budget.as_limits(self._owed))
            took = max(self._owed, work if self._budget.repeatable else self._run.seconds - begun)
            self._uncounted += work
            self._owed, self._searched, self._left = self._owed - took, self._searched + took, self._left - took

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
            if self._best_cost < math.inf:
                if self._left < RESTORATION.reserve * self._budget.whole + first:
                    yield from self._improve(max(self._left, first))
                    continue
                # The last one takes up what the next could not use.
                if (left := self._left - RESTORATION.reserve * self._budget.whole) < 2 * length:
                    length = max(left, first)
            heats = RESTORATION.sketch_temperatures
            yield from self._cool(search.sketch, heats[cycle % len(heats)], RESTORATION.sketch_share * length)
            if search.cost < RESTORATION.hopeless * self._best_cost:
                begun = self._searched
                yield from self._route(length)
                is_quick = cycle == 0 or self._searched - begun < RESTORATION.quick_routing * length
                self._margin = min(self._margin * RESTORATION.margin_factors[is_quick], RESTORATION.first_margin)
                if search.is_design:
                    yield from self._cool(search.anneal, RESTORATION.routed_temperature, RESTORATION.routed_share * length)
                if cycle and self._best_cost < math.inf:
                    yield from self._improve(RESTORATION.nearby_share * length)
            else:
                self._margin *= RESTORATION.margin_factors[True]

    @property
    def _best_cost(self) -> float:
        return min(self._incumbent_cost, self._search.best_cost)

    def _improve(self, length: float) -> _Steps:
        is_own = self._search.best_cost < self._incumbent_cost
        self._search.load(*(self._search.best() if is_own or self._incumbent is None else self._incumbent))
        yield from self._route(length)
        if self._search.is_design:
            yield from self._cool(self._search.anneal, RESTORATION.nearby_temperature, length)

    def _route(self, length: float) -> _Steps:
        """Makes a design of what is there. It gives up only where there is another."""
        end = self._searched + RESTORATION.routing_patience * length + RESTORATION.least_routing
        yield self._search.anneal, 0.0
        while not self._search.is_design and (self._searched < end or self._best_cost == math.inf):
            yield self._search.anneal, 0.0

    def _cool(self, annealer: _Annealer, temperature: Ends, length: float) -> _Steps:
        begun = self._searched
        c0 = self._search.cost  #DBG
        while (progress := (self._searched - begun) / length) < 1:
            heat = between(temperature, progress)
            self._search.set_margin(max(self._margin, RESTORATION.margin_per_heat * heat))
            yield annealer, self._search.saving_scale * heat
        if __import__("os").environ.get("DBG"): print(("\n%5.1f " % begun if annealer.__name__ == "sketch" else "| %.1f %.0f>" % (begun, c0)) + "%.0f (%.2f)" % (self._search.cost, self._margin), end=" ")  #DBG
