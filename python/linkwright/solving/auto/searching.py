"""One thread's local search, in cycles that get longer. Each kind gets time by what it has found."""

import math
from collections.abc import Callable
from enum import Enum
from itertools import cycle, islice

from linkwright import _core
from linkwright.solving.auto import sizing
from linkwright.solving.auto.bounding import RootBound
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.rerouting import Rerouting
from linkwright.solving.numbering import ListedRouting
from linkwright.solving.run import Run

_REROUTING_CYCLE_WORK = (2e-5, 0.01)
"""For each hop of the design: the first cycle, and the longest. Beyond it, another cycle is worth more."""
_SIZING_CYCLE_WORK = (4e-5, 1e-3)
_CYCLE_GROWTH = 2.0
_LEAST_SIZING_HOPS = 500
"""A design with fewer has as many backbones to tell apart."""
_CREDIT = (1.5, 0.7)
"""Factors on a kind's length after a cycle that finds a better design, and after one that does not."""
_LEAST_CREDITS = (0.5, 0.2, 0.2)
"""For each kind. A fresh start that is too short finds nothing."""
_MAX_CREDIT = 2.0
_EXHAUSTED = (12, 0.3)
"""A search is exhausted after this many cycles in vain, once it has had this part of the run."""
_GUIDES_PER_CYCLE = 5
_MAX_GUIDE_SHARE = 0.1
_MEND_SLICE = 0.002


class _Kind(Enum):
    """They take turns in this order. The first two search over options."""

    AFRESH = 0
    NEARBY = 1
    REROUTING = 2


