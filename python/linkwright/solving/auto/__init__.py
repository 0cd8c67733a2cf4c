"""The default method: a first design, then local search beside relaxations that take turns.

`schedule`, `workers`, `shape` and `budget` decide what runs when. `*search*` drive the core's searches,
`packing*`, `transit`, `split_flow`, `cut_sets` and `connectivity` one bound each.
All tuning is in `settings`.
"""

from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.connectivity import bound_by_connectivity
from linkwright.solving.auto.packing import PackingBound
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.restoration_search import RestorationSearch
from linkwright.solving.auto.schedule import Schedule
from linkwright.solving.auto.search import Search
from linkwright.solving.auto.settings import SCHEDULE
from linkwright.solving.auto.shape import Shape
from linkwright.solving.auto.workers import Searcher, Task, Workers
from linkwright.solving.run import Run


def solve_auto(run: Run) -> None:
    budget = Budget(run)
    run.phase = "first design"
    ascent, shape = PackingAscent(run, budget), Shape(run)

    def new_search(index: int) -> Search | RestorationSearch:
        seed = (run.settings.seed + index * 0x9E3779B97F4A7C15) % 2**64
        if run.problem.has_restoration:
            return RestorationSearch(run, budget, seed)
        return Search(run, budget, ascent, shape.suits_option_search, index, seed)

    if not (run.problem.is_dense and shape.has_free_hops):
        ascent.price_alone()
        shape.hop_bound = run.bound
    if isinstance(first := new_search(0), Search):
        _begin(run, budget, shape, ascent, first)
    searches: list[Searcher] = [first]
    if run.finished:
        return

    packing = PackingBound(run, budget, ascent)
    schedule, workers = Schedule(budget, packing), Workers(run, budget)
    further = shape.further_relaxations(budget, ascent)
    while not run.finished:
        if run.design is not None and (budget.spent > SCHEDULE.head_start or not ascent.has_begun):
            schedule.admit(further)
        if not ascent.has_begun and budget.spent > shape.packing_delay:
            ascent.begin_first(SCHEDULE.trial_share * budget.spent)
        task = schedule.next_task()
        searchers = _count_searchers(run, task, packing, searches)
        searches.extend(map(new_search, range(len(searches), searchers)))
        run.phase = "local search" if task is None else task.phase
        schedule.record(workers.work(task, searches[:searchers]))


def _begin(run: Run, budget: Budget, shape: Shape, ascent: PackingAscent, search: Search) -> None:
    """Makes the first designs and bounds."""
    search.construct(run.start, None if run.problem.is_dense else ascent.core.quick_guide())
    bound_by_connectivity(run, search)
    run.phase = "Lagrangean bound"
    allowed = SCHEDULE.first_ascent_share * budget.left
    if not shape.is_all_options:
        ascent.run_first(allowed)
        if not run.finished:
            search.construct(ascent.core.rounding(), ascent.core.quick_guide(), is_last=True)
            search.construct(None, ascent.core.quick_guide())
    elif not run.problem.is_dense:
        ascent.begin_first(min(SCHEDULE.head_start, allowed))


def _count_searchers(run: Run, task: Task | None, packing: PackingBound, searches: list[Searcher]) -> int:
    threads = run.settings.threads
    if task is None:
        return threads
    if task.phase != "branch and bound":
        return max(1, threads - 1)
    is_needless = searches[0].exhausted or (
        task is packing.branching and packing.branching.within_reach and searches[0].stale
    )
    return 0 if is_needless else max(1, int(SCHEDULE.branching_search_share * threads))
