"""Runs the examples in the docs, the README and the docstrings.

A page's `python` and `sh` blocks run in order, in an empty folder, as from a wheel. Its
Python blocks share one namespace. A block fenced as ```csv title="links.csv" is saved under that name
instead. Blocks in other languages, such as `text` and `console`, are left alone.
"""

import doctest
import os
import pkgutil
import re
import shutil
import subprocess
import sys
import textwrap
import tomllib
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import linkwright
import pytest

ROOT = Path(__file__).parents[1]
PAGES = sorted(ROOT.glob("docs/**/*.md"))
MODULES = ["linkwright", *(found.name for found in pkgutil.walk_packages(linkwright.__path__, "linkwright."))]
FENCE = re.compile(r"^( *)(`{3,})(\w*)([^\n]*)\n(.*?)^\1\2$", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    line: int
    language: str
    title: str | None
    code: str


def blocks(text):
    for fence in FENCE.finditer(text):
        title = re.search(r'title="([^"]+)"', fence[4])
        line = text.count("\n", 0, fence.start()) + 1
        yield Block(line, fence[3], title and title[1], textwrap.dedent(fence[5]))


def run_page(page, languages):
    namespace = {"__name__": "__main__"}
    for block in blocks(page.read_text(encoding="utf-8")):
        if block.title:
            Path(block.title).parent.mkdir(parents=True, exist_ok=True)
            Path(block.title).write_text(block.code, encoding="utf-8")
        elif block.language not in languages:
            continue
        elif block.language == "python":
            # The padding makes a traceback point at the right line of the page.
            exec(compile("\n" * block.line + block.code, page, "exec"), namespace)
        else:
            shell = [shutil.which("bash"), "-e", "-o", "pipefail", "-c", block.code]
            done = subprocess.run(shell, stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
            output = (done.stdout + done.stderr).decode(errors="replace")
            assert done.returncode == 0, f"{page.name}:{block.line} exits with {done.returncode}\n{output}"


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    return tmp_path


needs_bash = pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="sh blocks need bash")


@needs_bash
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, workplace):
    run_page(page, {"python", "sh"})


def test_the_python_in_the_readme_runs(workplace):
    """Its shell commands install the project and run these tests."""
    subprocess.run([sys.executable, "-m", "linkwright", "example", "--workbook"], check=True)
    run_page(ROOT / "README.md", {"python"})


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_a_page_links_to_files_that_exist(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_a_page_links_to_headings_that_exist(page):
    def anchors(name):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / (name or page.name)).read_text("utf-8"), re.MULTILINE
        )
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    targets = re.findall(r"\]\(([\w./-]*)#([^)]+)\)", page.read_text("utf-8"))
    assert [target for target in targets if target[1] not in anchors(target[0])] == []


def test_a_release_has_a_readme_and_urls_that_work_on_pypi(workplace):
    added = b"\n![map](docs/a.svg) [part](docs/a.md#part) [top](#top) [away](https://example.org)"
    Path("README.md").write_bytes((ROOT / "README.md").read_bytes() + added)
    Path("pyproject.toml").write_text("[project]\n[tool.maturin]\n")
    build = {"GITHUB_SERVER_URL": "https://example.org", "GITHUB_REPOSITORY": "a/b", "GITHUB_SHA": "c"}
    subprocess.run([sys.executable, ROOT / ".ci/link_to_repository.py"], env=os.environ | build, check=True)
    *targets, picture, part, top, away = re.findall(r"\]\(([^)]+)\)", Path("README.md").read_text("utf-8"))
    assert {target.partition(":")[0] for target in targets} == {"https"}
    assert picture == "https://example.org/a/b/raw/c/docs/a.svg"
    assert part == "https://example.org/a/b/blob/c/docs/a.md#part"
    assert (top, away) == ("#top", "https://example.org")
    urls = tomllib.loads(Path("pyproject.toml").read_text())["project"]["urls"]
    assert urls["Source"] == "https://example.org/a/b"


def test_the_examples_in_docstrings_hold(workplace):
    results = [doctest.testmod(import_module(name), optionflags=doctest.ELLIPSIS) for name in MODULES]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_the_python_page_covers_every_public_name():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in linkwright.__all__ if not re.search(rf"`(linkwright\.)?{name}\b", page)] == []


@needs_bash
def test_blocks_run_in_order_and_the_first_failure_names_its_line(workplace):
    page = workplace / "page.md"
    fences = [
        ('csv title="in/a.csv"', "from the page"),
        ("sh", "cp in/a.csv b.csv"),
        ("python", "import pathlib; text = pathlib.Path('b.csv').read_text()"),
        ("console", "exit 1"),
        ("python", "assert text == 'from the page\\n'"),
        ("sh", "false | cat\ntrue"),
    ]
    page.write_text("".join(f"```{info}\n{code}\n```\n" for info, code in fences))
    with pytest.raises(AssertionError, match=r"page\.md:16 exits with 1"):
        run_page(page, {"python", "sh"})
