"""Which bound gets the next turn. Bounds do not add up, so the likeliest winner does."""

import math
from bisect import bisect_right

from linkwright.solving.auto.bounds import Bound, Bounds
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.portfolio import Portfolio
from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.auto.workers import Task
from linkwright.solving.run import Run
from linkwright.solving.settings import BOUNDS, BoundName


class _Entrant:
    """A bound that has been started, with its figure against the work that it has had."""

    def __init__(self, name: BoundName, driver: Bound, is_late: bool) -> None:
        self.name, self.driver = name, driver
        self.is_late = is_late
        """Whether it must still earn its place by its trial."""
        self._works, self._bounds = [0.0], [driver.bound]

    def add(self, work: float) -> None:
        self._works.append(self._works[-1] + work)
        self._bounds.append(self.driver.bound)

    def forecast(self, work: float) -> float:
        """In branching and in ever finer ascents alike, each doubling of the work gains about the same."""
        spent, bound = self._works[-1], self._bounds[-1]
        gain = bound - self._bounds[bisect_right(self._works, spent / 2) - 1]
        doublings = math.log2(1 + work / max(spent, 1e-9))
        fading = SCHEDULE.fading
        return max(bound + gain * (1 - fading**doublings) * fading / (1 - fading), self.driver.promise())


class Schedule:
    def __init__(self, run: Run, budget: Budget, portfolio: Portfolio, bounds: Bounds) -> None:
        self._run, self._budget, self._portfolio, self._bounds = run, budget, portfolio, bounds
        self._current: _Entrant | None = None
        # These two need no design, and know when their turns are due. The hop bound takes no turns.
        # The first wins a tie, so HiGHS does not wait for a proof that packing keeps promising.
        first: list[BoundName] = ["flow", "packing"] if portfolio.goes_first("packing") else ["flow"]
        self._entrants = [_Entrant(name, bounds.start(name, budget.trial), is_late=False) for name in first]
        self._unjudged: list[BoundName] = [
            name for name in BOUNDS if name != "hop" and name not in portfolio.shape.begun
        ]
        self._late: list[BoundName] = []

    def next_task(self) -> Task | None:
        self._entrants = [entrant for entrant in self._entrants if self._stays(entrant)]
        if not any(entrant.driver.on_trial for entrant in self._entrants):
            self._admit()
        left = self._budget.horizon
        on_trial = [entrant for entrant in self._entrants if entrant.driver.on_trial]
        forecasts = {entrant: entrant.forecast(left) for entrant in self._entrants}
        # One that cannot pass the best bound so far would work in vain, unless the run outlasts the forecast.
        best = max((entrant.driver.bound for entrant in self._entrants), default=0.0)
        hopeful = [entrant for entrant in forecasts if forecasts[entrant] >= best or left < self._budget.left]
        for entrant in on_trial + sorted(hopeful, key=forecasts.__getitem__, reverse=True):
            if (task := entrant.driver.next_task()) is not None:
                self._current = entrant
                return task
        return None

    def record(self, work: float) -> None:
        """Books a turn of the last task."""
        if self._current is not None:
            self._current.add(work)
            self._run.credits.add_work(self._current.name, work)

    def _admit(self) -> None:
        """Starts one more bound at most, so that the next is judged in the light of its trial."""
        budget, portfolio = self._budget, self._portfolio
        has_head_start = self._bounds.ascent.has_begun and budget.spent <= SCHEDULE.head_start
        if has_head_start:
            return
        if self._run.design is None:
            # Under such rules a design may be long in coming, and transit can prove that there is none.
            if (
                "transit" in self._unjudged
                and portfolio.shape.transit_stands_out
                and portfolio.may_run("transit")
            ):
                self._unjudged.remove("transit")
                self._start("transit", is_late=False)
            return
        while self._unjudged:
            if portfolio.goes_first(name := self._unjudged.pop(0)):
                self._start(name, is_late=False)
                return
            self._late.append(name)
        # A trial would only hold up a proof that is in sight.
        while self._late and budget.is_late and not self._bounds.branching.within_reach:
            if portfolio.may_run(name := self._late.pop(0)):
                self._start(name, is_late=True)
                return

    def _start(self, name: BoundName, is_late: bool) -> None:
        budget = self._budget
        with budget.charging(name):
            driver = self._bounds.start(name, budget.short_trial if is_late else budget.trial)
        self._entrants.append(_Entrant(name, driver, is_late))

    def _stays(self, entrant: _Entrant) -> bool:
        """A late one leaves if its trial ends far behind, since every bound's steep start looks promising."""
        if entrant.is_late and not entrant.driver.on_trial:
            entrant.is_late = False
            if not self._run.is_within(SCHEDULE.close_gap_ratio, entrant.driver.bound):
                return False
        return entrant.name not in self._run.refuted
