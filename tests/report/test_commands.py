import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from designs import design
from linkwright import Instance, Units, write, write_solution
from linkwright.cli import main


@pytest.fixture(autouse=True)
def _files(square, square_design, triangle, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    square.links[0].risks = square.links[1].risks = ["duct"]
    square.transports[1].max_delay = None
    write(square, "square.json")
    write(triangle, "triangle.json")
    write_solution(square_design, "design.json")


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    ("options", "name", "start"),
    [
        ("", "design.html", "<!doctype html>"),
        ("-o r.html", "r.html", "<!doctype"),
        ("-o m.SVG", "m.SVG", "<svg"),
    ],
)
def test_the_name_chooses_report_or_map(options, name, start):
    assert run(f"report square.json design.json {options}").exit_code == 0
    assert Path(name).read_text(encoding="utf-8").startswith(start)


def test_solve_writes_a_report():
    assert run("solve triangle.json --quiet --report r.html").exit_code == 0
    assert "Proven optimal" in Path("r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            "report triangle.json design.json",
            "design.json: the solution does not match the instance 'triangle'",
        ),
        ("failures triangle.json design.json", "design.json: the solution does not match"),
        ("report square.json design.json -o map.png", "must end in .html"),
        ("report square.json design.json -o design.json", "must end in .html"),
        ("report square.json design.json -o nowhere/r.html", "there is no folder"),
        ("report square.json missing.json", "missing.json"),
        ("failures square.json design.json --link soth", "no link 'soth'"),
        ("failures square.json design.json --risk dct", "no risk 'dct'"),
    ],
)
def test_bad_input_gets_a_message_and_changes_no_file(line, message):
    Path("design.html").write_text("earlier")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = run(line)
    assert outcome.exit_code == 2
    assert message in outcome.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_an_input_is_never_overwritten():
    Path("design.json").rename("design.html")
    assert "is an input" in run("report square.json design.html").stderr


def test_the_failure_tables():
    assert run("failures square.json design.json").stdout.splitlines()[:17] == [
        "Link   Ends   Cut off  Their size  Reroutable  Stay up  Transports cut off",
        "west   D - A        1           9           0        1  mail",
        "south  A - B        1           6           6        1  voice",
        "east   B - C        0           0           0        1  none",
        "north  C - D        0           0           0        1  none",
        "",
        "Links whose loss cuts off a transport: 2 of 4.",
        "Safe from any one link failure: 1 of 3 transports.",
        "",
        "Node  End here  Cut off  Their size  Reroutable  Stay up  Transports cut off",
        "A            3        0           0           0        0  none",
        "D            1        0           0           0        1  none",
        "B            1        0           0           0        1  none",
        "C            1        0           0           0        0  none",
        "",
        "Nodes whose loss cuts off a transport that passes through: 0 of 4.",
        "Safe from any one node failure but their ends': 3 of 3 transports.",
    ]


def test_a_link_a_node_and_a_risk_in_full():
    text = run("failures square.json design.json --link south --node B --risk duct").stdout
    assert text.splitlines()[:7] == [
        "Link south, A - B",
        "  Cut off: 1, of size 6 in all",
        "    voice",
        "  Could be rerouted, at least: 1, of size 6 in all",
        "    voice",
        "  Stay up on their other route: 1",
        "    radar",
    ]
    assert "Node B\n  End here: 1\n    voice\n  Cut off: 0," in text
    assert "Risk duct\n  Links lost: 2\n    south\n    east\n" in text


def test_failures_as_json():
    nothing = {"reroutable": [], "size_reroutable": 0, "untried": [], "detours": [], "by_class": {}}
    assert json.loads(run("failures square.json design.json --json --link west --link diagonal").stdout) == {
        "format": "linkwright-failures",
        "version": 1,
        "instance": "square",
        "links": [
            {"link": "west", "cut_off": ["mail"], "size_cut_off": 9, "stay_up": ["radar"], **nothing},
            {"link": "diagonal", "cut_off": [], "size_cut_off": 0, "stay_up": [], **nothing},
        ],
        "nodes": [],
        "risks": [],
        "carriers": [],
        "no_known_duct": ["north", "west"],
    }
    whole = json.loads(run("failures square.json design.json --json").stdout)
    assert (whole["nodes"][0]["node"], whole["risks"][0]["links"]) == ("A", ["south", "east"])


def test_a_figure_that_was_not_computed_is_marked(monkeypatch):
    monkeypatch.setattr("linkwright.analysis.failures._MOST_WORK", 0)
    assert "6           ?" in run("failures square.json design.json").stdout
    assert "?" not in run("failures square.json design.json --complete").stdout
    run("report square.json design.json")
    assert "were not computed" in Path("design.html").read_text(encoding="utf-8")


def test_names_cannot_steer_the_terminal(triangle):
    name = triangle.transports[1].id = "\x1b[2J\x9b[bold]"
    write(triangle, "triangle.json")
    write_solution(design(triangle, [("radar", ["L1", "L2"]), (name, ["L3"])]), "design.json")
    assert r"\x1b[2J\x9b[bold]" in run("failures triangle.json design.json").stdout
    text = run("failures triangle.json design.json --json").stdout
    assert text.isascii()
    assert json.loads(text)["links"][-1]["cut_off"] == [name]


@pytest.mark.parametrize(
    "line",
    [
        "solve ring.json",
        "failures ring.json ring.solution.json",
        "sweep ring.json --traffic 1,1.1 --workers 1",
        "report ring.json ring.solution.json -o ring.html",
    ],
)
def test_control_codes_in_units_and_in_the_worst_failure_are_spelt_out(line):
    ring = Instance(units=Units(cost="x\ny\x1b", capacity="x\ny\x1b"))
    for ends in ("AB", "BC", "CA"):
        ring.add_link(*ends, id=f"{ends}\x1b", cost=1, capacity=9)
    ring.add_transport("A", "B", size=1, restoration="link")
    write(ring, "ring.json")
    run("solve ring.json -o ring.solution.json")
    shown = run(line).stdout
    if line.startswith("report"):
        shown = Path("ring.html").read_text(encoding="utf-8")
        assert r"<td>link AB\x1b</td>" in shown
    assert r"x\ny\x1b" in shown
    assert "\x1b" not in shown
    assert not re.search(r"^ *y\\x1b|  y\\x1b", shown, re.MULTILINE)
