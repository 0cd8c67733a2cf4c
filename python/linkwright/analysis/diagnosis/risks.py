"""Why the two routes of a protected transport cannot avoid sharing a risk."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from linkwright.analysis.diagnosis.figures import as_delay, as_limit
from linkwright.analysis.diagnosis.graph import Graph, Path, Tree, exceeds
from linkwright.analysis.diagnosis.paths import title
from linkwright.instance import Transport
from linkwright.result import Cause
from linkwright.support.text import listing, rounded_room

_MOST_BRANCHES = 400
"""Whether there is a pair is NP-hard. A search that needs more branches proves nothing."""
_MOST_RISKS_DROPPED = 12

_Shared = str | int
"""What only one route may have: a risk, a link, or `~node`."""
_Bans = tuple[_Shared, ...]


class _Limits(NamedTuple):
    each: float | None = None
    together: float | None = None


class _Proof(NamedTuple):
    """There is no pair if each route obeys its `bans` and they share none of the `risks`."""

    bans: frozenset[tuple[int, _Shared]]
    risks: frozenset[str]


def why_risk_is_shared(graph: Graph, transport: Transport, allowance: float | None = None) -> Cause | None:
    """Names risks that leave no pair of routes. `allowance` is what the total delay limit leaves for both."""
    limits = _Limits(transport.max_delay, allowance)
    risks = _PairSearch(graph, transport, limits, frozenset(graph.at_risk)).refute()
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


def _cause(graph: Graph, transport: Transport, risks: list[str], limits: _Limits) -> Cause:
    names, route = listing(risks), "secure route" if transport.secure else "route"
    need, looser = f"{title(transport)} needs two routes that share no risk", "drop the protection"
    if limits.each is not None:
        need += f", each within a delay of {as_limit(graph.instance, limits.each)}"
        looser = f"raise the max_delay of {transport.id}"
    if limits.together is not None:
        need += (
            ", and the total delay limit leaves them "
            f"{as_delay(graph.instance, limits.together, rounded_room)} together"
        )
        looser = "raise max_total_delay"
    detour = _PairSearch(graph, transport, limits, frozenset(risks)).fastest((risks[0],))[0]
    if len(risks) > 1:
        obstacle = f"every such pair that is wide enough shares one of the risks {names}"
    elif detour == math.inf:
        obstacle = f"every {route} that is wide enough has the risk {names}"
    elif exceeds(detour, limits.each):
        obstacle = (
            f"the fastest {route} that avoids the risk {names} takes {as_delay(graph.instance, detour)}"
        )
        looser = f"raise the max_delay of {transport.id} to at least {as_delay(graph.instance, detour)}"
    else:
        obstacle = f"every such pair that is wide enough shares the risk {names}"
    links = graph.link_ids(sorted({link for risk in risks for link in graph.at_risk[risk]}))
    cure = f"Add a {route} that avoids {names}, or {looser}."
    return Cause("shared_risk", f"{need}, but {obstacle}.", cure, [transport.id], links)


class _PairSearch:
    """Takes the fastest path for each route, and bans something that they share for one or for the other."""

    def __init__(self, graph: Graph, transport: Transport, limits: _Limits, risks: frozenset[str]) -> None:
        self._graph, self._limits, self._risks = graph, limits, risks
        self._arcs = graph.usable_arcs(transport.secure, transport.size)
        self._root, self._goal = graph.index[transport.source], graph.index[transport.target]
        self._by_node = transport.protection == "node"
        self._branches = 0
        self._trees: dict[_Bans, Tree] = {}

    def refute(self) -> frozenset[str] | None:
        """Risks that are enough to rule out every pair. `None` if there is a pair, or may be."""
        proof = self._refute((), ())
        return None if proof is None else proof.risks

    def fastest(self, bans: _Bans) -> tuple[float, Path]:
        if bans not in self._trees:
            banned = set(bans)
            self._trees[bans] = self._graph.search(
                self._root,
                lambda node: [arc for arc in self._arcs(node) if banned.isdisjoint(self._held(*arc[:2]))],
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
        ban = max(shared, key=lambda held: len(self._graph.at_risk[held]) if isinstance(held, str) else 1)
        proofs = []
        for route in (0, 1):
            proof = self._refute(*((*own, ban) if at == route else own for at, own in enumerate(bans)))
            # A proof that does without the new ban settles the other branch too.
            if proof is None or (route, ban) not in proof.bans:
                return proof
            proofs.append(proof._replace(bans=proof.bans - {(route, ban)}))
        risks = proofs[0].risks | proofs[1].risks
        return _Proof(proofs[0].bans | proofs[1].bans, risks | {ban} if isinstance(ban, str) else risks)

    def _felt(self, bans: _Bans) -> Iterator[_Shared]:
        """The bans that keep the fastest path from being faster."""
        distance = self._trees[bans].distance
        arrival = distance.get(self._goal, math.inf)
        for node, so_far in distance.items():
            for head, link, delay in self._arcs(node):
                if so_far + delay < distance.get(head, arrival):
                    held = self._held(head, link)
                    yield from [ban for ban in bans if ban in held][:1]
