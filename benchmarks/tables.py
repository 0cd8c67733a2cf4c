"""The runs as Markdown: the means of each solver, then every run."""

from collections.abc import Iterable
from statistics import fmean, geometric_mean

from runs import Run, contradictions


def by_solver(runs: list[Run]) -> dict[str, list[Run]]:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.solver_name, []).append(run)
    return groups


def markdown(runs: list[Run], conditions: str) -> str:
    notes = [f"- {run.instance}, {run.solver_name}: {problem}" for run in runs for problem in run.problems]
    notes += [f"- **Contradiction.** {found}" for found in contradictions(runs)]
    parts = [conditions, _means(runs), _details(runs), "\n".join(notes)]
    return "\n\n".join(part for part in parts if part) + "\n"


def _means(runs: list[Run]) -> str:
    header = ["solver", "designs", "proofs", "mean gap", "mean seconds", "geometric mean seconds"]
    rows = [
        [
            name,
            f"{sum(run.cost is not None for run in own)} of {len(own)}",
            f"{sum(run.status in ('optimal', 'infeasible') for run in own)} of {len(own)}",
            f"{fmean(run.gap for run in own):.2%}",
            f"{fmean(run.seconds for run in own):.2f}",
            f"{geometric_mean(run.seconds for run in own):.2f}",
            f"{fmean(run.peak_mb for run in own):.0f}",
        ]
        for name, own in by_solver(runs).items()
    ]
    return _table([*header, "mean peak MB"], rows, text_columns=1)


def _details(runs: list[Run]) -> str:
    header = ["instance", "solver", "status", "cost", "bound", "gap", "seconds", "peak MB"]
    rows = [
        [
            run.instance,
            run.solver_name,
            run.status,
            _amount(run.cost),
            _amount(run.bound),
            "" if run.cost is None else f"{run.gap:.2%}",
            f"{run.seconds:.2f}",
            f"{run.peak_mb:.0f}",
        ]
        for run in runs
    ]
    return _table(header, rows, text_columns=3)


def _amount(value: float | None) -> str:
    return "" if value is None else f"{value:.8g}"


def _table(header: list[str], rows: Iterable[list[str]], text_columns: int) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(header) - text_columns)
    lines = (" | ".join(cell.replace("|", r"\|") for cell in row) for row in [header, rule, *rows])
    return "\n".join(f"| {line} |" for line in lines)
