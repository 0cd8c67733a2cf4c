"""What every method shares: the limits of the run, its incumbent and its best bound."""

import math
import threading
import time
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from linkwright import _core
from linkwright.result import MemberStats, Progress
from linkwright.solving.credits import Credits
from linkwright.solving.numbering import ListedRouting, Numbered
from linkwright.solving.settings import BoundName, MemberName, Settings

if TYPE_CHECKING:
    from linkwright.solving.network_arrays import Network

OPTIMALITY_GAP = 1e-6
"""A design this close to the bound is reported as optimal."""

RelaxationName = BoundName | Literal["Lagrangean"]
Finder = MemberName | Literal["start", "construction", "repair", "polish"]
"""Who can find a design."""

_ROUNDING_NOISE = 1e-10
_FINISHING_SECONDS = (7e-5, 1.5e-3)
"""Kept back from the time limit to check and write the design: for a transport, and for one with detours."""
_MAX_FINISHING_SHARE = 0.25


class Run:
    """One solve in progress, on any thread. Its cost only falls, and its bound only rises unless refuted."""

    def __init__(
        self, numbered: Numbered, settings: Settings, started: float, stop: threading.Event | None = None
    ) -> None:
        self.numbered = numbered
        self.settings = settings
        self._started = started
        finishing = sum(_FINISHING_SECONDS[bool(transport.restoration)] for transport in numbered.transports)
        reserve = min(_MAX_FINISHING_SHARE * settings.time_limit, finishing)
        self._time_limit = settings.time_limit - reserve
        self.problem = _core.Problem(
            numbered, settings.threads, self.seconds_left, stop.is_set if stop else None
        )
        self.phase = "preparing"
        self.design: ListedRouting | None = None
        """The incumbent."""
        self.cost = math.inf
        self.bound = math.inf if numbered.lacks_ports else 0.0
        """Valid for the whole problem. It is infinite once the problem is proven infeasible."""
        self.design_by: Finder | None = None
        self.bound_by: RelaxationName | None = None
        self.credits = Credits()
        self.refuted: dict[RelaxationName, tuple[float, float]] = {}
        """Each relaxation whose bound has passed a design, with that bound and the design's cost."""
        self.start: ListedRouting | None = None
        """The routes of an earlier design that still hold on their own; may be partial or overloaded."""
        self.closest: ListedRouting | None = None
        """The least-violating complete routing seen, for the diagnosis."""
        self.has_searched = False
        """Whether a search has offered any routing, even one that leaves transports out."""
        self.unroutable: list[int] = []
        """Transports that are proven to have no valid routes, whatever the others do."""
        self.unpriced_link: int | None = None
        """One whose modules could not be priced in a first design, which ends the run."""
        self.capacity_prices: list[float] | None = None
        """The dual price of each link's capacity, from the multipliers behind the best bound."""
        self.delay_price = 0.0
        self.history: list[Progress] = []
        self._bounds: dict[RelaxationName, float] = {}
        self._violation = math.inf
        self._extra_work = 0.0
        self._stopped = False
        self._lock = threading.RLock()

    @cached_property
    def network(self) -> "Network":
        from linkwright.solving.network_arrays import Network

        return Network(self.numbered)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._time_limit - self.seconds)

    @property
    def work(self) -> float:
        return self.problem.work + self._extra_work

    @property
    def work_left(self) -> float:
        limit = self.settings.work_limit
        return math.inf if limit is None else max(0.0, limit - self.work)

    @property
    def proven_infeasible(self) -> bool:
        return self.bound == math.inf

    @property
    def stopped(self) -> bool:
        """Whether the time is up or the run was interrupted."""
        return self._stopped or self.seconds_left == 0

    @property
    def finished(self) -> bool:
        """Whether the method should return now."""
        if self.stopped or self.proven_infeasible or self.work_left == 0:
            return True
        gap, fixed = max(self.settings.gap, OPTIMALITY_GAP), self.numbered.fixed_cost
        return self.design is not None and self.bound + fixed >= (self.cost + fixed) * (1 - gap)

    def progress(self) -> Progress:
        """Unlike `cost` and `bound`, its figures include the fixed cost."""
        with self._lock:
            fixed = self.numbered.fixed_cost
            cost = None if self.design is None else self.cost + fixed
            return Progress(self.seconds, self.phase, cost, self.bound + fixed)

    def members(self) -> list[MemberStats]:
        """Its bounds include the fixed cost. A proof of infeasibility is no figure, and is left out."""
        with self._lock:
            fixed = self.numbered.fixed_cost
            return self.credits.table(
                {name: bound + fixed for name, bound in self._bounds.items() if bound < math.inf}
            )

    def bound_of(self, relaxation: RelaxationName) -> float:
        return self._bounds.get(relaxation, 0.0)

    def is_within(self, ratio: float, bound: float) -> bool:
        """Whether a bound leaves less than so many times the run's gap."""
        return self.cost - bound < ratio * (self.cost - self.bound)

    def stop(self) -> None:
        self._stopped = True
        self.problem.stop()

    def count_work(self, work: float) -> None:
        """Counts work that the core has not counted itself towards the work limit."""
        self._extra_work += work

    def offer(self, routing: ListedRouting, finder: Finder) -> bool:
        """Keeps a routing if it is a design and the cheapest so far, and says whether it was."""
        if self.numbered.lacks_ports:
            return False
        cost, violation = self.problem.evaluate(*routing)
        if cost == math.inf and self.design is None:
            self.unpriced_link = max(self.problem.charges(*routing), key=lambda used: used[3])[0]
            self.stop()
        with self._lock:
            self.has_searched |= finder != "start"
            if violation < self._violation:
                self.closest, self._violation = routing, violation
            if violation > 0 or cost >= self.cost:
                return False
            self._refute_above(cost)
            # The same design can come back cheaper by a rounding error, which earns no credit.
            if cost < self.cost * (1 - self.problem.rounding_error):
                self.design_by = finder
                self.credits.add_design(finder, self.cost - cost)
            self.design, self.cost = routing, cost
            self.history.append(self.progress())
            return True

    def raise_bound(self, bound: float, relaxation: RelaxationName) -> None:
        """Takes a bound on the whole problem: infinity, or one above any design's cost, is infeasibility."""
        bound *= 1 - _ROUNDING_NOISE - self.problem.rounding_error
        if bound > self.problem.max_cost:
            bound = math.inf
        elif (grain := self.problem.cost_grain) and bound > 0:
            bound = math.ceil(bound / grain) * grain
        with self._lock:
            if relaxation in self.refuted or not bound > self._bounds.get(relaxation, 0.0):
                return
            self._bounds[relaxation] = bound
            if bound > self.cost:
                self._refute_above(self.cost)
            elif bound > self.bound:
                self.bound, self.bound_by = bound, relaxation
                self.credits.add_rise(relaxation)
                if bound < math.inf:
                    self.history.append(self.progress())

    def _refute_above(self, cost: float) -> None:
        """A bound above a design shows a defect, so nothing that its relaxation has said can stand."""
        false = {relaxation: (bound, cost) for relaxation, bound in self._bounds.items() if bound > cost}
        if false:
            self.refuted |= false
            self._bounds = {name: bound for name, bound in self._bounds.items() if name not in false}
            self.bound = max(self._bounds.values(), default=0.0)
            self.bound_by = max(self._bounds, key=self.bound_of, default=None)
            highest = self.progress().lower_bound
            self.history = [event for event in self.history if event.lower_bound <= highest]
