"""One thread's search for a design that survives failures, in cycles that get longer.

A cycle has one or more *starts*: a sketch, or a design of a doubled problem. Each is routed and annealed.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import count

from linkwright import _core
from linkwright.solving.auto.budget import Budget, between
from linkwright.solving.auto.doubled import Doubled
from linkwright.solving.auto.search_cycles import Steps
from linkwright.solving.auto.settings import RESTORATION, SCHEDULE, SEARCH
from linkwright.solving.run import Run


class RestorationSearch:
    stale = exhausted = False
    """No branching could use its thread for a proof."""

    def __init__(self, run: Run, budget: Budget, seed: int, doubles: bool) -> None:
        self._run, self._budget = run, budget
        self._search = _core.RestorationSearch(run.problem, seed)
        self._searched = self._owed = self._uncounted = self._unbooked = 0.0
        self._reported = math.inf
        self._margin = RESTORATION.first_margin
        share = run.numbered.max_utilisation / run.numbered.max_failure_utilisation
        doubled = [Doubled(run, seed, share * factor) for factor in RESTORATION.doubled_sizes if doubles]
        self._lags = dict.fromkeys([*doubled, None], 0.0)
        """For each start, how much dearer than the best its last design was. `None` is the sketch."""
        self._reached = math.inf
        """The cheapest design of the current start."""
        # What the other threads change is read only between rounds.
        self._incumbent, self._incumbent_cost, self._left = run.start, math.inf, budget.left
        self._steps = self._cycles()

    @property
    def has_design(self) -> bool:
        return self._search.best_cost < math.inf

    def prepare(self) -> None:
        if self._run.design is not None:
            self._incumbent, self._incumbent_cost = self._run.design, self._run.cost
        self._left = self._budget.left

    def advance(self, amount: float) -> None:
        # One move may take many slices, which the next ones make up for.
        self._owed += amount
        if self._owed > 0:
            step, begun = next(self._steps), self._run.seconds
            work = step(*self._budget.as_limits(self._owed))
            took = max(self._owed, work if self._budget.repeatable else self._run.seconds - begun)
            self._uncounted += work
            self._unbooked += took
            self._owed -= took
            self._searched += took
            self._left -= took

    def report(self) -> None:
        self._run.count_work(self._uncounted)
        self._run.credits.add_work("restoration", self._unbooked)
        self._uncounted = self._unbooked = 0.0
        if self._search.best_cost < min(self._reported, self._run.cost) or self._run.design is None:
            self._reported = self._search.best_cost
            self._run.offer(self._search.best(), "restoration")

    def _cycles(self) -> Steps:
        first, longest = (work * self._run.numbered.node_count for work in RESTORATION.cycle_work)
        if self._incumbent is not None:
            yield from self._improve(first)
        for cycle in count():
            length = min(first * RESTORATION.cycle_growth ** min(cycle, 100), longest)
            left = self._left - SEARCH.incumbent_reserve * min(self._budget.whole, SCHEDULE.longest_run)
            if left < length / 2 and self._best_cost < math.inf:
                yield from self._improve(max(self._left, first))
            else:
                # The last one takes up what the next could not use.
                is_last = left < SEARCH.last_cycle_ratio * length
                yield from self._race(cycle, max(left, first) if is_last else length, 0 if is_last else left)

    def _race(self, cycle: int, length: float, left: float) -> Steps:
        """The best start so far gets the cycle. Those close behind it get one too, if enough is `left`."""
        leader, *others = sorted(self._lags, key=self._lags.__getitem__)
        rivals = [start for start in others if self._lags[start] <= RESTORATION.max_lag]
        room = max(0, int(min(left / length, 100) - RESTORATION.cycle_growth) - 1)
        costs = {}
        for start in [leader, *rivals[:room]]:
            self._reached, before = math.inf, self._search.best_cost
            yield from self._start_doubled(start, length) if start else self._start_sketched(cycle, length)
            costs[start] = self._search.best_cost if self._search.best_cost < before else self._reached
        best = min(costs.values())
        for start, lag in self._lags.items():
            if start not in costs:
                self._lags[start] = RESTORATION.kept_lag * lag
            elif costs[start] == math.inf:
                self._lags[start] = 1.0
            else:
                self._lags[start] = 1 - best / costs[start] if costs[start] else 0.0
        if cycle and self._best_cost < math.inf:
            yield from self._improve(RESTORATION.nearby_share * length)

    def _start_doubled(self, doubled: Doubled, length: float) -> Steps:
        yield from doubled.search(length, self._progress)
        if routing := doubled.with_detours():
            self._search.load(*routing)
            yield from self._route(RESTORATION.routing_share * length)
            yield from self._anneal(RESTORATION.doubled_routed_share * length)

    def _start_sketched(self, cycle: int, length: float) -> Steps:
        search, temperatures, tilts = self._search, RESTORATION.sketch_temperatures, RESTORATION.tilts
        ends = temperatures[cycle % len(temperatures)]
        tilt = tilts[max(0, cycle - RESTORATION.plain_cycles) % len(tilts)]
        for progress in self._progress(RESTORATION.sketch_share * length):
            tilted = tilt * max(0, 1 - progress / RESTORATION.tilted_share)
            yield partial(search.sketch, search.saving_scale * between(ends, progress), self._margin, tilted)
        sketched = search.cost
        if sketched > RESTORATION.hopeless * self._best_cost:
            self._margin, self._reached = RESTORATION.kept_margin * self._margin, sketched
            return
        yield from self._route(RESTORATION.routing_share * length)
        excess = min(max(search.cost / sketched - 1, 0), RESTORATION.first_margin) if sketched else 0
        self._margin = RESTORATION.kept_margin * (self._margin + excess)
        yield from self._anneal(RESTORATION.routed_share * length)

    @property
    def _best_cost(self) -> float:
        return min(self._incumbent_cost, self._search.best_cost)

    def _improve(self, length: float) -> Steps:
        is_own = self._search.best_cost < self._incumbent_cost
        self._search.load(*(self._search.best() if is_own or self._incumbent is None else self._incumbent))
        yield from self._route(RESTORATION.routing_share * length)
        yield from self._anneal(length)

    def _route(self, length: float) -> Steps:
        """Makes a design of what is there, with ever more urgency. It gives up only if there is one."""
        begun = self._searched
        while not self._search.is_design:
            progress = (self._searched - begun) / length
            if progress > RESTORATION.routing_patience and self._best_cost < math.inf:
                return
            yield partial(self._search.route, between(RESTORATION.urgency, min(progress, 1)))

    def _anneal(self, length: float) -> Steps:
        if self._search.is_design:
            for progress in self._progress(length):
                self._reached = min(self._reached, self._search.cost)
                temperature = self._search.saving_scale * between(RESTORATION.temperature, progress)
                yield partial(self._search.anneal, temperature)

    def _progress(self, length: float) -> Iterator[float]:
        begun = self._searched
        while (progress := (self._searched - begun) / length) < 1:
            yield progress
