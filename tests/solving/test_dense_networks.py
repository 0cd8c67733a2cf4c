"""Networks with far more links than the cores hold, and directed ones that fan out, against enumeration."""

import math
from itertools import combinations
from random import Random

import linkwright
import pytest
from core_bounds import ascended, core_problem
from enumeration import optimum
from linkwright import Instance, Upgrade, _core


def many_offers(seed):
    """The cheap links, which the first core holds, are too narrow, too slow or insecure for most traffic."""
    random, instance = Random(seed), Instance()
    for ends in combinations("ABC", 2):
        for rank in range(9):
            instance.add_link(
                *ends,
                cost=2 + 2 * rank + random.randrange(3),
                capacity=1 + rank + random.randrange(2),
                delay=9 - rank,
                protocol="insecure" if rank < 5 else "both",
                duplex=seed % 5 == 0,
                unit_cost=random.random() if seed % 4 == 0 else 0,
                upgrades=[Upgrade(12, 30 + random.randrange(9))] if rank % 3 == 0 else [],
            )
    instance.add_transport(
        "A", "B", size=random.randint(4, 8), max_delay=4, protection=("none", "link")[seed % 2]
    )
    instance.add_transport("C", "B", size=random.randint(3, 8), secure=seed % 3 == 0)
    return instance


@pytest.mark.parametrize("seed", range(12))
def test_bounds_and_designs_hold_for_links_outside_the_core(seed):
    instance = many_offers(seed)
    best, problem = optimum(instance), core_problem(instance)
    assert problem.is_dense
    transit = ascended(problem)
    for _ in range(20):
        transit.branch(1.1 * best, 1)
    assert 0.8 * best <= transit.bound <= best
    result = linkwright.solve(instance, work_limit=3, threads=2)
    assert (result.status, result.cost) == ("optimal", pytest.approx(best))


def test_a_dense_network_without_a_design_is_proven_so():
    instance = many_offers(1)
    instance.transports[0].max_delay = 0.5
    assert linkwright.solve(instance, work_limit=3).status == "infeasible"


def fan(seed, towards_centre):
    """Three depots that are each offered to many sites, of which a few have traffic."""
    random, instance = Random(seed), Instance(directed=True)
    way = slice(None, None, -1 if towards_centre else 1)
    for depot in ("D0", "D1", "D2"):
        instance.add_link(*("centre", depot)[way], cost=random.randint(5, 30), capacity=random.randint(8, 14))
        for site in range(12):
            for _ in range(2):
                instance.add_link(*(depot, f"S{site}")[way], cost=random.randint(1, 20))
    for site in (0, 1, 2, 2):
        instance.add_transport(*("centre", f"S{site}")[way], size=random.randint(2, 6))
    return instance


@pytest.mark.parametrize("towards_centre", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_network_that_fans_out_is_solved_on_the_graphs_of_its_transports(seed, towards_centre):
    instance = fan(seed, towards_centre)
    best = optimum(instance)
    assert core_problem(instance).fans_out
    result = linkwright.solve(instance, work_limit=3)
    assert (result.status, result.cost) == ("optimal", best)
    for method in ("ld", "cg"):
        result = linkwright.solve(instance, method=method, work_limit=0.05)
        assert result.lower_bound <= best <= result.cost


def depots(seed):
    """Depots that cost many times what a site's link does."""
    random, instance = Random(seed), Instance(directed=True)
    for depot in range(8):
        instance.add_link(
            "centre", f"D{depot}", cost=random.randint(80, 160), capacity=random.randint(20, 45)
        )
        for site in range(16):
            instance.add_link(f"D{depot}", f"S{site}", cost=random.uniform(1, 20))
    for site in range(16):
        instance.add_transport("centre", f"S{site}", size=random.randint(2, 9))
    return instance


@pytest.mark.parametrize("seed", range(4))
def test_sites_that_bear_their_own_links_get_the_optimum_of_the_flow_model(seed):
    best = linkwright.solve(depots(seed), method="mip")
    result = linkwright.solve(depots(seed), work_limit=10)
    assert (best.status, result.status) == ("optimal", "optimal")
    assert result.cost == pytest.approx(best.cost)


def test_dives_end_at_different_depots_that_can_hold_the_traffic():
    instance = depots(0)
    problem = core_problem(instance)
    ascent = _core.Ascent(problem)
    for stint in range(10):
        ascent.iterate([0.5 * 0.7**stint] * 30, 0.05, 1)
    dives, chosen = ascent.dives(0), set()
    for _ in range(300):
        if (end := dives.advance(math.inf)[1]) is not None:
            used = (charge[0] for charge in problem.charges(*end[0]))
            chosen.add(frozenset(link for link in used if instance.links[link].source == "centre"))
    traffic = sum(transport.size for transport in instance.transports)
    roomy = [links for links in chosen if sum(instance.links[link].capacity for link in links) >= traffic]
    assert len(roomy) >= max(3, 0.8 * len(chosen))
    for _ in range(3):
        dives.advance(0)
    assert dives.done


def test_any_pair_gives_a_cheaper_design_than_near_neighbours():
    offered = linkwright.generate(kind="hub", nodes=30, any_pair=True, seed=3)
    near = linkwright.generate(kind="hub", nodes=30, any_pair=True, seed=3)
    pairs = {
        (link.source, link.target)
        for link in linkwright.generate(kind="hub", nodes=30, density=2, seed=3).links
    }
    near.links = [link for link in near.links if (link.source, link.target) in pairs]
    costs = [linkwright.solve(instance, work_limit=0.6, threads=2).cost for instance in (offered, near)]
    assert costs[0] < 0.99 * costs[1]
