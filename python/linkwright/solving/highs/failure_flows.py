"""What restoration adds to the flow model.

For each failure there is a 0-1 column z for each route that it may cut, s for each route and channel that
stays loaded, and d for each arc of a detour. A whole number u for each route and node keeps the route free of
cycles, with which it could pass for cut.

    order          u of an arc's head > u of its tail, if the route takes it
    is_cut         the route's f on each link that is down <= z
    is_whole       z <= the sum of those f
    stays          the route's f on a channel <= s + z
    detour         d out of a node - d into it = z at the source, -z at the target, else 0
    detour_delay   sum of delay * d <= the limit
    detour_hops    sum of d <= the limit
    detour_link    sum of a route's d on a link <= sum of the link's x
    failure_load   sum of size * (s + d) on a channel, times the failure's share <= its link's capacity
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linkwright.solving.highs.adapter import Columns, Entries, Rows
from linkwright.solving.highs.capacity_columns import CapacityColumns
from linkwright.solving.highs.flow_rows import Flows, delay_rows, hop_rows, route_names, trace
from linkwright.solving.network_arrays import Network, Routing, members, with_tolerance
from linkwright.support.arrays import Flags, Floats, Ints


class _Scenario(NamedTuple):
    down: Flags
    """For each link."""
    cut: Ints
    """For each route, its column z, or -1."""
    restored: Ints
    """The routes that need a detour if it cuts them."""
    staying_route: Ints
    staying_channel: Ints
    staying: Ints
    detours: Flows


class FailureFlows:
    def __init__(
        self,
        network: Network,
        offers: CapacityColumns,
        flows: Flows,
        bought: Ints,
        first: int,
        *,
        exact: bool,
    ) -> None:
        """Its columns begin at `first`."""
        self._network, self._offers, self._flows, self._bought, self._exact = (
            network,
            offers,
            flows,
            bought,
            exact,
        )
        self._end = first
        self._order = self._new(len(network.route_transport) * network.node_count).reshape(
            -1, network.node_count
        )
        self._is_limited = offers.narrowest < network.max_load
        self._scenarios = {
            failure: self._scenario(down, survives) for failure, down, survives in network.failures()
        }
        upper = np.ones(self._end - first)
        upper[: self._order.size] = network.node_count - 1
        self.columns = Columns.integers(np.zeros(len(upper)), upper)

    def column_names(self) -> list[str]:
        """In the order in which the columns were made."""
        network, routes = self._network, route_names(self._network)
        channels = [
            f"l{link + 1}{way}"
            for link, count in enumerate(np.diff(network.channel_start).tolist())
            for way in (("_f", "_r") if count == 2 else ("",))
        ]
        names = [f"u_{route}_n{node + 1}" for route in routes for node in range(network.node_count)]
        for failure, scenario in self._scenarios.items():
            during = f"in_{network.failure_name(failure)}"
            staying = zip(scenario.staying_route.tolist(), scenario.staying_channel.tolist(), strict=True)
            names += [f"z_{routes[route]}_{during}" for route in np.flatnonzero(scenario.cut >= 0)]
            names += [f"s_{routes[route]}_{channels[channel]}_{during}" for route, channel in staying]
            names += [f"d_{name}_{during}" for name in scenario.detours.names(network)]
        return names

    def named_rows(self) -> Iterator[tuple[str, Rows]]:
        flows, count = self._flows, self._network.node_count
        tails, heads = self._network.way_ends(flows.hop >> 1)
        row = np.arange(len(tails))
        order = (row, self._order[flows.route, tails], 1), (row, self._order[flows.route, heads], -1)
        yield (
            "order",
            Rows(-math.inf, np.full(len(row), count - 1.0), Entries.join(*order, (row, flows.column, count))),
        )
        for failure, own in self._scenarios.items():
            for name, rows in self._rows_of(own):
                yield f"{name}_{failure + 1}", rows

    def detours(self, failure: int) -> Flows:
        return self._scenarios[failure].detours

    def detour(self, route: int, failure: int, values: Floats) -> list[int] | None:
        """The hops in a solution without their cycles, or `None` if they do not arrive."""
        detours = self.detours(failure)
        taken = detours.hop[(detours.route == route) & (values[detours.column] > 0)]
        return trace(self._network, self._network.route_transport[route], taken)

    def detour_columns(self, route: int, failure: int, hops: Ints) -> Ints:
        return self.detours(failure).columns_of(np.full(len(hops), route), hops)

    def set_values(self, values: Floats, routes: Routing, detours: Iterator[tuple[int, int, Ints]]) -> None:
        """Those of a design. Each detour comes after its route and its failure."""
        network, count = self._network, len(self._network.channel_link)
        owners = np.repeat(np.arange(len(network.route_transport)), np.diff(routes.starts))
        values[self._order[owners, network.way_ends(routes.hops >> 1)[1]]] = (
            np.arange(len(owners)) - routes.starts[owners] + 1
        )
        for own in self._scenarios.values():
            is_cut = np.isin(owners, owners[own.down[routes.hops >> 2]])
            values[own.cut[owners[is_cut]]] = 1
            loaded = (owners * count + network.way_channel[routes.hops >> 1])[~is_cut]
            values[own.staying] = np.isin(own.staying_route * count + own.staying_channel, loaded)
        for route, failure, hops in detours:
            values[self.detour_columns(route, failure, hops)] = 1

    def crossing(self, failure: int, channel: int) -> tuple[Ints, Ints]:
        """The columns that load a channel in a failure, and their transports."""
        own, network = self._scenarios[failure], self._network
        stays, turns = own.staying_channel == channel, network.way_channel[own.detours.hop >> 1] == channel
        routes = np.r_[own.staying_route[stays], own.detours.route[turns]]
        return np.r_[own.staying[stays], own.detours.column[turns]], network.route_transport[routes]

    def _new(self, count: int) -> Ints:
        self._end += count
        return np.arange(self._end - count, self._end)

    def _scenario(self, down: Flags, survives: Flags) -> _Scenario:
        network, flows, count = self._network, self._flows, len(self._network.channel_link)
        is_down = down[flows.hop >> 2]
        cut, exposed = np.full(len(network.route_transport), -1), np.unique(flows.route[is_down])
        cut[exposed] = self._new(len(exposed))
        may_stay = ~is_down & self._is_limited[flows.hop >> 2]
        routes, channels = np.divmod(
            np.unique((flows.route * count + network.way_channel[flows.hop >> 1])[may_stay]), count
        )
        staying = self._new(len(routes))
        restored = exposed[survives[network.route_transport[exposed]]]
        room = np.where(down, -1, with_tolerance(self._offers.widest) / network.failure_share)
        detours = Flows.usable(
            network, restored, room, with_tolerance(network.route_max_detour_delay), self._end
        )
        self._new(len(detours.column))
        return _Scenario(down, cut, restored, routes, channels, staying, detours)

    def _rows_of(self, own: _Scenario) -> Iterator[tuple[str, Rows]]:
        network, flows, detours = self._network, self._flows, own.detours
        down = flows.where(own.down[flows.hop >> 2])
        routes, _, row = down.by_link(network)
        yield (
            "is_cut",
            _at_most_zero(len(routes), (row, down.column, 1), (np.arange(len(routes)), own.cut[routes], -1)),
        )
        routes, row = np.unique(down.route, return_inverse=True)
        yield (
            "is_whole",
            _at_most_zero(len(routes), (row, down.column, -1), (np.arange(len(routes)), own.cut[routes], 1)),
        )

        count = len(network.channel_link)
        up = flows.where(~own.down[flows.hop >> 2] & self._is_limited[flows.hop >> 2])
        row = np.searchsorted(
            own.staying_route * count + own.staying_channel,
            up.route * count + network.way_channel[up.hop >> 1],
        )
        may_be_cut = np.flatnonzero(own.cut[own.staying_route] >= 0)
        excuses = (
            (np.arange(len(own.staying)), own.staying, -1),
            (may_be_cut, own.cut[own.staying_route[may_be_cut]], -1),
        )
        yield "stays", _at_most_zero(len(own.staying), (row, up.column, 1), *excuses)

        yield "detour", detours.conservation(network, own.restored, own.cut[own.restored])
        limits = (
            network.route_max_detour_delay if self._exact else with_tolerance(network.route_max_detour_delay)
        )
        yield "detour_delay", delay_rows(network, detours, detours.route, limits, exact=self._exact)
        yield "detour_hops", hop_rows(detours, network.route_max_detour_hops)
        _, links, row = detours.by_link(network)
        rows, bases = members(network.base_options.start, links)
        yield (
            "detour_link",
            _at_most_zero(len(links), (row, detours.column, 1), (rows, self._bought[bases], -1)),
        )

        turning = detours.where(self._is_limited[detours.hop >> 2])
        sizes = (
            network.failure_share
            * network.size[network.route_transport[np.r_[own.staying_route, turning.route]]]
        )
        channels = np.r_[own.staying_channel, network.way_channel[turning.hop >> 1]]
        yield (
            "failure_load",
            self._offers.capacity_rows(self._bought, np.r_[own.staying, turning.column], channels, sizes),
        )


def _at_most_zero(count: int, *parts: tuple[Ints, Ints, float]) -> Rows:
    return Rows(-math.inf, np.zeros(count), Entries.join(*parts))
