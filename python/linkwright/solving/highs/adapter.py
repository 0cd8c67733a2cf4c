"""The one adapter to HiGHS. Every call is checked, and every LP obeys the limits of the run."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linkwright.errors import LinkwrightError
from linkwright.support.arrays import Flags, Floats, Ints

if TYPE_CHECKING:
    from linkwright.solving.run import Run

MIP_TOLERANCE = 1e-7
"""How far a MIP solution may be from a whole number, or past a row's limit."""

# Work is counted from what HiGHS repeats exactly, never from the clock.
_WORK_PER_ITERATION_AND_ROW = 2e-8
_WORK_PER_ROOT_POLL_AND_ENTRY = 2e-6
_WORK_PER_TREE_POLL_AND_ENTRY = 1e-7


class HighsError(LinkwrightError):
    """HiGHS refused a call."""


class Entries(NamedTuple):
    """Matrix entries in any order, each place at most once. New rows or columns count from 0."""

    rows: Ints
    columns: Ints
    values: Floats

    @staticmethod
    def join(*parts: tuple[ArrayLike, ArrayLike, ArrayLike]) -> "Entries":
        """Joins (rows, columns, values) parts, in which a single number stands for all entries."""
        rows, columns, values = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
        return Entries(np.concatenate(rows), np.concatenate(columns), np.concatenate(values, dtype=float))


