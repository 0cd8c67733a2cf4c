"""Starts the method that a run asks for, with what all methods need before and after."""

import math

from linkwright import _core
from linkwright.solving.numbering import ListedRouting
from linkwright.solving.refusals import refuse_unsupported
from linkwright.solving.run import Run

_LAST_SEARCH_WORK = 0.2
_LAST_SEARCH_ROUNDS = 10


def run_method(run: Run) -> None:
    """Runs the chosen method. It is imported only now, since numpy and HiGHS are slow to load."""
    refuse_unsupported(run.settings.method, run.numbered)
    if run.finished:
        return
    match run.settings.method:
        case "auto":
            from linkwright.solving.auto import solve_auto as method
        case "ld":
            from linkwright.solving.paper.ld import solve_ld as method
        case "cg":
            from linkwright.solving.paper.cg import solve_cg as method
        case "mip":
            from linkwright.solving.highs.flow_mip import solve_mip as method
    if run.settings.method in ("ld", "cg"):
        from linkwright.solving.paper.options import listed_options

        listed_options(run)  # Refuses too many options before any work is done.
    if run.settings.method != "auto":
        _route_each_alone(run)
        if run.start is not None and run.design is None:
            _mend(run, run.start)
    if not run.finished:
        method(run)
    if run.design is None and not run.unroutable:
        _mend(run, run.closest or run.numbered.no_routes())


def _route_each_alone(run: Run) -> None:
    """Proves infeasibility where a transport has no valid routes even with the network to itself."""
    if (bounds := run.problem.least_hop_costs()) is not None:
        run.unroutable = [transport for transport, bound in enumerate(bounds) if bound == math.inf]
        run.raise_bound(sum(bounds), "hop")


def _mend(run: Run, routing: ListedRouting) -> None:
    """A short search for a design or, failing that, for the routing that breaks the limits least."""
    if run.problem.has_restoration:
        return
    search = _core.RouteSearch(run.problem, run.settings.seed)
    search.load(*routing)
    for _ in range(_LAST_SEARCH_ROUNDS):
        run.offer(search.best(), "construction")
        if run.design is not None:
            break
        run.count_work(search.anneal(0.0, 1.0, _LAST_SEARCH_WORK / _LAST_SEARCH_ROUNDS, math.inf))
