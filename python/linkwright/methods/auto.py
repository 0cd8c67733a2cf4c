"""The default method."""

import math

from linkwright import _core
from linkwright.methods.run import Run
from linkwright.network import Routing


def solve_auto(run: Run) -> None:
    ascent, annealer = _core.Ascent(run.problem), _core.Annealer(run.problem, run.settings.seed)
    ascent.climb(0, 0.0, 0.1)
    run.raise_bound(ascent.bound)
    if run.finished or (guide := ascent.quick_guide()) is None:
        return
    annealer.follow(guide)
    annealer.load(*(run.start or run.network.no_routes()))
    annealer.anneal(0, 0.002, math.inf)
    run.offer(Routing(*annealer.best()))
    for _ in range(20):
        ascent.climb(30, min(run.cost, 1.2 * ascent.bound + 1), 0.03)
        run.raise_bound(ascent.bound)
        if run.finished:
            return
    if (prices := ascent.prices()) is not None:
        run.load_prices, run.delay_price = prices
    if (guide := ascent.guide(*annealer.best(), 5)) is None:
        return
    annealer.follow(guide)
    prover = _core.Prover(run.problem)
    prover.beat(run.cost)
    proving = prover.begin(ascent, math.inf, 100_000)
    while not run.finished:
        annealer.anneal(0, 0.02, math.inf)
        run.offer(Routing(*annealer.best()))
        if proving:
            prover.beat(run.cost)
            prover.explore_in_step(1, 0.02)
            if (design := prover.take_design()) is not None:
                run.offer(Routing(*design))
            run.raise_bound(prover.bound)
