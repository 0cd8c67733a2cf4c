"""Instances and solutions as rows, the first of which is the header."""

from collections.abc import Iterable, Sequence
from typing import Any

from msgspec.structs import asdict

from linkwright.formats.json_files import INSTANCE_FORMAT, version_of
from linkwright.formats.tables.risk_cells import write_risks
from linkwright.formats.tables.vocabulary import LATER_FIELDS, OFFERS, REQUIRED, RESTORATION_FIELDS
from linkwright.instance import Instance, Link, Node, Transport
from linkwright.planning.order_list import NodeNames, flat_record, order_records
from linkwright.result import Cause, Detour, LimitPrice, Result, Route
from linkwright.support.text import headed

Rows = list[list[Any]]

_SUMMARY = ("instance", "status", "cost", "lower_bound", "gap", "seconds", "method", "interrupted")
_LINK_FIELDS = ("id", "load", "capacity", "cost", "source", "target", "action")
_ONE_TABLE = "kind id status cost lower_bound gap load capacity delay nodes links protocols message"
_ONE_TABLE += " action source target length modules"


def instance_tables(instance: Instance) -> dict[str, Rows]:
    """An instance gets nothing of a later version than it needs, so that older releases open it."""
    version = version_of(instance)
    left_out = (
        *OFFERS,
        "risks",
        *(LATER_FIELDS if version == 1 else ()),
        *(RESTORATION_FIELDS if version < 3 else ()),
    )
    links = _rows(instance.links, [name for name in Link.__struct_fields__ if name not in left_out])
    tables = {
        "links": links,
        "transports": _rows(
            instance.transports, [name for name in Transport.__struct_fields__ if name not in left_out]
        ),
        "nodes": _rows(instance.nodes, [name for name in Node.__struct_fields__ if name not in left_out]),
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
    rows = ([link.id, one.capacity, one.cost] for link in instance.links for one in getattr(link, name))
    return [list(REQUIRED[name]), *rows]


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
    return rows


def solution_tables(result: Result) -> dict[str, Rows]:
    """The orders, summary, links and routes, and a table for whatever else the result has to tell."""
    summary = [[name, getattr(result, name)] for name in _SUMMARY]
    summary += [[f"{name}_unit", unit] for name, unit in asdict(result.units).items() if unit]
    tables = {"orders": rows_of(order_records(result))} if result.links else {}
    tables |= {
        "summary": [["figure", "value"], *summary],
        "links": _rows(result.links, _LINK_FIELDS),
        "routes": _route_rows(result, result.routes),
    }
    if result.detours:
        failures = ["failures", *map(_failures, result.detours)]
        tables["detours"] = [
            [*row, cell] for row, cell in zip(_route_rows(result, result.detours), failures, strict=True)
        ]
    if diagnosis := result.diagnosis:
        if diagnosis.causes:
            tables["causes"] = _rows(diagnosis.causes, ("kind", "message", "cure"))
        if diagnosis.broken_limits:
            tables["broken limits"] = _rows(diagnosis.broken_limits, ("kind", "message", "cure"))
        if diagnosis.closest_routes:
            tables["closest routes (not a design)"] = _route_rows(result, diagnosis.closest_routes)
    if changes := result.changes:
        changed = [[kind, id] for kind in changes.__struct_fields__ for id in getattr(changes, kind)]
        tables["changes"] = [["change", "id"], *changed]
    if result.limit_prices:
        tables["limit prices (estimates)"] = _rows(result.limit_prices, LimitPrice.__struct_fields__)
    return tables


def solution_table(result: Result) -> Rows:
    """A solution as a single table, whose first column says what each row is."""
    figures = {name: getattr(result, name) for name in ("status", "cost", "lower_bound", "gap")}
    records: list[dict[str, Any]] = [{"kind": "summary", "id": result.instance, **figures}]
    records += [{"kind": "link", **flat_record(link)} for link in result.links]
    records += [{"kind": "route", "id": one.transport, **_route_cells(result, one)} for one in result.routes]
    records += [
        {"kind": "detour", "id": one.transport, "failures": _failures(one), **_route_cells(result, one)}
        for one in result.detours
    ]
    if diagnosis := result.diagnosis:
        records += _cause_records("cause", diagnosis.causes)
        records += _cause_records("broken_limit", diagnosis.broken_limits)
    header = _ONE_TABLE.split() + (["worst_load", "worst_failure", "failures"] if result.detours else [])
    return [header, *([record.get(name) for name in header] for record in records)]


def _rows(records: Iterable[object], fields: Sequence[str]) -> Rows:
    return [list(fields), *([getattr(record, name) for name in fields] for record in records)]


def rows_of(records: Sequence[dict[str, Any]]) -> Rows:
    header = list(dict.fromkeys(key for record in records for key in record))
    return [header, *([record.get(key) for key in header] for record in records)]


def _failures(detour: Detour) -> str:
    return "; ".join(map(str, detour.failures))


def _route_cells(result: Result, route: Route) -> dict[str, Any]:
    paths = {name: " > ".join(getattr(route, name)) or None for name in ("nodes", "links", "protocols")}
    return {"delay": route.delay, **paths} | ({} if result.mentions_security else {"protocols": None})


def _route_rows(result: Result, routes: Sequence[Route]) -> Rows:
    header = ["transport", headed("delay", result.units.delay), "nodes", "links", "protocols"]
    rows = [header, *([route.transport, *_route_cells(result, route).values()] for route in routes)]
    if names := NodeNames(result.nodes):
        sites = (" > ".join(names[node] for node in route.nodes) for route in routes)
        rows = [[*row, cell] for row, cell in zip(rows, ["sites", *sites], strict=True)]
    return rows if result.mentions_security else [row[:4] + row[5:] for row in rows]


def _cause_records(kind: str, causes: Iterable[Cause]) -> list[dict[str, Any]]:
    return [{"kind": kind, "id": cause.kind, "message": f"{cause.message} {cause.cure}"} for cause in causes]
