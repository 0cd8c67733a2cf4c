import json
import math
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import linkwright
import msgspec
import numpy as np
import pytest
from enumeration import optimum
from hypothesis import given, settings
from restoration import restored_instances, restored_optimum
from strategies import instances, with_contracts

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
sys.path.append(str(BENCHMARKS))

import flow_model  # noqa: E402
import peers  # noqa: E402
import runs  # noqa: E402
from runs import Limits, Run  # noqa: E402
from tables import markdown  # noqa: E402

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the harness measures with wait4")


@pytest.fixture
def path(triangle, tmp_path):
    linkwright.write(triangle, tmp_path / "triangle.json")
    return tmp_path / "triangle.json"


@given(instances(without={"far_apart"}) | with_contracts(instances(without={"far_apart"})))
def test_the_peers_model_has_the_enumerated_optimum(instance):
    """A peer lets a load pass a capacity by its tolerance, which a tiny transport fits into."""
    log = peers.Log(math.inf)
    assert peers.highs(flow_model.build(msgspec.to_builtins(instance)), 0, log)
    assert log.cost == pytest.approx(optimum(instance))


@settings(max_examples=settings().max_examples // 8)
@given(restored_instances())
def test_the_peers_model_knows_restoration(instance):
    log = peers.Log(math.inf)
    assert peers.highs(flow_model.build(msgspec.to_builtins(instance)), 0, log)
    assert log.cost == pytest.approx(restored_optimum(instance))


@pytest.mark.parametrize("peer", ["scip", "cpsat"])
def test_an_optional_peer_proves_the_optimum(peer, path):
    if find_spec(peers.PACKAGES[peer]) is None:
        pytest.skip(f"{peers.PACKAGES[peer]} is not installed")
    run = runs.run_peer(peer, sys.executable, path, Limits(20, 1))
    assert (run.status, run.cost) == ("optimal", pytest.approx(94))


def test_one_command_writes_the_table_and_the_plot(path, tmp_path_factory):
    pytest.importorskip("matplotlib")
    output = tmp_path_factory.mktemp("output") / "tiny"
    options = ["--solvers", "auto,highs", "--time-limit", "20", "--output", output]
    subprocess.run([sys.executable, BENCHMARKS / "compare.py", path.parent, *options], check=True)
    table = output.with_suffix(".md").read_text()
    assert "| triangle | Linkwright auto | optimal | 94 | 94 | 0.00% |" in table
    assert "| triangle | HiGHS | optimal | 94 | 94 | 0.00% |" in table
    assert ">HiGHS<" in output.with_suffix(".svg").read_text()
    for run in json.loads(output.with_suffix(".json").read_text()):
        assert 0 < run["gaps"][0][0] <= run["seconds"]
        assert run["peak_mb"] > 10


def test_an_invalid_design_of_ours_earns_no_figures(path, monkeypatch):
    read_solution = linkwright.read_solution
    monkeypatch.setattr(
        linkwright, "read_solution", lambda file: msgspec.structs.replace(read_solution(file), routes=[])
    )
    run = runs.run_method("auto", path, Limits(20, 1))
    assert (run.status, run.cost, run.gap) == ("invalid", None, 1)
    assert "radar" in markdown([run], "")


def test_a_peer_that_overruns_is_killed_and_keeps_its_figures(path, monkeypatch):
    stuck = path.with_name("stuck")
    event = json.dumps({"time": 0, "cost": 100, "bound": 90, "status": None})
    stuck.write_text(f"#!/bin/sh\necho '{event}'\nexec sleep 60\n")
    stuck.chmod(0o755)
    monkeypatch.setattr(Limits, "kill_after", 1)
    run = runs.run_peer("highs", str(stuck), path, Limits(0, 1))
    assert (run.status, run.gap, run.problems) == ("feasible", 0.1, ["killed after 1 s"])


def test_a_design_refutes_another_solvers_bound_or_proof():
    design = Run("a", "highs", 1, 1, "feasible", 100, 90)
    assert runs.contradictions([design, Run("a", "auto", 1, 1, "optimal", 100, 100)]) == []
    assert runs.contradictions([design, Run("b", "auto", 1, 1, "infeasible")]) == []
    for claim in (Run("a", "auto", 1, 1, "optimal", 101, 101), Run("a", "auto", 1, 1, "infeasible")):
        (found,) = runs.contradictions([design, claim])
        assert found.endswith("but HiGHS has a design of cost 100")


def test_means_count_a_missing_design_as_the_whole_gap():
    found = Run("a", "ld", 2, 30, "feasible", 100, 90, gaps=[(1, 0.5), (2, 0.1)])
    missing = Run("b", "ld", 8, 50, "unknown", None, 90)
    assert "| Linkwright ld | 1 of 2 | 0 of 2 | 55.00% | 5.00 | 4.00 | 40 |" in markdown([found, missing], "")
    pytest.importorskip("matplotlib")
    from gap_plot import mean_gap

    assert mean_gap([found, missing], np.array([0.5, 1.5, 9])) == pytest.approx([1, 0.75, 0.55])
