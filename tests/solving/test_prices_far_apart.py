"""Bounds on networks in which some links cost hundreds of times the others, or stand for "never"."""

from itertools import combinations
from random import Random

import linkwright
import pytest
from core_bounds import ascended, core_problem
from enumeration import optimum
from linkwright import Instance

NEVER = (1e9, 1e12, 1e45)


def dear_depots(seed, depot_price):
    """Every site needs a depot, and its link to one costs next to nothing beside that."""
    random, instance = Random(seed), Instance(directed=True)
    depots, sites = [f"D{index}" for index in range(12)], [f"S{index}" for index in range(40)]
    for depot in depots:
        cost = random.randint(depot_price, 3 * depot_price)
        instance.add_link("centre", depot, cost=cost, capacity=random.randint(60, 240))
        for site in sites:
            instance.add_link(depot, site, cost=random.randint(1, 100))
    for site in sites:
        instance.add_transport("centre", site, size=random.randint(5, 25))
    return instance


def ring(useless_prices=()):
    """Each useless price is offered between every two nodes."""
    instance = Instance()
    for rank, ends in enumerate(("AB", "BC", "CD", "DA")):
        instance.add_link(*ends, cost=10 + rank, capacity=8)
    for price in useless_prices:
        for ends in combinations("ABCD", 2):
            instance.add_link(*ends, cost=price)
    for ends, size in (("AC", 5), ("BD", 3), ("AB", 4)):
        instance.add_transport(*ends, size=size)
    return instance


@pytest.mark.parametrize("depot_price", [10**4, 10**7])
@pytest.mark.parametrize("seed", range(2))
def test_the_bound_learns_the_price_of_dear_depots(seed, depot_price):
    result = linkwright.solve(dear_depots(seed, depot_price), threads=1, work_limit=0.5)
    assert 0.85 * result.cost < result.lower_bound <= result.cost


def test_a_majority_of_useless_offers_leaves_the_typical_cost_alone():
    assert core_problem(ring(NEVER)).typical_cost == core_problem(ring()).typical_cost


def test_useless_offers_leave_the_transit_bound_close_and_valid():
    best = optimum(ring())
    assert 0.8 * best < ascended(core_problem(ring(NEVER))).bound <= best


def test_useless_offers_do_not_keep_the_optimum_from_being_proven():
    result = linkwright.solve(ring(NEVER), threads=1, work_limit=0.5)
    assert (result.status, result.cost) == ("optimal", optimum(ring()))


def test_useless_offers_do_not_keep_a_tiny_network_with_restoration_from_its_proof():
    instance = ring(NEVER * 3)
    instance.add_link("A", "C", cost=17, capacity=20)
    instance.add_transport("A", "C", size=2, restoration="node")
    result = linkwright.solve(instance, threads=1, work_limit=1)
    # The triangle ABC gives a way round, and CD is the cheaper link to D.
    assert (result.status, result.cost, result.bound_by) == ("optimal", 10 + 11 + 17 + 12, "flow")
