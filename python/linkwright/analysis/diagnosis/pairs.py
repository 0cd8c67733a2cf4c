"""Why a protected transport has no two disjoint routes within its delay limit."""

import math
from collections.abc import Iterator

from linkwright.analysis.diagnosis.figures import as_delay, as_limit
from linkwright.analysis.diagnosis.graph import Arcs, Graph, Path, Tree, exceeds
from linkwright.analysis.diagnosis.paths import title
from linkwright.instance import Transport
from linkwright.result import Cause


def least_pair_delay(graph: Graph, transport: Transport, tree: Tree, fastest: Path) -> float:
    """The least sum of the delays of two disjoint routes, or infinity: Suurballe's algorithm.

    `tree` is a whole tree of delays over at least the usable arcs, and `fastest` is a usable path of it.
    """
    arcs = graph.usable_arcs(transport.secure, transport.size)
    root, goal = fastest.nodes[0], fastest.nodes[-1]
    taken = set(fastest.links)
    before = dict(zip(fastest.nodes[1:], fastest.nodes, strict=False))
    split = set(fastest.nodes[1:-1]) if transport.protection == "node" else set()

    # `~node` is the entrance of a node that the first path occupies: the only way on is back along it.
    def residual(node: int) -> Iterator[tuple[int, int, float]]:
        if node < 0:
            yield before[~node], -1, 0.0
            return
        if node in before:
            yield before[node], -1, 0.0
        for head, link, delay in arcs(node):
            if link not in taken:
                reduced = max(0.0, tree.distance[node] + delay - tree.distance[head])
                yield ~head if head in split else head, link, reduced

    return 2 * tree.distance[goal] + graph.search(root, residual, goal).distance.get(goal, math.inf)


def why_no_pair(
    graph: Graph, transport: Transport, fastest: Path, delay: float, pair_delay: float
) -> Cause | None:
    """Looks for a link or node that both routes would need, then holds the pair's delay to the limit."""
    limit = transport.max_delay
    # Neither route of the best pair beats the fastest route, which caps the delay of the other.
    if pair_delay < math.inf and not exceeds(pair_delay - delay, limit):
        return None
    arcs = graph.usable_arcs(transport.secure, transport.size)
    root, goal = fastest.nodes[0], fastest.nodes[-1]
    obstacles = [(f"link {graph.instance.links[link].id}", link, -1) for link in fastest.links]
    if transport.protection == "node":
        obstacles += [(f"node {graph.instance.nodes[node].id}", -1, node) for node in fastest.nodes[1:-1]]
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
    elif limit is not None and exceeds(detour, limit) and 2 * detour >= pair_delay:
        message = (
            f"{need} within a delay of {as_limit(graph.instance, limit)}, "
            f"but the fastest {route} that avoids {place} takes {as_delay(graph.instance, detour)}."
        )
        cure = (
            f"Raise the max_delay of {transport.id} to at least {as_delay(graph.instance, detour)}, "
            f"or bypass {place}."
        )
    elif limit is not None and exceeds(pair_delay / 2, limit):
        links = []
        message = (
            f"{need} within a delay of {as_limit(graph.instance, limit)} each, "
            f"but the fastest pair takes {as_delay(graph.instance, pair_delay)} together."
        )
        cure = (
            f"Raise the max_delay of {transport.id} to at least {as_delay(graph.instance, pair_delay / 2)}."
        )
    else:
        return None
    return Cause("no_disjoint_pair", message, cure, [transport.id], links)


def _without(arcs: Arcs, link: int, node: int) -> Arcs:
    return lambda tail: [arc for arc in arcs(tail) if arc[0] != node and arc[1] != link]
