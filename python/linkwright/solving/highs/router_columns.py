"""What ports and routers add to the flow model.

A 0-1 column y stands for each router that costs more than what a site has anyway.

    ports         sum of x of the links that take a port at a site <= its free ports + what its y add
    one_router    sum of a site's y <= 1
    router_link   at a site without a free port, sum of a link's x <= sum of the site's y
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from linkwright.solving.highs.adapter import NO_ENTRIES, Columns, Entries, Rows
from linkwright.solving.highs.flow_rows import at_most_one
from linkwright.solving.network_arrays import Network, members
from linkwright.support.arrays import Floats, Ints


class RouterColumns:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._free = np.zeros(network.node_count)
        """The ports that cost nothing."""
        # A row for each column: site, ports, cost.
        routers: list[tuple[int, int, float]] = []
        for site, costs in network.port_costs.items():
            most_ports = {cost: ports for ports, cost in enumerate(costs)}
            self._free[site] = most_ports.pop(0)
            routers += [(site, ports, cost) for cost, ports in most_ports.items()]
        sites, self._ports, prices = np.array(routers, float).reshape(-1, 3).T
        self._site: Ints = sites.astype(np.int64)
        self._start = np.searchsorted(self._site, np.arange(network.node_count + 1))
        self.columns = Columns.integers(prices, 1)

        # These hold a value for each end at which a link would take a port. No route uses a loop.
        ends = network.link_ends
        may_take = network.takes_ports & (ends[:, 0] != ends[:, 1])
        self._end_link, side = np.nonzero(np.isin(ends, list(network.port_costs)) & may_take[:, None])
        self._end_site = ends[self._end_link, side]

    def column_names(self) -> list[str]:
        ranks = np.arange(len(self._site)) - self._start[self._site]
        return [f"y_n{site + 1}_{rank + 1}" for site, rank in zip(self._site, ranks, strict=True)]

    def named_rows(self, bought: Ints, routers: Ints) -> Iterator[tuple[str, Rows]]:
        """They are given the model's columns for the base options and for the routers."""
        options = self._network.base_options.start
        sites = np.array(list(self._network.port_costs), np.int64)
        ends, bases = members(options, self._end_link)
        entries = Entries.join(
            (np.searchsorted(sites, self._end_site[ends]), bought[bases], 1),
            (np.searchsorted(sites, self._site), routers, self._free[self._site] - self._ports),
        )
        yield "ports", Rows(-math.inf, self._free[sites], entries)
        yield "one_router", at_most_one(self._site, routers)

        needs_router = self._free[self._end_site] == 0
        rows, bases = members(options, self._end_link[needs_router])
        router_rows, offered = members(self._start, self._end_site[needs_router])
        entries = Entries.join((rows, bought[bases], 1), (router_rows, routers[offered], -1))
        yield "router_link", Rows(-math.inf, np.zeros(needs_router.sum()), entries)
        if self._network.lacks_ports:
            yield "required_ports", Rows(-math.inf, np.array([-1.0]), NO_ENTRIES)

    def values(self, used_links: Iterable[int]) -> Floats:
        """The cheapest routers that have a port for each link of a design."""
        is_used = np.isin(self._end_link, list(used_links))
        ports = np.bincount(self._end_site[is_used], minlength=len(self._free))
        suffice = np.flatnonzero((ports > self._free)[self._site] & (self._ports >= ports[self._site]))
        values = np.zeros(len(self._site))
        values[suffice[np.unique(self._site[suffice], return_index=True)[1]]] = 1
        return values
