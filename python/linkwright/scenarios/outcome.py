"""What became of one scenario."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from linkwright.planning.prices import tidy
from linkwright.result import Result, Status
from linkwright.scenarios.savings import Saving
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
    bill_before: float = 0
    """What recurred in the period before, if it is a period of a plan with fees but no term."""
    saving: Saving | None = None
    """What lifting its rule saves, if it has a design and so has the job with all rules."""

    @property
    def status(self) -> Status | Literal["failed", "interrupted", "not run"]:
        if self.result is None:
            return "not run" if self.error is None else "failed"
        return "interrupted" if self.result.interrupted else self.result.status

    @property
    def cost(self) -> float | None:
        """For a period with `months`, what is paid in those. For any other, what it adds to `bill_before`."""
        result = self.result
        if result is None or result.cost is None:
            return None
        if not (self.months and result.months_included):
            return self._added(result.cost)
        one_off = paid_once(result)
        return tidy(one_off + (result.cost - one_off) * self.months / result.months_included)

    @property
    def lower_bound(self) -> float | None:
        """The bound of a period with `months` is on the rest of the term, and so none on its cost."""
        if self.result is None or self.result.lower_bound is None or self.months:
            return None
        return self._added(self.result.lower_bound)

    def _added(self, figure: float) -> float:
        if not self.bill_before:
            return figure
        return 0.0 if math.isclose(figure, self.bill_before) else tidy(figure - self.bill_before)

    @property
    def label(self) -> str:
        return ", ".join([self.instance, *describe(self.what_ifs)])


def paid_once(result: Result) -> float:
    links, routers = result.links + result.idle_links, result.sites
    return math.fsum([link.one_off or 0 for link in links] + [router.one_off or 0 for router in routers])


def cost_unit(outcomes: list[Outcome]) -> str | None:
    """The unit of all their costs, if they have one and the same."""
    units = {outcome.result.units.cost for outcome in outcomes if outcome.result}
    return units.pop() if len(units) == 1 else None
