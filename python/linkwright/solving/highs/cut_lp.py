"""The linear relaxation of the split-flow model, with or without its flows, tightened by cut-sets."""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

from linkwright.solving.highs.adapter import NO_ENTRIES, Entries, LpSolution, Model, Rows
from linkwright.solving.highs.grid import grid_ceiling
from linkwright.solving.highs.settings import CUTS
from linkwright.solving.highs.split_flow import SplitFlowModel
from linkwright.solving.run import Run
from linkwright.support.arrays import Flags, Floats


class Solved(NamedTuple):
    solution: LpSolution
    bound: float
    """Proven for the columns' current limits, in the model's unit of cost."""


class CutLp:
    """Its rows are the model's own, then the cut-sets. Those hold for every design, and so at every node."""

    def __init__(self, run: Run, model: SplitFlowModel) -> None:
        self._run, self.model = run, model
        self.columns = model.columns()
        self._limits = np.zeros(len(self.columns.costs)), self.columns.upper
        self._highs = Model(run.settings.seed, presolve=False)
        self._highs.add_columns(self.columns.costs, self.columns.upper)
        self._entries, self._row_lower, self._row_upper = NO_ENTRIES, np.zeros(0), np.zeros(0)
        self._model_rows = model.rows()
        for rows in self._model_rows:
            self._add(rows)
        self._first_cut = len(self._row_upper)
        self._keys: list[int] = []
        self._idle = np.zeros(0)
        """For each cut-set, the linear programs since it last had a dual."""
        self._rounds = 0
        self._root_bounds: list[float] = []
        self._root_values = np.zeros(len(self.columns.costs))
        self.at_root = True
        """Whether more cut-sets are likely to raise the bound without branching."""

    @property
    def root_bound(self) -> float:
        """In the model's unit of cost."""
        return max(self._root_bounds, default=0.0)

    def cut_root(self, work: float) -> None:
        """Goes on with the linear program and, if that ends within `work`, adds the rows that it breaks."""
        if (solved := self.solve(work)) is None:
            return
        self._root_bounds.append(max(self.root_bound, solved.bound))
        self._root_values = solved.solution.values
        earlier = self._root_bounds[: -CUTS.stall_rounds]
        gap = self._run.cost / self.model.cost_unit - self.root_bound
        self.cut(solved.solution)
        self.at_root = not earlier or self.root_bound - earlier[-1] > CUTS.least_gain * gap

    def limit(self, lower: Floats, upper: Floats) -> None:
        self._limits = lower, upper
        self._highs.set_limits(lower, upper)

    def solve(self, work: float = math.inf) -> Solved | None:
        """`None` if the run or `work` ends first; another call then carries on."""
        solution = self._highs.solve_lp(self._run, work)
        return None if solution is None else Solved(solution, self._proven(solution.duals))

    def cut(self, solution: LpSolution) -> bool:
        """Drops the idle cut-sets, and adds those that the solution breaks. Returns whether it breaks any."""
        self._run.count_work(CUTS.round_work)
        self._rounds += 1
        self._idle = np.where(solution.duals[self._first_cut :] > 0, 0, self._idle + 1)
        life = CUTS.root_life if self.at_root and not self.model.has_flows else CUTS.life
        if self._rounds % life == 0:
            self._drop_cuts(self._idle >= life)
        if found := self._separate(solution):
            keys, columns, coefficients = zip(*found, strict=True)
            self._add(self.model.cut_set_rows(columns, coefficients))
            self._keys += keys
            self._idle = np.r_[self._idle, np.zeros(len(found))]
        return bool(found)

    def rows_for_branching(self) -> list[Rows]:
        """The model's own rows, and the cut-sets that had little slack at the root, rounded to the grid."""
        row, column, value = self._entries
        sums = np.bincount(row, value * self._root_values[column], len(self._row_upper))
        is_tight = (sums < 1 + CUTS.tight_slack) & (np.arange(len(sums)) >= self._first_cut)
        tight = _of_rows(self._entries, is_tight)
        # The grid scales a row whose largest coefficient is 1 by a half.
        on_grid = tight._replace(values=2 * grid_ceiling(tight.values, 1.0))
        return [*self._model_rows, Rows(1, np.full(is_tight.sum(), math.inf), on_grid)]

    def _separate(self, solution: LpSolution) -> list[tuple[int, list[int], list[float]]]:
        run, model = self._run, self.model
        amounts = solution.values[: len(model.link)]
        bought = list(zip(model.link.tolist(), model.capacity.tolist(), amounts.tolist(), strict=True))
        prices = model.capacity_prices(solution.duals).tolist()
        seed, known = (run.settings.seed + self._rounds) % 2**63, set(self._keys)
        rounds = CUTS.separation_rounds_with_flows if model.has_flows else CUTS.separation_rounds
        found = run.problem.cut_sets(model.floors.tolist(), prices, bought, seed, rounds)
        new = {cut_set[0]: cut_set for cut_set in found if cut_set[0] not in known}
        return list(new.values())[: CUTS.max_new_rows]

    def _add(self, rows: Rows) -> None:
        numbers = self._highs.add_rows(*rows)
        self._entries = Entries.join(self._entries, rows.entries._replace(rows=numbers[rows.entries.rows]))
        self._row_lower = np.r_[self._row_lower, np.full(len(numbers), rows.lower)]
        self._row_upper = np.r_[self._row_upper, rows.upper]

    def _drop_cuts(self, dropped: Flags) -> None:
        kept = np.r_[np.ones(self._first_cut, bool), ~dropped]
        self._highs.delete_rows(np.flatnonzero(~kept))
        self._entries = _of_rows(self._entries, kept)
        self._row_lower, self._row_upper = self._row_lower[kept], self._row_upper[kept]
        self._keys, self._idle = list(compress(self._keys, ~dropped)), self._idle[~dropped]

    def _proven(self, duals: Floats) -> float:
        """The Lagrangean value of the duals, which is a bound whatever HiGHS's tolerances let through."""
        (row, column, value), costs, (lower, upper) = self._entries, self.columns.costs, self._limits
        error = self._run.problem.rounding_error + np.finfo(float).eps * len(duals)
        sides = np.where(duals > 0, self._row_lower, self._row_upper)
        # A dual of the wrong sign would price a limit that its row does not have.
        duals, sides = (np.where(np.isfinite(sides), each, 0) for each in (duals, sides))
        priced = duals[row] * value
        # No column is negative, so lowering a reduced cost by its rounding error keeps the bound valid.
        reduced = costs * (1 - error) - np.bincount(column, priced + error * np.abs(priced), len(costs))
        terms = np.r_[duals * sides, reduced * np.where(reduced > 0, lower, upper)]
        terms = terms[terms != 0]
        return math.fsum(terms - error * np.abs(terms))


def _of_rows(entries: Entries, kept: Flags) -> Entries:
    """The entries of some rows, which are numbered anew."""
    stays = kept[entries.rows]
    return Entries((np.cumsum(kept) - 1)[entries.rows[stays]], entries.columns[stays], entries.values[stays])
