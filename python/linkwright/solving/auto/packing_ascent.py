"""Subgradient ascents on the packing relaxation of the whole problem, each longer and finer than the last."""

import math
from typing import NamedTuple

from linkwright import _core
from linkwright.solving.auto.budget import Budget, between
from linkwright.solving.auto.settings import PACKING, SCHEDULE, Ends
from linkwright.solving.run import Run


class _Plan(NamedTuple):
    """Of one ascent."""

    iterations: int
    step_lengths: Ends

    def blend(self, progress: float) -> float:
        """The direction averages over more and more subgradients as the steps shrink."""
        last = PACKING.blend_scale / self.iterations
        return min(PACKING.max_blend, last * float(progress**-PACKING.blend_decay))

    def finer(self, affordable_iterations: float) -> "_Plan":
        factor, (first, last) = PACKING.refinement, self.step_lengths
        iterations = max(PACKING.longest_round, min(factor * self.iterations, affordable_iterations))
        return _Plan(int(iterations), (first / factor, last / factor))


class PackingAscent:
    phase = "Lagrangean bound"

    def __init__(self, run: Run, budget: Budget) -> None:
        self._run, self._budget = run, budget
        self.core = _core.Ascent(run.problem)
        self.work = 0.0
        """The budget spent here."""
        self.rate = math.inf
        """The rise to expect from a unit of budget spent on another ascent."""
        self._plan = self._first_plan = _Plan(PACKING.first_iterations, PACKING.first_step_lengths)
        self._progress = 1.0
        self._iterations = 0
        self._halfway = (0.0, 0.0)
        self._hurry = (0.0, math.inf)
        self.has_begun = False
        self.ready = False
        """Whether every transport has been priced."""

    @property
    def under_way(self) -> bool:
        return self._progress < 1

    @property
    def first_under_way(self) -> bool:
        return self.under_way and self._plan is self._first_plan

    def price_alone(self) -> None:
        """Prices every transport on its own, unless that is done. It gives the hop bound."""
        if not self.ready:
            self._iterate([], 1.0, self._run.settings.threads)
            self._run.unroutable = self.core.unroutable()
            self.ready = not self._run.stopped

    def begin_first(self, allowed: float) -> None:
        """It will hurry if it would take more of the budget than is `allowed`."""
        self.has_begun = True
        self._progress, self._hurry = 0.0, (self._budget.spent, max(allowed, 1e-9))

    def run_first(self, allowed: float) -> None:
        """Ascends on all threads."""
        self.begin_first(allowed)
        while self.under_way and not self._run.finished:
            self.advance(self._run.settings.threads)

    def advance(self, threads: int) -> None:
        self.price_alone()
        if not self.under_way:
            affordable = (
                SCHEDULE.ascent_share * self._budget.horizon * self._iterations / max(self.work, 1e-9)
            )
            self._plan, self._progress = self._plan.finer(affordable), 0.0
        begun, allowed = self._hurry
        self._take_round(threads, (self._budget.spent - begun) / allowed if self.first_under_way else 0.0)

    def _take_round(self, threads: int, least_progress: float) -> None:
        plan = self._plan
        count = int(min(PACKING.longest_round, PACKING.first_round + PACKING.round_growth * self._iterations))
        start = min(max(self._progress, least_progress), 1 - 1e-9)
        self._progress = min(1.0, start + count / plan.iterations)
        lengths = [between(plan.step_lengths, start + step / plan.iterations) for step in range(count)]
        if start <= 0.5:
            self._halfway = (self.work, self.core.bound)
        self._iterate(lengths, plan.blend(self._progress), threads)
        work, bound = self._halfway
        # The next ascent tends to gain what the second half of this one did.
        self.rate = (self.core.bound - bound) / max(2 * PACKING.refinement * (self.work - work), 1e-9)

    def _iterate(self, lengths: list[float], blend: float, threads: int) -> None:
        run, begun = self._run, self._budget.spent
        self.core.iterate(lengths, blend, threads)
        self._iterations += len(lengths)
        self.work += self._budget.spent - begun
        run.raise_bound(self.core.bound, "packing" if lengths else "hop")
        leads = run.capacity_prices is None or run.bound_by in ("hop", "packing")
        if leads and (prices := self.core.prices()) is not None:
            run.capacity_prices, run.delay_price = prices
