"""Instances as rows, the first of which is the header."""

from collections.abc import Iterable, Sequence
from typing import Any

from msgspec import Struct
from msgspec.structs import astuple

from linkwright.formats.json_files import INSTANCE_FORMAT, version_of
from linkwright.formats.tables.risk_cells import write_risks
from linkwright.formats.tables.vocabulary import (
    CONTRACT_FIELDS,
    LATER_FIELDS,
    OFFERS,
    REQUIRED,
    RESTORATION_FIELDS,
    RULE_FIELDS,
)
from linkwright.instance import Instance, Link, Node, Router, Transport

Rows = list[list[Any]]

# An option or a price list fills these where they are blank, as it does where JSON leaves them out.
_LEFT_BLANK = {"diverse_carriers": False, "availability": 1}


def instance_tables(instance: Instance) -> dict[str, Rows]:
    """An instance gets nothing of a later version than it needs, so that older releases open it."""
    version = version_of(instance)
    left_out = (
        *OFFERS,
        "risks",
        "routers",
        *(LATER_FIELDS if version == 1 else ()),
        *((*RESTORATION_FIELDS, *CONTRACT_FIELDS) if version < 3 else ()),
        *(("port_cost_included", "owed_months", *RULE_FIELDS) if version < 4 else ()),
    )
    links = _record_rows(instance.links, Link, left_out)
    tables = {
        "links": links,
        "transports": _record_rows(instance.transports, Transport, left_out),
        "nodes": _record_rows(instance.nodes, Node, left_out),
        "upgrades": offer_rows(instance, "upgrades"),
    }
    if version > 1:
        links[0].append("risks")
        for row, link in zip(links[1:], instance.links, strict=True):
            row.append(write_risks(link.risks))
        tables["modules"] = offer_rows(instance, "modules")
    if any(node.routers for node in instance.nodes):
        tables["routers"] = router_rows(instance)
    return tables | {"settings": _setting_rows(instance, version)}


def _record_rows(records: Iterable[Struct], kind: type[Struct], left_out: Sequence[str]) -> Rows:
    fields = zip(kind.__struct_encode_fields__, kind.__struct_fields__, strict=True)
    headings = {heading: name for heading, name in fields if heading not in left_out}
    rows = field_rows(records, list(headings.values()))[1:]
    for at, heading in enumerate(headings):
        for row in rows if heading in _LEFT_BLANK else ():
            row[at] = None if row[at] == _LEFT_BLANK[heading] else row[at]
    return [list(headings), *rows]


def router_rows(instance: Instance) -> Rows:
    """With a column `node` only if the nodes differ in their routers."""
    nodes, header = instance.nodes, Router.__struct_fields__
    if nodes and all(node.routers == nodes[0].routers for node in nodes):
        return field_rows(nodes[0].routers, header)
    return [["node", *header], *([node.id, *astuple(router)] for node in nodes for router in node.routers)]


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
