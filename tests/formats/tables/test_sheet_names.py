"""A workbook in its owner's own sheets, and the list of what was read."""

import json
import shlex

import openpyxl
import pytest
from grids import FORMATS, saved_as
from linkwright import read, read_solution, solve, write_report, write_solution
from linkwright.result import Reading
from program import run
from samples import problems_of, read_noting, refusal

AS_KEPT = {
    "Cover": "Renewal of the network",
    "Site register": "Site ID|x (km)|y (km)|North on-net|Type\nASH|0|0|Y|a\nELM|100|0|N|b",
    "Services": "Annex B\nService ID|A-end|B-end(s)|Bandwidth (kbit/s)\nS1|ASH|ELM|50000",
    "Inventory": "Circuit ID|A-end|B-end|Supplier|Speed|MRC (EUR)|Contract end\n"
    "C1|ASH|ELM|South|10M|90|2020-01-01",
    "Tariff North": "Speed (Mbit/s)|NRC (EUR)|MRC (EUR)\n100|0|10",
    "Tariff South": "Speed (Mbit/s)|NRC (EUR)|MRC (EUR)\n100|500|300",
    "Assumptions": "Parameter|Value\nContract term (months)|12\nLatency per router (ms)|0.3\nInterest|5%",
}
SHEETS = {
    "nodes": "Site register",
    "transports": "Services",
    "links": "Inventory",
    "prices": ["Tariff North", "Tariff South"],
    "settings": "Assumptions",
}


@pytest.fixture(params=FORMATS)
def job(request, tmp_path):
    (tmp_path / "job").mkdir()
    return saved_as(request.param, tmp_path / "job", **AS_KEPT)


def test_the_messages_alone_lead_to_a_design(job):
    first = problems_of(read, job)
    assert any("Services" in line and "seems to be the transports" in line for line in first)
    flags = shlex.split(first[-1].partition(" add ")[2])
    second = run("solve", job, *flags)
    assert second.returncode == 2
    flags += shlex.split(second.stderr.decode().rpartition(" with ")[2])
    done = run("solve", job, *flags, "--candidates", "all", "--output", "-")
    # North is cheaper, but does not serve ELM.
    assert json.loads(done.stdout)["cost"] == 500 + 12 * 300


def test_each_sheet_and_column_is_listed(job, tmp_path):
    instance, said = read_noting(job, sheet=SHEETS, ignore=["Interest"])
    assert "carriers 'North' and 'South', after their names" in said
    assert (instance.protocols.secure.delay, instance.protocols.insecure.delay) == (0.3, 0.3)
    result = solve(instance)
    listed = {
        (each.table.removesuffix(".csv"), each.column): (each.read_as, each.unit) for each in result.readings
    }
    assert {
        ("Cover", None): ("not read", None),
        ("Inventory", None): ("links", None),
        ("Inventory", "Speed"): ("capacity", "Mbit/s"),
        ("Tariff South", "NRC (EUR)"): ("cost", "EUR paid once"),
        ("Tariff South", "MRC (EUR)"): ("cost", "EUR per month"),
        ("Services", "Bandwidth (kbit/s)"): ("size", "kbit/s"),
        ("Site register", "Type"): ("not read", None),
        ("Assumptions", "Interest"): ("not read", None),
    }.items() <= listed.items()
    assert len(listed) == 7 + 5 + 4 + 7 + 2 * 3 + 3
    assert "setting 'Interest'" in result.caveats[0]

    for name in ("design.json", "orders.xlsx"):
        write_solution(result, tmp_path / name)
    assert read_solution(tmp_path / "design.json").readings == result.readings
    rows = list(openpyxl.load_workbook(tmp_path / "orders.xlsx")["what was read"].values)
    assert [Reading(*row) for row in rows[1:]] == result.readings
    write_report(instance, result, tmp_path / "plan.html")
    assert "<td>MRC (EUR)</td><td>cost</td><td>EUR per month</td>" in (tmp_path / "plan.html").read_text(
        "utf-8"
    )
    assert run("check", job, tmp_path / "design.json").returncode == 0


def test_a_table_that_is_not_read_is_named_beside_the_result(job):
    sheets = SHEETS | {"prices": "Tariff South"}
    instance, said = read_noting(job, sheet=sheets, ignore=["Interest", "North on-net"])
    assert "which seems to be the prices" in said
    assert "'Tariff North" in solve(instance).caveats[0]
    assert "Cover" not in solve(instance).caveats[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sheet": ["links=Inventry"]}, "did you mean 'Inventory"),
        ({"sheet": ["circuits=Inventory"]}, "TABLE is one of"),
        ({"sheet": ["links=Inventory", "links=Services"]}, "could both be the links"),
        ({"sheet": SHEETS, "ignore": ["Interest", "Colour"]}, "--ignore Colour: there is no such"),
    ],
)
def test_a_choice_that_fits_nothing(job, options, words):
    assert words in refusal(read_noting, job, **options)
