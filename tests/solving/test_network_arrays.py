"""The rules of the problem in arrays, against the core's own."""

import time

import numpy as np
import pytest
from hypothesis import given
from linkwright import Instance, Module, Upgrade, solve
from linkwright.solving.network_arrays import Network, Routing
from linkwright.solving.numbering import Numbered
from linkwright.solving.route_names import number_routes
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings
from strategies import instances


@given(instances())
def test_loads_and_hop_costs_are_those_of_the_core(instance):
    if (result := solve(instance, threads=1, work_limit=0.02)).cost is None:
        return
    run = Run(Numbered.of(instance), Settings("mip", 60, None, 0, 1, 0), time.monotonic())
    network, design = (
        run.network,
        Routing.of(number_routes(instance, run.numbered, run.problem, result.routes, [])),
    )
    loads, used = network.loads(design), run.problem.charges(*design.listed())
    for link, load, _, _ in used:
        assert loads[network.channel_link == link].max() == pytest.approx(load)
    hop_costs = network.hop_costs(design.hops, network.size[network.hop_transports(design)])
    assert hop_costs.sum() + sum(cost for *_, cost in used) == pytest.approx(result.cost)


def test_only_a_duplex_link_has_a_channel_for_each_way():
    instance = Instance()
    for duplex in (False, True, False):
        instance.add_link("A", "B", cost=1, capacity=5, duplex=duplex)
    network = Network(Numbered.of(instance))
    assert list(network.way_channel) == [0, 0, 1, 2, 3, 3]
    assert list(network.channel_link) == [0, 1, 1, 2]
    assert not network.is_reversible


def test_a_capacity_is_the_load_that_it_holds_and_no_more_than_all_traffic():
    instance = Instance(max_utilisation=0.5)
    instance.add_link("A", "B", cost=1, capacity=4, upgrades=[Upgrade(100, 3)], modules=[Module(6, 2)])
    instance.add_transport("A", "B", size=7)
    network = Network(Numbered.of(instance))
    assert np.array_equal(network.base_options.capacity, [2, 7])
    assert network.modules == {0: [(3, 2)]}
