"""`linkwright example`."""

import csv
import io
import os
import shlex
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

import click

from linkwright.cli.instance_output import deliver
from linkwright.cli.terminal import say
from linkwright.errors import OutputError
from linkwright.formats import json_files
from linkwright.instance import Instance, Link
from linkwright.support.atomic_files import is_stream, reason, replace_atomically

_FILE = "europe.json"
_WORKBOOK = "network.xlsx"


@click.command("example", short_help="Write an example to try, or a workbook to fill in.")
@click.option(
    "--output",
    "-o",
    metavar="PATH",
    help=f"A .json or .xlsx file, a folder for CSV tables, or - for standard output.  [default: {_FILE}]",
)
@click.option(
    "--spreadsheets",
    is_flag=True,
    help="Write a simpler version as just links.csv and transports.csv, here or in the --output folder.",
)
@click.option(
    "--workbook",
    is_flag=True,
    help=f"Write a planner's workbook to fill in: sites, traffic and prices.  [default name: {_WORKBOOK}]",
)
def command(output: str | None, spreadsheets: bool, workbook: bool) -> None:
    """Write an example to try: a European air traffic network with real sites and invented traffic.

    A file that holds anything else is never replaced.
    """
    if workbook:
        if spreadsheets or not (output or _WORKBOOK).lower().endswith(".xlsx"):
            raise click.UsageError("--workbook writes one file, whose name must end in .xlsx.")
        _write_workbook(output or _WORKBOOK)
        return
    instance = json_files.parse_instance(
        files("linkwright").joinpath("examples", _FILE).read_text("utf-8"), _FILE
    )
    if spreadsheets:
        if output == "-":
            raise click.UsageError("--spreadsheets writes two files, so --output must be a folder.")
        links, transports = _write_spreadsheets(instance, Path(output or "."))
        say(f"Wrote {links} and {transports}.", err=True)
        arguments = [str(links), "--transports", str(transports)]
    else:
        output = output or _FILE
        if output != "-":
            _protect(Path(output), json_files.instance_json(instance))
        deliver(instance, output)
        arguments = [output]
    if output != "-":
        say(f"Next: linkwright solve {shlex.join(arguments)} --time-limit 10 --report report.html", err=True)


def _write_workbook(path: str) -> None:
    from linkwright.examples.workbook import example_workbook

    data = example_workbook()
    _protect(Path(path), data)
    replace_atomically(path, data)
    say(f"Wrote {path}. A note at the top of each sheet says how to fill it in.", err=True)
    options = "--time-limit 10 --output orders.xlsx --report plan.html"
    say(f"Next: linkwright solve {shlex.quote(path)} {options}", err=True)


def _write_spreadsheets(instance: Instance, folder: Path) -> list[Path]:
    """Two tables have no place for upgrades, protocol costs or anything about sites."""
    tables = {
        folder / "links.csv": _csv(
            "id source target cost delay capacity protocol existing", map(_widest_version, instance.links)
        ),
        folder / "transports.csv": _csv(
            "id source target size secure max_delay protection",
            (
                (t.id, t.source, t.target, t.size, t.secure, t.max_delay, t.protection)
                for t in instance.transports
            ),
        ),
    }
    for path, data in tables.items():
        _protect(path, data)
    try:
        folder.mkdir(exist_ok=True)
    except (OSError, ValueError) as error:
        raise OutputError(f"cannot make the folder {folder}: {reason(error)}") from None
    for path, data in tables.items():
        replace_atomically(path, data)
    return list(tables)


def _widest_version(link: Link) -> tuple[object, ...]:
    widest = link.upgrades[-1]
    return (
        link.id,
        link.source,
        link.target,
        0 if link.existing else widest.cost,
        link.delay,
        widest.capacity,
        link.protocol,
        link.existing,
    )


def _csv(header: str, rows: Iterable[tuple[object, ...]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header.split(), *(map(_cell, row) for row in rows)])
    return text.getvalue().encode()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else value


def _protect(path: Path, data: bytes) -> None:
    """People edit the example into their own network, and then run this command again."""
    if not os.path.exists(path) or is_stream(path):
        return
    try:
        in_use = any(path.iterdir()) if path.is_dir() else path.read_bytes() != data
    except OSError as error:
        raise OutputError(f"cannot write {path}: {reason(error)}") from None
    if in_use:
        raise OutputError(f"{path} already exists; remove it, or choose another place with --output")
