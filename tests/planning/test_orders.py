import linkwright
import openpyxl
import pytest
from hypothesis import given
from linkwright import InputError, Instance, Module, Units, Upgrade, build_on, check, solve
from linkwright.result import ModuleCount
from strategies import instances


@pytest.fixture
def chain():
    instance = Instance(units=Units("EUR", "ms", "Mbit/s"))
    instance.add_node("A", label="Ashford")
    instance.add_link("A", "B", cost=9, capacity=50, existing=True, length=12.5)
    instance.add_link("B", "C", cost=9, capacity=5, existing=True, upgrades=[Upgrade(40, 7), Upgrade(90, 12)])
    instance.add_link("C", "D", cost=3, capacity=0, modules=[Module(1, 2), Module(10, 5)])
    instance.add_link("D", "E", cost=3, capacity=5, existing=True)
    instance.add_transport("A", "D", size=21)
    return instance


def test_the_workbook_leads_with_the_orders(chain, tmp_path):
    linkwright.write_solution(solve(chain), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    figures = (
        "length (km)",
        "old capacity (Mbit/s)",
        "capacity (Mbit/s)",
        "modules",
        "price (EUR)",
        "load (Mbit/s)",
    )
    assert [row[:10] for row in book.worksheets[0].values] == [
        ("action", "link", "from", "to", *figures),
        ("build", "L3", "C", "D", None, None, 21, "2 x 10 + 1 x 1", 15, 21),
        ("upgrade", "L2", "B", "C", None, 5, 40, None, 7, 21),
        ("keep", "L1", "Ashford", "B", 12.5, 50, 50, None, 0, 21),
        ("total", *[None] * 7, 22, None),
    ]
    assert "secure" not in str([list(sheet.values) for sheet in book])


def test_a_result_gives_records(chain):
    records = linkwright.to_records(solve(chain))
    assert [link["action"] for link in records["links"]] == ["keep", "upgrade", "build"]
    assert records["routes"][0]["nodes"] == ["A", "B", "C", "D"]


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("action", "keep", "has to build it"),
        ("source", "A", "joins C and D"),
        ("modules", [ModuleCount(10, 3)], "modules"),
    ],
)
def test_a_wrong_order_is_a_violation(chain, field, value, words):
    result = solve(chain)
    setattr(result.links[2], field, value)
    (violation,) = check(chain, result)
    assert words in violation


def test_building_on_a_design_costs_the_difference(chain):
    first = solve(chain)
    chain.transports[0].size = 41
    second = solve(build_on(chain, first))
    assert [(link.action, link.cost) for link in second.links] == [
        ("keep", 0),
        ("upgrade", 5),
        ("upgrade", 10),
    ]
    assert second.links[2].modules == [ModuleCount(10, 2)]
    assert not chain.links[2].existing


def test_a_link_that_a_design_leaves_idle_is_not_forgotten(triangle):
    first = solve(triangle)
    radar = triangle.transports[0]
    triangle.transports = []
    idle = solve(build_on(triangle, first))
    triangle.transports = [radar]
    assert [link.action for link in solve(build_on(triangle, idle)).links] == ["keep", "keep"]


def test_a_design_of_another_network_is_refused(chain, triangle):
    with pytest.raises(InputError, match="link 'L1': joins 'VIE' and 'MUC'"):
        build_on(chain, solve(triangle))


@pytest.mark.filterwarnings("ignore::linkwright.InputWarning")
@given(instances())
def test_the_same_traffic_again_costs_no_more_than_its_routes_did(instance):
    first = solve(instance, threads=1)
    if first.cost is None:
        assert first.status == "infeasible"
    else:
        routes = first.cost - sum(link.cost for link in first.links)
        assert solve(build_on(instance, first), threads=1).cost <= routes + 2e-6 * first.cost
