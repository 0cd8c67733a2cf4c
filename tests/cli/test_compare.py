"""`compare`, `--start`, and the options that a solution records."""

import json

import openpyxl
import pytest
from click.testing import CliRunner
from linkwright.cli import main
from samples import saved

TABLES = {
    "sites": "Code,x (km),y (km)\nASH,0,0\nELM,100,0\nOAK,100,75",
    "traffic": "From,To,Size\nASH,ELM,5",
    "prices": "Carrier,Bandwidth,One-off (EUR),Monthly (EUR)\n=North,10,500,200",
    "links": "From,To,Existing,Capacity,Monthly (EUR),Cancellation fee (EUR)\nASH,ELM,yes,100,900,1000",
}
OPTIONS = "--months 12 --candidates all --port-cost 50"


def run(line, code=0):
    done = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert done.exit_code == code, done.output
    return " ".join(done.output.split())


@pytest.fixture(autouse=True)
def first(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "job").mkdir()
    for name, text in TABLES.items():
        saved(tmp_path / "job" / f"{name}.csv", text)
    return run(f"solve job {OPTIONS} -o a.json -o orders.xlsx")


def test_the_answer_leads_with_the_bill(first):
    bill = "today's bill 900 EUR a month new bill 200 EUR a month paid once 1,500 EUR "
    assert bill + "saving 6,900 EUR over 12 months pays back in 3 months action" in first


def test_the_workbook_is_fit_for_purchasing():
    book = openpyxl.load_workbook("orders.xlsx")
    header, order, total, term = book["orders"].values
    assert (
        dict(zip(header, order, strict=True)).items()
        >= {
            "action": "replace",
            "old capacity": 100,
            "capacity": 10,
            "monthly today (EUR)": 900,
            "monthly (EUR)": 200,
            "one-off (EUR)": 1500,
            "price over 12 months (EUR)": 3900,
        }.items()
    )
    assert book["orders"].cell(2, header.index("carrier") + 1).data_type == "s"
    assert (total[0], total[header.index("one-off (EUR)")], "12 months" in term[0]) == ("total", 1500, True)
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)
    assert ("Saving", "6,900 EUR over 12 months") in book["summary"].values


def test_start_and_compare_show_the_same_difference(tmp_path):
    started = run(f"solve job {OPTIONS} --start a.json --require ELM-OAK -o b.json")
    compared = run("compare job a.json b.json -o d.xlsx -o d.csv -o d.svg --report d.html")
    money = (
        "difference +3,000 EUR (+76.92%) in the bill +200 EUR a month paid once +600 EUR own ports +100 EUR"
    )
    for said in (started, compared):
        assert money in said
        assert "added ELM-OAK ELM OAK =North - 10 +2,900" in said
    assert list(openpyxl.load_workbook("d.xlsx")["difference"].values)[1][-1] == 2900
    assert all("Added" in (tmp_path / name).read_text("utf-8") for name in ("d.svg", "d.html"))


def test_other_terms_and_invalid_designs_are_not_compared():
    run("solve job --months 24 -o b.json")
    assert "over 12 months, but b.json has costs in EUR over 24 months" in run("compare job a.json b.json", 2)
    assert "a.json: is no valid design" in run("compare job a.json b.json --months 24", 2)
    assert "must end in" in run("compare job a.json b.json -o a.json", 2)


@pytest.mark.parametrize("command", ["check", "report", "failures"])
def test_a_solution_brings_its_options(command):
    run(f"solve job {OPTIONS} --survive link -o b.json")
    assert "b.json records: --candidates all --months 12 --port-cost 50 --survive link" in run(
        f"{command} job b.json"
    )


def test_a_given_option_goes_first_and_a_saved_instance_needs_none():
    assert "Not valid" in run("check job a.json --months 13", 1)
    run(f"solve job {OPTIONS} --survive link -o b.json")
    for name in ("saved.json", "saved.xlsx"):
        run(f"convert job {name} {OPTIONS} --survive link")
        assert run(f"check {name} b.json").count("Valid: cost") == 1


@pytest.mark.parametrize(
    "options", [{"prices": "other.csv"}, {"encoding": 5}, {"forbid": True}, {"months": {}}, 7]
)
def test_a_solution_cannot_name_a_file_or_hold_odd_options(tmp_path, options):
    saved(
        tmp_path / "b.json", json.dumps(json.loads((tmp_path / "a.json").read_text()) | {"options": options})
    )
    assert "b.json, options" in run("check job b.json", 2)
