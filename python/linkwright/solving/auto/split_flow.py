"""The split-flow relaxation, in which routes may split: cuts on a linear program, then HiGHS's branching."""

import threading
from typing import TYPE_CHECKING, Self

from linkwright.errors import LinkwrightError
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.highs.settings import SPLIT_FLOW
from linkwright.solving.run import Run

if TYPE_CHECKING:
    from linkwright.solving.highs.split_bound import SplitBound


class SplitFlowBound:
    phase = "split-flow bound"

    def __init__(self, run: Run, budget: Budget, split: "SplitBound") -> None:
        self._run, self._budget, self._split = run, budget, split
        self._work, self._allowed = 0.0, SPLIT_FLOW.trial_share * min(budget.left, SCHEDULE.longest_run)
        self._search: threading.Thread | None = None
        self._last_turn = 0.0
        self._failed = False
        # What HiGHS reports from another thread by a given turn would not be repeatable.
        self._can_branch = split.can_branch and not budget.repeatable

    @classmethod
    def if_fit(cls, run: Run, budget: Budget, has_rival: bool) -> Self | None:
        """`None` if the model would be too large or, beside the transit bound, too weak."""
        ways = max(2 * len(run.numbered.links), run.numbered.node_count)
        if ways > SPLIT_FLOW.max_flows or (
            has_rival and run.problem.bulk_cost() <= SCHEDULE.least_split_share * run.bound
        ):
            return None
        # Only now, since numpy and HiGHS are slow to load.
        from linkwright.solving.highs.split_bound import SplitBound
        from linkwright.solving.highs.split_flow import merged_demands

        demands = merged_demands(run.network)
        fits = 0 < len(demands) * ways <= SPLIT_FLOW.max_flows
        return cls(run, budget, SplitBound(run, demands)) if fits else None

    @property
    def bound(self) -> float:
        return 0.0 if "split-flow" in self._run.refuted else self._split.bound

    @property
    def on_trial(self) -> bool:
        return self._split.cutting and self._work < self._allowed

    def promise(self) -> float:
        hopeful = self._can_branch and (self._search is None or self._work < self._allowed)
        return self.bound + (SPLIT_FLOW.promise * (self._run.cost - self.bound) if hopeful else 0)

    def next_task(self) -> "SplitFlowBound | None":
        can_branch = self._can_branch and (self._search is None or self._search.is_alive())
        is_sound = not self._failed and "split-flow" not in self._run.refuted
        return self if is_sound and (self._split.cutting or can_branch) else None

    def advance(self, threads: int) -> None:
        begun = self._budget.spent
        self._last_turn = self._run.seconds
        if self._split.cutting:
            try:
                self._split.cut(SPLIT_FLOW.lp_slice)
            except LinkwrightError:
                self._failed = True
        else:
            if self._search is None:
                self._allowed = self._work + SPLIT_FLOW.branching_share * min(
                    self._budget.left, SCHEDULE.longest_run
                )
                self._search = threading.Thread(target=self._branch)
                self._search.start()
            self._search.join(SPLIT_FLOW.turn_seconds)
        self._work += self._budget.spent - begun
        self._run.raise_bound(self.bound, "split-flow")

    def _branch(self) -> None:
        run = self._run
        try:
            self._split.branch(
                lambda: run.finished or run.seconds > self._last_turn + SPLIT_FLOW.patience_seconds
            )
        except (LinkwrightError, MemoryError):
            self._failed = True
        run.raise_bound(self.bound, "split-flow")
