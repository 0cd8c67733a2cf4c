"""The one interface of all bounds, and how each is started."""

from functools import cached_property
from typing import Protocol

from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.connectivity import ConnectivityBound
from linkwright.solving.auto.flow import FlowBound
from linkwright.solving.auto.packing import PackingBound
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.packing_branching import PackingBranching
from linkwright.solving.auto.portfolio import Portfolio
from linkwright.solving.auto.transit import TransitBound
from linkwright.solving.auto.workers import Task
from linkwright.solving.run import Run
from linkwright.solving.settings import BoundName


class Bound(Protocol):
    @property
    def bound(self) -> float:
        """Its own, which may be below the run's."""

    @property
    def on_trial(self) -> bool:
        """Whether it needs more turns before its bound says anything about it."""

    def promise(self) -> float:
        """A bound that it may reach by a leap, which its past does not show."""

    def next_task(self) -> Task | None:
        """`None` if it has nothing worth doing."""


class Bounds:
    """Starts the bounds of one run, and holds the parts of packing that they share."""

    def __init__(self, run: Run, budget: Budget, portfolio: Portfolio, ascent: PackingAscent) -> None:
        self._run, self._budget, self._portfolio, self.ascent = run, budget, portfolio, ascent

    @cached_property
    def branching(self) -> PackingBranching:
        return PackingBranching(self._run, self._budget, self.ascent)

    def start(self, name: BoundName, trial: float) -> Bound:
        """`trial` is the budget in which the bound must show what it is worth."""
        run, budget, shape = self._run, self._budget, self._portfolio.shape
        shape.begun.add(name)
        match name:
            case "packing":
                return PackingBound(run, budget, self.ascent, self.branching)
            case "flow":
                return FlowBound(run, budget, self._portfolio, self.branching)
            case "connectivity":
                return ConnectivityBound(run, budget, trial)
            case "transit" if shape.transit is not None:
                return TransitBound(run, budget, shape.transit, self.ascent, trial, shape.transit_stands_out)
            case "cut-set" | "split-flow":
                from linkwright.solving.auto.cut_sets import CutSetBound  # numpy is slow to load.

                return CutSetBound(run, budget, shape.demands if name == "split-flow" else {}, trial)
        raise ValueError(f"the {name} bound takes no turns here")
