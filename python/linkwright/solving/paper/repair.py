"""The Lagrangean heuristic of section 4: from relaxed paths to a design."""

from typing import NamedTuple

import numpy as np

from linkwright import _core
from linkwright.solving.network_arrays import Routing, Steps
from linkwright.solving.numbering import ListedRouting
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats, Ints

_MOVES_PER_TRANSPORT = 3
"""The length of the local search that ends each repair."""
_DELAY_ROUNDS = 12
_FIRST_DELAY_PRICE = 0.02
"""At the first price, all delay together costs this share of the bound."""
_GUIDE_NOISE = 0.2
_REBUILT_SHARE = (0.1, 0.5)
"""The least and most of the best design that a perturbed repair takes out."""
_FRESH_SHARE = 0.2
"""Of perturbed repairs, those that start from the guide's paths instead."""
_MAX_PATIENCE = 200


class Guide(NamedTuple):
    """What a relaxation suggests: paths, how far each link is open (0 to 1), and the prices of the limits."""

    routing: Routing
    openness: Floats
    capacity_prices: Floats
    delay_price: float


class Repair:
    """Turns guides into designs and offers them to the run."""

    def __init__(self, run: Run, steps: Steps) -> None:
        self._run, self._steps = run, steps
        self._network = run.network
        self._route_transport = run.network.route_transport
        self._random = np.random.default_rng(run.settings.seed)
        self._kept: _core.PartialRouting | None = None
        """The draft behind the best design. Its local search has learnt how hard the limits press."""
        self.work = 0.0
        """The share of the core's work that went into repairs."""

    def attempt(self, guide: Guide) -> bool:
        """Adds the guide's paths, reroutes those that do not fit, and says if that is the best yet."""
        return self._complete(
            _core.PartialRouting(self._run.problem, *guide.routing.listed()),
            self._misfits(guide.routing),
            guide,
        )

    def attempt_perturbed(self, guide: Guide) -> bool:
        """Repairs under a blurred guide: either its own paths, or the best design with a part taken out."""
        noise = self._random.normal(0, _GUIDE_NOISE, len(guide.openness))
        guide = guide._replace(openness=np.clip(guide.openness + noise * np.sqrt(guide.openness), 0, 1))
        best = self._best()
        if best is None or self._random.random() < _FRESH_SHARE:
            return self.attempt(guide)
        # Routes over links that the relaxation hardly opens are the likeliest to be wrong.
        count, design = self._network.transport_count, Routing.of(best)
        doubt = np.bincount(self._hop_transports(design), 1 - guide.openness[design.hops >> 2], count)
        taken = max(2, round(count * self._random.uniform(*_REBUILT_SHARE)))
        doubtful = np.argsort(-(doubt + 0.1) * self._random.random(count), kind="stable")[:taken]
        return self._complete(self._kept or _core.PartialRouting(self._run.problem, *best), doubtful, guide)

    def persist(self, guide: Guide) -> None:
        """Repairs from perturbed guides until many in a row have brought nothing."""
        self._run.phase = "repairing"
        patience = min(_MAX_PATIENCE, 2 * self._network.transport_count)
        failures = 0
        while failures < patience and not self._run.finished:
            failures = 0 if self.attempt_perturbed(guide) else failures + 1

    def _complete(self, draft: _core.PartialRouting, removed: Ints, guide: Guide) -> bool:
        problem = self._run.problem
        work_before, best_before = problem.work, self._best()
        draft.remove(removed)
        draft.reroute(
            self._large_first(draft.unrouted), guide.openness, guide.capacity_prices, guide.delay_price
        )
        self._meet_total_delay(draft, guide)
        # The local search may be cut short, so the design that it starts from is offered too.
        self._run.offer(draft.routing())
        if not self._run.finished:
            draft.improve(_MOVES_PER_TRANSPORT * len(self._network.size), int(self._random.integers(2**63)))
            self._run.offer(draft.routing())
        if improved := self._best() is not best_before:
            self._kept = draft
        self.work += problem.work - work_before
        return improved

    def _best(self) -> ListedRouting | None:
        """The best design or, until there is one, the routing that comes closest."""
        return self._run.design or self._run.closest

    def _misfits(self, routing: Routing) -> Ints:
        """The transports that find a link full when the paths are added one by one."""
        network = self._network
        transports, links = self._hop_transports(routing), routing.hops >> 2
        turn = np.argsort(self._large_first(np.arange(network.transport_count)))
        order = np.lexsort((turn[transports], links))
        transports, links = transports[order], links[order]
        running = np.concatenate([[0], np.cumsum(network.size[transports])])
        loads = running[1:] - running[np.searchsorted(links, links)]
        return np.unique(transports[loads > self._steps.capacity[self._steps.last[links]]])

    def _meet_total_delay(self, draft: _core.PartialRouting, guide: Guide) -> None:
        """Reroutes slow transports at a rising price of delay until (3g) holds."""
        run, price = self._run, guide.delay_price
        for _ in range(_DELAY_ROUNDS):
            delays = draft.delays
            total = float(delays.sum())
            if total <= run.problem.max_total_delay or run.finished:
                return
            worth = run.bound or float(self._steps.cost.sum()) or 1.0
            price = max(2 * price, _FIRST_DELAY_PRICE * worth / total)
            order = np.argsort(-delays * self._random.random(len(delays)), kind="stable")
            slow = order[: 1 + len(order) // 3]
            draft.remove(slow)
            draft.reroute(self._large_first(slow), guide.openness, guide.capacity_prices, price)

    def _large_first(self, transports: Ints) -> Ints:
        """Roughly by falling size: large transports are the hardest to place late."""
        sizes = self._network.size[transports] * self._random.uniform(0.5, 1, len(transports))
        return transports[np.argsort(-sizes, kind="stable")]

    def _hop_transports(self, routing: Routing) -> Ints:
        return np.repeat(self._route_transport, np.diff(routing.starts))
