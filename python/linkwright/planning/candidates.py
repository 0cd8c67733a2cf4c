"""Proposes links between all sites or nearby ones, enough of them for two disjoint routes between any two."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import combinations, product

import numpy as np

from linkwright.errors import InputError
from linkwright.instance import Instance, Link
from linkwright.planning.lengths import Ruler
from linkwright.planning.prices import check_offers
from linkwright.planning.shortcuts import Need, Pair, needs_of, shortcuts
from linkwright.support.arrays import Floats
from linkwright.support.text import distinct_name, listing
from linkwright.validation import check_count
from linkwright.validation.messages import quote

MOST_SITES = 20_000
"""The work grows with the square of their number."""
_DISTANCES_AT_ONCE = 500_000


def propose_links(
    instance: Instance,
    nearest: float,
    origin: str,
    offers: Pair = (0, 0),
    zones: Mapping[str, str] = {},
    served: Collection[Collection[str]] = (),
) -> list[Link]:
    """Links without a cost, between nodes that the instance's own links do not join already.

    With infinitely many `nearest`, that is any pair. `offers` counts the upgrades and modules of each.
    Nodes in different `zones` are not joined.
    The nodes in each of `served`, those of one carrier, get a network that suffices by itself.
    """
    upgrades, modules = offers

    def check(new: int) -> None:
        try:
            check_count(new + len(instance.links), "links", f"{origin}, with those that are proposed")
            check_offers(new * upgrades, new * modules, origin)
        except InputError as error:
            raise InputError(f"{error}; a low --candidates, such as 8, proposes fewer") from None

    count = len(instance.nodes)
    points = None if nearest == math.inf and count else _points(instance, origin)
    zoned: dict[str, list[int]] = {}
    for position, node in enumerate(instance.nodes):
        zoned.setdefault(zones.get(node.id, ""), []).append(position)
    sites = _Sites(instance, points)
    # The fewest that there can be, since finding the neighbours takes long.
    fewest = sum(len(group) * int(min(nearest, len(group) - 1)) for group in zoned.values())
    check(fewest // (1 if instance.directed else 2) - len(instance.links))
    groups = {tuple(group) for group in zoned.values()}
    for ids in served if points is not None else ():
        groups |= {tuple(at for at in group if instance.nodes[at].id in ids) for group in zoned.values()}
    pairs = {(min(pair), max(pair)) for group in groups for pair in sites.pairs(list(group), nearest)}
    # Two sites alone have no other way to two routes.
    listed = sorted(pairs) * (2 if count == 2 and not instance.links else 1)
    ends = [(instance.nodes[one].id, instance.nodes[other].id) for one, other in listed]
    joined = {(link.source, link.target) for link in instance.links}
    if instance.directed:
        ends = [way for source, target in ends for way in ((source, target), (target, source))]
    else:
        joined |= {(target, source) for source, target in joined}
    taken = {link.id for link in instance.links}
    new = [pair for pair in ends if pair not in joined]
    check(len(new))
    return [Link(distinct_name(f"{source}-{target}", taken), source, target, 0.0) for source, target in new]


class _Sites:
    """The nodes by their positions, with what the traffic between them needs."""

    def __init__(self, instance: Instance, points: Floats | None) -> None:
        position = {node.id: at for at, node in enumerate(instance.nodes)}
        self._relays = {at for at, node in enumerate(instance.nodes) if node.transit}
        ends = ((position[each.source], position[each.target]) for each in instance.transports)
        self._traffic = {(min(pair), max(pair)) for pair in ends if pair[0] != pair[1]}
        self._points = points
        self._needs: dict[Pair, Need] = {} if points is None else needs_of(instance)

    def pairs(self, group: list[int], nearest: float) -> Iterable[Pair]:
        """Those to join, so that the group is a network by itself."""
        members, points = set(group), self._points
        if points is None or len(group) < 2:
            return combinations(group, 2)
        relays, leaves = sorted(members & self._relays), sorted(members - self._relays)
        pairs = [(group[one], group[other]) for one, other in _near_pairs(points[group], nearest)]
        if len(relays) < 2:
            return [*pairs, *product(relays, leaves), *filter(members.issuperset, self._traffic)]
        relay_points = points[relays]

        def nearest_relays(node: int, count: int) -> list[int]:
            order = np.argsort(_squared_distances(points[[node]], relay_points)[0], kind="stable")
            return [relays[at] for at in order[: count + 1].tolist() if relays[at] != node][:count]

        if leaves:
            pairs += [(relays[one], relays[other]) for one, other in _near_pairs(relay_points, nearest)]
            pairs += [
                (leaf, relay) for leaf in leaves for relay in nearest_relays(leaf, max(2, int(nearest)))
            ]
        needs = {ends: need for ends, need in self._needs.items() if members.issuperset(ends)}
        return pairs + shortcuts(pairs, needs, self._relays, nearest_relays)


def _near_pairs(points: Floats, nearest: float) -> set[Pair]:
    pairs = {(min(pair), max(pair)) for pair in _nearest_pairs(points, int(min(nearest, len(points) - 1)))}
    return pairs | {(min(pair), max(pair)) for pair in _bypasses(points, pairs)} if pairs else pairs


def _points(instance: Instance, origin: str) -> Floats:
    """Places whose straight distances are in the order of the true ones."""
    ids = [node.id for node in instance.nodes]
    if len(ids) > MOST_SITES:
        raise InputError(
            f"{origin}: --candidates takes at most {MOST_SITES:,} nodes, and there are {len(ids):,}"
        )
    ruler = Ruler(instance.nodes)
    on_globe = len(ruler.on_globe) >= len(ruler.on_plane)
    known = ruler.on_globe if on_globe else ruler.on_plane
    if not ids or len(known) < len(ids):
        unplaced = listing([quote(id) for id in ids if id not in known], 5) if known else "any"
        cure = "give 'lon' and 'lat' in the table of nodes"
        raise InputError(
            f"{origin}: --candidates needs the coordinates of every node, "
            f"but there are none for {unplaced}; {cure}"
        )
    points = np.array([known[id] for id in ids], float)
    if not on_globe:
        points -= points.min(axis=0)
        return np.asarray(points / (points.max() or 1))
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _squared_distances(some: Floats, others: Floats) -> Floats:
    """Coarse enough that ties, as on a grid, are the same on every platform."""
    exact = sum((some[:, [axis]] - others[:, axis]) ** 2 for axis in range(some.shape[1]))
    return np.asarray(exact, np.float32).astype(float)


def _nearest_pairs(points: Floats, count: int) -> Iterator[Pair]:
    """Each point with its nearest, and what joins the clusters that these leave."""
    clusters = _Groups()
    step = max(1, _DISTANCES_AT_ONCE // len(points))
    for first in range(0, len(points) if count else 0, step):
        for node, distances in enumerate(_squared_distances(points[first : first + step], points), first):
            distances[node] = math.inf
            near = np.flatnonzero(distances <= np.partition(distances, count - 1)[count - 1])
            for other in near[np.argsort(distances[near], kind="stable")[:count]].tolist():
                clusters.join(node, other)
                yield node, other
    if clusters.joins < len(points) - 1:
        yield from (pair for pair in _spanning_tree(points) if clusters.join(*pair))


def _spanning_tree(points: Floats) -> list[Pair]:
    """Prim's algorithm. The shortest edge comes first."""
    distance, parent = np.full(len(points), math.inf), np.zeros(len(points), int)
    outside, node, edges = np.ones(len(points), bool), 0, []
    for _ in range(len(points) - 1):
        outside[node], distance[node] = False, math.inf
        offered = _squared_distances(points[[node]], points)[0]
        closer = outside & (offered < distance)
        distance[closer], parent[closer] = offered[closer], node
        node = int(distance.argmin())
        edges.append((float(distance[node]), int(parent[node]), node))
    return [(one, other) for _, one, other in sorted(edges)]


