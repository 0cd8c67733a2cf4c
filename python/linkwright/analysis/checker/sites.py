"""Holds each site to its ports, and finds the router that it is charged."""

from collections import Counter
from collections.abc import Container, Iterator

from linkwright.analysis.checker.figures import figure, same
from linkwright.instance import Instance, Node, Router
from linkwright.result import Site
from linkwright.support.text import counted


def ports_taken(instance: Instance, used: Container[str]) -> Counter[str]:
    """By node. A required link takes its ports even if it is not among those used."""
    links = (link for link in instance.links if link.required or link.id in used)
    return Counter(end for link in links for end in (link.source, link.target))


def router_for(node: Node, ports: int) -> Router | None:
    """The cheapest with that many ports. Among equals, the one that is there, and then the largest."""
    fitting = (router for router in node.routers if 0 < ports <= router.ports)
    return min(fitting, key=lambda router: (router.cost, not router.existing, -router.ports), default=None)


def existing_router(node: Node) -> Router | None:
    return next((router for router in node.routers if router.existing), None)


def port_faults(node: Node, ports: int) -> Iterator[str]:
    has = f"site {node.id}: has {counted(ports, 'link')}"
    if node.ports is not None and ports > node.ports:
        yield f"{has}, but only {counted(node.ports, 'port')}"
    if node.routers and ports > (most := max(router.ports for router in node.routers)):
        yield f"{has}, but its largest router has {counted(most, 'port')}"


def stated_site(site: Site, node: Node, ports: int) -> Iterator[str]:
    """A solution need not say which router a site has, but what it says must be so."""
    states, charged, old = f"site {site.id}: states", router_for(node, ports), existing_router(node)
    price = charged.cost if charged else 0
    if site.ports != ports:
        yield f"{states} {counted(site.ports, 'port')} in use, but has {counted(ports, 'link')}"
    if site.cost is not None and not same(site.cost, price):
        yield f"{states} the cost {figure(site.cost)}, but its router costs {figure(price)}"
    if site.router is not None:
        named = (router for router in node.routers if router.name == site.router and router.ports >= ports)
        charged = next((router for router in named if ports and same(router.cost, price)), None)
        if charged is None:
            yield f"{states} the router {site.router}, which is not the cheapest with a port for each link"
            return
    if charged is None:
        action = old and "remove"
    else:
        action = "keep" if charged.existing else "replace" if old else "buy"
    true = {
        "action": action,
        "router_ports": charged and charged.ports,
        "one_off": charged and charged.one_off_included,
        "old_router": old and old.name,
        "old_cost": old and old.cost - old.one_off_included,
    }
    for name, value in true.items():
        if (said := getattr(site, name)) not in (None, value):
            yield f"{states} the {name} {said}, but that is {value or 'none'}"
