"""What is left of the limits, in the one unit that `auto` plans in."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.run import Finder, Run


def between(ends: tuple[float, float], progress: float) -> float:
    """A figure that moves geometrically from its first end to its last as a stretch of work goes by."""
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


class Budget:
    """Seconds or, under a work limit, work for each thread. Then no decision depends on the clock."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.repeatable = run.settings.work_limit is not None
        pairs = len(run.numbered.links) * len(run.numbered.transports)
        self.setup = SCHEDULE.setup_per_pair * pairs
        """What must be spent before the few passes of a trial are cheap beside it."""
        planned = min(self.whole, SCHEDULE.longest_run)
        self.trial = SCHEDULE.trial_share * planned
        self.short_trial = SCHEDULE.short_trial_share * planned
        self._branching_trial = SCHEDULE.branching_trial_share * planned
        self.late = SCHEDULE.late_share * planned

    @property
    def spent(self) -> float:
        return self._run.work / self._run.settings.threads if self.repeatable else self._run.seconds

    @property
    def left(self) -> float:
        return self._run.work_left / self._run.settings.threads if self.repeatable else self._run.seconds_left

    @property
    def whole(self) -> float:
        return self.spent + self.left

    @property
    def horizon(self) -> float:
        """The part of what is left that plans and forecasts reckon with."""
        return min(self.left, max(SCHEDULE.longest_run, self.spent))

    @property
    def is_late(self) -> bool:
        """Whether the members that do not go first are due for their trials."""
        return self.spent > max(self.late, self.setup)

    def deserves_trial(self, bound: float, branching_work: float) -> bool:
        """Branching may lift a bound far, so each that is not hopeless gets to show how fast."""
        return branching_work < self._branching_trial and self._run.is_within(SCHEDULE.trial_gap_ratio, bound)

    @contextmanager
    def charging(self, name: Finder, threads: int = 1) -> Iterator[None]:
        """Books what a block takes on so many threads, while nothing else runs."""
        run = self._run
        work, seconds = run.work, run.seconds
        yield
        run.credits.add_work(name, run.work - work if self.repeatable else (run.seconds - seconds) * threads)

    def turn(self, had: float) -> float:
        """The next turn of a bound that has `had` so much. Short first turns keep quick proofs quick."""
        return min(max(SCHEDULE.slice, SCHEDULE.turn_share * had), SCHEDULE.longest_turn)

    def as_limits(self, amount: float) -> tuple[float, float]:
        """An amount as the (work, seconds) that the core takes."""
        return (amount, math.inf) if self.repeatable else (math.inf, amount)
