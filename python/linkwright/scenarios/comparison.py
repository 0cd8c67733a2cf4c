"""The outcomes of a sweep side by side: as records, as a table for a terminal, as CSV and as a plot."""

import csv
import io
import textwrap
from dataclasses import dataclass
from typing import Any

from linkwright.formats.tables.text_cells import write_text_cell
from linkwright.planning.order_list import IN_TURN, RUNNING_BILL, SHARED_TERM, orders_of
from linkwright.planning.prices import tidy
from linkwright.scenarios.outcome import Outcome, cost_unit
from linkwright.scenarios.savings import Saving, explain
from linkwright.support.columns import Column, lay_out
from linkwright.support.text import (
    counted,
    headed,
    listing,
    money,
    number,
    percent,
    printable,
    rounded_down,
    rounded_up,
)

_LONGEST_CELL = 2000
_TEXT_COLUMNS = ("instance", "protection", "without", "lift", "status", "verdict")
_COSTS = ("cost", "total", "lower_bound", "saving", "spread", "at_least", "at_most")
_WIDTH = 80
_SHORT_HEADING = 8
_SPARE_COLUMNS = ("seconds", "links", "lower_bound", "change")
"""What a table that is too wide gives up, in this order."""
_ORDERS = ("replace", "cancel", "upgrade", "build")


@dataclass
class Comparison:
    """What `sweep` returns: an outcome for every scenario, in the order of the grid."""

    outcomes: list[Outcome]
    interrupted: bool = False

    def records(self) -> list[dict[str, Any]]:
        """A row for each scenario, ready for a data frame.

        `change` is the cost relative to the first scenario of the same instance: 0.1 is 10% more.
        Where a rule is lifted, it is relative to the cheapest design with all rules, as is the `saving`.
        Staged periods have the running `total` instead, and the links to `build` and `upgrade`.
        """
        total = 0.0
        first_costs: dict[str, float | None] = {}
        rows = []
        for outcome in self.outcomes:
            result, cost = outcome.result, outcome.cost
            first = first_costs.setdefault(outcome.instance, cost)
            comparison = {"change": (cost - first) / first if first and cost is not None else None}
            if "period" in outcome.what_ifs:
                total = tidy(total + (cost or 0))
                actions = [link.action for link in orders_of(result)] if result else []
                figures = {
                    "total": total,
                    "build": actions.count("build"),
                    "upgrade": actions.count("upgrade"),
                }
                if self._has_contracts:
                    figures |= {action: actions.count(action) for action in ("replace", "cancel")}
                comparison = {name: None if cost is None else figure for name, figure in figures.items()}
            elif "lift" in outcome.what_ifs:
                comparison = _saving_figures(outcome)
            rows.append(
                {
                    "instance": outcome.instance,
                    **outcome.what_ifs,
                    "status": outcome.status,
                    "cost": cost,
                    **comparison,
                    "lower_bound": outcome.lower_bound,
                    "gap": result and result.gap,
                    "links": len(result.links) if result and cost is not None else None,
                    "seconds": result and round(result.seconds, 3),
                    "note": _note(outcome),
                    "solution": outcome.path and f"{outcome.path.parent.name}/{outcome.path.name}",
                }
            )
        return rows

    @property
    def _has_contracts(self) -> bool:
        first = self.outcomes[0].result
        links = first.links + first.idle_links if first else []
        return any(link.old_cost or link.action == "cancel" for link in links)

    def csv(self) -> str:
        """The records as CSV. Text that a spreadsheet would take for a formula is put in single quotes."""
        rows = self.records()
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(rows[0])
        writer.writerows(map(_csv_cell, row.values()) for row in rows)
        return text.getvalue()

    def plot(self) -> str:
        """The cost against the varied value, as an SVG document."""
        from linkwright.scenarios.plot import plot

        return plot(self.outcomes)

    def __str__(self) -> str:
        rows = self.records()
        hidden = {"note", "solution"}
        if self.outcomes[0].months:
            hidden.add("lower_bound")
        if not self.outcomes[0].what_ifs:
            hidden.add("change")
        elif len({outcome.instance for outcome in self.outcomes}) == 1:
            hidden.add("instance")
        if len({saving.spread for saving in self._savings}) < 2:
            hidden.add("spread")  # A note gives it.
        if "lift" in rows[0] and not self._savings:
            hidden |= {"change", *Saving._fields}
        names = [name for name in rows[0] if name not in hidden]
        columns = [
            Column(
                printable(heading(name, self.outcomes)),
                [_shown(name, row[name]) for row in rows],
                name not in _TEXT_COLUMNS,
            )
            for name in names
        ]
        if len(lay_out(columns)[0]) > _WIDTH:
            columns = [column._replace(heading=_in_two_lines(column.heading)) for column in columns]
        fixed = [name for name in self.outcomes[0].what_ifs if len({row[name] for row in rows}) == 1]
        # A plan never hides an order. Where each period has a design, its gap tells its status.
        idle = [name for name in _ORDERS if not any(row.get(name) for row in rows)]
        status = ["status"] * all(row["status"] in ("optimal", "feasible") for row in rows)
        if "period" in names:
            idle += [*status, "total"]
        elif "verdict" in names:
            idle += [*status, "gap", "seed", "spread"]
        spare = [names.index(name) for name in (*_SPARE_COLUMNS, *idle, *fixed) if name in names]
        # The second line of the headings is blank if its columns were left out.
        lines = [line for line in lay_out(columns, _WIDTH, spare) if line]
        notes = [line for note in self._notes() for line in textwrap.wrap(printable(note), _WIDTH)]
        return "\n".join([*lines, "", *notes] if notes else lines)

    def _notes(self) -> list[str]:
        """Scenarios with the same thing to say share a note."""
        labels: dict[str, list[str]] = {}
        for outcome in self.outcomes:
            if note := _note(outcome):
                labels.setdefault(note, []).append(outcome.label)
        notes = [f"{listing(names, 1)}: {note}" for note, names in labels.items()]
        if "period" in self.outcomes[0].what_ifs:
            notes.append(staging_note(self.outcomes))
        return notes + explain(self._savings, cost_unit(self.outcomes))

    @property
    def _savings(self) -> list[Saving]:
        return [outcome.saving for outcome in self.outcomes if outcome.saving]

    def __repr__(self) -> str:
        designs = sum(outcome.cost is not None for outcome in self.outcomes)
        return f"<Comparison: {counted(len(self.outcomes), 'scenario')}, {designs} with a design>"

    def _repr_svg_(self) -> str:
        return self.plot()