def _bypasses(points: Floats, pairs: set[Pair]) -> list[Pair]:
    """Around each node whose loss would part the network, short links that join its neighbours."""
    neighbours: list[list[int]] = [[] for _ in points]
    for one, other in sorted(pairs):
        neighbours[one].append(other)
        neighbours[other].append(one)
    block_of, blocks, added = _blocks(neighbours), _Groups(), []
    for node, near in enumerate(neighbours):
        own = [blocks.find(block_of(node, other)) for other in near]
        if len(set(own)) > 1:
            for i, j in _spanning_tree(points[near]):
                if blocks.join(own[i], own[j]):
                    added.append((near[i], near[j]))
    return added


def _blocks(neighbours: list[list[int]]) -> Callable[[int, int], int]:
    """Numbers the biconnected parts of a connected graph (Hopcroft and Tarjan), and tells that of an edge."""
    depth, low, parent, order = {0: 0}, {0: 0}, {0: 0}, []
    stack = [(0, iter(neighbours[0]))]
    while stack:
        node, rest = stack[-1]
        if (other := next(rest, None)) is None:
            stack.pop()
            low[parent[node]] = min(low[parent[node]], low[node])
        elif other in depth:
            low[node] = min(low[node], depth[other])
        else:
            depth[other] = low[other] = depth[node] + 1
            parent[other] = node
            order.append(other)
            stack.append((other, iter(neighbours[other])))
    # An edge is in the block of the tree edge that leads to its deeper end.
    block: dict[int, int] = {}
    for node in order:
        block[node] = node if low[node] >= depth[parent[node]] else block[parent[node]]
    return lambda one, other: block[max(one, other, key=depth.__getitem__)]


class _Groups:
    def __init__(self) -> None:
        self._parents: dict[int, int] = {}
        self.joins = 0

    def find(self, member: int) -> int:
        while (parent := self._parents.get(member, member)) != member:
            self._parents[member] = self._parents.get(parent, parent)
            member = parent
        return member

    def join(self, one: int, other: int) -> bool:
        """Returns whether they were apart."""
        one, other = self.find(one), self.find(other)
        self._parents[one] = other
        self.joins += one != other
        return one != other
