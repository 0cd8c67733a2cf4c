"""The bound of the split-flow model: rounds of cuts on its linear relaxation, then HiGHS's own branching."""

from collections.abc import Callable

import numpy as np

from linkwright.solving.highs.adapter import LpSolution, MipReport, Model, Rows
from linkwright.solving.highs.mip_process import Program, search
from linkwright.solving.highs.settings import SPLIT_FLOW
from linkwright.solving.highs.split_flow import Demands, SplitFlowModel
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats

_MIP_MARGIN = 1e-7
"""The share of its bound that HiGHS's tolerances may have added."""


class SplitBound:
    def __init__(self, run: Run, demands: Demands) -> None:
        self._run = run
        self._flows = SplitFlowModel(run.network, demands, run.cost)
        self._columns = self._flows.columns()
        self._model = Model(run.settings.seed, presolve=False)
        self._model.add_columns(self._columns.costs, self._columns.upper)
        self._rows: list[Rows] = []
        self._add(self._flows.rows())
        self._own_rows = len(self._rows)
        self._known: set[int] = set()
        self._bounds: list[float] = []
        self._last: LpSolution | None = None
        self.bound = 0.0
        self.cutting = True
        self.can_branch = self._flows.suits_branching

    def cut(self, work: float) -> None:
        """Goes on with the linear program and, if that ends within `work`, adds the rows that it breaks."""
        run, flows = self._run, self._flows
        if (solution := self._model.solve_lp(run, work)) is None:
            return
        self._last = solution
        self._bounds.append(self._proven(solution) * flows.cost_unit)
        self.bound = max(self._bounds)
        offers = list(
            zip(flows.link.tolist(), flows.capacity.tolist(), solution.values.tolist(), strict=False)
        )
        seed = (run.settings.seed + len(self._bounds)) % 2**63
        prices = flows.capacity_prices(solution.duals).tolist()
        found = run.problem.cut_sets(
            flows.floors.tolist(), prices, offers, seed, SPLIT_FLOW.separation_rounds
        )
        found = [cut_set for cut_set in found if cut_set[0] not in self._known][
            : SPLIT_FLOW.cut_sets_per_round
        ]
        self._known.update(key for key, _, _ in found)
        rows = [flows.cut_set_row(columns, coefficients) for _, columns, coefficients in found]
        earlier = self._bounds[: -SPLIT_FLOW.stall_rounds]
        stalled = bool(earlier) and self.bound - earlier[-1] < SPLIT_FLOW.least_gain * (run.cost - self.bound)
        self.cutting = bool(rows) and not stalled
        if self.cutting:
            self._add(rows)

    def branch(self, stop: Callable[[], bool]) -> None:
        """Searches until the model is solved or `stop` holds. Its bound may be read from another thread."""
        run, unit = self._run, self._flows.cost_unit

        def take(report: MipReport) -> None:
            self.bound = max(self.bound, report.bound * unit * (1 - _MIP_MARGIN))

        # Presolve has proved too much on such models, where sizes are far below the capacities.
        rows, seed = self._tight_rows(), run.settings.seed
        search(Program(self._columns, rows, None, seed, run.seconds_left, presolve=False), take, stop)

    def _add(self, rows: list[Rows]) -> None:
        self._rows += rows
        for each in rows:
            self._model.add_rows(*each)

    def _tight_rows(self) -> list[Rows]:
        """The model's own rows, and the cuts that had little slack in the last solution."""
        if self._last is None:
            return self._rows
        kept = self._rows[: self._own_rows]
        for rows in self._rows[self._own_rows :]:
            if (
                float(rows.entries.values @ self._last.values[rows.entries.columns])
                > -1 - SPLIT_FLOW.tight_slack
            ):
                kept.append(rows)
        return kept

    def _proven(self, solution: LpSolution) -> float:
        """The Lagrangean value of the duals, which is a bound whatever HiGHS's tolerances let through."""
        error = self._run.problem.rounding_error

        def rounded_up(terms: Floats) -> Floats:
            return terms + error * np.abs(terms)

        reduced, terms, first = self._columns.costs.copy(), [], 0
        for rows in self._rows:
            duals = solution.duals[first : first + len(rows.upper)]
            duals = np.where(np.isinf(rows.lower), np.minimum(duals, 0), duals)
            row, column, coefficient = rows.entries
            np.subtract.at(reduced, column, rounded_up(duals[row] * coefficient))
            terms.append(duals * rows.upper)
            first += len(rows.upper)
        terms.append(np.minimum(reduced - error * self._columns.costs, 0) * self._columns.upper)
        return -float(rounded_up(-np.concatenate(terms)).sum())
