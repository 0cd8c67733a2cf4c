import math
import time
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest
from linkwright.solving.highs.adapter import Entries, HighsError, Model
from linkwright.solving.numbering import Numbered
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings

BOTH = np.array([0, 1])
WHOLE = np.ones(2, bool)


@pytest.fixture
def run(triangle):
    return Run(Numbered.of(triangle), Settings("cg", 60, None, 0, 1, 0), time.monotonic())


def knapsack():
    """Minimise -3 a - 2 b with 2 a + 2 b <= 3."""
    model = Model(seed=0)
    model.add_columns(np.array([-3.0, -2.0]), upper=1)
    model.add_rows(-math.inf, np.array([3.0]), Entries.join((0, BOTH, 2)))
    return model


def test_an_lp_is_solved_again_after_a_new_column(run):
    model = knapsack()
    solution = model.solve_lp(run)
    assert (solution.objective, list(solution.values), list(solution.duals)) == (-4, [1, 0.5], [-1])
    model.add_columns(np.array([-5.0]), 1, Entries.join(([0], 0, 1)))
    assert model.solve_lp(run).objective == -8
    assert run.work > 0


def test_a_mip_reports_its_solutions_and_its_bound():
    seen = []
    outcome = knapsack().solve_mip(WHOLE, np.array([0.0, 1.0]), 60, lambda report: bool(seen.append(report)))
    assert (outcome.complete, outcome.bound, list(outcome.values)) == (True, -3, [1, 0])
    assert [1, 0] in [list(report.values) for report in seen if report.values is not None]


@pytest.mark.parametrize(
    ("whole", "values"), [([True, True], [3, 2]), ([True, False], [3, 2.75]), ([False, False], [3.5, 2.25])]
)
def test_columns_have_their_own_limits_and_may_be_continuous(whole, values):
    model, costs = Model(seed=0), np.array([-3.0, -2.0])
    model.add_columns(costs, upper=np.array([3.5, math.inf]))
    model.add_rows(-math.inf, np.array([11.5]), Entries.join((0, BOTH, 2)))
    outcome = model.solve_mip(np.array(whole), None, 60, lambda _: False)
    assert outcome.complete
    assert (list(outcome.values), outcome.bound) == (pytest.approx(values), pytest.approx(costs @ values))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda model: model.add_rows(0, np.ones(1), Entries.join((0, [1, 1], 1))),
        lambda model: model.add_rows(0, np.ones(1), Entries.join((BOTH, 0, 1))),
        lambda model: model.add_rows(0, np.ones(1), Entries.join((0, [2], 1))),
        lambda model: model.add_rows(0, np.ones(2), Entries(BOTH, BOTH, np.ones(1))),
        lambda model: model.set_costs(BOTH, np.ones(1)),
        lambda model: model.solve_mip(WHOLE, np.ones(1), 60, print),
        lambda model: model.solve_mip(WHOLE[:1], None, 60, print),
        lambda model: model.add_columns(np.ones(3), np.ones(2)),
    ],
    ids=[
        "repeated index",
        "no such row",
        "no such column",
        "short values",
        "short costs",
        "partial start",
        "short integrality",
        "short upper limits",
    ],
)
def test_misuse_is_an_error(misuse):
    with pytest.raises(HighsError):
        misuse(knapsack())


def test_an_lp_without_an_optimum_is_an_error(run):
    model = knapsack()
    model.add_rows(5, np.array([math.inf]), Entries.join((0, BOTH, 1)))
    with pytest.raises(HighsError, match="Infeasible"):
        model.solve_lp(run)


def test_works_on_a_thread_whose_thread_count_is_already_fixed(run):
    def after_the_users_own_solve():
        own = highspy.Highs()
        own.silent()
        own.setOptionValue("threads", 2)
        own.minimize(own.addVariable(0, 1))
        return knapsack().solve_lp(run).objective

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(after_the_users_own_solve).result() == -4
