"""The packing relaxation, which packs whole transports into links: ascents, branching and a fallback."""

import math

from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.packing_branching import PackingBranching
from linkwright.solving.auto.packing_fallback import FlowModelFallback
from linkwright.solving.auto.schedule import deserves_trial
from linkwright.solving.auto.settings import PACKING, SCHEDULE
from linkwright.solving.run import Run


class PackingBound:
    """The only relaxation that can prove every instance, given time."""

    def __init__(self, run: Run, budget: Budget, ascent: PackingAscent) -> None:
        self._run, self._budget, self._ascent = run, budget, ascent
        self.branching = PackingBranching(run, budget, ascent)
        self._fallback = FlowModelFallback(run, budget, self.branching)

    @property
    def bound(self) -> float:
        return 0.0 if "packing" in self._run.refuted else max(self._ascent.core.bound, self.branching.bound)

    @property
    def on_trial(self) -> bool:
        return self._ascent.first_under_way

    def promise(self) -> float:
        branching = self.branching
        if branching.within_reach or self._fallback.due:
            return math.inf
        run = self._run
        keeps_up = branching.ahead_of_plan and run.cost - self.bound < PACKING.close_gap_ratio * (
            run.cost - run.bound
        )
        tried = branching.work / (PACKING.longer_trial if keeps_up else 1)
        if branching.promising and deserves_trial(run, self._budget, self.bound, tried):
            return math.inf
        return branching.reach if branching.available else 0.0

    def next_task(self) -> PackingAscent | PackingBranching | FlowModelFallback | None:
        """What should raise the bound next: whichever has lately raised it faster."""
        run, budget, ascent, branching = self._run, self._budget, self._ascent, self.branching
        if ascent.under_way:
            return ascent
        if self._fallback.due:
            return self._fallback
        if "packing" in run.refuted or not ascent.has_begun:
            return None
        owed = ascent.work + branching.work < PACKING.least_bound_share * budget.spent
        if branching.available and (branching.within_reach or owed):
            return branching
        tasks: list[PackingAscent | PackingBranching] = [ascent] if ascent.can_refine else []
        if branching.promising:
            if branching.work < ascent.work:
                return branching
            tasks.append(branching)
        task = max(tasks, key=lambda task: task.rate, default=None)
        if (
            task
            and run.design
            and task.rate * budget.left < SCHEDULE.negligible_rise * (run.cost - run.bound)
        ):
            return None
        return task
