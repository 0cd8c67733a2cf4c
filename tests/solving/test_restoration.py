"""Designs that survive any one failure by rerouting."""

import math
import time

import highspy
import linkwright
import pytest
from hypothesis import assume, given, settings
from linkwright import Instance, UnsupportedError, Upgrade, _core
from linkwright.solving.auto.settings import RESTORATION
from linkwright.solving.highs.cut_lp import CutLp
from linkwright.solving.highs.cut_tree import CutTree
from linkwright.solving.highs.model_files import write_model
from linkwright.solving.highs.split_flow import SplitFlowModel
from linkwright.solving.numbering import Numbered
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings
from restoration import restored_instances, restored_optimum
from tuning import tuned

fewer_examples = settings(max_examples=settings().max_examples // 4)


def ring(restoration="link"):
    """No failure puts more than 10 on a link of the ring. Two copies of everything would put 15 on each."""
    instance = Instance(name="ring")
    for ends in ("AB", "BC", "CD", "DA"):
        instance.add_link(*ends, cost=10, capacity=10, delay=1, id=ends)
    for ends in ("AC", "BD"):
        instance.add_link(*ends, cost=90, capacity=20, delay=1, id=ends)
    for ends in ("AB", "BC", "CD"):
        instance.add_transport(*ends, size=5, restoration=restoration, id=ends.lower())
    return instance


def bound_by_cut_sets(instance, design_cost):
    run = Run(Numbered.of(instance), Settings("auto", 60, None, 0, 1, 0), time.monotonic())
    run.cost = design_cost
    lp = CutLp(run, SplitFlowModel(run.network, {}, design_cost))
    while lp.at_root:
        lp.cut_root(math.inf)
    tree = CutTree(lp)
    for _ in range(40):
        if not tree.done:
            tree.advance()
    return tree.bound * lp.model.cost_unit


def planner_job(**more):
    return linkwright.generate(kind="hub", nodes=14, seed=2, survive="link", **more)


@pytest.mark.parametrize("method", ["auto", "mip"])
@fewer_examples
@given(restored_instances())
def test_a_tiny_instance_ends_in_a_proof_that_enumeration_confirms(method, instance):
    best, result = restored_optimum(instance), linkwright.solve(instance, method=method, threads=1)
    if best is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.cost) == ("optimal", pytest.approx(best, rel=1e-6, abs=0))
        assert result.lower_bound <= best * (1 + 1e-9)


@fewer_examples
@given(restored_instances())
def test_the_transit_bound_holds_with_the_cut_sets_of_failures(instance):
    best = restored_optimum(instance)
    transit = _core.TransitBound.of(_core.Problem(Numbered.of(instance), 1, math.inf), 0)
    if best is not None and transit is not None:
        for stint in range(8):
            transit.iterate([0.15 * 0.7**stint] * 30, 0.1)
        for _ in range(20):
            transit.branch(math.inf, 1)
        assert transit.bound <= best * (1 + 1e-9)


@fewer_examples
@given(restored_instances())
def test_the_tree_over_cut_sets_stays_below_the_optimum(instance):
    if (best := restored_optimum(instance)) is not None:
        assert bound_by_cut_sets(instance, best) <= best * (1 + 1e-9)


def test_the_tree_over_cut_sets_proves_what_cuts_decide():
    instance = ring()
    instance.links[0].capacity = 9
    assert bound_by_cut_sets(instance, 500) == pytest.approx(restored_optimum(instance))


@fewer_examples
@given(restored_instances())
def test_the_search_alone_finds_the_optimum_of_a_tiny_instance(instance):
    result = linkwright.solve(instance, portfolio=["restoration"], threads=1, work_limit=0.2)
    best = restored_optimum(instance)
    assert result.cost == (None if best is None else pytest.approx(best, rel=1e-6))


@fewer_examples
@given(restored_instances())
def test_the_search_knows_the_true_cost_of_its_designs(instance):
    assume(restored_optimum(instance) is not None)
    problem = _core.Problem(Numbered.of(instance), 1, math.inf)
    search = _core.RestorationSearch(problem, 0)
    search.sketch(0.0, 0.1, 0.3, 0.001, math.inf)
    search.route(1.0, 0.05, math.inf)
    search.anneal(1.0, 0.005, math.inf)
    assert problem.evaluate(*search.best()) == (pytest.approx(search.best_cost), 0)


@pytest.mark.parametrize("bound", ["packing", "connectivity", "split-flow"])
@fewer_examples
@given(restored_instances(without={"far_apart", "directed"}))
def test_the_other_bounds_hold_with_restoration(bound, instance):
    assume((best := restored_optimum(instance)) and any(each.size for each in instance.transports))
    result = linkwright.solve(instance, portfolio=["restoration", bound], threads=1, work_limit=0.05)
    assert result.lower_bound <= best * (1 + 1e-9)


