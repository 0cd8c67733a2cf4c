"""The changes from one design to another, in money and link by link."""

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
from linkwright.result import LinkChange, Result, UsedLink
from linkwright.support.text import headed, number

Kind = Literal["added", "removed", "changed"]


def link_of(change: LinkChange) -> UsedLink:
    return change.after or change.before or UsedLink("", 0, None, 0)


def is_there(link: UsedLink | None) -> bool:
    return link is not None and link.action != "cancel"


def kind_of(change: LinkChange) -> Kind:
    before, after = is_there(change.before), is_there(change.after)
    return "changed" if before == after else "added" if after else "removed"


def difference(change: LinkChange, part: str = "cost") -> float:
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
    links, once = (
        math.fsum(difference(each, part) for each in changes.links) for part in ("cost", "one_off")
    )
    if months and changes.links:
        lines.append(Line("in the bill", round_sum((links - once) / months, result, signed=True), "a month"))
        lines.append(Line("paid once", round_sum(once, result, signed=True)))
    if ports := math.fsum(difference(each, "port_cost") for each in changes.links):
        lines.append(Line("own ports", round_sum(ports, result, signed=True), "of that"))
    if abs(rise - links) > 1e-9 * max(before, result.cost):
        lines.append(Line("in routes", round_sum(rise - links, result, signed=True)))
    return lines


def change_records(result: Result) -> list[dict[str, Any]]:
    """A row of a spreadsheet for each link that differs, the greatest difference first, and one for ports."""
    names, units = NodeNames(result.nodes), result.units
    changes = result.changes.links if result.changes else []

    def record(change: LinkChange) -> dict[str, Any]:
        link, sides = link_of(change), {"before": change.before, "after": change.after}
        return {
            "change": kind_of(change),
            "link": link.id,
            "from": names[link.source] or None,
            "to": names[link.target] or None,
            "carrier": link.carrier,
            **{
                headed(f"capacity {side}", units.capacity): capacity_cell(own.capacity) if own else 0
                for side, own in sides.items()
            },
            **{headed(f"price {side}", units.cost): own.cost if own else 0 for side, own in sides.items()},
            price_heading(result, "difference"): difference(change),
        }

    records = [record(at_the_carrier(change)) for change in changes]
    before, after = ports_cost(each.before for each in changes), ports_cost(each.after for each in changes)
    if before or after:
        cells = {
            "change": "ports",
            "carrier": OWN,
            headed("price before", units.cost): before,
            headed("price after", units.cost): after,
            price_heading(result, "difference"): tidy(after - before),
        }
        records.append(dict.fromkeys(records[0]) | cells)
    return without_blank_columns(records)
