"""Every method against enumeration, against each other, and in awkward units."""

import copy
import math
import time
from itertools import product

import pytest
from enumeration import optimum
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st
from linkwright import Instance, Module, Protocol, Protocols, UnsupportedError, check, generate, solve
from linkwright.solving.highs.adapter import Model
from linkwright.solving.highs.flow_model import FlowModel
from linkwright.solving.numbering import Numbered
from linkwright.solving.paper.settings import LD
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings
from strategies import FEATURES, VERSION_2, instances
from tiered import tiered_instances

each_method = pytest.mark.parametrize("method", ["auto", "ld", "cg", "mip"])
fewer_examples = settings(max_examples=settings().max_examples // 4)
each_method_and_feature = pytest.mark.parametrize(
    ("method", "feature"),
    [
        (method, feature)
        for method, feature in product(["auto", "ld", "cg", "mip"], sorted(VERSION_2))
        if feature != "duplex" or method in ("auto", "mip")
    ],
)
awkward_units = st.tuples(
    st.sampled_from([1e-6, 1e9]), st.sampled_from([1e-9, 1, 1e9]), st.sampled_from([1e-6, 1, 1e6])
)


def taken_by(method, *, always=(), without=()):
    """Instances that the method does not refuse."""
    refused = {"duplex"} if method in ("ld", "cg") else set()
    return instances(always=set(always) - refused, without={*without, *refused})


def assert_sound(instance, method, start=None):
    """Nothing that the method claims is false, and `auto` and `mip` leave nothing open."""
    best, result = optimum(instance), solve(instance, method=method, threads=1, start=start)
    exact = method in ("auto", "mip")
    if best is None:
        assert result.status in (["infeasible"] if exact else ["infeasible", "unknown"])
        return result
    assert result.status != "infeasible"
    assert result.lower_bound <= best * (1 + 1e-9)
    if result.cost is not None:
        assert check(instance, result) == []
        assert result.cost >= best * (1 - 1e-9)
    if exact:
        assert result.status == "optimal"
    if result.status == "optimal":
        assert result.cost == pytest.approx(best, rel=1e-6, abs=0)
    return result


def in_units(instance, cost=1, size=1, delay=1):
    def times(limit, factor):
        return None if limit is None else limit * factor

    instance = copy.deepcopy(instance)
    instance.max_total_delay = times(instance.max_total_delay, delay)
    for protocol in (instance.protocols.secure, instance.protocols.insecure):
        protocol.cost, protocol.delay = protocol.cost * cost, protocol.delay * delay
    for link in instance.links:
        link.delay, link.unit_cost = link.delay * delay, link.unit_cost * cost / size
        for option in (link, *link.upgrades, *link.modules):
            option.cost, option.capacity = option.cost * cost, times(option.capacity, size)
    for transport in instance.transports:
        transport.size, transport.max_delay = transport.size * size, times(transport.max_delay, delay)
    return instance


def arc_lp(instance):
    run = Run(Numbered.of(instance), Settings("mip", 60, None, 0, 1, 0), time.monotonic())
    flows, model = FlowModel(run), Model(seed=0)
    model.add_columns(flows.columns.costs, flows.columns.upper)
    for rows in flows.rows():
        model.add_rows(*rows)
    return model.solve_lp(run).objective


@each_method
def test_the_triangle(triangle, method):
    result = solve(triangle, method=method)
    assert (result.status, result.cost) == ("optimal", 94)


@each_method
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_bound_and_cost_enclose_the_enumerated_optimum(method, data):
    assert_sound(data.draw(taken_by(method)), method)


@each_method_and_feature
@pytest.mark.parametrize("alone", [True, False], ids=["alone", "mixed"])
@fewer_examples
@given(data=st.data(), units=st.just((1, 1, 1)) | awkward_units)
def test_each_feature_of_version_2(method, feature, alone, data, units):
    instance = data.draw(taken_by(method, always={feature}, without=FEATURES if alone else ()))
    assert_sound(in_units(instance, *units), method)


@each_method
@fewer_examples
@given(data=st.data(), growth=st.sampled_from([1, 1, 1.5]))
def test_a_start_from_before_the_traffic_grew(method, data, growth):
    instance = data.draw(taken_by(method, always=VERSION_2))
    start = solve(instance, method="mip", threads=1)
    if start.cost is not None:
        assert solve(instance, method=method, start=start, time_limit=0).cost == start.cost
        for transport in instance.transports:
            transport.size *= growth
        assert_sound(instance, method, start)


@each_method
@fewer_examples
@given(data=st.data(), parts=st.sampled_from([7, 1e3, 1e5, 1e9]))
def test_modules_by_the_million(method, data, parts):
    instance = data.draw(taken_by(method, always={"modules"}))
    for link in instance.links:
        # One kind a link, which enumeration prices without trying each count.
        shrink = parts if method in ("auto", "mip") else min(parts, 7)
        link.modules = [Module(each.capacity / shrink, each.cost / shrink) for each in link.modules[:1]]
    assert_sound(instance, method)


@pytest.mark.parametrize("method", ["ld", "cg"])
def test_duplex_links_are_refused_by_name(triangle, method):
    triangle.links[0].duplex = True
    with pytest.raises(
        UnsupportedError, match=f"{method} does not take duplex links; use method auto or mip"
    ):
        solve(triangle, method=method)


@pytest.mark.parametrize("method", ["ld", "cg"])
def test_too_many_options_are_refused_by_name(triangle, method):
    triangle.links[0].capacity, triangle.links[0].modules = 0, [Module(1 / LD.max_options, 1e-6)]
    with pytest.raises(UnsupportedError, match="modules and upgrades make more; use method auto or mip"):
        solve(triangle, method=method)


@each_method
@fewer_examples
@given(data=st.data(), units=awkward_units)
def test_answers_hold_in_any_units(method, data, units):
    assert_sound(in_units(data.draw(taken_by(method)), *units), method)


@each_method
@fewer_examples
@given(data=st.data(), hair=st.sampled_from([5e-10, 3e-9, 1e-7, 1e-6]))
def test_limits_missed_by_a_hair(method, data, hair):
    instance = data.draw(taken_by(method, always={"total_delay"}))
    for link in instance.links:
        link.delay *= 1 + hair
    for transport in instance.transports:
        transport.size *= 1 + hair
    assert_sound(instance, method)


@each_method
@fewer_examples
@given(data=st.data(), dear=st.integers(1, 9))
def test_costs_of_very_different_sizes(method, data, dear):
    instance = data.draw(taken_by(method))
    for link in instance.links[:dear]:
        link.cost *= 1e11
    assert_sound(instance, method)


@fewer_examples
@given(instance=taken_by("cg"))
def test_converged_cg_reaches_ld_and_the_arc_lp(instance):
    if optimum(instance) is not None:
        bound = solve(instance, method="cg", threads=1).lower_bound
        assert bound >= solve(instance, method="ld", threads=1).lower_bound * (1 - 1e-5)
        # For modules, the flow model has rows that the decomposition lacks.
        if not any(link.modules for link in instance.links):
            assert bound >= arc_lp(instance) * (1 - 1e-5)


@pytest.mark.parametrize("method", ["auto", "ld", "cg"])
def test_the_bound_is_as_strong_in_any_units(method):
    instance = generate(nodes=10, transports=15, seed=1)
    plain = solve(instance, method=method, threads=1)
    assert plain.gap < 0.1
    for cost, size, delay in [(1e-6, 1e9, 1e-6), (1e9, 1e-9, 1e6)]:
        result = solve(in_units(instance, cost, size, delay), method=method, threads=1)
        assert result.lower_bound / cost == pytest.approx(plain.lower_bound, rel=5e-3)


@each_method
@pytest.mark.parametrize(("limit", "cost"), [(0.3, 2), (0.3 - 1e-8, 10)])
@pytest.mark.parametrize("total", [False, True])
def test_delays_of_one_and_two_tenths_against_three_tenths(method, limit, cost, total):
    instance = Instance(max_total_delay=limit if total else None)
    instance.add_link("A", "B", cost=1, delay=0.1)
    instance.add_link("B", "C", cost=1, delay=0.2)
    instance.add_link("A", "C", cost=10, delay=0.1)
    instance.add_transport("A", "C", size=1, max_delay=None if total else limit)
    assert assert_sound(instance, method).cost == cost


@each_method
def test_an_equal_cost_grid(method):
    """Countless ties make the master degenerate. The optimum is one shortest path that all share."""
    side = 5
    instance = Instance(protocols=Protocols(Protocol(cost=1), Protocol(cost=1)))
    for row, column in product(range(side), range(side - 1)):
        instance.add_link(f"{row},{column}", f"{row},{column + 1}", cost=10)
        instance.add_link(f"{column},{row}", f"{column + 1},{row}", cost=10)
    for _ in range(6):
        instance.add_transport("0,0", f"{side - 1},{side - 1}", size=1)
    result = solve(instance, method=method)
    assert check(instance, result) == []
    assert result.cost == 2 * (side - 1) * (10 + 6)
    assert result.gap < 0.01


@each_method
def test_proves_that_a_cut_is_too_narrow(method):
    instance = Instance()
    for _ in range(2):
        instance.add_link("A", "B", cost=5, capacity=10)
    for _ in range(3):
        instance.add_transport("A", "B", size=8)
    assert solve(instance, method=method).status == "infeasible"


@pytest.mark.parametrize("method", ["ld", "cg", "mip"])
def test_a_work_limit_makes_the_answer_repeatable(method):
    instance = generate(nodes=14, transports=30, seed=2)
    first, second = (solve(instance, method=method, time_limit=math.inf, work_limit=0.1) for _ in range(2))
    assert first.status != "optimal"
    assert (first.cost, first.lower_bound, first.routes) == (second.cost, second.lower_bound, second.routes)


@pytest.mark.parametrize("bound", ["connectivity", "cut-set", "transit", "split-flow", "flow"])
@fewer_examples
@given(
    instance=st.one_of(instances(always={"upgrades"}), tiered_instances()),
    cost=st.sampled_from([1e-6, 1, 1e9]),
    size=st.sampled_from([1e-9, 1, 1e9]),
    hair=st.sampled_from([0, 5e-10, 3e-9, 1e-7]),
)
def test_each_bound_gets_its_turn_and_is_sound(bound, instance, cost, size, hair):
    """Packing is left out, since it would prove tiny instances before the others are set up."""
    for transport in instance.transports:
        transport.size *= 1 + hair
    instance = in_units(instance, cost, size)
    assume(best := optimum(instance))
    try:
        result = solve(instance, portfolio=["routes", bound], threads=1, work_limit=0.3)
    except UnsupportedError:
        reject()
    assume(result.status != "optimal" or result.bound_by != "hop")
    assert result.lower_bound <= best * (1 + 1e-9)
    assert bound in {member.name for member in result.members}
