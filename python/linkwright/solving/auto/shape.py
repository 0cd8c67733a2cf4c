"""The facts about an instance and its run that `portfolio` decides by. Slow ones are worked out on demand."""

import math
from bisect import bisect_right
from functools import cached_property
from typing import TYPE_CHECKING

from linkwright import _core
from linkwright.solving.auto.settings import PORTFOLIO
from linkwright.solving.run import Run
from linkwright.solving.settings import BoundName

if TYPE_CHECKING:
    from linkwright.solving.highs.split_flow import Demands


class Shape:
    def __init__(self, run: Run) -> None:
        self._run = run
        problem, links = run.problem, run.numbered.links
        self.is_directed, self.has_restoration = run.numbered.directed, problem.has_restoration
        self.is_dense, self.fans_out = problem.is_dense, problem.fans_out
        self.link_count, self.has_ports = len(links), run.numbered.has_ports
        self.pairs = len(links) * len(run.numbered.transports)
        """Of a transport and a link."""
        self.is_tiny = self.pairs <= PORTFOLIO.tiny_pairs
        tiered = sum(len(link.base_options) > 1 or bool(link.modules) for link in links)
        self.is_tiered = tiered > PORTFOLIO.tiered_share * len(links)
        """Whether capacity comes in tiers or modules."""
        self.has_free_hops = not any(run.numbered.protocol_cost) and not any(link.unit_cost for link in links)
        self.begun: set[BoundName] = set()
        """The bounds that have been started."""
        self._saving_share: tuple[float, float] | None = None

    @property
    def gap(self) -> float:
        run = self._run
        return 1 - run.bound / run.cost if run.design and run.cost else 1.0

    @property
    def links_decide(self) -> bool:
        """Whether the choice of links matters more than the routes' own costs."""
        return self.is_tiered or self._run.bound_of("hop") < PORTFOLIO.max_hop_share * self._run.cost

    @property
    def links_are_all(self) -> bool:
        """Whether links are nearly all of the incumbent's cost."""
        run = self._run
        return run.design is not None and run.bound_of("hop") <= PORTFOLIO.negligible_hop_share * run.cost

    @property
    def saving_share(self) -> float:
        """The part of the incumbent's links' cost that the next narrower option on each would save."""
        run = self._run
        if run.design is None:
            return 0.0
        if self._saving_share is None or self._saving_share[0] != run.cost:
            self._saving_share = run.cost, run.problem.saving_share(*run.design)
        return self._saving_share[1]

    @property
    def bulk_share(self) -> float:
        """The part of the bound that capacity at its best rate explains."""
        return self._run.problem.bulk_cost() / self._run.bound if self._run.bound else math.inf

    @property
    def has_route_rules(self) -> bool:
        """Whether routes have rules that no cut tells of, beside their delay."""
        numbered = self._run.numbered
        return any(not site.transit for site in numbered.sites) or any(
            each.diverse_carriers
            or each.min_availability
            or min(each.max_hops, each.max_detour_hops) < math.inf
            for each in numbered.transports
        )

    @cached_property
    def transit_stands_out(self) -> bool:
        """Whether ports or diverse carriers weigh on the cost, which no other bound sees much of."""
        has_rules = self.has_ports or any(each.diverse_carriers for each in self._run.numbered.transports)
        return has_rules and self.has_free_hops and not self.is_tiny and self.transit is not None

    @property
    def offer_count(self) -> int:
        """The base options and modules of all links."""
        return sum(len(link.base_options) + len(link.modules) for link in self._run.numbered.links)

    @property
    def restoration_size(self) -> int:
        """Transports times links squared. A link that costs more than the incumbent is no work for HiGHS."""
        return len(self._run.numbered.transports) * bisect_right(self._least_costs, self._run.cost) ** 2

    @cached_property
    def _least_costs(self) -> list[float]:
        return sorted(link.base_options[0][1] for link in self._run.numbered.links)

    @cached_property
    def transit(self) -> _core.TransitBound | None:
        return _core.TransitBound.of(self._run.problem, self._run.settings.seed)

    @cached_property
    def demands(self) -> "Demands":
        from linkwright.solving.highs.split_flow import merged_demands  # numpy is slow to load.

        return merged_demands(self._run.network)

    def has_more_split_flows_than(self, most: int) -> bool:
        ways = max(2 * self.link_count, self._run.numbered.node_count)
        return ways > most or ways * len(self.demands) > most

    @cached_property
    def flow_size(self) -> int:
        """The variables of the flow model."""
        from linkwright.solving.highs.flow_mip import model_size  # numpy is slow to load.

        return model_size(self._run.network)
