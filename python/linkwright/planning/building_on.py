"""Makes the links of an earlier design exist."""

import math

from linkwright.analysis.checker.purchases import options
from linkwright.errors import InputError
from linkwright.instance import TOLERANCE, Instance, Link, Upgrade
from linkwright.planning.prices import tidy
from linkwright.result import Result, UsedLink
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


def take_over(instance: Instance, design: Result, origin: str) -> bool:
    """Does `build_on` in place, to a valid instance. Returns whether that changed any link."""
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
        else:
            changed |= _make_existing(link, used, factor)
    problems.raise_if_any()
    return changed


def _make_existing(link: Link, used: UsedLink, factor: float) -> bool:
    capacity = math.inf if used.capacity is None else scaled(used.capacity, factor)
    offers = options(link)
    if link.existing and capacity <= offers[0].capacity:
        return False
    # What lies beyond the option is modules, which stay when the option is changed for a wider one.
    without_modules = capacity - factor * sum(each.capacity * each.count for each in used.modules)
    held = [option for option in offers if option.capacity <= without_modules * (1 + TOLERANCE)]
    base, paid = max(held, key=lambda option: (option[0], -option[1]), default=(capacity, 0.0))
    in_modules = capacity - base if link.modules and capacity < math.inf else 0.0
    link.upgrades = [
        Upgrade(None if wider == math.inf else tidy(wider + in_modules), tidy(max(0.0, cost - paid)))
        for wider, cost in offers
        if wider + in_modules > capacity * (1 + TOLERANCE)
    ]
    link.existing, link.capacity = True, None if capacity == math.inf else capacity
    return True
