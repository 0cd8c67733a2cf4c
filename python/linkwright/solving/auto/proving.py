"""Branch and bound in stages. Each stage proves that no design costs less than its ceiling."""

import math
from typing import NamedTuple

from linkwright import _core
from linkwright.solving.auto.bounding import RootBound
from linkwright.solving.auto.budget import Budget
from linkwright.solving.run import Run

_MAX_ARCS = 400_000
"""With more arcs than this left after fixing, a node takes too long for branching to pay."""
_MAX_GAP = 40
"""In typical costs."""
_FIRST_RISE = (0.05, 0.2)
"""The first ceiling is no further above the bound than these parts of the gap and of a typical cost."""
_GROWTH = 4.0
"""How many times the work of the last stage the next is planned to take."""
_LEAP = 25.0
"""The stage that ends the proof may be planned this many times larger, since it spares all that follow."""
_TRIVIAL_WORK = 0.004
_CAUTION = 0.7
"""Later stages rise by less for each doubling of their work."""
_AHEAD = 0.65
_OVERRUN = 6.0
_FIRST_LOOK = 0.55
_NEXT_LOOK = 0.7
"""A stage is held to the deadline when this part is left of the budget that it began with, or last had."""
_LAST_LOOKS = 0.12
"""With less than this part left, the tree's own measure of its progress is no longer believed."""
_SLICE = (0.005, 0.1)
"""The least and the most budget between two looks at the other threads' designs."""


class _Stage(NamedTuple):
    ceiling: float
    work: float


