"""The report of a plan over several periods: their costs, and each one's orders and map."""

from collections.abc import Mapping, Sequence
from typing import Any

from markupsafe import Markup

from linkwright.instance import Instance
from linkwright.report.drawing import Drawing
from linkwright.report.facts import Facts
from linkwright.report.rendering import asset, render
from linkwright.result import Result


def render_plan(
    records: Sequence[Mapping[str, Any]], solved: Sequence[tuple[Instance, Result]], method: str
) -> str:
    """`records` are a sweep's, one for every period. `solved` are the first ones, which have a result."""
    periods = [Facts(instance, result) for instance, result in solved]
    maps = [Markup(render("map.svg", facts=facts, drawing=Drawing(facts))) for facts in periods]
    return render(
        "plan.html",
        records=records,
        periods=periods,
        maps=maps,
        unit=periods[0].units.cost if periods else None,
        in_turn=method,
        style=Markup(asset("report.css")),
    )
