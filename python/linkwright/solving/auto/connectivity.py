"""Bounds and designs from connectivity, where links are nearly all of the cost."""

from linkwright.solving.auto.search import Search
from linkwright.solving.auto.settings import CONNECTIVITY
from linkwright.solving.run import Run


def bound_by_connectivity(run: Run, search: Search) -> None:
    """Call it while the bound is still the least cost of all hops, to which the links' cost adds."""
    hop_bound, end = run.bound, run.problem.work + CONNECTIVITY.max_work
    if run.design is None or hop_bound > CONNECTIVITY.max_hop_share * run.cost:
        return
    cheapest = run.cost
    for root in range(CONNECTIVITY.max_roots):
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
        if run.bound < CONNECTIVITY.least_bound_share * run.cost:
            return
