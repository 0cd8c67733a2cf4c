"""The most traffic that one failure cuts off."""

from collections import Counter, defaultdict
from typing import NamedTuple

from linkwright.analysis.checker.replay import Key, cutting, must_survive
from linkwright.instance import Instance
from linkwright.result import Result


class Exposure(NamedTuple):
    size: float
    kind: str
    name: str


def worst_exposure(instance: Instance, result: Result) -> Exposure | None:
    """A node counts only if no link or risk cuts anything off, and not for its own traffic."""
    links = {link.id: link for link in instance.links}
    transports = {transport.id: transport for transport in instance.transports}
    lost: dict[str, Counter[Key]] = defaultdict(Counter)
    for route in result.routes:
        lost[route.transport].update(cutting(route, links).keys())
    sizes: dict[Key, float] = defaultdict(float)
    for name, counts in lost.items():
        transport = transports[name]
        ends, routes = (
            (("node", transport.source), ("node", transport.target)),
            1 + (transport.protection != "none"),
        )
        for key, count in counts.items():
            if count == routes and key not in ends and not must_survive(transport, key):
                sizes[key] += transport.size
    worst = max(sizes, key=lambda key: (key[0] != "node", sizes[key]), default=None)
    return None if worst is None else Exposure(sizes[worst], *worst)
