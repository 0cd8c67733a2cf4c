"""The optimum of a tiny instance by trying every routing. It shares no code with the product."""

import math
from itertools import combinations, product
from typing import NamedTuple


class Choice(NamedTuple):
    """One way to carry a transport: a route, or two for a protected one. `links` are positions."""

    cost: float
    delay: float
    links: frozenset[int]


def fits(value, limit):
    return limit is None or value <= limit * (1 + 1e-9)


def link_cost(link, load):
    """What a used link is charged for a load; infinite if no option holds it."""
    options = [(link.capacity, 0 if link.existing else link.cost)]
    options += [(upgrade.capacity, upgrade.cost) for upgrade in link.upgrades]
    return min((cost for capacity, cost in options if fits(load, capacity)), default=math.inf)


def simple_paths(instance, nodes, links, target):
    """Every way to extend a path to the target, as its nodes and its links."""
    if nodes[-1] == target:
        yield nodes, links
        return
    for position, link in enumerate(instance.links):
        ways = [(link.source, link.target)] + ([] if instance.directed else [(link.target, link.source)])
        for tail, head in ways:
            if tail == nodes[-1] and head not in nodes:
                yield from simple_paths(instance, [*nodes, head], [*links, position], target)


def hop_options(instance, transport, link):
    """The cost and delay of a hop with each protocol that it may use."""
    names = ["secure"] if transport.secure else ["secure", "insecure"]
    protocols = [getattr(instance.protocols, name) for name in names if link.protocol in (name, "both")]
    return [(each.cost + link.unit_cost * transport.size, each.delay + link.delay) for each in protocols]


def routes(instance, transport):
    """Every route that is valid on its own, with its inner nodes."""
    found = set()
    for nodes, positions in simple_paths(instance, [transport.source], [], transport.target):
        links = [instance.links[position] for position in positions]
        if any(link_cost(link, transport.size) == math.inf for link in links):
            continue
        for hops in product(*(hop_options(instance, transport, link) for link in links)):
            cost, delay = math.fsum(cost for cost, _ in hops), math.fsum(delay for _, delay in hops)
            if fits(delay, transport.max_delay):
                found.add((Choice(cost, delay, frozenset(positions)), frozenset(nodes[1:-1])))
    return found


def choices(instance, transport):
    """The ways to carry a transport, cheapest first, less those that another on the same links beats."""
    singles = routes(instance, transport)
    if transport.protection == "none" or transport.source == transport.target:
        found = {route for route, _ in singles}
    else:
        found = {
            Choice(first.cost + second.cost, first.delay + second.delay, first.links | second.links)
            for (first, inner), (second, other_inner) in combinations(singles, 2)
            if not first.links & second.links and not (transport.protection == "node" and inner & other_inner)
        }
    kept, fastest = [], {}
    for choice in sorted(found, key=lambda choice: (choice.cost, choice.delay, sorted(choice.links))):
        if choice.delay < fastest.get(choice.links, math.inf):
            fastest[choice.links] = choice.delay
            kept.append(choice)
    return kept


def optimum(instance):
    """The cost of the cheapest design, or `None` if there is no design."""
    options = [choices(instance, transport) for transport in instance.transports]
    if not all(options):
        return None
    best = math.inf

    def extend(done, loads, hop_cost, delay):
        nonlocal best
        cost = hop_cost + sum(link_cost(instance.links[position], load) for position, load in loads.items())
        if cost >= best or not fits(delay, instance.max_total_delay):
            return
        if done == len(options):
            best = cost
            return
        size = instance.transports[done].size
        for choice in options[done]:
            added = {position: loads.get(position, 0) + size for position in choice.links}
            extend(done + 1, loads | added, hop_cost + choice.cost, delay + choice.delay)

    extend(0, {}, 0, 0)
    return None if best == math.inf else best
