"""The cut that lacks the most room for a single flow."""

import math
from collections.abc import Iterable, Set

from linkwright.analysis.diagnosis.graph import Graph

_NEGLIGIBLE = 1e-12


class Flows:
    """Maximum flows over some of the links. `work` counts the nodes that its searches have visited."""

    def __init__(self, graph: Graph, links: Iterable[int]) -> None:
        self._graph = graph
        self.work = 0
        self.arcs: list[list[tuple[int, int]]] = [[] for _ in graph.out]
        """The head and number of each arc from a node: twice the link, plus one against its direction."""
        for link in links:
            tail, head = graph.ends[link]
            self.arcs[tail].append((head, 2 * link))
            self.arcs[head].append((tail, 2 * link + 1))

    def stuck(self, capacities: list[float], supplies: dict[int, float]) -> list[int]:
        """The nodes behind a minimum cut when not all supplies reach the negative ones; else none."""
        directed = self._graph.instance.directed
        room = [each for capacity in capacities for each in (capacity, 0.0 if directed else capacity)]
        left = dict(supplies)
        noise = _NEGLIGIBLE * sum(supply for supply in left.values() if 0 < supply < math.inf)
        while True:
            self._graph.poll()
            sources = [node for node, supply in left.items() if supply > noise]
            parents = self._forest(sources, room, {node for node, supply in left.items() if supply < 0})
            sinks = [node for node in parents if left.get(node, 0) < 0]
            if not sinks:
                return list(parents)
            # One search serves every sink that it has reached.
            for sink in sinks:
                source, path = sink, []
                while step := parents[source]:
                    source, arc = step
                    path.append(arc)
                self.work += len(path)
                flow = min(left[source], -left[sink], *(room[arc] for arc in path))
                if flow == math.inf:
                    return []
                left[source] -= flow
                left[sink] += flow
                for arc in path:
                    room[arc] -= flow
                    room[arc ^ 1] += flow

    def _forest(
        self, roots: list[int], room: list[float], goals: Set[int] = frozenset()
    ) -> dict[int, tuple[int, int] | None]:
        """Breadth first over the arcs with room: for each node reached, the node and arc before it.

        If there are `goals`, it ends when it has reached them all.
        """
        parents: dict[int, tuple[int, int] | None] = dict.fromkeys(roots)
        queue = list(roots)
        for node in queue:
            for head, arc in self.arcs[node]:
                if head not in parents and room[arc] > 0:
                    parents[head] = (node, arc)
                    queue.append(head)
            if goals and parents.keys() >= goals:
                break
        self.work += len(queue)
        return parents

    def hops_from(self, root: int) -> list[int]:
        """The fewest links from the root to each node, in any direction; 0 where there is no way."""
        hops = [0] * len(self.arcs)
        for node, step in self._forest([root], [1.0] * (2 * len(self._graph.ends))).items():
            if step:
                hops[node] = hops[step[0]] + 1
        return hops
