import json
from importlib.resources import files

import linkwright
import pytest
from jsonschema import Draft202012Validator
from linkwright.formats.json_files import instance_json, solution_json
from linkwright.schemas import derive_schemas
from samples import VERSION_1, islands, islands_design, leased_islands, refusal, saved


def shipped(name):
    return json.loads((files("linkwright.schemas") / name).read_text())


@pytest.mark.parametrize("name", derive_schemas())
def test_shipped_schemas_match_the_records(name):
    Draft202012Validator.check_schema(shipped(name))
    assert shipped(name) == derive_schemas()[name], "renew them with: python -m linkwright.schemas"


def test_old_and_new_files_fit_the_schemas():
    for kind, written in (
        ("instance", instance_json(islands())),
        ("instance", instance_json(leased_islands())),
        ("solution", solution_json(islands_design())),
    ):
        validator = Draft202012Validator(shipped(f"{kind}.schema.json"))
        assert validator.is_valid(json.loads(written))
        assert validator.is_valid(json.loads((VERSION_1 / f"{kind}.json").read_bytes()))


@pytest.mark.parametrize(
    "change",
    [
        {"cost": -1},
        {"cost": 1e60},
        {"colour": 1},
        {"protocol": "x"},
        {"id": ""},
        {"duplex": "yes"},
        {"risks": "duct"},
        {"risks": [""]},
        {"modules": [{"capacity": 0, "cost": 1}]},
        {"modules": [{"capacity": None, "cost": 1}]},
    ],
)
def test_schema_and_reader_refuse_alike(tmp_path, change):
    data = json.loads(instance_json(islands()))
    data["links"][0] |= change
    assert not Draft202012Validator(shipped("instance.schema.json")).is_valid(data)
    assert "links[0]" in refusal(linkwright.read, saved(tmp_path / "a.json", json.dumps(data)))


@pytest.mark.parametrize(
    "change", [{"max_utilisation": 0}, {"max_utilisation": 80}, {"units": {"size": "t"}}, {"version": 5}]
)
def test_schema_and_reader_refuse_the_same_settings(tmp_path, change):
    data = json.loads(instance_json(islands())) | change
    assert not Draft202012Validator(shipped("instance.schema.json")).is_valid(data)
    assert f"a.json, {min(change)}: " in refusal(
        linkwright.read, saved(tmp_path / "a.json", json.dumps(data))
    )