def staging_note(outcomes: list[Outcome]) -> str:
    """How the periods of a staged sweep are planned and charged."""
    if outcomes[0].months:
        return f"{IN_TURN} {SHARED_TERM}"
    return f"{IN_TURN} {RUNNING_BILL}" if any(outcome.bill_before for outcome in outcomes) else IN_TURN


def heading(column: str, outcomes: list[Outcome]) -> str:
    """The name of a column of the records, with its unit."""
    return headed(column.replace("_", " "), cost_unit(outcomes) if column in _COSTS else None)


def _in_two_lines(heading: str) -> str:
    return heading if len(heading) <= _SHORT_HEADING else "\n".join(heading.rsplit(" ", 1))


def _saving_figures(outcome: Outcome) -> dict[str, Any]:
    if (saving := outcome.saving) is None:
        return dict.fromkeys(["change", *Saving._fields])
    change = saving.saving and -saving.saving / (saving.saving + (outcome.cost or 0))
    return {"change": change, **saving._asdict()}


def _note(outcome: Outcome) -> str | None:
    """The error, or the first cause of infeasibility."""
    diagnosis = outcome.result and outcome.result.diagnosis
    return outcome.error or (diagnosis.causes[0].message if diagnosis and diagnosis.causes else None)


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        return write_text_cell(value[:_LONGEST_CELL], guard_formulas=True)
    return f"{value:.15g}" if isinstance(value, float) else value


def _shown(column: str, value: Any) -> str:
    if value is None:
        return "-"
    if column in _TEXT_COLUMNS or column == "seed":
        return printable(str(value))
    if column == "change":
        return f"{value:+.1%}" if value else "0%"
    if column == "seconds":
        return f"{value:.1f}"
    if column in ("at_least", "at_most"):
        return rounded_down(value) if column == "at_least" else rounded_up(value)
    if column in _COSTS:
        return money(value)
    return percent(value) if column == "gap" else number(value, digits=8)
