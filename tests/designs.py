"""Results written by hand from given routes, for tests that need a particular design."""

from collections import Counter

from linkwright import Result, Route, UsedLink
from linkwright.solving.numbering import base_options


def design(instance, paths, **fields):
    """`paths` holds (transport id, link ids). A hop is secure only where it has to be."""
    links = {link.id: link for link in instance.links}
    transports = {transport.id: transport for transport in instance.transports}
    routes, loads, cost = [], Counter(), 0
    for name, path in paths:
        transport = transports[name]
        route = Route(name, [transport.source], list(path), [], 0)
        for link in map(links.get, path):
            route.nodes.append(link.target if route.nodes[-1] == link.source else link.source)
            route.protocols.append("secure" if transport.secure or link.protocol == "secure" else "insecure")
            protocol = getattr(instance.protocols, route.protocols[-1])
            route.delay += link.delay + protocol.delay
            cost += protocol.cost + link.unit_cost * transport.size
            loads[link.id] += transport.size
        routes.append(route)
    used = []
    for name, load in loads.items():
        capacity, price = next(option for option in base_options(links[name]) if option[0] >= load)
        used.append(UsedLink(name, load, None if capacity == float("inf") else capacity, price))
        cost += price
    figures = {"status": "feasible", "cost": cost, "lower_bound": cost / 2, "gap": 0.5 if cost else 0}
    return Result(instance=instance.name, seconds=1, links=used, routes=routes, **figures | fields)


def no_design(instance, status="infeasible", **fields):
    figures = {"cost": None, "lower_bound": None, "gap": None, "seconds": 1}
    return Result(instance=instance.name, status=status, links=[], routes=[], **figures | fields)
