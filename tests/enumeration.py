"""The optimum of a tiny instance by trying every routing. It shares no code with the product."""

import math
from functools import cache, partial
from itertools import combinations, product
from typing import NamedTuple


class Choice(NamedTuple):
    """One way to carry a transport: a route, or two for a protected one."""

    cost: float
    delay: float
    channels: frozenset[tuple[int, bool]]
    """What it loads: a link's position, and whether that is the way back on a duplex link."""
    availability: float

    @property
    def links(self):
        return frozenset(position for position, _ in self.channels)


def fits(value, limit):
    return limit is None or value <= limit * (1 + 1e-9)


def link_cost(link, load, utilisation=1):
    """What a used link is charged for a load; infinite if nothing holds it."""
    if link.forbidden:
        return math.inf
    options = [(link.capacity, link.keep_cost if link.existing else link.cost)]
    options += [(upgrade.capacity, upgrade.cost) for upgrade in link.upgrades]
    modules = tuple(sorted((module.capacity, module.cost) for module in link.modules))
    needed = load / utilisation / (1 + 1e-9)
    return min(cost + (0 if own is None else top_up(modules, needed - own)) for own, cost in options)


def unused_cost(link):
    given_up = math.inf if link.required else link.cancel_cost if link.existing else 0
    return min(given_up, link_cost(link, 0))


def top_up(modules, shortfall):
    """The least cost of modules that make up a shortfall."""
    if shortfall <= 0:
        return 0
    return least_module_cost(modules, shortfall) if modules else math.inf


@cache
def least_module_cost(modules, shortfall):
    """Tries every count of the wider modules, and fills up with the narrowest, which is the first."""
    (narrowest, price), *wider = modules
    best = math.inf
    for counts in product(*(range(math.ceil(shortfall / capacity) + 1) for capacity, _ in wider)):
        rest, spent = shortfall, 0
        for count, (capacity, cost) in zip(counts, wider, strict=True):
            rest, spent = rest - count * capacity, spent + count * cost
        best = min(best, spent + max(0, math.ceil(rest / narrowest)) * price)
    return best


def routers_cost(instance, used):
    """With the links at these positions in use; infinite if some node lacks ports."""
    total = 0
    for node in (node for node in instance.nodes if node.routers or node.ports is not None):
        taken = sum(
            (link.source, link.target).count(node.id)
            for position, link in enumerate(instance.links)
            if link.required or position in used
        )
        if not fits(taken, node.ports):
            return math.inf
        if taken and node.routers:
            total += min((each.cost for each in node.routers if each.ports >= taken), default=math.inf)
    return total


def path_parts(instance, nodes, positions):
    links = {("link", instance.links[position].id) for position in positions}
    return frozenset(links | {("node", node) for node in nodes[1:-1]})


def availability(instance, routes, detours=None):
    """Of one or two routes, or of one with a detour for some of its parts. A path is the set of its parts."""
    shares = {("link", link.id): link.availability for link in instance.links}
    shares |= {("node", node.id): node.availability for node in instance.nodes}

    def up(parts):
        return math.prod(sorted(shares[part] for part in parts))

    first, last = routes[0], routes[-1]
    restored = ((1 - shares[part]) * up((first | path) - {part}) for part, path in (detours or {}).items())
    return up(first) + (up(last) - up(first | last)) + sum(restored)


def meets_target(transport, reached):
    return reached >= (transport.min_availability or 0) - 1e-12


def simple_paths(instance, nodes, links, target):
    """Every way to extend a path to the target by way of nodes that may relay, as its nodes and its links."""
    if nodes[-1] == target:
        yield nodes, links
        return
    if links and not next(node for node in instance.nodes if node.id == nodes[-1]).transit:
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
    """Every route that is valid on its own, with its parts and its risks."""
    found = set()
    for nodes, positions in simple_paths(instance, [transport.source], [], transport.target):
        links = [instance.links[position] for position in positions]
        if not fits(len(links), transport.max_hops):
            continue
        if any(link_cost(link, transport.size, instance.max_utilisation) == math.inf for link in links):
            continue
        channels = frozenset(
            (position, link.duplex and tail != link.source)
            for position, link, tail in zip(positions, links, nodes, strict=False)
        )
        risks = frozenset(risk for link in links for risk in link.risks)
        risks |= {("carrier", link.carrier) for link in links if link.carrier and transport.diverse_carriers}
        parts = path_parts(instance, nodes, positions)
        reached = availability(instance, [parts])
        for hops in product(*(hop_options(instance, transport, link) for link in links)):
            cost, delay = math.fsum(cost for cost, _ in hops), math.fsum(delay for _, delay in hops)
            if fits(delay, transport.max_delay):
                found.add((Choice(cost, delay, channels, reached), parts, risks))
    return found


def choices(instance, transport):
    """The ways to carry a transport, cheapest first, less those that another on the same channels beats."""
    singles = routes(instance, transport)
    if transport.protection == "none" or transport.source == transport.target:
        found = {route for route, _, _ in singles}
    else:
        found = {
            Choice(
                first.cost + second.cost,
                first.delay + second.delay,
                first.channels | second.channels,
                availability(instance, [parts, other_parts]),
            )
            for (first, parts, risks), (second, other_parts, other_risks) in combinations(singles, 2)
            if not first.links & second.links
            and not risks & other_risks
            and not (transport.protection == "node" and parts & other_parts)
        }
    if transport.restoration == "none":
        found = {choice for choice in found if meets_target(transport, choice.availability)}
    kept, fastest = [], {}
    for choice in sorted(
        found, key=lambda choice: (choice.cost, choice.delay, sorted(choice.channels), choice)
    ):
        if choice.delay < fastest.get(choice.channels, math.inf):
            fastest[choice.channels] = choice.delay
            kept.append(choice)
    return kept


def optimum(instance):
    """The cost of the cheapest design, or `None` if there is no design."""
    options = [choices(instance, transport) for transport in instance.transports]
    if not all(options):
        return None
    cheapest = [own[0].cost for own in options]
    fastest = [min(choice.delay for choice in own) for own in options]
    best = math.inf
    unused = {at: price for at, link in enumerate(instance.links) if (price := unused_cost(link))}

    routers = cache(partial(routers_cost, instance))

    @cache
    def charge(position, load):
        return link_cost(instance.links[position], load, instance.max_utilisation)

    def extend(done, loads, hop_cost, delay):
        nonlocal best
        peaks = {}
        for (position, _), load in loads.items():
            peaks[position] = max(load, peaks.get(position, 0))
        cost = hop_cost + sum(charge(position, load) for position, load in peaks.items())
        cost += sum(price for position, price in unused.items() if position not in peaks)
        cost += routers(frozenset(peaks))
        if cost + sum(cheapest[done:]) >= best or not fits(
            delay + sum(fastest[done:]), instance.max_total_delay
        ):
            return
        if done == len(options):
            best = cost
            return
        size = instance.transports[done].size
        for choice in options[done]:
            added = {channel: loads.get(channel, 0) + size for channel in choice.channels}
            extend(done + 1, loads | added, hop_cost + choice.cost, delay + choice.delay)

    extend(0, {}, 0, 0)
    return None if best == math.inf else best
