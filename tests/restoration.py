"""Tiny instances with restoration, and their optimum by trying every route and detour."""

import math
from collections import defaultdict
from functools import cache, partial
from itertools import combinations, product
from operator import add, ge
from random import Random
from typing import NamedTuple

from enumeration import (
    availability,
    fits,
    hop_options,
    link_cost,
    meets_target,
    path_parts,
    routers_cost,
    simple_paths,
    unused_cost,
)
from hypothesis import strategies as st
from strategies import instance_from


class Path(NamedTuple):
    channels: frozenset
    cut_by: frozenset
    parts: frozenset
    cost: float
    delay: float


def restored_instances(always=(), without=("far_apart",)):
    return st.builds(restored_instance, st.integers(0, 2**32), st.just(always), st.just(without))


def restored_instance(seed, always=(), without=("far_apart",)):
    """Every other feature may come with it. Most instances have a design."""
    random = Random(f"restored {seed}")
    without = {*without, *(() if random.random() < 0.3 else ("directed",))} - set(always)
    instance = instance_from(seed, without, {"parallel_links", *always}, (4, 7, 3))
    for transport in instance.transports:
        if transport is instance.transports[0] or random.random() < 0.6:
            transport.protection, transport.restoration = "none", random.choice(["link", "link", "node"])
            transport.secure &= random.random() < 0.5
            if transport.max_delay is not None and random.random() < 0.8:
                transport.max_detour_delay = transport.max_delay * random.choice([0.9, 1.5, 2, 3, 5])
    if random.random() < 0.6:
        instance.max_failure_utilisation = random.choice([1, (1 + instance.max_utilisation) / 2])
    return instance


def paths(instance, transport, max_delay, max_hops):
    for nodes, positions in simple_paths(instance, [transport.source], [], transport.target):
        links = [instance.links[position] for position in positions]
        ways = zip(positions, links, nodes, strict=False)
        channels = frozenset((position, link.duplex and tail != link.source) for position, link, tail in ways)
        cut_by = {("link", link.id) for link in links} | {
            ("risk", risk) for link in links for risk in link.risks
        }
        cut_by |= {("node", node) for node in nodes if links}
        cut_by |= {("carrier", link.carrier) for link in links if link.carrier}
        for hops in product(*(hop_options(instance, transport, link) for link in links)):
            cost, delay = math.fsum(hop[0] for hop in hops), math.fsum(hop[1] for hop in hops)
            if fits(delay, max_delay) and fits(len(hops), max_hops):
                yield Path(channels, frozenset(cut_by), path_parts(instance, nodes, positions), cost, delay)


def detours_of(instance, transport):
    max_delay = transport.max_delay if transport.max_detour_delay is None else transport.max_detour_delay
    max_hops = transport.max_hops if transport.max_detour_hops is None else transport.max_detour_hops
    return {path._replace(cost=0, delay=0) for path in paths(instance, transport, max_delay, max_hops)}


def usual_routes(instance, transport):
    """Each way to carry a transport, as one path or two."""
    singles = set(paths(instance, transport, transport.max_delay, transport.max_hops))
    singles = [
        one
        for one in singles
        if not any(
            other != one
            and other.channels == one.channels
            and other.cost <= one.cost
            and other.delay <= one.delay
            for other in singles
        )
    ]
    if transport.protection == "none" or transport.source == transport.target:
        return [(path,) for path in singles]
    ends = {("node", transport.source), ("node", transport.target)}
    return [
        (first, second)
        for first, second in combinations(singles, 2)
        if all(
            (kind == "node" and transport.protection == "link")
            or (kind == "carrier" and not transport.diverse_carriers)
            for kind, _ in first.cut_by & second.cut_by - ends
        )
    ]


def survives(transport, failure):
    if failure[0] == "node":
        return transport.restoration == "node" and failure[1] not in (transport.source, transport.target)
    return transport.restoration != "none" and (failure[0] != "carrier" or transport.diverse_carriers)


def restored_optimum(instance):
    """The cost of the cheapest design, or `None` if there is no design."""
    best, transports = math.inf, instance.transports
    share = instance.max_failure_utilisation or instance.max_utilisation
    detours = [detours_of(instance, each) for each in transports]
    has_ports = any(node.routers or node.ports is not None for node in instance.nodes)
    routers = cache(partial(routers_cost, instance))
    idle = list(map(unused_cost, instance.links))

    @cache
    def charge(position, load, utilisation):
        return link_cost(instance.links[position], load, utilisation)

    @cache
    def gain(route, failure, detour):
        """What a detour adds to the availability of a route."""
        served = {failure: detour.parts} if failure in route.parts else {}
        return availability(instance, [route.parts], served) - availability(instance, [route.parts])

    def needs(carried, utilisation):
        """For transports on paths: what each link would cost, and those that would take ports."""
        loads, prices = {}, list(idle)
        for index, path in carried:
            loads |= {channel: loads.get(channel, 0) + transports[index].size for channel in path.channels}
        for (position, _), load in loads.items():
            prices[position] = max(prices[position], charge(position, load, utilisation))
        return tuple(prices), frozenset(position for position, _ in loads if has_ports)

    def cost(prices, used):
        return sum(prices) + routers(used)

    for choice in product(*(usual_routes(instance, each) for each in transports)):
        routes = [(index, path) for index, own in enumerate(choice) for path in own]
        if not fits(math.fsum(path.delay for _, path in routes), instance.max_total_delay):
            continue
        hop_cost, usual = sum(path.cost for _, path in routes), needs(routes, instance.max_utilisation)
        if hop_cost + cost(*usual) >= best:
            continue
        # For each set of needs, the availabilities that the transports can have reached with it.
        states = {usual: {tuple(availability(instance, [path.parts for path in own]) for own in choice)}}
        for failure in sorted({failure for _, path in routes for failure in path.cut_by}):
            cut = {index: path for index, path in routes if failure in path.cut_by}
            moved = [index for index in cut if survives(transports[index], failure)]
            if not (states and moved):
                continue
            staying = [(index, path) for index, path in routes if failure not in path.cut_by]
            ways = [
                [(index, path) for path in detours[index] if failure not in path.cut_by] for index in moved
            ]
            steps = defaultdict(set)
            for taken in product(*ways):
                gains = {
                    i: gain(cut[i], failure, path) for i, path in taken if transports[i].min_availability
                }
                steps[needs([*staying, *taken], share)].add(
                    tuple(gains.get(i, 0) for i in range(len(choice)))
                )
            grown = defaultdict(set)
            for (prices, used), (more_prices, more_used) in product(states, steps):
                state = tuple(map(max, prices, more_prices)), used | more_used
                if hop_cost + cost(*state) < best:
                    pairs = product(states[prices, used], steps[more_prices, more_used])
                    grown[state] |= {tuple(map(add, *pair)) for pair in pairs}
            states = {state: _unbeaten(reached) for state, reached in grown.items()}
        for state, reached in states.items():
            if any(all(map(meets_target, transports, each)) for each in reached):
                best = min(best, hop_cost + cost(*state))
    return None if best == math.inf else best


def _unbeaten(vectors):
    kept = []
    for vector in sorted(vectors, reverse=True):
        if not any(all(map(ge, other, vector)) for other in kept):
            kept.append(vector)
    return kept
