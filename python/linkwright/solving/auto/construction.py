"""First designs: transports are routed one by one as a guide suggests, and the broken limits are mended."""

import math
from functools import cached_property

from linkwright import _core
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.numbering import ListedRouting
from linkwright.solving.run import Finder, Run


class Construction:
    def __init__(self, run: Run, budget: Budget, finder: Finder) -> None:
        self._run, self._budget, self._finder = run, budget, finder

    @cached_property
    def _routes(self) -> _core.RouteSearch:
        return _core.RouteSearch(self._run.problem, self._run.settings.seed)

    def build(self, start: ListedRouting | None, guide: _core.Guide | None, patience: float = 0) -> None:
        """Routes what `start` leaves open, and mends for one slice more than its `patience`."""
        run, routes = self._run, self._routes
        if run.finished:
            return
        if guide is not None:
            routes.follow(guide)
        routes.load(*(start or run.numbered.no_routes()))
        while routes.best_cost == math.inf and patience >= 0 and not run.stopped:
            run.count_work(routes.anneal(0.0, 1.0, *self._budget.as_limits(SCHEDULE.slice)))
            patience -= SCHEDULE.slice
        if routes.best_cost < run.cost or run.design is None:
            run.offer(routes.best(), self._finder)
