"""`linkwright report`."""

import os
from pathlib import Path

import click

from linkwright.cli.reading import ReadInstance, reading_options
from linkwright.cli.solutions import read_solved
from linkwright.cli.terminal import say
from linkwright.errors import InputError
from linkwright.support.atomic_files import check_writable


@click.command("report", short_help="Write a solution's report or map.")
@click.argument("instance_path", metavar="INSTANCE", type=click.Path(readable=False))
@click.argument("solution_path", metavar="SOLUTION", type=click.Path(readable=False))
@click.option(
    "--output",
    "-o",
    metavar="FILE",
    type=click.Path(readable=False),
    help="FILE.html for the report, or FILE.svg for the map alone.  [default: SOLUTION, ending in .html]",
)
@reading_options
def command(instance_path: str, solution_path: str, output: str | None, read_instance: ReadInstance) -> None:
    """Write a report of SOLUTION: one HTML file that works offline, with a map, costs and tables.

    A solution without a design gives a report of its diagnosis.
    """
    # Here, so that listing the commands does not load numpy and Jinja.
    from linkwright.report import check_report_suffix, write_report

    path = Path(os.path.splitext(solution_path)[0] + ".html" if output is None else output)
    check_report_suffix(path)
    check_writable(path)
    if os.path.realpath(path) in map(os.path.realpath, (instance_path, solution_path)):
        raise InputError(f"{path} is an input of this command; choose another --output")
    instance, result = read_solved(read_instance, instance_path, solution_path)
    try:
        write_report(instance, result, path)
    except InputError as error:
        raise InputError([f"{solution_path}: {error.problems[0]}", *error.problems[1:]]) from None
    say(f"Wrote {path}.", err=True)
