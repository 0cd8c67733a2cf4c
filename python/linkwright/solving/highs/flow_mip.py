"""The flow model (3), solved by HiGHS. Only the core's own check decides what is a design."""

import math
from collections.abc import Callable
from itertools import takewhile

import numpy as np

from linkwright.errors import UnsupportedError
from linkwright.solving.highs.adapter import Columns, MipReport, Rows, power_of_two
from linkwright.solving.highs.availability_rows import AvailabilityRows
from linkwright.solving.highs.capacity_columns import CapacityColumns
from linkwright.solving.highs.flow_cuts import Cuts
from linkwright.solving.highs.flow_model import FlowModel, flow_count
from linkwright.solving.highs.mip_process import Program, search
from linkwright.solving.highs.settings import FLOW_MODEL, HIGHS
from linkwright.solving.network_arrays import Network, Routing
from linkwright.solving.refusals import other_methods
from linkwright.solving.run import Run

_BOUND_MARGIN = 1e-3
"""What HiGHS's tolerances may add to its bound, in the model's unit of cost."""


def model_size(network: Network) -> int:
    """The size of the flow model in variables, estimated from above without building it."""
    offers = len(CapacityColumns(network).link)
    weight = math.ceil(offers / max(network.link_count, 1) / FLOW_MODEL.capacity_columns_per_flow)
    exposures = int(network.protected.sum()) * len(network.risks)
    routers = sum(map(len, network.port_costs.values()))
    return flow_count(network) * weight + offers + routers + exposures


def solve_mip(run: Run, stop: Callable[[], bool] | None = None) -> None:
    """Solves the flow model. Beside another method, `stop` ends it early and the phase is left alone."""
    if (size := model_size(run.network)) > FLOW_MODEL.max_size:
        raise UnsupportedError(
            f"method mip would need about {size:,} variables, and takes at most {FLOW_MODEL.max_size:,}; "
            f"use method {other_methods('mip', run.numbered)}"
        )
    if stop is None:
        run.phase = "flow model"
    rounds = _Rounds(run, stop or (lambda: False))
    while not rounds.finished() and rounds.solve():
        pass


class _Rounds:
    """One search mostly settles the model. Further ones mend its numerics, or a missed availability."""

    def __init__(self, run: Run, stop: Callable[[], bool]) -> None:
        self._run, self._stop = run, stop
        self._flows = FlowModel(run)
        self._cuts = Cuts(run, self._flows)
        self._availability = AvailabilityRows(run, self._flows)
        self._unit = 1.0
        # This is a design if nothing travels.
        self._take(MipReport(values=np.zeros_like(self._flows.columns.costs)))
        self._rows: list[Rows] = list(takewhile(lambda _: not self.finished(), self._flows.rows()))

    def finished(self) -> bool:
        return self._run.finished or self._stop()

    def solve(self) -> bool:
        """Runs HiGHS once, and says whether to run it again, with cuts or in a better unit."""
        run = self._run
        self._unit = self._cost_unit()
        shortfalls = self._cuts.columns
        columns = Columns.join(self._flows.columns, shortfalls)
        # Lowering a cost keeps the bound valid, and no good design pays one so high.
        columns = columns._replace(costs=np.minimum(columns.costs / self._unit, HIGHS.max_cost))
        start = None
        if run.design is not None:
            start = np.pad(self._flows.values(Routing.of(run.design)), (0, len(shortfalls.costs)))
        targets = list(self._availability.rows)
        program = Program(columns, self._rows + targets, start, run.settings.seed, run.seconds_left)
        outcome = search(program, self._take, self.finished)
        if outcome is None or not outcome.complete:
            return False
        in_scale = 1 / FLOW_MODEL.rescale_factor < self._cost_unit() / self._unit < FLOW_MODEL.rescale_factor
        return self._add_cuts(outcome) or len(self._availability.rows) > len(targets) or not in_scale

    def _cost_unit(self) -> float:
        if self._run.design is not None:
            return power_of_two(self._run.cost) / HIGHS.design_cost
        costs = self._flows.columns.costs[self._flows.columns.costs > 0]
        typical = float(np.median(costs)) if len(costs) else 1.0
        return power_of_two(typical * self._run.network.transport_count) / HIGHS.design_cost

    def _take(self, report: MipReport) -> None:
        run = self._run
        run.count_work(report.work)
        if report.values is not None and (routing := self._flows.routing(report.values)) is not None:
            run.offer(routing.listed(), "flow")
            self._availability.cut_off(routing)
        run.raise_bound((report.bound - _BOUND_MARGIN) * self._unit, "flow")

    def _add_cuts(self, outcome: MipReport) -> bool:
        """Cuts off a solution that is just past a limit or pays too little, and says whether it was."""
        if outcome.values is None or (routing := self._flows.routing(outcome.values)) is None:
            return False
        cuts = list(self._cuts.against(routing, outcome.values))
        self._rows += cuts
        return bool(cuts)
