"""How a design differs from an earlier one."""

import math
from collections import defaultdict

from linkwright.result import Changes, LinkChange, Result, RouterChange, Site, UsedLink


def _routes_by_transport(result: Result) -> dict[str, list[tuple[tuple[str, ...], tuple[str, ...]]]]:
    routes = defaultdict(list)
    for route in result.routes:
        routes[route.transport].append((tuple(route.links), tuple(route.protocols)))
    # Which of a protected transport's two routes comes first means nothing.
    return {transport: sorted(own) for transport, own in routes.items()}


def _paid_for(result: Result) -> dict[str, UsedLink]:
    """A link that exists, costs nothing and is not used is as good as absent."""
    idle = (link for link in result.idle_links if link.cost or link.action != "keep")
    return {link.id: link for link in (*result.links, *idle)}


def _rise(change: LinkChange | RouterChange) -> float:
    before, after = ((side.cost or 0) if side else 0 for side in (change.before, change.after))
    return after - before


def _link_changes(before: Result, after: Result) -> list[LinkChange]:
    old, new = _paid_for(before), _paid_for(after)

    def is_same(one: UsedLink | None, other: UsedLink | None) -> bool:
        return bool(one and other and one.capacity == other.capacity and math.isclose(one.cost, other.cost))

    changed = (
        LinkChange(old.get(id), new.get(id)) for id in new | old if not is_same(old.get(id), new.get(id))
    )
    return sorted(changed, key=lambda change: -abs(_rise(change)))


def _router_changes(before: Result, after: Result) -> list[RouterChange]:
    old, new = ({site.id: site for site in result.sites if site.router} for result in (before, after))

    def is_same(one: Site | None, other: Site | None) -> bool:
        return bool(
            one and other and one.router == other.router and math.isclose(one.cost or 0, other.cost or 0)
        )

    changed = (
        RouterChange(old.get(id), new.get(id)) for id in new | old if not is_same(old.get(id), new.get(id))
    )
    return sorted(changed, key=lambda change: -abs(_rise(change)))


def compare(before: Result, after: Result) -> Changes:
    old_links, new_links = ({link.id: link.capacity for link in result.links} for result in (before, after))
    old_routes, new_routes = _routes_by_transport(before), _routes_by_transport(after)
    is_alike = (before.units.cost, before.months_included) == (after.units.cost, after.months_included)
    is_priced = is_alike and before.cost is not None
    return Changes(
        cost_before=before.cost if is_alike else None,
        links=_link_changes(before, after) if is_priced else [],
        routers=_router_changes(before, after) if is_priced else [],
        links_added=[link for link in new_links if link not in old_links],
        links_removed=[link for link in old_links if link not in new_links],
        links_resized=[
            link for link, capacity in new_links.items() if old_links.get(link, capacity) != capacity
        ],
        transports_added=[transport for transport in new_routes if transport not in old_routes],
        transports_removed=[transport for transport in old_routes if transport not in new_routes],
        transports_rerouted=[
            transport
            for transport, routes in new_routes.items()
            if old_routes.get(transport, routes) != routes
        ],
    )
