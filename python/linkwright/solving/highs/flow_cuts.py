"""Rows that cut off what the flow model holds only because it is rounded. No design breaks one."""

import math
from collections.abc import Iterator

import numpy as np

from linkwright.instance import TOLERANCE
from linkwright.solving.highs.adapter import Columns, Entries, Rows
from linkwright.solving.highs.flow_model import FlowModel
from linkwright.solving.network_arrays import Routing, with_tolerance
from linkwright.solving.run import Run
from linkwright.support.arrays import Flags, Floats, Ints

_LEAST_SHARE = 2.0**-28
"""HiGHS would drop smaller entries from a cost row, so such columns count as bought in full."""


class Cuts:
    """Finds the cuts of one model, and keeps the columns that they bring."""

    def __init__(self, run: Run, model: FlowModel) -> None:
        self._run, self._model = run, model
        self._costs: dict[tuple[int, ...], float] = {}
        """For each cost row, under its link and the columns that load it."""

    @property
    def columns(self) -> Columns:
        """They follow the model's own: for each cost row, the share that is paid with nothing bought."""
        return Columns.reals(np.array(list(self._costs.values()), float), 1)

    def against(self, routing: Routing, values: Floats) -> Iterator[Rows]:
        """A row for each limit that a solution passes, and for each link on which it pays too little."""
        model, offers = self._model, self._model.offers
        flows, bought = model.flows_of(routing), values[model.bought]
        yield from self._delay_covers(flows[model.delay[flows] > 0])
        yield from self._detour_covers(routing)
        needs, taken = model.needs(routing), model.values(routing) > 0
        for link, _, _, cost in self._run.problem.charges(*routing.listed()):
            (load, failure), (_, columns) = needs[link], offers.of_links(np.array([link]))
            if not offers.modular[link]:
                holding = columns[offers.holds(columns, load)]
                if not bought[holding].any():
                    yield _not_all(*self._crossing(link, failure, taken), model.bought[holding])
            elif bought[columns] @ offers.columns.costs[columns] < cost * (1 - TOLERANCE) < math.inf:
                count, crossing = self._crossing(link, failure, taken)
                if (key := (link, *crossing.tolist())) not in self._costs:
                    self._costs[key] = cost
                    yield self._cost_row(count, crossing, columns, cost)

    def _detour_covers(self, routing: Routing) -> Iterator[Rows]:
        network, failures = self._run.network, self._model.failures
        for route, failure, hops in self._model.detours(routing):
            delays = network.hop_delay[hops]
            if failures and delays.sum() > with_tolerance(network.route_max_detour_delay[route]):
                late = failures.detour_columns(route, failure, hops[delays > 0])
                yield _not_all(len(late), late)

    def _delay_covers(self, slow: Ints) -> Iterator[Rows]:
        model = self._model
        delays = np.bincount(model.route[slow], model.delay[slow], len(model.max_delay))
        for route in np.flatnonzero(delays > model.max_delay):
            late = slow[model.route[slow] == route]
            yield _not_all(len(late), late)
        if delays.sum() > model.max_total_delay:
            yield _not_all(len(slow), slow)

    def _cost_row(self, count: int, crossing: Ints, columns: Ints, cost: float) -> Rows:
        """If `count` transports take a channel's `crossing` columns, its link costs their true cost.

        The row is off the grid. The newest of `columns` can make up any shortfall in it, at that cost, so
        that no point is feasible only within HiGHS's tolerance.
        """
        model = self._model
        shares = np.minimum(model.offers.columns.costs[columns] / cost, 1)
        slight = shares < _LEAST_SHARE
        granted = shares[slight] @ model.offers.columns.upper[columns[slight]]
        shortfall = len(model.columns.costs) + len(self._costs) - 1
        entries = Entries.join(
            (0, crossing, 1),
            (0, model.bought[columns[~slight]], -shares[~slight]),
            (0, [shortfall], -1),
        )
        return Rows(-math.inf, np.array([count - 1 + granted]), entries)

    def _crossing(self, link: int, failure: int | None, taken: Flags) -> tuple[int, Ints]:
        """How many transports load a link's fullest channel, and their columns there. Each takes one."""
        model, network, found = self._model, self._run.network, []
        for channel in range(*network.channel_start[link : link + 2]):
            columns = np.flatnonzero(model.channel == channel)
            transports = model.transport[columns]
            if model.failures and failure is not None:
                columns, transports = model.failures.crossing(failure, channel)
            present = transports[taken[columns] & (network.size[transports] > 0)]
            found.append((network.size[present].sum(), len(present), columns[np.isin(transports, present)]))
        return max(found, key=lambda each: each[0])[1:]


def _not_all(count: int, columns: Ints, unless: Ints | None = None) -> Rows:
    """A cover inequality: fewer than `count` of the columns are 1, unless one of some others is."""
    others = columns[:0] if unless is None else unless
    return Rows(-math.inf, np.array([count - 1.0]), Entries.join((0, columns, 1), (0, others, -1)))