NO_ENTRIES = Entries(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


class Rows(NamedTuple):
    lower: Floats | float
    upper: Floats
    entries: Entries


class Columns(NamedTuple):
    """Columns from 0 to `upper`, which may be infinite."""

    costs: Floats
    upper: Floats
    whole: Flags
    """Whether each takes only whole numbers."""

    @staticmethod
    def integers(costs: Floats, upper: ArrayLike) -> "Columns":
        return Columns(costs, np.full(len(costs), upper, float), np.ones(len(costs), bool))

    @staticmethod
    def reals(costs: Floats, upper: ArrayLike) -> "Columns":
        return Columns(costs, np.full(len(costs), upper, float), np.zeros(len(costs), bool))

    @staticmethod
    def join(*parts: "Columns") -> "Columns":
        costs, upper, whole = zip(*parts, strict=True)
        return Columns(np.concatenate(costs), np.concatenate(upper), np.concatenate(whole))


class LpSolution(NamedTuple):
    objective: float
    values: Floats
    duals: Floats
    """Reduced costs are c - A'y, so the dual of an upper limit is at most zero."""


class MipReport(NamedTuple):
    """News from a search. It holds for the model that was given, and for no other."""

    bound: float = -math.inf
    """Infinite if the model is infeasible."""
    values: Floats | None = None
    """A solution with its whole columns rounded, for the caller to check."""
    work: float = 0.0
    complete: bool = False


def power_of_two(value: float) -> float:
    """The least power of two above a value, and 1 for 0. Scaling by it adds no rounding error."""
    return math.ldexp(1.0, math.frexp(value)[1])


class Model:
    """A minimisation over columns that are not negative. Its basis survives new rows, columns and costs."""

    def __init__(self, seed: int, presolve: bool = True) -> None:
        """An LP that is cut short while presolved starts from nothing the next time."""
        import highspy  # Slow to load, and most runs never need it.

        self._api: Any = highspy
        self._highs = self._api.Highs()
        self._set(
            output_flag=False, threads=1, random_seed=seed % 2**31, presolve="choose" if presolve else "off"
        )

    @property
    def row_count(self) -> int:
        return int(self._highs.getNumRow())

    @property
    def column_count(self) -> int:
        return int(self._highs.getNumCol())

    def add_columns(self, costs: Floats, upper: ArrayLike, entries: Entries = NO_ENTRIES) -> Ints:
        """Adds a column for each cost, and returns their numbers."""
        first, count = self.column_count, len(costs)
        _require(np.shape(upper) in ((), (count,)), "one upper limit, or one for each column")
        matrix = _compress(entries.columns, entries.rows, entries.values, count)
        self._call("addCols", count, costs, np.zeros(count), np.full(count, upper, float), *matrix)
        return np.arange(first, first + count)

    def add_rows(self, lower: ArrayLike, upper: Floats, entries: Entries = NO_ENTRIES) -> Ints:
        """Adds a row for each upper limit, and returns their numbers."""
        first, count = self.row_count, len(upper)
        matrix = _compress(entries.rows, entries.columns, entries.values, count)
        self._call("addRows", count, np.full(count, lower, float), upper, *matrix)
        return np.arange(first, first + count)

    def set_costs(self, columns: Ints, costs: Floats) -> None:
        _require(len(columns) == len(costs), "one cost for each column")
        self._call("changeColsCost", len(columns), columns.astype(np.int32), costs)

    def set_limits(self, lower: Floats, upper: Floats) -> None:
        count = self.column_count
        _require(len(lower) == len(upper) == count, "two limits for each column")
        self._call("changeColsBounds", count, np.arange(count, dtype=np.int32), lower, upper)

    def delete_rows(self, rows: Ints) -> None:
        """They are given in order, and the later ones move up."""
        self._call("deleteRows", len(rows), rows.astype(np.int32))

    def solve_lp(self, run: "Run", work: float = math.inf) -> LpSolution | None:
        """The optimum, or `None` if the run or `work` ends first; another call then carries on.

        Raises `HighsError` if there is no optimum, or simplex fails even from a fresh start.
        """
        statuses = self._api.HighsModelStatus
        iteration_work = _WORK_PER_ITERATION_AND_ROW * max(self.row_count, 1)
        iterations = math.ceil(min(min(work, run.work_left) / iteration_work, 2**31 - 1))
        # Strategy 0 picks primal or dual simplex to suit the basis.
        self._set(solver="simplex", simplex_strategy=0, simplex_iteration_limit=iterations)

        def poll(event: Any) -> None:
            event.interrupt(run.finished)

        for _attempt in range(2):
            # An LP's time limit counts all earlier solves of the object.
            self._set(time_limit=self._highs.getRunTime() + run.seconds_left)
            status = self._solve(cbSimplexInterrupt=poll)
            info = self._highs.getInfo()
            run.count_work(iteration_work * max(info.simplex_iteration_count, 1))
            if status == statuses.kOptimal:
                solution = self._highs.getSolution()
                values, duals = np.array(solution.col_value), np.array(solution.row_dual)
                return LpSolution(info.objective_function_value, values, duals)
            if status in (statuses.kTimeLimit, statuses.kIterationLimit, statuses.kInterrupt):
                return None
            self._call("clearSolver")
        raise HighsError(f"HiGHS could not solve a linear program: {status.name}")

    def solve_mip(
        self, whole: Flags, start: Floats | None, seconds: float, listen: Callable[[MipReport], bool]
    ) -> MipReport:
        """Searches until `listen` returns true, and returns the last report. `whole` marks the integers."""
        statuses, count = self._api.HighsModelStatus, self.column_count
        columns = np.arange(count, dtype=np.int32)
        self._mark_whole(whole)
        if start is not None:
            _require(len(start) == count, "a start that lists every column")
            self._call("setSolution", count, columns, start)
        self._set(mip_rel_gap=0.0, mip_abs_gap=0.0, mip_feasibility_tolerance=MIP_TOLERANCE)
        self._set(time_limit=float(seconds))
        entries = self._highs.getNumNz()

        def poll(event: Any) -> None:
            # HiGHS reports no iterations here. It polls seldom at the root, and at every node after that.
            in_tree = event.data_out.mip_node_count > 0
            work = entries * (_WORK_PER_TREE_POLL_AND_ENTRY if in_tree else _WORK_PER_ROOT_POLL_AND_ENTRY)
            event.interrupt(listen(MipReport(_finite_bound(event.data_out), work=work)))

        def rounded(values: ArrayLike) -> Floats:
            return np.where(whole, np.rint(values), values)

        def improved(event: Any) -> None:
            listen(MipReport(values=rounded(event.data_out.mip_solution)))

        status = self._solve(cbMipInterrupt=poll, cbMipImprovingSolution=improved)
        if status == statuses.kInfeasible:
            return MipReport(math.inf, complete=True)
        if status not in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt):
            raise HighsError(f"HiGHS could not solve an integer program: {status.name}")
        solution, info = self._highs.getSolution(), self._highs.getInfo()
        complete = status == statuses.kOptimal
        values = rounded(solution.col_value) if solution.value_valid else None
        if whole.any():
            return MipReport(_finite_bound(info), values, complete=complete)
        # HiGHS has taken it for an LP, which has neither a bound nor a solution until it is solved.
        return MipReport(info.objective_function_value, values, complete=True) if complete else MipReport()

    def _mark_whole(self, whole: Flags) -> None:
        count = self.column_count
        _require(len(whole) == count, "to know of every column whether it is whole")
        self._call("changeColsIntegrality", count, np.arange(count, dtype=np.int32), whole.astype(np.uint8))

    def _solve(self, **callbacks: Callable[[Any], None]) -> Any:
        for name, callback in callbacks.items():
            getattr(self._highs, name).subscribe(callback)
        try:
            refused = self._highs.run() == self._api.HighsStatus.kError
            if refused and self._highs.getModelStatus() == self._api.HighsModelStatus.kNotset:
                # An earlier solve on this thread has fixed another thread count; 0 accepts it.
                self._set(threads=0)
                self._highs.run()
        finally:
            for name, callback in callbacks.items():
                getattr(self._highs, name).unsubscribe(callback)
        return self._highs.getModelStatus()

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._call("setOptionValue", name, value)

    def _call(self, name: str, *arguments: object) -> None:
        if getattr(self._highs, name)(*arguments) == self._api.HighsStatus.kError:
            raise HighsError(f"HiGHS refused the call {name}")


def _finite_bound(info: Any) -> float:
    """Only the final status proves infeasibility, so an infinite bound counts as none."""
    return float(info.mip_dual_bound) if math.isfinite(info.mip_dual_bound) else -math.inf


def _require(holds: bool, what: str) -> None:
    # HiGHS checks no array's length, and would read past its end.
    if not holds:
        raise HighsError(f"HiGHS needs {what}")


def _compress(
    lines: Ints, places: Ints, values: Floats, count: int
) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Floats]:
    """Entries as HiGHS takes them, grouped by the `count` new rows or columns that `lines` names."""
    _require(len(lines) == len(places) == len(values), "a row and a column for each value")
    _require(bool(np.all((lines >= 0) & (lines < count))), "entries within the new rows or columns")
    order = np.argsort(lines, kind="stable")
    order = order[values[order] != 0]
    starts = np.searchsorted(lines[order], np.arange(count))
    return len(order), starts.astype(np.int32), places[order].astype(np.int32), values[order]
