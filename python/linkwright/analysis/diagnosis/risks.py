"""Why the two routes of a protected transport cannot avoid sharing a risk."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from linkwright.analysis.diagnosis.figures import as_delay
from linkwright.analysis.diagnosis.graph import Graph, Path, Risk, Tree, exceeds
from linkwright.analysis.diagnosis.paths import title
from linkwright.instance import Transport
from linkwright.result import Cause
from linkwright.support.text import listing, rounded_room

_MOST_BRANCHES = 400
"""Whether there is a pair is NP-hard. A search that needs more branches proves nothing."""
_MOST_RISKS_DROPPED = 12

_Shared = Risk | int
"""What only one route may have: a risk, a link, or `~node`."""
_Bans = tuple[_Shared, ...]


class _Limits(NamedTuple):
    each: float | None = None
    together: float | None = None


class _Proof(NamedTuple):
    """There is no pair if each route obeys its `bans` and they share none of the `risks`."""

    bans: frozenset[tuple[int, _Shared]]
    risks: frozenset[Risk]


def why_risk_is_shared(graph: Graph, transport: Transport, allowance: float | None = None) -> Cause | None:
    """Names risks that leave no pair of routes. `allowance` is what the total delay limit leaves for both."""
    limits = _Limits(graph.measure.limit(transport), allowance)
    threats = frozenset(risk for risk in graph.at_risk if risk.threatens(transport))
    risks = _PairSearch(graph, transport, limits, threats).refute() if threats else None
    if not risks:
        return None
    if (regardless := _PairSearch(graph, transport, _Limits(), risks).refute()) is not None:
        limits, risks = _Limits(), regardless
    for risk in sorted(risks)[:_MOST_RISKS_DROPPED]:
        if (
            risk in risks
            and (fewer := _PairSearch(graph, transport, limits, risks - {risk}).refute()) is not None
        ):
            risks = fewer
    return _cause(graph, transport, sorted(risks), limits) if risks else None


def _cause(graph: Graph, transport: Transport, risks: list[Risk], limits: _Limits) -> Cause:
    measure, route = graph.measure, "secure route" if transport.secure else "route"
    kinds = list(dict.fromkeys(risk.kind for risk in risks))
    names = listing([risk.name if len(kinds) == 1 else str(risk) for risk in risks])
    need = f"{title(transport)} needs two routes that share no {' or '.join(kinds)}"
    looser = "drop diverse_carriers" if "carrier" in kinds else "drop the protection"
    if limits.each is not None:
        need += f", each {measure.within(limits.each)}"
        looser = f"raise the {measure.field} of {transport.id}"
    if limits.together is not None:
        need += (
            ", and the total delay limit leaves them "
            f"{as_delay(graph.instance, limits.together, rounded_room)} together"
        )
        looser = "raise max_total_delay"
    detour = _PairSearch(graph, transport, limits, frozenset(risks)).fastest((risks[0],))[0]
    if len(risks) > 1:
        shared = f"the {kinds[0]}s {names}" if len(kinds) == 1 else names
        obstacle = f"every such pair that is wide enough shares one of {shared}"
    elif detour == math.inf:
        obstacle = f"every {route} that is wide enough has {risks[0]}"
    elif exceeds(detour, limits.each):
        obstacle = f"the {measure.best} {route} that avoids {risks[0]} takes {measure.taken(detour)}"
        looser = f"raise the {measure.field} of {transport.id} to at least {measure.needed(detour)}"
    else:
        obstacle = f"every such pair that is wide enough shares {risks[0]}"
    links = graph.link_ids(sorted({link for risk in risks for link in graph.at_risk[risk]}))
    cure = f"Add a {route} that avoids {names}, or {looser}."
    return Cause("shared_risk", f"{need}, but {obstacle}.", cure, [transport.id], links)


class _PairSearch:
    """Takes the fastest path for each route, and bans something that they share for one or for the other."""

    def __init__(self, graph: Graph, transport: Transport, limits: _Limits, risks: frozenset[Risk]) -> None:
        self._graph, self._limits, self._risks = graph, limits, risks
        self._arcs = graph.route_arcs(transport)
        self._root, self._goal = graph.index[transport.source], graph.index[transport.target]
        self._by_node = transport.protection == "node"
        self._branches = 0
        self._trees: dict[_Bans, Tree] = {}

    def refute(self) -> frozenset[Risk] | None:
        """Risks that are enough to rule out every pair. `None` if there is a pair, or may be."""
        proof = self._refute((), ())
        return None if proof is None else proof.risks

    def fastest(self, bans: _Bans) -> tuple[float, Path]:
        if bans not in self._trees:
            at_risk = self._graph.at_risk
            parts = {part for ban in bans for part in (at_risk[ban] if isinstance(ban, Risk) else [ban])}
            self._trees[bans] = self._graph.search(
                self._root,
                lambda node: [
                    arc for arc in self._arcs(node) if arc[1] not in parts and ~arc[0] not in parts
                ],
                self._goal,
            )
        tree = self._trees[bans]
        return tree.distance.get(self._goal, math.inf), tree.path_to(self._goal)

    def _held(self, head: int, link: int) -> list[_Shared]:
        held: list[_Shared] = [link, *(risk for risk in self._graph.risks[link] if risk in self._risks)]
        return [*held, ~head] if self._by_node and head != self._goal else held

    def _along(self, path: Path) -> list[_Shared]:
        return [held for hop in zip(path.nodes[1:], path.links, strict=True) for held in self._held(*hop)]

    def _allowed(self, *delays: float) -> bool:
        slowest = max(delays)
        return not (
            slowest == math.inf
            or exceeds(slowest, self._limits.each)
            or exceeds(sum(delays), self._limits.together)
        )

    def _refute(self, *bans: _Bans) -> _Proof | None:
        delays, paths = zip(*map(self.fastest, bans), strict=True)
        for routes in ([0], [1], [0, 1]):
            if not self._allowed(*(delays[route] for route in routes)):
                felt = frozenset((route, ban) for route in routes for ban in self._felt(bans[route]))
                return _Proof(felt, frozenset())
        first, second = map(self._along, paths)
        shared = [held for held in first if held in second]
        self._branches += 1
        if (
            not shared
            or self._branches > _MOST_BRANCHES
            or self._allowed(delays[0], self.fastest(tuple(first))[0])
        ):
            return None
        # The more links a risk has, the sooner a ban on it leaves no way.
        ban = max(shared, key=lambda held: len(self._graph.at_risk[held]) if isinstance(held, Risk) else 1)
        proofs = []
        for route in (0, 1):
            proof = self._refute(*((*own, ban) if at == route else own for at, own in enumerate(bans)))
            # A proof that does without the new ban settles the other branch too.
            if proof is None or (route, ban) not in proof.bans:
                return proof
            proofs.append(proof._replace(bans=proof.bans - {(route, ban)}))
        risks = proofs[0].risks | proofs[1].risks
        return _Proof(proofs[0].bans | proofs[1].bans, risks | {ban} if isinstance(ban, Risk) else risks)

    def _felt(self, bans: _Bans) -> Iterator[_Shared]:
        """The bans that keep the fastest path from being faster."""
        distance = self._trees[bans].distance
        arrival = distance.get(self._goal, math.inf)
        for node, so_far in distance.items():
            for head, link, delay in self._arcs(node):
                if so_far + delay < distance.get(head, arrival):
                    held = self._held(head, link)
                    yield from [ban for ban in bans if ban in held][:1]
