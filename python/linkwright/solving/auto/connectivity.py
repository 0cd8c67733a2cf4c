"""Bounds and designs from Steiner trees, which are strong where links are nearly all of the cost."""

import math
from typing import Self

from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.construction import Construction
from linkwright.solving.auto.settings import CONNECTIVITY, SCHEDULE
from linkwright.solving.run import Run


class ConnectivityBound:
    """It has nothing to do after its trial, since further roots soon stop helping."""

    phase = "connectivity bound"

    def __init__(self, run: Run, budget: Budget, trial: float) -> None:
        self._run, self._budget, self._left = run, budget, trial
        self._construction = Construction(run, budget, "connectivity")
        self._roots, self._cheapest_tree = 0, math.inf
        self.bound = 0.0
        self.on_trial = run.design is not None

    def promise(self) -> float:
        return 0.0

    def next_task(self) -> Self | None:
        return self if self.on_trial else None

    def advance(self, threads: int) -> None:
        """Grows a tree from one more root."""
        run, begun = self._run, self._budget.spent
        if (found := run.problem.arborescence(run.settings.seed + self._roots)) is None:
            self.on_trial = False
            return
        (link_bound, tree_cost, guide), hop_bound = found, run.bound_of("hop")
        self.bound = max(self.bound, hop_bound + link_bound)
        run.raise_bound(self.bound, "connectivity")
        if hop_bound + tree_cost < min(run.cost, self._cheapest_tree) and not run.problem.has_restoration:
            self._cheapest_tree = hop_bound + tree_cost
            self._construction.build(None, guide)
        self._roots += 1
        self._left -= self._budget.spent - begun
        is_strong = self.bound >= CONNECTIVITY.least_bound_share * run.cost
        is_close = run.is_within(SCHEDULE.trial_gap_ratio, self.bound)
        self.on_trial = is_strong and is_close and self._left > 0 and self._roots < CONNECTIVITY.max_roots
