"""A program written against a release keeps working."""

import json
from pathlib import Path

import linkwright
import pytest
from packaging.version import Version
from released.surface import surface

LAST_RELEASE = "0.2.0"
RELEASED = [
    pytest.param(name, entry, id=f"{path.parent.name}: {name}")
    for path in sorted(Path(__file__).parent.glob("version_*/surface.json"))
    for name, entry in json.loads(path.read_text()).items()
]


def breaks(released, current):
    """What a program may have relied on, and no longer can."""
    if "arguments" in released:  # One that was needed may have got a default.
        names = [now.partition("=")[0] for now in current["arguments"]]
        pairs = zip(names, current["arguments"], strict=True)
        current = current | {
            "arguments": [name if name in released["arguments"] else now for name, now in pairs]
        }
    found = [item for key in released for item in released[key] if item not in current.get(key, [])]
    before, after = (entry.get("arguments", []) for entry in (released, current))
    by_position = [argument for argument in before if "*" not in argument.partition("=")[0]]
    found += [old for old, new in zip(by_position, after, strict=False) if old != new and old in after]
    return found + [argument for argument in after if argument not in before and "=" not in argument]


@pytest.fixture(scope="module")
def current():
    return surface()


def test_the_version_is_higher_than_that_of_the_last_release():
    """Or else a sweep would reuse that release's results, and accept its Dask workers."""
    assert Version(linkwright.__version__) > Version(LAST_RELEASE)


@pytest.mark.parametrize(("name", "released"), RELEASED)
def test_what_was_released_is_still_there(current, name, released):
    assert breaks(released, current[name]) == []


@pytest.mark.parametrize(
    ("arguments", "broken"),
    [
        (["a", "b=1", "new=0", "other*=0", "c*=2"], []),
        (["a=0", "b=1", "c*=2"], []),
        (["a", "new=0", "b=1", "c*=2"], ["b=1"]),
        (["a", "b=5", "c*=2"], ["b=1"]),
        (["a", "b=1"], ["c*=2"]),
        (["a", "b=1", "c*=2", "needed*"], ["needed*"]),
    ],
)
def test_a_moved_changed_lost_or_newly_needed_argument_is_a_break(arguments, broken):
    assert breaks({"arguments": ["a", "b=1", "c*=2"]}, {"arguments": arguments}) == broken
