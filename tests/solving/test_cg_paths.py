import numpy as np
from linkwright import Instance
from linkwright.solving.network_arrays import Network, Routing
from linkwright.solving.numbering import Numbered
from linkwright.solving.paper.cg_paths import PathPool


def routing(*routes):
    return Routing(np.cumsum([0, *map(len, routes)]), np.array([hop for route in routes for hop in route]))


def test_the_pool_keeps_each_path_once_and_rounds_to_the_heaviest():
    instance = Instance()
    for source, target in ["AB", "AB", "AC", "CB"]:
        instance.add_link(source, target, cost=1)
    instance.add_transport("A", "B", size=1, protection="link")
    instance.add_transport("A", "B", size=1)
    pool = PathPool(Network(Numbered.of(instance)))

    assert list(pool.add(routing([0], [4], [0]))) == [0, 1]
    assert list(pool.add(routing([4], [0], []))) == []
    assert list(pool.add(routing([8, 12], [0], [4]))) == [0, 1]

    starts, hops = pool.heaviest(np.array([0.3, 0.9, 0.7, 0.1]))
    assert (list(starts), list(hops)) == ([0, 2, 3, 4], [8, 12, 0, 0])
