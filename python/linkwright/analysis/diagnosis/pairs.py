"""Why a protected transport has no two disjoint routes within its limit on delay or hops."""

import math
from collections.abc import Iterator

from linkwright.analysis.diagnosis.graph import Arcs, Graph, Path, Tree, exceeds
from linkwright.analysis.diagnosis.paths import title
from linkwright.instance import Transport
from linkwright.result import Cause


def least_pair_length(graph: Graph, transport: Transport, tree: Tree, shortest: Path) -> float:
    """The least sum of the lengths of two disjoint routes, or infinity: Suurballe's algorithm.

    `tree` is a whole tree of lengths over at least the usable arcs, and `shortest` is a usable path of it.
    """
    arcs = graph.route_arcs(transport)
    root, goal = shortest.nodes[0], shortest.nodes[-1]
    taken = set(shortest.links)
    before = dict(zip(shortest.nodes[1:], shortest.nodes, strict=False))
    split = set(shortest.nodes[1:-1]) if transport.protection == "node" else set()

    # `~node` is the entrance of a node that the first path occupies: the only way on is back along it.
    def residual(node: int) -> Iterator[tuple[int, int, float]]:
        if node < 0:
            yield before[~node], -1, 0.0
            return
        if node in before:
            yield before[node], -1, 0.0
        for head, link, length in arcs(node):
            if link not in taken:
                reduced = max(0.0, tree.distance[node] + length - tree.distance[head])
                yield ~head if head in split else head, link, reduced

    return 2 * tree.distance[goal] + graph.search(root, residual, goal).distance.get(goal, math.inf)


def why_no_pair(
    graph: Graph, transport: Transport, shortest: Path, length: float, pair_length: float
) -> Cause | None:
    """Looks for a link or node that both routes would need, then holds the pair's length to the limit."""
    measure, limit = graph.measure, graph.measure.limit(transport)
    # Neither route of the best pair beats the shortest route, which caps the length of the other.
    if pair_length < math.inf and not exceeds(pair_length - length, limit):
        return None
    arcs = graph.route_arcs(transport)
    root, goal = shortest.nodes[0], shortest.nodes[-1]
    obstacles = [(f"link {graph.instance.links[link].id}", link, -1) for link in shortest.links]
    if transport.protection == "node":
        obstacles += [(f"node {graph.instance.nodes[node].id}", -1, node) for node in shortest.nodes[1:-1]]
    detours = [
        graph.search(root, _without(arcs, link, node), goal).distance.get(goal, math.inf)
        for _, link, node in obstacles
    ]
    detour = max(detours)
    place, link, _ = obstacles[detours.index(detour)]

    need = f"{title(transport)} needs two {transport.protection}-disjoint routes"
    route = "secure route" if transport.secure else "route"
    links = graph.link_ids([link]) if link >= 0 else []
    if detour == math.inf:
        message = f"{need}, but every {route} that is wide enough passes {place}."
        cure = f"Add a {route} around {place}, or drop the protection."
    elif limit is not None and exceeds(detour, limit) and 2 * detour >= pair_length:
        message = (
            f"{need} {measure.within(limit)}, "
            f"but the {measure.best} {route} that avoids {place} takes {measure.taken(detour)}."
        )
        cure = (
            f"Raise the {measure.field} of {transport.id} to at least {measure.needed(detour)}, "
            f"or bypass {place}."
        )
    elif limit is not None and exceeds(pair_length / 2, limit):
        links = []
        message = (
            f"{need} {measure.within(limit)} each, "
            f"but the {measure.best} pair takes {measure.taken(pair_length)} together."
        )
        cure = f"Raise the {measure.field} of {transport.id} to at least {measure.needed(pair_length / 2)}."
    else:
        return None
    return Cause("no_disjoint_pair", message, cure, [transport.id], links)


def _without(arcs: Arcs, link: int, node: int) -> Arcs:
    return lambda tail: [arc for arc in arcs(tail) if arc[0] != node and arc[1] != link]
