"""The transit relaxation, which knows what relaying traffic takes: ascents, then best-first branching."""

import math
from typing import Self

from linkwright import _core
from linkwright.solving.auto.budget import Budget, between
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.settings import SCHEDULE, TRANSIT
from linkwright.solving.run import Run


class TransitBound:
    def __init__(
        self,
        run: Run,
        budget: Budget,
        core: _core.TransitBound,
        packing: PackingAscent,
        trial: float,
        stands_out: bool,
    ) -> None:
        self._run, self._budget, self._core, self._packing = run, budget, core, packing
        self.phase = "transit bound"
        self._ascents, self._progress = 0, TRANSIT.head_start if stands_out else 0.0
        self._allowed = SCHEDULE.first_ascent_share * budget.left if stands_out else trial
        """The budget for the current ascent, which hurries if it would take more."""
        self._ascent_work = self._branching_work = self._root_bound = 0.0

    @property
    def bound(self) -> float:
        return self._core.bound

    @property
    def on_trial(self) -> bool:
        return self._ascents == 0

    def promise(self) -> float:
        return math.inf if self._budget.deserves_trial(self.bound, self._branching_work) else 0.0

    def next_task(self) -> Self | None:
        return None if self._core.done or self._rests else self

    @property
    def _rests(self) -> bool:
        """Branching that gains next to nothing leaves its thread to the search for most of the time."""
        root_gap = self._run.cost - self._root_bound
        is_slow = self.bound - self._root_bound < SCHEDULE.negligible_rise * root_gap
        return is_slow and self._branching_work > SCHEDULE.least_bound_share * self._budget.spent

    def advance(self, threads: int) -> None:
        run, core, begun = self._run, self._core, self._budget.spent
        if self._ascents < len(TRANSIT.ascents):
            self._ascend()
            self._root_bound = self.bound
            if self.bound > run.bound:
                run.capacity_prices, run.delay_price = core.prices()
        else:
            self.phase = "branch and bound"
            turn = self._budget.turn(self._branching_work)
            while self._budget.spent - begun < turn and not (core.done or run.stopped):
                if core.waits_for_routes:
                    self._search_routes(threads, turn)
                else:
                    core.branch(run.cost, threads)
            self._branching_work += self._budget.spent - begun
        run.raise_bound(self.bound, "transit")

    def _search_routes(self, threads: int, turn: float) -> None:
        """In a node whose links are all settled. No such node gets more than a trial."""
        run, limits = self._run, (turn, self._budget.trial)
        self._packing.price_alone()
        if design := self._core.search_routes(self._packing.core, run.cost, threads, limits):
            run.offer(design, "transit")

    def _ascend(self) -> None:
        plan, begun = TRANSIT.ascents[self._ascents], self._budget.spent
        iterations = plan.iterations + plan.iterations_per_transport * len(self._run.numbered.transports)
        start = min(max(self._progress, self._ascent_work / max(self._allowed, 1e-9)), 1.0)
        self._progress = start + TRANSIT.round / iterations
        lengths = [between(plan.step_length, start + step / iterations) for step in range(TRANSIT.round)]
        self._core.iterate(lengths, between(plan.blend, min(self._progress, 1.0)))
        self._ascent_work += self._budget.spent - begun
        if self._progress >= 1:
            self._allowed = SCHEDULE.ascent_share * self._budget.left
            self._ascents, self._progress, self._ascent_work = self._ascents + 1, 0.0, 0.0
