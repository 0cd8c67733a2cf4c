"""`linkwright convert`."""

import os
import re
from collections.abc import Sized
from contextlib import suppress

import click

from linkwright import formats
from linkwright.cli.reading import ReadInstance, reading_options, tables_given
from linkwright.cli.terminal import say, write_out
from linkwright.errors import OutputError
from linkwright.formats import json_files
from linkwright.saving import write
from linkwright.support.atomic_files import is_stream
from linkwright.support.text import counted

_PATH = click.Path(readable=False)
_TABLES = ("links", "transports", "nodes", "upgrades", "modules", "settings")
_SAMPLE_BYTES = 4096


@click.command("convert", short_help="Convert an instance or a solution to another format.")
@click.argument("source", type=_PATH)
@click.argument("target", type=_PATH)
@reading_options
def command(source: str, target: str, read_instance: ReadInstance) -> None:
    """Read SOURCE and write it as TARGET, whose name tells the format.

    An instance is written as .json, as .xlsx, or as a folder of CSV tables, and reads back unchanged.
    As .mps or .lp it becomes the flow model, for any MIP solver. A solution's JSON file is written as
    .xlsx, .csv, .tsv or .geojson. A TARGET of - is JSON on standard output.
    """
    _protect_inputs(source, target)
    contents: dict[str, Sized]
    if _is_solution(source):
        result = formats.read_solution(source)
        if target == "-":
            write_out(json_files.solution_json(result))
        else:
            formats.write_solution(result, target)
        contents = {"link": result.links, "route": result.routes}
    else:
        instance = read_instance(source)
        if target == "-":
            write_out(json_files.instance_json(instance))
        else:
            write(instance, target)
        contents = {"node": instance.nodes, "link": instance.links, "transport": instance.transports}
    if target != "-" and not is_stream(target):
        counts = ", ".join(counted(len(records), noun) for noun, records in contents.items())
        say(f"Wrote {target}: {counts}.", err=True)


def _protect_inputs(source: str, target: str) -> None:
    """People's own tables hold notes and formulas that ours would not."""
    written = [target, *(os.path.join(target, f"{name}.csv") for name in _TABLES)]
    for output in written:
        for path in (source, *tables_given()):
            with suppress(OSError, ValueError):
                if os.path.samefile(path, output) and not is_stream(output):
                    raise OutputError(f"cannot write {output}: it is an input; choose another name")


def _is_solution(path: str) -> bool:
    """Whether a file begins as a solution does. A pipe is not looked into, as it can be read only once."""
    with suppress(OSError, ValueError):
        if not is_stream(path):
            with open(path, "rb") as file:
                start = file.read(_SAMPLE_BYTES).replace(b"\0", b"")
            return re.search(rb'"format"\s*:\s*"%b"' % json_files.SOLUTION_FORMAT.encode(), start) is not None
    return False
