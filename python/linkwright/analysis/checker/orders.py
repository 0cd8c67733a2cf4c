"""Holds what a solution states of each link to what is sold."""

import math
from collections.abc import Iterator

from linkwright.analysis.checker.figures import TOLERANCE, figure, same, within
from linkwright.analysis.checker.purchases import Purchase, cheapest, idle_price, options
from linkwright.instance import Link
from linkwright.result import UsedLink


def stated_link(used: UsedLink, link: Link, load: float, needed: float, charged: Purchase) -> Iterator[str]:
    capacity, price = charged
    if not same(used.load, load):
        yield f"link {used.id}: states the load {figure(used.load)}, but carries {figure(load)}"
    if not same(used.cost, price):
        yield f"link {used.id}: states the cost {figure(used.cost)}, but costs {figure(price)} at its load"
    stated = math.inf if used.capacity is None else used.capacity
    if not same(stated, capacity) and not _is_sold(link, stated, needed, price):
        yield (
            f"link {used.id}: states the capacity {figure(used.capacity)}, "
            f"but the option that is charged has {figure(None if capacity == math.inf else capacity)}"
        )
    else:
        yield from _stated_order(used, link, Purchase(stated, price))


def stated_idle_link(idle: UsedLink, link: Link) -> Iterator[str]:
    price = idle_price(link)
    if not same(idle.cost, price):
        yield f"link {idle.id}: states the cost {figure(idle.cost)}, but costs {figure(price)} unused"
        return
    bought = Purchase(math.inf if idle.capacity is None else idle.capacity, price)
    if idle.action == "cancel":
        is_allowed = not link.required and same(price, link.cancel_cost)
    else:
        is_allowed = not link.forbidden and _is_sold(link, bought.capacity, 0, price)
    if is_allowed:
        yield from _stated_order(idle, link, bought, is_cancelled=idle.action == "cancel")
    else:
        yield f"link {idle.id}: states an action or a capacity that cannot be had for {figure(price)}"


def _stated_order(
    used: UsedLink, link: Link, bought: Purchase, *, is_cancelled: bool = False
) -> Iterator[str]:
    """A solution need not say what to order, but what it says must be so."""
    ends = {link.source, link.target}
    if (used.source, used.target) != (None, None) and {used.source, used.target} != ends:
        yield (
            f"link {used.id}: states the ends {used.source} and {used.target}, "
            f"but joins {link.source} and {link.target}"
        )
    own = options(link)[0]
    if not link.existing:
        action = "build"
    elif is_cancelled:
        action = "cancel"
    elif same(bought.capacity, own.capacity):
        action = "keep" if same(bought.cost, own.cost) else "replace"
    else:
        action = "upgrade" if bought.capacity > own.capacity else "replace"
    true = {
        "carrier": link.carrier,
        "old_capacity": link.capacity if link.existing else None,
        "old_cost": link.keep_cost if link.existing else None,
        "port_cost": None if link.existing else link.port_cost_included,
    }
    for name, value in true.items():
        if (said := getattr(used, name)) not in (None, value):
            yield f"link {used.id}: states the {name} {said}, but the instance has {value or 'none'}"
    if used.one_off is not None and not _is_paid_once(used, link, is_cancelled):
        yield f"link {used.id}: states that {figure(used.one_off)} is paid once, which fits no option"
    if used.action not in (None, action):
        yield f"link {used.id}: states the action {used.action}, but the design has to {action} it"
    if used.modules and not _adds_up(used, link, bought):
        yield f"link {used.id}: the modules that it states do not make up its capacity and cost"


def _is_paid_once(used: UsedLink, link: Link, is_cancelled: bool) -> bool:
    if is_cancelled:
        return same(used.one_off, used.cost)
    # Modules of one capacity may differ in their one-off parts.
    least = most = 0.0
    for each in used.modules:
        parts = [module.one_off_included for module in link.modules if module.capacity == each.capacity]
        count = min(each.count, 2**64)
        least, most = least + count * min(parts, default=0), most + count * max(parts, default=0)
    own = 0 if link.existing else link.one_off_included
    bases = [own, *(upgrade.one_off_included for upgrade in link.upgrades)]
    fitting = (
        base
        for base, option in zip(bases, options(link), strict=True)
        if used.modules or same(option.cost, used.cost)
    )
    return any(
        within(base + least, used.one_off) and within(used.one_off or 0, base + most) for base in fitting
    )


def _adds_up(used: UsedLink, link: Link, bought: Purchase) -> bool:
    capacity = cost = 0.0
    for each in used.modules:
        prices = [module.cost for module in link.modules if module.capacity == each.capacity]
        if not prices or not 0 <= each.count < 2**64:
            return False
        capacity, cost = capacity + each.count * each.capacity, cost + each.count * min(prices)
    return any(
        within(bought.capacity, (option.capacity + capacity) * (1 + TOLERANCE))
        and within(option.cost + cost, bought.cost * (1 + TOLERANCE))
        for option in options(link)
    )


def _is_sold(link: Link, capacity: float, needed: float, price: float) -> bool:
    """Whether another purchase at the same price has this capacity, and holds the load too."""
    least, most = max(needed, capacity * (1 - TOLERANCE)), capacity * (1 + TOLERANCE)
    too_dear = math.nextafter(price * (1 + TOLERANCE), math.inf)
    return least <= most and cheapest(link, least, most, too_dear) is not None
