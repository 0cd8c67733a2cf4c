"""What a design asks its owner to do with the router of each site."""

from linkwright.analysis.checker.sites import existing_router, ports_taken, router_for
from linkwright.instance import Instance, Node
from linkwright.result import Result, Site


def add_sites(instance: Instance, result: Result) -> None:
    taken = ports_taken(instance, {link.id for link in result.links})
    sites = [_site(node, taken[node.id]) for node in instance.nodes]
    result.sites = [site for site in sites if site.ports]
    result.idle_sites = [site for site in sites if site.action == "remove"]


def _site(node: Node, ports: int) -> Site:
    site, new, old = Site(node.id, ports), router_for(node, ports), existing_router(node)
    if old:
        site.action, site.old_router, site.old_cost = (
            "remove",
            old.name,
            old.cost - old.one_off_included or None,
        )
    if new:
        site.action = "keep" if new.existing else "replace" if old else "buy"
        site.router, site.router_ports = new.name, new.ports
        site.cost, site.one_off = new.cost, new.one_off_included or None
    return site
