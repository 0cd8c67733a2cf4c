import re
import shlex
from pathlib import Path

import linkwright
import pytest
from click.testing import CliRunner
from linkwright.cli import main

INSTANCES = Path(__file__).parents[2] / "instances"
RECIPES = re.findall(r"^linkwright (generate .*)", (INSTANCES / "README.md").read_text("utf-8"), re.MULTILINE)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line):
    return CliRunner().invoke(main, shlex.split(line))


@pytest.mark.parametrize("path", sorted(INSTANCES.glob("random-*.json")), ids=lambda path: path.stem)
def test_the_stated_commands_make_the_stored_instances(path):
    (recipe,) = (recipe for recipe in RECIPES if recipe.endswith(path.name))
    assert run(recipe).exit_code == 0
    assert linkwright.read(path.name) == linkwright.read(path)


def test_generate_prints_json_whose_description_makes_it_again():
    first = run("generate --nodes 8 --transports 5 --density 1.5 --protected 0.4 --seed 9").stdout
    assert run(re.search(r'linkwright (generate [^"]*)', first)[1]).stdout == first


def test_generate_refuses_wrong_options():
    outcome = run("generate --tightness 2")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "tightness must be a number from 0 to 1" in outcome.stderr


@pytest.mark.parametrize(
    ("options", "path"), [("", "europe.json"), ("-o europe/", "europe"), ("-o e.xlsx", "e.xlsx")]
)
def test_the_packaged_example_is_the_one_in_instances(options, path):
    assert run(f"example {options}").exit_code == 0
    assert linkwright.read(path) == linkwright.read(INSTANCES / "europe.json")


@pytest.mark.parametrize(("options", "path"), [("", "europe.json"), ("--spreadsheets", "transports.csv")])
def test_an_edited_example_is_not_replaced(options, path):
    assert [run(f"example {options}").exit_code for _ in range(2)] == [0, 0]
    Path(path).write_text("mine")
    outcome = run(f"example {options}")
    assert (outcome.exit_code, Path(path).read_text()) == (2, "mine")
    assert "already exists" in outcome.stderr


@pytest.mark.parametrize("options", ["", "--spreadsheets -o 'my tables'"])
def test_the_suggested_command_finds_a_design(options):
    suggestion = re.search("Next: linkwright (.*)", run(f"example {options}").stderr)[1]
    assert run(f"{suggestion} --gap 0.5").exit_code == 0


def test_the_tiny_instance_has_the_optimum_that_it_states():
    instance = linkwright.read(INSTANCES / "tiny.json")
    result = linkwright.solve(instance, time_limit=10)
    assert result.status == "optimal"
    assert f"The optimum is {result.cost:g}." in instance.description
