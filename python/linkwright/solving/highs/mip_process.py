"""Runs a mixed-integer program on HiGHS so that it can be ended at any moment.

HiGHS polls for interrupts neither in a MIP's presolve nor in its root LP, which can take minutes.
So all but small programs run in a child process, which sends its reports back and can be killed.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, NamedTuple

from linkwright.solving.highs.adapter import Columns, HighsError, MipReport, Model, Rows
from linkwright.support.arrays import Floats

_MAX_ENTRIES_IN_PROCESS = 5_000
"""Up to this size, HiGHS polls often enough, and starting a process would take longer than the search."""
_POLL_SECONDS = 0.05


class Program(NamedTuple):
    columns: Columns
    rows: list[Rows]
    start: Floats | None
    seed: int
    seconds: float
    presolve: bool = True

    def solve(self, listen: Callable[[MipReport], bool]) -> MipReport:
        model = Model(self.seed, self.presolve)
        model.add_columns(self.columns.costs, self.columns.upper)
        for rows in self.rows:
            model.add_rows(*rows)
        return model.solve_mip(self.columns.whole, self.start, self.seconds, listen)


class _End(NamedTuple):
    outcome: MipReport | str
    """The last report, or why there is none."""


def search(program: Program, take: Callable[[MipReport], None], stop: Callable[[], bool]) -> MipReport | None:
    """Passes each report to `take` until `stop` holds. Returns the last, or `None` if it was stopped."""

    def listen(report: MipReport) -> bool:
        if not stop():
            take(report)
        return stop()

    small = sum(len(rows.entries.values) for rows in program.rows) <= _MAX_ENTRIES_IN_PROCESS
    child = None if small else _start_child()
    outcome = program.solve(listen) if child is None else _follow(child, program, take, stop)
    if outcome is None or stop():
        return None
    take(outcome)
    return outcome


def _start_child() -> "subprocess.Popen[bytes] | None":
    """Returns `None` where there is no interpreter to start, as in a frozen or embedded application."""
    if getattr(sys, "frozen", False) or not os.path.basename(sys.executable or "").lower().startswith("py"):
        return None
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as child; child._serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent, which keeps the best design.
        )
    except OSError:
        return None


def _follow(
    child: "subprocess.Popen[bytes]",
    program: Program,
    take: Callable[[MipReport], None],
    stop: Callable[[], bool],
) -> MipReport | None:
    messages: queue.SimpleQueue[MipReport | _End] = queue.SimpleQueue()

    def exchange() -> None:
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            _send(program, child.stdin)
            while True:
                messages.put(pickle.load(child.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            messages.put(_End("the HiGHS process ended without an answer; it may have run out of memory"))

    courier = threading.Thread(target=exchange, daemon=True)
    courier.start()
    try:
        while not stop():
            try:
                message = messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if isinstance(message, MipReport):
                take(message)
            elif isinstance(message.outcome, str):
                raise HighsError(message.outcome)
            else:
                return message.outcome
        return None
    finally:
        child.kill()
        courier.join()
        with suppress(OSError), child:  # Closes the pipes, in which unsent bytes may be left.
            pass
        child.wait()


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _serve() -> None:
    """The child process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Whatever HiGHS prints must stay out of the reports.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    program: Program = pickle.load(sys.stdin.buffer)

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    def listen(report: MipReport) -> bool:
        _send(report, pipe)
        return False

    # On Windows, loading a compiled module hangs while another thread waits on standard input.
    import highspy  # noqa: F401

    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        _send(_End(program.solve(listen)), pipe)
    except HighsError as error:
        _send(_End(str(error)), pipe)