def test_failures_share_their_spare_capacity():
    result = linkwright.solve(ring())
    assert (result.status, result.cost) == ("optimal", 40)
    assert {link.id: link.worst_load for link in result.links} == {"AB": 10, "BC": 10, "CD": 10, "DA": 5}
    assert [(each.transport, each.links, str(each.failures[0])) for each in result.detours] == [
        ("ab", ["DA", "CD", "BC"], "link AB"),
        ("bc", ["AB", "DA", "CD"], "link BC"),
        ("cd", ["BC", "AB", "DA"], "link CD"),
    ]


def test_a_failure_may_fill_links_further():
    instance = ring()
    instance.max_utilisation = 0.5
    assert linkwright.solve(instance).cost > 40
    instance.max_failure_utilisation = 1
    assert linkwright.solve(instance).cost == 40


def test_one_detour_serves_all_failures_where_there_is_room():
    instance = Instance()
    for ends in ("AB", "BC", "CD", "DE", "EF", "FA", "BE"):
        instance.add_link(*ends, cost=0, delay=1, existing=True)
    instance.add_transport("A", "C", size=1, restoration="node")
    (detour,) = linkwright.solve(instance).detours
    assert (detour.nodes, len(detour.failures)) == (list("AFEDC"), 3)


@pytest.mark.parametrize("any_pair", [False, True])
def test_restoration_is_cheaper_than_sending_everything_twice(any_pair):
    instance = planner_job(any_pair=any_pair)
    restored = linkwright.solve(instance, work_limit=0.8, threads=2)
    assert restored.gap < 0.3
    for transport in instance.transports:
        transport.restoration, transport.protection = "none", "link"
    assert restored.cost < linkwright.solve(instance, work_limit=0.4, threads=2).cost


def test_a_work_limit_makes_the_run_repeatable():
    first, second = (linkwright.solve(planner_job(), work_limit=0.6, threads=2) for _ in range(2))
    assert (first.routes, first.detours, first.lower_bound) == (
        second.routes,
        second.detours,
        second.lower_bound,
    )


def test_a_start_keeps_its_detours_and_one_without_any_gets_them():
    instance = planner_job()
    start = linkwright.solve(instance, work_limit=0.5)
    assert linkwright.solve(instance, start=start, work_limit=0).cost == start.cost
    plain = linkwright.solve(linkwright.generate(kind="hub", nodes=14, seed=2), work_limit=0.1)
    assert linkwright.solve(instance, start=plain, work_limit=0.3).detours


@pytest.mark.parametrize("kind", ["mesh", "hub"])
def test_a_generated_job_with_every_limit_has_a_design(kind):
    instance = linkwright.generate(kind=kind, nodes=12, strict=True, survive="node", seed=3)
    assert {each.protection for each in instance.transports} == {"none", "link"}
    assert any(
        failure.node
        for each in linkwright.solve(instance, work_limit=0.3).detours
        for failure in each.failures
    )


@pytest.mark.parametrize("name", ["model.mps", "model.lp"])
def test_the_model_file_has_the_same_optimum(name, tmp_path):
    instance = ring()
    instance.links[0].capacity = 9
    write_model(instance, str(tmp_path / name))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / name))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(restored_optimum(instance))


def test_building_on_a_design_pays_only_for_what_survival_adds(tmp_path):
    linkwright.write(ring("none"), tmp_path / "job.json")
    linkwright.write_solution(linkwright.solve(ring("none")), tmp_path / "tree.json")
    instance = linkwright.read(tmp_path / "job.json", survive="link", build_on=tmp_path / "tree.json")
    assert linkwright.solve(instance).cost == 10


@pytest.mark.parametrize("staged", [False, True])
def test_each_scenario_of_a_sweep_survives_too(staged):
    outcomes = linkwright.sweep(ring(), traffic=[1, 1.5], staged=staged).outcomes
    assert all(outcome.result.detours for outcome in outcomes)
    assert [outcome.status for outcome in outcomes] == ["optimal", "optimal"]
    assert outcomes[0].cost == restored_optimum(ring())


@pytest.mark.parametrize("method", ["ld", "cg"])
def test_the_papers_methods_refuse_it_by_name(method):
    with pytest.raises(UnsupportedError, match=f"method {method} does not take restoration"):
        linkwright.solve(ring(), method=method)


def cause_of(instance):
    result = linkwright.solve(instance)
    assert result.status == "infeasible"
    return result.diagnosis.causes[0]


def test_a_bridge_a_site_or_a_duct_that_nothing_goes_round_is_named():
    instance = ring("node")
    instance.add_link("A", "E", cost=1, id="spur")
    instance.add_transport("E", "C", size=1, restoration="node")
    assert "failure of link spur, but every route" in cause_of(instance).message
    instance.add_link("A", "E", cost=1, id="twin")
    assert "failure of node A, but every route" in cause_of(instance).message
    instance.transports[-1].restoration = "link"
    instance.links[-1].risks = instance.links[-2].risks = ["duct"]
    assert "failure of the risk duct, but every route" in cause_of(instance).message


