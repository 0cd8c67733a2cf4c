"""Best-first branch and cut over the links' options, on the split-flow model without its flows."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from linkwright.solving.highs.cut_lp import CutLp
from linkwright.solving.highs.settings import CUTS
from linkwright.support.arrays import Floats

_WHOLE = 1e-4
"""A column this close to a whole number is not branched on."""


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
    """A branch only limits columns. Bounds are in the model's unit of cost."""

    def __init__(self, lp: CutLp) -> None:
        self._lp = lp
        offers = self._offers = lp.model
        self._count = len(offers.link)
        self._starts = np.searchsorted(offers.link, np.arange(len(offers.floors) + 1))
        costs = lp.columns.costs[: self._count]
        stands_alone = offers.is_module | (np.diff(offers.link, prepend=-1) > 0)
        at_stake = np.abs(np.where(stands_alone, costs, np.diff(costs, prepend=0)))
        self._rises = np.tile(CUTS.first_pseudo_cost * at_stake, (2, 1))
        """The pseudo-costs, down and up: what a branch on each column adds for a distance of 1."""
        self._trials = np.ones((2, self._count))
        self._numbers = count(1)
        self._open = [_Node(lp.root_bound, 0, (), False)]
        self._closed = math.inf

    @property
    def bound(self) -> float:
        return min(self._closed, self._open[0].bound if self._open else math.inf)

    @property
    def done(self) -> bool:
        return not self._open or self._closed <= self._open[0].bound or len(self._open) > CUTS.max_open_nodes

    def advance(self) -> None:
        """Solves the node with the least bound, cuts it once, and splits it."""
        lp, node = self._lp, self._open[0]
        lp.limit(*self._limits(node.branches))
        if (uncut := lp.solve()) is None:
            return
        is_cut = lp.cut(uncut.solution)
        if (solved := lp.solve() if is_cut else uncut) is None:
            return
        bound = max(node.bound, uncut.bound, solved.bound)
        if node.is_new:
            self._learn(node.branches[-1], bound - node.bound)
        heapq.heappop(self._open)
        branches = self._choose(solved.solution.values)
        for branch in branches:
            heapq.heappush(self._open, _Node(bound, -next(self._numbers), (*node.branches, branch), True))
        if not branches and is_cut:
            heapq.heappush(self._open, node._replace(bound=bound, is_new=False))
        elif not branches:
            self._closed = min(self._closed, bound)

    def _learn(self, branch: _Branch, rise: float) -> None:
        at = int(branch.is_up), branch.column
        self._trials[at] += 1
        weight = 1 / min(self._trials[at], CUTS.pseudo_cost_memory)
        self._rises[at] += weight * (rise / branch.distance - self._rises[at])

    def _limits(self, branches: tuple[_Branch, ...]) -> tuple[Floats, Floats]:
        offers, upper = self._offers, self._lp.columns.upper.copy()
        lower = np.zeros(len(upper))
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
        is_fractional = distances.min(axis=0) > _WHOLE
        if not is_fractional.any():
            return ()
        column = int(np.where(is_fractional, np.prod(self._rises * distances, axis=0), -1).argmax())
        least = math.ceil(amounts[column])
        return tuple(_Branch(column, least, bool(side), distances[side, column]) for side in (0, 1))
