"""The search over the links' options, and the polish of routes."""

import math

import linkwright
import pytest
from enumeration import optimum, simple_paths
from hypothesis import given, settings
from linkwright import Instance, Upgrade, _core, check, generate, solve
from linkwright.solving.numbering import Numbered
from strategies import instances
from tiered import tiered_instance, tiered_instances


def sized(instance, work):
    """The costs of a first design, if there is one, and of the best that the search makes of it."""
    numbered = Numbered.of(instance)
    problem = _core.Problem(numbered, 1, math.inf)
    route_search = _core.RouteSearch(problem, 0)
    route_search.load(*numbered.no_routes())
    if route_search.best_cost == math.inf:
        return None
    option_search = _core.OptionSearch(problem, 0)
    option_search.load(*route_search.best())
    scale = option_search.saving_scale
    for stage in range(10):
        option_search.anneal(scale * 0.7**stage, 0.6 * 1.25**stage, work / 10, math.inf)
        # Overload is allowed on the way, but no route is ever invalid on its own.
        assert problem.evaluate(*option_search.current())[1] < math.inf
    assert problem.evaluate(*option_search.best()) == (pytest.approx(option_search.best_cost), 0)
    return route_search.best_cost, option_search.best_cost


@settings(max_examples=3 * settings().max_examples)
@given(instances())
def test_it_keeps_routes_valid_with_any_features(instance):
    if (costs := sized(instance, 0.002)) is not None:
        assert optimum(instance) * (1 - 1e-9) <= costs[1] <= costs[0] * (1 + 1e-9)


def test_it_finds_the_optimum_of_nearly_all_tiny_tiered_jobs():
    outcomes = [
        (*costs, optimum(instance))
        for instance in map(tiered_instance, range(60))
        if (costs := sized(instance, 0.005))
    ]
    assert sum(first > best for first, _, best in outcomes) > 20
    assert sum(found > best for _, found, best in outcomes) <= 3


def test_a_wide_link_is_given_up_where_several_others_must_grow_for_it():
    instance = Instance()
    instance.add_link("A", "Z", cost=1, capacity=1, upgrades=[Upgrade(100, 100)])
    for source, target in ("AB", "BC", "CZ"):
        instance.add_link(source, target, cost=1, capacity=1, upgrades=[Upgrade(100, 30)])
    for _ in range(90):
        instance.add_transport("A", "Z", size=1)
    problem = _core.Problem(Numbered.of(instance), 1, math.inf)
    option_search = _core.OptionSearch(problem, 0)
    option_search.load(list(range(91)), [0] * 90)
    assert option_search.best_cost == 100
    option_search.anneal(0.0, 4.0, 0.01, math.inf)
    assert option_search.best_cost == 90


@given(tiered_instances())
def test_auto_proves_the_optimum_of_tiered_jobs(instance):
    result, best = solve(instance), optimum(instance)
    if best is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.cost) == ("optimal", pytest.approx(best, rel=1e-6))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_work_limit_makes_a_planners_job_repeatable(threads):
    instance = generate(kind="mesh", nodes=16, seed=1)
    first, second = (solve(instance, time_limit=math.inf, work_limit=1.5, threads=threads) for _ in range(2))
    assert "transit bound" in {event.phase for event in first.history}
    assert (first.cost, first.lower_bound, first.routes) == (second.cost, second.lower_bound, second.routes)


def faster_paths(instance, result):
    """The unprotected transports that have a faster path in the design's spare capacity."""
    used = {link.id: link for link in result.links}
    built = Instance(nodes=instance.nodes, links=[link for link in instance.links if link.id in used])
    transports = {transport.id: transport for transport in instance.transports}
    for route in result.routes:
        transport = transports[route.transport]
        for _, positions in simple_paths(built, [transport.source], [], transport.target):
            links = [built.links[position] for position in positions]
            added = [used[link.id] for link in links if link.id not in route.links]
            fits = all(link.load + transport.size <= link.capacity for link in added)
            if (
                transport.protection == "none"
                and fits
                and sum(link.delay for link in links) < route.delay - 1e-6
            ):
                yield transport.id


@pytest.mark.parametrize(
    ("kind", "nodes", "strict"), [("mesh", 12, False), ("mesh", 10, True), ("hub", 20, True)]
)
def test_no_route_of_a_final_design_has_a_faster_path_for_nothing(kind, nodes, strict):
    instance = generate(kind=kind, nodes=nodes, strict=strict, seed=2)
    result = solve(instance, work_limit=0.1)
    assert check(instance, result) == []
    assert list(faster_paths(instance, result)) == []


def test_a_detour_in_a_start_is_taken_out():
    instance = Instance()
    for source, target in ("AB", "BC", "AC"):
        instance.add_link(source, target, cost=5, delay=1, existing=True)
    instance.add_transport("A", "C", size=1)
    start = solve(instance)
    start.routes = [linkwright.Route("T1", ["A", "B", "C"], ["L1", "L2"], ["insecure"] * 2, 2)]
    assert solve(instance, start=start).routes[0].links == ["L3"]


@pytest.mark.parametrize("name", ["europe", "mesh"])
def test_limit_prices_name_only_links_that_are_nearly_full(name):
    is_mesh = name == "mesh"
    instance = (
        generate(kind="mesh", nodes=12, seed=1) if is_mesh else linkwright.read("instances/europe.json")
    )
    result = solve(instance, work_limit=1)
    links = {link.id: link for link in result.links}
    named = [links[price.id] for price in result.limit_prices if price.kind == "capacity"]
    assert named
    assert [link.id for link in named if link.load < 0.8 * link.capacity] == []
