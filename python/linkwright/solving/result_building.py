"""Turns the state of a run into a checked result."""

import math
from collections.abc import Callable

from linkwright.analysis.changes import compare
from linkwright.analysis.checker import check
from linkwright.instance import Instance
from linkwright.planning.orders import add_context, add_orders
from linkwright.result import Cause, Diagnosis, LimitPrice, Progress, Result, UsedLink, relative_gap
from linkwright.solving.numbering import ListedRouting, on_offer
from linkwright.solving.route_names import name_detours, name_links, name_routes
from linkwright.solving.run import OPTIMALITY_GAP, Run
from linkwright.support.remarks import NEAREST_ONLY
from linkwright.validation.messages import some

_MAX_HISTORY = 200
_MAX_LIMIT_PRICES = 20
_NEARLY_FULL = 0.8
"""A dual price comes from the relaxation, which may fill a link that the design leaves half empty."""
_MAX_UNEXPLAINED = 20


def design_result(instance: Instance, run: Run, design: ListedRouting, start: Result | None) -> Result:
    """The result for a design. It has passed the independent check."""
    fixed, offered = run.numbered.fixed_cost, on_offer(instance)
    cost, bound = run.problem.evaluate(*design)[0] + fixed, run.bound + fixed
    result = Result(
        instance=instance.name,
        status="optimal" if bound >= cost * (1 - OPTIMALITY_GAP) else "feasible",
        cost=cost,
        lower_bound=bound,
        gap=relative_gap(cost, bound),
        seconds=run.seconds,
        links=name_links(offered, run.problem, design),
        routes=name_routes(offered, run.numbered, design),
        detours=name_detours(offered, run.numbered, run.problem, design),
        method=run.settings.method,
        design_by=run.design_by,
        bound_by=run.bound_by,
        members=run.members(),
        history=_history(run, Progress(run.seconds, run.phase, cost, bound)),
    )
    add_orders(instance, result)
    if violations := check(instance, result):
        raise RuntimeError(f"a defect in Linkwright: its own check refused the result: {violations[0]}")
    result.changes = None if start is None else compare(start, result)
    return result


def limit_prices(
    instance: Instance, run: Run, design: ListedRouting, links: list[UsedLink]
) -> list[LimitPrice]:
    """The limits whose dual prices are worth the most, dearest first for a like relative change."""
    # No relaxation prices the loads in a failure, which are what fills such a network.
    if run.capacity_prices is None or run.problem.has_restoration:
        return []
    prices = [LimitPrice("max_total_delay", None, run.numbered.max_total_delay, run.delay_price)]
    capacity_prices = {
        link.id: price for link, price in zip(on_offer(instance).links, run.capacity_prices, strict=True)
    }
    prices += [
        LimitPrice("capacity", link.id, link.capacity, capacity_prices[link.id])
        for link in links
        if link.capacity and link.load >= _NEARLY_FULL * instance.max_utilisation * link.capacity
    ]
    for transport, price in run.problem.delay_limit_prices(*design, run.capacity_prices, run.delay_price):
        limit = run.numbered.transports[transport].max_delay
        prices.append(LimitPrice("max_delay", instance.transports[transport].id, limit, price))
    prices = [price for price in prices if price.estimated_saving_per_unit > 0 and price.limit < math.inf]
    prices.sort(key=lambda price: -price.limit * price.estimated_saving_per_unit)
    return prices[:_MAX_LIMIT_PRICES]


def diagnose(instance: Instance, run: Run, out_of_time: Callable[[], bool]) -> Diagnosis:
    """Says why there is no design. A cause that is found proves that there can be none."""
    from linkwright.analysis.diagnosis import broken_limits, find_causes

    forbidden, instance = [link.id for link in instance.links if link.forbidden], on_offer(instance)
    routes = [] if run.closest is None else name_routes(instance, run.numbered, run.closest)
    detours = [] if run.closest is None else name_detours(instance, run.numbered, run.problem, run.closest)
    broken = broken_limits(instance, routes, detours) if routes else []
    links = [link for limit in broken for link in limit.links]
    transports = [instance.transports[index].id for index in run.unroutable]
    causes = find_causes(instance, out_of_time, suspect_links=links, suspect_transports=transports)
    if causes and forbidden:
        causes[0].cure += f" It may also help to allow what is forbidden: {some('link', forbidden)}."
    diagnosis = Diagnosis(causes)
    if not causes:
        diagnosis = Diagnosis([_unroutable(name) for name in transports[:_MAX_UNEXPLAINED]], routes, broken)
    if diagnosis.causes and NEAREST_ONLY in instance.description:
        diagnosis.causes[0].cure += " It may also help to propose more links, with a higher --candidates."
    return diagnosis


def _unroutable(transport: str) -> Cause:
    """For a proof by the solver that the diagnosis has no plainer words for."""
    message = f"Transport {transport!r} has no routes that keep all its limits, even on an empty network."
    cure = "Loosen its protection or its limits on delay, hops or availability, or add links."
    return Cause("no_valid_routes", message, cure, [transport])


def result_without_design(instance: Instance, run: Run, diagnosis: Diagnosis) -> Result:
    infeasible = bool(diagnosis.causes) or run.proven_infeasible
    result = Result(
        instance=instance.name,
        status="infeasible" if infeasible else "unknown",
        cost=None,
        lower_bound=None if infeasible else run.progress().lower_bound,
        gap=None,
        seconds=run.seconds,
        links=[],
        routes=[],
        method=run.settings.method,
        bound_by=run.bound_by if run.proven_infeasible or not infeasible else None,
        members=run.members(),
        history=[] if infeasible else _history(run, run.progress()),
        diagnosis=diagnosis,
    )
    add_context(instance, result)
    return result


def _history(run: Run, last: Progress) -> list[Progress]:
    events = [event for event in run.history if event.seconds < last.seconds]
    stride = math.ceil(len(events) / _MAX_HISTORY) or 1
    first_design = next((event for event in events if event.cost is not None), None)
    return [event for at, event in enumerate(events) if at % stride == 0 or event is first_design] + [last]
