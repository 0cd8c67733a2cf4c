"""A staged sweep: each period builds on the design of the one before."""

from collections.abc import Callable, Sequence

from linkwright.formats.measures import stated_measure
from linkwright.instance import Instance
from linkwright.planning.building_on import take_over
from linkwright.planning.order_list import full_order_records, without_blank_columns
from linkwright.planning.periods import RunningPlan
from linkwright.scenarios.comparison import Comparison, heading, staging_note
from linkwright.scenarios.dispatch import Dispatcher
from linkwright.scenarios.job import Job
from linkwright.scenarios.outcome import Outcome, paid_once
from linkwright.support.remarks import term_in
from linkwright.validation import validate
from linkwright.validation.messages import warn

Period = tuple[Outcome, Instance]


def run_stages(
    dispatcher: Dispatcher,
    network: Instance,
    outcomes: Sequence[Outcome],
    job_for: Callable[[Outcome, Instance], Job],
) -> list[Period]:
    """Solves the periods in turn, up to the first without a design. Returns those that have a result."""
    network, periods, start = validate(network), [], None
    term = network.months_included
    if term is None and term_in(network.description):
        warn(
            f"{network.name} holds totals without their one-off parts, so each period's orders are charged "
            "the whole term; sweep the tables that it was made from"
        )
    plan = RunningPlan(network) if _fees_go_on(network) else None
    for outcome in outcomes:
        outcome.months = term and term / len(outcomes)
        if start and plan:
            plan.carry_out(start, outcome.months)
            outcome.bill_before = 0 if term else (start.cost or 0) - paid_once(start)
        elif start:
            take_over(network, start, outcome.label)
        job = job_for(outcome, plan.instance() if plan else validate(network))
        job.start = start
        dispatcher.run([(outcome, job)])
        if outcome.result is not None:
            periods.append((outcome, job.instance))
        if outcome.result is None or outcome.status not in ("optimal", "feasible"):
            break
        start = outcome.result
    return periods


def _fees_go_on(network: Instance) -> bool:
    """Otherwise all prices are paid once, and a link costs nothing more when it is there."""
    return (
        network.months_included is not None
        or stated_measure(network.units.cost or "").period not in (None, "once")
        or any(link.existing and link.keep_cost for link in network.links)
        or any(router.existing and router.cost for node in network.nodes for router in node.routers)
    )


def plan_page(comparison: Comparison, periods: list[Period]) -> bytes:
    from linkwright.report.plan import render_plan

    solved = [(instance, outcome.result) for outcome, instance in periods if outcome.result]
    return render_plan(comparison.records(), solved, staging_note(comparison.outcomes)).encode()


def orders_workbook(comparison: Comparison) -> bytes:
    from linkwright.formats.tables.layout import rows_of
    from linkwright.formats.tables.workbooks.writing import Remark, workbook_bytes

    orders = [
        # Each period has its own rest of the term, so no price over that could stand in one column.
        {"period": outcome.what_ifs["period"]}
        | {name: cell for name, cell in record.items() if not name.startswith("price over")}
        for outcome in comparison.outcomes
        if outcome.result
        for record in full_order_records(outcome.result)
        if record["action"] != "keep"
    ]
    periods = rows_of(comparison.records())
    periods[0] = [heading(name, comparison.outcomes) for name in periods[0]]
    rows = rows_of(without_blank_columns(orders)) if orders else [["nothing to order"]]
    remarks = [
        Remark([f"Period {outcome.what_ifs['period']}: {' '.join(outcome.result.caveats)}"])
        for outcome in comparison.outcomes
        if outcome.result and outcome.result.caveats
    ]
    sheets = {"orders": [*rows, *remarks], "periods": periods}
    return workbook_bytes(sheets, {"periods": staging_note(comparison.outcomes)})
