"""Feeds scenarios to a pool, and saves each result as it comes back."""

import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from pathlib import Path
from textwrap import shorten
from typing import NamedTuple, Protocol

import msgspec

from linkwright.errors import OUT_OF_MEMORY, OutputError, is_lack_of_memory
from linkwright.result import Result
from linkwright.scenarios.job import Job
from linkwright.scenarios.outcome import Outcome
from linkwright.scenarios.processes import STOP_SECONDS, WorkerError
from linkwright.scenarios.store import Store
from linkwright.solving.notebooks import attach_map

SCHEDULER_LOST = "the cluster's scheduler was lost; run the sweep again to solve what is missing"

_POLL_SECONDS = 0.1
_LONGEST_ERROR = 400


class Pool(Protocol):
    """Somewhere to solve encoded jobs, `capacity` at a time."""

    capacity: int

    def is_lost(self) -> bool: ...
    def submit(self, job: bytes) -> Future[bytes | None]: ...
    def stop(self) -> None: ...
    def close(self) -> None: ...


class _Task(NamedTuple):
    outcome: Outcome
    job: Job
    path: Path | None


class Dispatcher:
    """Fills in outcomes. All saving and reporting happens on the calling thread."""

    def __init__(
        self, pool: Pool, store: Store | None, report: Callable[[Outcome], None], stop: threading.Event
    ) -> None:
        self._pool, self._store, self._report, self._stop = pool, store, report, stop
        self._running: dict[Future[bytes | None], _Task] = {}

    def run(self, scenarios: Iterable[tuple[Outcome, Job]]) -> None:
        """After a stop it still goes through every scenario, since a later one may be saved already."""
        try:
            for outcome, job in scenarios:
                path = self._store.path(job, outcome.what_ifs) if self._store else None
                if not self._recall(task := _Task(outcome, job, path)):
                    self._wait_until_fewer_than(self._pool.capacity)
                    self._submit(task)
            self._wait_until_fewer_than(1)
        finally:
            self._wind_down()

    def _recall(self, task: _Task) -> bool:
        outcome, job, path = task
        result = self._store.recall(path, job.instance) if self._store and path else None
        if result is not None:
            attach_map(job.instance, result)
            outcome.result, outcome.reused, outcome.path = result, True, path
            self._report(outcome)
        return result is not None

    def _submit(self, task: _Task) -> None:
        if self._stop.is_set():
            return
        try:
            self._running[self._pool.submit(task.job.encode())] = task
        except Exception as error:  # a cluster that has gone away fails in many ways
            task.outcome.error = self._explain(error)
            self._report(task.outcome)

    def _wait_until_fewer_than(self, count: int) -> None:
        self._collect(0)
        while len(self._running) >= count and not self._stop.is_set():
            self._collect(_POLL_SECONDS)
        if self._stop.is_set():
            self._wind_down()

    def _wind_down(self) -> None:
        """Stops what is running, and keeps the best designs that come back in time."""
        if self._running:
            self._pool.stop()
        deadline = time.monotonic() + STOP_SECONDS + 1
        while self._running and time.monotonic() < deadline:
            self._collect(_POLL_SECONDS)
        self._running.clear()

    def _collect(self, seconds: float) -> None:
        wait(self._running, seconds, FIRST_COMPLETED)
        for future in [future for future in self._running if future.done()]:
            task = self._running.pop(future)
            self._finish(task, future)
            if task.outcome.status != "not run":
                self._report(task.outcome)

    def _finish(self, task: _Task, future: Future[bytes | None]) -> None:
        outcome, job, path = task
        try:
            if (answer := future.result()) is None:
                return
            outcome.result = result = msgspec.msgpack.decode(answer, type=Result)
        except Exception as error:  # whatever it was, it concerns this scenario alone
            outcome.error = self._explain(error)
            return
        attach_map(job.instance, result)
        if self._store and path:
            try:
                self._store.save(path, job.instance, result)
                outcome.path = path
            except OutputError as error:
                outcome.error = str(error)

    def _explain(self, error: Exception) -> str:
        if isinstance(error, WorkerError):
            return str(error)
        if is_lack_of_memory(error):
            return OUT_OF_MEMORY
        if self._pool.is_lost():
            return SCHEDULER_LOST
        if isinstance(error, CancelledError):
            return "the cluster cancelled it"
        # Dask gives the cure in the later lines.
        return shorten(f"{type(error).__name__}: {error}", _LONGEST_ERROR)
