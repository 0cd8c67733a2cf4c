"""Which relaxation gets the next turn. Their bounds do not add up, so the likeliest winner does."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice
from typing import Protocol

from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.auto.workers import Task
from linkwright.solving.run import Run


def deserves_trial(run: Run, budget: Budget, bound: float, branching_work: float) -> bool:
    """Branching may lift a bound far, so each that is not hopeless gets to show how fast."""
    is_close = run.cost - bound < SCHEDULE.trial_gap_ratio * (run.cost - run.bound)
    return is_close and branching_work < SCHEDULE.trial_share * min(budget.whole, SCHEDULE.longest_run)


class Relaxation(Protocol):
    @property
    def bound(self) -> float:
        """Its own, which may be below the run's."""

    @property
    def on_trial(self) -> bool:
        """Whether it needs more turns before its bound says anything about it."""

    def promise(self) -> float:
        """A bound that it may reach by a leap, which its past does not show."""

    def next_task(self) -> Task | None:
        """`None` if it has nothing worth doing."""


class _History:
    """A relaxation's bound against the work that it has had."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self._works, self._bounds = [0.0], [relaxation.bound]

    def add(self, work: float) -> None:
        self._works.append(self._works[-1] + work)
        self._bounds.append(self.relaxation.bound)

    def forecast(self, work: float) -> float:
        """In branching and in ever finer ascents alike, each doubling of the work gains about the same."""
        spent, bound = self._works[-1], self._bounds[-1]
        gain = bound - self._bounds[bisect_right(self._works, spent / 2) - 1]
        doublings = math.log2(1 + work / max(spent, 1e-9))
        fading = SCHEDULE.fading
        return max(bound + gain * (1 - fading**doublings) * fading / (1 - fading), self.relaxation.promise())


class Schedule:
    def __init__(self, budget: Budget, first: Relaxation) -> None:
        self._budget = budget
        self._histories = [_History(first)]
        self._current = self._histories[0]

    def admit(self, further: Iterator[Relaxation]) -> None:
        """Takes the next one once all trials are over, so that it is chosen in the light of their bounds."""
        if not any(history.relaxation.on_trial for history in self._histories):
            self._histories += map(_History, islice(further, 1))

    def next_task(self) -> Task | None:
        left = min(self._budget.left, SCHEDULE.horizon_factor * self._budget.spent + SCHEDULE.horizon_base)
        on_trial = [history for history in self._histories if history.relaxation.on_trial]
        forecasts = {history: history.forecast(left) for history in self._histories}
        # One that cannot pass the best bound so far would work in vain.
        best = max(history.relaxation.bound for history in self._histories)
        hopeful = [
            history for history in self._histories if forecasts[history] >= best or left < self._budget.left
        ]
        for history in on_trial + sorted(hopeful, key=forecasts.__getitem__, reverse=True):
            if (task := history.relaxation.next_task()) is not None:
                self._current = history
                return task
        return None

    def record(self, work: float) -> None:
        """Books a turn of the last task."""
        self._current.add(work)
