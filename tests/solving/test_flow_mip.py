import math
import time

import numpy as np
import pytest
from hypothesis import given
from linkwright import Instance, Module, UnsupportedError, Upgrade
from linkwright.solving.highs import flow_mip
from linkwright.solving.highs.flow_mip import model_size, solve_mip
from linkwright.solving.highs.flow_model import FlowModel
from linkwright.solving.highs.settings import FLOW_MODEL
from linkwright.solving.network_arrays import Routing
from linkwright.solving.numbering import Numbered
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings
from ruled import ruled_instances
from strategies import instances
from tuning import tuned


def run_of(instance):
    return Run(Numbered.of(instance), Settings("mip", 60, None, 0, 1, 0), time.monotonic())


@given(instance=instances() | ruled_instances())
def test_a_design_is_a_solution_of_the_model_at_its_own_cost(instance):
    run = run_of(instance)
    solve_mip(run)
    flows = FlowModel(run)
    assert len(flows.columns.costs) <= model_size(run.network)
    if run.design is None:
        assert run.proven_infeasible
        return
    values = flows.values(Routing.of(run.design))
    assert values @ flows.columns.costs == pytest.approx(run.cost)
    assert np.all(values <= flows.columns.upper)
    for lower, upper, (rows, columns, weights) in flows.rows():
        activity = np.bincount(rows, weights * values[columns], len(upper))
        assert np.all((lower <= activity) & (activity <= upper))


@pytest.mark.parametrize("hops", [[0, 4], [4, 0]])
def test_each_of_two_carriers_has_one_flow_of_a_diverse_pair_in_either_order(hops):
    instance = Instance()
    for carrier in ("North", "South"):
        instance.add_link("A", "B", cost=1, carrier=carrier)
    instance.add_transport("A", "B", size=1, protection="link", diverse_carriers=True)
    flows = FlowModel(run_of(instance))
    assert flows.column_names() == ["f_t1_l1_f", "f_t1b_l2_f", "x_l1_1", "x_l2_1"]
    assert flows.values(Routing.of(([0, 1, 2], hops))).all()


def test_cycles_are_stripped_from_flows():
    instance = Instance(directed=True)
    for source, target in ["AB", "BE", "BC", "CD", "DB"]:
        instance.add_link(source, target, cost=0)
    instance.add_transport("A", "E", size=1)
    flows = FlowModel(run_of(instance))
    assert list(flows.routing(np.ones_like(flows.columns.costs)).hops >> 2) == [0, 1]


@pytest.mark.parametrize(("upgrades", "cost"), [([], math.inf), ([Upgrade(20, 7)], 7)])
def test_a_load_that_fits_only_within_the_solvers_tolerance(upgrades, cost):
    instance = Instance()
    instance.add_link("A", "B", cost=1, capacity=10, upgrades=upgrades)
    instance.add_transport("A", "B", size=5)
    instance.add_transport("A", "B", size=5 + 1e-7)
    run = run_of(instance)
    solve_mip(run)
    assert (run.cost, run.bound) == (cost, cost)


@pytest.mark.parametrize(("excess", "cost"), [(0, 6), (5e-9, 6), (1e-7, 7), (1e-5, 7)])
@pytest.mark.parametrize("duplex", [False, True])
def test_a_load_that_needs_one_more_module_only_by_a_hair(excess, cost, duplex):
    instance = Instance()
    instance.add_link("B", "A", cost=0, capacity=0, modules=[Module(5, 3)], duplex=duplex)
    instance.add_link("A", "B", cost=7)
    instance.add_transport("A", "B", size=5)
    instance.add_transport("A", "B", size=5 + excess)
    run = run_of(instance)
    solve_mip(run)
    assert (run.cost, run.bound) == (cost, cost)


@pytest.mark.parametrize("count", [3, 33, 1000, 10**5 + 1, 10**9 + 7, 10**13 + 3])
@pytest.mark.parametrize("capacity", [1, 0.3])
def test_any_number_of_modules_takes_few_columns_and_is_priced_exactly(count, capacity):
    instance = Instance()
    for _ in range(2):
        instance.add_link("A", "B", cost=1, capacity=0, modules=[Module(capacity, 1)])
    instance.add_link("A", "B", cost=count * 1.00001 + 1)
    for share in (0.3, 0.7):
        instance.add_transport("A", "B", size=share * count * capacity)
    run = run_of(instance)
    solve_mip(run)
    assert model_size(run.network) < 50
    assert run.cost * (1 - 1e-6) <= run.bound <= run.cost == pytest.approx(count + 1, rel=2e-9)


def test_a_start_with_a_dominated_protocol_is_improved(triangle):
    run = run_of(triangle)
    assert run.offer(Routing(np.array([0, 2, 4]), np.array([1, 5, 7, 3])), "start")
    assert run.cost == 98
    solve_mip(run)
    assert (run.cost, run.bound) == (94, 94)


def test_an_extra_stop_condition_ends_the_search_and_keeps_the_phase(triangle):
    run = run_of(triangle)
    solve_mip(run, stop=lambda: True)
    assert (run.design, run.bound, run.phase) == (None, 0, "preparing")


def test_a_model_too_large_is_refused_before_it_is_built(triangle, monkeypatch):
    monkeypatch.delattr(flow_mip, "FlowModel")
    with (
        tuned(FLOW_MODEL, max_size=5),
        pytest.raises(UnsupportedError, match="13 variables, and takes at most 5; use method auto"),
    ):
        solve_mip(run_of(triangle))
