"""The changes from one design to another, in money, link by link and router by router."""

import math
from typing import Any, Literal

from linkwright.planning.bill_words import Line, round_sum
from linkwright.planning.order_list import (
    OWN,
    NodeNames,
    capacity_cell,
    ports_cost,
    price_heading,
    without_blank_columns,
    without_ports,
)
from linkwright.planning.prices import tidy
from linkwright.result import LinkChange, Result, RouterChange, Site, UsedLink
from linkwright.support.text import headed, number

Kind = Literal["added", "removed", "changed"]


def link_of(change: LinkChange) -> UsedLink:
    return change.after or change.before or UsedLink("", 0, None, 0)


def site_of(change: RouterChange) -> str:
    return (change.after or change.before or Site("", 0)).id


def is_there(order: UsedLink | Site | None) -> bool:
    return order is not None and order.action != "cancel"


def kind_of(change: LinkChange | RouterChange) -> Kind:
    before, after = is_there(change.before), is_there(change.after)
    return "changed" if before == after else "added" if after else "removed"


def difference(change: LinkChange | RouterChange, part: str = "cost") -> float:
    before, after = (getattr(link, part, None) or 0 for link in (change.before, change.after))
    return tidy(after - before)


def at_the_carrier(change: LinkChange) -> LinkChange:
    return LinkChange(*(link and without_ports(link) for link in (change.before, change.after)))


def difference_lines(result: Result) -> list[Line]:
    """Empty unless the result has changes whose costs compare."""
    changes, months = result.changes, result.months_included
    if changes is None or changes.cost_before is None or result.cost is None:
        return []
    before, term = changes.cost_before, f"over {number(months)} months" if months else ""
    rise = 0 if math.isclose(result.cost, before) else result.cost - before
    lines = [
        Line("cost before", round_sum(before, result), term),
        Line("cost after", round_sum(result.cost, result), term),
        Line(
            "difference",
            round_sum(rise, result, signed=True),
            f"({rise / before:+.2%})" if rise and before else "",
        ),
    ]
    orders: list[LinkChange | RouterChange] = [*changes.links, *changes.routers]
    bought, once = (math.fsum(difference(each, part) for each in orders) for part in ("cost", "one_off"))
    if months and orders:
        lines.append(Line("in the bill", round_sum((bought - once) / months, result, signed=True), "a month"))
        lines.append(Line("paid once", round_sum(once, result, signed=True)))
    if ports := math.fsum(difference(each, "port_cost") for each in changes.links):
        lines.append(Line("own ports", round_sum(ports, result, signed=True), "of that"))
    if routers := math.fsum(map(difference, changes.routers)):
        lines.append(Line("in routers", round_sum(routers, result, signed=True), term))
    if abs(rise - bought) > 1e-9 * max(before, result.cost):
        lines.append(Line("in routes", round_sum(rise - bought, result, signed=True)))
    return lines


def change_records(result: Result) -> list[dict[str, Any]]:
    """A row of a spreadsheet for each link and router that differs, the greatest first, and one for ports."""
    names, units = NodeNames(result.nodes), result.units
    changes = result.changes.links if result.changes else []

    def prices(change: LinkChange | RouterChange) -> dict[str, float]:
        sides = {"before": change.before, "after": change.after}
        cells = {headed(f"price {side}", units.cost): (own and own.cost) or 0 for side, own in sides.items()}
        return cells | {price_heading(result, "difference"): difference(change)}

    def record(change: LinkChange) -> dict[str, Any]:
        link, sides = link_of(change), {"before": change.before, "after": change.after}
        return {
            "change": kind_of(change),
            "link": link.id,
            "from": names[link.source] or None,
            "to": names[link.target] or None,
            "carrier": link.carrier,
            **dict.fromkeys(("site", "router before", "router after")),
            **{
                headed(f"capacity {side}", units.capacity): capacity_cell(own.capacity) if own else 0
                for side, own in sides.items()
            },
            **prices(change),
        }

    records = [record(at_the_carrier(change)) for change in changes]
    blank = dict.fromkeys(records[0] if records else ())
    for change in result.changes.routers if result.changes else ():
        cells: dict[str, Any] = {
            "change": kind_of(change),
            "carrier": OWN,
            "site": names[site_of(change)],
            "router before": change.before and change.before.router,
            "router after": change.after and change.after.router,
        }
        records.append(blank | cells | prices(change))
    before, after = ports_cost(each.before for each in changes), ports_cost(each.after for each in changes)
    if before or after:
        cells = {
            "change": "ports",
            "carrier": OWN,
            headed("price before", units.cost): before,
            headed("price after", units.cost): after,
            price_heading(result, "difference"): tidy(after - before),
        }
        records.append(blank | cells)
    return without_blank_columns(records)
