import time

import numpy as np
import pytest
from linkwright import Instance
from linkwright.solving.network_arrays import Routing
from linkwright.solving.numbering import Numbered
from linkwright.solving.paper.options import listed_options
from linkwright.solving.paper.repair import Guide, Repair
from linkwright.solving.paper.settings import REPAIR
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings
from tuning import tuned


@pytest.fixture(autouse=True)
def without_local_search():
    with tuned(REPAIR, moves_per_transport=0):
        yield


def repaired(instance, openness):
    """The cost of the design made from three relaxed paths over the first link."""
    for _ in range(3):
        instance.add_transport("A", "B", size=4)
    run = Run(Numbered.of(instance), Settings("ld", 60, None, 0, 1, 0), time.monotonic())
    paths = Routing(np.arange(4), np.zeros(3, np.int64))
    assert not run.offer(paths, "start")
    assert Repair(run, listed_options(run)).attempt(
        Guide(paths, np.array(openness, float), np.zeros(len(openness)), 0.0)
    )
    return run.cost


@pytest.mark.parametrize(("openness", "cost"), [([1, 0, 0], 1 + 10), ([1, 0, 1], 1 + 12)])
def test_a_path_that_does_not_fit_moves_to_the_link_that_the_guide_opens(openness, cost):
    instance = Instance()
    for link_cost in (1, 10, 12):
        instance.add_link("A", "B", cost=link_cost, capacity=8)
    assert repaired(instance, openness) == cost


def test_the_total_delay_limit_is_met():
    instance = Instance(max_total_delay=21)
    instance.add_link("A", "B", cost=1, delay=10)
    instance.add_link("A", "B", cost=50, delay=1)
    assert repaired(instance, [1, 0]) in (50, 51)
