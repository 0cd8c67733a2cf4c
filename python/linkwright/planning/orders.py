"""What a design asks its owner to do with each link."""

import math
from typing import NamedTuple

from msgspec.structs import replace

from linkwright.analysis.availability import add_availability, availability_caveats
from linkwright.analysis.checker.purchases import Purchase, cheapest, options
from linkwright.analysis.exposure import survival_caveats
from linkwright.instance import TOLERANCE, Instance, Link, Module, Node, Upgrade
from linkwright.planning.lengths import Ruler
from linkwright.planning.router_orders import add_sites
from linkwright.result import Action, ModuleCount, Result, UsedLink
from linkwright.support.remarks import caveats_in
from linkwright.support.text import money, with_unit
from linkwright.validation.messages import quote


class Bought(NamedTuple):
    """The position of a link's option in `offers_of`, the modules beside it, and what all that costs once."""

    position: int
    modules: list[ModuleCount]
    one_off: float


def add_orders(instance: Instance, result: Result) -> None:
    """Adds to a valid design all that it takes to read its orders without the instance."""
    links, ruler = {link.id: link for link in instance.links}, Ruler(instance.nodes)
    result.links = [_order(links.pop(used.id), used, ruler) for used in result.links]
    idle = (link for link in links.values() if link.existing or link.required)
    result.idle_links = [_order(link, _unused(link), ruler) for link in idle]
    result.nodes = [
        Node(node.id, node.x, node.y, node.lon, node.lat, node.label)
        for node in instance.nodes
        if (node.label, node.lon, node.lat) != (None, None, None)
    ]
    add_sites(instance, result)
    add_availability(instance, result)
    add_context(instance, result)


def add_context(instance: Instance, result: Result) -> None:
    result.units, result.months_included = instance.units, instance.months_included
    result.mentions_security = mentions_security(instance)
    result.caveats = survival_caveats(instance, result) + availability_caveats(instance, result)
    result.caveats += escaped_fees(instance, result) + caveats_in(instance.description)


def escaped_fees(instance: Instance, result: Result) -> list[str]:
    """A sentence for each order that leaves a contract for a lower recurring price, and pays no fee."""
    upgrades = (order for order in result.links if order.action == "upgrade")
    lower = {each.id for each in upgrades if each.cost - (each.one_off or 0) < (each.old_cost or 0)}
    return [
        f"The upgrade of {quote(link.id)} lowers its recurring price, and is taken to escape its "
        f"cancellation fee of {with_unit(money(link.cancel_cost), instance.units.cost)}. "
        "If the carrier will not agree, give the link its 'months remaining', or make it 'fixed'."
        for link in instance.links
        if link.id in lower and link.cancel_cost and not link.owed_months and instance.months_included
    ]


def mentions_security(instance: Instance) -> bool:
    return (
        instance.protocols.secure != instance.protocols.insecure
        or any(link.protocol != "both" for link in instance.links)
        or any(transport.secure for transport in instance.transports)
    )


def offers_of(link: Link) -> list[Upgrade]:
    """The link's own option, and then its upgrades."""
    own = (link.keep_cost, 0) if link.existing else (link.cost, link.one_off_included)
    return [Upgrade(link.capacity, *own), *link.upgrades]


def width(capacity: float | None) -> float:
    return math.inf if capacity is None else capacity


def _unused(link: Link) -> UsedLink:
    """Where it makes no difference, a link that costs something is cancelled, and a free one is kept."""
    offer = min(offers_of(link), key=lambda offer: offer.cost)
    if link.forbidden or (not link.required and link.keep_cost and link.cancel_cost <= offer.cost):
        return UsedLink(link.id, 0.0, 0.0, link.cancel_cost, action="cancel")
    return UsedLink(link.id, 0.0, offer.capacity, offer.cost)


def _is_bought(offer: Upgrade, used: UsedLink) -> bool:
    pairs = ((width(offer.capacity), width(used.capacity)), (offer.cost, used.cost))
    return all(math.isclose(*pair, rel_tol=TOLERANCE) for pair in pairs)


def purchase_of(link: Link, used: UsedLink) -> Bought:
    """What makes up the capacity and the cost that a design states."""
    offers = offers_of(link)
    if link.modules and used.capacity and not (link.existing and _is_bought(offers[0], used)):
        return _with_modules(link, used.capacity, used.cost)
    exact = [at for at, offer in enumerate(offers) if _is_bought(offer, used)]
    # Free modules lift the limit on the capacity, so that only the cost tells the option.
    by_cost = [at for at, offer in enumerate(offers) if math.isclose(offer.cost, used.cost)]
    position = next(iter(exact or by_cost), 0)
    return Bought(position, [], offers[position].one_off_included)


def _order(link: Link, used: UsedLink, ruler: Ruler) -> UsedLink:
    is_wider = width(used.capacity) > width(link.capacity) * (1 + TOLERANCE)
    action: Action = "upgrade" if is_wider else "replace"
    action = "build" if not link.existing else "keep" if _is_bought(offers_of(link)[0], used) else action
    if used.action == "cancel":
        action, bought = "cancel", Bought(0, [], used.cost)
    else:
        bought = purchase_of(link, used)
    return replace(
        used,
        source=link.source,
        target=link.target,
        action=action,
        length=ruler.length(link),
        modules=bought.modules,
        carrier=link.carrier,
        one_off=bought.one_off or None,
        old_capacity=link.capacity if link.existing else None,
        old_cost=link.keep_cost or None if link.existing else None,
        port_cost=None if link.existing else link.port_cost_included or None,
    )


def _with_modules(link: Link, capacity: float, cost: float) -> Bought:
    """A cheapest purchase, with as many modules of the widest kind as can be."""
    needed, budget = capacity * (1 - TOLERANCE), math.nextafter(cost * (1 + TOLERANCE), math.inf)

    def can_complete(start: Purchase, kinds: list[Module]) -> bool:
        rest = Link(link.id, link.source, link.target, start.cost, capacity=start.capacity, modules=kinds)
        return cheapest(rest, needed, below=budget) is not None

    kinds = sorted(link.modules, key=lambda module: (-module.capacity, module.cost))
    within = (option for option in options(link) if option.capacity <= capacity * (1 + TOLERANCE))
    widest_first = sorted(within, key=lambda option: -option.capacity)
    bought, counts = next((option for option in widest_first if can_complete(option, kinds)), None), []
    if bought is None:
        return Bought(0, [], 0)  # The figures are those of no purchase, which is for the checker to say.
    position = options(link).index(bought)
    one_off = offers_of(link)[position].one_off_included
    for at, kind in enumerate(kinds):
        # If some count can be completed, so can every lower one.
        least, most = 0, max(0, math.ceil((needed - bought.capacity) / kind.capacity))
        while least < most and kinds[at + 1 :]:
            count = (least + most + 1) // 2
            start = Purchase(bought.capacity + count * kind.capacity, bought.cost + count * kind.cost)
            least, most = (count, most) if can_complete(start, kinds[at:]) else (least, count - 1)
        if most:
            one_off += most * kind.one_off_included
            counts.append(ModuleCount(kind.capacity, most))
            bought = Purchase(bought.capacity + most * kind.capacity, bought.cost + most * kind.cost)
    return Bought(position, counts, one_off)
