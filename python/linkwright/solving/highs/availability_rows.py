"""Rows that hold the flow model to availability targets. No design breaks one.

The downtimes of a single route add up, which makes one row. A pair of routes, or a route with detours, has no
such row. But each further part of a path can only lower its transport's availability. So a solution that
misses a target yields a cover inequality: not all of these parts, on these paths.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from linkwright.instance import AVAILABILITY_TOLERANCE
from linkwright.solving.highs.adapter import Entries, Rows
from linkwright.solving.highs.flow_model import FlowModel
from linkwright.solving.highs.flow_rows import limit_rows
from linkwright.solving.network_arrays import Routing, with_tolerance
from linkwright.solving.run import Run
from linkwright.support.arrays import Ints

_USUAL = -1
_Paths = dict[tuple[int, int], set[int]]
"""The parts of a transport's paths, under the route and the failure, which is `_USUAL` for the route itself.

A part is a link or an inner node, and has the number of its failure.
"""


class AvailabilityRows:
    def __init__(self, run: Run, model: FlowModel) -> None:
        self._network, self._model, numbered = run.network, model, run.numbered
        self._transports = numbered.transports
        self._downtime = np.array(
            [link.downtime for link in numbered.links] + [site.downtime for site in numbered.sites]
        )
        self._known: set[frozenset[tuple[int, int, int]]] = set()
        self.rows = [self._single_routes()] if numbered.has_availability_targets else []
        """They grow with each solution that misses a target."""

    def cut_off(self, routing: Routing) -> None:
        """Adds a row for each transport that misses its target."""
        network = self._network
        for transport, paths in self._paths(routing).items():
            if not self._misses(transport, paths):
                continue
            self._shrink(transport, paths)
            self._add_cover(paths)
            if network.protected[transport]:
                self._add_cover(dict(zip(paths, reversed(paths.values()), strict=True)))

    def _single_routes(self) -> Rows:
        network, flows = self._network, self._model.usual_flows
        limits = np.full(len(network.route_transport), math.inf)
        for route, owner in enumerate(network.route_transport.tolist()):
            transport = self._transports[owner]
            if not (transport.protection or transport.restoration) and self._most_down(owner) < 1:
                limits[route] = -math.log1p(-self._most_down(owner))
        links, heads = self._parts(flows.hop)
        is_inner = heads != network.link_count + network.target[network.route_transport[flows.route]]
        downtimes = self._downtime[links] + self._downtime[heads] * is_inner
        return limit_rows(flows, downtimes, flows.route, with_tolerance(limits), exact=False)

    def _parts(self, hops: Ints) -> tuple[Ints, Ints]:
        """The link and the head of each hop."""
        return hops >> 2, self._network.link_count + self._network.way_ends(hops >> 1)[1]

    def _paths(self, routing: Routing) -> dict[int, _Paths]:
        """Of each transport that has a target."""
        owners, (starts, hops) = self._network.route_transport.tolist(), routing
        usual = ((route, _USUAL, hops[starts[route] : starts[route + 1]]) for route in range(len(owners)))
        paths: dict[int, _Paths] = defaultdict(dict)
        for route, failure, path in (*usual, *self._model.detours(routing)):
            if self._transports[owners[route]].min_availability:
                links, heads = self._parts(path)
                paths[owners[route]][route, failure] = {*links.tolist(), *heads[:-1].tolist()}
        return paths

    def _most_down(self, transport: int) -> float:
        return 1 - self._transports[transport].min_availability + AVAILABILITY_TOLERANCE

    def _misses(self, transport: int, paths: _Paths) -> bool:
        def down(parts: set[int]) -> float:
            return -math.expm1(-math.fsum(self._downtime[list(parts)]))

        first, *others = (parts for (_, failure), parts in paths.items() if failure == _USUAL)
        if others:
            shared = down(first & others[0])
            share = shared + (1 - shared) * down(first - others[0]) * down(others[0] - first)
        else:
            share = down(first) - math.fsum(
                down({failure}) * (1 - down((first | detour) - {failure}))
                for (_, failure), detour in paths.items()
                if failure in first
            )
        return share > self._most_down(transport)

    def _shrink(self, transport: int, paths: _Paths) -> None:
        """Drops the parts that the target is missed without, the most reliable first."""
        held = [(self._downtime[part], key, part) for key, parts in paths.items() for part in parts]
        for _, key, part in sorted(held):
            paths[key].remove(part)
            if not self._misses(transport, paths):
                paths[key].add(part)

    def _add_cover(self, paths: _Paths) -> None:
        cover = frozenset((*key, part) for key, parts in paths.items() for part in parts)
        if cover not in self._known:
            self._known.add(cover)
            taken = [columns for key, parts in paths.items() for columns in self._taking(*key, parts)]
            columns, counts = np.unique(np.concatenate(taken), return_counts=True)
            self.rows.append(
                Rows(-math.inf, np.array([len(cover) - 1.0]), Entries.join((0, columns, counts)))
            )

    def _taking(self, route: int, failure: int, parts: set[int]) -> Iterator[Ints]:
        """The columns of a path that cross one of these links, and those that enter one of these nodes."""
        failures = self._model.failures
        flows = failures.detours(failure) if failures and failure != _USUAL else self._model.usual_flows
        flows = flows.where(flows.route == route)
        return (flows.column[np.isin(each, list(parts))] for each in self._parts(flows.hop))
