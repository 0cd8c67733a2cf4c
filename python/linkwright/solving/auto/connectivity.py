"""Bounds and designs from connectivity, where links are nearly all of the cost."""

from linkwright.solving.auto.searching import Search
from linkwright.solving.run import Run

_MAX_HOP_SHARE = 0.1
"""Where hops cost more of a design than this, the Lagrangean bound has always been the better one."""
_MAX_ROOTS = 500
_MAX_WORK = 2.0


def bound_by_connectivity(run: Run, search: Search) -> None:
    """Call it while the bound is still the least cost of all hops, to which the links' cost adds."""
    hop_bound, end = run.bound, run.problem.work + _MAX_WORK
    if run.design is None or hop_bound > _MAX_HOP_SHARE * run.cost:
        return
    cheapest = run.cost
    for root in range(_MAX_ROOTS):
        if run.finished or run.problem.work > end:
            return
        if (found := run.problem.arborescence(run.settings.seed + root)) is None:
            return
        run.phase = "connectivity bound"
        link_bound, tree_cost, guide = found
        run.raise_bound(hop_bound + link_bound, "connectivity")
        if hop_bound + tree_cost < min(run.cost, cheapest):
            cheapest = hop_bound + tree_cost
            search.construct(None, guide)
        # Capacities or delay limits then decide the cost, and a tree knows nothing of them.
        if run.bound < 0.8 * run.cost:
            return
