"""The first relaxation, which packs whole transports into links: climbs, branching and HiGHS."""

import math

from linkwright.solving.auto.bounding import RootBound
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.contest import NEGLIGIBLE_RISE, deserves_trial
from linkwright.solving.auto.last_resort import LastResort
from linkwright.solving.auto.proving import Proof
from linkwright.solving.run import Run

_LEAST_BOUND_SHARE = 0.15
"""However hopeless it looks, the bound gets this part of the run, so that every run ends in a proof."""
_LONGER_TRIAL = 5
_CLOSE = 1.2
"""Branching gets a longer trial while it is ahead of its plan, and within this many times the best gap."""


class PackingBound:
    """The only contender that can prove every instance, given time."""

    def __init__(self, run: Run, budget: Budget, root: RootBound) -> None:
        self._run, self._budget, self._root = run, budget, root
        self.proof = Proof(run, budget, root)
        self._last_resort = LastResort(run, budget, self.proof)

    @property
    def bound(self) -> float:
        return 0.0 if "packing" in self._run.refuted else max(self._root.ascent.bound, self.proof.bound)

    @property
    def on_trial(self) -> bool:
        return self._root.climbing_first

    def promise(self) -> float:
        proof = self.proof
        if proof.within_reach or self._last_resort.due:
            return math.inf
        run = self._run
        keeps_up = proof.ahead_of_plan and run.cost - self.bound < _CLOSE * (run.cost - run.bound)
        tried = proof.work / (_LONGER_TRIAL if keeps_up else 1)
        if proof.promising and deserves_trial(run, self._budget, self.bound, tried):
            return math.inf
        return proof.reach if proof.available else 0.0

    def next_task(self) -> RootBound | Proof | LastResort | None:
        """What should raise the bound next: whichever has lately raised it faster."""
        run, budget, root, proof = self._run, self._budget, self._root, self.proof
        if root.climbing:
            return root
        if self._last_resort.due:
            return self._last_resort
        if "packing" in run.refuted:
            return None
        owed = root.work + proof.work < _LEAST_BOUND_SHARE * budget.spent
        if proof.available and (proof.within_reach or owed):
            return proof
        tasks: list[RootBound | Proof] = [root] if root.can_climb_again() else []
        if proof.promising:
            if proof.work < root.work:
                return proof
            tasks.append(proof)
        task = max(tasks, key=lambda task: task.rate, default=None)
        if task and run.design and task.rate * budget.left < NEGLIGIBLE_RISE * (run.cost - run.bound):
            return None
        return task
