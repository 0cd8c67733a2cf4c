"""Best-first branch and cut over the links' options alone, on the cut-sets that know of failures.

Each link has a column for each base option and one for none of them, which add up to 1, and a column for each
module. A branch limits columns, so every cut-set holds in the whole tree. One dear column fills all cut-sets,
so that every linear program has a solution.
"""

import heapq
import math
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from linkwright.solving.highs.adapter import Entries, LpSolution, Model
from linkwright.solving.highs.settings import CUT_TREE, SPLIT_FLOW
from linkwright.solving.highs.split_flow import SplitFlowModel
from linkwright.solving.run import Run
from linkwright.support.arrays import Flags, Floats


class _Branch(NamedTuple):
    """A link has at least this base option or not, or at least `least` of this module or not."""

    column: int
    least: int
    is_up: bool
    distance: float
    """How far the parent's solution is from it."""


class _Node(NamedTuple):
    bound: float
    number: int
    branches: tuple[_Branch, ...]
    is_new: bool
    """Whether its bound is still its parent's."""


class CutTree:
    def __init__(self, run: Run) -> None:
        self._run = run
        offers = self._offers = SplitFlowModel(run.network, {}, run.cost)
        columns, links = offers.columns(), len(offers.floors)
        self._count = len(offers.link)
        self._costs = np.r_[
            columns.costs, np.zeros(links), SPLIT_FLOW.max_cost_ratio * run.cost / offers.cost_unit
        ]
        self._upper = np.r_[columns.upper, np.ones(links + 1)]
        self._starts = np.searchsorted(offers.link, np.arange(links + 1))
        bases = np.flatnonzero(~offers.is_module)
        self._entries = Entries.join(
            (offers.link[bases], bases, 1), (np.arange(links), self._count + np.arange(links), 1)
        )
        self._model = Model(run.settings.seed, presolve=False)
        self._model.add_columns(self._costs, self._upper)
        self._model.add_rows(1, np.ones(links), self._entries)
        self._keys: list[int] = []
        self._idle = np.zeros(0)
        """For each cut-set, the linear programs since it last had a dual."""
        steps = np.diff(columns.costs, prepend=0)
        is_own = offers.is_module | (np.diff(offers.link, prepend=-1) > 0)
        self._rises = np.tile(CUT_TREE.first_rise * np.abs(np.where(is_own, columns.costs, steps)), (2, 1))
        """Down and up: what a branch on each column adds for a distance of 1."""
        self._trials = np.ones((2, self._count))
        self._numbers, self._solves = count(1), 0
        self._open = [_Node(0.0, 0, (), False)]
        self._closed = math.inf
        self._bounds: list[float] = []
        self.cutting = True
        """Whether it is still at the root."""

    @property
    def bound(self) -> float:
        return min(self._closed, self._open[0].bound if self._open else math.inf) * self._offers.cost_unit

    @property
    def done(self) -> bool:
        return not self._open or self._closed <= self._open[0].bound or len(self._open) > CUT_TREE.max_open

    def advance(self) -> None:
        """Solves the node with the least bound and cuts it once, or splits it."""
        node = self._open[0]
        lower, upper = self._limits(node.branches)
        self._model.set_limits(lower, upper)
        if (solution := self._model.solve_lp(self._run)) is None:
            return
        bound = max(node.bound, self._proven(solution, lower, upper))
        is_cut = self._cut(solution)
        if is_cut and not self.cutting:
            if (solution := self._model.solve_lp(self._run)) is None:
                return
            bound = max(bound, self._proven(solution, lower, upper))
        if node.is_new:
            column, _, is_up, distance = node.branches[-1]
            self._trials[int(is_up), column] += 1
            error = (bound - node.bound) / distance - self._rises[int(is_up), column]
            self._rises[int(is_up), column] += error / min(self._trials[int(is_up), column], CUT_TREE.memory)
        if self.cutting:
            self._bounds.append(bound)
            earlier = self._bounds[: -CUT_TREE.stall_rounds]
            gap = self._run.cost / self._offers.cost_unit - bound
            self.cutting = not earlier or bound - earlier[-1] > SPLIT_FLOW.least_gain * gap
        heapq.heappop(self._open)
        branches = () if self.cutting else self._choose(solution.values)
        for branch in branches:
            heapq.heappush(self._open, _Node(bound, -next(self._numbers), (*node.branches, branch), True))
        if not branches and (is_cut or self.cutting):
            heapq.heappush(self._open, node._replace(bound=bound, is_new=False))
        elif not branches:
            self._closed = min(self._closed, bound)

    def _limits(self, branches: tuple[_Branch, ...]) -> tuple[Floats, Floats]:
        offers, lower, upper = self._offers, np.zeros(len(self._upper)), self._upper.copy()
        for column, least, is_up, _ in branches:
            link = offers.link[column]
            if offers.is_module[column]:
                lower[column], upper[column] = (least, upper[column]) if is_up else (lower[column], least - 1)
            elif is_up:
                upper[self._starts[link] : column] = upper[self._count + link] = 0
            else:
                wider = slice(column, self._starts[link + 1])
                upper[wider] *= offers.is_module[wider]
        return lower, upper

    def _choose(self, values: Floats) -> tuple[_Branch, ...]:
        """The two branches that promise most, or none if the solution is whole."""
        offers, amounts = self._offers, values[: self._count]
        later = np.r_[np.cumsum((amounts * ~offers.is_module)[::-1])[::-1], 0]
        amounts = np.where(offers.is_module, amounts, later[:-1] - later[self._starts[offers.link + 1]])
        distances = np.array([amounts % 1, 1 - amounts % 1])
        scores = np.prod(self._rises * distances + CUT_TREE.least_rise, axis=0) * (
            distances.min(axis=0) > 1e-4
        )
        if not scores.any():
            return ()
        column = int(scores.argmax())
        least = math.ceil(amounts[column])
        return tuple(_Branch(column, least, bool(side), distances[side, column]) for side in (0, 1))

    def _cut(self, solution: LpSolution) -> bool:
        """Drops the idle cut-sets, and adds those that are broken. Returns whether any is."""
        run, offers, links = self._run, self._offers, len(self._offers.floors)
        self._solves += 1
        self._idle = np.where(solution.duals[links:] > 0, 0, self._idle + 1)
        life = CUT_TREE.root_life if self.cutting else CUT_TREE.life
        if self._solves % life == 0:
            self._drop(np.r_[np.zeros(links, bool), self._idle >= life])
        bought = list(
            zip(offers.link.tolist(), offers.capacity.tolist(), solution.values.tolist(), strict=False)
        )
        rounds, most = CUT_TREE.root_separation if self.cutting else CUT_TREE.separation
        seed, known = (run.settings.seed + self._solves) % 2**63, set(self._keys)
        found = run.problem.cut_sets(offers.floors.tolist(), [0.0] * links, bought, seed, rounds)
        if not (found := list({row[0]: row for row in found if row[0] not in known}.values())[:most]):
            return False
        rows = np.arange(len(found))
        entries = Entries.join(
            (
                np.repeat(rows, [len(row[1]) for row in found]),
                np.concatenate([np.array(row[1], np.int64) for row in found]),
                np.minimum(np.concatenate([row[2] for row in found]), 1),
            ),
            (rows, len(self._costs) - 1, 1),
        )
        numbers = self._model.add_rows(1, np.full(len(found), math.inf), entries)
        self._entries = Entries.join(self._entries, entries._replace(rows=numbers[entries.rows]))
        self._keys += [row[0] for row in found]
        self._idle = np.r_[self._idle, np.zeros(len(found))]
        return True

    def _drop(self, rows: Flags) -> None:
        self._model.delete_rows(np.flatnonzero(rows))
        kept, (row, column, value) = ~rows, self._entries
        stays, cuts = kept[row], kept[len(self._offers.floors) :]
        self._entries = Entries((np.cumsum(kept) - 1)[row[stays]], column[stays], value[stays])
        self._keys, self._idle = list(compress(self._keys, cuts)), self._idle[cuts]

    def _proven(self, solution: LpSolution, lower: Floats, upper: Floats) -> float:
        """The Lagrangean value of the duals, which is a bound whatever HiGHS's tolerances let through."""
        links, (row, column, value) = len(self._offers.floors), self._entries
        duals = np.r_[solution.duals[:links], np.maximum(solution.duals[links:], 0)]
        terms = duals[row] * value
        reduced = self._costs - np.bincount(column, terms, len(self._costs))
        # Not `@`, which would wake the threads of BLAS.
        sizes = self._costs + np.bincount(column, np.abs(terms), len(upper))
        magnitude = np.abs(duals).sum() + (sizes * upper).sum()
        value = duals.sum() + (reduced * np.where(reduced > 0, lower, upper)).sum()
        return float(value - np.finfo(float).eps * (len(duals) + len(upper)) * magnitude)
