"""Branch and bound on the packing relaxation, in stages. Each proves that no design is below its cutoff."""

import math
from typing import NamedTuple

from linkwright import _core
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.settings import PACKING
from linkwright.solving.run import Run


class _Stage(NamedTuple):
    cutoff: float
    work: float


class PackingBranching:
    phase = "branch and bound"

    def __init__(self, run: Run, budget: Budget, ascent: PackingAscent) -> None:
        self._run, self._budget, self._ascent = run, budget, ascent
        self._core = _core.BranchAndBound(run.problem)
        self.bound = 0.0
        self.available = not run.problem.has_restoration
        """Its leaves are routings without detours."""
        self.stuck = False
        """Whether the search has ended with nodes that it could not settle."""
        self.work = 0.0
        """The budget spent here."""
        self.ahead_of_plan = False
        """Whether the last stage was far cheaper than planned, so that forecasts are too low."""
        self.rate = math.inf
        """The rise to expect from a unit of budget."""
        self._last = _Stage(ascent.core.bound, 0.0)
        self._doubling = math.inf
        """The rise of the cutoff that doubles a stage's work."""
        self._rise = 0.0
        self._current: _Stage | None = None
        self._speed = 1.0
        """Work for each unit of budget, of late."""

    @property
    def promising(self) -> bool:
        """Whether branching, which gains about a link's cost, could close a noticeable part of the gap."""
        run = self._run
        narrow = run.design is None or run.cost - run.bound < PACKING.max_gap * run.problem.typical_cost
        return self.available and narrow

    @property
    def within_reach(self) -> bool:
        """Whether the whole proof looks as if it will fit into the budget."""
        if not self.available or self._run.design is None:
            return False
        capacity = self._budget.left * self._run.settings.threads
        done = self._core.work if self._current and self._current.cutoff >= self._run.cost else 0.0
        return self._predict(self._run.cost) - done < capacity

    @property
    def reach(self) -> float:
        """The cutoff of the last stage that looks as if it will fit into the budget."""
        if self._last.work < PACKING.trivial_work:
            return self.bound
        stages = math.log2(max(1.0, self._budget.left * self._speed / 2 / self._last.work))
        return self._last.cutoff + PACKING.caution * self._doubling * stages

    def advance(self, threads: int) -> None:
        run, core, begun = self._run, self._core, self._budget.spent
        core.set_incumbent(run.cost)
        if self._current is None:
            self._begin(self._plan())
        if self._current is not None:
            amount, work = self._budget.turn(self.work), core.work
            (core.explore_in_step if self._budget.repeatable else core.explore)(threads, amount)
            if not core.done:
                self._speed += PACKING.speed_weight * ((core.work - work) / amount - self._speed)
            if (design := core.take_design()) is not None:
                run.offer(design, "packing")
            self.bound = max(self.bound, core.bound)
            run.raise_bound(self.bound, "packing")
            if core.done:
                self._review(self._current)
        self.work += self._budget.spent - begun

    def _predict(self, cutoff: float, caution: float = 1) -> float:
        if self._doubling == math.inf:
            return math.inf
        doublings = (cutoff - self._last.cutoff) / (caution * self._doubling)
        return float(self._last.work * 2 ** min(200.0, doublings))

    def _plan(self) -> _Stage:
        run, last = self._run, self._last
        floor = max(last.cutoff, self._ascent.core.bound)
        if last.work < PACKING.trivial_work:
            gap = run.cost - floor if run.design else run.problem.max_cost
            of_gap, of_typical_cost = PACKING.first_rise
            least = min(of_gap * gap, of_typical_cost * run.problem.typical_cost)
            return _Stage(
                floor + max(PACKING.rise_growth * self._rise, least),
                PACKING.stage_growth * PACKING.trivial_work,
            )
        affordable = PACKING.affordable_share * self._budget.left * self._speed
        whole = self._predict(run.cost)
        if (
            whole < PACKING.leap * last.work
            and self._predict(run.cost, PACKING.caution) < PACKING.leap_overdraft * affordable
        ):
            return _Stage(run.cost, max(whole, last.work))
        # The last stage that fits should use up the budget, since an unfinished one proves nothing.
        is_last = affordable < PACKING.stage_growth * (1 + PACKING.stage_growth / 2) * last.work
        work, caution = (affordable, PACKING.caution) if is_last else (PACKING.stage_growth * last.work, 1)
        doublings = math.log2(max(work / last.work, PACKING.least_growth))
        rise = min(caution * self._doubling * doublings, PACKING.rise_growth * self._rise)
        return _Stage(floor + rise, max(work, last.work))

    def _begin(self, stage: _Stage) -> None:
        self.available = self._core.begin(self._ascent.core, stage.cutoff, PACKING.max_arcs)
        self._current = stage if self.available else None

    def _review(self, stage: _Stage) -> None:
        run, core, last = self._run, self._core, self._last
        cutoff = min(stage.cutoff, run.cost)
        rise = max(cutoff - max(last.cutoff, self._ascent.core.bound), 1e-9 * cutoff)
        self.stuck = core.gave_up and (cutoff == run.cost or cutoff > run.problem.max_cost)
        self.available = not self.stuck
        self.ahead_of_plan = core.work < PACKING.ahead_share * stage.work
        self._learn(rise, core.work)
        self.rate = rise * self._speed / (PACKING.stage_growth * max(core.work, PACKING.trivial_work))
        self._last, self._rise, self._current = _Stage(cutoff, core.work), rise, None

    def _learn(self, rise: float, work: float) -> None:
        """Work grows about exponentially with the cutoff."""
        growth = work / max(self._last.work, PACKING.trivial_work / PACKING.stage_growth)
        doubling = rise / math.log2(max(growth, PACKING.least_growth))
        self._doubling = doubling if self._doubling == math.inf else math.sqrt(doubling * self._doubling)
