"""Ports are our own cost, and stay out of what a carrier charges."""

import json

import linkwright
import openpyxl
import pytest
from linkwright import InputError, InputWarning, Instance, check, solve

PRICES = [
    {"carrier": "North", "capacity": 10, "one-off": 50, "monthly": 20},
    {"carrier": "South", "capacity": 10, "one-off": 0, "monthly": 15},
]
LINKS = [
    {"source": "A", "target": "B", "carrier": "North"},
    {"source": "B", "target": "C", "carrier": "South"},
]


def job(end="C", **options):
    transports = [{"source": "A", "target": end, "size": 5}]
    return linkwright.from_records(LINKS, transports, prices=PRICES, months=10, **options)


def totals(path, sheet, column):
    header, *rows = openpyxl.load_workbook(path)[sheet].values
    carrier, figure = header.index("carrier"), header.index(f"{column} over 10 months")
    return {row[carrier]: row[figure] for row in rows if row[0] in ("subtotal", "total")}


def test_ports_are_in_the_total_but_in_no_carriers(tmp_path):
    result = solve(job(port_cost=7), start=solve(job("B", port_cost=7)))
    linkwright.write_solution(result, path := tmp_path / "orders.xlsx")
    assert totals(path, "orders", "price") == {"North": 250, "South": 150, "(our own)": 28, None: result.cost}
    assert totals(path, "difference", "difference") == {"South": 150, "(our own)": 14, None: 164}
    assert result.bill.one_off == 50 + 28


@pytest.mark.parametrize("name", ["saved.json", "saved.xlsx", "tables"])
def test_ports_and_months_owed_are_saved(name, tmp_path):
    instance = job(port_cost=7)
    instance.add_link("A", "C", cost=0, existing=True, keep_cost=90, cancel_cost=27, owed_months=3)
    linkwright.write(instance, tmp_path / name)
    assert linkwright.read(tmp_path / name) == instance


@pytest.mark.parametrize(("options", "versions"), [({}, [3, 1]), ({"port_cost": 7}, [4, 4])])
def test_only_files_with_ports_need_version_4(options, versions, tmp_path):
    instance, paths = job(**options), [tmp_path / "job.json", tmp_path / "design.json"]
    linkwright.write(instance, paths[0])
    linkwright.write_solution(solve(instance), paths[1])
    assert [json.loads(path.read_text())["version"] for path in paths] == versions


def test_ports_that_are_added_to_saved_totals_are_paid_once(tmp_path):
    linkwright.write(job(), tmp_path / "job.json")
    assert linkwright.read(tmp_path / "job.json", port_cost=7) == job(port_cost=7)


def test_a_port_cost_that_recurs_is_said_to_be_in_the_monthly_price():
    with pytest.warns(InputWarning, match="carrier's total"):
        assert solve(job(port_cost="7 per month")).bill.new == 20 + 15 + 28


def test_the_check_holds_the_ports_to_the_instance():
    result = solve(instance := job(port_cost=7))
    result.links[0].port_cost = 1
    assert "states the port_cost 1" in check(instance, result)[0]


def test_a_cost_cannot_include_ports_that_cost_more():
    instance = Instance()
    instance.add_link("A", "B", cost=5, port_cost_included=6)
    with pytest.raises(InputError, match=r"port_cost_included.*more than the cost"):
        solve(instance)
