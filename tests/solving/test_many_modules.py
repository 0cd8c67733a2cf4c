"""Links whose modules make too many options to list."""

import math
import threading
from random import Random

import pytest
from enumeration import optimum
from hypothesis import given, settings
from linkwright import Instance, Module, UnsupportedError, _core, solve
from linkwright.solving.numbering import Numbered
from strategies import instances

FLAT = [Module(rate, round(2 * rate, 2)) for rate in (2.048, 34.368, 155.52, 622.08, 1000, 2488.32, 10000)]


def chain(modules, links, size):
    instance = Instance()
    for node in range(links):
        instance.add_link(f"N{node}", f"N{node + 1}", cost=0, capacity=0, modules=modules)
    instance.add_transport("N0", f"N{links}", size=size)
    return instance


def test_seven_modules_at_a_flat_rate_get_a_design():
    result = solve(chain(FLAT, 3, 65_000.01), work_limit=0.2)
    assert 3 * 130_000 <= result.lower_bound <= result.cost < 3 * 130_001


def test_a_thousand_kinds_are_refused_by_name():
    random = Random(1)
    modules = [Module(rate, 2 * rate) for rate in (random.uniform(10, 1000) for _ in range(1000))]
    with pytest.raises(UnsupportedError, match="link 'L1': its modules can be combined in too many ways"):
        solve(chain(modules, 1, 1e5))


def test_listing_asks_whether_to_stop():
    asked = threading.Event()
    _core.Problem(Numbered.of(chain(FLAT, 20_000, 65_000)), 1, math.inf, lambda: asked.set() or True)
    assert asked.is_set()


@settings(max_examples=settings().max_examples // 4)
@given(instances(always={"modules"}, max_links=6, max_transports=3))
def test_estimated_options_enclose_the_optimum(instance):
    """Beside a wide module that is a little cheaper per unit, the listing of a minute one never ends."""
    for link in instance.links:
        link.modules = [Module(each.capacity * 1e-8, each.cost * 1.1e-8) for each in link.modules[:1]] + (
            link.modules[:1]
        )
    best, result = optimum(instance), solve(instance, work_limit=0.05, threads=1)
    if best is not None:
        assert result.lower_bound <= best * (1 + 1e-9)
        assert result.cost is None or result.cost >= best * (1 - 1e-9)
