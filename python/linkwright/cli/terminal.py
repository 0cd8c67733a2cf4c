"""Lines for the user. All pass through `printable`, and a reader that has gone away costs no run."""

import os
import sys
from contextlib import suppress
from typing import TextIO

import click

from linkwright.errors import OutputError
from linkwright.support.atomic_files import reason
from linkwright.support.text import printable

_USUAL_WIDTH = 80
_failures: list[OutputError] = []


def say(line: str = "", *, err: bool = False, colour: str | None = None, bold: bool = False) -> None:
    """Prints one line, styled only on a terminal. A failure waits for `raise_if_output_failed`."""
    stream = sys.stderr if err else sys.stdout
    if stream is None:
        return
    line = printable(line)
    if (colour or bold) and not os.environ.get("NO_COLOR"):
        line = click.style(line, fg=colour, bold=bold)
    try:
        click.echo(line, file=stream)
    except OSError as error:
        discard(stream)
        if not err and not isinstance(error, BrokenPipeError):
            _failures.append(output_failure(error))


def terminal_width(stream: TextIO | None) -> int | None:
    """`None` off a terminal. On Windows, NUL claims to be one, but has no size."""
    if stream is not None and stream.isatty():
        with suppress(OSError, ValueError):
            return os.get_terminal_size(stream.fileno()).columns or _USUAL_WIDTH
    return None


def raise_if_output_failed() -> None:
    if _failures:
        failure = _failures[0]
        _failures.clear()
        raise failure


def write_out(data: bytes) -> None:
    """Writes a whole file to standard output."""
    if sys.stdout is None:
        raise OutputError("cannot write to standard output: it is closed")
    try:
        rest = memoryview(data)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        discard(sys.stdout)
        raise output_failure(error) from None


def output_failure(error: OSError) -> OutputError:
    return OutputError(f"cannot write to standard output: {reason(error)}")


def discard(stream: TextIO) -> None:
    """Sends the rest of a broken stream nowhere, so that no later write or flush fails again."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
