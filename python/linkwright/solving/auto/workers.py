"""Runs the work on the bound and the local searches side by side, in rounds."""

import math
import threading
from typing import Protocol

from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.run import Run


class Task(Protocol):
    phase: str

    def advance(self, threads: int) -> None: ...


class Searcher(Protocol):
    @property
    def has_design(self) -> bool: ...
    @property
    def stale(self) -> bool: ...
    @property
    def exhausted(self) -> bool: ...

    def prepare(self) -> None:
        """Reads what the other threads have changed, between two rounds."""

    def advance(self, amount: float) -> None: ...

    def report(self) -> None:
        """Counts its work, and offers its best design."""


class Workers:
    """The core releases the GIL, so Python threads are enough."""

    def __init__(self, run: Run, budget: Budget) -> None:
        self._run, self._budget = run, budget
        self._round = SCHEDULE.slice
        self._failures: list[BaseException] = []

    def work(self, task: Task | None, searches: list[Searcher]) -> float:
        """One round: the searches go on for as long as the task takes. Returns what the task took."""
        run, budget, took = self._run, self._budget, 0.0
        for search in searches:
            search.prepare()
        if task is None:
            self._round = min(SCHEDULE.longest_turn, budget.left)
        ended = threading.Event()
        # Searches that must not race the task, or that take turns with it, get what the last round took.
        fixed = task is None or budget.repeatable or run.settings.threads == 1
        amount = self._round if fixed else math.inf
        searchers = [
            threading.Thread(target=self._search, args=(search, amount, ended)) for search in searches
        ]
        for searcher in searchers:
            searcher.start()
        try:
            if task is not None:
                if run.settings.threads == 1 and searchers:
                    searchers[0].join()
                took = self._time(task, max(1, run.settings.threads - len(searches)))
        finally:
            if not fixed:
                ended.set()
            for searcher in searchers:
                searcher.join()
        if self._failures:
            raise self._failures[0]
        for search in searches:
            search.report()
        return took

    def _time(self, task: Task, threads: int) -> float:
        run = self._run
        work, seconds = run.work, run.seconds
        task.advance(threads)
        took = (run.work - work) / threads if self._budget.repeatable else run.seconds - seconds
        self._round = max(SCHEDULE.slice, took)
        return took * threads

    def _search(self, search: Searcher, amount: float, ended: threading.Event) -> None:
        run = self._run
        try:
            while amount > 0 and not ended.is_set() and not run.stopped:
                search.advance(min(amount, SCHEDULE.slice))
                amount -= SCHEDULE.slice
                # A first design must not wait for the end of a long round.
                if run.design is None and search.has_design and not self._budget.repeatable:
                    search.report()
        except BaseException as error:
            self._failures.append(error)
