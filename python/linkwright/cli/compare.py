"""`linkwright compare`."""

from functools import partial
from pathlib import Path

import click

from linkwright.analysis.changes import compare
from linkwright.analysis.checker import check
from linkwright.cli.outputs import check_output, files_read_from
from linkwright.cli.reading import ReadInstance, reading_options, tables_given
from linkwright.cli.solutions import read_solved
from linkwright.cli.summary import Summary
from linkwright.errors import InputError, OutputError
from linkwright.instance import Instance
from linkwright.planning.orders import add_orders
from linkwright.result import Result
from linkwright.support.atomic_files import replace_atomically, save_each
from linkwright.support.text import number, with_unit

_PATH = click.Path(readable=False)
_TABLES = (".xlsx", ".csv")
_MAPS = (".html", ".htm", ".svg")


@click.command("compare", short_help="Show what two designs differ in, in money and link by link.")
@click.argument("instance_path", metavar="INSTANCE", type=_PATH)
@click.argument("before_path", metavar="BEFORE", type=_PATH)
@click.argument("after_path", metavar="AFTER", type=_PATH)
@click.option(
    "-o",
    "--output",
    "--report",
    metavar="FILE",
    type=_PATH,
    multiple=True,
    help="Write the difference as .xlsx or .csv, as a page with a map (.html), or as the map (.svg). "
    "May be repeated.",
)
@reading_options
def command(
    instance_path: str,
    before_path: str,
    after_path: str,
    output: tuple[str, ...],
    read_instance: ReadInstance,
) -> None:
    """Show what the solution AFTER costs more or less than BEFORE, and on which links.

    Each is checked against INSTANCE, read with the options that it records.
    """
    inputs = (instance_path, before_path, after_path, *tables_given())
    for path in output:
        if Path(path).suffix.lower() not in (*_TABLES, *_MAPS):
            raise OutputError(f"cannot write {path}: its name must end in .xlsx, .csv, .html or .svg")
        check_output(path, [file for each in inputs for file in files_read_from(each)])
    _, before = _design(read_instance, instance_path, before_path)
    instance, after = _design(read_instance, instance_path, after_path)
    changes = after.changes = compare(before, after)
    if changes.cost_before is None:
        raise InputError(
            f"{before_path} has {_money_of(before)}, but {after_path} has {_money_of(after)}; "
            "solve both with the same --months"
        )
    summary = Summary(err=False)
    summary.changes(after, changes, f"{before_path} to {after_path}")
    save_each({path: partial(_write, instance, after) for path in output})
    if output:
        summary.files(list(output))


def _design(read_instance: ReadInstance, instance_path: str, path: str) -> tuple[Instance, Result]:
    instance, result = read_solved(read_instance, instance_path, path)
    if violations := check(instance, result):
        raise InputError([f"{path}: is no valid design for {instance_path}", *violations[:5]])
    add_orders(instance, result)
    return instance, result


def _money_of(result: Result) -> str:
    term = f" over {number(result.months_included)} months" if result.months_included else ""
    return with_unit("costs", result.units.cost and f"in {result.units.cost}") + term


def _write(instance: Instance, result: Result, path: str) -> None:
    from linkwright.formats.tables.delimited import delimited_bytes
    from linkwright.formats.tables.solution_layout import difference_rows
    from linkwright.formats.tables.workbooks.writing import Remark, workbook_bytes
    from linkwright.report.difference import difference_map, difference_page

    suffix, rows = Path(path).suffix.lower(), difference_rows(result)
    if suffix in _MAPS:
        data = (difference_map if suffix == ".svg" else difference_page)(instance, result).encode()
    elif suffix == ".csv":
        data = delimited_bytes([row for row in rows if not isinstance(row, Remark)], ",")
    else:
        data = workbook_bytes({"difference": rows}, name=result.instance)
    replace_atomically(path, data)
