"""What a site's routers cost once it has one of them."""

from collections.abc import Iterator

from linkwright.instance import Instance, Node, Router
from linkwright.planning.prices import tidy
from linkwright.result import Result


def keep_router(node: Node, router: Router, *, recurs: bool) -> None:
    """Its one-off price is spent. Unless prices recur, that is all of its cost."""
    router.cost, router.one_off_included = tidy(router.cost - router.one_off_included) if recurs else 0, 0
    for other in node.routers:
        other.existing = other is router


def build_on_router(node: Node, router: Router) -> bool:
    """It is paid for, and one with more ports costs the difference. Returns whether that changed anything."""
    before, node.routers = node.routers, [Router(router.name, router.ports, 0, existing=True)]
    for larger in (other for other in before if other.ports > router.ports):
        one_off = max(0, larger.one_off_included - router.one_off_included)
        fees = max(0, (larger.cost - larger.one_off_included) - (router.cost - router.one_off_included))
        node.routers.append(Router(larger.name, larger.ports, tidy(one_off + fees), tidy(one_off)))
    return node.routers != before


def routers_in(design: Result, instance: Instance) -> Iterator[tuple[Node, str, Router | None]]:
    """Each node that has routers and gets one in the design, with its name, and its record if it has that."""
    names = {site.id: site.router for site in design.sites}
    for node in instance.nodes:
        if node.routers and (name := names.get(node.id)) is not None:
            yield node, name, next((router for router in node.routers if router.name == name), None)
