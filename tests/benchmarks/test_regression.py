import json
import sys
from pathlib import Path

import linkwright

sys.path.append(str(Path(__file__).parents[2] / "benchmarks"))

import regression


def test_a_slide_from_the_baseline_fails(tmp_path, capsys):
    baseline = tmp_path / "baseline.json"
    arguments = ["--shapes", "backbone", "--seeds", "1", "--work-limit", "0.1", "--baseline", str(baseline)]
    assert regression.main(arguments) == 1
    assert regression.main([*arguments, "--renew"]) == 0
    assert regression.main(arguments) == 0
    ((name, (cost, bound)),) = json.loads(baseline.read_text()).items()
    for figures, word in [
        ((0.9 * cost, 0), "DEARER"),
        ((cost, 1.02 * bound), "WEAKER"),
        ((0.9 * bound, 0), "CONTRADICTS"),
    ]:
        capsys.readouterr()
        baseline.write_text(json.dumps({name: figures}))
        assert regression.main(arguments) == 1
        assert word in capsys.readouterr().out


def test_every_kind_of_generated_instance_is_a_shape():
    assert {shape.get("kind", "paper") for shape in regression.SHAPES.values()} == set(
        linkwright.generator.KINDS
    )


def test_an_ablation_shows_what_a_member_is_worth(tmp_path, capsys):
    baseline = str(tmp_path / "baseline.json")
    arguments = ["--shapes", "paper", "--seeds", "1", "--work-limit", "0.2", "--baseline", baseline]
    regression.main([*arguments, "--renew"])
    assert regression.main([*arguments, "--portfolio=routes"]) == 1
    assert "WEAKER" in capsys.readouterr().out
