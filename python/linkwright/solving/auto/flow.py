"""The flow model on HiGHS, for what our own branching is poor at: hard packings and many equal choices."""

import math
from contextlib import suppress
from enum import Enum, auto
from typing import Self

from linkwright.errors import LinkwrightError
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.packing_branching import PackingBranching
from linkwright.solving.auto.portfolio import Portfolio
from linkwright.solving.auto.settings import PORTFOLIO, SCHEDULE
from linkwright.solving.run import Run


class _Turn(Enum):
    PROOF = auto()
    """All the rest of the run, where nothing else can end it."""
    RESCUE = auto()
    """Until there is a design."""
    TRIAL = auto()
    SHORT_TRIAL = auto()


class FlowBound:
    """HiGHS cannot be paused, and starts from nothing each time. So it gets each kind of turn only once."""

    phase = "flow model"
    on_trial = False

    def __init__(self, run: Run, budget: Budget, portfolio: Portfolio, branching: PackingBranching) -> None:
        self._run, self._budget, self._portfolio, self._branching = run, budget, portfolio, branching
        self._taken: set[_Turn] = set()
        self._turn = _Turn.TRIAL

    @property
    def bound(self) -> float:
        return self._run.bound_of("flow")

    def promise(self) -> float:
        return 0.0 if self._due() is None else math.inf

    def next_task(self) -> Self | None:
        if (turn := self._due()) is None:
            return None
        self._turn = turn
        return self

    def advance(self, threads: int) -> None:
        from linkwright.solving.highs.flow_mip import solve_mip  # numpy is slow to load.

        run, budget, turn = self._run, self._budget, self._turn
        self._taken |= {turn} if turn in (_Turn.RESCUE, _Turn.SHORT_TRIAL) else {turn, _Turn.TRIAL}
        end = budget.spent + self._length(turn)
        # The other members go on without it if HiGHS fails.
        with suppress(LinkwrightError):
            solve_mip(run, lambda: budget.spent > end or (turn is _Turn.RESCUE and run.design is not None))

    def _length(self, turn: _Turn) -> float:
        budget = self._budget
        if turn is _Turn.TRIAL:
            return min(SCHEDULE.flow_delay, budget.spent if self._portfolio.shape.is_tiny else budget.trial)
        return budget.short_trial if turn is _Turn.SHORT_TRIAL else math.inf

    def _due(self) -> _Turn | None:
        turn = self._wanted()
        return turn if turn and turn not in self._taken and self._portfolio.may_run("flow") else None

    def _wanted(self) -> _Turn | None:
        run, budget, portfolio = self._run, self._budget, self._portfolio
        if self._branching.stuck or (portfolio.flow_is_only_proof and budget.spent > SCHEDULE.longest_turn):
            return _Turn.PROOF
        # Under a work limit the searches wait for the end of a turn, so none may go on until they succeed.
        if run.design is None and not budget.repeatable:
            return _Turn.RESCUE if budget.spent > SCHEDULE.flow_delay else None
        if budget.spent < min(SCHEDULE.flow_delay, budget.late):
            return None
        if portfolio.goes_first("flow") or "flow" in (run.design_by, run.bound_by):
            return _Turn.TRIAL
        # HiGHS needs a while to say anything, and the longer the larger the model is.
        size = portfolio.shape.pairs * (portfolio.shape.link_count if run.problem.has_restoration else 1)
        is_due = budget.spent > max(budget.late, SCHEDULE.flow_delay * size / PORTFOLIO.small_pairs)
        is_wanted = _Turn.TRIAL not in self._taken and not self._branching.within_reach
        return _Turn.SHORT_TRIAL if is_due and is_wanted else None
