"""Which transports a design's spare capacity could take after a failure."""

import math
from collections.abc import Iterable
from heapq import heappop, heappush
from typing import NamedTuple

from linkwright.instance import (
    TOLERANCE,
    Instance,
    Transport,
    detour_delay_limit,
    detour_hop_limit,
    failure_utilisation,
    or_infinity,
)
from linkwright.result import Result, Route

_WALLS_KEPT = 6


class _Arc(NamedTuple):
    """A `channel` is a store of capacity: a link, or one direction of a duplex link."""

    head: str
    channel: int
    delay: float


class _Wall(NamedTuple):
    """No link out of `inside` has more room than `widest` for transports of this security."""

    secure: bool
    inside: set[str]
    widest: float


class Rerouter:
    """Gives each transport in turn the fastest path with room. Another order might place more of them.

    `work` counts the hops that it has looked at.
    """

    def __init__(self, instance: Instance, result: Result) -> None:
        self.work = 0
        self._routes = result.routes
        self._end_points = {node.id for node in instance.nodes if not node.transit}
        links = {link.id: link for link in instance.links}
        secure, insecure = instance.protocols.secure.delay, instance.protocols.insecure.delay
        fastest = {"secure": secure, "insecure": insecure, "both": min(secure, insecure)}
        self._arcs: dict[bool, dict[str, list[_Arc]]] = {
            needs_secure: {node.id: [] for node in instance.nodes} for needs_secure in (False, True)
        }
        self._channels: dict[str, dict[str, int]] = {}
        self._spare: list[float] = []
        for used in result.links:
            link, first = links[used.id], len(self._spare)
            capacity = math.inf if used.capacity is None else used.capacity
            self._spare += [capacity * failure_utilisation(instance) * (1 + TOLERANCE)] * (1 + link.duplex)
            channels = self._channels[link.id] = {link.source: first, link.target: first + link.duplex}
            for tail, head in [(link.source, link.target), (link.target, link.source)][
                : 2 - instance.directed
            ]:
                self._arcs[False][tail].append(
                    _Arc(head, channels[tail], link.delay + fastest[link.protocol])
                )
                if link.protocol != "insecure":
                    self._arcs[True][tail].append(_Arc(head, channels[tail], link.delay + secure))

        self._sizes = {transport.id: transport.size for transport in instance.transports}
        self._taken = [self._take(route, self._spare) for route in result.routes]
        limit = math.inf if instance.max_total_delay is None else instance.max_total_delay
        self._spare_delay = limit * (1 + TOLERANCE) - math.fsum(route.delay for route in result.routes)

    def reroute(
        self,
        failed: Iterable[str],
        broken: Iterable[int],
        detours: Iterable[Route],
        transports: list[Transport],
        most_work: float,
    ) -> tuple[list[str], list[str]]:
        """The transports that in turn find a new route, and those left when `work` reached `most_work`.

        `failed` are links. `broken` are the positions of the routes on them, which give up what they took.
        The planned `detours` take theirs first.
        """
        if not transports or self.work >= most_work:
            return [], [transport.id for transport in transports]
        room, spare_delay = self._spare.copy(), self._spare_delay
        for position in broken:
            size, channels = self._taken[position]
            spare_delay += self._routes[position].delay
            self.work += len(channels) // 4 + 1
            for channel in channels:
                room[channel] += size
        for detour in detours:
            self._take(detour, room)
        for link in failed:
            for channel in self._channels[link].values():
                room[channel] = -math.inf

        placed: list[str] = []
        walls: list[_Wall] = []
        for at, transport in enumerate(transports):
            if self.work >= most_work:
                return placed, [transport.id for transport in transports[at:]]
            limit = or_infinity(detour_delay_limit(transport)) * (1 + TOLERANCE)
            if found := self._fastest(transport, room, min(limit, spare_delay), walls):
                delay, channels = found
                spare_delay -= delay
                for channel in channels:
                    room[channel] -= transport.size
                placed.append(transport.id)
        return placed, []

    def _take(self, route: Route, room: list[float]) -> tuple[float, list[int]]:
        channels = [self._channels[link][tail] for link, tail in zip(route.links, route.nodes, strict=False)]
        for channel in channels:
            room[channel] -= self._sizes[route.transport]
        return self._sizes[route.transport], channels

    def _fastest(
        self, transport: Transport, room: list[float], limit: float, walls: list[_Wall]
    ) -> tuple[float, list[int]] | None:
        """The delay and channels of a path. Room only shrinks, so a wall that stops a search is kept."""
        source, target, size = transport.source, transport.target, transport.size
        self.work += 1
        for secure, inside, widest in walls[-_WALLS_KEPT:]:
            if transport.secure >= secure and size > widest and source in inside and target not in inside:
                return None
        arcs = self._arcs[transport.secure]
        most_hops = or_infinity(detour_hop_limit(transport))
        # Under a hop limit, a slower path to a node is worth following if it has fewer hops.
        fewest_hops: dict[str, int] = {}
        steps: list[tuple[int, int]] = []
        # Of equally fast paths, that with the fewest hops takes the least room from the others.
        heap = [(0.0, 0, source, -1, -1)]
        while heap:
            delay, hops, node, before, via = heappop(heap)
            if delay > limit:
                return None
            if fewest_hops.get(node, math.inf) <= hops:
                continue
            fewest_hops[node] = hops if most_hops < math.inf else 0
            steps.append((before, via))
            if node == target:
                channels = []
                while before >= 0:
                    channels.append(via)
                    before, via = steps[before]
                return delay, channels
            if hops >= most_hops or (hops and node in self._end_points):
                continue
            self.work += len(arcs[node]) + 1
            for head, channel, more in arcs[node]:
                if room[channel] >= size and fewest_hops.get(head, math.inf) > hops + 1:
                    heappush(heap, (delay + more, hops + 1, head, len(steps) - 1, channel))
        inside = set(fewest_hops)
        exits = (room[arc.channel] for node in inside for arc in arcs[node] if arc.head not in inside)
        walls.append(_Wall(transport.secure, inside, max(exits, default=-math.inf)))
        return None