def test_a_detour_limit_below_the_usual_one_is_named():
    instance = Instance()
    for ends, delay in (("AB", 1), ("BC", 1), ("AB", 5), ("BC", 5)):
        instance.add_link(*ends, cost=1, delay=delay)
    transport = instance.add_transport("A", "C", size=1, restoration="link", max_detour_delay=1.5)
    assert "but even its fastest route takes 2." in cause_of(instance).message
    # Either fast link can be avoided in time, but not both.
    transport.max_delay, transport.max_detour_delay = 7, 3
    assert (
        "for link L1 and link L2, and no route within its delay limit avoids them all"
        in cause_of(instance).message
    )
    transport.max_delay = 10
    assert linkwright.solve(instance, work_limit=1).routes[0].links == ["L3", "L4"]


def test_a_cut_that_is_too_narrow_without_its_widest_link_is_named():
    instance = Instance()
    instance.add_link("A", "B", cost=1, capacity=10, upgrades=[Upgrade(100, 5)], id="wide")
    instance.add_link("A", "B", cost=1, capacity=10, id="narrow")
    for _ in range(3):
        instance.add_transport("A", "B", size=6, restoration="link")
    cause = cause_of(instance)
    assert "Without its widest link, wide, the cut of wide and narrow has room for only 10." in cause.message
    assert cause.cure.startswith("Add at least 8 of capacity")


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda result: result.detours.pop(), "cd: has no detour for the failure of link CD"),
        (lambda result: result.detours.append(result.detours[0]), "ab: has two detours"),
        (
            lambda result: result.detours[0].failures.append(result.detours[1].failures[0]),
            "which calls for none",
        ),
        (lambda result: setattr(result.detours[0], "delay", 1), "its detour for link AB: states the delay 1"),
        (lambda result: setattr(result.links[0], "worst_load", 5), "AB: states the worst load 5"),
    ],
)
def test_the_check_replays_every_failure(spoil, fault):
    result = linkwright.solve(ring())
    spoil(result)
    assert fault in linkwright.check(ring(), result)[0]


def test_the_check_finds_an_overload_in_a_failure():
    instance, result = ring(), linkwright.solve(ring())
    instance.links[0].capacity = 9
    assert "AB: its load 10 in the failure of link" in linkwright.check(instance, result)[0]


@pytest.mark.parametrize("name", ["job.json", "job.xlsx", "job"])
def test_files_keep_every_field(name, tmp_path):
    instance = ring("node")
    instance.max_utilisation, instance.max_failure_utilisation = 0.8, 1
    instance.transports[0].max_detour_delay = 7
    linkwright.write(instance, tmp_path / name)
    assert linkwright.read(tmp_path / name) == instance
    result = linkwright.solve(instance)
    linkwright.write_solution(result, tmp_path / "design.json")
    assert linkwright.read_solution(tmp_path / "design.json").detours == result.detours


def test_the_search_alone_gives_each_failure_the_detour_that_an_availability_target_needs():
    """Only the same carrier is good enough when the link fails, and it is gone when the carrier does."""
    instance = Instance()
    instance.add_node("C", availability=0.96)
    instance.add_link("A", "B", cost=17, carrier="North", availability=0.999, id="direct")
    instance.add_link("A", "C", cost=12, carrier="North", id="good")
    instance.add_link("A", "C", cost=5, availability=0.9, id="poor")
    instance.add_link("C", "B", cost=17, id="onward")
    instance.add_transport(
        "A", "B", size=2, restoration="link", diverse_carriers=True, min_availability=0.99995
    )
    result = linkwright.solve(instance, portfolio=["restoration"], work_limit=0.05, threads=1)
    detours = {str(failure): detour.links for detour in result.detours for failure in detour.failures}
    assert detours == {"link direct": ["good", "onward"], "carrier North": ["poor", "onward"]}


def test_a_doubled_problem_gives_a_far_cheaper_design_than_a_sketch_where_routes_have_rules():
    instance = linkwright.generate(kind="hub", nodes=30, seed=3, survive="node", any_pair=True, rules=True)

    def cost():
        return linkwright.solve(instance, portfolio=["restoration"], work_limit=0.3, threads=1).cost

    with tuned(RESTORATION, doubled_sizes=()):
        sketched = cost()
    assert cost() < 0.95 * sketched


def test_a_sketch_takes_over_where_sending_everything_twice_does_not_fit():
    instance = ring()
    instance.links, instance.transports[0].max_hops = instance.links[:4], 3
    with tuned(RESTORATION, doubled_sizes=(1.0,), max_lag=-1):
        assert linkwright.solve(instance, portfolio=["restoration"], work_limit=0.05, threads=1).cost == 40
