"""The bound from cut-sets alone, for networks with restoration whose hops are free."""

import math
from typing import Self

from linkwright.errors import LinkwrightError
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.schedule import deserves_trial
from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.highs.cut_tree import CutTree
from linkwright.solving.highs.settings import CUT_TREE
from linkwright.solving.run import Run


class CutSetBound:
    phase = "cut-set bound"

    def __init__(self, run: Run, budget: Budget) -> None:
        self._run, self._budget, self._tree = run, budget, CutTree(run)
        self._work = self._branching_work = 0.0
        self._allowed = CUT_TREE.trial_share * min(budget.left, SCHEDULE.longest_run)
        self._failed = False

    @property
    def bound(self) -> float:
        return 0.0 if "cut-set" in self._run.refuted else self._tree.bound

    @property
    def on_trial(self) -> bool:
        return self._tree.cutting and self._work < self._allowed and not self._failed

    def promise(self) -> float:
        return math.inf if deserves_trial(self._run, self._budget, self.bound, self._branching_work) else 0.0

    def next_task(self) -> Self | None:
        return None if self._failed or self._tree.done or "cut-set" in self._run.refuted else self

    def advance(self, threads: int) -> None:
        begun = self._budget.spent
        try:
            while self._budget.spent - begun < CUT_TREE.turn and not (self._tree.done or self._run.stopped):
                self._tree.advance()
                self._run.count_work(CUT_TREE.node_work)
        except LinkwrightError:
            self._failed = True
        self._work += self._budget.spent - begun
        self._branching_work += 0 if self._tree.cutting else self._budget.spent - begun
        self._run.raise_bound(self.bound, "cut-set")
