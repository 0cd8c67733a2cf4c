"""Between the solvers' flat routings and the named routes and links of a result."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import Literal

from linkwright import _core
from linkwright.instance import Instance
from linkwright.result import Route, UsedLink
from linkwright.solving.numbering import ListedRouting, Numbered

_PROTOCOLS: tuple[Literal["insecure"], Literal["secure"]] = ("insecure", "secure")


def name_routes(instance: Instance, numbered: Numbered, routing: ListedRouting) -> list[Route]:
    starts, hops = routing
    links = [instance.links[hop >> 2] for hop in hops]
    heads = [link.source if hop & 2 else link.target for hop, link in zip(hops, links, strict=True)]
    delays = [numbered.hop_delay(hop) for hop in hops]
    link_ids, protocols = [link.id for link in links], [_PROTOCOLS[hop & 1] for hop in hops]
    transports = [instance.transports[index] for index in numbered.route_owners()]
    return [
        Route(
            transport.id,
            [transport.source, *heads[first:end]],
            link_ids[first:end],
            protocols[first:end],
            sum(delays[first:end], 0.0),
        )
        for transport, (first, end) in zip(transports, pairwise(starts), strict=True)
    ]


def name_links(instance: Instance, problem: _core.Problem, routing: ListedRouting) -> list[UsedLink]:
    return [
        UsedLink(instance.links[index].id, load, None if capacity == math.inf else capacity, cost)
        for index, load, capacity, cost in problem.charges(*routing)
    ]


def number_routes(instance: Instance, numbered: Numbered, routes: list[Route]) -> ListedRouting:
    """The routes as hops. A route is left empty where its transport or one of its links has gone.

    Whether the hops still make a valid route is for the core to judge.
    """
    links = {link.id: (index, link) for index, link in enumerate(instance.links)}
    by_transport = defaultdict(list)
    for route in routes:
        if len(route.links) == len(route.protocols) and all(link in links for link in route.links):
            by_transport[route.transport].append(route)
    starts, hops = [0], []
    for transport, numbers in zip(instance.transports, numbered.transports, strict=True):
        own = by_transport[transport.id]
        for copy in range(numbers.route_count):
            node = transport.source
            for link_id, protocol in (
                zip(own[copy].links, own[copy].protocols, strict=True) if copy < len(own) else ()
            ):
                index, link = links[link_id]
                forward = link.source == node
                hops.append(4 * index + 2 * (not forward) + (protocol == "secure"))
                node = link.target if forward else link.source
            starts.append(len(hops))
    return starts, hops
