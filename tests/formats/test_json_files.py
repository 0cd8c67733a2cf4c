import json
import math
import subprocess
import sys

import linkwright
import numpy as np
import pytest
from linkwright import Link, Node, Progress, Protocol, Protocols, Transport, Upgrade, read, read_solution
from linkwright.formats import json_syntax
from linkwright.result import Cause, Diagnosis
from samples import VERSION_1, islands, islands_design, problems_of, refusal, saved

TEXT = (VERSION_1 / "instance.json").read_text(encoding="utf-8")
SOLUTION = (VERSION_1 / "solution.json").read_text(encoding="utf-8")


def test_version_1_files_keep_their_meaning():
    instance, design = islands(), islands_design()
    assert instance.protocols == Protocols(Protocol(3, 2), Protocol(1, 0.5))
    assert (instance.name, instance.max_total_delay, instance.directed) == ("islands", 60, False)
    assert instance.nodes == [Node("Tórshavn", lon=-6.77, lat=62.01), Node("007", 1, -2.5), Node("NA")]
    assert instance.links == [
        Link(
            "north", "Tórshavn", "007", 1200.5, 4, 0, 5, "both", True, [Upgrade(20, 70), Upgrade(None, 900)]
        ),
        Link("east", "007", "NA", 20, 3, 0.25, None, "secure"),
        Link("west", "Tórshavn", "NA", 45, 6),
    ]
    assert instance.transports == [
        Transport("radar", "Tórshavn", "NA", 8, True, 12, "node"),
        Transport("mail", "NA", "Tórshavn", 1.5),
    ]
    assert (design.status, design.cost, design.lower_bound) == ("feasible", 147, 73.5)
    assert linkwright.check(instance, design) == []


def test_written_instances_have_a_record_a_line_and_whole_numbers(tmp_path):
    linkwright.write(islands(), tmp_path / "a.json")
    lines = (tmp_path / "a.json").read_text(encoding="utf-8").splitlines()
    assert '  {"id": "west", "source": "Tórshavn", "target": "NA", "cost": 45, "delay": 6}' in lines


def test_a_solution_reads_back_with_its_diagnosis(tmp_path):
    design = islands_design()
    design.diagnosis = Diagnosis([Cause("no_path", "No path.", "Add one.", ["mail"])])
    design.history = [Progress(0.1, "search", np.float64(150), 3), Progress(0.2, "proof", None, math.inf)]
    linkwright.write_solution(design, tmp_path / "a.json")
    design.history.pop()
    assert read_solution(tmp_path / "a.json") == design


def test_a_solution_made_elsewhere_may_say_less_and_more(tmp_path):
    data = json.loads(SOLUTION) | {"solver": "other"}
    del data["gap"], data["seconds"], data["format"]
    assert read_solution(saved(tmp_path / "a.json", json.dumps(data))).gap == 0.5


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"size": 8', '"size": "8"'),
        ('"size": 1.5', '"size": 15e-1, "secure": null'),
        ('"version": 1', '"$schema": "instance.schema.json"'),
        ("\n", "\r\n"),
    ],
)
def test_harmless_variants(tmp_path, old, new):
    assert read(saved(tmp_path / "a.json", TEXT.replace(old, new))) == islands()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            '"version": 1',
            '"version": 5, "novelty": 1',
            "version: format version 5 is newer than this Linkwright",
        ),
        ('"version": 1', '"version": true', "expected a format version from 1 to 4"),
        ("-instance", "-solution", "this is a solution, but an instance is needed"),
        (
            '"cost": 45',
            '"cost": 45, "cost": 4',
            "links[2].cost (id 'west'): the key 'cost' is given more than",
        ),
        ('"max_delay": 12', '"max_dealy": 12', "unknown field 'max_dealy'; did you mean 'max_delay'?"),
        ('"cost": 45, ', "", "links[2] (id 'west'): the field 'cost' is missing"),
        ('"cost": 45', '"cost": null', "expected a number, found null"),
        ('"cost": 45', '"cost": 1e999', "must be a finite number"),
        ('"cost": 45', '"cost": ' + "9" * 5000, "too many digits"),
        ('"none"}', '"none"},', "not valid JSON: remove the comma"),
        (
            '"directed": false',
            '"directed": False',
            "line 6, column 14: not valid JSON: write true, false and null",
        ),
        ('"directed": false', '"directed": ' + "[" * 100_000, "nested deeper than the limit of 32"),
        ("]\n}", "]", "ends too early"),
    ],
    ids=lambda text: text[:30],
)
def test_faults_are_named(tmp_path, old, new, message):
    (problem,) = problems_of(read, saved(tmp_path / "a.json", TEXT.replace(old, new)))
    assert problem.startswith(str(tmp_path / "a.json"))
    assert message in problem


def test_brackets_in_text_are_no_nesting(tmp_path):
    name = '\\"[{' * 100 + "\\"
    assert read(saved(tmp_path / "a.json", json.dumps({"name": name, "links": []}))).name == name


def test_too_many_values(monkeypatch):
    monkeypatch.setattr(json_syntax, "MAX_VALUES", 10)
    assert "more than the limit of 10 values" in refusal(islands)


def test_a_solution_with_nan_is_refused(tmp_path):
    path = saved(tmp_path / "a.json", SOLUTION.replace('"delay": 8', '"delay": NaN'))
    assert "routes[1].delay: must be a finite number" in refusal(read_solution, path)


def test_reading_json_loads_no_heavy_library():
    script = "import sys, linkwright; linkwright.read(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, VERSION_1 / "instance.json"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "openpyxl", "charset_normalizer", "defusedxml", "csv"} & set(loaded)
