"""Jobs shaped like a planner's: bandwidth tiers priced by distance, and no cost for a hop."""

import math
from collections import defaultdict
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
from linkwright.generator.witness import Path, PathFinder, link_loads
from linkwright.instance import Instance, Link, Protection, Upgrade

Demand = tuple[int, int, int]
"""Source, target and size."""
Failure = tuple[tuple[int, ...], tuple[int, ...]]
"""The links and the nodes that are down."""

MESH_TRAFFIC = 12_000
"""About the sum of all sizes in a mesh."""
WEIGHT_SPREAD = 12
"""The largest site of a mesh weighs up to this many times the smallest."""
SITES_PER_CENTRE = 10
LENGTH_PER_DELAY = 200
"""Light in fibre, in kilometres a millisecond."""
DETOUR = (1.1, 1.6)
PRICE_SPREAD = (0.85, 1.15)
DELAY_STRETCH = (1.3, 2.0)
EXISTING_SHARE = 0.1
EXTRA_TIER = 4
"""Where the widest tier is too narrow for the witness, one this many times as wide is added."""


def _gravity_matrix(random: Random, points: list[Point]) -> list[Demand]:
    """Traffic between every two sites, in proportion to both their weights."""
    weights = [WEIGHT_SPREAD ** random.random() for _ in points]
    pairs = list(combinations(range(len(points)), 2))
    pulls = [weights[one] * weights[other] * random.uniform(0.7, 1.3) for one, other in pairs]
    scale = MESH_TRAFFIC / math.fsum(pulls)
    return [(*pair, max(1, round(pull * scale))) for pair, pull in zip(pairs, pulls, strict=True)]


def centre_count(sites: int) -> int:
    return max(2, round(sites / SITES_PER_CENTRE))


def _feeds(random: Random, points: list[Point]) -> list[Demand]:
    """The first sites are centres, which all exchange traffic. Each other site feeds the nearest few."""
    centres = range(centre_count(len(points)))
    demands = [(one, other, 10 + below(random, 21)) for one, other in combinations(centres, 2)]
    for site in range(len(centres), len(points)):
        lengths = [math.dist(points[site], points[centre]) for centre in centres]
        home, *others = sorted(centres, key=lengths.__getitem__)[: 2 + (random.random() < 0.3)]
        demands.append((site, home, 2 + below(random, 7)))
        demands += [(site, centre, 1 + below(random, 2)) for centre in others]
    return demands


class Job(NamedTuple):
    """What sets one kind of job apart."""

    traffic: Callable[[Random, list[Point]], list[Demand]]
    most_nodes: int
    tiers: tuple[int, ...]
    fixed_price: float
    price_per_length: float
    """Like `fixed_price`, for the narrowest tier."""
    economy_of_scale: float
    """A tier's price grows with this power of its capacity."""
    protected_share: float
    """Of the transports, in a strict job."""
    vital_share: float
    """Of the transports, in a job with rules."""
    remote_share: float
    """Of the sites that are no centres, in a job with rules."""


JOBS = {
    "mesh": Job(_gravity_matrix, 200, (100, 1000, 10_000), 320, 1.4, 0.42, 0.08, 0.1, 0.2),
    "hub": Job(_feeds, 1000, (10, 34, 155, 622), 150, 0.8, 0.55, 0.2, 0.6, 0.65),
}


def planner_job(
    kind: str, nodes: int, density: float | None, strict: bool, seed: int, survive: Protection = "none"
) -> tuple[Instance, list[list[Path]]]:
    """The instance, and for each transport the routes that prove it feasible. No density is any pair."""
    job, random = JOBS[kind], Random(int(seed))
    points = scatter(random, nodes)
    pairs = ring_with_neighbours(points, density or nodes)
    instance = empty_job(kind, points, density, strict, seed, survive)
    for pair in pairs:
        offer_link(instance, random, job, points, pair)

    finder = PathFinder(points, pairs, instance.links, instance.protocols)
    witness = []
    for source, target, size in job.traffic(random, points):
        instance.add_transport(node_id(source), node_id(target), size=size)
        route = finder.route(source, target, secure=False)
        assert route is not None, "the ring joins all nodes"
        witness.append([route])
    if strict:
        _protect_the_largest(instance, finder, witness, job.protected_share)
        make_strict(instance, random, witness)
    loads = link_loads(instance, witness)
    if survive != "none":
        loads = _restore(instance, finder, witness, survive, loads)
    offer_tiers(instance, job, max(loads))
    return instance, witness


