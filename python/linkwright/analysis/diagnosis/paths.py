"""Why a transport has no route at all: no path, no secure path, or no link wide enough."""

from linkwright.analysis.diagnosis.figures import as_room, as_size
from linkwright.analysis.diagnosis.graph import Graph, Tree
from linkwright.analysis.diagnosis.headroom import at_utilisation, or_utilisation
from linkwright.instance import Transport
from linkwright.result import Cause
from linkwright.support.text import listing


def title(transport: Transport) -> str:
    return f"Transport {transport.id} ({transport.source} to {transport.target})"


def why_unreachable(graph: Graph, transport: Transport) -> Cause:
    """Names the first obstacle for a transport whose usable links do not join its ends."""
    source, target = graph.index[transport.source], graph.index[transport.target]
    if graph.dead_ends:
        # The caller first asks again with every site relaying, and else adds those that are in the way.
        route = f"{'secure ' * transport.secure}route"
        message = f"{title(transport)} has no {route} that is wide enough."
        return Cause("no_path", message, f"Add a {route} over sites that may relay.", [transport.id])

    # The path with the fewest links that would need the secure protocol.
    tree = graph.search(
        source,
        lambda node: [(head, link, not graph.offers_secure[link]) for head, link in graph.out[node]],
        target,
    )
    if target not in tree.distance:
        return _no_path(graph, transport, tree)
    if transport.secure and tree.distance[target] > 0:
        links = graph.link_ids(link for link in tree.path_to(target).links if not graph.offers_secure[link])
        return Cause(
            "no_secure_path",
            f"{title(transport)} must be secure, but every path has a link without the secure protocol.",
            f"Offer the secure protocol on {listing(links)}, or allow the insecure protocol.",
            [transport.id],
            links,
        )
    return _too_large(graph, transport)


def _no_path(graph: Graph, transport: Transport, from_source: Tree) -> Cause:
    near = graph.node_ids(sorted(from_source.distance))
    if graph.instance.directed:
        obstacle = "no chain of links leads there in the links' direction"
        cure = f"Add a link from {any_of(near)} to {transport.target}."
    else:
        from_target = graph.search(graph.index[transport.target], graph.usable_arcs(False, 0))
        small, large = sorted([near, graph.node_ids(sorted(from_target.distance))], key=lambda p: (len(p), p))
        obstacle = "no chain of links joins its ends"
        cure = f"Add a link between {any_of(small)} and {any_of(large)}."
    return Cause("no_path", f"{title(transport)} has no path: {obstacle}.", cure, [transport.id])


def any_of(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"any of ({listing(names, most=4)})"


def _too_large(graph: Graph, transport: Transport) -> Cause:
    source, target = graph.index[transport.source], graph.index[transport.target]
    arcs, size = graph.usable_arcs(transport.secure, 0), transport.size
    shortfalls = graph.search(
        source,
        lambda node: [(head, link, size - graph.capacity[link]) for head, link, _ in arcs(node)],
        target,
        extend=max,
    )
    widest = min(graph.capacity[link] for link in shortfalls.path_to(target).links)
    fewest = graph.search(
        source,
        lambda node: [(head, link, not graph.holds(link, size)) for head, link, _ in arcs(node)],
        target,
    )
    links = graph.link_ids(link for link in fewest.path_to(target).links if not graph.holds(link, size))
    instance = graph.instance
    return Cause(
        "no_link_wide_enough",
        f"{title(transport)} has size {as_size(instance, size)}, "
        f"but its widest {'secure ' if transport.secure else ''}path holds only {as_room(instance, widest)}"
        f"{at_utilisation(instance)}.",
        f"Raise the capacity of {listing(links)} to {as_size(instance, size / instance.max_utilisation)}, "
        f"or lower the size to {as_room(instance, widest)}{or_utilisation(instance, size, widest)}.",
        [transport.id],
        links,
    )
