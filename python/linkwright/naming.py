"""Between the solvers' flat routings and the named routes and links of a result."""

from collections import defaultdict
from itertools import pairwise
from typing import Literal

import numpy as np

from linkwright.instance import TOLERANCE, Instance
from linkwright.network import Network, Routing, cost_steps
from linkwright.result import Route, UsedLink

_PROTOCOLS: tuple[Literal["insecure"], Literal["secure"]] = ("insecure", "secure")


def name_routes(instance: Instance, network: Network, routing: Routing) -> list[Route]:
    links, reversed_, secure = routing.hops >> 2, routing.hops & 2, routing.hops & 1
    heads = np.where(reversed_, network.link_source[links], network.link_target[links])
    node_ids = [instance.nodes[node].id for node in heads.tolist()]
    link_ids = [instance.links[link].id for link in links.tolist()]
    protocols = [_PROTOCOLS[protocol] for protocol in secure.tolist()]
    delays = (network.protocol_delay[secure] + network.link_delay[links]).tolist()
    transports = [instance.transports[index] for index in network.route_transport.tolist()]
    return [
        Route(
            transport.id,
            [transport.source, *node_ids[first:end]],
            link_ids[first:end],
            protocols[first:end],
            sum(delays[first:end], 0.0),
        )
        for transport, (first, end) in zip(transports, pairwise(routing.starts.tolist()), strict=True)
    ]


def name_links(instance: Instance, network: Network, routing: Routing) -> list[UsedLink]:
    links = routing.hops >> 2
    sizes = np.repeat(network.size[network.route_transport], np.diff(routing.starts))
    loads = np.bincount(links, sizes, network.link_count).tolist()
    used = []
    for index in np.flatnonzero(np.bincount(links)).tolist():
        link, load = instance.links[index], loads[index]
        steps = cost_steps(link)
        capacity, cost = next((step for step in steps if load <= step[0] * (1 + TOLERANCE)), steps[-1])
        used.append(UsedLink(link.id, load, None if capacity == np.inf else capacity, cost))
    return used


def number_routes(instance: Instance, routes: list[Route]) -> Routing:
    """The routes as hops. A route is left empty where its transport or one of its links has gone.

    Whether the hops still make a valid route is for the core to judge.
    """
    links = {link.id: (index, link) for index, link in enumerate(instance.links)}
    by_transport = defaultdict(list)
    for route in routes:
        if len(route.links) == len(route.protocols) and all(link in links for link in route.links):
            by_transport[route.transport].append(route)
    starts, hops = [0], []
    for transport in instance.transports:
        own = by_transport[transport.id]
        for copy in range(1 if transport.protection == "none" else 2):
            node = transport.source
            for link_id, protocol in zip(own[copy].links, own[copy].protocols, strict=True) if copy < len(own) else ():
                index, link = links[link_id]
                forward = link.source == node
                hops.append(4 * index + 2 * (not forward) + (protocol == "secure"))
                node = link.target if forward else link.source
            starts.append(len(hops))
    return Routing(np.array(starts, np.int64), np.array(hops, np.int64))
