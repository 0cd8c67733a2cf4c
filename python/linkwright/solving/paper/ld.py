"""Lagrangean decomposition (section 4): the volume algorithm for the bound, repair for the designs."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from linkwright.solving.network_arrays import Routing
from linkwright.solving.paper.ld_relaxation import Relaxation, Relaxed
from linkwright.solving.paper.options import listed_options
from linkwright.solving.paper.repair import Guide, Repair
from linkwright.solving.paper.settings import LD, Convergence
from linkwright.solving.paper.volume import Volume
from linkwright.solving.run import Run


def solve_ld(run: Run) -> None:
    if (search := Decomposition.begin(run)) is None:
        return
    for _ in search.iterations(LD.converged):
        pass
    search.repair.persist(search.guide())


class Decomposition:
    """The search of section 4, with which column generation starts as well."""

    def __init__(self, run: Run, relaxation: Relaxation, first: Relaxed) -> None:
        self._run = run
        self.relaxation = relaxation
        self.volume = Volume(run, relaxation, first)
        self.repair = Repair(run, relaxation.options)

    @classmethod
    def begin(cls, run: Run) -> "Decomposition | None":
        """The start heuristic: each transport's cheapest routes on their own, then made to fit.

        Returns `None` if the run has ended before there are such routes.
        """
        relaxation = Relaxation(run, listed_options(run))
        run.phase = "first design"
        if run.finished or (first := relaxation.solve(np.zeros(relaxation.row_count))) is None:
            return None
        search = cls(run, relaxation, first)
        run.offer(first.routing.listed(), "construction")
        for routing in (run.start and Routing.of(run.start), first.routing):
            if routing is not None and not run.finished:
                search.repair.attempt(search.guide()._replace(routing=routing))
        return search

    def iterations(self, until: Convergence) -> Iterator[Relaxed]:
        """The volume algorithm's iterations, with repairs in between."""
        run = self._run
        run.phase = "volume algorithm"
        repairs = cycle([self.repair.attempt, self.repair.attempt_perturbed])
        for iteration, relaxed in enumerate(self.volume.iterations(until), start=1):
            if iteration % LD.repair_interval == 0 and self.repair.is_due:
                next(repairs)(self.guide()._replace(routing=relaxed.routing))
            yield relaxed

    def guide(self) -> Guide:
        best = self.volume.best
        return Guide(best.routing, self.volume.openness, *self.relaxation.prices(best.multipliers))
