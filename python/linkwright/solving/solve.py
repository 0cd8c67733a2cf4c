"""`solve`: runs a method on its own thread, and stays responsive on the caller's."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterable

from msgspec.structs import replace

from linkwright.errors import InputError, UnsupportedError, is_lack_of_memory
from linkwright.instance import Instance
from linkwright.planning.orders import escaped_fees
from linkwright.planning.provenance import provenance_of
from linkwright.result import Diagnosis, Progress, Result
from linkwright.solving.dispatch import run_method
from linkwright.solving.notebooks import attach_map
from linkwright.solving.numbering import ListedRouting, Numbered, on_offer
from linkwright.solving.result_building import design_result, diagnose, limit_prices, result_without_design
from linkwright.solving.route_names import number_routes
from linkwright.solving.run import Run
from linkwright.solving.settings import DEFAULT_TIME_LIMIT, Method, Settings, available_cores, member_names
from linkwright.validation import validate
from linkwright.validation.messages import warn

_POLL_SECONDS = 0.1
_WIND_DOWN_SECONDS = 0.25
"""How long a method gets to return once it should. One that takes longer is left to end by itself."""
_DIAGNOSIS_OVERTIME_SECONDS = 0.25
_POLISHING_WORK = (0.3, 0.01)
"""Where hops are free, and where their cost has kept routes short already."""
_EARLY_DIAGNOSIS_SECONDS = 1.0
_EARLY_DIAGNOSIS_SHARE = 0.5
_MAX_DIAGNOSIS_SECONDS = 30.0
_SECONDS_BETWEEN_DESIGNS = (1.0, 2.5)
"""At least and at most. In between, designs get a small share of the time."""
_SHARE_FOR_DESIGNS = 0.02


def solve(
    instance: Instance,
    *,
    method: Method = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    gap: float = 0.0,
    threads: int | None = None,
    seed: int = 0,
    start: Result | str | os.PathLike[str] | None = None,
    work_limit: float | None = None,
    portfolio: str | Iterable[str] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_design: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Designs a network, and proves how far from optimal the design can be.

    Args:
        method: `auto`, or the paper's `ld`, `cg` or `mip`.
        time_limit: In seconds; `math.inf` for none.
        gap: Stop once (cost - lower bound) / cost is no more than this.
        threads: All cores by default.
        start: An earlier result, or its file. It is repaired where the instance has changed, and the
            result is never dearer than a start that is still valid.
        work_limit: In units of very roughly a second of one core. With it, the same seed and threads
            give the same answer, unless the time limit comes first.
        portfolio: For `auto`: the only searches and bounds to run, as in `["routes", "packing"]`, or those
            to leave out, as in `["-transit"]`.
        on_progress: Called about ten times a second, on the calling thread.
        on_design: Called with the first design, and then every few seconds if there is a better one.
        stop: Setting it ends the run, as Ctrl-C does, with the best result so far marked `interrupted`.

    Raises:
        InputError: The instance, the start or a setting is wrong.
        UnsupportedError: The instance is too large for the method, or a named member cannot run on it.
    """
    started = time.monotonic()
    threads = available_cores() if threads is None else threads
    settings = Settings(method, time_limit, work_limit, gap, threads, seed, member_names(portfolio))
    provenance = provenance_of(instance)
    instance, start = validate(instance), _read_start(start)
    stop = stop or threading.Event()
    run = Run(Numbered.of(instance), settings, started, stop)
    if start is not None:
        run.start = number_routes(on_offer(instance), run.numbered, run.problem, start.routes, start.detours)
        run.offer(run.start, "start")

    def with_provenance(result: Result) -> Result:
        return replace(result, options=dict(provenance.options), readings=list(provenance.readings))

    def result_for(design: ListedRouting) -> Result:
        return with_provenance(design_result(instance, run, design, start))

    listeners = _Listeners(run, result_for, on_progress, on_design)
    diagnoser = _Diagnoser(instance, run, stop)

    def attend() -> None:
        listeners.notify()
        diagnoser.look_early()

    interrupted = _supervise(run, stop, attend)
    if run.design is not None:
        design = _polished(run, run.design)
        result = result_for(design)
        result.limit_prices = limit_prices(instance, run, design, result.links)
        for escape in escaped_fees(instance, result):
            warn(escape)
    elif run.unpriced_link is not None:
        raise UnsupportedError(
            f"link {on_offer(instance).links[run.unpriced_link].id!r}: its modules can be combined in too "
            "many ways to tell the cheapest; leave some kinds out, or round their capacities"
        )
    else:
        result = with_provenance(result_without_design(instance, run, diagnoser.conclude(interrupted)))
    result.interrupted = interrupted or stop.is_set()
    attach_map(instance, result)
    for relaxation, (bound, cost) in run.refuted.items():
        warnings.warn(
            f"a defect in Linkwright: the {relaxation} bound of {bound} passed a design that costs {cost}, "
            "so this run does without that bound; please report the instance",
            RuntimeWarning,
            stacklevel=2,
        )
    if on_progress is not None and result.history:
        on_progress(result.history[-1])
    return result


