import openpyxl
import pytest
from linkwright import (
    InputError,
    Instance,
    Module,
    Router,
    Units,
    Upgrade,
    build_on,
    from_records,
    solve,
    sweep,
)


@pytest.fixture
def pair():
    """Afresh, more traffic would move from the first link to the second."""
    instance = Instance(name="<i>pair")
    instance.add_link("A", "B", cost=10, capacity=10, upgrades=[Upgrade(30, 25)])
    instance.add_link("A", "B", cost=20, capacity=30)
    instance.add_transport("A", "B", size=10)
    return instance


def test_each_period_builds_on_the_last(pair, tmp_path):
    plan = sweep(pair, traffic=[1, 1, 2], staged=True, output=tmp_path)
    assert [(row["period"], row["cost"], row["total"]) for row in plan.records()] == [
        (1, 10, 10),
        (2, 0, 10),
        (3, 15, 25),
    ]
    orders = [row[:3] for row in openpyxl.load_workbook(tmp_path / "orders.xlsx")["orders"].values]
    assert orders == [("period", "action", "link"), (1, "build", "L1"), (3, "upgrade", "L1")]
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert (page.count("<figure><svg"), "<i>" in page) == (3, False)
    assert all("optimised in turn, not all together" in text for text in (page, str(plan)))
    again = sweep(pair, traffic=[1, 1, 2], staged=True, output=tmp_path)
    assert all(outcome.reused for outcome in again.outcomes)


def test_a_period_without_a_design_ends_the_plan(pair, tmp_path):
    plan = sweep(pair, traffic=[1, 4, 1], staged=True, output=tmp_path)
    assert [outcome.status for outcome in plan.outcomes] == ["optimal", "infeasible", "not run"]
    assert "no later period is planned" in (tmp_path / "plan.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("what_ifs", "words"),
    [({}, "a traffic factor for each"), ({"traffic": [1], "seeds": [1, 2]}, "only the traffic")],
)
def test_only_the_traffic_varies(pair, what_ifs, words):
    with pytest.raises(InputError, match=words):
        sweep(pair, staged=True, **what_ifs)


def leased(links, prices=None, sizes=(80,), **options):
    """Links between two sites. A price is a capacity, a one-off price and a monthly one."""
    ends = {"source": "A", "target": "B"}
    rows = prices and [dict(zip(("capacity", "one-off", "monthly"), row, strict=True)) for row in prices]
    transports = [ends | {"size": size} for size in sizes]
    return from_records([ends | link for link in links], transports, prices=rows, **options)


def contract(id, monthly):
    return {"id": id, "existing": True, "capacity": 100, "monthly": monthly}


def totals(plan):
    return [row["total"] for row in plan.records()]


def test_a_wider_bandwidth_costs_its_monthly_price_whatever_its_set_up():
    instance = leased([{}], [(100, 3000, 200), (1000, 0, 600)], months=24)
    assert totals(sweep(instance, traffic=[1, 2], staged=True)) == [5400, 12600]


def test_a_contract_that_is_built_again_pays_for_ports(tmp_path):
    links, prices = [contract("old", 900), contract("own", 0)], [(100, 500, 200)]
    instance = leased(links, prices, (40, 40), months=24, port_cost=800)
    assert totals(sweep(instance, traffic=[1, 2], staged=True, output=tmp_path)) == [0, 4500]
    header, *rows = openpyxl.load_workbook(tmp_path / "orders.xlsx")["orders"].values
    once = [(*row[:2], row[header.index("one-off")]) for row in rows]
    assert once == [(1, "cancel", 0), (2, "build", 500), (2, "ports", 1600)]

    grown = leased(links, prices, (80, 80), months=24, port_cost=800)
    assert solve(build_on(grown, solve(instance))).cost == 500 + 24 * 200 + 1600


@pytest.mark.parametrize(("factors", "bills"), [([1, 2], [500, 600]), ([1, 0.1], [500, 50])])
def test_without_a_term_a_contract_that_was_kept_can_be_cancelled(factors, bills, tmp_path):
    wide, narrow = (
        {"id": "wide", "capacity": 1000, "monthly": 600},
        {"id": "narrow", "capacity": 10, "monthly": 50},
    )
    links = [contract("old", 500), wide, narrow]
    instance = leased(links)
    instance.units.cost = "EUR/month"  # So wide a heading leaves no room for every column.
    plan = sweep(instance, traffic=factors, staged=True, output=tmp_path)
    assert totals(plan) == bills
    assert [(link.id, link.action) for link in plan.outcomes[1].result.idle_links] == [("old", "cancel")]
    assert "cancel" in str(plan).splitlines()[0]
    assert "To cancel" in (tmp_path / "plan.html").read_text("utf-8")
    assert 'width="-' not in plan.plot()


def test_a_fee_that_no_alternative_includes_is_not_taken_off_it(pair):
    old = pair.links[0]
    old.existing, old.keep_cost, old.cancel_cost, old.upgrades = True, 90, 8, [Upgrade(10, 50)]
    first = solve(pair)
    assert [link.action for link in first.idle_links] == ["cancel"]
    assert build_on(pair, first).links[0].cost == 50


def test_a_contract_that_is_cancelled_leaves_its_modules_on_offer(pair):
    old = pair.links[0]
    old.existing, old.keep_cost, old.upgrades, old.modules = True, 90, [], [Module(25, 30)]
    pair.add_transport("A", "B", size=10)
    assert totals(sweep(pair, traffic=[1, 2], staged=True)) == [20, 50]


@pytest.mark.parametrize(
    ("months", "unit", "costs"),
    [
        (30, "EUR", [10 + 100 + 10 * 6, 10 * 6, 20 + 300 + 10 * 20]),
        (None, "EUR/month", [10 + 6, 0, 20 + 20 - 6]),
        (None, "EUR", [10 + 100, 0, 20 + 300 - 100]),
    ],
)
def test_a_router_is_bought_once_and_its_fee_goes_on(months, unit, costs, tmp_path):
    """The third period needs a second link, and so a larger router."""

    def router(name, ports, once, monthly):
        if months:
            return Router(name, ports, once + months * monthly, one_off_included=once)
        return Router(name, ports, monthly if "month" in unit else once)

    instance = Instance(months_included=months, units=Units(cost=unit))
    instance.add_node("A", routers=[router("small", 1, 100, 6), router("large", 2, 300, 20)])
    for cost in (10, 20):
        instance.add_link("A", "B", cost=cost, one_off_included=cost if months else 0, capacity=10)
        instance.add_transport("A", "B", size=5)
    plan = sweep(instance, traffic=[1, 1, 2], staged=True, output=tmp_path)
    assert [outcome.cost for outcome in plan.outcomes] == costs
    assert [outcome.result.sites[0].action for outcome in plan.outcomes] == ["buy", "keep", "replace"]
    header, *rows = openpyxl.load_workbook(tmp_path / "orders.xlsx")["orders"].values
    routers = [(row[0], row[header.index("router")]) for row in rows if row[header.index("router")]]
    assert routers == [(1, "small"), (3, "large")]


def test_a_wide_plan_gives_up_its_total_before_it_shortens_words():
    links = [contract("old", 9e9), contract("spare", 8e9) | {"fixed": True}]
    instance = leased(links, [(100, 500, 2e9), (200, 500, 3e9)], months=36)
    table = str(sweep(instance, traffic=[1, 2, 9], staged=True))
    assert "infeasible" in table
    assert "~" not in table
