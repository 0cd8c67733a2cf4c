"""Instances like the paper's: every hop has a cost, and each link has one capacity."""

import math
from random import Random
from statistics import fmean

from linkwright.generator.topology import Pair, Point, below, connect, node_id, placed_nodes, sample, scatter
from linkwright.generator.witness import Path, PathFinder, link_loads
from linkwright.instance import Instance, Link, Protection, Protocol, Protocols

MEAN_PROTOCOL_COST = 100
MEAN_LINK_DELAY = 20
FIXED_COST_LENGTH = 0.4
"""The part of a link's cost that does not grow with its length, in mean link lengths."""
ONE_PROTOCOL_SHARE = 0.2
"""The share of links that are only secure, and also of those that are only insecure."""
SECURE_SHARE = 0.3
DELAY_LIMITED_SHARE = 0.5
LARGEST_SIZE = 20
PAIR_ATTEMPTS = 20

# The room that limits leave above the witness at tightness 0. It shrinks to none at tightness 1.
DELAY_ROOM = 1.7
TOTAL_DELAY_ROOM = 0.38
LOAD_ROOM = 0.3
# A typical capacity, in mean loads of the witness's links, at tightness 1 and at tightness 0.
TYPICAL_CAPACITY = (0.3, 3.9)


def paper_instance(
    nodes: int,
    transports: int,
    density: float,
    cost_ratio: float,
    tightness: float,
    protected: float,
    seed: int,
) -> tuple[Instance, list[list[Path]]]:
    """The instance, and for each transport the routes that prove it feasible."""
    random = Random(int(seed))
    points = scatter(random, nodes)
    pairs = connect(random, points, min(round(density * nodes), nodes * (nodes - 1) // 2))
    instance = Instance(
        name=f"n{nodes}-t{transports}-s{seed}",
        description=(
            f"Random data from: linkwright generate --nodes {nodes} --transports {transports}"
            f" --density {density:.15g} --cost-ratio {cost_ratio:.15g} --tightness {tightness:.15g}"
            f" --protected {protected:.15g} --seed {seed}"
        ),
        protocols=Protocols(secure=Protocol(cost=120, delay=5), insecure=Protocol(cost=80, delay=2)),
        nodes=placed_nodes(points),
        links=_draw_links(random, points, pairs, cost_ratio),
    )
    finder = PathFinder(points, pairs, instance.links, instance.protocols)
    protected_ones = sample(random, range(transports), round(protected * transports))
    witness = []
    for index in range(transports):
        protection: Protection = "none"
        if index in protected_ones:
            protection = "link" if random.random() < 0.5 else "node"
        secure, paths = _draw_routes(random, finder, nodes, pairs, protection)
        source, target = node_id(paths[0].nodes[0]), node_id(paths[0].nodes[-1])
        size = 1 + below(random, LARGEST_SIZE)
        instance.add_transport(source, target, size=size, secure=secure, protection=protection)
        witness.append(paths)
    _limit_delays(random, instance, witness, 1 - tightness)
    _limit_capacities(random, instance, witness, 1 - tightness)
    return instance, witness


def _draw_links(random: Random, points: list[Point], pairs: list[Pair], cost_ratio: float) -> list[Link]:
    """Links whose cost and delay grow with their length, give or take."""
    lengths = [math.dist(points[one], points[other]) for one, other in pairs]
    mean_length = fmean(lengths)
    prices = [(FIXED_COST_LENGTH + length / mean_length) * random.uniform(0.65, 1.35) for length in lengths]
    cost_scale = cost_ratio * MEAN_PROTOCOL_COST / fmean(prices)
    # No link of the spanning tree is only insecure, so secure transports can reach every node.
    share = round(ONE_PROTOCOL_SHARE * len(pairs))
    insecure = sample(random, range(len(points) - 1, len(pairs)), share)
    secure_chance = share / (len(pairs) - len(insecure))
    links = []
    for index, (one, other) in enumerate(pairs):
        delay = MEAN_LINK_DELAY * lengths[index] / mean_length * random.uniform(0.5, 1.5)
        cost = round(prices[index] * cost_scale)
        link = Link(f"L{index + 1}", node_id(one), node_id(other), cost, max(1, round(delay)))
        if index in insecure:
            link.protocol = "insecure"
        elif random.random() < secure_chance:
            link.protocol = "secure"
        links.append(link)
    return links


def _draw_routes(
    random: Random, finder: PathFinder, nodes: int, pairs: list[Pair], protection: Protection
) -> tuple[bool, list[Path]]:
    """Draws a transport's ends and security, again and again if it gets no second route."""
    attempt = 0
    while True:
        if attempt < PAIR_ATTEMPTS:
            source = below(random, nodes)
            target = (source + 1 + below(random, nodes - 1)) % nodes
            secure = random.random() < SECURE_SHARE
            first = finder.route(source, target, secure)
            assert first is not None, "the spanning tree joins all nodes securely"
        else:
            # A link outside the tree closes a cycle, so its ends are sure to have a second route.
            link = nodes - 1 + below(random, len(pairs) - nodes + 1)
            secure, first = False, finder.direct_route(pairs[link][0], link)
        if protection == "none":
            return secure, [first]
        if second := finder.second_route(first, secure, node_disjoint=protection == "node"):
            return secure, [first, second]
        attempt += 1


def _limit_delays(random: Random, instance: Instance, witness: list[list[Path]], room: float) -> None:
    for transport, paths in zip(instance.transports, witness, strict=True):
        limited, stretch = random.random() < DELAY_LIMITED_SHARE, random.uniform(1, 1 + DELAY_ROOM * room)
        if limited:
            transport.max_delay = math.ceil(max(path.delay for path in paths) * stretch)
    total = sum(path.delay for paths in witness for path in paths)
    instance.max_total_delay = math.ceil(total * (1 + TOTAL_DELAY_ROOM * room))


def _limit_capacities(random: Random, instance: Instance, witness: list[list[Path]], room: float) -> None:
    loads = link_loads(instance, witness)
    tightest, loosest = TYPICAL_CAPACITY
    typical = fmean(load for load in loads if load) * (tightest + (loosest - tightest) * room)
    for link, load in zip(instance.links, loads, strict=True):
        link.capacity = math.ceil(max(typical * random.uniform(0.5, 1.5), load * (1 + LOAD_ROOM * room)))
