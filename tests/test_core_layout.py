"""No files of the Rust core import each other in a circle."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

RUST = Path(__file__).parents[1] / "rust"
USE = re.compile(r"^(?:pub\S* )?use ([\w:]+?)(?:::\{([^}]*)\})?;", re.MULTILINE)


def module_files(source):
    """Each file by the path of its module."""
    paths = {file: file.relative_to(source).with_suffix("").parts for file in source.rglob("*.rs")}
    return {path[:-1] if path[-1] in ("mod", "lib") else path: file for file, path in paths.items()}


def imports(module, file):
    """The whole path of each name that a file imports, tests aside."""
    for prefix, names in USE.findall(file.read_text(encoding="utf-8").partition("\nmod tests {")[0]):
        first, *rest = prefix.split("::")
        start = {"crate": (), "super": module[:-1]}.get(first, (*module, first))
        while rest[:1] == ["super"]:
            start, rest = start[:-1], rest[1:]
        for name in re.findall(r"\w+", names) or ["self"]:
            yield (*start, *rest) if name == "self" else (*start, *rest, name)


def defining_module(path, files):
    """Follows a name through the modules that only pass it on."""
    if path in files or path[:-1] not in files:
        return path
    passed_on = (
        each for each in imports(path[:-1], files[path[:-1]]) if each[-1] == path[-1] and each != path
    )
    return next((defining_module(each, files) for each in passed_on), path[:-1])


@pytest.mark.parametrize("crate", ["paths", "design", "bindings"])
def test_no_circles(crate):
    files = module_files(RUST / crate / "src")
    needs = {
        module: {defining_module(path, files) for path in imports(module, file)} & files.keys() - {module}
        for module, file in files.items()
        if module
    }
    assert sum(map(len, needs.values())) > len(files)
    TopologicalSorter(needs).prepare()
