"""Wherever a design is said to survive, its links with no known duct are counted."""

from pathlib import Path

import linkwright
import openpyxl
import pytest
from click.testing import CliRunner
from linkwright.cli import main
from linkwright.support.remarks import TWIN_RISK

NOTE = "2 of 3 links have no known duct, so"


def run(line):
    done = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.output


def text_of(name):
    if name.endswith(".xlsx"):
        return str(list(openpyxl.load_workbook(name)["orders"].values))
    return Path(name).read_text("utf-8")


@pytest.fixture(autouse=True)
def ring(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    instance = linkwright.Instance()
    instance.add_link("A", "B", cost=1, risks=["bridge"])
    instance.add_link("B", "C", cost=1, risks=[f"{TWIN_RISK}North, B and C"])
    instance.add_link("C", "A", cost=1)
    instance.add_link("C", "A", cost=9)
    instance.add_transport("A", "B", size=1)
    linkwright.write(instance, "ring.json")
    return instance


@pytest.mark.parametrize("option", ["--survive link", "--protect-against node"])
def test_each_answer_counts_them(option):
    assert NOTE in run(f"solve ring.json {option} -o design.json -o orders.xlsx --report plan.html")
    for command in ("check", "failures", "failures --link L1"):
        assert NOTE in run(f"{command} ring.json design.json")
    run(f"sweep ring.json {option} --staged --traffic 1 -o years")
    run("convert design.json later.xlsx")
    for name in ("orders.xlsx", "later.xlsx", "plan.html", "years/orders.xlsx", "years/plan.html"):
        assert NOTE in text_of(name)


def test_a_design_that_survives_nothing_has_them_counted_only_by_failures():
    assert "duct" not in run("solve ring.json -o design.json") + run("check ring.json design.json")
    assert "0 of 1 link has no known duct." in run("failures ring.json design.json")
