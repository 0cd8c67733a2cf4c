"""What kind of network this is, and so which means are worth their time."""

import math
from collections.abc import Iterator

from linkwright import _core
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.schedule import Relaxation
from linkwright.solving.auto.settings import SCHEDULE, SEARCH
from linkwright.solving.numbering import ListedRouting
from linkwright.solving.run import Run


class Shape:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.hop_bound = 0.0
        """The least cost of all hops."""
        links = run.numbered.links
        tiered = sum(len(link.base_options) > 1 or bool(link.modules) for link in links)
        self._is_tiered = tiered > SCHEDULE.tiered_share * len(links)
        """Whether capacity comes in tiers or modules."""
        self._pairs = len(links) * len(run.numbered.transports)
        self.has_free_hops = not any(run.numbered.protocol_cost) and not any(link.unit_cost for link in links)
        is_blind = run.problem.has_restoration and self.has_free_hops
        self.packing_delay = math.inf if is_blind else SCHEDULE.packing_delay * self._pairs
        """When the packing relaxation gets its trial, if it looked too slow to go first."""

    def suits_option_search(self, design: ListedRouting, cost: float) -> bool:
        if (
            self._pairs > SEARCH.max_option_pairs
            or self._run.problem.fans_out
            or not self._links_decide(cost)
        ):
            return False
        return self._run.problem.saving_share(*design) > SEARCH.least_saving_share

    @property
    def is_all_options(self) -> bool:
        """Whether links are all of the cost, and tiered or dense, which makes packing a poor guide."""
        run = self._run
        if run.design is None or self.hop_bound > SCHEDULE.negligible_hop_share * run.cost:
            return False
        return (self._is_tiered or run.problem.is_dense) and self.suits_option_search(run.design, run.cost)

    def further_relaxations(self, budget: Budget, ascent: PackingAscent) -> Iterator[Relaxation]:
        """Those that may beat the packing relaxation."""
        run = self._run
        if run.cost - run.bound < SCHEDULE.least_gap * run.cost:
            return
        # Only their cut-sets know of failures.
        if not (self._links_decide(run.cost) or run.problem.has_restoration):
            return
        # Most runs never get here, and are spared loading these.
        from linkwright.solving.auto.cut_sets import CutSetBound
        from linkwright.solving.auto.transit import TransitBound
        from linkwright.solving.highs.settings import CUTS
        from linkwright.solving.highs.split_flow import merged_demands

        trial, ways = 0.15 * budget.horizon, max(2 * len(run.numbered.links), run.numbered.node_count)
        is_cut = run.problem.has_restoration and self.has_free_hops and 3 * ways <= CUTS.max_columns
        if is_cut:
            yield CutSetBound(run, budget, {}, trial)
        core = _core.TransitBound.of(run.problem, run.settings.seed)
        if core is not None:
            yield TransitBound(run, budget, core, ascent)
        is_weak = core is not None and run.problem.bulk_cost() <= SCHEDULE.least_split_share * run.bound
        if not (is_cut or is_weak) and (self._is_tiered or run.problem.has_restoration):
            demands = merged_demands(run.network)
            if 0 < len(demands) * ways <= CUTS.max_columns:
                yield CutSetBound(run, budget, demands, trial)

    def _links_decide(self, cost: float) -> bool:
        return self._is_tiered or self.hop_bound < SCHEDULE.max_hop_share * cost
