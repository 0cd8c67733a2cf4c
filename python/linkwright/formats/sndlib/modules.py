"""Turns the modules that a link offers into the cost steps worth buying."""

from collections.abc import Iterator
from decimal import Decimal
from heapq import heapify, heappop, heappush

from linkwright.formats.sndlib.content import Module


def efficient_steps(modules: list[Module], capacity_model: str, needed: Decimal) -> Iterator[Module]:
    """The cheapest purchase for every capacity up to `needed`, by rising capacity and cost.

    `capacity_model` is E (one module at most), M (any number of each) or S (any number of the smallest).
    """
    modules = [module for module in modules if module.capacity > 0]
    if capacity_model == "S":
        modules = sorted(modules)[:1]
    repeatable = capacity_model != "E"
    if repeatable and any(module.cost == 0 for module in modules):
        modules = [Module(needed, Decimal(0))]

    # Purchases leave the queue cheapest first, and one is efficient if it is the widest yet. Every part
    # of an efficient purchase is efficient, so it is enough to extend those. At a tie a combination
    # comes first: a module that only equals a combination need not serve to extend others.
    queue = [(module.cost, -module.capacity, True) for module in modules]
    heapify(queue)
    useful: list[Module] = []
    widest = Decimal(0)
    while queue and widest < needed:
        cost, negated_capacity, single = heappop(queue)
        if -negated_capacity <= widest:
            continue
        widest = -negated_capacity
        yield Module(widest, cost)
        if repeatable:
            if single:
                useful.append(Module(widest, cost))
            for module in useful:
                heappush(queue, (cost + module.cost, -(widest + module.capacity), False))
