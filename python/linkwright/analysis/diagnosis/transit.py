"""Names the sites that would have to relay for a cause to go."""

from collections.abc import Callable

from linkwright.analysis.diagnosis.graph import Graph, most_ports
from linkwright.result import Cause
from linkwright.support.text import listing


def blame_dead_ends(graph: Graph, cause: Cause, fault_in: Callable[[Graph], Cause | None]) -> Cause:
    """`cause` is the `fault_in` the graph. One that stands even if all sites relay is the plainer."""
    if regardless := fault_in(graph.relaying_at(graph.dead_ends)):
        return regardless
    needed, step = sorted(graph.dead_ends), len(graph.dead_ends)
    while step > 1:
        step = (step + 1) // 2
        for first in reversed(range(0, len(needed), step)):
            fewer = needed[:first] + needed[first + step :]
            if not fault_in(graph.relaying_at(fewer)):
                needed = fewer

    nodes = [graph.instance.nodes[node] for node in needed]
    obstacles, changes = [], []
    if barred := [node.id for node in nodes if not node.transit]:
        obstacles.append(f"{listing(barred)} may not relay")
        changes.append(f"allow transit at {listing(barred)}")
    if narrow := [node.id for node in nodes if most_ports(node) < 2]:
        obstacles.append(f"there are too few ports to relay at {listing(narrow)}")
        changes.append(f"provide two ports at {listing(narrow)}")
    message = f"{cause.message} That is because {', and '.join(obstacles)}."
    return Cause(
        "no_transit", message, f"{cause.cure} Or {' and '.join(changes)}.", cause.transports, cause.links
    )
