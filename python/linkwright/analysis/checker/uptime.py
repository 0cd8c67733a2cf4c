"""The share of the time that a transport is up, if links and sites fail independently."""

import math
from collections.abc import Iterable, Sequence

from linkwright.analysis.checker.replay import Key, key_of
from linkwright.instance import Instance
from linkwright.result import Detour, Route

SHORTFALL = 1e-12
"""By how much an availability may miss its target, or differ from what is stated."""


class Uptime:
    def __init__(self, instance: Instance) -> None:
        self.shares: dict[Key, float] = {
            (kind, part.id): part.availability
            for kind, parts in (("link", instance.links), ("node", instance.nodes))
            for part in parts
            if part.availability < 1
        }
        """The availability of each part that is ever down."""

    def parts(self, route: Route) -> set[Key]:
        """Its links and inner sites that are ever down."""
        keys = [("link", name) for name in route.links] + [("node", name) for name in route.nodes[1:-1]]
        return {key for key in keys if key in self.shares}

    def all_up(self, parts: Iterable[Key]) -> float:
        # Sorted, so that the last digit does not depend on the order of a set.
        return math.prod(sorted(map(self.shares.__getitem__, parts)), start=1.0)

    def of(self, routes: Sequence[Route], detours: Sequence[Detour]) -> float:
        """Takes the routes and detours of one transport."""
        usual = self.parts(routes[0])
        if len(routes) > 1:
            twin = self.parts(routes[1])
            return min(1.0, math.fsum([self.all_up(usual), self.all_up(twin), -self.all_up(usual | twin)]))
        terms = [self.all_up(usual)]
        for detour in detours:
            both = usual | self.parts(detour)
            for key in map(key_of, detour.failures):
                if key is not None and key in usual:
                    terms.append((1 - self.shares[key]) * self.all_up(both - {key}))
        return min(1.0, math.fsum(terms))
