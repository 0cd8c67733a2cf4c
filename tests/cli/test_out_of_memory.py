import errno
import sys
from xml.parsers import expat

import linkwright
import pytest
from click.testing import CliRunner
from linkwright.cli import main
from linkwright.errors import OUT_OF_MEMORY, InputError, is_lack_of_memory
from program import run
from samples import folder_of


def raised_for(cause):
    error = InputError("net.xlsx: this is not a workbook")
    error.__context__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "is_memory"),
    [
        (MemoryError(), True),
        (OSError(errno.ENOMEM, "no room"), True),
        (RuntimeError("can't start new thread"), True),
        (ImportError("libhighs.so: failed to map segment from shared object"), True),
        (raised_for(expat.ExpatError("out of memory: line 1, column 0")), True),
        (InputError("unknown node 'out of memory'"), False),
        (raised_for(FileNotFoundError(errno.ENOENT, "No such file", "out of memory.json")), False),
        (RuntimeError("something else"), False),
    ],
)
def test_a_lack_of_memory_is_told_from_other_errors(error, is_memory):
    assert is_lack_of_memory(error) is is_memory


@pytest.mark.parametrize(
    ("step", "arguments"),
    [
        ("formats.read_instance", ["solve", "net.json"]),
        ("solving.solve.run_method", ["solve", "net.json"]),
        ("cli.outputs.write_result", ["solve", "net.json", "-o", "design.json"]),
        ("formats.read_instance", ["sweep", "net.json"]),
        ("formats.tables.layout.instance_tables", ["convert", "net.json", "net.xlsx"]),
    ],
)
def test_each_step_ends_in_one_line(tmp_path, monkeypatch, triangle, step, arguments):
    def exhaust(*_arguments):
        raise MemoryError

    monkeypatch.chdir(tmp_path)
    linkwright.write(triangle, "net.json")
    monkeypatch.setattr(f"linkwright.{step}", exhaust)
    outcome = CliRunner().invoke(main, arguments)
    assert (outcome.exit_code, outcome.output.splitlines()[-1]) == (2, f"Error: {OUT_OF_MEMORY}")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on the address space")
def test_a_real_limit_gives_no_traceback(tmp_path):
    import resource

    links = "from,to,cost\n" + "".join(f"n{i},n{i + 1},1\n" for i in range(300_000))
    folder = folder_of(tmp_path, links=links, transports="from,to,size\nn0,n1,1")
    cap = (80 * 2**20,) * 2
    ended = run("convert", folder, "-", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, cap))
    assert (ended.returncode, ended.stderr.decode()) == (2, f"Error: {OUT_OF_MEMORY}\n")
