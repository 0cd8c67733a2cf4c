"""The transit bound against enumeration and against `mip`, at the root and in branching."""

import pytest
from core_bounds import ascended, core_problem
from enumeration import optimum
from hypothesis import given, settings
from linkwright import Instance, Link, Node, Protocol, Protocols, Transport, Upgrade, _core, generate, solve
from strategies import instances
from tiered import tiered_instance, tiered_instances

more_examples = settings(max_examples=2 * settings().max_examples)


def branched(problem, transit, incumbent, rounds):
    ascent = _core.Ascent(problem)
    ascent.iterate([0.1] * 10, 0.1, 1)
    for _ in range(rounds):
        if transit.waits_for_routes:
            transit.search_routes(ascent, incumbent, 1, (0.01, 0.05))
        elif not transit.done:
            transit.branch(incumbent, 1)
    return transit.bound


def first_bound(problem):
    ascent = _core.Ascent(problem)
    for stint in range(20):
        ascent.iterate([0.3 * 0.75**stint] * 30, 0.1, 1)
    return ascent.bound


def assert_below(instance, best, rounds):
    """The incumbent is well above the optimum, so that a node which is wrongly closed shows."""
    if best is not None and (transit := ascended(problem := core_problem(instance))) is not None:
        assert transit.bound <= best
        assert branched(problem, transit, 1.1 * best + 1, rounds) <= best * (1 + 1e-9)


@more_examples
@given(instances())
def test_it_is_below_the_optimum_with_any_features(instance):
    assert_below(instance, optimum(instance), 30)


@given(tiered_instances())
def test_it_is_below_the_optimum_of_tiered_jobs(instance):
    assert_below(instance, optimum(instance), 60)


@pytest.mark.parametrize("seed", range(4))
def test_it_is_below_the_optimum_of_mip_with_several_blocks_of_transports(seed):
    instance = tiered_instance(seed, nodes=7, links=9, transports=18)
    peer = solve(instance, method="mip")
    assert peer.status in ("optimal", "infeasible")
    assert_below(instance, peer.cost, 100)


def test_it_bites_at_the_root_and_branching_closes_most_of_the_rest():
    gaps = []
    for instance in map(tiered_instance, range(40)):
        if (best := optimum(instance)) is not None:
            transit = ascended(problem := core_problem(instance))
            bounds = first_bound(problem), transit.bound, branched(problem, transit, best + 1, 100)
            gaps.append([1 - bound / best for bound in bounds])
    first, root, branching = (sum(column) for column in zip(*gaps, strict=True))
    assert root < 0.7 * first
    assert branching < 0.5 * root


def test_branching_ends_at_the_optimum_once_routes_are_searched():
    for instance in map(tiered_instance, range(15)):
        if (best := optimum(instance)) is not None:
            transit = ascended(problem := core_problem(instance))
            assert branched(problem, transit, best + 2, 2000) == pytest.approx(best, abs=1)
            assert transit.bound <= best


@pytest.mark.parametrize(("narrow", "least"), [(1, 68), (5, 60)])
def test_a_ring_of_half_links_is_no_design(narrow, least):
    """Half of each wide link would carry everything, but a design needs seven of them."""
    instance = Instance()
    for node in range(8):
        ends = f"N{node}", f"N{(node + 1) % 8}"
        instance.add_link(*ends, cost=4, capacity=narrow, upgrades=[Upgrade(1000, 10)])
        for other in range(node):
            instance.add_transport(f"N{node}", f"N{other}", size=4 + other % 2)
    problem = core_problem(instance)
    assert first_bound(problem) <= 40
    assert least < ascended(problem).bound <= 70


@pytest.mark.parametrize(("transports", "hops"), [(20_000, 1), (1, 1000)])
def test_long_sums_in_single_precision_stay_below_the_optimum(transports, hops):
    instance = Instance(protocols=Protocols(Protocol(cost=0.1), Protocol(cost=0.1)))
    for node in range(hops):
        instance.add_link(f"N{node}", f"N{node + 1}", cost=1.1)
    instance.transports = [Transport(f"T{each}", "N0", f"N{hops}", 1) for each in range(transports)]
    best = hops * (1.1 + 0.1 * transports)
    assert 0.95 * best < ascended(core_problem(instance)).bound <= best
    if transports > 1:
        instance.protocols = Protocols()
        assert ascended(core_problem(instance)).bound <= 1.1


@pytest.mark.parametrize("survive", [None, "node"])
def test_it_sees_most_of_what_the_rules_cost(survive):
    instance = generate(kind="hub", nodes=15, any_pair=True, survive=survive, rules=True, seed=2)
    result = solve(instance, threads=1, work_limit=1.5)
    bounds = {member.name: member.lower_bound for member in result.members}
    assert bounds["transit"] == result.lower_bound > 0.85 * result.cost


def test_it_proves_without_a_design_that_a_hub_has_too_few_ports_for_two_carriers():
    """Each site needs both carriers, so the one that relays would need more ports than it has."""
    sites = [Node(f"site {number}", transit=False) for number in range(12)]
    links = [
        Link(f"{site.id} by {carrier}", site.id, "hub", cost=10, carrier=carrier)
        for site in sites
        for carrier in "ABC"
    ]
    transports = [
        Transport(site.id, site.id, "hub", size=1, restoration="link", diverse_carriers=True)
        for site in sites
    ]
    instance = Instance(nodes=[Node("hub", ports=23), *sites], links=links, transports=transports)
    result = solve(instance, portfolio="restoration,transit", threads=1, work_limit=2)
    assert result.status == "infeasible"
