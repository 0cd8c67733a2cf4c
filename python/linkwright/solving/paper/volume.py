"""The volume algorithm of Barahona and Anbil: subgradient ascent along an average of the subgradients."""

from collections.abc import Iterator

import numpy as np

from linkwright.solving.paper.ld_relaxation import Relaxation, Relaxed, padded
from linkwright.solving.paper.settings import LD, Convergence
from linkwright.solving.run import Run
from linkwright.support.arrays import Floats


class Volume:
    """Maximises the Lagrangean bound, and estimates the solution of the linear master on the way."""

    def __init__(self, run: Run, relaxation: Relaxation, first: Relaxed) -> None:
        self._run, self._relaxation = run, relaxation
        self.best = first
        self.openness = first.opened.copy()
        """The averaged x."""
        self._direction = first.subgradient.copy()
        options = relaxation.options
        narrowest = options.first[np.unique(first.routing.hops >> 2)]
        self._first_cost = first.bound + float(options.cost[narrowest].sum())
        self._first_cost = self._first_cost or float(options.cost.max(initial=0)) or 1.0

    def iterations(self, until: Convergence) -> Iterator[Relaxed]:
        """Yields each solution of (4), until the run ends or the bound has converged."""
        step_length, failures = LD.first_step_length, 0
        max_blend, last_max_blend = LD.max_blend
        bounds = [self.best.bound]
        while not self._run.finished:
            relaxed = self._relaxation.solve(self._trial(step_length))
            if relaxed is None:
                return
            agrees = self._average(relaxed, max_blend)
            if relaxed.bound > self.best.bound:
                self.best, failures = relaxed, 0
                step_length *= LD.step_growth if agrees else 1
            elif (failures := failures + 1) % LD.failures_per_decay == 0:
                step_length *= LD.step_decay
            yield relaxed

            bounds.append(self.best.bound)
            if len(bounds) % LD.slow.iterations == 0 and _has_stalled(bounds, LD.slow):
                max_blend = max(max_blend / 2, last_max_blend)
            if len(bounds) > until.iterations and _has_stalled(bounds, until):
                return

    def _trial(self, step_length: float) -> Floats:
        """The best multipliers, moved along the averaged subgradient."""
        centre = padded(self.best.multipliers, len(self._direction))
        direction = np.where(centre > 0, self._direction, np.maximum(self._direction, 0))
        squared_norm = _dot(direction, direction)
        if squared_norm < 1e-12:
            return centre
        bound = self.best.bound
        cost = self._run.cost if self._run.design is not None else max(self._first_cost, bound)
        least, most = LD.target
        distance = min(max(self._run.cost - bound, least * cost), most * cost)
        return np.maximum(centre + step_length * distance / squared_norm * direction, 0)

    def _average(self, relaxed: Relaxed, max_blend: float) -> bool:
        """Mixes a solution into the averages, and says whether its subgradient agrees with the direction."""
        # No route has used a new pair before, so its averaged row is 0 - x.
        new_pairs = len(relaxed.subgradient) - len(self._direction)
        if new_pairs:
            unused = -self.openness[self._relaxation.pair_link[-new_pairs:]]
            self._direction = np.concatenate([self._direction, unused])

        # The blend that makes the direction shortest, over the rows whose multipliers are in play.
        direction = self._direction * (relaxed.multipliers > 0)
        change = (relaxed.subgradient - self._direction) * (relaxed.multipliers > 0)
        spread = _dot(change, change)
        blend = -_dot(direction, change) / spread if spread else max_blend
        blend = min(max(blend, max_blend / LD.blend_range), max_blend)

        self._direction += blend * (relaxed.subgradient - self._direction)
        self.openness += blend * (relaxed.opened - self.openness)
        return _dot(direction, relaxed.subgradient) >= 0


def _has_stalled(bounds: list[float], measure: Convergence) -> bool:
    return bounds[-1] - bounds[-measure.iterations] <= measure.gain * abs(bounds[-1])


def _dot(first: Floats, second: Floats) -> float:
    # Unlike `@`, this wakes no BLAS threads, which would take the cores from pricing.
    return float(np.einsum("i,i", first, second))
