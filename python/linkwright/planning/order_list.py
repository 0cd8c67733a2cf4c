"""A result's links as people read them: in the sequence of an order, and by their sites' names."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

from msgspec.structs import asdict

from linkwright.instance import Node
from linkwright.result import Action, Result, UsedLink
from linkwright.support.text import counted, headed, number

IN_TURN = (
    "Each period is optimised in turn, not all together, so a plan that looks ahead may cost less. "
    "A cost, bound and gap are those of one period, given what the earlier ones have bought."
)
"""What is said of a plan over several periods."""

_RANKS: dict[Action | None, int] = {"build": 0, "upgrade": 1, "keep": 2, None: 3}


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


def in_ordering_sequence(links: Iterable[UsedLink]) -> list[UsedLink]:
    """What to build, then what to upgrade, then what to keep; the widest first, then the dearest."""
    return sorted(links, key=lambda link: (_RANKS[link.action], -(link.capacity or math.inf), -link.cost))


def modules_of(link: UsedLink) -> str:
    """As in `2 x 100 + 1 x 10`."""
    return " + ".join(f"{each.count:,} x {number(each.capacity)}" for each in link.modules)


def flat_record(link: UsedLink) -> dict[str, Any]:
    """Its fields as cells. Those of restoration are there only if it has any."""
    record = asdict(link) | {
        "modules": modules_of(link) or None,
        "worst_failure": link.worst_failure and str(link.worst_failure),
    }
    return {
        key: cell
        for key, cell in record.items()
        if link.worst_load is not None or not key.startswith("worst")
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


def order_records(result: Result) -> list[dict[str, Any]]:
    """A row of a spreadsheet for each link. Columns that no link has a value for are left out."""
    names, units = NodeNames(result.nodes), result.units
    records: list[dict[str, Any]] = [
        {
            "action": link.action,
            "link": link.id,
            "from": names[link.source] or None,
            "to": names[link.target] or None,
            "length (km)": None if link.length is None else float(f"{link.length:.5g}"),
            headed("capacity", units.capacity): "no limit" if link.capacity is None else link.capacity,
            "modules": modules_of(link) or None,
            headed("price", units.cost): link.cost,
            headed("load", units.capacity): link.load,
            headed("worst load", units.capacity): link.worst_load,
            "in the failure of": worst_failure_of(link, names) or None,
            "from id": link.source if names else None,
            "to id": link.target if names else None,
        }
        for link in in_ordering_sequence(result.links)
    ]
    filled = {key for record in records for key, value in record.items() if value is not None}
    return [{key: value for key, value in record.items() if key in filled} for record in records]
