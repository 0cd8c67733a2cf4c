"""The cut-set and split-flow bounds: cut-sets on a linear program without or with flows, then branching."""

import math
from typing import Self

from linkwright.errors import LinkwrightError
from linkwright.solving.auto.budget import Budget
from linkwright.solving.highs.cut_lp import CutLp
from linkwright.solving.highs.cut_mip import CutMip
from linkwright.solving.highs.cut_tree import CutTree
from linkwright.solving.highs.settings import CUTS
from linkwright.solving.highs.split_flow import Demands, SplitFlowModel
from linkwright.solving.run import Run
from linkwright.solving.settings import BoundName


class CutSetBound:
    """Without `demands` there are no flows, and nodes are cheap enough for our own branch and cut."""

    def __init__(self, run: Run, budget: Budget, demands: Demands, trial: float) -> None:
        self._name: BoundName = "split-flow" if demands else "cut-set"
        self.phase = f"{self._name} bound"
        self._run, self._budget, self._trial = run, budget, trial
        self._model = SplitFlowModel(run.network, demands, run.cost)
        self._lp = CutLp(run, self._model)
        self._branching: CutTree | CutMip | None = None
        self._root_work = self._branching_work = self._left_after_root = 0.0
        self._failed = False
        # What HiGHS reports from another thread by a given turn would not be repeatable.
        self._can_branch = not demands or (self._model.suits_branching and not budget.repeatable)

    @property
    def bound(self) -> float:
        return (self._branching.bound if self._branching else self._lp.root_bound) * self._model.cost_unit

    @property
    def on_trial(self) -> bool:
        return self._lp.at_root and self._root_work < self._trial and not self._failed

    def promise(self) -> float:
        if not self._model.has_flows:
            return math.inf if self._budget.deserves_trial(self.bound, self._branching_work) else 0
        # HiGHS reports little until it has made its own cuts, so its past says nothing for a long while.
        is_hopeful = self._can_branch and self._branching_work <= CUTS.mip_share * self._left_after_root
        return self.bound + CUTS.mip_promise * (self._run.cost - self.bound) if is_hopeful else 0

    def next_task(self) -> Self | None:
        return None if self._is_done else self

    def advance(self, threads: int) -> None:
        run, budget, begun = self._run, self._budget, self._budget.spent
        end, at_root = begun + budget.turn(self._root_work + self._branching_work), self._lp.at_root
        try:
            while budget.spent < end and self._lp.at_root == at_root and not (self._is_done or run.finished):
                self._step(end - budget.spent)
        except LinkwrightError:
            self._failed = True
        if at_root:
            self._root_work += budget.spent - begun
            self._left_after_root = budget.horizon
        else:
            self._branching_work += budget.spent - begun
        run.raise_bound(self.bound, self._name)

    @property
    def _is_done(self) -> bool:
        if self._branching is not None:
            return self._failed or self._branching.done
        return self._failed or not (self._lp.at_root or self._can_branch)

    def _step(self, amount: float) -> None:
        if self._lp.at_root:
            # Each pause costs HiGHS a restart, so only a short trial makes them frequent.
            self._lp.cut_root(self._budget.turn(self._trial))
            return
        if self._branching is None:
            self._branching = CutMip(self._run, self._lp) if self._model.has_flows else CutTree(self._lp)
        if isinstance(self._branching, CutMip):
            self._branching.advance(amount)
        else:
            self._branching.advance()