def empty_job(
    kind: str,
    points: list[Point],
    density: float | None,
    strict: bool,
    seed: int,
    survive: Protection,
    rules: bool = False,
) -> Instance:
    """Only the sites, with a name and the command that makes the job again."""
    return Instance(
        name=f"{kind}{len(points)}{'-strict' if strict else ''}{'' if density else '-all'}"
        f"{'' if survive == 'none' else '-survive'}{'-rules' if rules else ''}-s{seed}",
        description=(
            f"Invented data from: linkwright generate --kind {kind}{' --strict' if strict else ''}"
            f"{'' if survive == 'none' else f' --survive {survive}'}{' --rules' if rules else ''}"
            f" --nodes {len(points)} {f'--density {density:.15g}' if density else '--any-pair'} --seed {seed}"
        ),
        nodes=placed_nodes(points),
    )


def offer_link(
    instance: Instance, random: Random, job: Job, points: list[Point], pair: Pair, price_factor: float = 1
) -> Link:
    """Adds a link at the narrowest tier."""
    one, other = pair
    length = math.dist(points[one], points[other])
    price = (job.fixed_price + job.price_per_length * length) * random.uniform(*PRICE_SPREAD) * price_factor
    delay = max(0.01, round(length * random.uniform(*DETOUR) / LENGTH_PER_DELAY, 2))
    return instance.add_link(
        node_id(one), node_id(other), cost=round(price), delay=delay, capacity=job.tiers[0]
    )


def make_strict(instance: Instance, random: Random, witness: list[list[Path]]) -> None:
    """Limits every transport's delay, and lets some links exist."""
    for transport, paths in zip(instance.transports, witness, strict=True):
        limit = max(path.delay for path in paths) * random.uniform(*DELAY_STRETCH)
        transport.max_delay = math.ceil(10 * limit) / 10
    links = instance.links
    for index in sample(random, range(len(links)), math.ceil(EXISTING_SHARE * len(links))):
        links[index].existing = True


def _restore(
    instance: Instance, finder: PathFinder, witness: list[list[Path]], way: Protection, loads: list[float]
) -> list[float]:
    """Gives restoration to all that are not protected. Returns loads that no failure takes a link above."""
    added: dict[tuple[Failure, int], float] = defaultdict(float)
    for transport, (path, *second) in zip(instance.transports, witness, strict=True):
        if second:
            continue
        transport.restoration, slowest = way, path.delay
        failures: list[Failure] = [((link,), ()) for link in path.links]
        failures += [((), (node,)) for node in path.nodes[1:-1] if way == "node"]
        for failure in failures:
            detour = finder.route(path.nodes[0], path.nodes[-1], False, *failure)
            assert detour is not None, "the ring leads round any one failure"
            slowest = max(slowest, detour.delay)
            for link in detour.links:
                added[failure, link] += transport.size
        if transport.max_delay is not None:
            transport.max_detour_delay = math.ceil(10 * transport.max_delay * slowest / path.delay) / 10
    worst = loads.copy()
    for (_, link), load in added.items():
        worst[link] = max(worst[link], loads[link] + load)
    return worst


def _protect_the_largest(
    instance: Instance, finder: PathFinder, witness: list[list[Path]], share: float
) -> None:
    """Passes over a transport whose fastest route leaves no room for a second."""
    wanted = math.ceil(share * len(witness))
    by_size = sorted(zip(instance.transports, witness, strict=True), key=lambda pair: -pair[0].size)
    for transport, paths in by_size:
        if wanted and (second := finder.second_route(paths[0], secure=False, node_disjoint=False)):
            transport.protection = "link"
            paths.append(second)
            wanted -= 1


def offer_tiers(instance: Instance, job: Job, peak_load: float) -> None:
    narrowest, *wider = job.tiers
    while wider[-1] < peak_load:
        wider.append(EXTRA_TIER * wider[-1])
    for link in instance.links:
        link.upgrades = [
            Upgrade(tier, round(link.cost * (tier / narrowest) ** job.economy_of_scale)) for tier in wider
        ]
