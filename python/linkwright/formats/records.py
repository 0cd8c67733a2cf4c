"""Instances from records and data frames, and back. No data frame library is imported."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec

from linkwright.errors import InputError
from linkwright.formats.options import Figure
from linkwright.formats.tables.assembly import Assembly, Base
from linkwright.formats.tables.sections import Context
from linkwright.formats.tables.table import Table
from linkwright.instance import Instance, Protocols, Units
from linkwright.result import Result
from linkwright.validation import validate
from linkwright.validation.doubts import warn_of_doubts
from linkwright.validation.field_types import plain
from linkwright.validation.messages import quote

Records = Iterable[Any]
"""Dicts, named tuples, dataclasses or our own records; or a pandas, Polars or Arrow table."""


def from_records(
    links: Records,
    transports: Records,
    *,
    nodes: Records | None = None,
    upgrades: Records | None = None,
    modules: Records | None = None,
    name: str = "instance",
    description: str = "",
    directed: bool = False,
    protocols: Protocols | Mapping[str, Mapping[str, float]] | None = None,
    max_total_delay: Figure | None = None,
    max_utilisation: Figure = 1,
    max_failure_utilisation: Figure | None = None,
    units: Units | Mapping[str, str | None] | None = None,
) -> Instance:
    """Builds an instance from records, whose fields are read as the columns of a table are.

    `None`, NaN and pandas' NA are blanks. A link's `upgrades` and `modules` are lists of records, and its
    `risks` a list of names or the text of a cell. The arguments `upgrades` and `modules` give more of them
    as flat tables, with the columns `link`, `capacity` and `cost`.

    >>> from_records([{"from": "VIE", "to": "MUC", "cost": 30}], [{"from": "MUC", "to": "VIE", "size": 6}])
    <Instance 'instance': 2 nodes, 1 links, 1 transports>
    """
    more = {"nodes": nodes, "upgrades": upgrades, "modules": modules}
    given = {"links": links, "transports": transports} | {k: v for k, v in more.items() if v is not None}
    tables = {section: table_of(records, section) for section, records in given.items()}
    base = {
        "name": name,
        "description": description,
        "directed": directed,
        "protocols": protocols or {},
        "max_total_delay": max_total_delay,
        "max_utilisation": max_utilisation,
        "max_failure_utilisation": max_failure_utilisation,
        "units": {} if units is None else units,
    }
    with_units = {
        key: base.pop(key)
        for key in ("max_total_delay", "max_utilisation", "max_failure_utilisation")
        if isinstance(base[key], str)
    }
    instance = Assembly(tables, with_units, Context()).build(
        Base("from_records", plain_data(base, "from_records"), spell=str)
    )
    warn_of_doubts(instance, "from_records")
    return instance


def to_records(instance: Instance | Result) -> dict[str, Any]:
    """An instance as the arguments of `from_records`, or a result's `links`, `routes` and any `detours`.

    Every record has every field, as a data frame needs.
    """
    if isinstance(instance, Result):
        lists = ("links", "routes", "detours") if instance.detours else ("links", "routes")
        return {name: _with_defaults(getattr(instance, name)) for name in lists}
    data: dict[str, Any] = _with_defaults(validate(instance))
    return data


def _with_defaults(value: Any) -> Any:
    if isinstance(value, msgspec.Struct):
        return {name: _with_defaults(getattr(value, name)) for name in value.__struct_fields__}
    return [_with_defaults(item) for item in value] if isinstance(value, list) else value


def table_of(records: Any, section: str) -> Table:
    rows = [_fields(record, f"{section}[{i}]") for i, record in enumerate(_each(records, section))]
    header = list(dict.fromkeys(key for row in rows for key in row))
    table = Table(section, [], from_code=True)
    table.add(-1, header)
    for i, row in enumerate(rows):
        table.add(i, plain_data([_none_if_missing(row.get(key)) for key in header], f"{section}[{i}]"))
    return table


def _each(records: Any, section: str) -> Records:
    if hasattr(records, "itertuples"):
        if any(name is not None and name not in records.columns for name in records.index.names):
            records = records.reset_index()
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
