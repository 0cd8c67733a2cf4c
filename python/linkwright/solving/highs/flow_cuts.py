"""Rows that cut off what the flow model holds only because it is rounded. No design breaks one."""

import math
from collections.abc import Iterator

import numpy as np

from linkwright.instance import TOLERANCE
from linkwright.solving.highs.adapter import Columns, Entries, Rows
from linkwright.solving.highs.flow_model import FlowModel
from linkwright.solving.network_arrays import Routing
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats, Ints

_LEAST_SHARE = 2.0**-28
"""HiGHS would drop smaller entries from a cost row, so such columns count as bought in full."""


class Cuts:
    """Finds the cuts of one model, and keeps the columns that they bring."""

    def __init__(self, run: Run, model: FlowModel) -> None:
        self._run, self._model = run, model
        self._costs: dict[tuple[int, ...], float] = {}
        """For each cost row, under its channel and transports."""

    @property
    def columns(self) -> Columns:
        """They follow the model's own: for each cost row, the share that is paid with nothing bought."""
        return Columns.reals(np.array(list(self._costs.values()), float), 1)

    def against(self, routing: Routing, values: Floats) -> Iterator[Rows]:
        """A row for each limit that a solution passes, and for each link on which it pays too little."""
        model, offers = self._model, self._model.offers
        flows, bought = model.flows_of(routing), values[model.bought]
        yield from self._delay_covers(flows[model.delay[flows] > 0])
        network = self._run.network
        loads, flows = network.loads(routing), flows[model.size[flows] > 0]
        for link, load, _, cost in self._run.problem.charges(*routing.listed()):
            channel = network.fullest_channel(link, loads)
            transports = model.transport[flows[model.channel[flows] == channel]]
            _, columns = offers.of_links(np.array([link]))
            if not offers.modular[link]:
                holding = columns[offers.holds(columns, load)]
                if not bought[holding].any():
                    yield _not_all(
                        len(transports), self._crossing(channel, transports), model.bought[holding]
                    )
                continue
            paid, key = bought[columns] @ offers.columns.costs[columns], (channel, *transports.tolist())
            if paid < cost * (1 - TOLERANCE) < math.inf and key not in self._costs:
                self._costs[key] = cost
                yield self._cost_row(channel, transports, columns, cost)

    def _delay_covers(self, slow: Ints) -> Iterator[Rows]:
        model = self._model
        delays = np.bincount(model.route[slow], model.delay[slow], len(model.max_delay))
        for route in np.flatnonzero(delays > model.max_delay):
            late = slow[model.route[slow] == route]
            yield _not_all(len(late), late)
        if delays.sum() > model.max_total_delay:
            yield _not_all(len(slow), slow)

    def _cost_row(self, channel: int, transports: Ints, columns: Ints, cost: float) -> Rows:
        """If all the transports cross a channel, its link costs at least their true cost.

        The row is off the grid. The newest of `columns` can make up any shortfall in it, at that cost, so
        that no point is feasible only within HiGHS's tolerance.
        """
        model = self._model
        shares = np.minimum(model.offers.columns.costs[columns] / cost, 1)
        slight = shares < _LEAST_SHARE
        granted = shares[slight] @ model.offers.columns.upper[columns[slight]]
        shortfall = len(model.columns.costs) + len(self._costs) - 1
        entries = Entries.join(
            (0, self._crossing(channel, transports), 1),
            (0, model.bought[columns[~slight]], -shares[~slight]),
            (0, [shortfall], -1),
        )
        return Rows(-math.inf, np.array([len(transports) - 1 + granted]), entries)

    def _crossing(self, channel: int, transports: Ints) -> Ints:
        """The flows of some transports on a channel. The linking rows let each use at most one."""
        model = self._model
        flows = np.flatnonzero(model.channel == channel)
        return flows[np.isin(model.transport[flows], transports)]


def _not_all(count: int, columns: Ints, unless: Ints | None = None) -> Rows:
    """A cover inequality: fewer than `count` of the columns are 1, unless one of some others is."""
    others = columns[:0] if unless is None else unless
    return Rows(-math.inf, np.array([count - 1.0]), Entries.join((0, columns, 1), (0, others, -1)))
