"""The packing relaxation, which packs whole transports into links: ascents, then branching."""

import math

from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.packing_branching import PackingBranching
from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.run import Run


class PackingBound:
    """Without restoration, it can prove an instance on its own, given time."""

    def __init__(self, run: Run, budget: Budget, ascent: PackingAscent, branching: PackingBranching) -> None:
        self._run, self._budget, self._ascent, self._branching = run, budget, ascent, branching

    @property
    def bound(self) -> float:
        return max(self._ascent.core.bound, self._branching.bound)

    @property
    def on_trial(self) -> bool:
        ascent = self._ascent
        return ascent.first_under_way if ascent.has_begun else self._budget.spent > self._budget.setup

    def promise(self) -> float:
        branching, budget = self._branching, self._budget
        if branching.within_reach:
            return math.inf
        keeps_up = branching.ahead_of_plan and self._run.is_within(SCHEDULE.close_gap_ratio, self.bound)
        is_on_trial = budget.deserves_trial(self.bound, branching.work)
        if branching.promising and (is_on_trial or (keeps_up and branching.work < budget.trial)):
            return math.inf
        return branching.reach if branching.available else 0.0

    def next_task(self) -> PackingAscent | PackingBranching | None:
        """What should raise the bound next: whichever has lately raised it faster."""
        run, budget, ascent, branching = self._run, self._budget, self._ascent, self._branching
        if not ascent.has_begun:
            if not self.on_trial:
                return None
            ascent.begin_first(SCHEDULE.short_trial_share * budget.spent)
        if ascent.under_way:
            return ascent
        owed = ascent.work + branching.work < SCHEDULE.least_bound_share * budget.spent
        if branching.available and (branching.within_reach or owed):
            return branching
        if branching.promising and branching.work < ascent.work:
            return branching
        task = branching if branching.promising and branching.rate > ascent.rate else ascent
        is_in_vain = task.rate * budget.horizon < SCHEDULE.negligible_rise * (run.cost - run.bound)
        return None if run.design and is_in_vain else task
