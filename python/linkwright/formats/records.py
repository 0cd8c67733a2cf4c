"""Instances from records and data frames, and back. No data frame library is imported."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec

from linkwright.errors import InputError
from linkwright.formats import READING_OPTIONS
from linkwright.formats.options import Figure, listed
from linkwright.formats.tables.assembly import Assembly, Base
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.headings import meaning_of
from linkwright.formats.tables.table import Table
from linkwright.instance import Instance, Protocols, Units
from linkwright.planning.contracts import impose
from linkwright.planning.result_records import result_records, with_defaults
from linkwright.result import Result
from linkwright.validation import validate
from linkwright.validation.doubts import warn_of_doubts
from linkwright.validation.field_types import plain
from linkwright.validation.messages import quote, suggestion

Records = Iterable[Any]
"""Dicts, named tuples, dataclasses or our own records; or a pandas, Polars or Arrow table."""


def from_records(
    links: Records | None = None,
    transports: Records | None = None,
    *,
    nodes: Records | None = None,
    upgrades: Records | None = None,
    modules: Records | None = None,
    prices: Records | None = None,
    classes: Records | None = None,
    routers: Records | None = None,
    name: str = "instance",
    description: str = "",
    directed: bool = False,
    protocols: Protocols | Mapping[str, Mapping[str, float]] | None = None,
    max_total_delay: Figure | None = None,
    max_utilisation: Figure = 1,
    max_failure_utilisation: Figure | None = None,
    units: Units | Mapping[str, str | None] | None = None,
    months_included: float | None = None,
    **options: Any,
) -> Instance:
    """Builds an instance from records, whose fields are read as the columns of a table are.

    `None`, NaN and pandas' NA are blanks. A link's `upgrades` and `modules` are lists of records, and its
    `risks` a list of names or the text of a cell. The arguments `upgrades` and `modules` give more of them
    as flat tables, with the columns `link`, `capacity` and `cost`. `transports` may be a matrix, with the
    sources in its index or first column. `prices`, `classes` and `routers` are the tables of those names.
    `options` are those of `read` that name no file, such as `months`.

    >>> from_records([{"from": "VIE", "to": "MUC", "cost": 30}], [{"from": "MUC", "to": "VIE", "size": 6}])
    <Instance 'instance': 2 nodes, 1 links, 1 transports>
    """
    given = {"links": links, "nodes": nodes, "upgrades": upgrades, "modules": modules, "prices": prices}
    given |= {"classes": classes, "routers": routers}
    tables = {
        section: [table_of(records, section)] for section, records in given.items() if records is not None
    }
    tables["transports"] = [table_of(transports, "transports")]
    roles = {option.name: option.option.role for option in READING_OPTIONS}
    known = [name for name, role in roles.items() if role in ("setting", "rule")]
    if unknown := [name for name in options if name not in known]:
        raise TypeError(f"from_records takes no argument {unknown[0]!r}{suggestion(unknown[0], known)}")
    rules = [listed(options.pop(name, None) or ()) for name in ("require", "forbid")]
    options = plain_data(
        {name: value for name, value in options.items() if value is not None}, "from_records"
    )
    base = {
        "name": name,
        "description": description,
        "directed": directed,
        "protocols": protocols or {},
        "max_total_delay": max_total_delay,
        "max_utilisation": max_utilisation,
        "max_failure_utilisation": max_failure_utilisation,
        "units": {} if units is None else units,
        "months_included": months_included,
    }
    with_units = {
        key: base.pop(key)
        for key in ("max_total_delay", "max_utilisation", "max_failure_utilisation")
        if isinstance(base[key], str)
    }
    assembly = Assembly(tables, with_units | options, Context())
    if links is None and "candidates" not in options:
        if nodes is None or prices is None:
            raise InputError("from_records: there are no links; give them, or nodes and prices")
        assembly.offer_any_pair()
    instance = assembly.build(Base("from_records", plain_data(base, "from_records"), spell=str))
    impose(instance, rules[0], rules[1], "from_records", str)
    warn_of_doubts(instance, "from_records")
    return instance


def to_records(instance: Instance | Result) -> dict[str, Any]:
    """An instance as the arguments of `from_records`, or each list of a result by its name.

    Every record has every field, as a data frame needs.
    """
    if isinstance(instance, Result):
        return result_records(instance)
    return dict(with_defaults(validate(instance)))


def table_of(records: Any, section: str) -> Table:
    rows = [_fields(record, f"{section}[{i}]") for i, record in enumerate(_each(records, section))]
    header = list(dict.fromkeys(key for row in rows for key in row))
    table = Table(section, [], from_code=True, name=section)
    table.add(-1, header)
    for i, row in enumerate(rows):
        table.add(i, plain_data([_none_if_missing(row.get(key)) for key in header], f"{section}[{i}]"))
    return table


def _each(records: Any, section: str) -> Records:
    if hasattr(records, "itertuples"):
        if section == "transports" and meaning_of(records.columns.name, section).field == "source":
            records = _with_sources_as_rows(records)
        if any(name is not None and name not in records.columns for name in records.index.names):
            records = records.reset_index()
        elif _index_names_sites(records, section):
            records = records.reset_index(names="id" if section == "nodes" else "source")
        if not records.columns.is_unique:
            repeated = records.columns[records.columns.duplicated()][0]
            raise InputError(f"{section}: the column {quote(repeated)} is there more than once")
        return list(records.to_dict("records"))
    for method in ("to_dicts", "to_pylist"):
        if hasattr(records, method):
            return list(getattr(records, method)())
    if isinstance(records, str | bytes | Mapping) or not isinstance(records, Iterable):
        raise InputError(f"{section}: expected a list of records or a data frame, found {quote(records)}")
    return records


def _with_sources_as_rows(matrix: Any) -> Any:
    """Transposes what `pivot` made with a column for each source. `reset_index` may have followed it."""
    targets = [name for name in matrix.columns[:1] if meaning_of(name, "transports").field == "target"]
    is_numbered = matrix.index.name is None and type(matrix.index).__name__ == "RangeIndex"
    return (matrix.set_index(targets) if targets and is_numbered else matrix).T


def _index_names_sites(frame: Any, section: str) -> bool:
    """An index without a name does so in a matrix, and for nodes that have no names of their own."""
    labels, columns = set(frame.index), set(frame.columns)
    if frame.index.nlevels > 1 or (type(frame.index).__name__ == "RangeIndex" and not columns <= labels):
        return False
    fields = {meaning_of(name, section).field for name in columns}
    if section == "nodes":
        return not fields & {"id", "label"}
    return section == "transports" and bool(columns & labels or "source" not in fields)


def _fields(record: Any, place: str) -> Mapping[Any, Any]:
    if isinstance(record, Mapping):
        return record
    if isinstance(record, msgspec.Struct):
        return msgspec.structs.asdict(record)
    if dataclasses.is_dataclass(record):
        return {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}
    if hasattr(record, "_asdict"):
        return dict(record._asdict())
    raise InputError(f"{place}: expected a record with named fields, such as a dict, found {quote(record)}")


def _none_if_missing(value: Any) -> Any:
    is_nan = (isinstance(value, float) or getattr(value, "shape", None) == ()) and value != value
    return None if is_nan or type(value).__name__ in ("NAType", "NaTType") else value


def plain_data(value: object, place: str) -> Any:
    try:
        return plain(value)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{place}: holds a value that is no number, text or record ({error})") from None
