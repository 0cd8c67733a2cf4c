"""Tiny instances with restoration, and their optimum by trying every route and detour."""

import math
from itertools import combinations, product
from random import Random
from typing import NamedTuple

from enumeration import fits, hop_options, link_cost, simple_paths, unused_cost
from hypothesis import strategies as st
from strategies import instance_from


class Path(NamedTuple):
    channels: frozenset
    cut_by: frozenset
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


def paths(instance, transport, limit):
    for nodes, positions in simple_paths(instance, [transport.source], [], transport.target):
        links = [instance.links[position] for position in positions]
        ways = zip(positions, links, nodes, strict=False)
        channels = frozenset((position, link.duplex and tail != link.source) for position, link, tail in ways)
        cut_by = {("link", link.id) for link in links} | {
            ("risk", risk) for link in links for risk in link.risks
        }
        cut_by |= {("node", node) for node in nodes if links}
        for hops in product(*(hop_options(instance, transport, link) for link in links)):
            cost, delay = math.fsum(hop[0] for hop in hops), math.fsum(hop[1] for hop in hops)
            if fits(delay, limit):
                yield Path(channels, frozenset(cut_by), cost, delay)


def usual_routes(instance, transport):
    """Each way to carry a transport, as one path or two."""
    singles = set(paths(instance, transport, transport.max_delay))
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
            kind == "node" and transport.protection == "link"
            for kind, _ in first.cut_by & second.cut_by - ends
        )
    ]


def survives(transport, failure):
    if failure[0] == "node":
        return transport.restoration == "node" and failure[1] not in (transport.source, transport.target)
    return transport.restoration != "none"


def restored_optimum(instance):
    """The cost of the cheapest design, or `None` if there is no design."""
    best = math.inf
    share = instance.max_failure_utilisation or instance.max_utilisation
    detours = {
        each.id: set(
            paths(instance, each, each.max_delay if each.max_detour_delay is None else each.max_detour_delay)
        )
        for each in instance.transports
    }

    def costs(carried, utilisation):
        """What each link would cost for these sizes on their channels."""
        loads, prices = {}, list(map(unused_cost, instance.links))
        for size, channels in carried:
            loads |= {channel: loads.get(channel, 0) + size for channel in channels}
        for (position, _), load in loads.items():
            prices[position] = max(prices[position], link_cost(instance.links[position], load, utilisation))
        return tuple(prices)

    for choice in product(*(usual_routes(instance, each) for each in instance.transports)):
        routes = [(each, path) for each, own in zip(instance.transports, choice, strict=True) for path in own]
        if not fits(math.fsum(path.delay for _, path in routes), instance.max_total_delay):
            continue
        hop_cost = sum(path.cost for _, path in routes)
        states = {costs([(each.size, path.channels) for each, path in routes], instance.max_utilisation)}
        for failure in {failure for _, path in routes for failure in path.cut_by}:
            states = {state for state in states if hop_cost + sum(state) < best}
            moved = [each for each, path in routes if failure in path.cut_by and survives(each, failure)]
            if states and moved:
                staying = [(each.size, path.channels) for each, path in routes if failure not in path.cut_by]
                ways = [
                    {(each.size, path.channels) for path in detours[each.id] if failure not in path.cut_by}
                    for each in moved
                ]
                needs = {costs([*staying, *taken], share) for taken in product(*ways)}
                states = {tuple(map(max, state, need)) for state in states for need in needs}
        best = min([best, *(hop_cost + sum(state) for state in states)])
    return None if best == math.inf else best
