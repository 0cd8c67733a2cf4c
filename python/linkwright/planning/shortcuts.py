"""Adds to proposed links until the transports among their sites can keep their hop limits."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple

from linkwright.instance import Instance, is_safeguarded

Pair = tuple[int, int]


class Need(NamedTuple):
    hops: int
    routes: int


def needs_of(instance: Instance) -> dict[Pair, Need]:
    """The strictest for each two nodes, by their positions. The one with fewer transports comes first."""
    position = {node.id: i for i, node in enumerate(instance.nodes)}
    counts = Counter(position[end] for each in instance.transports for end in (each.source, each.target))
    needs: dict[Pair, Need] = {}
    for each in instance.transports:
        limits = [each.max_hops, each.max_detour_hops if each.restoration != "none" else None]
        if (hops := min(filter(None, limits), default=0)) and each.source != each.target:
            one, other = sorted((position[each.source], position[each.target]), key=lambda n: (counts[n], n))
            routes = 2 if is_safeguarded(each) else 1
            known = needs.get((one, other), Need(hops, routes))
            needs[one, other] = Need(min(hops, known.hops), max(routes, known.routes))
    return needs


def shortcuts(
    pairs: Iterable[Pair],
    needs: Mapping[Pair, Need],
    relays: Collection[int],
    nearest_relays: Callable[[int, int], list[int]],
) -> list[Pair]:
    """Where routes are lacking: a direct link, and trunks from the relays near the source to the target.

    Later transports use these too, so a region's sites share its trunks.
    """
    neighbours, added = defaultdict[int, set[int]](set), list[Pair]()
    for one, other in pairs:
        neighbours[one].add(other)
        neighbours[other].add(one)
    for (source, target), need in needs.items():
        if not _has_routes(neighbours, relays, source, target, need):
            near = [relay for relay in nearest_relays(source, need.routes + 1) if relay != target]
            trunks = [(end, relay) for relay in near[: need.routes] for end in (source, target)]
            for one, other in [(source, target), *trunks * (need.hops > 1)]:
                neighbours[one].add(other)
                neighbours[other].add(one)
                added.append((one, other))
    return added


def _has_routes(
    neighbours: Mapping[int, set[int]], relays: Collection[int], source: int, target: int, need: Need
) -> bool:
    """Takes the shortest route and looks for another beside it, so it may miss a pair that exists."""
    taken, found = {source, target}, int(target in neighbours[source])
    while found < need.routes:
        before, front, last = dict.fromkeys(taken, source), [source], None
        for _ in range(need.hops - 1):
            steps = {far: node for node in front for far in sorted(neighbours[node]) if far not in before}
            before |= steps
            front = [node for node in steps if node in relays]
            last = next((node for node in front if target in neighbours[node]), None)
            if last is not None or not front:
                break
        if last is None:
            return False
        while last != source:
            taken.add(last)
            last = before[last]
        found += 1
    return True
