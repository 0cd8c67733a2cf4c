"""A bound that passes a design is never clipped: its relaxation is dropped, and the user is told."""

import math
import time

import pytest
from linkwright import check, solve
from linkwright.solving.auto.connectivity import ConnectivityBound
from linkwright.solving.highs.adapter import MipReport
from linkwright.solving.numbering import Numbered
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings

OPTIMUM = ([0, 2, 4], [1, 5, 7, 2])
"""Of the triangle, at 94."""


@pytest.mark.parametrize("design_first", [False, True])
@pytest.mark.parametrize("false_bound", [95, math.inf])
def test_all_bounds_of_that_relaxation_are_dropped(triangle, design_first, false_bound):
    run = Run(Numbered.of(triangle), Settings("auto", 60, None, 0, 1, 0), time.monotonic())
    run.raise_bound(70, "packing")
    run.raise_bound(90, "transit")
    steps = [lambda: run.raise_bound(false_bound, "transit"), lambda: run.offer(OPTIMUM, "routes")]
    for step in reversed(steps) if design_first else steps:
        step()
    run.raise_bound(92, "transit")
    assert (run.cost, run.bound, run.finished) == (94, 70, False)
    assert (run.design_by, run.bound_by) == ("routes", "packing")
    assert run.refuted == {"transit": (false_bound, 94)}
    assert max(event.lower_bound for event in run.history) == 70


@pytest.mark.parametrize("claim", [1e9, math.inf])
def test_the_user_keeps_the_design_and_is_warned(triangle, monkeypatch, claim):
    start = solve(triangle)
    monkeypatch.setattr("linkwright.solving.highs.adapter.Model.solve_mip", lambda *_: MipReport(claim))
    with pytest.warns(RuntimeWarning, match="the flow bound of .* passed a design that costs 94"):
        result = solve(triangle, method="mip", start=start)
    assert (result.status, result.cost, check(triangle, result)) == ("feasible", 94, [])
    assert result.lower_bound == 32


def test_auto_goes_on_to_a_proof_with_the_other_relaxations(triangle, monkeypatch):
    def false_connectivity(self, _threads):
        self._run.raise_bound(200, "connectivity")
        self.on_trial = False

    monkeypatch.setattr(ConnectivityBound, "advance", false_connectivity)
    portfolio = ["routes", "connectivity", "packing"]
    with pytest.warns(RuntimeWarning, match="the connectivity bound"):
        assert solve(triangle, portfolio=portfolio).status == "optimal"
    with pytest.raises(RuntimeWarning):
        solve(triangle, portfolio=portfolio)  # As in every other test.
