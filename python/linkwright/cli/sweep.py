"""`linkwright sweep`."""

import logging
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.types import convert_type

from linkwright.cli import exit_codes
from linkwright.cli.reading import ReadInstance, duration, figure, reading_options, share
from linkwright.cli.signals import Interruption
from linkwright.cli.terminal import say
from linkwright.instance import Instance
from linkwright.solving.settings import DEFAULT_TIME_LIMIT, METHODS
from linkwright.support.text import counted, listing, money, percent, with_unit

if TYPE_CHECKING:
    from linkwright.scenarios import Comparison, Outcome


_Command = Callable[..., None]
_FIGURE = convert_type(figure)


def _values(name: str, kind: Any, metavar: str, help: str) -> Callable[[_Command], _Command]:
    """An option that takes values separated by commas, and may be repeated."""

    def split(ctx: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[Any] | None:
        return [kind.convert(part.strip(), option, ctx) for each in given for part in each.split(",")] or None

    return click.option(name, multiple=True, callback=split, metavar=metavar, help=help)


@click.command("sweep", short_help="Solve many instances or what-ifs, and compare them.")
@click.argument("paths", metavar="INSTANCE...", nargs=-1, required=True, type=click.Path(readable=False))
@_values("--traffic", _FIGURE, "FACTORS", "Scale the size of every transport, as in 1,1.2,1.5.")
@_values("--delay-limits", _FIGURE, "FACTORS", "Scale every delay limit, as in 1,0.9,0.8.")
@_values("--protection", click.STRING, "KINDS", "Protect every transport: some of given,none,link,node.")
@_values("--max-utilisation", _FIGURE, "SHARES", "How full a link may be, as in 0.7,0.8 or 70%,80%.")
@click.option("--without", metavar="LINK", multiple=True, help="Take this link away; repeat for other links.")
@_values(
    "--lift",
    click.STRING,
    "RULES",
    "See what rules cost, by lifting one at a time: each, or some of transit, ports, carriers, hops, "
    "availability, delay, security, utilisation, risks, survival and all.",
)
@_values("--seeds", click.INT, "SEEDS", "Seeds of the search, as in 1,2,3.")
@click.option(
    "--staged",
    is_flag=True,
    help="Take the --traffic factors as periods, each building on the last, and list each period's orders. "
    "Each period is optimised in turn, not all together.",
)
@click.option(
    "-o",
    "--output",
    metavar="FOLDER",
    default="sweep",
    show_default=True,
    help="Where the results, the table and the plot go. Results that are there already are reused.",
)
@click.option(
    "-t",
    "--time-limit",
    metavar="SECONDS",
    type=duration,
    default=DEFAULT_TIME_LIMIT,
    help=f"The time for each scenario.  [default: {DEFAULT_TIME_LIMIT:g}]",
)
@click.option("--gap", metavar="FRACTION", type=share, default=0.0, help="As for solve, for each scenario.")
@click.option("--work-limit", metavar="UNITS", type=float, help="As for solve, for each scenario.")
@click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True, help="As for solve.")
@click.option("--workers", metavar="N", type=int, help="Scenarios at once.  [default: one a core]")
@click.option("--threads", metavar="N", type=int, help="Threads for each scenario.  [default: its share]")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster of this scheduler.")
@click.option("-q", "--quiet", is_flag=True, help="Show nothing but errors.")
@partial(reading_options, leave_out=["max_utilisation"])
def command(
    paths: tuple[str, ...],
    without: tuple[str, ...],
    output: str,
    quiet: bool,
    read_instance: ReadInstance,
    **options: Any,
) -> None:
    """Solve each INSTANCE under every combination of the what-ifs, and compare the costs.

    INSTANCE is anything that solve takes, or a folder of instances. Each result is saved as it ends,
    and the same command run again solves only what is missing.

    Exit codes: 0 every scenario has a design or is proven infeasible, 2 bad input, 4 a scenario failed
    or found nothing, 130 interrupted.
    """
    from linkwright.scenarios import sources, store, sweep
    from linkwright.scenarios.dispatch import SCHEDULER_LOST
    from linkwright.scenarios.what_ifs import Grid

    grid = Grid(
        options["traffic"],
        options["delay_limits"],
        options["protection"],
        without or None,
        options["seeds"],
        options["max_utilisation"],
        options["staged"],
        options["lift"],
    )
    loaded = sources.load(paths, read_instance)
    networks = [source.content for source in loaded if isinstance(source.content, Instance)]
    later = sum(len(grid.after(what_ifs, network)) for network in networks for what_ifs in grid)
    total, done = len(loaded) * len(grid) + later, count(1)
    interruption = Interruption()
    interruption.abrupt = False

    def show(outcome: "Outcome") -> None:
        line = f"[{next(done)}/{total}] {outcome.label}: {_answer(outcome)}"
        if outcome.error != SCHEDULER_LOST and (outcome.error or not quiet):
            say(line, err=True, colour="red" if outcome.error else None)

    if not quiet:
        say(
            f"{'At most ' * bool(later)}{counted(total, 'scenario')}, up to {options['time_limit']:g} s each",
            err=True,
        )
    if options["scheduler"] is not None:
        # Dask logs with tracebacks what the outcomes say in a line.
        logging.disable()
        click.get_current_context().call_on_close(partial(logging.disable, logging.NOTSET))
    with interruption.listening():
        comparison = sweep(
            loaded, without=without or None, output=output, on_outcome=show, stop=interruption.stop, **options
        )
    if not quiet:
        for position, line in enumerate(["", *str(comparison).split("\n"), ""]):
            say(line, bold=position == 1)
        say(
            f"Wrote {listing([str(Path(output, name)) for name in store.file_names(grid.staged)])}.", err=True
        )
        if comparison.interrupted:
            say("Interrupted. Run the same command again to go on.", err=True, colour="yellow")
    if lost := sum(outcome.error == SCHEDULER_LOST for outcome in comparison.outcomes):
        say(f"Error: {counted(lost, 'scenario')} failed: {SCHEDULER_LOST}", err=True, colour="red")
    unreadable = any(isinstance(source.content, Exception) for source in loaded)
    click.get_current_context().exit(_exit_code(comparison, unreadable))


def _answer(outcome: "Outcome") -> str:
    parts: list[str] = [outcome.status]
    if outcome.result is not None and outcome.cost is not None:
        cost = with_unit(money(outcome.cost), outcome.result.units.cost)
        parts += [f"cost {cost}", f"gap {percent(outcome.result.gap or 0)}"]
    remark = "saved earlier" if outcome.reused else outcome.error
    return ", ".join(parts) + (f" ({remark})" if remark else "")


def _exit_code(comparison: "Comparison", unreadable: bool) -> int:
    if comparison.interrupted:
        return exit_codes.INTERRUPTED
    if unreadable or any(outcome.result and outcome.error for outcome in comparison.outcomes):
        return exit_codes.BAD_INPUT
    answers = ("optimal", "feasible", "infeasible")
    answered = all(outcome.status in answers for outcome in comparison.outcomes)
    return exit_codes.SUCCESS if answered else exit_codes.UNKNOWN
