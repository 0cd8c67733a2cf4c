"""The orders, the availability, and the difference between two designs, as columns for a terminal."""

from collections.abc import Sequence

from linkwright.analysis.classes import class_name
from linkwright.planning.availability_list import (
    availability_words,
    minutes_down,
    nines_words,
    part_name,
    target_words,
)
from linkwright.planning.differences import at_the_carrier, difference, is_there, kind_of, link_of, site_of
from linkwright.planning.order_list import (
    NodeNames,
    exists_today,
    modules_of,
    monthly,
    without_ports,
    worst_failure_of,
)
from linkwright.planning.router_orders import router_words
from linkwright.result import Downtime, LinkChange, Result, RouterChange, Site, UsedLink
from linkwright.support.columns import Column
from linkwright.support.text import amount, kilometres, listing, prices_in_a_column, printable

Table = tuple[list[Column], list[int]]
"""The columns that have cells, and the positions of those that a narrow terminal does without, in turn."""

_SPARE = ("link", "in the", "length", "one-off", "monthly", "worst load", "weakest part", "transports")
_MOST_SITES = 3


def order_table(result: Result, links: Sequence[UsedLink]) -> Table:
    names, units = NodeNames(result.nodes), result.units
    links = [without_ports(link) for link in links]
    return _table(
        Column("action", [link.action or "" for link in links]),
        *_naming(result, links),
        _figures("length", "km", ["" if link.length is None else kilometres(link.length) for link in links]),
        _figures("capacity", units.capacity, [_capacity(link) for link in links]),
        Column("modules", [modules_of(link) for link in links]),
        *_prices(result, links),
        _figures("load", units.capacity, [amount(link.load) for link in links]),
        _figures("worst load", units.capacity, [amount(link.worst_load, "") for link in links]),
        Column("in the\nfailure of", [worst_failure_of(link, names) for link in links]),
    )


def router_table(result: Result, groups: Sequence[Sequence[Site]]) -> Table:
    """A row for each group of sites that have the same order, with the prices of one."""
    names, orders = NodeNames(result.nodes), [sites[0] for sites in groups]
    return _table(
        Column("action", [site.action or "" for site in orders]),
        Column("router", [router_words(site) for site in orders]),
        _figures("ports", None, [amount(site.router_ports, "") for site in orders]),
        *_prices(result, orders),
        _figures("sites", None, [amount(len(sites)) for sites in groups]),
        Column("at", [listing([names[site.id] for site in sites], _MOST_SITES) for sites in groups]),
    )


def availability_table(result: Result, groups: Sequence[Sequence[Downtime]]) -> Table:
    """A row for each group of transports, with the figures of its first."""
    names, worst = NodeNames(result.nodes), [group[0] for group in groups]
    has_classes = any(each.traffic_class for each in result.downtimes)
    shares = [result.availability[each.transport] for each in worst]
    return _table(
        Column("class", [class_name(each.traffic_class) if has_classes else "" for each in worst]),
        _figures("transports", None, [amount(len(group)) for group in groups]),
        _figures("target", None, [target_words(each.min_availability) for each in worst]),
        Column("the worst", [each.transport for each in worst]),
        _figures("availability", None, [availability_words(share) for share in shares]),
        _figures("nines", None, [nines_words(share) for share in shares]),
        _figures("down", "min a year", [amount(minutes_down(share)) for share in shares]),
        Column("weakest part", [part_name(each.parts[0], names) if each.parts else "" for each in worst]),
    )


def difference_table(result: Result, changes: Sequence[LinkChange]) -> Table:
    def capacity(link: UsedLink | None) -> str:
        return amount(link.capacity) if link and is_there(link) else "-"

    return _table(
        Column("change", [kind_of(change) for change in changes]),
        *_naming(result, [link_of(change) for change in changes]),
        _figures("before", result.units.capacity, [capacity(change.before) for change in changes]),
        _figures("after", result.units.capacity, [capacity(change.after) for change in changes]),
        _differences(result, [difference(at_the_carrier(change)) for change in changes]),
    )


def router_difference_table(result: Result, changes: Sequence[RouterChange]) -> Table:
    names = NodeNames(result.nodes)
    return _table(
        Column("change", [kind_of(change) for change in changes]),
        Column("site", [names[site_of(change)] for change in changes]),
        Column("router before", [(change.before and change.before.router) or "-" for change in changes]),
        Column("router after", [(change.after and change.after.router) or "-" for change in changes]),
        _differences(result, [difference(change) for change in changes]),
    )


def _prices(result: Result, orders: Sequence[UsedLink | Site]) -> list[Column]:
    months = result.months_included
    parts = {
        "monthly": [round(monthly(order, months), 2) for order in orders] if months else [],
        "one-off": [order.one_off or 0 for order in orders] if months else [],
        "price": [order.cost or 0 for order in orders],
    }
    return [_figures(name, result.units.cost, prices_in_a_column(prices)) for name, prices in parts.items()]


def _differences(result: Result, rises: Sequence[float]) -> Column:
    figures = prices_in_a_column([abs(rise) for rise in rises])
    signs = ("+" * (rise > 0) + "-" * (rise < 0) for rise in rises)
    return _figures("difference", result.units.cost, list(map(str.__add__, signs, figures)))


def _naming(result: Result, links: Sequence[UsedLink]) -> list[Column]:
    names = NodeNames(result.nodes)
    return [
        Column("link", [link.id for link in links]),
        Column("from", [names[link.source] for link in links]),
        Column("to", [names[link.target] for link in links]),
        Column("carrier", [link.carrier or "" for link in links]),
    ]


def _capacity(link: UsedLink) -> str:
    is_changed = exists_today(link) and link.action != "keep"
    return (f"{amount(link.old_capacity)} > " if is_changed else "") + amount(link.capacity)


def _figures(name: str, unit: str | None, cells: list[str]) -> Column:
    return Column(f"{name}\n{printable(unit)}" if unit else name, cells, right=True)


def _table(*columns: Column) -> Table:
    filled = [column for column in columns if any(column.cells)]
    headings = [column.heading.partition("\n")[0] for column in filled]
    return filled, [headings.index(name) for name in _SPARE if name in headings]
