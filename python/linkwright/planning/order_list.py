"""A result's links as people read them: in the sequence of an order, and by their sites' names."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

from msgspec.structs import asdict, replace

from linkwright.instance import Node
from linkwright.planning.prices import tidy
from linkwright.planning.router_orders import router_orders_of
from linkwright.result import Action, Result, Site, UsedLink
from linkwright.support.text import counted, headed, number

IN_TURN = (
    "Each period is optimised in turn, not all together, so a plan that looks ahead may cost less. "
    "A cost and gap are those of one period, given what the earlier ones have bought."
)
"""What is said of a plan over several periods."""
SHARED_TERM = (
    "The periods share the term equally, and each one's cost is what is paid in its months. "
    "Its orders, their prices and its gap look to the end of the term."
)
"""And of one with a term."""
RUNNING_BILL = "Fees go on, so a period's cost is what it adds to the bill, and the total is that bill."
"""And of one with fees but no term."""

OWN = "(our own)"
"""Stands for the carrier on the lines of ports and routers."""

LATER_CELLS = ("worst_load", "worst_failure", "carrier", "one_off", "old_capacity", "old_cost", "port_cost")

_RANKS: dict[Action | None, int] = {"build": 0, "upgrade": 1, "replace": 2, "cancel": 3, "keep": 4, None: 5}


class NodeNames(dict[str | None, str]):
    """A node's label, with its id if that is shared. Any other node goes by its id."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        names = {node.id: node.label or node.id for node in nodes}
        uses = Counter(names.values())
        super().__init__(
            {id: name if uses[name] == 1 else f"{name} ({id})" for id, name in names.items() if name != id}
        )

    def __missing__(self, id: str | None) -> str:
        return id or ""


def is_free_spare(idle: UsedLink) -> bool:
    """Whether a link that nothing uses is no order, since it stays as it is at no cost."""
    return idle.action == "keep" and not idle.cost


def orders_of(result: Result) -> list[UsedLink]:
    """By their action; then the widest first, then the dearest."""
    links = result.links + [link for link in result.idle_links if not is_free_spare(link)]
    return sorted(links, key=lambda link: (_RANKS[link.action], -(link.capacity or math.inf), -link.cost))


def without_ports(link: UsedLink) -> UsedLink:
    """With the prices that its carrier charges."""
    if not (ports := link.port_cost):
        return link
    cost, one_off = (max(0, tidy(figure - ports)) for figure in (link.cost, link.one_off or 0))
    return replace(link, cost=cost, one_off=one_off or None, port_cost=None)


def ports_cost(links: Iterable[UsedLink | None]) -> float:
    return tidy(math.fsum(link.port_cost or 0 for link in links if link))


def monthly(order: UsedLink | Site, months: float) -> float:
    return tidy(((order.cost or 0) - (order.one_off or 0)) / months)


def exists_today(link: UsedLink) -> bool:
    return link.action not in ("build", None)


def modules_of(link: UsedLink) -> str:
    """As in `2 x 100 + 1 x 10`."""
    return " + ".join(f"{each.count:,} x {number(each.capacity)}" for each in link.modules)


def flat_record(link: UsedLink) -> dict[str, Any]:
    """Its fields as cells. Those of restoration and of contracts are there only if it has any."""
    record = asdict(link) | {
        "modules": modules_of(link) or None,
        "worst_failure": link.worst_failure and str(link.worst_failure),
    }
    return {
        key: cell
        for key, cell in record.items()
        if cell is not None
        or key not in LATER_CELLS
        or (key == "worst_failure" and link.worst_load is not None)
    }


def worst_failure_of(link: UsedLink, names: NodeNames) -> str:
    """As in `L7`, `risk duct 2` or `node Vienna`."""
    if (failure := link.worst_failure) is None:
        return ""
    return failure.link or (str(failure) if failure.node is None else f"node {names[failure.node]}")


def tally(links: Iterable[UsedLink]) -> str:
    """As in `3 links to build, 1 to upgrade, 2 to keep`."""
    counts = Counter(link.action for link in links)
    others = (f"{counts[action]:,} to {action}" for action in _RANKS if action != "build" and counts[action])
    return ", ".join([f"{counted(counts['build'], 'link')} to build", *others])


def capacity_cell(capacity: float | None) -> float | str:
    return "no limit" if capacity is None else capacity


def price_heading(result: Result, name: str = "price") -> str:
    months = result.months_included
    return headed(f"{name} over {number(months)} months" if months else name, result.units.cost)


def order_records(result: Result) -> list[dict[str, Any]]:
    """A row of a spreadsheet for each link and router, and one for all ports. Blank columns are left out."""
    return without_blank_columns(full_order_records(result))


def full_order_records(result: Result) -> list[dict[str, Any]]:
    orders, names = orders_of(result), NodeNames(result.nodes)
    records = link_records(result, orders)
    blank = dict.fromkeys(records[0] if records else ())
    for site in router_orders_of(result):
        cells = {
            "action": site.action,
            "carrier": OWN,
            "site": names[site.id],
            "router": site.router,
            "old router": None if site.action == "keep" else site.old_router,
        }
        records.append(blank | cells | _price_cells(result, site))
    if ports := ports_cost(orders):
        one_off = {headed("one-off", result.units.cost): result.months_included and ports}
        records.append(blank | {"action": "ports", "carrier": OWN, price_heading(result): ports} | one_off)
    return records


def link_records(result: Result, orders: list[UsedLink]) -> list[dict[str, Any]]:
    names, units = NodeNames(result.nodes), result.units
    has_changes = any(link.action in ("upgrade", "replace", "cancel") for link in orders)
    return [
        {
            "action": link.action,
            "link": link.id,
            "from": names[link.source] or None,
            "to": names[link.target] or None,
            "carrier": link.carrier,
            **dict.fromkeys(("site", "router", "old router")),
            "length (km)": None if link.length is None else round(link.length, 1 if link.length >= 1 else 3),
            headed("old capacity", units.capacity): (
                capacity_cell(link.old_capacity) if has_changes and exists_today(link) else None
            ),
            headed("capacity", units.capacity): capacity_cell(link.capacity),
            "modules": modules_of(link) or None,
            **_price_cells(result, link),
            headed("load", units.capacity): tidy(link.load),
            headed("worst load", units.capacity): link.worst_load and tidy(link.worst_load),
            "in the failure of": worst_failure_of(link, names) or None,
            "from id": link.source if names else None,
            "to id": link.target if names else None,
        }
        for link in map(without_ports, orders)
    ]


def _price_cells(result: Result, order: UsedLink | Site) -> dict[str, float | None]:
    unit, months = result.units.cost, result.months_included
    return {
        headed("monthly today" if months else "price today", unit): (
            order.old_cost and tidy(order.old_cost / (months or 1))
        ),
        headed("monthly", unit): months and monthly(order, months),
        headed("one-off", unit): months and (order.one_off or 0),
        price_heading(result): order.cost or 0,
    }


def without_blank_columns(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    filled = {key for record in records for key, value in record.items() if value is not None}
    return [{key: value for key, value in record.items() if key in filled} for record in records]
