"""Routers, availability, classes and carriers in the terminal and in files."""

import csv
import json
from pathlib import Path

import linkwright
import openpyxl
import pytest
from airfield import airfield
from click.testing import CliRunner
from linkwright import Instance, Router
from linkwright.cli import main


def run(line, code=0):
    done = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert done.exit_code == code, done.output
    return " ".join(done.output.split())


def rows(sheet):
    header, *values = sheet.values
    return [
        {name: cell for name, cell in zip(header, row, strict=True) if cell is not None} for row in values
    ]


@pytest.fixture(autouse=True)
def summary(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    linkwright.write(airfield(), "job.json")
    return run("solve job.json --threads 1 -o a.json -o a.xlsx -o a.csv -o a.geojson")


def test_the_bill_and_the_orders_count_routers(summary):
    assert (
        "today's bill 30 EUR a month new bill 100 EUR a month paid once 1,000 EUR extra cost 1,840" in summary
    )
    assert "buy Core 4 20 500 740 1 HUB replace Edge > Core 4 20 500 740 1 ACC remove Edge" in summary
    assert "routers 1 to buy, 1 to replace, 1 to remove, 1 to keep" in summary
    assert "cost 2,200 EUR over 12 months (links 600, routers 1,600)" in summary


def test_the_summary_gives_the_worst_availability_of_each_class(summary):
    assert "surveillance 1 99.9% radar 99.959% 3.3 214 n1 voice 1 99% voice" in summary
    assert "office 1 mail 98% 1.6 10,520 s1" in summary
    assert "It leaves out ducts, carriers, a transport's own ends, and congestion" in summary
    assert "The loss of carrier South cuts off 50 of 53." in summary


def test_the_solution_states_sites_and_availability_but_not_the_rules_of_nodes():
    data = json.loads(Path("a.json").read_text())
    assert (data["version"], data["availability"]["mail"]) == (4, 0.98)
    assert [(site["id"], site["ports"], site.get("router"), site.get("cost")) for site in data["sites"]] == [
        ("ACC", 3, "Core", 740),
        ("HUB", 3, "Core", 740),
        ("MAST", 2, "Edge", 120),
        ("TWR", 2, None, None),
    ]
    assert data["nodes"][2] == {"id": "MAST", "lon": 16, "lat": 59, "label": "Radar mast"}
    assert "Valid: cost 2,200" in run("check job.json a.json")


def test_the_workbook_has_a_sheet_for_each_carrier_and_site():
    book = openpyxl.load_workbook("a.xlsx")
    totals = {
        row.get("carrier"): row["price over 12 months (EUR)"]
        for row in rows(book["orders"])
        if "total" in row["action"]
    }
    assert totals == {"North": 240, "South": 360, "(our own)": 1600, None: 2200}
    north = rows(book["carrier North"])
    assert [row.get("link") for row in north[:3]] == ["n1", "n2", None]
    assert (north[2]["price over 12 months (EUR)"], "load" in north[0]) == (240, False)
    router, *links = rows(book["site ACC"])
    assert router == {
        "site": "ACC",
        "action": "replace",
        "router": "Core",
        "old router": "Edge",
        "ports": 4,
        "ports in use": 3,
    }
    assert [(link["link"], link["other end"]) for link in links] == [
        ("n1", "Radar mast"),
        ("n2", "TWR"),
        ("s1", "HUB"),
    ]
    assert rows(book["by site"]) == [row for name in book.sheetnames[-5:] for row in rows(book[name])]


def test_the_workbook_and_the_records_give_each_availability():
    radar, _, _, left_out, _ = rows(openpyxl.load_workbook("a.xlsx")["availability"])
    assert radar == {
        "class": "surveillance",
        "transport": "radar",
        "from": "Radar mast",
        "to": "ACC",
        "availability (%)": 99.959,
        "target (%)": 99.9,
        "nines": 3.3,
        "down (minutes a year)": 214,
        "allowed (minutes a year)": 525.96,
        "parts that cost it most": "n1 (213); s1 (103); s2 (103)",
    }
    assert "leaves out ducts" in left_out["class"]
    assert linkwright.to_records(linkwright.read_solution("a.json"))["availability"][0] == radar


def test_one_table_and_the_map_have_routers():
    with open("a.csv", encoding="utf-8-sig", newline="") as file:
        records = list(csv.DictReader(file))
    assert sum(float(row["cost"] or 0) for row in records if row["kind"] in ("link", "router")) == 2200
    assert next(row["availability"] for row in records if row["kind"] == "availability") == "0.98"
    features = json.loads(Path("a.geojson").read_text())["features"]
    assert [each["properties"].get("router") for each in features[-5:]] == [
        "Core",
        "Core",
        "Edge",
        None,
        None,
    ]


def test_any_name_gives_a_legal_sheet_of_its_own():
    names = [
        "a/b",
        "a:b",
        "A[B",
        "o'",
        "x" * 40 + "1",
        "x" * 40 + "2",
        "\N{SATELLITE ANTENNA}" * 20,
        "\x1b",
        "_x0041_",
    ]
    instance = Instance()
    for name in names:
        instance.add_link("hub", name, cost=1, carrier=name)
        instance.add_transport("hub", name, size=1)
    linkwright.write_solution(linkwright.solve(instance), "odd.xlsx")
    book = openpyxl.load_workbook("odd.xlsx")
    assert len({title.lower() for title in book.sheetnames if title.startswith(("site ", "carrier "))}) == 19
    assert max(len(title.encode("utf-16-le")) for title in book.sheetnames) == 62
    assert rows(book["site " + "x" * 22 + " (2)"])[0]["site"] == names[5]


def test_many_sites_share_one_sheet():
    instance = Instance()
    for site in range(120):
        instance.add_link("hub", str(site), cost=1)
        instance.add_transport("hub", str(site), size=1)
    linkwright.write_solution(linkwright.solve(instance, threads=1), "large.xlsx")
    book = openpyxl.load_workbook("large.xlsx")
    assert (book.sheetnames[-1], len(rows(book["by site"]))) == ("by site", 121 + 240)


def test_a_change_of_router_is_not_put_down_to_routes():
    job = airfield()
    job.nodes[1].routers.append(Router("Mid", 3, 320, one_off_included=200))
    linkwright.write(job, "job.json")
    said = run("solve job.json --threads 1 --start a.json -o b.xlsx --report b.html")
    assert "in the bill -10 EUR a month paid once -300 EUR in routers -420 EUR" in said
    assert "changed HUB Core Mid -420" in said
    assert "in routes" not in said
    assert rows(openpyxl.load_workbook("b.xlsx")["difference"])[1]["difference over 12 months (EUR)"] == -420
    assert "Router after" in Path("b.html").read_text(encoding="utf-8")


def test_failures_are_grouped_by_class_and_include_carriers():
    said = run("failures job.json a.json")
    assert "one link one node one carrier surveillance 1 0 0 0 voice 1 0 0 0 office 1 1 0 1" in said
    assert "South 3 1 50 0 1 0 office: 1 North 2 0 0 0 1 1 none" in said
    assert "Cut off: 1, of size 50 in all office: 1 mail" in run("failures job.json a.json --carrier South")
    assert json.loads(run("failures job.json a.json --json"))["carriers"][0]["by_class"] == {
        "office": ["mail"]
    }
    assert "has no carrier 'West'" in run("failures job.json a.json --carrier West", 2)


@pytest.mark.parametrize("stated", ["high", [0.5], None])
def test_an_availability_that_is_no_number_is_named(stated):
    data = json.loads(Path("a.json").read_text())
    Path("a.json").write_text(json.dumps(data | {"availability": {"mail": stated}}))
    assert "availability.mail: expected a number" in run("check job.json a.json", 2)


def test_the_workbook_is_still_a_table_of_links():
    Path("traffic.csv").write_text("from,to,size\nMAST,TWR,1")
    said = run("solve a.xlsx --transports traffic.csv --threads 1")
    assert "4 nodes, 5 links" in said
    assert "'site TWR'" not in said


def test_the_summary_names_the_transports_without_a_class():
    instance = airfield()
    next(each for each in instance.transports if each.id == "mail").traffic_class = None
    linkwright.write(instance, "job.json")
    assert "(no class) 1 mail 98%" in run("solve job.json --threads 1")
