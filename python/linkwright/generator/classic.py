"""The shapes of the classic problems in network design, with invented figures."""

import math
from collections.abc import Callable
from itertools import combinations
from random import Random
from typing import NamedTuple

from linkwright.generator.topology import (
    Pair,
    Point,
    below,
    node_id,
    placed_nodes,
    ring_with_neighbours,
    sample,
    scatter,
)
from linkwright.generator.witness import PathFinder, link_loads
from linkwright.instance import Instance, Module

ACCESS_CAPACITY = 300
CORNER_CAPACITY = 10
SITES_PER_DEPOT = 5
DEPOT_ROOM = 3
"""All depots together hold about this many times the demand."""
SITES_PER_BARGAIN = 3
BARGAIN_CAPACITIES = (35, 250)
BARGAIN_PRICES = (2_400, 27_000)
TERMINAL_SHARE = 0.2
MODULES = ((155, 1.0), (622, 2.6))
"""Each capacity, and its price for a unit of length."""


def _length(points: list[Point], pair: Pair) -> float:
    return max(1.0, math.dist(points[pair[0]], points[pair[1]]))


def _access(random: Random, instance: Instance, points: list[Point], _density: float) -> None:
    for one, other in combinations(map(node_id, range(len(points))), 2):
        instance.add_link(one, other, cost=1 + below(random, 100), capacity=ACCESS_CAPACITY)
    for site in range(1, len(points)):
        instance.add_transport(node_id(site), node_id(0), size=1 + below(random, 100))


def _corner(_random: Random, instance: Instance, points: list[Point], _density: float) -> None:
    centre = min(range(len(points)), key=lambda site: sum(points[site]))
    for pair in combinations(range(len(points)), 2):
        cost = math.ceil(_length(points, pair) / 10)
        instance.add_link(node_id(pair[0]), node_id(pair[1]), cost=cost, capacity=CORNER_CAPACITY)
    for site in range(len(points)):
        if site != centre:
            instance.add_transport(node_id(site), node_id(centre), size=1)


def _depots(random: Random, instance: Instance, points: list[Point], _density: float) -> None:
    def depot_offer(needed: int) -> tuple[int, int]:
        capacity = math.ceil(needed * random.uniform(1, 2 * DEPOT_ROOM - 1))
        return capacity, round(random.uniform(50, 70) * math.sqrt(capacity))

    _serve_sites(
        random, instance, points, SITES_PER_DEPOT, depot_offer, lambda size, length: size * length / 100
    )


def _bargains(random: Random, instance: Instance, points: list[Point], _density: float) -> None:
    """A depot's price ignores its capacity, and dwarfs those of the sites' links."""

    def depot_offer(needed: int) -> tuple[int, int]:
        capacity = max(needed, round(random.uniform(*BARGAIN_CAPACITIES)))
        return capacity, round(random.uniform(*BARGAIN_PRICES))

    _serve_sites(random, instance, points, SITES_PER_BARGAIN, depot_offer, lambda _size, length: length / 10)


def _serve_sites(
    random: Random,
    instance: Instance,
    points: list[Point],
    sites_per_depot: int,
    depot_offer: Callable[[int], tuple[int, int]],
    site_cost: Callable[[int, float], float],
) -> None:
    """The first node is the centre, and the next ones are depots.

    `depot_offer` gives the capacity and cost of a depot that must hold a load. `site_cost` prices the link to
    a site by its size and its length.
    """
    instance.directed = True
    depots = range(1, 1 + max(1, len(points) // (sites_per_depot + 1)))
    sizes = {site: 5 + below(random, 31) for site in range(depots.stop, len(points))}
    for depot in depots:
        # The witness deals the sites out in turn.
        capacity, cost = depot_offer(sum(list(sizes.values())[depot - 1 :: len(depots)]))
        instance.add_link(node_id(0), node_id(depot), cost=cost, capacity=capacity)
        for site, size in sizes.items():
            cost = math.ceil(site_cost(size, _length(points, (depot, site))))
            instance.add_link(node_id(depot), node_id(site), cost=cost)
    for site, size in sizes.items():
        instance.add_transport(node_id(0), node_id(site), size=size)


def _steiner(random: Random, instance: Instance, points: list[Point], density: float) -> None:
    for one, other in ring_with_neighbours(points, density):
        instance.add_link(node_id(one), node_id(other), cost=1 + below(random, 10))
    for site in sorted(sample(random, range(1, len(points)), math.ceil(TERMINAL_SHARE * len(points)))):
        instance.add_transport(node_id(0), node_id(site), size=1)


def _freight(random: Random, instance: Instance, points: list[Point], density: float) -> None:
    pairs = ring_with_neighbours(points, density / 2)
    for pair in pairs:
        instance.add_link(node_id(pair[0]), node_id(pair[1]), cost=0, delay=_length(points, pair))
    finder, witness = PathFinder(points, pairs, instance.links, instance.protocols), []
    for _ in range(5 * len(points)):
        source = below(random, len(points))
        target = (source + 1 + below(random, len(points) - 1)) % len(points)
        instance.add_transport(node_id(source), node_id(target), size=5 + below(random, 21))
        route = finder.route(source, target, secure=False)
        assert route is not None, "the ring joins all nodes"
        witness.append([route])
    loads = link_loads(instance, witness)
    instance.directed, instance.links = True, []
    for pair, load in zip(pairs, loads, strict=True):
        for source, target in (pair, pair[::-1]):
            capacity = max(math.ceil(load), 100 + below(random, 200))
            cost, rate = 500 + below(random, 1500), 1 + below(random, 10)
            instance.add_link(node_id(source), node_id(target), cost=cost, capacity=capacity, unit_cost=rate)


def _backbone(random: Random, instance: Instance, points: list[Point], density: float) -> None:
    for pair in ring_with_neighbours(points, density):
        link = instance.add_link(node_id(pair[0]), node_id(pair[1]), cost=0, capacity=0)
        link.modules = [Module(size, math.ceil(rate * _length(points, pair))) for size, rate in MODULES]
    for one, other in combinations(range(len(points)), 2):
        source, target = (one, other) if random.random() < 0.5 else (other, one)
        instance.add_transport(node_id(source), node_id(target), size=10 + below(random, 90))


def _duplex(random: Random, instance: Instance, points: list[Point], density: float) -> None:
    _backbone(random, instance, points, density)
    for link in instance.links:
        link.duplex = True


class Classic(NamedTuple):
    fill: Callable[[Random, Instance, list[Point], float], None]
    most_nodes: int
    has_density: bool


CLASSICS = {
    "access": Classic(_access, 1000, False),
    "corner": Classic(_corner, 1000, False),
    "depots": Classic(_depots, 1000, False),
    "bargains": Classic(_bargains, 1000, False),
    "steiner": Classic(_steiner, 2000, True),
    "freight": Classic(_freight, 500, True),
    "backbone": Classic(_backbone, 200, True),
    "duplex": Classic(_duplex, 200, True),
}


def classic_instance(kind: str, nodes: int, density: float, seed: int) -> Instance:
    classic, random = CLASSICS[kind], Random(int(seed))
    points = scatter(random, nodes)
    instance = Instance(
        name=f"{kind}{nodes}-s{seed}",
        description=(
            f"Invented data from: linkwright generate --kind {kind} --nodes {nodes}"
            f"{f' --density {density:.15g}' if classic.has_density else ''} --seed {seed}"
        ),
        nodes=placed_nodes(points),
    )
    classic.fill(random, instance, points, density)
    return instance
