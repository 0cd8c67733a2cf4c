"""The Lagrangean bound on the whole problem, in climbs that get longer and finer."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from linkwright import _core
from linkwright.solving.auto.budget import Budget, between
from linkwright.solving.run import Run


class _Climb(NamedTuple):
    """A run of iterations whose step lengths, in typical costs, fall geometrically."""

    iterations: int
    first_length: float
    last_length: float

    def length(self, progress: float) -> float:
        return between((self.first_length, self.last_length), progress)

    def blend(self, progress: float) -> float:
        """The direction averages over more and more subgradients as the steps shrink."""
        return min(0.6, 2.5 / self.iterations * float(progress**-1.3))

    def finer(self) -> "_Climb":
        return _Climb(3 * self.iterations, self.first_length / 3, self.last_length / 3)


_FIRST_CLIMB = _Climb(300, 0.3, 0.01)
_LEADING = 0.9
"""Prices behind a bound below this part of the best say too little."""
_MAX_ITERATIONS = 30_000
_STINT = (10, 0.2, 50)
"""The iterations between passes over the whole graph: at first, more for each one done, and at most."""


class RootBound:
    phase = "Lagrangean bound"

    def __init__(self, run: Run, budget: Budget) -> None:
        """Prices every transport on its own, which gives the first bound."""
        self._run, self._budget = run, budget
        self.ascent = _core.Ascent(run.problem)
        self.work = 0.0
        """The budget spent here."""
        self.rate = math.inf
        """The rise to expect from a unit of budget spent on another climb."""
        self._climb, self._progress = _FIRST_CLIMB, 1.0
        self._iterations = 0
        self._halfway = (0.0, 0.0)
        self._hurry = (0.0, math.inf)
        self._take_stint([], 1.0, run.settings.threads)
        run.unroutable = self.ascent.unroutable()

    @property
    def ready(self) -> bool:
        """False if the run ended before every transport was priced."""
        return self._run.capacity_prices is not None

    @property
    def climbing(self) -> bool:
        return self._progress < 1

    def can_climb_again(self) -> bool:
        return self._climb.iterations < _MAX_ITERATIONS

    @property
    def climbing_first(self) -> bool:
        return self.climbing and self._climb is _FIRST_CLIMB

    def begin_first_climb(self, allowed: float) -> None:
        """It will hurry if it would take more of the budget than is `allowed`."""
        self._progress, self._hurry = 0.0, (self._budget.spent, max(allowed, 1e-9))

    def first_climb(self, share: float) -> Iterator[bool]:
        """Climbs on all threads. After each stint it yields whether it is worth making a new design."""
        self.begin_first_climb(share * self._budget.left)
        milestone = 0.3
        while self.climbing and not self._run.finished:
            self.advance(self._run.settings.threads)
            if reached := milestone <= self._progress < 1:
                milestone = 2 * self._progress
            yield reached

    def advance(self, threads: int) -> None:
        if not self.climbing:
            affordable = 0.8 * self._budget.left * self._iterations / max(self.work, 1e-9) / 2
            climb = self._climb.finer()
            self._climb = climb._replace(iterations=int(max(_STINT[2], min(climb.iterations, affordable))))
            self._progress = 0.0
        begun, allowed = self._hurry
        self._advance(threads, (self._budget.spent - begun) / allowed if self.climbing_first else 0.0)

    def _advance(self, threads: int, least_progress: float) -> None:
        first, growth, most = _STINT
        climb, count = self._climb, int(min(most, first + growth * self._iterations))
        start = min(max(self._progress, least_progress), 1 - 1e-9)
        self._progress = min(1.0, start + count / climb.iterations)
        lengths = [climb.length(start + step / climb.iterations) for step in range(count)]
        if start <= 0.5:
            self._halfway = (self.work, self.ascent.bound)
        self._take_stint(lengths, climb.blend(self._progress), threads)
        work, bound = self._halfway
        # The next climb is three times as long as this one, and tends to gain what its second half did.
        self.rate = (self.ascent.bound - bound) / max(6 * (self.work - work), 1e-9)

    def _take_stint(self, lengths: list[float], blend: float, threads: int) -> None:
        run, begun = self._run, self._budget.spent
        self.ascent.iterate(lengths, blend, threads)
        self._iterations += len(lengths)
        self.work += self._budget.spent - begun
        run.raise_bound(self.ascent.bound, "packing")
        leads = run.capacity_prices is None or self.ascent.bound > _LEADING * run.bound
        if leads and (prices := self.ascent.prices()) is not None:
            run.capacity_prices, run.delay_price = prices
