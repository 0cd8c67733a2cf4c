"""A planner's job with the rules of a safety review.

In its witness, each carrier has every second centre as a hub. It joins its hubs to each other, and every
other site to the nearest of them. Any two sites thus have a path of up to three links from each carrier, and
the two paths share no inner site.
"""

import math
from collections import Counter
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple

from linkwright.generator.planner import (
    JOBS,
    Job,
    centre_count,
    empty_job,
    make_strict,
    offer_link,
    offer_tiers,
)
from linkwright.generator.topology import Pair, Point, node_id, ring_with_neighbours, scatter
from linkwright.generator.witness import Path, link_loads
from linkwright.instance import Instance, Protection, Router


class Carrier(NamedTuple):
    name: str
    price_factor: float
    downtime: float
    """The share of the time that a link of no length is down."""


# Three of the longest links from each carrier, with two centres between them, just reach VITAL_AVAILABILITY.
CARRIERS = (Carrier("Amber", 1.05, 4e-4), Carrier("Cobalt", 0.9, 8e-4))
DOWNTIME_PER_LENGTH = 3e-7
CENTRE_AVAILABILITY = 0.99999
SITE_AVAILABILITY = 0.9999
VITAL_AVAILABILITY = 0.99999

MAX_HOPS = 5
MAX_DETOUR_HOPS = 7
MAX_UTILISATION = 0.8
ROUTER_PORTS = (2, 6, 18, 54)
EXTRA_ROUTER = 3
"""Where the largest router is too small for the witness, one with this many times its ports is added."""
ROUTER_PRICE = 0.3
"""Of the smallest router, as a share of a link's fixed price."""
ROUTER_PRICE_POWER = 1.15
"""A router's price grows with this power of its ports."""


def job_with_rules(
    kind: str, nodes: int, density: float | None, strict: bool, seed: int, survive: Protection = "none"
) -> tuple[Instance, list[list[Path]]]:
    """Like `planner_job`. The second path of a transport with restoration is its detour in every failure."""
    job, random = JOBS[kind], Random(seed)
    points = scatter(random, nodes)
    centres = centre_count(nodes)
    relays = nodes - round(job.remote_share * (nodes - centres))
    instance = empty_job(kind, points, density, strict, seed, survive, rules=True)
    instance.max_utilisation = MAX_UTILISATION
    instance.max_failure_utilisation = None if survive == "none" else 1
    for index, node in enumerate(instance.nodes):
        node.availability = CENTRE_AVAILABILITY if index < centres else SITE_AVAILABILITY
        if index >= relays:
            node.transit, node.ports = False, len(CARRIERS)

    hubs = {carrier: range(first, centres, len(CARRIERS)) for first, carrier in enumerate(CARRIERS)}
    homes = {carrier: [_nearest(points, site, hubs[carrier])[0] for site in range(nodes)] for carrier in hubs}
    pairs = set(combinations(range(nodes), 2)) if density is None else _near_pairs(points, relays, density)
    for carrier in CARRIERS:
        pairs.update(combinations(hubs[carrier], 2))
        pairs.update(_pair(site, home) for site, home in enumerate(homes[carrier]) if site != home)
    numbers = _offer_links(instance, random, job, points, sorted(pairs))

    def path(carrier: Carrier, source: int, target: int) -> Path:
        sites = list(dict.fromkeys([source, homes[carrier][source], homes[carrier][target], target]))
        links = [numbers[carrier, _pair(*hop)] for hop in pairwise(sites)]
        return Path(sites, links, sum(instance.links[link].delay for link in links))

    demands = job.traffic(random, points)
    vital = set(sorted(demands, key=lambda demand: -demand[2])[: math.ceil(job.vital_share * len(demands))])
    witness = []
    for demand in demands:
        source, target, size = demand
        _add_transport(instance, source, target, size, demand in vital, survive)
        carriers = CARRIERS if demand in vital or survive != "none" else CARRIERS[:1]
        witness.append([path(carrier, source, target) for carrier in carriers])
    if strict:
        make_strict(instance, random, witness)
    loads = link_loads(instance, witness)
    offer_tiers(instance, job, max(loads) / MAX_UTILISATION)
    _offer_routers(instance, job, loads)
    return instance, witness


def _pair(one: int, other: int) -> Pair:
    return min(one, other), max(one, other)


def _nearest(points: list[Point], site: int, others: range) -> list[int]:
    return sorted(others, key=lambda other: math.dist(points[site], points[other]))


def _near_pairs(points: list[Point], relays: int, density: float) -> set[Pair]:
    """The first sites relay, and are joined as in any job. The others are joined to the nearest of these."""
    pairs = set(ring_with_neighbours(points[:relays], density))
    for site in range(relays, len(points)):
        pairs.update((relay, site) for relay in _nearest(points, site, range(relays))[: math.ceil(density)])
    return pairs


def _offer_links(
    instance: Instance, random: Random, job: Job, points: list[Point], pairs: list[Pair]
) -> dict[tuple[Carrier, Pair], int]:
    """Each carrier offers a link for each pair. Returns their numbers."""
    offers = [(carrier, pair) for pair in pairs for carrier in CARRIERS]
    for carrier, (one, other) in offers:
        link = offer_link(instance, random, job, points, (one, other), carrier.price_factor)
        downtime = carrier.downtime + DOWNTIME_PER_LENGTH * math.dist(points[one], points[other])
        link.carrier, link.availability = carrier.name, round(1 - downtime, 6)
    return {offer: number for number, offer in enumerate(offers)}


def _add_transport(
    instance: Instance, source: int, target: int, size: int, vital: bool, survive: Protection
) -> None:
    transport = instance.add_transport(node_id(source), node_id(target), size=size, max_hops=MAX_HOPS)
    transport.traffic_class = "vital" if vital else "routine"
    if vital:
        transport.protection, transport.diverse_carriers = "node", True
        transport.min_availability = VITAL_AVAILABILITY
    elif survive != "none":
        transport.restoration, transport.max_detour_hops = survive, MAX_DETOUR_HOPS


def _offer_routers(instance: Instance, job: Job, loads: list[float]) -> None:
    used = (link for link, load in zip(instance.links, loads, strict=True) if load)
    needed = max(Counter(end for link in used for end in (link.source, link.target)).values())
    sizes = list(ROUTER_PORTS)
    while sizes[-1] < needed:
        sizes.append(EXTRA_ROUTER * sizes[-1])
    smallest = ROUTER_PRICE * job.fixed_price
    costs = {ports: round(smallest * (ports / sizes[0]) ** ROUTER_PRICE_POWER) for ports in sizes}
    for node in instance.nodes:
        if node.transit:
            node.routers = [Router(f"{ports}-port", ports, cost) for ports, cost in costs.items()]
