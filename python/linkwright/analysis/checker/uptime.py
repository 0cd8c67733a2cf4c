"""The share of the time that a transport is up, if links and sites fail independently."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from linkwright.analysis.checker.replay import Key, key_of
from linkwright.instance import Instance
from linkwright.result import Detour, Route

SHORTFALL = 1e-12
"""By how much an availability may miss its target, or differ from what is stated."""


class Term(NamedTuple):
    """The chance that some parts are up, and perhaps one is down. It is negative if it was counted twice."""

    value: float
    up: set[Key]
    down: Key | None


def total(terms: Iterable[Term]) -> float:
    # Rounding may carry the sum past 1.
    return min(1.0, math.fsum(term.value for term in terms))


class Uptime:
    def __init__(self, instance: Instance) -> None:
        self.shares: dict[Key, float] = {
            (kind, part.id): part.availability
            for kind, parts in (("link", instance.links), ("node", instance.nodes))
            for part in parts
            if part.availability < 1
        }
        """The availability of each part that is ever down."""

    def _parts(self, route: Route) -> set[Key]:
        """Its links and inner sites that are ever down."""
        keys = [("link", name) for name in route.links] + [("node", name) for name in route.nodes[1:-1]]
        return {key for key in keys if key in self.shares}

    def terms(self, routes: Sequence[Route], detours: Sequence[Detour]) -> list[Term]:
        """Takes the routes and detours of one transport."""
        usual = self._parts(routes[0])
        terms = [self._term(1, usual)]
        for twin in map(self._parts, routes[1:]):
            terms += [self._term(1, twin), self._term(-1, usual | twin)]
        for detour in detours:
            both = usual | self._parts(detour)
            for key in map(key_of, detour.failures):
                if key is not None and key in usual:
                    terms.append(self._term(1 - self.shares[key], both - {key}, key))
        return terms

    def _term(self, factor: float, up: set[Key], down: Key | None = None) -> Term:
        # Sorted, so that the last digit does not depend on the order of a set.
        return Term(factor * math.prod(sorted(map(self.shares.__getitem__, up))), up, down)
