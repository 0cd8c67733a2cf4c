"""Column generation (section 5), stabilised by a box around the best duals."""

from collections import deque

import numpy as np

from linkwright.solving.highs.adapter import HighsError
from linkwright.solving.network_arrays import Routing
from linkwright.solving.paper.cg_master import Master
from linkwright.solving.paper.ld import Decomposition
from linkwright.solving.paper.ld_relaxation import Relaxation
from linkwright.solving.paper.repair import Guide
from linkwright.solving.paper.settings import CG
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats


def solve_cg(run: Run) -> None:
    if (search := Decomposition.begin(run)) is None:
        return
    warm_up = search.iterations(CG.warm_up)
    routings = deque((relaxed.routing for relaxed in warm_up), maxlen=CG.warm_up_routings)
    if run.finished:
        return
    run.phase = "column generation"
    master = Master(run, search.relaxation, _typical_cost(run, search.relaxation))
    for routing in (*routings, search.volume.best.routing, run.design and Routing.of(run.design)):
        if routing is not None and not run.finished:
            master.add_paths(routing)
    search.repair.persist(_generate_columns(run, search, master))


def _generate_columns(run: Run, search: Decomposition, master: Master) -> Guide:
    """Runs until the master is solved over all paths, and returns its advice for the repair."""
    relaxation, repair = search.relaxation, search.repair
    centre, guide = search.volume.best, search.guide()
    radius, failures = CG.first_radius, 0
    master.set_box(centre.multipliers, radius * _row_worth(run, relaxation))
    while not run.finished and failures < CG.patience:
        try:
            solution = master.solve(CG.master_slice)
        except HighsError:
            break  # The bound and the design do not rest on the master.
        if solution is not None:
            # Pricing (14) is the subproblem (7), so every round gives a Lagrangean bound.
            if (relaxed := relaxation.solve(solution.multipliers)) is None:
                break
            tolerance = CG.tolerance * abs(solution.value)
            failures = 0 if relaxed.bound > centre.bound + tolerance else failures + 1
            if relaxed.bound > centre.bound:
                centre = relaxed
            prices = relaxation.prices(centre.multipliers)
            guide = Guide(master.paths.heaviest(solution.weights), solution.openness, *prices)
            repair.attempt(guide)

            # Only paths of negative reduced cost (13) can keep the value above the bound.
            if solution.value - centre.bound <= tolerance or not master.add_paths(relaxed.routing):
                if not solution.artificial:
                    break
                radius *= CG.radius_growth
            master.set_box(centre.multipliers, radius * _row_worth(run, relaxation))

        for _ in range(run.network.transport_count):
            if not repair.is_due or run.finished:
                break
            repair.attempt_perturbed(guide)
    return guide


def _typical_cost(run: Run, relaxation: Relaxation) -> float:
    """Of a design, to set the scale of the master."""
    if run.design is not None:
        return run.cost
    return run.bound or float(relaxation.options.cost.sum()) or 1.0


def _row_worth(run: Run, relaxation: Relaxation) -> Floats:
    """The size of multiplier to expect on each row: its link's cost, but at least a share of the whole."""
    network, options = run.network, relaxation.options
    share = _typical_cost(run, relaxation) / max(network.link_count, network.transport_count)
    links = np.maximum(options.cost[options.first], share)
    return np.concatenate([[share], links, links[relaxation.pair_link]])
