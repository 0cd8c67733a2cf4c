import json

import linkwright
import pytest
from click.testing import CliRunner
from linkwright.cli import main
from samples import VERSION_1, islands, leased_islands, saved


@pytest.fixture
def convert(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(main, ["convert", *map(str, arguments)])


@pytest.mark.parametrize("sample", [islands, leased_islands])
def test_through_every_format(convert, sample):
    linkwright.write(sample(), "first.json")
    for step in ("first.json", "a.xlsx"), ("a.xlsx", "tables"), ("tables", "a.json"):
        assert convert(*step).stderr == f"Wrote {step[1]}: 3 nodes, 3 links, 2 transports.\n"
    assert linkwright.read("a.json") == sample()


def test_two_tables_and_options_to_standard_output(convert, tmp_path):
    saved(tmp_path / "l.csv", "from;to;cost\na;b;1.200\n")
    saved(tmp_path / "t.csv", "from;to;size\na;b;2\n")
    options = ["--transports", "t.csv", "--decimal", "comma", "--directed", "--secure-cost", "0.5"]
    data = json.loads(convert("l.csv", "-", *options).stdout)
    assert (data["links"][0]["cost"], data["directed"], data["protocols"]["secure"]["cost"]) == (
        1200,
        True,
        0.5,
    )


def test_direction_stays_unless_an_option_says_otherwise(convert, tmp_path):
    saved(tmp_path / "a.json", '{"directed": true, "links": []}')
    assert json.loads(convert("a.json", "-").stdout)["directed"]
    assert "directed" not in json.loads(convert("a.json", "-", "--undirected").stdout)


def test_duplex_and_headroom_as_options(convert):
    source = VERSION_1 / "instance.json"
    assert convert(source, "a.json", "--duplex", "--max-utilisation", "80%").exit_code == 0
    data = json.loads(convert("a.json", "-").stdout)
    assert (data["version"], data["max_utilisation"], data["links"][2]["duplex"]) == (2, 0.8, True)
    assert (
        convert("a.json", "-", "--no-duplex", "--max-utilisation", "1").stdout == convert(source, "-").stdout
    )
    assert "expected a number, found 'most'" in convert(source, "-", "--max-utilisation", "most").stderr


def test_a_solution(convert, tmp_path):
    assert convert(VERSION_1 / "solution.json", "a.csv").stderr == "Wrote a.csv: 3 links, 3 routes.\n"
    assert "summary,islands,feasible,147" in (tmp_path / "a.csv").read_text(encoding="utf-8")


def test_inputs_are_not_overwritten(convert, tmp_path):
    links = saved(tmp_path / "links.csv", "from,to,cost,notes\na,b,1,dear\n")
    saved(tmp_path / "t.csv", "from,to,size\na,b,2\n")
    outcome = convert("links.csv", ".", "--transports", "t.csv")
    assert (outcome.exit_code, "it is an input" in outcome.stderr) == (2, True)
    assert "dear" in links.read_text()