class Search:
    def __init__(
        self,
        run: Run,
        budget: Budget,
        root: RootBound,
        suits_sizing: Callable[[ListedRouting, float], bool],
        index: int,
    ) -> None:
        self._suits_sizing = suits_sizing
        self._run, self._budget, self._root = run, budget, root
        self._seed = (run.settings.seed + index * 0x9E3779B97F4A7C15) % 2**64
        self._rerouting = Rerouting(run.problem, budget, self._seed)
        self._sizing: sizing.Sizing | None = None
        self._afresh = islice(cycle(sizing.AFRESH), index % len(sizing.AFRESH), None)
        self._kind = _Kind.REROUTING
        self._credits = {_Kind.AFRESH: 1.0, _Kind.NEARBY: 0.5, _Kind.REROUTING: 0.25}
        self._was_fruitless = dict.fromkeys(_Kind, False)
        self._unit = self._length = self._elapsed = 0.0
        self._fruitless = 0
        self._cost_before = math.inf
        self._guide_due = 0.0
        self._searched = self._uncharged = 0.0
        self._reported = math.inf
        # What the other threads change is read only between rounds.
        self._origin, self._origin_cost, self._left = run.numbered.no_routes(), math.inf, budget.left

    @property
    def has_design(self) -> bool:
        return self._core.best_cost < math.inf

    @property
    def stale(self) -> bool:
        """Whether the last cycles have found nothing better."""
        return self._fruitless >= (2 if self._sizing is None else 2 * len(_Kind))

    @property
    def exhausted(self) -> bool:
        """Whether cycles of full length keep ending at no better design."""
        return self._fruitless >= _EXHAUSTED[0] and self._searched > _EXHAUSTED[1] * (
            self._searched + self._left
        )

    def construct(
        self, start: ListedRouting | None, guide: _core.Guide | None = None, patience: float = 0.05
    ) -> None:
        """Routes what `start` leaves open at the current multipliers, and mends the broken limits.

        Once there is a design, mending gets only `patience` times what the bound has taken so far.
        """
        run, annealer = self._run, self._rerouting.core
        if run.finished or (guide := guide or self._root.ascent.quick_guide()) is None:
            return
        annealer.follow(guide)
        annealer.load(*(start or run.numbered.no_routes()))
        self._reported = math.inf
        left = (1.0 if run.design is None else patience) * self._root.work + 2 * _MEND_SLICE
        while not self.has_design and left > 0 and not run.stopped:
            self._uncharged += annealer.anneal(0.0, 1.0, *self._budget.as_limits(_MEND_SLICE))
            left -= _MEND_SLICE
        self.report()

    def prepare(self) -> None:
        run, over = self._run, self._elapsed >= self._length
        if run.cost <= self._origin_cost * (1 + 1e-12):
            self._origin, self._origin_cost = run.design or run.closest or self._origin, run.cost
        self._left = self._budget.left
        if self._searched >= self._guide_due and self._kind is _Kind.REROUTING:
            begun = self._budget.spent
            around = self._origin if over else self._rerouting.core.current()
            if (guide := self._root.ascent.guide(*around)) is not None:
                self._rerouting.core.follow(guide)
            took = self._budget.spent - begun
            self._guide_due = self._searched + max(took / _MAX_GUIDE_SHARE, self._length / _GUIDES_PER_CYCLE)

    def advance(self, amount: float) -> None:
        if self._elapsed >= self._length:
            self._begin_cycle()
        self._uncharged += self._cycle.advance(self._elapsed / self._length, amount)
        self._elapsed += amount
        self._searched += amount
        self._left -= amount

    def report(self) -> None:
        self._run.charge(self._uncharged)
        self._uncharged = 0.0
        if self._origin_cost < min(self._reported, self._run.cost):
            self._reported = self._origin_cost
            self._run.offer(self._origin)
        if self._core.best_cost < min(self._reported, self._run.cost) or self._run.design is None:
            self._reported = self._core.best_cost
            self._run.offer(self._core.best())

    @property
    def _cycle(self) -> sizing.Sizing | Rerouting:
        return self._rerouting if self._sizing is None or self._kind is _Kind.REROUTING else self._sizing

    @property
    def _core(self) -> _core.OptionSearch | _core.RouteSearch:
        return self._cycle.core

    def _begin_cycle(self) -> None:
        if self._length and self._core.best_cost <= self._origin_cost:
            self._origin, self._origin_cost = self._core.best(), self._core.best_cost
        self._review_cycle()
        hops = max(1, len(self._origin[1]))
        if self._origin_cost < math.inf and self._suits_sizing(self._origin, self._origin_cost):
            self._sizing = self._sizing or sizing.Sizing(self._run.problem, self._budget, self._seed)
            self._kind = _Kind((self._kind.value + 1) % len(_Kind))
            hops = max(hops, _LEAST_SIZING_HOPS)
            length = self._next_length(_SIZING_CYCLE_WORK, hops, grows=self._kind is _Kind.AFRESH)
            length, reserve = length * self._credits[self._kind], 1.2
        else:
            self._sizing, self._kind = None, _Kind.REROUTING
            length, reserve = self._next_length(_REROUTING_CYCLE_WORK, hops, grows=True), 2.5
        # The last cycle must have cooled down when the run ends.
        self._length = max(0.95 * self._left, _MEND_SLICE) if self._left < reserve * length else length
        self._elapsed = 0.0
        if self._sizing is None or self._kind is _Kind.REROUTING:
            self._rerouting.begin(self._origin, self._length, self._was_fruitless[self._kind])
        else:
            self._sizing.begin(
                self._origin, next(self._afresh) if self._kind is _Kind.AFRESH else sizing.NEARBY
            )

    def _next_length(self, work_per_hop: tuple[float, float], hops: int, grows: bool) -> float:
        first, longest = (work * hops for work in work_per_hop)
        self._unit = min(max(self._unit * (_CYCLE_GROWTH if grows else 1), first), longest)
        return self._unit

    def _review_cycle(self) -> None:
        fruitless = self._origin_cost >= self._cost_before
        self._fruitless = self._fruitless + 1 if fruitless else 0
        self._was_fruitless[self._kind], self._cost_before = fruitless, self._origin_cost
        credit = self._credits[self._kind] * _CREDIT[fruitless]
        if self._length:
            self._credits[self._kind] = min(max(credit, _LEAST_CREDITS[self._kind.value]), _MAX_CREDIT)