class Proof:
    phase = "branch and bound"

    def __init__(self, run: Run, budget: Budget, root: RootBound) -> None:
        self._run, self._budget, self._root = run, budget, root
        self._prover = _core.BranchAndBound(run.problem)
        self.bound = 0.0
        self.available = True
        self.stuck = False
        """Whether the search has ended with nodes that it could not settle."""
        self.work = 0.0
        """The budget spent here."""
        self.ahead_of_plan = False
        """Whether the last stage was far cheaper than planned, so that forecasts are too low."""
        self.rate = math.inf
        """The rise to expect from a unit of budget."""
        self._last = _Stage(root.ascent.bound, 0.0)
        self._doubling = math.inf
        """The rise of the ceiling that doubles a stage's work."""
        self._rise = 0.0
        self._current: _Stage | None = None
        self._speed = 1.0
        """Work for each unit of budget, of late."""
        self._left_at_start = self._next_look = 0.0
        self._halvings = 0.0
        """How often the rest of the stage's work has been halved by lowering its ceiling."""

    @property
    def promising(self) -> bool:
        """Whether branching, which gains about a link's cost, could close a noticeable part of the gap."""
        run = self._run
        narrow = run.design is None or run.cost - run.bound < _MAX_GAP * run.problem.typical_cost
        return self.available and narrow

    @property
    def within_reach(self) -> bool:
        """Whether the whole proof looks as if it will fit into the budget."""
        if not self.available or self._run.design is None:
            return False
        capacity = self._budget.left * self._run.settings.threads
        done = self._prover.work if self._current and self._current.ceiling >= self._run.cost else 0.0
        return self._predict(self._run.cost) - done < capacity

    @property
    def reach(self) -> float:
        """The ceiling of the last stage that looks as if it will fit into the budget."""
        if self._last.work < _TRIVIAL_WORK:
            return self.bound
        stages = math.log2(max(1.0, self._budget.left * self._speed / 2 / self._last.work))
        return self._last.ceiling + _CAUTION * self._doubling * stages

    def advance(self, threads: int) -> None:
        run, prover, begun = self._run, self._prover, self._budget.spent
        prover.set_incumbent(run.cost)
        if self._current is None:
            self._begin(self._plan())
        if self._current is not None:
            amount, work = min(max(_SLICE[0], 0.1 * self.work), _SLICE[1]), prover.work
            (prover.explore_in_step if self._budget.repeatable else prover.explore)(threads, amount)
            if not prover.done:
                self._speed += 0.2 * ((prover.work - work) / amount - self._speed)
            if (design := prover.take_design()) is not None:
                run.offer(design)
            self.bound = max(self.bound, prover.bound)
            run.raise_bound(self.bound, "packing")
            self._review(self._current)
        self.work += self._budget.spent - begun

    def _predict(self, ceiling: float, caution: float = 1) -> float:
        if self._doubling == math.inf:
            return math.inf
        doublings = (ceiling - self._last.ceiling) / (caution * self._doubling)
        return float(self._last.work * 2 ** min(200.0, doublings))

    def _plan(self) -> _Stage:
        run, last = self._run, self._last
        floor = max(last.ceiling, self._root.ascent.bound)
        if last.work < _TRIVIAL_WORK:
            gap = run.cost - floor if run.design else 0.1 * floor or run.problem.max_cost
            least = min(_FIRST_RISE[0] * gap, _FIRST_RISE[1] * run.problem.typical_cost)
            return _Stage(floor + max(2 * self._rise, least), _GROWTH * _TRIVIAL_WORK)
        affordable = 0.7 * self._budget.left * self._speed
        whole = self._predict(run.cost)
        if whole < _LEAP * last.work and self._predict(run.cost, _CAUTION) < 3 * affordable:
            return _Stage(run.cost, max(whole, last.work))
        # The last stage that fits should use up the budget, since an unfinished one proves nothing.
        is_last = affordable < _GROWTH * (1 + _GROWTH / 2) * last.work
        work, caution = (affordable, _CAUTION) if is_last else (_GROWTH * last.work, 1)
        rise = min(caution * self._doubling * math.log2(max(work / last.work, 1.2)), 2 * self._rise)
        return _Stage(floor + rise, max(work, last.work))

    def _begin(self, stage: _Stage) -> None:
        self.available = self._prover.begin(self._root.ascent, stage.ceiling, _MAX_ARCS)
        self._current = stage if self.available else None
        self._left_at_start, self._halvings = self._budget.left, 0.0
        self._next_look = _FIRST_LOOK * self._left_at_start

    def _review(self, stage: _Stage) -> None:
        run, prover, last = self._run, self._prover, self._last
        ceiling = min(stage.ceiling, run.cost)
        rise = max(ceiling - max(last.ceiling, self._root.ascent.bound), 1e-9 * ceiling)
        if prover.done:
            self.stuck = prover.gave_up and (ceiling == run.cost or ceiling > run.problem.max_cost)
            self.available = not self.stuck
            self.ahead_of_plan = prover.work < _AHEAD * stage.work
            self._learn(rise, prover.work)
            self.rate = rise * self._speed / (_GROWTH * max(prover.work, _TRIVIAL_WORK))
            self._last, self._rise, self._current = _Stage(ceiling, prover.work), rise, None
        elif (
            prover.work > _OVERRUN * stage.work
            and prover.progress < 0.3
            and rise > 2 * run.problem.cost_grain
        ):
            self._learn(rise, 2 * prover.work)
            self._begin(_Stage(ceiling - rise / 2, prover.work))
        elif self._budget.left < self._next_look and self._doubling < math.inf:
            self._fit_to_deadline(stage._replace(ceiling=ceiling), rise)

    def _fit_to_deadline(self, stage: _Stage, rise: float) -> None:
        """An unfinished stage proves nothing, and what it has closed stays closed under a lower ceiling."""
        prover, left = self._prover, self._budget.left
        self._next_look = _NEXT_LOOK * left
        rest = prover.work * (1 / max(prover.progress, 1e-3) - 1) / 2**self._halvings
        excess = math.log2(max(1.0, rest / max(left * self._speed, 1e-9)))
        halvings = 1.5 if left < _LAST_LOOKS * self._left_at_start else min(excess, 1.5)
        if halvings > 0:
            self._halvings += halvings
            self._current = stage._replace(ceiling=stage.ceiling - min(halvings * self._doubling, rise / 2))
            prover.lower_cutoff(self._current.ceiling)

    def _learn(self, rise: float, work: float) -> None:
        """Work grows about exponentially with the ceiling."""
        doubling = rise / math.log2(max(work / max(self._last.work, _TRIVIAL_WORK / 4), 1.5))
        self._doubling = doubling if self._doubling == math.inf else math.sqrt(doubling * self._doubling)
