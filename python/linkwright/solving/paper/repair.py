"""The Lagrangean heuristic of section 4: from relaxed paths to a design."""

from typing import NamedTuple

import numpy as np

from linkwright import _core
from linkwright.solving.network_arrays import Options, Routing
from linkwright.solving.numbering import ListedRouting
from linkwright.solving.paper.settings import REPAIR
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats, Ints


class Guide(NamedTuple):
    """What a relaxation suggests: paths, how far each link is open (0 to 1), and the dual prices."""

    routing: Routing
    openness: Floats
    capacity_prices: Floats
    delay_price: float


class Repair:
    """Turns guides into designs and offers them to the run."""

    def __init__(self, run: Run, options: Options) -> None:
        self._run, self._options = run, options
        self._network = run.network
        self._random = np.random.default_rng(run.settings.seed)
        self._kept: _core.PartialRouting | None = None
        """The state behind the incumbent. Its local search has learnt its penalty weights."""
        self.work = 0.0
        """The share of the core's work that went into repairs."""

    @property
    def is_due(self) -> bool:
        return self.work <= REPAIR.share * self._run.work

    def attempt(self, guide: Guide) -> bool:
        """Adds the guide's paths, reroutes those that do not fit, and says if that is the best yet."""
        return self._complete(
            _core.PartialRouting(self._run.problem, *guide.routing.listed()),
            self._misfits(guide.routing),
            guide,
        )

    def attempt_perturbed(self, guide: Guide) -> bool:
        """Repairs the incumbent under a blurred guide, with its most doubtful routes taken out."""
        noise = self._random.normal(0, REPAIR.guide_noise, len(guide.openness))
        guide = guide._replace(openness=np.clip(guide.openness + noise * np.sqrt(guide.openness), 0, 1))
        incumbent = self._incumbent()
        if incumbent is None:
            return self.attempt(guide)
        # Routes over links that the relaxation hardly opens are the likeliest to be wrong.
        count, design = self._network.transport_count, Routing.of(incumbent)
        doubt = np.bincount(self._network.hop_transports(design), 1 - guide.openness[design.hops >> 2], count)
        order = np.argsort(-(doubt + REPAIR.base_doubt) * self._random.random(count), kind="stable")
        taken = self._first_few(order)
        return self._complete(self._kept or _core.PartialRouting(self._run.problem, *incumbent), taken, guide)

    def persist(self, guide: Guide) -> None:
        """Repairs from perturbed guides until many in a row have brought nothing."""
        self._run.phase = "repairing"
        patience = min(REPAIR.max_patience, REPAIR.patience_per_transport * self._network.transport_count)
        failures = 0
        while failures < patience and not self._run.finished:
            failures = 0 if self.attempt_perturbed(guide) else failures + 1

    def _complete(self, state: _core.PartialRouting, removed: Ints, guide: Guide) -> bool:
        problem = self._run.problem
        work_before, before = problem.work, self._incumbent()
        state.remove(removed)
        state.reroute(
            self._large_first(state.unrouted), guide.openness, guide.capacity_prices, guide.delay_price
        )
        self._meet_total_delay(state, guide)
        # The local search may be cut short, so the design that it starts from is offered too.
        self._run.offer(state.routing(), "repair")
        if not self._run.finished:
            state.improve(
                REPAIR.moves_per_transport * len(self._network.size), int(self._random.integers(2**63))
            )
            self._run.offer(state.routing(), "repair")
        if improved := self._incumbent() is not before:
            self._kept = state
        self.work += problem.work - work_before
        return improved

    def _incumbent(self) -> ListedRouting | None:
        """The incumbent or, until there is one, the routing that comes closest."""
        return self._run.design or self._run.closest

    def _misfits(self, routing: Routing) -> Ints:
        """The transports that find a link full when the paths are added one by one."""
        network = self._network
        transports, links = network.hop_transports(routing), routing.hops >> 2
        turn = np.argsort(self._large_first(np.arange(network.transport_count)))
        order = np.lexsort((turn[transports], links))
        transports, links = transports[order], links[order]
        running = np.concatenate([[0], np.cumsum(network.size[transports])])
        loads = running[1:] - running[np.searchsorted(links, links)]
        return np.unique(transports[loads > self._options.capacity[self._options.last[links]]])

    def _meet_total_delay(self, state: _core.PartialRouting, guide: Guide) -> None:
        """Reroutes slow transports at a rising price of delay until (3g) holds."""
        run, price = self._run, guide.delay_price
        for _ in range(REPAIR.delay_rounds):
            delays = state.delays
            total = float(delays.sum())
            if total <= run.problem.max_total_delay or run.finished:
                return
            worth = run.bound or float(self._options.cost.sum()) or 1.0
            price = max(REPAIR.delay_price_growth * price, REPAIR.first_delay_price * worth / total)
            order = np.argsort(-delays * self._random.random(len(delays)), kind="stable")
            slow = self._first_few(order)
            state.remove(slow)
            state.reroute(self._large_first(slow), guide.openness, guide.capacity_prices, price)

    def _first_few(self, transports: Ints) -> Ints:
        return transports[: 1 + round(len(transports) * self._random.uniform(*REPAIR.rebuilt_share))]

    def _large_first(self, transports: Ints) -> Ints:
        """Large transports are the hardest to place late."""
        return transports[np.argsort(-self._network.size[transports], kind="stable")]
