import errno
import os
import subprocess
import sys

import linkwright
import pytest
from linkwright import OutputError
from linkwright.support.atomic_files import check_writable, is_stream, replace_atomically
from samples import islands, saved

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def fill_disk(monkeypatch, after=0):
    successes = iter(range(after))

    def fsync(_descriptor):
        if next(successes, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)


def test_a_full_disk_leaves_the_last_good_file(tmp_path, monkeypatch):
    path = saved(tmp_path / "design.json", "good")
    fill_disk(monkeypatch)
    with pytest.raises(OutputError, match=r"design\.json: no space left"):
        replace_atomically(path, b"new")
    assert path.read_text() == "good"
    assert list(tmp_path.iterdir()) == [path]


def test_a_full_disk_leaves_all_tables_of_a_folder(tmp_path, monkeypatch):
    linkwright.write(islands(), tmp_path)
    changed = islands()
    changed.links[0].cost = 1
    fill_disk(monkeypatch, after=3)
    with pytest.raises(OutputError):
        linkwright.write(changed, tmp_path)
    assert linkwright.read(tmp_path) == islands()
    assert len(list(tmp_path.iterdir())) == 5


def test_checking_changes_nothing(tmp_path):
    path = saved(tmp_path / "old.json", "good")
    check_writable(path)
    check_writable(tmp_path / "new.json")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["good"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("", "is a folder"), ("no/a.json", "no folder"), ("a" * 300, "write"), ("a\0", "null")],
)
@pytest.mark.parametrize("attempt", [check_writable, lambda path: replace_atomically(path, b"")])
def test_impossible_paths(tmp_path, attempt, name, cause):
    with pytest.raises(OutputError, match=cause):
        attempt(tmp_path / name)


def test_a_name_that_is_too_long_is_refused_even_where_it_seems_only_missing(tmp_path, monkeypatch):
    name, stat = "a" * 300, os.stat

    def stat_as_on_windows(path, **options):
        if name in str(path):
            raise FileNotFoundError(errno.ENOENT, "No such file or directory")
        return stat(path, **options)

    monkeypatch.setattr(os, "stat", stat_as_on_windows)
    monkeypatch.setattr(os, "lstat", stat_as_on_windows)
    with pytest.raises(OutputError, match="cannot write"):
        check_writable(tmp_path / name)


@posix_only
@pytest.mark.parametrize("name", ["a" * 255, "\u00e4" * 127], ids=["ASCII", "two bytes each"])
def test_the_longest_name_is_written(tmp_path, name):
    replace_atomically(tmp_path / name, b"whole")
    assert (tmp_path / name).read_bytes() == b"whole"


@posix_only
def test_a_symbolic_link_and_the_mode_stay(tmp_path):
    target = saved(tmp_path / "target", "old")
    target.chmod(0o640)
    (tmp_path / "link").symlink_to("target")
    replace_atomically(tmp_path / "link", b"new")
    assert (tmp_path / "link").is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o640)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    check_writable(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        replace_atomically(pipe, b"data")
        assert reader.read() == b"data"
    assert is_stream(pipe)


@posix_only
def test_standard_output_that_goes_to_a_file_is_added_to(tmp_path):
    script = "from linkwright.support.atomic_files import *; "
    script += "print(1); replace_atomically('/dev/stdout', b'2'); print(3)"
    with open(tmp_path / "log", "w") as log:
        subprocess.run([sys.executable, "-c", script], stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "1\n23\n"
