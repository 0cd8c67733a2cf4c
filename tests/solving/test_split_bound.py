"""The split-flow bound against enumeration and against `mip`."""

import math
import time

import pytest
from enumeration import optimum
from hypothesis import given
from linkwright import Instance, Module, Upgrade, solve
from linkwright.solving.highs.cut_lp import CutLp
from linkwright.solving.highs.cut_mip import CutMip
from linkwright.solving.highs.split_flow import SplitFlowModel, merged_demands
from linkwright.solving.network_arrays import Network
from linkwright.solving.numbering import Numbered
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings
from strategies import instances
from tiered import awkward_instance, tiered_instance, tiered_instances


def bounds(instance, best):
    """Before any cut, after all cuts, and after branching. The design in hand is well above the optimum."""
    run = Run(Numbered.of(instance), Settings("auto", 60, None, 0, 1, 0), time.monotonic())
    run.cost = 2 * best
    model = SplitFlowModel(run.network, merged_demands(run.network), run.cost)
    lp = CutLp(run, model)
    lp.cut_root(math.inf)
    first = lp.root_bound
    while lp.at_root:
        lp.cut_root(math.inf)
    mip = CutMip(run, lp)
    while model.suits_branching and not mip.done:
        mip.advance(0.1)
    return tuple(bound * model.cost_unit for bound in (first, lp.root_bound, mip.bound))


def assert_below(instance, best):
    if best and merged_demands(Network(Numbered.of(instance))):
        assert max(bounds(instance, best)) <= best * (1 + 1e-9)


@given(instances())
def test_it_is_below_the_optimum_with_any_features(instance):
    assert_below(instance, optimum(instance))


@given(tiered_instances())
def test_it_is_below_the_optimum_of_tiered_jobs(instance):
    assert_below(instance, optimum(instance))


@pytest.mark.parametrize("seed", [72, 98, 166, 573, 953])
def test_it_is_below_the_optimum_where_highs_has_proved_too_much_off_the_grid(seed):
    assert_below(instance := awkward_instance(seed), optimum(instance))


def test_a_tiny_transport_beside_links_that_are_filled_exactly():
    instance = Instance()
    for source, target, cost in [("A", "B", 100), ("B", "C", 50), ("C", "D", 60), ("B", "D", 70)]:
        upgrades = [Upgrade(2000, 1.6 * cost), Upgrade(4000, 2.5 * cost), Upgrade(40000, 6 * cost)]
        instance.add_link(source, target, cost=cost, capacity=1000, upgrades=upgrades)
    for source, size in [("A", 500), ("B", 1000), ("C", 0.00015)]:
        instance.add_transport(source, "D", size=size)
    assert optimum(instance) == 262
    assert_below(instance, 262)


@pytest.mark.parametrize("seed", range(4))
def test_it_is_below_the_optimum_of_mip_with_sites_that_have_one_neighbour(seed):
    instance = tiered_instance(seed, nodes=6, links=8, transports=12)
    for leaf, gate in [("A", "N0"), ("B", "N0"), ("C", "N3")]:
        for ends in [(leaf, gate), (gate, leaf)]:
            instance.add_link(*ends, cost=0, capacity=0, modules=[Module(4, 7)])
    for ends in [("A", "B"), ("C", "A"), ("N0", "B"), ("B", "N2")]:
        instance.add_transport(*ends, size=5)
    peer = solve(instance, method="mip")
    assert peer.status == "optimal"
    assert_below(instance, peer.cost)


@pytest.mark.parametrize(("duplex", "cost"), [(False, 30), (True, 20)])
def test_a_cut_set_rounds_the_traffic_up_to_whole_modules(duplex, cost):
    instance = Instance()
    for _ in range(2):
        instance.add_link("A", "B", cost=0, capacity=0, modules=[Module(100, 10)], duplex=duplex)
    instance.add_transport("A", "B", size=110)
    instance.add_transport("B", "A", size=100)
    assert bounds(instance, cost) == pytest.approx((11 if duplex else 21, cost, cost), rel=1e-5)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_sizes_that_are_all_zero_need_no_flows(triangle):
    for transport in triangle.transports:
        transport.size = 0
    network = Network(Numbered.of(triangle))
    model = SplitFlowModel(network, merged_demands(network), design_cost=94)
    assert model.columns().whole.all()
