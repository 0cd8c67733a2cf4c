"""Random sites in a square, and the pairs of them that get a candidate link."""

import math
from itertools import pairwise
from random import Random

import numpy as np

from linkwright.instance import Node

Point = tuple[float, float]
Pair = tuple[int, int]

SIDE = 1000
NEIGHBOURS_PER_DENSITY = 3.5
"""A link outside the spanning tree joins a node to one of its `density` times this many nearest."""


def node_id(index: int) -> str:
    return f"N{index + 1}"


def below(random: Random, count: int) -> int:
    # Python promises the same sequence in every version only for `random()`, not for `randrange`.
    return int(random.random() * count)


def sample(random: Random, population: range, count: int) -> set[int]:
    return set(sorted(population, key=lambda _: random.random())[:count])


def scatter(random: Random, count: int) -> list[Point]:
    """Distinct points with whole coordinates."""
    points: dict[Point, None] = {}
    while len(points) < count:
        points[below(random, SIDE + 1), below(random, SIDE + 1)] = None
    return list(points)


def connect(random: Random, points: list[Point], link_count: int) -> list[Pair]:
    """Distinct pairs, of which the first `len(points) - 1` form a spanning tree.

    The tree joins each node to the nearest earlier one, so its first links are long trunks.
    """
    count = len(points)
    reach = min(count - 1, math.ceil(NEIGHBOURS_PER_DENSITY * link_count / count))
    xs, ys = np.array(points, np.int64).T
    indices = np.arange(count)
    tree: list[Pair] = []
    nearby: set[Pair] = set()
    for node in range(count):
        # The index in the low digits breaks ties in the same way on every platform.
        remoteness = ((xs - xs[node]) ** 2 + (ys - ys[node]) ** 2) * count + indices
        if node:
            tree.append((int(remoteness[:node].argmin()), node))
        nearest = np.argpartition(remoteness, reach)[: reach + 1].tolist()
        nearby.update((min(node, other), max(node, other)) for other in nearest if other != node)
    candidates = sorted(nearby.difference(tree))
    chosen = sample(random, range(len(candidates)), link_count - len(tree))
    return tree + [candidates[index] for index in sorted(chosen)]


def placed_nodes(points: list[Point]) -> list[Node]:
    return [Node(node_id(index), x=x, y=y) for index, (x, y) in enumerate(points)]


def ring_with_neighbours(points: list[Point], density: float) -> list[Pair]:
    """Distinct pairs: a ring through all sites, then each site's nearest, each one's next nearest, and so on.

    The ring gives any two sites two disjoint routes. There are up to `density` pairs for each site.
    """
    link_count = min(round(density * len(points)), math.comb(len(points), 2))
    xs, ys = np.array(points, np.int64).T
    nearest = np.argsort((xs[:, None] - xs) ** 2 + (ys[:, None] - ys) ** 2, kind="stable")
    tour, unvisited = [0], np.arange(len(points)) > 0
    while unvisited.any():
        onward = nearest[tour[-1]]
        tour.append(int(onward[unvisited[onward].argmax()]))
        unvisited[tour[-1]] = False
    pairs = {(min(pair), max(pair)) for pair in pairwise([*tour, 0])}
    for node, other in (pair for rank in nearest.T[1:] for pair in enumerate(rank.tolist())):
        if len(pairs) >= link_count:
            break
        pairs.add((min(node, other), max(node, other)))
    return sorted(pairs)