def _polished(run: Run, design: ListedRouting) -> ListedRouting:
    polished = run.problem.polish(
        *design, _POLISHING_WORK[any(run.numbered.protocol_cost) and not run.problem.has_restoration]
    )
    run.offer(polished, "polish")
    # Where the cost of modules is only estimated, a faster route may turn out dearer.
    cost, violation = run.problem.evaluate(*polished)
    return polished if violation == 0 and cost <= run.cost * (1 + run.problem.rounding_error) else design


def _read_start(start: object) -> Result | None:
    if isinstance(start, str | os.PathLike):
        from linkwright.formats import read_solution

        return read_solution(start)
    if start is None or isinstance(start, Result):
        return start
    raise InputError(f"start must be a Result or the path of a solution file, not {type(start).__name__}")


def _supervise(run: Run, stop: threading.Event, attend: Callable[[], None]) -> bool:
    """Runs the method to its end, and returns whether Ctrl-C cut it short."""
    failures: list[BaseException] = []

    def work() -> None:
        try:
            run_method(run)
        except BaseException as error:
            failures.append(error)
        finally:
            ended.set()

    ended, interrupted = threading.Event(), False
    try:
        # A new thread also lets HiGHS take its thread count, whatever the caller has run before.
        threading.Thread(target=work, name="linkwright").start()
        while not (stop.is_set() or ended.wait(min(_POLL_SECONDS, run.seconds_left)) or run.stopped):
            attend()
    except KeyboardInterrupt:
        interrupted = True
    finally:
        run.stop()
    ended.wait(_WIND_DOWN_SECONDS)
    if failures and run.design is not None and is_lack_of_memory(failures[0]):
        warnings.warn("memory ran out, so the search ended early", RuntimeWarning, stacklevel=3)
    elif failures:
        raise failures[0]
    return interrupted


class _Diagnoser:
    """Looks for the cause when there is no design."""

    def __init__(self, instance: Instance, run: Run, stop: threading.Event) -> None:
        self._instance, self._run, self._stop = instance, run, stop
        self._early: Diagnosis | None = None

    def look_early(self) -> None:
        """A plain cause is found in less time than a method would go on searching in vain."""
        run = self._run
        if (
            self._early is None
            and run.design is None
            and (run.has_searched or run.problem.has_restoration)
            and run.seconds > _EARLY_DIAGNOSIS_SECONDS
        ):
            end = run.seconds + min(run.seconds_left, _MAX_DIAGNOSIS_SECONDS) * _EARLY_DIAGNOSIS_SHARE
            self._early = diagnose(
                self._instance,
                run,
                lambda: run.seconds > end or run.design is not None or self._stop.is_set(),
            )
            if self._early.causes:
                run.stop()

    def conclude(self, interrupted: bool) -> Diagnosis:
        if self._early is not None and self._early.causes:
            return self._early
        run = self._run
        least = run.seconds + _DIAGNOSIS_OVERTIME_SECONDS
        most = least + (0 if interrupted else min(run.seconds_left, _MAX_DIAGNOSIS_SECONDS))
        return diagnose(self._instance, run, lambda: run.seconds > (least if self._stop.is_set() else most))


class _Listeners:
    """Calls the user's callbacks."""

    def __init__(
        self,
        run: Run,
        result_for: Callable[[ListedRouting], Result],
        on_progress: Callable[[Progress], None] | None,
        on_design: Callable[[Result], None] | None,
    ) -> None:
        self._run, self._result_for = run, result_for
        self._on_progress, self._on_design = on_progress, on_design
        self._reported: object = None
        self._next_report = 0.0

    def notify(self) -> None:
        run, design = self._run, self._run.design
        if self._on_progress is not None and not run.proven_infeasible:
            self._on_progress(run.progress())
        now = run.seconds
        if self._on_design and design and design is not self._reported and now >= self._next_report:
            self._on_design(self._result_for(design))
            least, most = _SECONDS_BETWEEN_DESIGNS
            pause = min(max(least, (run.seconds - now) / _SHARE_FOR_DESIGNS), most)
            self._reported, self._next_report = design, now + pause
