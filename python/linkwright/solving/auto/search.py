"""One thread's local search, in cycles that get longer. Each kind gets time by what it has found."""

import math
from collections.abc import Callable
from enum import Enum
from itertools import cycle, islice

from linkwright import _core
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.search_cycles import OptionCycle, RouteCycle
from linkwright.solving.auto.settings import SEARCH
from linkwright.solving.numbering import ListedRouting
from linkwright.solving.run import Run


class _Kind(Enum):
    """They take turns in this order. The first two search over options."""

    AFRESH = 0
    NEARBY = 1
    ROUTES = 2


class Search:
    def __init__(
        self,
        run: Run,
        budget: Budget,
        ascent: PackingAscent,
        suits_option_search: Callable[[ListedRouting, float], bool],
        index: int,
        seed: int,
    ) -> None:
        self._suits_option_search = suits_option_search
        self._run, self._budget, self._ascent = run, budget, ascent
        self._seed = seed
        self._routes = RouteCycle(run.problem, budget, self._seed)
        self._options: OptionCycle | None = None
        self._dives: _core.Dives | None = None
        self._may_dive = True
        self._afresh = islice(cycle(SEARCH.afresh), index % len(SEARCH.afresh), None)
        self._kind = _Kind.ROUTES
        self._credits = dict(zip(_Kind, SEARCH.first_credits, strict=True))
        self._unit = self._length = self._elapsed = 0.0
        self._fruitless = 0
        self._cost_before = math.inf
        self._guide_due = 0.0
        self._searched = self._uncounted = 0.0
        self._reported = math.inf
        # What the other threads change is read only between rounds.
        self._incumbent, self._incumbent_cost, self._left = run.numbered.no_routes(), math.inf, budget.left

    @property
    def has_design(self) -> bool:
        return self._annealer.best_cost < math.inf

    @property
    def stale(self) -> bool:
        """Whether the last cycles have found nothing better."""
        return self._fruitless >= SEARCH.stale_cycles * (1 if self._options is None else len(_Kind))

    @property
    def exhausted(self) -> bool:
        """Whether cycles of full length keep ending at no better design."""
        had_its_share = self._searched > SEARCH.exhausted_share * (self._searched + self._left)
        return self._fruitless >= SEARCH.exhausted_cycles and had_its_share

    def construct(
        self, start: ListedRouting | None, guide: _core.Guide | None, is_last: bool = False
    ) -> None:
        """Routes what `start` leaves open as the guide suggests, and mends the broken limits.

        Once there is a design, mending is brief, but less so for the rounding that `is_last`.
        """
        run, routes = self._run, self._routes.core
        if run.finished:
            return
        if guide is not None:
            routes.follow(guide)
        routes.load(*(start or run.numbered.no_routes()))
        self._reported = math.inf
        patience = SEARCH.last_mend_patience if is_last else SEARCH.mend_patience
        left = (1.0 if run.design is None else patience) * self._ascent.work + 2 * SEARCH.mend_slice
        while not self.has_design and left > 0 and not run.stopped:
            self._uncounted += routes.anneal(0.0, 1.0, *self._budget.as_limits(SEARCH.mend_slice))
            left -= SEARCH.mend_slice
        self.report()

    def prepare(self) -> None:
        run, over = self._run, self._elapsed >= self._length
        if run.cost <= self._incumbent_cost * (1 + 1e-12):
            self._incumbent, self._incumbent_cost = run.design or run.closest or self._incumbent, run.cost
        self._left = self._budget.left
        ascent = self._ascent
        if self._may_dive and self._options is None and ascent.has_begun and not ascent.first_under_way:
            self._may_dive, self._dives = False, ascent.core.dives(self._seed)
        if self._left < SEARCH.dive_reserve * self._budget.whole:
            self._dives = None
        if self._searched >= self._guide_due and self._kind is _Kind.ROUTES:
            begun = self._budget.spent
            around = self._incumbent if over else self._routes.core.current()
            if (guide := ascent.core.guide(*around)) is not None:
                self._routes.core.follow(guide)
            took = self._budget.spent - begun
            self._guide_due = self._searched + max(
                took / SEARCH.max_guide_share, self._length / SEARCH.guides_per_cycle
            )

    def advance(self, amount: float) -> None:
        if self._elapsed >= self._length:
            if self._length and self._annealer.best_cost <= self._incumbent_cost:
                self._incumbent, self._incumbent_cost = self._annealer.best(), self._annealer.best_cost
            if self._dives is None or self._dives.done or self._options is not None:
                self._begin_cycle()
            else:
                self._dive(self._dives, amount)
        if self._elapsed < self._length:
            self._uncounted += self._cycle.advance(self._elapsed / self._length, amount)
            self._elapsed += amount
        self._searched += amount
        self._left -= amount

    def report(self) -> None:
        self._run.count_work(self._uncounted)
        self._uncounted = 0.0
        if self._incumbent_cost < min(self._reported, self._run.cost):
            self._reported = self._incumbent_cost
            self._run.offer(self._incumbent)
        if self._annealer.best_cost < min(self._reported, self._run.cost) or self._run.design is None:
            self._reported = self._annealer.best_cost
            self._run.offer(self._annealer.best())

    @property
    def _cycle(self) -> OptionCycle | RouteCycle:
        return self._routes if self._options is None or self._kind is _Kind.ROUTES else self._options

    @property
    def _annealer(self) -> _core.OptionSearch | _core.RouteSearch:
        return self._cycle.core

    def _dive(self, dives: _core.Dives, amount: float) -> None:
        """Goes on with a dive, and begins a cycle where that ends."""
        end = None
        while amount > 0 and end is None and not dives.done:
            work, end = dives.advance(self._incumbent_cost)
            self._uncounted += work
            amount -= work
        if end is not None:
            start, guide = end
            self._elapsed, self._length = 0.0, SEARCH.dive_cycle_work * max(1, len(start[1]))
            self._guide_due = self._searched + self._length
            self._routes.core.follow(guide)
            self._routes.begin(start, self._length)

    def _begin_cycle(self) -> None:
        self._review_cycle()
        hops = max(1, len(self._incumbent[1]))
        if self._incumbent_cost < math.inf and self._suits_option_search(
            self._incumbent, self._incumbent_cost
        ):
            self._options = self._options or OptionCycle(self._run.problem, self._budget, self._seed)
            self._kind = _Kind((self._kind.value + 1) % len(_Kind))
            if self._kind is _Kind.ROUTES and not self._ascent.ready:
                self._kind = _Kind.AFRESH
            hops = max(hops, SEARCH.least_option_hops)
            length = self._next_length(SEARCH.option_cycle_work, hops, grows=self._kind is _Kind.AFRESH)
            length, reserve = length * self._credits[self._kind], SEARCH.option_reserve
        else:
            self._options, self._kind = None, _Kind.ROUTES
            length = self._next_length(SEARCH.route_cycle_work, hops, grows=True)
            reserve = SEARCH.route_reserve
        if self._left < reserve * length:
            length = max(SEARCH.last_cycle_share * self._left, SEARCH.mend_slice)
        self._length = length
        self._elapsed = 0.0
        if self._options is None or self._kind is _Kind.ROUTES:
            self._routes.begin(self._incumbent, self._length)
        else:
            self._options.begin(
                self._incumbent, next(self._afresh) if self._kind is _Kind.AFRESH else SEARCH.nearby
            )

    def _next_length(self, work_per_hop: tuple[float, float], hops: int, grows: bool) -> float:
        first, longest = (work * hops for work in work_per_hop)
        self._unit = min(max(self._unit * (SEARCH.cycle_growth if grows else 1), first), longest)
        return self._unit

    def _review_cycle(self) -> None:
        fruitless = self._incumbent_cost >= self._cost_before
        self._fruitless = self._fruitless + 1 if fruitless else 0
        self._cost_before = self._incumbent_cost
        credit = self._credits[self._kind] * SEARCH.credit_factors[fruitless]
        if self._length:
            self._credits[self._kind] = min(
                max(credit, SEARCH.least_credits[self._kind.value]), SEARCH.max_credit
            )
