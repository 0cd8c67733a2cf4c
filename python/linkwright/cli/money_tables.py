"""The orders, and the difference between two designs, as columns for a terminal."""

from collections.abc import Sequence

from linkwright.planning.differences import at_the_carrier, difference, is_there, kind_of, link_of
from linkwright.planning.order_list import (
    NodeNames,
    exists_today,
    modules_of,
    monthly,
    without_ports,
    worst_failure_of,
)
from linkwright.result import LinkChange, Result, UsedLink
from linkwright.support.columns import Column
from linkwright.support.text import amount, kilometres, prices_in_a_column, printable

Table = tuple[list[Column], list[int]]
"""The columns that have cells, and the positions of those that a narrow terminal does without, in turn."""

_SPARE = ("link", "in the", "length", "one-off", "monthly", "worst load")


def order_table(result: Result, links: Sequence[UsedLink]) -> Table:
    names, units, months = NodeNames(result.nodes), result.units, result.months_included
    links = [without_ports(link) for link in links]
    parts = {
        "monthly": [round(monthly(link, months), 2) for link in links] if months else [],
        "one-off": [link.one_off or 0 for link in links] if months else [],
        "price": [link.cost for link in links],
    }
    return _table(
        Column("action", [link.action or "" for link in links]),
        *_naming(result, links),
        _figures("length", "km", ["" if link.length is None else kilometres(link.length) for link in links]),
        _figures("capacity", units.capacity, [_capacity(link) for link in links]),
        Column("modules", [modules_of(link) for link in links]),
        *(_figures(name, units.cost, prices_in_a_column(prices)) for name, prices in parts.items()),
        _figures("load", units.capacity, [amount(link.load) for link in links]),
        _figures("worst load", units.capacity, [amount(link.worst_load, "") for link in links]),
        Column("in the\nfailure of", [worst_failure_of(link, names) for link in links]),
    )


def difference_table(result: Result, changes: Sequence[LinkChange]) -> Table:
    def capacity(link: UsedLink | None) -> str:
        return amount(link.capacity) if link and is_there(link) else "-"

    rises = [difference(at_the_carrier(change)) for change in changes]
    figures = prices_in_a_column([abs(rise) for rise in rises])
    signed = [
        "+" * (rise > 0) + "-" * (rise < 0) + figure for rise, figure in zip(rises, figures, strict=True)
    ]
    return _table(
        Column("change", [kind_of(change) for change in changes]),
        *_naming(result, [link_of(change) for change in changes]),
        _figures("before", result.units.capacity, [capacity(change.before) for change in changes]),
        _figures("after", result.units.capacity, [capacity(change.after) for change in changes]),
        _figures("difference", result.units.cost, signed),
    )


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
