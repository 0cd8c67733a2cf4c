"""Solutions as rows, the first of which is the header."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from msgspec.structs import asdict, astuple

from linkwright.analysis.availability import LEFT_OUT
from linkwright.formats.tables.layout import Rows, field_rows, rows_of
from linkwright.formats.tables.order_sheets import MOST_SHEETS, records_by_carrier, site_sheets
from linkwright.formats.tables.workbooks.writing import MONEY_COLUMNS, Remark, Total
from linkwright.planning.availability_list import PARTS_NOTE, availability_records
from linkwright.planning.bill_words import bill_lines, round_sum, routes_cost
from linkwright.planning.differences import change_records, difference_lines
from linkwright.planning.order_list import (
    LATER_CELLS,
    NodeNames,
    flat_record,
    order_records,
    orders_of,
    tally,
)
from linkwright.planning.prices import tidy
from linkwright.planning.router_orders import router_orders_of, router_tally
from linkwright.result import Cause, Detour, LimitPrice, Result, Route
from linkwright.support.text import headed, number, percent, rounded_down, with_unit

_STATUS = {
    "optimal": "A valid design, proven to be the cheapest",
    "feasible": "A valid design",
    "infeasible": "Proven infeasible: no design meets all limits",
    "unknown": "No design found, and no proof that there is none",
}
_CHANGED = [f"links_{how}" for how in ("added", "removed", "resized")]
_CHANGED += [f"transports_{how}" for how in ("added", "removed", "rerouted")]
_LINK_FIELDS = ("id", "load", "capacity", "cost", "source", "target", "action")
_RULE_CELLS = ("ports", "router", "router_ports", "old_router", "availability")
_ONE_TABLE = "kind id status cost lower_bound gap load capacity delay nodes links protocols message"
_ONE_TABLE += " action source target length modules"


def solution_tables(result: Result) -> dict[str, Rows]:
    """The orders, summary, links and routes, and a table for whatever else the result has to tell."""
    tables = {"orders": _order_rows(result, orders)} if (orders := order_records(result)) else {}
    tables |= {
        "summary": _summary_rows(result),
        "links": field_rows(result.links, _LINK_FIELDS),
        "routes": _route_rows(result, result.routes),
    }
    if result.detours:
        failures = ["failures", *map(_failures, result.detours)]
        tables["detours"] = [
            [*row, cell] for row, cell in zip(_route_rows(result, result.detours), failures, strict=True)
        ]
    if records := availability_records(result):
        tables["availability"] = [*rows_of(records), Remark([LEFT_OUT]), Remark([PARTS_NOTE])]
    if diagnosis := result.diagnosis:
        if diagnosis.causes:
            tables["causes"] = field_rows(diagnosis.causes, ("kind", "message", "cure"))
        if diagnosis.broken_limits:
            tables["broken limits"] = field_rows(diagnosis.broken_limits, ("kind", "message", "cure"))
        if diagnosis.closest_routes:
            tables["closest routes (not a design)"] = _route_rows(result, diagnosis.closest_routes)
    if changes := result.changes:
        changed = [[kind, id] for kind in _CHANGED for id in getattr(changes, kind)]
        tables["changes"] = [["change", "id"], *changed]
        if changes.links or changes.routers:
            tables["difference"] = difference_rows(result)
    if result.limit_prices:
        tables["limit prices (estimates)"] = field_rows(result.limit_prices, LimitPrice.__struct_fields__)
    if result.readings:
        tables["what was read"] = [
            ["sheet or file", "column", "read as", "unit"],
            *map(list, map(astuple, result.readings)),
        ]
    if len(carriers := records_by_carrier(result)) <= MOST_SHEETS:
        tables |= {
            f"carrier {name}": with_totals(own) + _price_remarks(result) for name, own in carriers.items()
        }
    return tables | site_sheets(result)


def with_totals(records: Sequence[dict[str, Any]], by: str = "carrier") -> Rows:
    """With a total of each column of money, and one for each value of `by` if there are several."""
    rows, first = rows_of(records), next(iter(records[0]))
    sums = [name for name in rows[0] if name.startswith(MONEY_COLUMNS)]

    def total(own: Sequence[dict[str, Any]], cells: dict[str, Any]) -> Total:
        cells = cells | {name: tidy(math.fsum(record.get(name) or 0 for record in own)) for name in sums}
        return Total(cells.get(name) for name in rows[0])

    groups = dict.fromkeys(record.get(by) for record in records)
    for group in groups if len(groups) > 1 else ():
        rows.append(
            total([record for record in records if record.get(by) == group], {first: "subtotal", by: group})
        )
    return [*rows, total(records, {first: "total"})]


def _order_rows(result: Result, records: Sequence[dict[str, Any]]) -> Rows:
    routes = routes_cost(result)
    remarks = [f"The routes cost {round_sum(routes, result)} besides."] if routes else []
    return (
        with_totals(records) + _price_remarks(result) + [Remark([each]) for each in remarks + result.caveats]
    )


def _price_remarks(result: Result) -> Rows:
    remarks = []
    if months := result.months_included:
        remarks.append(
            f"The term is {number(months)} months: a price is the one-off and so many monthly ones."
        )
    if any(link.action == "cancel" and link.cost for link in result.idle_links):
        remarks.append("The price of a link to cancel is its cancellation fee.")
    return [Remark([remark]) for remark in remarks]


def difference_rows(result: Result) -> Rows:
    records = change_records(result)
    rows = with_totals(records) if records else [["Both designs pay for the same links."]]
    return rows + [Remark([f"{line.label.capitalize()}: {line.text}"]) for line in difference_lines(result)]


def _summary_rows(result: Result) -> Rows:
    rows = [("network", result.instance), ("result", _STATUS[result.status])]
    rows += [(line.label, line.text) for line in bill_lines(result)]
    if result.cost is not None:
        term = f" over {number(result.months_included)} months" if result.months_included else ""
        rows.append(("orders", tally(orders_of(result))))
        rows += [("routers", routers)] if (routers := router_tally(result)) else []
        rows.append(("cost", round_sum(result.cost, result) + term))
    if result.lower_bound and result.status != "optimal":
        bound = with_unit(rounded_down(result.lower_bound), result.units.cost)
        rows.append(("lower bound", f"No design can cost less than {bound}"))
        rows += [("gap", f"At most {percent(result.gap)} more could be saved")] if result.gap else []
    stopped = ", when it was interrupted" if result.interrupted else ""
    rows.append(("search", f"Ended after {number(result.seconds, 2)} s{stopped}"))
    finders = (("design by", result.design_by), ("bound by", result.bound_by))
    rows += [(label, name) for label, name in finders if name]
    rows += [("note", caveat) for caveat in result.caveats]
    return [["figure", "value"], *([label.capitalize(), text] for label, text in rows)]


def solution_table(result: Result) -> Rows:
    """A solution as a single table, whose first column says what each row is."""
    figures = {name: getattr(result, name) for name in ("status", "cost", "lower_bound", "gap")}
    records: list[dict[str, Any]] = [{"kind": "summary", "id": result.instance, **figures}]
    records += [{"kind": "link", **flat_record(link)} for link in result.links]
    used = {link.id for link in result.links}
    records += [
        {"kind": "idle_link", **flat_record(link)} for link in orders_of(result) if link.id not in used
    ]
    records += [{"kind": "router", **asdict(site)} for site in router_orders_of(result)]
    records += [{"kind": "route", "id": one.transport, **_route_cells(result, one)} for one in result.routes]
    records += [
        {"kind": "detour", "id": one.transport, "failures": _failures(one), **_route_cells(result, one)}
        for one in result.detours
    ]
    records += [
        {"kind": "availability", "id": id, "availability": share} for id, share in result.availability.items()
    ]
    if diagnosis := result.diagnosis:
        records += _cause_records("cause", diagnosis.causes)
        records += _cause_records("broken_limit", diagnosis.broken_limits)
    header = _ONE_TABLE.split() + (["worst_load", "worst_failure", "failures"] if result.detours else [])
    later = (name for name in (*LATER_CELLS, *_RULE_CELLS) if name not in header)
    header += [name for name in later if any(name in each for each in records)]
    return [header, *([record.get(name) for name in header] for record in records)]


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
