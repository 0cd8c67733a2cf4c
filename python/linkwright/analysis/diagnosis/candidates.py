"""Where to look for an overloaded cut. Finding the worst is NP-hard, so these are only good guesses."""

import math
from collections.abc import Iterator

import numpy as np

from linkwright.analysis.diagnosis.cuts import Cut, Cuts
from linkwright.analysis.diagnosis.flows import Flows
from linkwright.analysis.diagnosis.graph import Graph
from linkwright.support.arrays import Flags, Floats, Ints

_MOST_MINIMUM_CUTS = 30


def quick_candidates(cuts: Cuts, suspects: list[int]) -> Iterator[Cut]:
    """Single nodes, the parts that only suspect links join, and the sides of bridges."""
    for secure in cuts.classes:
        yield from _single_nodes(cuts, secure)
        if suspects:
            yield from _parts_without(cuts, secure, set(suspects))
        yield from _bridge_sides(cuts, secure)


def dear_candidates(cuts: Cuts, suspects: list[int]) -> Iterator[Cut]:
    """Minimum cuts across suspect links and the heaviest traffic, then regions that wide links join."""
    for secure in cuts.classes:
        flows = Flows(cuts.graph, np.flatnonzero(cuts.links(secure)).tolist())
        heaviest = cuts.heaviest_ends(secure)[:_MOST_MINIMUM_CUTS]
        for source, target in [*(cuts.graph.ends[e] for e in suspects[:_MOST_MINIMUM_CUTS]), *heaviest]:
            if side := flows.stuck(cuts.graph.capacity, {source: math.inf, target: -math.inf}):
                yield cuts.around(side, secure)
        if not cuts.found:
            yield from _regions(cuts, secure)


def _neighbours(graph: Graph, links: Flags) -> list[list[tuple[int, int]]]:
    """Each node's neighbours and the links to them, whatever their direction."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in graph.out]
    for link in np.flatnonzero(links).tolist():
        tail, head = graph.ends[link]
        neighbours[tail].append((head, link))
        neighbours[head].append((tail, link))
    return neighbours


def _single_nodes(cuts: Cuts, secure: bool) -> Iterator[Cut]:
    """Those whose traffic may not fit if it all goes one way, and each link wastes the largest size."""

    def at_nodes(ends: Ints, amounts: Floats, counts: Flags) -> Floats:
        keep = counts & (ends[:, 0] != ends[:, 1])
        out, into = (np.bincount(end, amounts[keep], cuts.node_count) for end in ends[keep].T)
        return np.array([out, into] if cuts.graph.instance.directed else [out + into], np.float64)

    demand = at_nodes(cuts.transport_ends, cuts.demand, cuts.transports(secure))
    # A link that shares a risk may be of no use to the second routes.
    shares_risk = [any(len(cuts.graph.at_risk[risk]) > 1 for risk in own) for own in cuts.graph.risks]
    certain = np.where(shares_risk, 0, np.maximum(cuts.capacity - cuts.sizes.max(initial=0), 0))
    doubt = (demand - at_nodes(cuts.link_ends, certain, cuts.links(secure))).max(axis=0)
    excess = (demand - at_nodes(cuts.link_ends, cuts.capacity, cuts.links(secure))).max(axis=0)
    order = np.argsort(-excess, kind="stable")
    for node in order[doubt[order] > 0].tolist():
        yield cuts.around([node], secure)


def _parts_without(cuts: Cuts, secure: bool, suspects: set[int]) -> Iterator[Cut]:
    graph, usable = cuts.graph.relaying_at(cuts.graph.dead_ends), cuts.links(secure).tolist()

    def arcs(node: int) -> list[tuple[int, int, float]]:
        return [(head, link, 0) for head, link in graph.out[node] if usable[link] and link not in suspects]

    seen: set[int] = set()
    for node in sorted({end for link in suspects for end in graph.ends[link]}):
        if node not in seen:
            part = list(graph.search(node, arcs).distance)
            seen.update(part)
            yield cuts.around(part, secure)


def _bridge_sides(cuts: Cuts, secure: bool) -> Iterator[Cut]:
    """Tarjan's depth-first search: what lies beyond a bridge is the end of the visiting order."""
    neighbours = _neighbours(cuts.graph, cuts.links(secure))
    order: list[int] = []
    rank: dict[int, int] = {}
    low: dict[int, int] = {}
    for root in range(cuts.node_count):
        stack = [] if root in rank else [(root, -1, iter(neighbours[root]))]
        while stack:
            node, via, onward = stack[-1]
            if node not in rank:
                cuts.graph.poll()
                rank[node] = low[node] = len(order)
                order.append(node)
            for head, link in onward:
                if head not in rank:
                    stack.append((head, link, iter(neighbours[head])))
                    break
                if link != via:
                    low[node] = min(low[node], rank[head])
            else:
                stack.pop()
                if stack:
                    parent = stack[-1][0]
                    low[parent] = min(low[parent], low[node])
                    if low[node] == rank[node] and node != order[-1] and cuts.capacity[via] < math.inf:
                        yield cuts.around(order[rank[node] :], secure)


def _regions(cuts: Cuts, secure: bool) -> Iterator[Cut]:
    """Each part that arises as the links are put in, widest first."""
    region = np.arange(cuts.node_count)
    links = np.flatnonzero(cuts.links(secure))
    for link in links[np.argsort(-cuts.capacity[links], kind="stable")]:
        kept, merged = region[cuts.link_ends[link]]
        if kept != merged:
            region[region == merged] = kept
            yield Cut(region == kept, secure)
