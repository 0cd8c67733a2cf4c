"""The second relaxation, which knows what relaying traffic takes: two climbs, then best-first branching."""

import math
from typing import NamedTuple, Self

from linkwright import _core
from linkwright.solving.auto.budget import Budget, between
from linkwright.solving.auto.contest import LONGEST_RUN, NEGLIGIBLE_RISE, deserves_trial
from linkwright.solving.run import Run


class _Climb(NamedTuple):
    """Each figure at the start and the end."""

    length: tuple[float, float]
    blend: tuple[float, float]
    """The weight of each new subgradient in the direction."""


_CLIMBS = (_Climb((0.12, 0.004), (0.12, 0.015)), _Climb((0.02, 0.001), (0.04, 0.015)))
_FIRST_ITERATIONS = 400
_SECOND_ITERATIONS = (500, 2.5)
"""A base, and more for each transport. Beyond that, even a few dozen nodes of branching gain more."""
_FIRST_SHARE = 0.15
"""Of what is left, the most that a climb takes."""
_SECOND_SHARE = 0.3
_STINT = 30
"""The iterations between searches for cut-sets."""
_BRANCHING_SLICE = 0.03
_REVIEW_SHARE = 0.12
"""Of the budget, how long branching goes on before its gain is judged."""
_ROUTES_SHARE = 0.2
"""Of the budget, the most that the routes get in one node whose links are all settled."""


class TransitBound:
    def __init__(self, run: Run, budget: Budget, core: _core.TransitBound, ascent: _core.Ascent) -> None:
        self._run, self._budget, self._core, self._ascent = run, budget, core, ascent
        self.phase = "transit bound"
        self._climbs, self._progress = 0, 0.0
        self._iterations, self._allowed = float(_FIRST_ITERATIONS), _FIRST_SHARE * budget.left
        self._climbing_work = self._branching_work = 0.0
        self._rate, self._review = math.inf, (0.0, 0.0)
        """What branching has gained for each unit of budget of late; its work and bound at that review."""

    @property
    def bound(self) -> float:
        return 0.0 if "transit" in self._run.refuted else self._core.bound

    @property
    def on_trial(self) -> bool:
        return self._climbs == 0

    def promise(self) -> float:
        return math.inf if deserves_trial(self._run, self._budget, self.bound, self._branching_work) else 0.0

    def next_task(self) -> Self | None:
        run = self._run
        is_stalled = self._rate * self._budget.left < NEGLIGIBLE_RISE * (run.cost - self.bound)
        # Searching the routes of one node gains nothing until it ends.
        is_stalled &= not self._core.waits_for_routes
        return None if self._core.done or is_stalled or "transit" in run.refuted else self

    def advance(self, threads: int) -> None:
        run, core, begun = self._run, self._core, self._budget.spent
        if self._climbs < len(_CLIMBS):
            self._climb_on(threads)
            self._review = 0.0, self.bound
            if self.bound > run.bound:
                run.capacity_prices, run.delay_price = core.prices()
        else:
            self.phase = "branch and bound"
            while self._budget.spent - begun < _BRANCHING_SLICE and not (core.done or run.stopped):
                if core.waits_for_routes:
                    self._search_routes(threads)
                else:
                    core.branch(run.cost, threads)
            self._branching_work += self._budget.spent - begun
            self._review_branching()
        run.raise_bound(self.bound, "transit")

    def _review_branching(self) -> None:
        """Under no limit there is no review, as only branching can end such a run."""
        work, bound = self._review
        if self._branching_work - work > _REVIEW_SHARE * (self._budget.spent + self._budget.left):
            self._rate = (self.bound - bound) / (self._branching_work - work)
            self._review = self._branching_work, self.bound

    def _search_routes(self, threads: int) -> None:
        run, budget = self._run, self._budget
        limits = _BRANCHING_SLICE, _ROUTES_SHARE * min(budget.spent + budget.left, LONGEST_RUN)
        if design := self._core.search_routes(run.problem, self._ascent, run.cost, threads, limits):
            run.offer(design)

    def _climb_on(self, threads: int) -> None:
        climb, begun = _CLIMBS[self._climbs], self._budget.spent
        # It hurries if it would take too long.
        start = min(max(self._progress, self._climbing_work / max(self._allowed, 1e-9)), 1.0)
        self._progress = start + _STINT / self._iterations
        lengths = [between(climb.length, start + step / self._iterations) for step in range(_STINT)]
        self._core.iterate(lengths, between(climb.blend, min(self._progress, 1.0)), threads)
        self._climbing_work += self._budget.spent - begun
        if self._progress >= 1:
            base, more = _SECOND_ITERATIONS
            self._iterations = base + more * len(self._run.numbered.transports)
            self._allowed = _SECOND_SHARE * self._budget.left
            self._climbs, self._progress, self._climbing_work = self._climbs + 1, 0.0, 0.0
