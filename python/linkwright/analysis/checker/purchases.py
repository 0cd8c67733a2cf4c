"""The cheapest way to buy a capacity for a link: one of its options, and any number of each module."""

import math
from typing import NamedTuple

from linkwright.instance import Link


class Purchase(NamedTuple):
    """An unlimited capacity is infinite."""

    capacity: float
    cost: float


def options(link: Link) -> list[Purchase]:
    """What the link can have before any module is added."""
    offers = [(link.capacity, link.keep_cost if link.existing else link.cost)]
    offers += [(upgrade.capacity, upgrade.cost) for upgrade in link.upgrades]
    return [Purchase(math.inf if capacity is None else capacity, cost) for capacity, cost in offers]


def idle_price(link: Link) -> float:
    """What the link costs if nothing uses it."""
    cancelling = link.cancel_cost if link.existing else 0
    if link.forbidden or not (cancelling or link.required):
        return cancelling
    least = min(option.cost for option in options(link))
    return least if link.required else min(least, cancelling)


def cheapest(link: Link, least: float, most: float = math.inf, below: float = math.inf) -> Purchase | None:
    """The cheapest purchase with a capacity from `least` to `most`, among those that cost under `below`."""
    best = None
    for option in options(link):
        if option.capacity > most:
            continue
        if option.capacity >= least:
            found: Purchase | None = option
        elif any(module.cost == 0 for module in link.modules) and most == math.inf:
            found = Purchase(math.inf, option.cost)
        elif link.modules and least < math.inf:
            # Only now, since fractions are slow to load.
            from linkwright.analysis.checker.modules import add_modules

            modules = tuple((module.capacity, module.cost) for module in link.modules)
            offer = add_modules(option, modules, least, most, below)
            found = None if offer is None else Purchase(*offer)
        else:
            continue
        if found is not None and found.cost < below:
            best, below = found, found.cost
    return best
