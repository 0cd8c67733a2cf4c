"""What became of one scenario."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from linkwright.planning.prices import tidy
from linkwright.result import Result, Status
from linkwright.scenarios.what_ifs import WhatIfs, describe


@dataclass
class Outcome:
    """One row of a comparison: an instance's name, the what-ifs applied to it, and the answer."""

    instance: str
    what_ifs: WhatIfs
    result: Result | None = None
    error: str | None = None
    """Why there is no result, or why the result is not saved."""
    reused: bool = False
    """Whether an earlier sweep had saved the result."""
    path: Path | None = None
    """The solution file."""
    months: float | None = None
    """How long it lasts, if it is a period of a plan with a term."""

    @property
    def status(self) -> Status | Literal["failed", "interrupted", "not run"]:
        if self.result is None:
            return "not run" if self.error is None else "failed"
        return "interrupted" if self.result.interrupted else self.result.status

    @property
    def cost(self) -> float | None:
        """For a period with `months`, what is paid in those."""
        result = self.result
        if result is None or result.cost is None or not (self.months and result.months_included):
            return None if result is None else result.cost
        one_off = sum(link.one_off or 0 for link in result.links + result.idle_links)
        return tidy(one_off + (result.cost - one_off) * self.months / result.months_included)

    @property
    def lower_bound(self) -> float | None:
        """The bound of a period with `months` is on the rest of the term, and so none on its cost."""
        return None if self.result is None or self.months else self.result.lower_bound

    @property
    def label(self) -> str:
        return ", ".join([self.instance, *describe(self.what_ifs)])


def cost_unit(outcomes: list[Outcome]) -> str | None:
    """The unit of all their costs, if they have one and the same."""
    units = {outcome.result.units.cost for outcome in outcomes if outcome.result}
    return units.pop() if len(units) == 1 else None
