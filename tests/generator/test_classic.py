import math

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
