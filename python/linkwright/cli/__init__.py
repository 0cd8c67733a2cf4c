"""The command line. Each command is the `command` of its own module, which is loaded only when used."""

import gc
import io
import os
import sys
import threading
import warnings
from contextlib import suppress
from errno import EFBIG, EIO, ENOSPC
from importlib import import_module
from typing import Any

import click

from linkwright.cli import exit_codes
from linkwright.cli.terminal import discard, output_failure, raise_if_output_failed, say
from linkwright.errors import (
    OUT_OF_MEMORY,
    InputError,
    InputWarning,
    LinkwrightError,
    OutputError,
    is_lack_of_memory,
)

_COMMANDS = ("solve", "check", "compare", "report", "failures", "sweep", "convert", "generate", "example")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"linkwright.cli.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name = args[0]
        if name not in _COMMANDS and not name.startswith("-") and not ctx.resilient_parsing:
            from difflib import get_close_matches

            guesses = [f"solve {name}"] if os.path.exists(name) else get_close_matches(name, _COMMANDS, n=1)
            hint = f" Did you mean {'linkwright ' + guesses[0]!r}?" if guesses else ""
            ctx.fail(f"No such command {name!r}.{hint}")
        return super().resolve_command(ctx, args)

    def main(self, *arguments: Any, **options: Any) -> Any:
        try:
            try:
                return super().main(*arguments, **options)
            except OSError as error:
                # Click prints its help itself.
                if error.filename is not None or error.errno not in (ENOSPC, EFBIG, EIO):
                    raise
                discard(sys.stdout)
                raise output_failure(error) from None
            finally:
                raise_if_output_failed()
        except OutputError as error:
            _show_error(error)
            sys.exit(exit_codes.BAD_INPUT)
        except Exception as error:
            if not is_lack_of_memory(error):
                raise
        # Only out here has the error let go of its frames, and of all the memory that they hold.
        gc.collect()
        say(f"Error: {OUT_OF_MEMORY}", err=True, colour="red")
        sys.exit(exit_codes.BAD_INPUT)

    def invoke(self, ctx: click.Context) -> object:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("default", InputWarning)
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except LinkwrightError as error:
            if is_lack_of_memory(error):
                raise MemoryError from None  # A reader may have taken it for a damaged file.
            _show_error(error)
            ctx.exit(exit_codes.BAD_INPUT)
        # Click would end both of these with 1, which here means a violation.
        except KeyboardInterrupt:
            say("Interrupted.", err=True)
            ctx.exit(exit_codes.INTERRUPTED)
        except BrokenPipeError:
            discard(sys.stdout)
            ctx.exit(exit_codes.BROKEN_PIPE)


def _show_error(error: LinkwrightError) -> None:
    for problem in error.problems if isinstance(error, InputError) else error.args:
        say(f"Error: {problem}", err=True, colour="red")


def _show_warning(message: Warning | str, *_origin: object, **_more: object) -> None:
    say(f"Warning: {message}", err=True, colour="yellow")


def _show_thread_failure(failure: "threading.ExceptHookArgs") -> None:
    if is_lack_of_memory(failure.exc_value):
        _show_warning("a part of the search ran out of memory; the run goes on without it")
    else:
        threading.__excepthook__(failure)


def _show_version(ctx: click.Context, _option: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        from linkwright._core import __version__

        say(f"linkwright {__version__}")
        ctx.exit()


@click.group(
    "linkwright",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and exit.",
)
def main() -> None:
    """Design networks under capacity, delay and security limits, with a proven bound on the cost."""


def run() -> None:
    """The program's entry point: `main`, in a process that is ours to set up and to end."""
    # We give BLAS no work worth a thread, and starting its pool slows the import of numpy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Loading modules makes many objects and no garbage, so collecting early would only slow the start.
    gc.set_threshold(100_000)
    threading.excepthook = _show_thread_failure
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, io.TextIOWrapper)]
    for stream in streams:
        stream.reconfigure(errors="backslashreplace")
    try:
        main(prog_name="linkwright")
    except SystemExit as ending:
        if sys.argv[1:2] != ["solve"] or not isinstance(ending.code, int):
            raise
        # A method may still be winding down, and a normal exit would wait for it. All files are closed.
        for stream in streams:
            with suppress(OSError):
                stream.flush()
        os._exit(ending.code)
