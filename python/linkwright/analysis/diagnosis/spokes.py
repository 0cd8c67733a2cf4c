"""A site that must reach more parts of the network than it has ports, each by links of their own."""

from collections.abc import Iterator
from typing import NamedTuple

from linkwright.analysis.diagnosis.graph import Graph, most_ports
from linkwright.analysis.diagnosis.ports import give_ports, has_only, links_needed
from linkwright.result import Cause
from linkwright.support.text import counted, listing


class _Spoke(NamedTuple):
    """For a transport to get to one of its ends, the hub needs so many links to some `neighbours`."""

    neighbours: frozenset[int]
    links: int
    end: int
    transport: str


def spoke_causes(graph: Graph) -> Iterator[Cause]:
    """Direction is ignored, which only leaves more ways."""
    adjacent: list[set[int]] = [set() for _ in graph.out]
    for tail, head in graph.ends:
        adjacent[tail].add(head)
        adjacent[head].add(tail)
    for hub, node in enumerate(graph.instance.nodes):
        # No spoke needs more than two links.
        if most_ports(node) >= 2 * len(adjacent[hub]):
            continue
        graph.poll()
        spokes = _disjoint(list(_spokes(graph, adjacent, hub)))
        if (needed := sum(spoke.links for spoke in spokes)) > most_ports(node):
            ends = listing(graph.node_ids(spoke.end for spoke in spokes))
            twice = " Traffic that must survive a failure needs two." * (needed > len(spokes))
            yield Cause(
                "too_few_ports",
                f"Site {node.id} needs {counted(needed, 'link')}, but {has_only(node)}. "
                f"It must carry traffic for {ends}, and none of its links can serve two of those.{twice}",
                f"{give_ports(node, needed)}, or let those sites reach each other without {node.id}.",
                list(dict.fromkeys(spoke.transport for spoke in spokes)),
            )


def _spokes(graph: Graph, adjacent: list[set[int]], hub: int) -> Iterator[_Spoke]:
    reach = _reach_without(graph, adjacent, hub)
    for transport in graph.instance.transports:
        source, target = graph.index[transport.source], graph.index[transport.target]
        is_direct = transport.max_hops == 1 and transport.restoration == "none"
        if hub in (source, target):
            ends = {source, target} - {hub}
        elif target not in adjacent[source] and reach[source].isdisjoint(reach[target]):
            ends = {source, target}
        else:
            continue
        for end in sorted(ends):
            if neighbours := frozenset(adjacent[hub] & ({end} if is_direct else reach[end])):
                yield _Spoke(neighbours, links_needed(transport), end, transport.id)


def _reach_without(graph: Graph, adjacent: list[set[int]], hub: int) -> list[set[int]]:
    """For each node: itself, and the relaying nodes that it can reach without passing the hub."""
    relays = set(range(len(adjacent))) - graph.dead_ends - {hub}
    parts: dict[int, set[int]] = {}
    for root in relays:
        if root not in parts:
            part, queue = {root}, [root]
            for node in queue:
                queue += (new := (adjacent[node] & relays) - part)
                part |= new
            parts |= dict.fromkeys(part, part)
    return [
        parts.get(node) or {node}.union(*(parts[other] for other in others & relays))
        for node, others in enumerate(adjacent)
    ]


def _disjoint(spokes: list[_Spoke]) -> list[_Spoke]:
    """A greedy choice of those that share no neighbour."""
    chosen, taken = [], set[int]()
    for spoke in sorted(spokes, key=lambda spoke: (len(spoke.neighbours), -spoke.links, spoke.end)):
        if taken.isdisjoint(spoke.neighbours):
            chosen.append(spoke)
            taken |= spoke.neighbours
    return chosen
