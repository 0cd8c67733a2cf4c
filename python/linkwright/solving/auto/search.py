"""One thread's local search, in cycles that get longer. Each kind gets time by what it has found."""

import math
from collections import defaultdict
from enum import Enum
from functools import cached_property
from itertools import cycle, islice

from linkwright import _core
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.portfolio import Portfolio
from linkwright.solving.auto.search_cycles import OptionCycle, RouteCycle
from linkwright.solving.auto.settings import SCHEDULE, SEARCH
from linkwright.solving.run import Finder, Run
from linkwright.solving.settings import SearchName

_MAY_BE_LATE: tuple[SearchName, ...] = ("options", "dives")


class _Kind(Enum):
    """Where options go first, these take turns in this order. The first two search over options."""

    AFRESH = 0
    NEARBY = 1
    ROUTES = 2


class Search:
    def __init__(
        self, run: Run, budget: Budget, portfolio: Portfolio, ascent: PackingAscent, index: int, seed: int
    ) -> None:
        self._run, self._budget, self._portfolio, self._ascent = run, budget, portfolio, ascent
        self._seed = seed
        self._routes = RouteCycle(run.problem, seed)
        self._cycle: OptionCycle | RouteCycle = self._routes
        self._name: Finder = "routes"
        """Whose cycle this is."""
        self._dives: _core.Dives | None = None
        self._has_dived = False
        self._diving_left = 0.0
        """Of a trial."""
        self._trials: dict[Finder, float] = {}
        """The length of the next trial of each search that does not go first. One thread makes them."""
        if index == 0:
            self._trials = {name: budget.short_trial for name in _MAY_BE_LATE if portfolio.may_run(name)}
        self._trial = 0.0
        """The length of the trial that is under way, if any."""
        self._afresh = islice(cycle(SEARCH.afresh), index % len(SEARCH.afresh), None)
        self._kind = _Kind.ROUTES
        self._credits = dict(zip(_Kind, SEARCH.first_credits, strict=True))
        self._takes_turns = False
        self._unit = self._length = self._elapsed = 0.0
        self._fruitless = 0
        self._cost_before = self._reported = math.inf
        self._guide_due = self._searched = self._uncounted = 0.0
        self._unbooked: defaultdict[Finder, float] = defaultdict(float)
        self._incumbent_by: Finder = "construction"
        # What the other threads change is read only between rounds.
        self._incumbent, self._incumbent_cost, self._left = run.numbered.no_routes(), math.inf, budget.left
        self._options_go_first = self._dives_go_first = self._is_late = self._has_prices = False

    @property
    def has_design(self) -> bool:
        return self._cycle.core.best_cost < math.inf

    @property
    def stale(self) -> bool:
        """Whether the last cycles have found nothing better."""
        return self._fruitless >= SEARCH.stale_cycles * (len(_Kind) if self._takes_turns else 1)

    @property
    def exhausted(self) -> bool:
        """Whether cycles of full length keep ending at no better design."""
        had_its_share = self._searched > SCHEDULE.late_share * (self._searched + self._left)
        return self._fruitless >= SEARCH.exhausted_cycles and had_its_share

    def prepare(self) -> None:
        run, ascent, portfolio = self._run, self._ascent, self._portfolio
        if run.cost <= self._incumbent_cost * (1 + 1e-12):
            self._incumbent, self._incumbent_cost = run.design or run.closest or self._incumbent, run.cost
            self._incumbent_by = run.design_by or self._name
        self._left, self._is_late, self._has_prices = self._budget.left, self._budget.is_late, ascent.ready
        self._options_go_first = portfolio.goes_first("options")
        self._dives_go_first = portfolio.goes_first("dives")
        wants_dives = self._dives_go_first or (self._is_late and "dives" in self._trials)
        if wants_dives and not self._has_dived and ascent.has_begun and not ascent.first_under_way:
            self._has_dived, self._dives = True, ascent.core.dives(self._seed)
        if self._left < SEARCH.incumbent_reserve * self._budget.whole:
            self._dives = None
        if self._searched >= self._guide_due and self._cycle is self._routes:
            self._renew_guide()

    def advance(self, amount: float) -> None:
        begun = self._run.seconds
        if self._elapsed >= self._length:
            self._keep_best()
            if self._is_diving:
                self._dive(amount)
            else:
                self._begin_next()
        if self._elapsed < self._length:
            self._uncounted += self._cycle.anneal(
                self._elapsed / self._length, *self._budget.as_limits(amount)
            )
            self._elapsed += amount
        self._unbooked[self._name] += amount if self._budget.repeatable else self._run.seconds - begun
        self._searched += amount
        self._left -= amount

    def report(self) -> None:
        run, core = self._run, self._cycle.core
        run.count_work(self._uncounted)
        self._uncounted = 0.0
        while self._unbooked:
            run.credits.add_work(*self._unbooked.popitem())
        if self._incumbent_cost < min(self._reported, run.cost):
            self._reported = self._incumbent_cost
            run.offer(self._incumbent, self._incumbent_by)
        if core.best_cost < min(self._reported, run.cost) or run.design is None:
            self._reported = core.best_cost
            run.offer(core.best(), self._name)

    @cached_property
    def _options(self) -> OptionCycle:
        return OptionCycle(self._run.problem, self._seed)

    @property
    def _is_diving(self) -> bool:
        has_dives = self._dives is not None and not self._dives.done
        return has_dives and (self._dives_go_first or self._diving_left > 0)

    def _renew_guide(self) -> None:
        begun = self._budget.spent
        around = self._incumbent if self._elapsed >= self._length else self._routes.core.current()
        if (guide := self._ascent.core.guide(*around)) is not None:
            self._routes.core.follow(guide)
        took = self._budget.spent - begun
        self._guide_due = self._searched + max(
            took / SEARCH.max_guide_share, self._length / SEARCH.guides_per_cycle
        )

    def _keep_best(self) -> None:
        core = self._cycle.core
        if self._length and core.best_cost <= self._incumbent_cost:
            if core.best_cost < self._incumbent_cost:
                self._incumbent_by = self._name
            self._incumbent, self._incumbent_cost = core.best(), core.best_cost

    def _dive(self, amount: float) -> None:
        """Goes on with a dive, and begins a cycle where that ends."""
        dives, end, self._name = self._dives, None, "dives"
        self._diving_left -= amount
        while dives is not None and amount > 0 and end is None and not dives.done:
            work, end = dives.advance(self._incumbent_cost)
            self._uncounted += work
            amount -= work
        if end is not None:
            start, guide = end
            length = SEARCH.settling_work * max(1, len(start[1]))
            self._elapsed, self._length = 0.0, min(length, self._trial or math.inf)
            self._cycle, self._guide_due, self._diving_left = self._routes, self._searched + self._length, 0
            self._routes.core.follow(guide)
            self._routes.begin(start, self._length)

    def _begin_next(self) -> None:
        """Begins a trial or a cycle. A trial that finds a better design earns a longer one, after a cycle."""
        is_fruitful, trial = self._incumbent_cost < self._cost_before, self._trial
        self._cost_before, self._trial, self._diving_left = self._incumbent_cost, 0.0, 0.0
        if not trial:
            self._review_cycle(is_fruitful)
        elif is_fruitful and self._incumbent_by == self._name:
            self._trials[self._name] = SEARCH.cycle_growth * trial
        if trial or not self._begin_trial():
            self._begin_cycle()

    def _begin_trial(self) -> bool:
        is_waiting = {
            "options": not self._options_go_first,
            "dives": self._dives and not self._dives_go_first,
        }
        due = [name for name, length in self._trials.items() if is_waiting[name] and length < self._left]
        if not (due and self._is_late and self._incumbent_cost < math.inf):
            return False
        self._name = due[0]
        self._trial = self._trials.pop(self._name)
        if self._name == "dives":
            self._diving_left = self._trial
        else:
            self._cycle, self._elapsed, self._length = self._options, 0.0, self._trial
            self._options.begin(self._incumbent, SEARCH.nearby)
        return True

    def _begin_cycle(self) -> None:
        hops = max(1, len(self._incumbent[1]))
        self._takes_turns = self._options_go_first and self._incumbent_cost < math.inf
        if self._takes_turns:
            self._kind = _Kind((self._kind.value + 1) % len(_Kind))
            if self._kind is _Kind.ROUTES and not (self._has_prices and self._portfolio.may_run("routes")):
                self._kind = _Kind.AFRESH
            hops = max(hops, SEARCH.least_option_hops)
            length = self._next_length(SEARCH.option_cycle_work, hops, grows=self._kind is _Kind.AFRESH)
            length *= self._credits[self._kind]
        else:
            self._kind = _Kind.ROUTES
            length = self._next_length(SEARCH.route_cycle_work, hops, grows=True)
        if self._left < SEARCH.last_cycle_ratio * length:
            length = max(SEARCH.last_cycle_share * self._left, SCHEDULE.slice)
        self._elapsed, self._length = 0.0, length
        if self._kind is _Kind.ROUTES:
            # A search over options alone needs these cycles until it has a design.
            self._name = "routes" if self._portfolio.may_run("routes") else "construction"
            self._cycle = self._routes
            self._routes.begin(self._incumbent, length)
        else:
            self._cycle, self._name = self._options, "options"
            cooling = next(self._afresh) if self._kind is _Kind.AFRESH else SEARCH.nearby
            self._options.begin(self._incumbent, cooling)

    def _next_length(self, work_per_hop: tuple[float, float], hops: int, grows: bool) -> float:
        first, longest = (work * hops for work in work_per_hop)
        self._unit = min(max(self._unit * (SEARCH.cycle_growth if grows else 1), first), longest)
        return self._unit

    def _review_cycle(self, is_fruitful: bool) -> None:
        self._fruitless = 0 if is_fruitful else self._fruitless + 1
        if self._length:
            credit = self._credits[self._kind] * SEARCH.credit_factors[not is_fruitful]
            least = SEARCH.first_credits[self._kind.value] / SEARCH.max_credit
            self._credits[self._kind] = min(max(credit, least), SEARCH.max_credit)
