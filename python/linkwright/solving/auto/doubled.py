"""Designs in which restored transports are sent twice. The search with restoration starts cycles from them.

A sketch knows only cuts, so it is blind to most rules on routes. The search over options keeps them all.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial

from linkwright import _core
from linkwright.solving.auto.search_cycles import OptionCycle, Steps
from linkwright.solving.auto.settings import RESTORATION, SEARCH
from linkwright.solving.numbering import ListedRouting
from linkwright.solving.run import Run


class Doubled:
    def __init__(self, run: Run, seed: int, size_share: float) -> None:
        self._run, self._seed, self._size_share = run, seed, size_share
        self._best: ListedRouting | None = None
        self._best_cost = math.inf
        self._cycles = 0

    def search(self, length: float, progress_over: Callable[[float], Iterator[float]]) -> Steps:
        """One hot cycle over options, and one from the best design of the doubled problem."""
        if self._best is None:
            for _ in progress_over(length):
                if self._routes.best_cost < math.inf:
                    break
                yield partial(self._routes.anneal, 0.0, 1.0)
            self._keep(self._routes)
        afresh = SEARCH.afresh[self._cycles % len(SEARCH.afresh)]
        self._cycles += 1
        for cooling, share in zip((afresh, SEARCH.nearby), RESTORATION.doubled_shares, strict=True):
            if self._best is not None:
                self._options.begin(self._best, cooling)
                for progress in progress_over(share * length):
                    yield partial(self._options.anneal, progress)
                self._keep(self._options.core)

    def with_detours(self) -> ListedRouting | None:
        """The best design as a routing of the true problem, which it may overload."""
        return self._best and self._run.problem.with_detours(self._problem, *self._best)

    def _keep(self, search: _core.RouteSearch | _core.OptionSearch) -> None:
        if search.best_cost < self._best_cost:
            self._best, self._best_cost = search.best(), search.best_cost

    @cached_property
    def _problem(self) -> _core.Problem:
        return self._run.problem.doubled(self._size_share)

    @cached_property
    def _routes(self) -> _core.RouteSearch:
        routes, transports = _core.RouteSearch(self._problem, self._seed), self._run.numbered.transports
        count = sum(2 if transport.restoration else transport.route_count for transport in transports)
        routes.load([0] * (count + 1), [])
        return routes

    @cached_property
    def _options(self) -> OptionCycle:
        return OptionCycle(self._problem, self._seed)
