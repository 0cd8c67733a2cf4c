"""Files that a release wrote open whole. Never renew them.

Those in `version_1` came from commit cd27f30, those in `version_2` from 3bf9edb, and those in `version_3`
from 0d61fa6.
"""

import json
from pathlib import Path

import linkwright
import msgspec
import pytest
from samples import islands, leased_islands

RELEASED = Path(__file__).parent


def holds(current, saved):
    """Whether all that was saved is still there. Later versions may add fields."""
    if isinstance(saved, dict):
        return all(key in current and holds(current[key], value) for key, value in saved.items())
    if isinstance(saved, list):
        return len(current) == len(saved) and all(map(holds, current, saved))
    return current == saved


def contents(path):
    saved = json.loads(path.read_text(encoding="utf-8"))
    return {key: value for key, value in saved.items() if key not in ("format", "version")}


def every_field(version):
    instance = islands() if version == 1 else leased_islands()
    instance.description = f"Invented, with every field of version {version}."
    if version >= 2:
        instance.links[0].length = 12.5
    if version == 3:
        instance.months_included, instance.max_failure_utilisation = 12, 0.9
        instance.add_link(
            "Quay", "Mole", id="old", cost=0, capacity=9, existing=True, keep_cost=50, cancel_cost=4
        )
        instance.add_link(
            "Quay", "Mole", id="new", cost=20, one_off_included=8, carrier="North", required=True
        )
        instance.add_link(
            "Quay", "Mole", id="spare", cost=1, capacity=0, modules=[linkwright.Module(1, 3, 1)]
        )
        instance.add_link("Quay", "Mole", id="barred", cost=1, forbidden=True)
        instance.add_transport("Quay", "Mole", size=2, restoration="link", max_detour_delay=30)
    return instance


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("name", ["instance.json", "instance.xlsx", "tables"])
def test_instances_open_whole(version, name):
    assert linkwright.read(RELEASED / f"version_{version}" / name) == every_field(version)


@pytest.mark.parametrize(
    "name", ["version_1/instance", "version_1/directed", "version_2/instance", "version_3/instance"]
)
def test_an_instance_without_later_fields_is_written_as_it_was(name, tmp_path):
    saved = RELEASED / f"{name}.json"
    linkwright.write(linkwright.read(saved), tmp_path / saved.name)
    assert (tmp_path / saved.name).read_bytes() == saved.read_bytes()


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/*.solution.json")), ids=lambda path: path.name)
def test_solutions_open_whole(path):
    assert holds(msgspec.to_builtins(linkwright.read_solution(path)), contents(path))


@pytest.mark.parametrize(
    ("version", "instance", "name", "cost"),
    [
        (1, "instance", "replanned", 147),
        (1, "directed", "directed", 20),
        (2, "instance", "instance", 80),
        (2, "grown", "grown", 92),
        (3, "instance", "instance", 115),
        (3, "grown", "grown", 121),
    ],
)
def test_designs_still_pass_the_check_and_serve_as_a_start(version, instance, name, cost):
    folder = RELEASED / f"version_{version}"
    instance, path = linkwright.read(folder / f"{instance}.json"), folder / f"{name}.solution.json"
    assert linkwright.check(instance, linkwright.read_solution(path)) == []
    assert linkwright.solve(instance, start=path, time_limit=0).cost == cost
