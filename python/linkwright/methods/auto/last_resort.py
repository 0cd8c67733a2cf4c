"""The flow model on HiGHS, for what our own branching is poor at: hard packings and protected routes."""

import math

from linkwright.errors import LinkwrightError
from linkwright.methods.auto.budget import Budget
from linkwright.methods.auto.proving import Proof
from linkwright.methods.run import Run

_PATIENCE = 3.0
"""The budget that our own methods get to find a design or to prove that there is none."""
_MAX_MODEL_SIZE = 100_000


class LastResort:
    phase = "flow model"
    rate = math.inf

    def __init__(self, run: Run, budget: Budget) -> None:
        self._run, self._budget = run, budget
        self._tried = False

    def is_due(self, proof: Proof) -> bool:
        if self._tried or not (proof.stuck or (self._run.design is None and self._budget.spent > _PATIENCE)):
            return False
        # HiGHS would race the other threads for the work that is left.
        if self._budget.repeatable and not proof.stuck:
            return False
        from linkwright.methods.flow_mip import model_size

        self._tried = model_size(self._run.network) > _MAX_MODEL_SIZE
        return not self._tried

    def advance(self, threads: int) -> None:
        from linkwright.methods.flow_mip import solve_mip

        run, wants_design = self._run, self._run.design is None
        self._tried = not wants_design
        try:
            solve_mip(run, lambda: wants_design and run.design is not None)
        except LinkwrightError:
            self._tried = True  # The other methods go on without it.
        self._tried = self._tried or run.design is None
