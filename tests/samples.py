"""What the tests of the file formats share."""

from pathlib import Path

import linkwright
import pytest

VERSION_1 = Path(__file__).parent / "formats" / "version_1"


def islands():
    """A small instance that uses every field."""
    return linkwright.read(VERSION_1 / "instance.json")


def islands_design():
    return linkwright.read_solution(VERSION_1 / "solution.json")


def saved(path, contents):
    path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    return path


def problems_of(function, *arguments, **options):
    with pytest.raises(linkwright.InputError) as caught:
        function(*arguments, **options)
    return caught.value.problems


def refusal(function, *arguments, **options):
    return "\n".join(problems_of(function, *arguments, **options))
