"""The default method: a first design, then local search beside bounds that take turns.

`portfolio` says which searches and bounds may run and which go first, from the facts in `shape`. `schedule`
gives the bounds their turns, `search` those of the searches, and `workers` runs both side by side.
`bounds` starts each bound, whose driver is a module of its own. All tuning is in `settings`.
"""

from linkwright.solving.auto.bounds import Bounds
from linkwright.solving.auto.budget import Budget
from linkwright.solving.auto.construction import Construction
from linkwright.solving.auto.packing_ascent import PackingAscent
from linkwright.solving.auto.portfolio import Portfolio
from linkwright.solving.auto.restoration_search import RestorationSearch
from linkwright.solving.auto.schedule import Schedule
from linkwright.solving.auto.search import Search
from linkwright.solving.auto.settings import SCHEDULE, SEARCH
from linkwright.solving.auto.shape import Shape
from linkwright.solving.auto.workers import Searcher, Task, Workers
from linkwright.solving.run import Run


def solve_auto(run: Run) -> None:
    budget, portfolio = Budget(run), Portfolio(Shape(run), run.settings.portfolio)
    ascent = PackingAscent(run, budget)
    bounds = Bounds(run, budget, portfolio, ascent)

    def new_search(index: int) -> Searcher:
        seed = (run.settings.seed + index * 0x9E3779B97F4A7C15) % 2**64
        if portfolio.may_run("restoration"):
            return RestorationSearch(run, budget, seed, portfolio.doubles)
        return Search(run, budget, portfolio, ascent, index, seed)

    run.phase = "first design"
    if portfolio.goes_first("hop"):
        with budget.charging("hop", run.settings.threads):
            ascent.price_alone()
    if not portfolio.may_run("restoration"):
        _open(run, budget, portfolio, bounds, ascent)
    if run.finished:
        return

    schedule, workers = Schedule(run, budget, portfolio, bounds), Workers(run, budget)
    searches: list[Searcher] = [new_search(0)]
    while not run.finished:
        task = schedule.next_task()
        searchers = _count_searchers(run, task, bounds, searches[0])
        searches.extend(map(new_search, range(len(searches), searchers)))
        run.phase = "local search" if task is None else task.phase
        took = workers.work(task, searches[:searchers])
        if task is not None:
            schedule.record(took)


def _open(run: Run, budget: Budget, portfolio: Portfolio, bounds: Bounds, ascent: PackingAscent) -> None:
    """Makes the first designs and bounds, before the threads part."""
    construction, threads = Construction(run, budget, "construction"), run.settings.threads
    with budget.charging("construction"):
        # On a large network the next design is many passes away, so mending may take as long as one.
        construction.build(
            run.start, None if run.problem.is_dense else ascent.core.quick_guide(), ascent.work
        )
    if portfolio.goes_first("connectivity"):
        with budget.charging("connectivity"):
            connectivity = bounds.start("connectivity", budget.trial)
            while connectivity.on_trial and not run.finished and (task := connectivity.next_task()):
                run.phase = task.phase
                task.advance(1)
    if not portfolio.may_run("packing"):
        return
    run.phase = "Lagrangean bound"
    allowed = SCHEDULE.first_ascent_share * budget.left
    if not portfolio.search_skips_packing:
        with budget.charging("packing", threads):
            ascent.run_first(allowed)
        if not run.finished:
            with budget.charging("construction"):
                patience = (SEARCH.mend_patience if run.design else 1) * ascent.work
                construction.build(ascent.core.rounding(), ascent.core.quick_guide(), patience)
                construction.build(None, ascent.core.quick_guide())
    elif not run.problem.is_dense:
        ascent.begin_first(min(SCHEDULE.head_start, allowed))
    elif run.design is None:
        with budget.charging("hop", threads):
            ascent.price_alone()


def _count_searchers(run: Run, task: Task | None, bounds: Bounds, search: Searcher) -> int:
    threads = run.settings.threads
    if task is None:
        return threads
    if task.phase != "branch and bound":
        return max(1, threads - 1)
    is_needless = search.exhausted or (
        task is bounds.branching and bounds.branching.within_reach and search.stale
    )
    return 0 if is_needless else max(1, int(SCHEDULE.branching_search_share * threads))
