"""Makes the links of an earlier design exist."""

import math

from linkwright.errors import InputError
from linkwright.instance import TOLERANCE, Instance, Link, Upgrade, priced_parts
from linkwright.planning.orders import offers_of, width
from linkwright.planning.prices import add_one_off, tidy
from linkwright.result import Result, UsedLink
from linkwright.support.remarks import with_term
from linkwright.support.units import known_unit, scaled
from linkwright.validation import validate
from linkwright.validation.messages import Problems, quote


def build_on(instance: Instance, design: Result) -> Instance:
    """A copy of the instance in which the links of an earlier design exist, at the capacity that it bought.

    A wider option then costs the difference in price, and modules can be added as before.

    Raises:
        InputError: The result holds no design, or names a link that the instance lacks.
    """
    if not isinstance(design, Result):
        raise InputError(f"expected a Result, found {quote(design)}; linkwright.read_solution reads a file")
    instance = validate(instance)
    take_over(instance, design, "the design to build on")
    return instance


def take_over(instance: Instance, design: Result, origin: str, *, fees_go_on: bool = False) -> bool:
    """Does `build_on` in place, to a valid instance. Returns whether that changed any link.

    If `fees_go_on`, what the design has ordered keeps its monthly price, and cannot be cancelled.
    """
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
            changed |= _cancel(link)
        elif not (fees_go_on and used.action == "keep"):
            fee = tidy(used.cost - (used.one_off or 0)) if fees_go_on else 0
            changed |= _make_existing(link, used, factor, fee)
    problems.raise_if_any()
    return changed


def _offers_afterwards(link: Link) -> list[Upgrade]:
    """Those of a link whose contract has ended, and which so has no cancellation fee left to pay."""
    if not link.existing:
        return offers_of(link)
    for upgrade in link.upgrades if link.cancel_cost else ():
        if width(upgrade.capacity) <= width(link.capacity):
            add_one_off(upgrade, -min(link.cancel_cost, upgrade.cost), is_apart=True)
            upgrade.one_off_included = max(0, upgrade.one_off_included)
    return link.upgrades


def _cancel(link: Link) -> bool:
    """What was on offer in its place still is."""
    if not link.existing:
        return False
    offers = _offers_afterwards(link)
    own, *link.upgrades = offers or [Upgrade(0.0, 0.0)]
    link.capacity, link.cost, link.one_off_included = own.capacity, own.cost, own.one_off_included
    link.existing, link.keep_cost, link.cancel_cost = False, 0, 0
    link.forbidden |= not (offers or link.required)
    return True


def _make_existing(link: Link, used: UsedLink, factor: float, fee: float) -> bool:
    capacity = math.inf if used.capacity is None else scaled(used.capacity, factor)
    if link.existing and not (link.keep_cost or fee) and capacity <= width(link.capacity):
        return False
    offers = _offers_afterwards(link) if used.action == "replace" else offers_of(link)
    # What lies beyond the option is modules, which stay when the option is changed for a wider one.
    without_modules = capacity - factor * sum(each.capacity * each.count for each in used.modules)
    held = [offer for offer in offers if width(offer.capacity) <= without_modules * (1 + TOLERANCE)]
    base = max(held, key=lambda offer: (width(offer.capacity), -offer.cost), default=Upgrade(capacity, 0.0))
    if used.action == "keep":
        base = offers[0] if link.existing else base
    in_modules = capacity - width(base.capacity) if link.modules and capacity < math.inf else 0.0

    def step(wider: Upgrade) -> Upgrade:
        extra = max(0.0, wider.cost - base.cost)
        one_off = min(extra, max(0, wider.one_off_included - base.one_off_included))
        return Upgrade(
            wider.capacity and tidy(wider.capacity + in_modules), tidy(fee + extra), one_off and tidy(one_off)
        )

    link.upgrades = [
        step(offer) for offer in offers if width(offer.capacity) + in_modules > capacity * (1 + TOLERANCE)
    ]
    link.existing, link.capacity = True, None if capacity == math.inf else capacity
    link.keep_cost, link.cancel_cost = fee, 0
    link.required |= bool(fee)
    return True


def shorten_term(instance: Instance, months: float) -> None:
    """Makes the costs of an instance with a term totals over so many months, in place."""
    share = months / (instance.months_included or months)
    for link in instance.links:
        for offer in priced_parts(link):
            offer.cost = tidy(offer.one_off_included + (offer.cost - offer.one_off_included) * share)
        link.keep_cost, link.unit_cost = tidy(link.keep_cost * share), tidy(link.unit_cost * share)
    for protocol in (instance.protocols.secure, instance.protocols.insecure):
        protocol.cost = tidy(protocol.cost * share)
    instance.months_included, instance.description = months, with_term(instance.description, months)
