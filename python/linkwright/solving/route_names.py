"""Between the solvers' flat routings and the named routes, detours and links of a result.

Each `instance` here is the one `on_offer`.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import Literal

from linkwright import _core
from linkwright.instance import Instance, Link, Transport
from linkwright.result import Detour, Failure, Route, UsedLink
from linkwright.solving.numbering import ListedRouting, Numbered, base_options, idle_cost

_PROTOCOLS: tuple[Literal["insecure"], Literal["secure"]] = ("insecure", "secure")


def _name_route(instance: Instance, numbered: Numbered, owner: int, hops: list[int]) -> Route:
    transport, links = instance.transports[owner], [instance.links[hop >> 2] for hop in hops]
    return Route(
        transport.id,
        [
            transport.source,
            *(link.source if hop & 2 else link.target for hop, link in zip(hops, links, strict=True)),
        ],
        [link.id for link in links],
        [_PROTOCOLS[hop & 1] for hop in hops],
        sum(map(numbered.hop_delay, hops), 0.0),
    )


def _failure_names(instance: Instance) -> Callable[[int], Failure]:
    """The core numbers the links, then the nodes, the risks and the carriers."""
    links = instance.links
    names = {
        "link": [link.id for link in links],
        "node": [node.id for node in instance.nodes],
        "risk": list(dict.fromkeys(risk for link in links for risk in link.risks)),
        "carrier": list(dict.fromkeys(link.carrier for link in links if link.carrier is not None)),
    }
    failures = [(kind, name) for kind in names for name in names[kind]]
    return lambda number: Failure(**dict([failures[number]]))


def name_routes(instance: Instance, numbered: Numbered, routing: ListedRouting) -> list[Route]:
    starts, hops = routing
    spans = zip(numbered.route_owners(), pairwise(starts), strict=False)
    return [_name_route(instance, numbered, owner, hops[first:end]) for owner, (first, end) in spans]


def name_detours(
    instance: Instance, numbered: Numbered, problem: _core.Problem, routing: ListedRouting
) -> list[Detour]:
    """Failures that have the same detour share an entry."""
    if not problem.has_restoration:
        return []
    (starts, hops), name = routing, _failure_names(instance)
    spans = pairwise(starts[len(numbered.route_owners()) :])
    served = defaultdict(list)
    for (owner, failure), (first, end) in zip(problem.detour_failures(*routing), spans, strict=True):
        served[owner, tuple(hops[first:end])].append(name(failure))
    routes = (
        (_name_route(instance, numbered, owner, list(own)), failures)
        for (owner, own), failures in served.items()
    )
    return [
        Detour(one.transport, one.nodes, one.links, one.protocols, one.delay, failures)
        for one, failures in routes
    ]


def _used(link: Link, load: float, capacity: float, added: float) -> UsedLink:
    idle = idle_cost(link)
    # An option's own figure has no rounding noise.
    cost = next((cost for _, cost in base_options(link) if cost - idle == added), added + idle)
    return UsedLink(link.id, load, None if capacity == math.inf else capacity, cost if idle else added)


def name_links(instance: Instance, problem: _core.Problem, routing: ListedRouting) -> list[UsedLink]:
    links = {
        index: _used(instance.links[index], load, capacity, cost)
        for index, load, capacity, cost in problem.charges(*routing)
    }
    if problem.has_restoration:
        name = _failure_names(instance)
        for link in links.values():
            link.worst_load = link.load
        for index, load, failure in problem.worst_loads(*routing):
            if load > links[index].load * (1 + problem.rounding_error):
                links[index].worst_load, links[index].worst_failure = load, name(failure)
    return list(links.values())


def number_routes(
    instance: Instance, numbered: Numbered, problem: _core.Problem, routes: list[Route], detours: list[Detour]
) -> ListedRouting:
    """The routes and detours as hops. One is left empty where its transport or one of its links has gone.

    Whether the hops still make a valid route is for the core to judge.
    """
    links = {link.id: (index, link) for index, link in enumerate(instance.links)}
    starts, hops = [0], list[int]()

    def add(transport: Transport, route: Route | None) -> None:
        node = transport.source
        if route and len(route.links) == len(route.protocols) and all(link in links for link in route.links):
            for link_id, protocol in zip(route.links, route.protocols, strict=True):
                index, link = links[link_id]
                forward = link.source == node
                hops.append(4 * index + 2 * (not forward) + (protocol == "secure"))
                node = link.target if forward else link.source
        starts.append(len(hops))

    by_transport = defaultdict(list)
    for route in routes:
        by_transport[route.transport].append(route)
    for transport, numbers in zip(instance.transports, numbered.transports, strict=True):
        own = by_transport[transport.id]
        for copy in range(numbers.route_count):
            add(transport, own[copy] if copy < len(own) else None)
    if problem.has_restoration:
        name = _failure_names(instance)
        known = {
            (detour.transport, str(failure)): detour for detour in detours for failure in detour.failures
        }
        for owner, failure in problem.detour_failures(starts, hops):
            transport = instance.transports[owner]
            add(transport, known.get((transport.id, str(name(failure)))))
    return starts, hops
