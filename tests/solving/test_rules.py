"""Transit, hop limits, carriers, ports, routers and availability: every method against enumeration."""

import copy

import pytest
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st
from linkwright import Instance, OutputError, Router, UnsupportedError, check, solve, write
from ruled import RULES, any_optimum, ruled_instance, ruled_instances

pytestmark = pytest.mark.filterwarnings("ignore::linkwright.InputWarning")
few_examples = settings(max_examples=settings().max_examples // 4)
REFUSED = {"auto": set(), "mip": {"availability"}}
REFUSED["ld"] = REFUSED["cg"] = {"availability", "ports", "routers", "restoration", "duplex"}


def assert_sound(instance, result, *, proven):
    best = any_optimum(instance)
    if best is None:
        assert result.status in (["infeasible"] if proven else ["infeasible", "unknown"])
        return
    assert result.status in (["optimal"] if proven else ["optimal", "feasible", "unknown"])
    assert result.lower_bound <= best * (1 + 1e-9)
    if result.cost is not None:
        assert check(instance, result) == []
        assert result.cost >= best * (1 - 1e-9)


def with_search(instance, bound):
    is_restored = any(transport.restoration != "none" for transport in instance.transports)
    return ["restoration" if is_restored else "routes", bound]


@pytest.mark.parametrize(
    ("method", "rule"), [(method, rule) for method in REFUSED for rule in sorted(RULES - REFUSED[method])]
)
@few_examples
@given(data=st.data())
def test_each_method_agrees_with_enumeration(method, rule, data):
    instance = data.draw(ruled_instances(always={rule}, without=REFUSED[method]))
    assert_sound(instance, solve(instance, method=method, threads=1), proven=method in ("auto", "mip"))


@pytest.mark.parametrize("bound", ["packing", "connectivity", "cut-set", "transit", "split-flow", "flow"])
@few_examples
@given(instance=ruled_instances())
def test_each_bound_alone_is_sound(bound, instance):
    limit = {} if bound == "flow" else {"work_limit": 0.1}
    try:
        result = solve(instance, portfolio=with_search(instance, bound), threads=1, **limit)
    except UnsupportedError:
        reject()
    assert_sound(instance, result, proven=bound == "flow")


@few_examples
@given(instance=ruled_instances(always={"availability"}))
def test_the_flow_model_cuts_off_missed_targets_until_it_has_a_proof(instance):
    assert_sound(instance, solve(instance, portfolio=with_search(instance, "flow"), threads=1), proven=True)


@pytest.mark.parametrize("method", list(REFUSED))
@few_examples
@given(data=st.data())
def test_a_start_that_knew_no_rules_is_mended_and_one_that_did_is_kept(method, data):
    instance = data.draw(ruled_instances(without=REFUSED[method]))
    start = solve(lifted(instance, *RULES), method="mip", threads=1)
    assume(start.cost is not None)
    result = solve(instance, method=method, threads=1, start=start)
    assert_sound(instance, result, proven=method in ("auto", "mip"))
    if result.cost is not None:
        assert solve(instance, method=method, start=result, time_limit=0).cost == pytest.approx(result.cost)


def lifted(instance, *rules):
    instance = copy.deepcopy(instance)
    defaults = {
        "transit": (instance.nodes, {"transit": True}),
        "hops": (instance.transports, {"max_hops": None, "max_detour_hops": None}),
        "carriers": (instance.transports, {"diverse_carriers": False}),
        "ports": (instance.nodes, {"ports": None}),
        "routers": (instance.nodes, {"routers": []}),
        "availability": (instance.transports, {"min_availability": None}),
    }
    for records, fields in map(defaults.get, rules):
        for record in records:
            for name, value in fields.items():
                setattr(record, name, value)
    return instance


@pytest.mark.parametrize("rule", sorted(RULES))
def test_a_rule_often_changes_the_optimum(rule):
    """Else the property tests would say little about it."""
    drawn = [ruled_instance(seed, {rule}, {*RULES, "restoration"}) for seed in range(40)]
    optima = [(any_optimum(instance), any_optimum(lifted(instance, rule))) for instance in drawn]
    assert sum(cost is not None and cost != plain for cost, plain in optima) >= 5


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize(("required", "cost"), [(False, 10 + 3), (True, 10 + 8)])
def test_a_free_link_takes_a_port_only_if_it_is_used_or_required(method, required, cost):
    instance = Instance()
    instance.add_link("A", "B", cost=10)
    instance.add_link("A", "C", cost=0, existing=True, required=required)
    instance.add_node("A", routers=[Router("edge", 1, 3), Router("core", 4, 8)])
    instance.add_transport("A", "B", size=1)
    result = solve(instance, method=method)
    assert (result.status, result.cost) == ("optimal", cost)


@pytest.mark.parametrize("method", ["ld", "cg"])
def test_ports_are_refused_by_name(triangle, method):
    triangle.nodes[0].ports = 1
    with pytest.raises(UnsupportedError, match=r"does not take ports and routers; use method auto or mip$"):
        solve(triangle, method=method)


@pytest.mark.parametrize("method", ["ld", "cg", "mip"])
def test_availability_targets_are_refused_by_name(triangle, method):
    triangle.links[0].availability = 0.99
    assert solve(triangle, method=method).cost == 94
    triangle.transports[0].min_availability = 0.9
    with pytest.raises(UnsupportedError, match=r"targets \(min_availability\); use method auto$"):
        solve(triangle, method=method)


def test_no_model_is_written_without_its_availability_targets(triangle, tmp_path):
    triangle.transports[0].min_availability = 0.9
    with pytest.raises(OutputError, match="does not take availability targets"):
        write(triangle, tmp_path / "model.mps")
    assert not list(tmp_path.iterdir())
