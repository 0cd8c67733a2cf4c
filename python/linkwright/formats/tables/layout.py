"""Instances as rows, the first of which is the header."""

from collections.abc import Iterable, Sequence
from typing import Any

from msgspec.structs import astuple

from linkwright.formats.json_files import INSTANCE_FORMAT, version_of
from linkwright.formats.tables.risk_cells import write_risks
from linkwright.formats.tables.vocabulary import (
    CONTRACT_FIELDS,
    LATER_FIELDS,
    OFFERS,
    REQUIRED,
    RESTORATION_FIELDS,
)
from linkwright.instance import Instance, Link, Node, Transport

Rows = list[list[Any]]


def instance_tables(instance: Instance) -> dict[str, Rows]:
    """An instance gets nothing of a later version than it needs, so that older releases open it."""
    version = version_of(instance)
    left_out = (
        *OFFERS,
        "risks",
        *(LATER_FIELDS if version == 1 else ()),
        *((*RESTORATION_FIELDS, *CONTRACT_FIELDS) if version < 3 else ()),
        *(("port_cost_included", "owed_months") if version < 4 else ()),
    )
    links = field_rows(instance.links, [name for name in Link.__struct_fields__ if name not in left_out])
    tables = {
        "links": links,
        "transports": field_rows(
            instance.transports, [name for name in Transport.__struct_fields__ if name not in left_out]
        ),
        "nodes": field_rows(
            instance.nodes, [name for name in Node.__struct_fields__ if name not in left_out]
        ),
        "upgrades": offer_rows(instance, "upgrades"),
    }
    if version > 1:
        links[0].append("risks")
        for row, link in zip(links[1:], instance.links, strict=True):
            row.append(write_risks(link.risks))
        tables["modules"] = offer_rows(instance, "modules")
    return tables | {"settings": _setting_rows(instance, version)}


def offer_rows(instance: Instance, name: str) -> Rows:
    """The table of `upgrades` or of `modules`."""
    rows = [[link.id, *astuple(offer)] for link in instance.links for offer in getattr(link, name)]
    width = 4 if any(row[3] for row in rows) else 3
    return [row[:width] for row in ([*REQUIRED[name], "one_off_included"], *rows)]


def _setting_rows(instance: Instance, version: int) -> Rows:
    secure, insecure = instance.protocols.secure, instance.protocols.insecure
    rows: Rows = [
        ["setting", "value"],
        ["format", INSTANCE_FORMAT],
        ["version", version],
        ["name", instance.name],
        ["description", instance.description or None],
        ["directed", instance.directed],
        ["max_total_delay", instance.max_total_delay],
        ["secure_cost", secure.cost],
        ["secure_delay", secure.delay],
        ["insecure_cost", insecure.cost],
        ["insecure_delay", insecure.delay],
    ]
    if version > 1:
        rows.append(["max_utilisation", instance.max_utilisation])
        rows += [[f"{name}_unit", getattr(instance.units, name)] for name in instance.units.__struct_fields__]
    if version > 2:
        rows.append(["max_failure_utilisation", instance.max_failure_utilisation])
        rows.append(["months_included", instance.months_included])
    return rows


def field_rows(records: Iterable[object], fields: Sequence[str]) -> Rows:
    return [list(fields), *([getattr(record, name) for name in fields] for record in records)]


def rows_of(records: Sequence[dict[str, Any]]) -> Rows:
    header = list(dict.fromkeys(key for record in records for key in record))
    return [header, *([record.get(key) for key in header] for record in records)]
