"""The `sweep` function: checks what is asked, then has every scenario solved."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from numbers import Integral

from linkwright.errors import InputError, LinkwrightError
from linkwright.formats import read
from linkwright.formats.options import Figure
from linkwright.instance import Instance
from linkwright.scenarios.comparison import Comparison
from linkwright.scenarios.dispatch import Dispatcher, Pool
from linkwright.scenarios.job import Job
from linkwright.scenarios.lifting import plan_studies, run_studies
from linkwright.scenarios.outcome import Outcome
from linkwright.scenarios.processes import LocalPool
from linkwright.scenarios.sources import Instances, load
from linkwright.scenarios.stages import orders_workbook, plan_page, run_stages
from linkwright.scenarios.store import ORDERS, PLAN, PLOT, TABLE, Store
from linkwright.scenarios.what_ifs import Grid, ProtectionChoice, apply
from linkwright.solving.settings import DEFAULT_TIME_LIMIT, Method, Settings, available_cores
from linkwright.support.atomic_files import FilePath


def sweep(
    instances: Instances,
    *,
    traffic: Iterable[Figure] | None = None,
    delay_limits: Iterable[Figure] | None = None,
    protection: Iterable[ProtectionChoice] | None = None,
    max_utilisation: Iterable[Figure] | None = None,
    without: Iterable[str] | None = None,
    lift: Iterable[str] | None = None,
    seeds: Iterable[int] | None = None,
    staged: bool = False,
    method: Method = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    work_limit: float | None = None,
    gap: float = 0,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    output: FilePath | None = None,
    on_outcome: Callable[[Outcome], None] | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """Solves every instance under every combination of the what-ifs, and compares the answers.

    A scenario that fails becomes a row with its error. Ctrl-C returns what there is so far.

    Args:
        instances: An instance, a file or a folder of files, or several of these.
        traffic: Factors on the size of every transport. These and the next factors and shares may be texts
            such as `"120%"`.
        delay_limits: Factors on every `max_delay` and on `max_total_delay`.
        protection: The protection of every transport; `given` keeps each one's own.
        max_utilisation: Shares of its capacity that a link's load may fill, in place of the instance's.
        without: Links to take away, one at a time. The whole network is solved too.
        lift: Rules to lift, one at a time, to see what each costs: `transit`, `ports`, `carriers`, `hops`,
            `availability`, `delay`, `security`, `utilisation`, `risks`, `survival`, or `all` at once.
            `each` stands for all of these that an instance has.
        seeds: Seeds of the search. With `lift`, those that measure its spread: 0, 1 and 2 by default.
        staged: Takes the traffic factors as periods, each of which builds on the design of the one before.
            Each period is optimised in turn, not all together.
        method: As for `solve`. So are `time_limit`, `work_limit` and `gap`, for each scenario.
        threads: For each scenario. By default the workers share the cores; on a cluster it is 1.
        workers: How many scenarios run at once. By default, as many as keep every core busy.
        scheduler: The address of a Dask scheduler, to solve on its cluster.
        output: A folder for each result as it ends, the table and the plot. Results that it holds
            for the same instance and settings are not solved again.
        on_outcome: Called on the calling thread as each scenario ends.
        stop: Setting this event has the effect of Ctrl-C.
    """
    grid = Grid(traffic, delay_limits, protection, without, seeds, max_utilisation, staged, lift)
    Settings(method, time_limit, work_limit, gap, 1 if threads is None else threads, seed=0)
    if workers is not None and not (isinstance(workers, Integral) and workers >= 1):
        raise InputError(f"workers must be a whole number, 1 or more, not {workers!r}")
    sources = load(instances, read)
    if staged and len(sources) > 1:
        raise InputError(f"a staged sweep plans one network, but there are {len(sources)} instances")
    for name, content in sources:
        if isinstance(content, Instance):
            grid.check_against(content, name)
    rows = [(source, Outcome(source.name, what_ifs)) for source in sources for what_ifs in grid]
    studies = plan_studies(rows, grid) if grid.lift else []
    report = on_outcome or (lambda _: None)
    stop = stop or threading.Event()

    # Plain numbers of one type, so that a limit of 10 and one of 10.0 have the same fingerprint.
    limits = (float(time_limit), None if work_limit is None else float(work_limit), float(gap))
    threads, workers = (None if count is None else int(count) for count in (threads, workers))

    def job_for(outcome: Outcome, network: Instance) -> Job:
        return Job(
            apply(outcome.what_ifs, network), method, *limits, threads, outcome.what_ifs.get("seed", 0)
        )

    def scenarios() -> Iterator[tuple[Outcome, Job]]:
        for (_, content), outcome in rows:
            if isinstance(content, LinkwrightError):
                outcome.error = "; ".join(str(content).splitlines())
                report(outcome)
            else:
                yield outcome, job_for(outcome, content)

    outcomes, first, periods = [outcome for _, outcome in rows], sources[0].content, []
    with closing(_open_pool(scheduler, 1 if staged else len(rows), workers, threads)) as pool:
        store = None if output is None else Store(output, staged)
        with _stop_on_ctrl_c(stop):
            dispatcher = Dispatcher(pool, store, report, stop)
            if staged and isinstance(first, Instance):
                periods = run_stages(dispatcher, first, outcomes, job_for)
            else:
                dispatcher.run(scenarios())
            if later := sum(len(study.lifted) for study in studies):
                # These may be many more than the first, so they share this machine's cores anew.
                with closing(pool if scheduler else _open_pool(None, later, workers, threads)) as later_pool:
                    run_studies(Dispatcher(later_pool, store, report, stop), studies, job_for)
                outcomes = [outcome for study in studies for outcome in study.outcomes]
            comparison = Comparison(outcomes, interrupted=stop.is_set())
            if store is not None:
                files = {TABLE: comparison.csv().encode("utf-8-sig"), PLOT: comparison.plot().encode()}
                if staged:
                    files |= {ORDERS: orders_workbook(comparison), PLAN: plan_page(comparison, periods)}
                store.save_files(files)
    return comparison


def share_cores(cores: int, scenarios: int, workers: int | None, threads: int | None) -> tuple[int, int]:
    """The workers, and the threads of each. Separate solves use cores better than one solve's threads."""
    workers = min(scenarios, workers or max(1, cores // (threads or 1)))
    return workers, threads or max(1, cores // workers)


def _open_pool(scheduler: str | None, scenarios: int, workers: int | None, threads: int | None) -> Pool:
    if scheduler is None:
        return LocalPool(*share_cores(available_cores(), scenarios, workers, threads))
    from linkwright.scenarios.cluster import DaskPool

    return DaskPool(scheduler, workers)


@contextmanager
def _stop_on_ctrl_c(stop: threading.Event) -> Iterator[None]:
    """An exception could strike between a result's arrival and its saving; an event cannot."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def handle(*_signal: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a second Ctrl-C does not wait

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
