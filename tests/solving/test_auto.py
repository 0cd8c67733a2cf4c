"""`auto` and each of its bounds against enumeration on tiny networks, and against `mip` on larger ones."""

import math
from itertools import pairwise
from random import Random

import pytest
from enumeration import optimum
from hypothesis import given, settings
from hypothesis import strategies as st
from linkwright import Instance, Module, Upgrade, _core, check, generate, solve
from linkwright.solving.numbering import Numbered
from strategies import AWKWARD, FEATURES, instance_from, instances

more_examples = settings(max_examples=5 * settings().max_examples)


def core_problem(instance):
    return _core.Problem(Numbered.of(instance), 1, math.inf)


def ascended(problem, rounds):
    ascent = _core.Ascent(problem)
    for stint in range(rounds + 1):
        ascent.iterate([0.3 * 0.7**stint] * 15, 0.1, 1)
    return ascent


def branch_up_to(cutoff, problem, rounds):
    """Branching with no help from local search, which could hide a wrong fixing by finding the optimum."""
    tree = _core.BranchAndBound(problem)
    assert tree.begin(ascended(problem, rounds), cutoff, 10**6)
    tree.explore_in_step(1, math.inf)
    design = tree.take_design()
    return tree, None if design is None else problem.evaluate(*design)


def assert_solved(instance, best):
    result = solve(instance, threads=2)
    if best is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, check(instance, result)) == ("optimal", [])
        assert result.cost == pytest.approx(best, rel=1e-6)


@more_examples
@given(instances())
def test_auto_equals_enumeration(instance):
    assert_solved(instance, optimum(instance))


def test_minute_modules_do_not_keep_a_tiny_network_open():
    instance = instance_from(2262, without=AWKWARD)
    assert min(module.capacity for link in instance.links for module in link.modules) < 0.01
    assert_solved(instance, optimum(instance))


@given(instances(always=FEATURES - {"directed", "zeros"}))
def test_auto_equals_enumeration_with_all_features_at_once(instance):
    assert_solved(instance, optimum(instance))


@more_examples
@given(instances(), st.integers(0, 6))
def test_branching_alone_finds_an_optimum_that_lies_right_at_the_cutoff(instance, rounds):
    best = optimum(instance)
    cutoff = math.inf if best is None else best * (1 + 1e-9) + 1e-9
    tree, found = branch_up_to(cutoff, core_problem(instance), rounds)
    assert not tree.gave_up
    if best is None:
        assert (found, tree.bound) == (None, math.inf)
    else:
        assert found == (pytest.approx(best, rel=1e-6), 0)
        assert best * (1 - 1e-6) <= tree.bound <= best * (1 + 1e-9)


@more_examples
@given(instances())
def test_the_lagrangean_bound_is_below_the_optimum(instance):
    best = optimum(instance)
    assert ascended(core_problem(instance), 10).bound <= (math.inf if best is None else best)


@more_examples
@given(instances(without={"directed"}, max_nodes=6), st.integers(0, 100))
def test_the_connectivity_bound_is_below_the_optimum(instance, seed):
    best, problem = optimum(instance), core_problem(instance)
    if best is not None and (found := problem.arborescence(seed)) is not None:
        assert found[0] + sum(problem.least_hop_costs()) <= best * (1 + 1e-9)


def test_connectivity_closes_a_gap_that_the_relaxation_leaves():
    """In the relaxation half of each link of a ring is enough, but a tree needs all links but one."""
    instance = Instance()
    for node in range(8):
        instance.add_link(f"N{node}", f"N{(node + 1) % 8}", cost=10)
        instance.add_transport("N0", f"N{node}", size=1)
    problem = core_problem(instance)
    assert ascended(problem, 20).bound <= 40
    assert problem.arborescence(0)[:2] == (pytest.approx(70), 70)


@pytest.mark.parametrize("seed", range(10))
def test_auto_and_branching_alone_equal_mip_on_mid_sized_networks(seed):
    random = Random(seed)
    instance = generate(
        nodes=10,
        transports=14,
        density=2.2,
        cost_ratio=random.choice([1, 4]),
        tightness=random.choice([0.5, 0.9]),
        protected=0.15 * (seed % 3 == 0),
        seed=seed,
    )
    for link in random.sample(instance.links, 4 * (seed % 2)):
        link.upgrades, link.capacity = [Upgrade(link.capacity, 1.5 * link.cost)], link.capacity / 2
    peer = solve(instance, method="mip")
    assert peer.status == "optimal"
    assert_solved(instance, peer.cost)
    assert branch_up_to(peer.cost + 1e-6, core_problem(instance), 12)[1] == (pytest.approx(peer.cost), 0)


def test_a_pair_is_found_where_the_best_single_path_blocks_every_second_one():
    instance = Instance()
    for source, target, cost in [("S", "A", 1), ("A", "B", 1), ("B", "T", 1), ("S", "B", 5), ("A", "T", 5)]:
        instance.add_link(source, target, cost=cost, delay=cost)
    instance.add_transport("S", "T", size=1, max_delay=6, protection="node")
    assert sorted(route.nodes for route in solve(instance).routes) == [["S", "A", "T"], ["S", "B", "T"]]


def test_the_cost_only_falls_and_the_bound_only_rises():
    history = solve(generate(nodes=40, transports=80, cost_ratio=5, seed=1), work_limit=0.6).history
    assert len({event.cost for event in history}) > 3
    for earlier, later in pairwise(history):
        assert later.lower_bound >= earlier.lower_bound
        assert earlier.cost is None or later.cost <= earlier.cost


def test_it_stops_at_the_gap():
    result = solve(generate(nodes=60, transports=100, cost_ratio=10, seed=1), gap=0.3, time_limit=math.inf)
    assert 0 < result.gap <= 0.3


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_work_limit_makes_the_answer_repeatable(threads):
    instance = generate(nodes=30, transports=60, cost_ratio=10, seed=2)
    first, second = (solve(instance, time_limit=math.inf, work_limit=0.7, threads=threads) for _ in range(2))
    assert "branch and bound" in {event.phase for event in first.history}
    assert first.status == "feasible"
    assert (first.cost, first.lower_bound, first.routes) == (second.cost, second.lower_bound, second.routes)


@pytest.mark.parametrize("module", [20, 0.01])
def test_the_bound_prices_capacity_in_bulk_however_small_the_modules(module):
    instance = generate(kind="mesh", nodes=12, seed=1)
    for link in instance.links:
        link.modules = [Module(module, link.cost * module / 100)]
        link.cost, link.capacity, link.upgrades = 0, 0, []
    problem = core_problem(instance)
    assert ascended(problem, 20).bound > 0.98 * problem.bulk_cost()
