import math
from statistics import correlation, mean

import pytest
from linkwright import InputError, generate, solve
from linkwright.generator.classic import CLASSICS


@pytest.mark.parametrize("nodes", [3, 4, 14])
@pytest.mark.parametrize("kind", CLASSICS)
def test_a_classic_instance_has_a_design_and_is_the_same_each_time(kind, nodes):
    instance = generate(kind=kind, nodes=nodes, seed=nodes)
    assert instance == generate(kind=kind, nodes=nodes, seed=nodes) != generate(kind=kind, nodes=nodes)
    assert len(instance.nodes) == nodes
    assert solve(instance, work_limit=0.1).cost > 0


def test_the_price_of_a_bargain_ignores_its_capacity_and_dwarfs_the_other_links():
    links = generate(kind="bargains", nodes=240, seed=1).links
    depots = [link for link in links if link.capacity is not None]
    prices = [link.cost for link in depots]
    assert len(depots) == 60
    assert abs(correlation(prices, [link.capacity for link in depots])) < 0.3
    assert max(prices) > 5 * min(prices)
    assert min(prices) > 30 * mean(link.cost for link in links if link.capacity is None)


@pytest.mark.parametrize("kind", ["mesh", "hub"])
def test_any_pair_offers_every_pair(kind):
    instance = generate(kind=kind, nodes=12, any_pair=True, strict=True)
    assert len({frozenset((link.source, link.target)) for link in instance.links}) == math.comb(12, 2)
    assert "--any-pair" in instance.description


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"kind": "access", "density": 2}, "density applies only"),
        ({"any_pair": True}, "any pair applies only"),
        ({"kind": "hub", "any_pair": True, "density": 2}, "give one of the two"),
    ],
)
def test_an_argument_without_effect_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        generate(**arguments)
