"""Solves the flow model with one general solver: peers.py SOLVER INSTANCE.json SECONDS THREADS.

Prints a JSON line whenever the cost or the bound moves, and one with a status at the end. Only the
chosen solver is imported: highspy and ortools each bundle HiGHS, and clash in one process.
"""

import json
import math
import sys
import time
from importlib import import_module
from itertools import accumulate
from pathlib import Path
from typing import Any

from flow_model import Model, build

PACKAGES = {"highs": "highspy", "scip": "pyscipopt", "cpsat": "ortools"}
MAX_PAIRS = 5_000_000
"""Beyond this many (transport, link) pairs, building the model alone takes gigabytes."""

_SOLVERS_INFINITY = 1e19
_MAX_DECIMALS = 6


class Log:
    """The best cost and bound so far, printed at once so that they outlive a crash."""

    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds
        self.cost: float | None = None
        self.bound = 0.0

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def note(self, cost: float = math.inf, bound: float = 0.0) -> None:
        before = (self.cost, self.bound)
        if cost < (_SOLVERS_INFINITY if self.cost is None else self.cost):
            self.cost = cost
        if self.bound < bound < _SOLVERS_INFINITY:
            self.bound = bound
        if (self.cost, self.bound) != before:
            self.print()

    def print(self, status: str | None = None) -> None:
        line = {"time": time.time(), "cost": self.cost, "bound": self.bound, "status": status}
        print(json.dumps(line), flush=True)


def highs(model: Model, threads: int, log: Log) -> bool:
    """Like the other peers, returns whether the search ended in a proof."""
    import highspy

    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(model.costs), len(model.rows)
    lp.col_cost_ = model.costs
    lp.col_lower_, lp.col_upper_ = [0.0] * lp.num_col_, [float(upper) for upper in model.uppers]
    lp.integrality_ = [highspy.HighsVarType.kInteger] * lp.num_col_
    lp.row_lower_ = [row.limit if row.is_equation else -math.inf for row in model.rows]
    lp.row_upper_ = [row.limit for row in model.rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = list(accumulate((len(row.terms) for row in model.rows), initial=0))
    lp.a_matrix_.index_ = [column for row in model.rows for column, _ in row.terms]
    lp.a_matrix_.value_ = [value for row in model.rows for _, value in row.terms]

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", threads)
    solver.setOptionValue("mip_rel_gap", 1e-6)  # what Linkwright calls optimal
    if solver.passModel(lp) == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model")
    for events in (solver.cbMipImprovingSolution, solver.cbMipInterrupt):
        events.subscribe(lambda e: log.note(e.data_out.mip_primal_bound, e.data_out.mip_dual_bound))
    solver.setOptionValue("time_limit", log.seconds_left)
    if solver.run() == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS failed")
    info = solver.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    log.note(info.objective_function_value if found else math.inf, info.mip_dual_bound)
    proofs = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    return solver.getModelStatus() in proofs


def scip(model: Model, threads: int, log: Log) -> bool:
    """SCIP's tree search uses one thread."""
    pyscipopt = import_module("pyscipopt")

    solver = pyscipopt.Model()
    solver.hideOutput()
    columns = [
        solver.addVar(vtype="B" if upper == 1 else "I", ub=upper, obj=cost)
        for cost, upper in zip(model.costs, model.uppers, strict=True)
    ]
    for row in model.rows:
        total = pyscipopt.quicksum(value * columns[column] for column, value in row.terms)
        solver.addCons(total == row.limit if row.is_equation else total <= row.limit)

    def note(*_: object) -> None:
        cost = solver.getSolObjVal(solver.getBestSol()) if solver.getNSols() else math.inf
        log.note(cost, solver.getDualbound())

    kinds = pyscipopt.SCIP_EVENTTYPE
    solver.attachEventHandlerCallback(note, [kinds.BESTSOLFOUND, kinds.DUALBOUNDIMPROVED])
    solver.setParam("limits/gap", 1e-6)
    solver.setParam("limits/time", log.seconds_left)
    solver.optimize()
    note()
    return solver.getStatus() in ("optimal", "gaplimit", "infeasible")


def cpsat(model: Model, threads: int, log: Log) -> bool:
    cp_model = import_module("ortools.sat.python.cp_model")

    problem = cp_model.CpModel()
    columns = [problem.new_int_var(0, upper, "") for upper in model.uppers]
    for row in model.rows:
        limit, *values = _whole_numbers([row.limit, *(value for _, value in row.terms)])
        total = cp_model.LinearExpr.weighted_sum([columns[column] for column, _ in row.terms], values)
        problem.add_linear_constraint(total, limit if row.is_equation else cp_model.INT_MIN, limit)
    costs = [int(cost) if cost == int(cost) else cost for cost in model.costs]
    problem.minimize(cp_model.LinearExpr.weighted_sum(columns, costs))

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc, name-defined]
        def on_solution_callback(self) -> None:
            log.note(self.objective_value, self.best_objective_bound)

    solver = cp_model.CpSolver()
    solver.best_bound_callback = lambda bound: log.note(bound=bound)
    solver.parameters.num_workers = threads
    solver.parameters.max_time_in_seconds = log.seconds_left
    status = solver.solve(problem, Listener())
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {problem.validate()}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        log.note(solver.objective_value, solver.best_objective_bound)
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def _whole_numbers(values: list[float]) -> list[int]:
    """Scales a row for CP-SAT, which takes only integers. Rounding it would change the problem."""
    for decimals in range(_MAX_DECIMALS + 1):
        scaled = [value * 10**decimals for value in values]
        if all(math.isclose(value, round(value), rel_tol=1e-12) for value in scaled):
            return [round(value) for value in scaled]
    raise ValueError(f"CP-SAT needs sizes, capacities and delays with at most {_MAX_DECIMALS} decimals")


def main(name: str, path: str, seconds: str, threads: str) -> None:
    log = Log(float(seconds))
    instance = json.loads(Path(path).read_bytes())
    links, transports = len(instance.get("links", [])), instance.get("transports", [])
    is_restored = any(transport.get("restoration", "none") != "none" for transport in transports)
    if links * len(transports) * (1 + links * is_restored) > MAX_PAIRS:
        log.print("too large")
        return
    proven = {"highs": highs, "scip": scip, "cpsat": cpsat}[name](build(instance), int(threads), log)
    if log.cost is None:
        log.print("infeasible" if proven else "unknown")
    else:
        log.print("optimal" if proven else "feasible")


if __name__ == "__main__":
    main(*sys.argv[1:])
