"""What kind of network this is, and so which means are worth their time."""

from collections.abc import Iterator

from linkwright import _core
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.contest import Contender
from linkwright.solving.numbering import ListedRouting
from linkwright.solving.run import Run

_STEPPED_SHARE = 0.25
"""Of the links."""
_MAX_HOP_SHARE = 0.45
"""Of the cost. Beyond it, hops decide the design, and the first relaxation and its search do best."""
_NEGLIGIBLE_HOP_SHARE = 0.02
_MAX_SIZING_PAIRS = 200_000_000
"""Of transports and links. The search over options keeps a bit for each."""
_LEAST_STEP_SHARE = 0.2
"""Where a step down saves less of a link's cost, the search over single routes does best."""
_LEAST_GAP = 0.002
"""Below it, the first relaxation is left alone."""
_LEAST_SPLIT_SHARE = 0.55
"""Where capacity at its best price per unit explains less of the bound, the split-flow model is too weak."""


class Shape:
    def __init__(self, run: Run, hop_bound: float) -> None:
        self._run, self._hop_bound = run, hop_bound
        links = run.numbered.links
        stepped = sum(len(link.steps) > 1 or bool(link.modules) for link in links)
        self._is_stepped = stepped > _STEPPED_SHARE * len(links)
        """Whether capacity comes in tiers or modules."""
        self._pairs = len(links) * len(run.numbered.transports)

    def suits_sizing(self, design: ListedRouting, cost: float) -> bool:
        if self._pairs > _MAX_SIZING_PAIRS or not self._links_decide(cost):
            return False
        return self._run.problem.saving_share(*design) > _LEAST_STEP_SHARE

    @property
    def is_planners_job(self) -> bool:
        """Whether a few coarse steps are all of the cost, so that the first relaxation is a poor guide."""
        run = self._run
        if run.design is None or self._hop_bound > _NEGLIGIBLE_HOP_SHARE * run.cost:
            return False
        return self._is_stepped and self.suits_sizing(run.design, run.cost)

    def rivals(self, budget: Budget, ascent: _core.Ascent) -> Iterator[Contender]:
        """The relaxations that may beat the first."""
        run = self._run
        if run.cost - run.bound < _LEAST_GAP * run.cost:
            return
        if not self._links_decide(run.cost):
            return
        # Most runs never get here, and are spared loading these.
        from linkwright.solving.auto.splitting import SplitFlowBound
        from linkwright.solving.auto.transit import TransitBound

        core = _core.TransitBound.of(run.problem, run.settings.seed)
        if core is not None:
            yield TransitBound(run, budget, core, ascent)
        if self._is_stepped and (core is None or run.problem.bulk_cost() > _LEAST_SPLIT_SHARE * run.bound):
            yield from SplitFlowBound.if_small(run, budget)

    def _links_decide(self, cost: float) -> bool:
        return self._is_stepped or self._hop_bound < _MAX_HOP_SHARE * cost
