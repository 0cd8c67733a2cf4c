"""`linkwright solve`."""

import time
from contextlib import nullcontext
from pathlib import Path

import click

from linkwright.cli import exit_codes
from linkwright.cli.outputs import Outputs
from linkwright.cli.patience import within
from linkwright.cli.progress import showing_progress
from linkwright.cli.reading import ReadInstance, duration, reading_options, share, tables_given
from linkwright.cli.signals import Interruption
from linkwright.cli.summary import Summary
from linkwright.cli.terminal import say
from linkwright.formats import read_solution
from linkwright.instance import Instance
from linkwright.result import Result
from linkwright.solving.settings import (
    DEFAULT_TIME_LIMIT,
    METHODS,
    Method,
    Settings,
    available_cores,
    member_names,
)

_PATH = click.Path(readable=False)
_EXIT_CODES = {"infeasible": exit_codes.INFEASIBLE, "unknown": exit_codes.UNKNOWN}
_LEAST_READING_SECONDS = 1.0
"""So that even a limit of 0 reports what is wrong with a small file."""


@click.command("solve", short_help="Design a network, with a lower bound on its cost.")
@click.argument("instance_path", metavar="INSTANCE", type=_PATH)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=_PATH,
    multiple=True,
    help="Write the solution as .json, .xlsx, .csv or .geojson, saving as the run goes; - is standard "
    "output. May be repeated.",
)
@click.option("--report", metavar="FILE.html", type=_PATH, help="Write a report with a map.")
@click.option(
    "-t",
    "--time-limit",
    metavar="SECONDS",
    type=duration,
    default=DEFAULT_TIME_LIMIT,
    help="Stop after this time, as in 90 or 5min, reading included; inf is no limit.  "
    f"[default: {DEFAULT_TIME_LIMIT:g}]",
)
@click.option(
    "--gap",
    metavar="FRACTION",
    type=share,
    default=0.0,
    help="Stop once the design is proven this close to the optimum, as in 0.01 or 1%.  [default: 0]",
)
@click.option(
    "--work-limit",
    metavar="UNITS",
    type=float,
    help="Stop after this much counted work, very roughly seconds. "
    "A run that ends this way is repeatable with the same seed and threads.",
)
@click.option("--start", metavar="SOLUTION", type=_PATH, help="Begin from this design, and list the changes.")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    show_default=True,
    help="The others are Lagrangean decomposition, column generation and the flow model on HiGHS.",
)
@click.option(
    "--portfolio",
    metavar="NAMES",
    help="Run only these searches and bounds of auto, as in routes,packing, or all but some, as in -transit.",
)
@click.option("--threads", metavar="N", type=int, help="The number of threads.  [default: all cores]")
@click.option("--seed", metavar="N", type=int, default=0, show_default=True, help="The seed of the search.")
@click.option("--limit-prices", is_flag=True, help="Show estimates of which limits cost the most.")
@click.option("--stats", is_flag=True, help="End with what each search and bound took and achieved.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress and no summary.")
@reading_options
def command(
    instance_path: str,
    output: tuple[str, ...],
    report: str | None,
    time_limit: float,
    gap: float,
    work_limit: float | None,
    start: str | None,
    method: Method,
    portfolio: str | None,
    threads: int | None,
    seed: int,
    limit_prices: bool,
    stats: bool,
    quiet: bool,
    read_instance: ReadInstance,
) -> None:
    """Choose the links and routes that carry all transports of INSTANCE at the least cost.

    INSTANCE is a JSON file, a workbook, a folder of tables, a table or graph of links with --transports,
    or an SNDlib or Canad file. Ctrl-C stops the run and keeps the best design.

    Exit codes: 0 a design was found, 2 bad input, 3 proven infeasible, 4 no design and no proof,
    130 interrupted.
    """
    began = time.monotonic()
    context = click.get_current_context()
    # Wrong settings and paths are refused before any time goes into reading.
    threads = available_cores() if threads is None else threads
    Settings(method, time_limit, work_limit, gap, threads, seed, member_names(portfolio))
    outputs = Outputs(output, report, filter(None, [instance_path, start, *tables_given()]))
    summary = Summary(err=outputs.takes_stdout)
    interruption = Interruption()

    def read_inputs() -> tuple[Instance, Result | None]:
        return read_instance(instance_path), None if start is None else read_solution(start)

    with interruption.listening():
        try:
            inputs = within(max(time_limit, _LEAST_READING_SECONDS), read_inputs)
            interruption.abrupt = False
        except KeyboardInterrupt:
            outputs.save(None, _nothing_yet(instance_path, time.monotonic() - began, interrupted=True))
            raise
        reading = time.monotonic() - began
        if inputs is None:
            _warn_of_reading(f"reading {instance_path} used up the time limit of {time_limit:g} s")
            outputs.save(None, _nothing_yet(instance_path, reading, interrupted=False))
            context.exit(exit_codes.UNKNOWN)
        instance, earlier = inputs
        outputs.check_against(instance)
        if not quiet:
            summary.describe(instance)

        from linkwright.solving.solve import solve

        seconds_left = time_limit - min(time_limit, time.monotonic() - began)
        with nullcontext() if quiet else showing_progress(time_limit, time.monotonic() - began) as show:
            result = solve(
                instance,
                method=method,
                time_limit=seconds_left,
                gap=gap,
                threads=threads,
                seed=seed,
                start=earlier,
                work_limit=work_limit,
                portfolio=portfolio,
                on_progress=show,
                on_design=outputs.save_draft if outputs.saves_drafts else None,
                stop=interruption.stop,
            )
        seconds = time.monotonic() - began
        if result.status == "unknown" and not result.interrupted and reading > time_limit / 2 > 0:
            _warn_of_reading(
                f"reading {instance_path} used up {reading:.2f} s of a time limit of {time_limit:g} s"
            )

        try:
            outputs.save(instance, result)
        finally:
            if not quiet:
                summary.outcome(instance, result, seconds)
            if limit_prices:
                summary.limit_prices(result)
            if outputs.written and not quiet:
                summary.files(outputs.written)
            elif result.routes and not output and report is None and not quiet:
                summary.nothing_saved()
            if stats:
                summary.stats(result)

    if result.interrupted or interruption.stop.is_set():
        context.exit(exit_codes.INTERRUPTED)
    context.exit(_EXIT_CODES.get(result.status, exit_codes.SUCCESS))


def _warn_of_reading(what_happened: str) -> None:
    say(f"Warning: {what_happened}; give a longer --time-limit.", err=True, colour="yellow")


def _nothing_yet(instance_path: str, seconds: float, *, interrupted: bool) -> Result:
    """The result of a run that ended before its instance was read."""
    return Result(
        instance=Path(instance_path).stem,
        status="unknown",
        cost=None,
        lower_bound=0.0,
        gap=None,
        seconds=seconds,
        links=[],
        routes=[],
        interrupted=interrupted,
    )
