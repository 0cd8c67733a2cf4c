"""Reads and writes instances and solutions. A format's module is loaded when a file needs it."""

import os
from typing import Literal

from linkwright.errors import InputError
from linkwright.files import FilePath
from linkwright.formats import json_files, writing
from linkwright.formats.decoding import decode, read_bytes
from linkwright.formats.reading import Request, kind_of, read_instance
from linkwright.instance import Instance
from linkwright.problems import quote
from linkwright.result import Result
from linkwright.validation import validate


def read(
    path: FilePath,
    *,
    transports: FilePath | None = None,
    nodes: FilePath | None = None,
    upgrades: FilePath | None = None,
    settings: FilePath | None = None,
    secure_cost: float | None = None,
    secure_delay: float | None = None,
    insecure_cost: float | None = None,
    insecure_delay: float | None = None,
    max_total_delay: float | None = None,
    directed: bool | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sndlib_model: str | None = None,
    cost_per_km: float | None = None,
    delay_per_km: float | None = None,
    default_cost: float | None = None,
    default_delay: float | None = None,
    node_names: Literal["id", "label"] | None = None,
) -> Instance:
    """Reads and validates an instance, or raises an `InputError` that lists what is wrong with it.

    Args:
        path: A JSON, SNDlib or Canad file, a workbook, a folder of tables, or a table or graph of links.
        transports: A table, which takes the place of any transports in `path`. So do `nodes` and `settings`.
        upgrades: A table of upgrades for the links.
        secure_cost: Overrides what the files say, as do the other protocol figures, `max_total_delay`
            and `directed`.
        encoding: That of text files without a byte-order mark. By default UTF-8, or a guess with a warning.
        decimal: The decimal mark in tables whose numbers leave it open, such as 1,234.
        sndlib_model: The problem to read an SNDlib network as. By default `U-U-M-N-S-A-N-N`.
        cost_per_km: Gives a graph's links that state no cost one by great-circle distance.
        delay_per_km: The same for delays.
        default_cost: The cost of a graph's links that still have none.
        default_delay: The same for delays.
        node_names: What the tables call a graph's nodes by. By default, whichever fits.
    """
    request = Request(
        origin=_name(path),
        tables={
            section: _name(table)
            for section, table in _given(
                transports=transports, nodes=nodes, upgrades=upgrades, settings=settings
            ).items()
        },
        overrides=_given(
            secure_cost=secure_cost,
            secure_delay=secure_delay,
            insecure_cost=insecure_cost,
            insecure_delay=insecure_delay,
            max_total_delay=max_total_delay,
            directed=directed,
        ),
        graph_options=_given(
            cost_per_km=cost_per_km,
            delay_per_km=delay_per_km,
            default_cost=default_cost,
            default_delay=default_delay,
            node_names=node_names,
        ),
        sndlib_model=sndlib_model,
        encoding=encoding,
        decimal=decimal,
    )
    return read_instance(request)


def write(instance: Instance, path: FilePath) -> None:
    """Writes an instance without loss: as `.json`, as `.xlsx`, or as a folder of CSV tables."""
    writing.write_instance(validate(instance), _name(path))


def read_solution(path: FilePath) -> Result:
    """Reads a solution's JSON file. Whether the design is valid is for `check` to say."""
    origin = _name(path)
    data = read_bytes(origin)
    if kind_of(origin, data) in ("table", "workbook"):
        raise InputError(
            f"{origin}: a solution can be read only from JSON; its tables are for people to read"
        )
    return json_files.parse_solution(decode(data, origin), origin)


def write_solution(result: Result, path: FilePath) -> None:
    """Writes a solution as tables if `path` ends in `.csv`, `.tsv` or `.xlsx`, and otherwise as JSON."""
    if not isinstance(result, Result):
        raise InputError(f"expected a Result, found {quote(result)}; linkwright.write writes an instance")
    writing.write_result(result, _name(path))


def _given(**options: object) -> dict[str, object]:
    return {name: value for name, value in options.items() if value is not None}


def _name(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        hint = "linkwright.from_records takes data frames and records"
        raise InputError(f"expected the name of a file, found a value of type {type(path).__name__}; {hint}")
    return os.fsdecode(path)
