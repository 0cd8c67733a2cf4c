"""Replays every single failure: the routes that it cuts carry nothing, and their detours take over."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from linkwright.instance import Instance, Link, Transport
from linkwright.result import Detour, Failure, Route

Key = tuple[str, str]
"""A failure's kind, which is `link`, `node`, `risk` or `carrier`, and its name."""
Channel = tuple[str, str | None]
"""A link, and for a duplex one the node that the load comes from."""


def key_of(failure: Failure) -> Key | None:
    """`None` unless it names exactly one thing."""
    kinds = ("link", "node", "risk", "carrier")
    named = [(kind, name) for kind in kinds if (name := getattr(failure, kind)) is not None]
    return named[0] if len(named) == 1 else None


def cutting(route: Route, links: Mapping[str, Link]) -> dict[Key, None]:
    """The failures that cut a route, in order."""
    keys: list[Key] = []
    for link in map(links.__getitem__, route.links):
        keys += [("link", link.id), ("node", link.source), ("node", link.target)]
        keys += [("risk", risk) for risk in link.risks]
        if link.carrier is not None:
            keys.append(("carrier", link.carrier))
    return dict.fromkeys(keys)


def must_survive(transport: Transport, key: Key) -> bool:
    if key[0] == "node":
        return transport.restoration == "node" and key[1] not in (transport.source, transport.target)
    return transport.restoration != "none" and (key[0] != "carrier" or transport.diverse_carriers)


class Replay:
    """Takes routes and detours whose transports, links and nodes are as the instance has them."""

    def __init__(self, instance: Instance, routes: Sequence[Route], detours: Sequence[Detour]) -> None:
        self._links = {link.id: link for link in instance.links}
        self._transports = {transport.id: transport for transport in instance.transports}
        self._cut: dict[Key, list[Route]] = defaultdict(list)
        for route in routes:
            for key in cutting(route, self._links):
                self._cut[key].append(route)
        self.detours: dict[Key, list[Detour]] = {}
        for detour in detours:
            for key in filter(None, map(key_of, detour.failures)):
                self.detours.setdefault(key, []).append(detour)
        self._loads: dict[Key, dict[str, float]] = {}
        self._usual = {channel: math.fsum(sizes) for channel, sizes in self._sizes(routes, 1).items()}

    def faults(self) -> Iterator[str]:
        for key in self._cut | self.detours:
            what, served = " ".join(key), set()
            owners = (route.transport for route in self._cut.get(key, ()))
            needed = dict.fromkeys(name for name in owners if must_survive(self._transports[name], key))
            for detour in self.detours.get(key, ()):
                owner = f"transport {detour.transport}"
                if detour.transport in served:
                    yield f"{owner}: has two detours for the failure of {what}"
                elif detour.transport not in needed:
                    yield f"{owner}: has a detour for the failure of {what}, which calls for none"
                elif key in cutting(detour, self._links):
                    yield f"{owner}: its detour for the failure of {what} is cut by that too"
                served.add(detour.transport)
            for name in needed:
                if name not in served:
                    yield f"transport {name}: has no detour for the failure of {what}"

    def loads(self, key: Key) -> dict[str, float]:
        """During a failure, the load of each link that one of its detours uses. No other load rises."""
        if key not in self._loads:
            self._loads[key] = self._loads_in(key)
        return self._loads[key]

    def _loads_in(self, key: Key) -> dict[str, float]:
        added, lost = self._sizes(self.detours.get(key, ()), 1), self._sizes(self._cut.get(key, ()), -1)
        loads = {}
        for name in dict.fromkeys(name for name, _ in added):
            link = self._links[name]
            channels: list[Channel] = (
                [(name, link.source), (name, link.target)] if link.duplex else [(name, None)]
            )
            sums = (
                math.fsum([self._usual.get(each, 0), *added.get(each, ()), *lost.get(each, ())])
                for each in channels
            )
            loads[name] = max(0.0, *sums)
        return loads

    def worst_loads(self) -> dict[str, tuple[float, Key]]:
        """For each link that a detour uses."""
        worst: dict[str, tuple[float, Key]] = {}
        for key in self.detours:
            for name, load in self.loads(key).items():
                if name not in worst or load > worst[name][0]:
                    worst[name] = load, key
        return worst

    def _sizes(self, routes: Iterable[Route], sign: int) -> dict[Channel, list[float]]:
        sizes = defaultdict(list)
        for route in routes:
            size = sign * self._transports[route.transport].size
            for name, tail in zip(route.links, route.nodes, strict=False):
                sizes[name, tail if self._links[name].duplex else None].append(size)
        return sizes
