"""Makes the links and routers of an earlier design exist."""

import math

from linkwright.errors import InputError
from linkwright.instance import TOLERANCE, Instance, Link, Upgrade
from linkwright.planning.orders import offers_of, width
from linkwright.planning.ports import charge_ports
from linkwright.planning.prices import pays_fee, tidy
from linkwright.planning.routers import build_on_router, routers_in
from linkwright.result import Result, UsedLink
from linkwright.support.units import known_unit, scaled
from linkwright.validation import validate
from linkwright.validation.messages import Problems, quote


def build_on(instance: Instance, design: Result) -> Instance:
    """A copy of the instance in which the links of an earlier design exist, at the capacity that it bought.

    A wider option then costs the difference in price, and modules can be added as before. Its
    routers exist too, and one with more ports costs the difference.

    Raises:
        InputError: The result holds no design, or names a link or router that the instance lacks.
    """
    if not isinstance(design, Result):
        raise InputError(f"expected a Result, found {quote(design)}; linkwright.read_solution reads a file")
    instance = validate(instance)
    take_over(instance, design, "the design to build on")
    return instance


def take_over(instance: Instance, design: Result, origin: str) -> bool:
    """Does `build_on` in place, to a valid instance. Returns whether that changed anything."""
    if design.status not in ("optimal", "feasible"):
        raise InputError(f"{origin}: holds no design to build on; its status is {design.status}")
    links, problems = {link.id: link for link in instance.links}, Problems()
    theirs, ours = (known_unit(units.capacity or "", "rate") for units in (design.units, instance.units))
    factor = theirs.size / ours.size if theirs and ours else 1
    changed = False
    for used in design.links + design.idle_links:
        link, place = links.get(used.id), f"{origin}, link {quote(used.id)}"
        if link is None:
            if used in design.links:
                problems.add(
                    place, "the instance has no such link; read it with the options that the design had"
                )
        elif used.source is not None and {used.source, used.target} != {link.source, link.target}:
            there, here = (f"{quote(each.source)} and {quote(each.target)}" for each in (used, link))
            problems.add(
                place, f"joins {there}, but in the instance {here}; give the links ids that stay the same"
            )
        elif used.capacity is not None and not 0 <= used.capacity < math.inf:
            problems.add(place, f"its capacity must be a finite number of 0 or more, not {used.capacity}")
        elif used.action == "cancel":
            changed |= cancel(link, is_apart=instance.months_included is not None)
        else:
            changed |= _make_existing(link, used, factor)
    for node, name, router in routers_in(design, instance):
        if router:
            changed |= build_on_router(node, router)
        else:
            problems.add(
                f"{origin}, site {quote(node.id)}", f"the instance has no router {quote(name)} there"
            )
    problems.raise_if_any()
    return changed


def deduct_one_off(offer: Upgrade, price: float) -> None:
    """Takes off no more than the offer's one-off part."""
    once = max(0, tidy(offer.one_off_included - price))
    offer.cost, offer.one_off_included = max(once, tidy(offer.cost - offer.one_off_included + once)), once


def lower_fee(link: Link, cancel_cost: float) -> None:
    """Lowers a link's `cancel_cost`, also in the alternatives that pay it."""
    for upgrade in link.upgrades if link.existing and link.cancel_cost else ():
        # Only a table of contracts adds the fee. An instance from elsewhere may have alternatives without it.
        if pays_fee(link, upgrade) and upgrade.one_off_included >= link.cancel_cost * (1 - TOLERANCE):
            deduct_one_off(upgrade, link.cancel_cost - cancel_cost)
    link.cancel_cost = cancel_cost


def end_contract(link: Link) -> None:
    lower_fee(link, 0)
    link.owed_months = 0


def cancel(link: Link, *, is_apart: bool) -> bool:
    """What was on offer in its place still is, as a new link. Returns whether the link existed."""
    if not link.existing:
        return False
    end_contract(link)
    link.forbidden |= not (link.upgrades or link.modules or link.required)
    own, *link.upgrades = link.upgrades or [Upgrade(0.0, 0.0)]
    link.capacity, link.cost, link.one_off_included = own.capacity, own.cost, own.one_off_included
    link.existing, link.keep_cost = False, 0
    charge_ports(link, link.port_cost_included, is_apart=is_apart)
    return True


def _make_existing(link: Link, used: UsedLink, factor: float) -> bool:
    capacity = math.inf if used.capacity is None else scaled(used.capacity, factor)
    if link.existing and not link.keep_cost and capacity <= width(link.capacity):
        return False
    own, *others = offers_of(link)
    offers = others if link.existing and used.action in ("replace", "build") else [own, *others]
    # What lies beyond the option is modules, which stay when the option is changed for a wider one.
    without_modules = capacity - factor * sum(each.capacity * each.count for each in used.modules)
    held = [offer for offer in offers if width(offer.capacity) <= without_modules * (1 + TOLERANCE)]
    base = max(held, key=lambda offer: (width(offer.capacity), -offer.cost), default=Upgrade(capacity, 0.0))
    if used.action == "keep" and link.existing:
        base = own
    if base is not own:
        end_contract(link)
    in_modules = capacity - width(base.capacity) if link.modules and capacity < math.inf else 0.0

    def step(wider: Upgrade) -> Upgrade:
        extra = max(0.0, wider.cost - base.cost)
        one_off = min(extra, max(0, wider.one_off_included - base.one_off_included))
        return Upgrade(
            wider.capacity and tidy(wider.capacity + in_modules), tidy(extra), one_off and tidy(one_off)
        )

    on_sale = others if link.existing else offers
    link.upgrades = [
        step(offer) for offer in on_sale if width(offer.capacity) + in_modules > capacity * (1 + TOLERANCE)
    ]
    link.existing, link.capacity = True, None if capacity == math.inf else capacity
    link.keep_cost = link.cancel_cost = link.owed_months = 0
    return True
