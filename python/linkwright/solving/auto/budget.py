"""What is left of the limits, in the one unit that `auto` plans in."""

import math

from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.run import Run


def between(ends: tuple[float, float], progress: float) -> float:
    """A figure that moves geometrically from its first end to its last as a stretch of work goes by."""
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


class Budget:
    """Seconds or, under a work limit, work for each thread. Then no decision depends on the clock."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.repeatable = run.settings.work_limit is not None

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

    def turn(self, had: float) -> float:
        """The next turn of a bound that has `had` so much. Short first turns keep quick proofs quick."""
        return min(max(SCHEDULE.slice, SCHEDULE.turn_share * had), SCHEDULE.longest_turn)

    def as_limits(self, amount: float) -> tuple[float, float]:
        """An amount as the (work, seconds) that the core takes."""
        return (amount, math.inf) if self.repeatable else (math.inf, amount)
