"""One solver on one instance, in a process of its own, and the checks on what it claims."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import linkwright
import msgspec
from linkwright.result import relative_gap

HERE = Path(__file__).parent
PEER_NAMES = {"highs": "HiGHS", "scip": "SCIP", "cpsat": "CP-SAT"}

_AGREEMENT = 1e-6
"""The relative amount by which a bound may pass another solver's cost."""


class Run(msgspec.Struct):
    instance: str
    solver: str
    seconds: float
    peak_mb: float
    status: str = "failed"
    cost: float | None = None
    bound: float | None = None
    gaps: list[tuple[float, float]] = msgspec.field(default_factory=list)
    """(Seconds since the process started, gap), from the first design on."""
    problems: list[str] = msgspec.field(default_factory=list)

    @property
    def gap(self) -> float:
        """A run with neither a design nor a proof counts as 100%."""
        gap = relative_gap(self.cost, self.bound)
        return float(self.status != "infeasible") if gap is None else max(gap, 0.0)

    @property
    def solver_name(self) -> str:
        return PEER_NAMES.get(self.solver, f"Linkwright {self.solver}")

    def note(self, seconds: float, cost: float | None, bound: float | None) -> None:
        self.cost, self.bound = cost, bound
        if cost is not None:
            self.gaps.append((seconds, self.gap))


class _Usage(msgspec.Struct):
    started_at: float
    seconds: float
    peak_mb: float
    exit_code: int
    overran: bool


@dataclass(frozen=True)
class Limits:
    seconds: float
    threads: int

    @property
    def kill_after(self) -> float:
        return 1.25 * self.seconds + 10


def run_method(method: str, path: Path, limits: Limits) -> Run:
    """Runs `linkwright solve` as a user would, and checks its design."""
    with TemporaryDirectory() as folder:
        solution = Path(folder, "solution.json")
        command = [sys.executable, "-m", "linkwright", "solve", str(path)]
        command += ["--method", method, "--time-limit", str(limits.seconds), "--threads", str(limits.threads)]
        usage, _, last_words = _measure([*command, "--quiet", "--output", str(solution)], limits)
        run = Run(path.stem, method, usage.seconds, usage.peak_mb)
        if usage.exit_code not in (0, 3, 4):
            run.status = "refused" if usage.exit_code == 2 else "failed"
            run.problems.append(last_words)
            return run
        result = linkwright.read_solution(solution)
    if result.cost is not None and (violations := linkwright.check(linkwright.read(path), result)):
        run.status, run.problems = "invalid", violations
        return run
    # All time outside the solve is put before it, which can only make our curve look later.
    start_up = max(0.0, usage.seconds - result.seconds)
    for moment in result.history:
        run.note(start_up + moment.seconds, moment.cost, moment.lower_bound)
    run.status = result.status
    run.note(usage.seconds, result.cost, result.lower_bound)
    return run


def run_peer(peer: str, python: str, path: Path, limits: Limits) -> Run:
    """Runs a general solver. One that overruns or crashes keeps the figures that it had reached."""
    command = [python, str(HERE / "peers.py"), peer, str(path), str(limits.seconds), str(limits.threads)]
    usage, output, last_words = _measure(command, limits)
    run = Run(path.stem, peer, usage.seconds, usage.peak_mb)
    for line in output.splitlines():
        if line.startswith("{") and line.endswith("}"):
            event = json.loads(line)
            run.note(event["time"] - usage.started_at, event["cost"], event["bound"])
            run.status = event["status"] or run.status
    if run.status == "infeasible":
        run.bound = None
    elif run.status == "failed":
        run.problems.append(last_words)
        if usage.overran:
            run.status = "unknown" if run.cost is None else "feasible"
    return run


def contradictions(runs: list[Run]) -> list[str]:
    """Each proof or bound that another run's design on the same instance refutes."""
    found = []
    for claim in runs:
        for design in runs:
            if design.instance != claim.instance or design.cost is None:
                continue
            if claim.status == "infeasible":
                claimed = "calls it infeasible"
            elif (claim.bound or 0) > design.cost * (1 + _AGREEMENT):
                claimed = f"has the bound {claim.bound:.10g}"
            else:
                continue
            refuted = f"{design.solver_name} has a design of cost {design.cost:.10g}"
            found.append(f"{claim.instance}: {claim.solver_name} {claimed}, but {refuted}")
    return found


def _measure(command: list[str], limits: Limits) -> tuple[_Usage, str, str]:
    """What the command used, its standard output, and what to say if it failed."""
    with TemporaryDirectory() as folder:
        record = Path(folder, "usage.json")
        stopwatch = [sys.executable, "-S", str(HERE / "stopwatch.py"), str(record), str(limits.kill_after)]
        done = subprocess.run([*stopwatch, *command], capture_output=True, text=True, check=True)
        usage = msgspec.json.decode(record.read_bytes(), type=_Usage)
    if usage.overran:
        return usage, done.stdout, f"killed after {limits.kill_after:g} s"
    return usage, done.stdout, done.stderr.strip().rpartition("\n")[2] or f"exit code {usage.exit_code}"
