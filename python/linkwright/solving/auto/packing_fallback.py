"""The flow model on HiGHS, for what our own branching is poor at: hard packings and many equal choices."""

import math
from contextlib import suppress

from linkwright.errors import LinkwrightError
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.packing_branching import PackingBranching
from linkwright.solving.auto.settings import PACKING, RESTORATION, SCHEDULE
from linkwright.solving.run import Run


class FlowModelFallback:
    """Gets one turn without a design, one short turn with one, and all the rest if branching is stuck.

    It gets them too on a tiny model with restoration, which our own branching does not know.
    """

    phase = "flow model"

    def __init__(self, run: Run, budget: Budget, branching: PackingBranching) -> None:
        self._run, self._budget, self._branching = run, budget, branching
        self._pairs = len(run.numbered.links) * len(run.numbered.transports)
        self._turns_taken: set[tuple[bool, bool]] = set()

    @property
    def due(self) -> bool:
        run = self._run
        if self._pairs > PACKING.fallback_pairs or self._turn in self._turns_taken:
            return False
        if self._turn[1]:
            return True
        # A turn that another thread's design or the clock ends would not be repeatable.
        if self._budget.repeatable or run.seconds < PACKING.fallback_after_seconds:
            return False
        is_close = (
            run.bound >= (1 - PACKING.fallback_gap) * run.cost or self._pairs <= PACKING.fallback_tiny_pairs
        )
        return run.design is None or (is_close and self._pairs <= PACKING.fallback_pairs_with_design)

    def advance(self, threads: int) -> None:
        from linkwright.solving.highs.flow_mip import solve_mip

        run = self._run
        had_design, stuck = turn = self._turn
        self._turns_taken.add(turn)
        seconds = min(PACKING.fallback_seconds, PACKING.fallback_share * run.seconds_left)
        end = run.seconds + seconds if had_design else math.inf
        # The other methods go on without it if the model is too large or HiGHS fails.
        with suppress(LinkwrightError):
            solve_mip(
                run, lambda: not stuck and (run.seconds > end or had_design != (run.design is not None))
            )

    @property
    def _turn(self) -> tuple[bool, bool]:
        run = self._run
        is_tiny = self._pairs * len(run.numbered.links) <= RESTORATION.tiny_size
        is_only_proof = (
            run.problem.has_restoration and is_tiny and self._budget.spent > SCHEDULE.restoration_head_start
        )
        return run.design is not None, self._branching.stuck or is_only_proof
