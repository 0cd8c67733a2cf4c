"""What a design asks its owner to do with the router of each site."""

from collections import Counter

from linkwright.analysis.checker.sites import existing_router, ports_taken, router_for
from linkwright.instance import Instance, Node
from linkwright.result import Result, RouterAction, Site

_RANKS: dict[RouterAction | None, int] = {"buy": 0, None: 0, "replace": 1, "remove": 2, "keep": 3}


def add_sites(instance: Instance, result: Result) -> None:
    taken = ports_taken(instance, {link.id for link in result.links})
    sites = [_site(node, taken[node.id]) for node in instance.nodes]
    result.sites = [site for site in sites if site.ports]
    result.idle_sites = [site for site in sites if site.action == "remove"]


def _site(node: Node, ports: int) -> Site:
    site, new, old = Site(node.id, ports), router_for(node, ports), existing_router(node)
    if old:
        site.action, site.old_router = "remove", old.name
        site.old_cost = old.cost - old.one_off_included or None
    if new:
        site.action = "keep" if new.existing else "replace" if old else "buy"
        site.router, site.router_ports = new.name, new.ports
        site.cost, site.one_off = new.cost, new.one_off_included or None
    return site


def router_orders_of(result: Result) -> list[Site]:
    """By their action, and then the dearest first."""
    sites = [site for site in result.sites + result.idle_sites if site.router or site.old_router]
    return sorted(sites, key=lambda site: (_RANKS[site.action], -(site.cost or 0)))


def router_tally(result: Result) -> str:
    """As in `3 to buy, 1 to keep`. It is empty if no site has a router."""
    counts = Counter(site.action or "buy" for site in router_orders_of(result))
    return ", ".join(f"{count:,} to {action}" for action, count in counts.items())


def router_words(site: Site) -> str:
    """As in `Edge`, or `Edge > Core` for one that is replaced."""
    names = (site.old_router, site.router) if site.action != "keep" else (site.router,)
    return " > ".join(filter(None, names))
