"""Writes files so that a crash or a full disk never leaves half of one."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from linkwright.errors import OutputError

FilePath = str | os.PathLike[str]
Contents = bytes | Iterable[bytes]
"""Whole, or in pieces that need not all be in memory."""


def check_writable(path: FilePath) -> None:
    """Raises the `OutputError` that writing to `path` would, as far as can be told. Changes nothing."""
    with _refusing(path):
        if not is_stream(path):
            descriptor, draft = _open_draft(path)
            os.close(descriptor)
            draft.unlink()
        elif _standard_descriptor(path) is None and not os.access(path, os.W_OK):
            raise _refusal(path, "permission denied")


def replace_atomically(path: FilePath, data: Contents) -> None:
    """Makes `data` the contents of `path`, or raises `OutputError` and leaves the file as it was.

    A symbolic link stays, and the file behind it is replaced. A pipe or device is simply written to.
    """
    if is_stream(path):
        with _refusing(path):
            _write_stream(path, data)
    else:
        replace_together({os.fspath(path): data})


def replace_together(contents: Mapping[str, Contents]) -> None:
    """Replaces files that belong together. None is touched until all are on the disk."""
    drafts: dict[str, Path] = {}
    try:
        for path, data in contents.items():
            with _refusing(path):
                descriptor, drafts[path] = _open_draft(path)
                with open(descriptor, "wb") as file:
                    # There may be no earlier file, and some file systems have no modes.
                    with suppress(OSError):
                        drafts[path].chmod(stat.S_IMODE(os.stat(path).st_mode))
                    file.writelines(_pieces(data))
                    file.flush()
                    os.fsync(descriptor)
        for path, draft in drafts.items():
            with _refusing(path):
                os.replace(draft, os.path.realpath(path))
    except BaseException:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
        raise


def save_each(writers: Mapping[str, Callable[[str], None]]) -> None:
    """Calls each writer with its path, whatever becomes of the others, and then raises all failures.

    What cannot be replaced, as on Windows while Excel has it open, is saved under a name beside it.
    """
    failures = []
    for path, write in writers.items():
        try:
            write(path)
        except OutputError as error:
            failures.append(f"{error}{_save_beside(path, write)}")
    if failures:
        raise OutputError(*failures)


def _save_beside(path: str, write: Callable[[str], None]) -> str:
    """Returns the end of the message."""
    if not os.path.lexists(path) or is_stream(path):
        return ""
    stem, suffix = os.path.splitext(path)
    names = (f"{stem}-{copy}{suffix}" for copy in count(2))
    free = next(name for name in names if not os.path.lexists(name))
    try:
        write(free)
    except OutputError:
        return ""
    return f"; saved it as {free} instead"


def is_stream(path: FilePath) -> bool:
    """Whether `path` is a pipe, device or open descriptor, where a second write would add to the first."""
    try:
        mode = os.stat(path).st_mode
    except (OSError, ValueError):
        return False
    if stat.S_ISREG(mode):
        # The shell may have sent such a descriptor to a file, which is then the shell's to keep.
        return os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/"))
    return not stat.S_ISDIR(mode)


def reason(error: Exception) -> str:
    """The cause of a failed file operation, without the error number and file name."""
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]


def _refusal(path: FilePath, cause: str) -> OutputError:
    return OutputError(f"cannot write {os.fspath(path)}: {cause}")


@contextmanager
def _refusing(path: FilePath) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise _refusal(path, reason(error)) from None


def _standard_descriptor(path: FilePath) -> int | None:
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


def _write_stream(path: FilePath, data: Contents) -> None:
    descriptor = _standard_descriptor(path)
    if descriptor is not None:
        sys.stdout.flush()
    with open(path if descriptor is None else os.dup(descriptor), "ab") as stream:
        stream.writelines(_pieces(data))


def _pieces(data: Contents) -> Iterable[bytes]:
    return [data] if isinstance(data, bytes) else data


def _open_draft(path: FilePath) -> tuple[int, Path]:
    target = Path(os.path.realpath(path))
    # This raises for an impossible name, which `is_dir` hides on Windows and in newer Pythons.
    with suppress(FileNotFoundError, NotADirectoryError):
        os.lstat(target)
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise _refusal(path, "it is a folder")
    if not target.parent.is_dir():
        raise _refusal(path, f"there is no folder {target.parent}")
    if target.is_symlink():
        raise _refusal(path, "its symbolic links form a loop")
    if target.exists() and not os.access(target, os.W_OK):
        raise _refusal(path, "the file is read-only")
    # Beside the target, since a rename is atomic only within one file system.
    # Its name is no shorter than the target's, which Windows may only report as missing if it is too long.
    stem = f".{target.name[:40]}.{os.urandom(6).hex()}"
    draft = target.with_name(stem.ljust(len(target.name) - len(".tmp"), "_") + ".tmp")
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    return os.open(draft, flags, 0o666), draft
