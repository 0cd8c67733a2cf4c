"""The default method: a first design, then local search beside three relaxations that take turns.

`schedule`, `workers`, `shape` and `budget` decide what runs when. `search*` drive the core's two searches,
`packing*`, `transit`, `split_flow` and `connectivity` one bound each. All tuning is in `settings`.
"""

from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.connectivity import bound_by_connectivity
from linkwright.solving.auto.packing import PackingBound
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.schedule import Schedule
from linkwright.solving.auto.search import Search
from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.auto.shape import Shape
from linkwright.solving.auto.workers import Task, Workers
from linkwright.solving.run import Run


def solve_auto(run: Run) -> None:
    budget = Budget(run)
    run.phase = "first design"
    ascent = PackingAscent(run, budget)
    if run.proven_infeasible or not ascent.ready:
        return
    shape = Shape(run, hop_bound=run.bound)
    searches = [Search(run, budget, ascent, shape.suits_option_search, 0)]
    searches[0].construct(run.start)
    bound_by_connectivity(run, searches[0])

    run.phase = "Lagrangean bound"
    allowed = SCHEDULE.first_ascent_share * budget.left
    if shape.is_all_options:
        ascent.begin_first(min(SCHEDULE.head_start, allowed))
    else:
        ascent.run_first(allowed)
        searches[0].construct(ascent.core.rounding(), is_last=True)
        searches[0].construct(None)

    packing = PackingBound(run, budget, ascent)
    schedule, workers = Schedule(budget, packing), Workers(run, budget)
    further = shape.further_relaxations(budget, ascent.core)
    while not run.finished:
        if run.design is not None and budget.spent > SCHEDULE.head_start:
            schedule.admit(further)
        task = schedule.next_task()
        searchers = _count_searchers(run, task, packing, searches)
        searches.extend(
            Search(run, budget, ascent, shape.suits_option_search, index)
            for index in range(len(searches), searchers)
        )
        run.phase = "local search" if task is None else task.phase
        schedule.record(workers.work(task, searches[:searchers]))


def _count_searchers(run: Run, task: Task | None, packing: PackingBound, searches: list[Search]) -> int:
    threads = run.settings.threads
    if task is None:
        return threads
    if task.phase != "branch and bound":
        return max(1, threads - 1)
    is_needless = searches[0].exhausted or (
        task is packing.branching and packing.branching.within_reach and searches[0].stale
    )
    return 0 if is_needless else max(1, int(SCHEDULE.branching_search_share * threads))
