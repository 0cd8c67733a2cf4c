"""What `solve` says when it is done."""

import math
import os
import sys
import textwrap

from linkwright.analysis.exposure import worst_exposure
from linkwright.cli.terminal import say
from linkwright.instance import Instance
from linkwright.planning.options import NEAREST_ONLY
from linkwright.planning.order_list import (
    NodeNames,
    in_ordering_sequence,
    modules_of,
    tally,
    worst_failure_of,
)
from linkwright.result import Cause, Changes, Diagnosis, Result
from linkwright.support.columns import Column, lay_out
from linkwright.support.text import (
    amount,
    counted,
    kilometres,
    listing,
    money,
    number,
    percent,
    prices_in_a_column,
    printable,
    rounded_down,
    with_unit,
)

_MOST_ORDERS = 60
_MOST_CAUSES = 8
_MOST_PRICES = 10
_MOST_LINKS = 12
_LARGE_GAP = 0.03
_LABEL_WIDTH = 14
_HEADLINES = {
    "optimal": ("Optimal design", "green"),
    "feasible": ("Design found", "green"),
    "infeasible": ("Proven infeasible", "red"),
    "unknown": ("No design found, and no proof that there is none,", "yellow"),
}


class Summary:
    def __init__(self, *, err: bool) -> None:
        self._err = err
        stream = sys.stderr if err else sys.stdout
        # Off a terminal, lines stay whole, for grep.
        self._width = (
            max(40, os.get_terminal_size(stream.fileno()).columns or 80)
            if stream and stream.isatty()
            else None
        )

    def describe(self, instance: Instance) -> None:
        counts = {
            "node": len(instance.nodes),
            "link": len(instance.links),
            "transport": len(instance.transports),
        }
        sizes = ", ".join(counted(count, noun) for noun, count in counts.items())
        self._line(f"{instance.name}: {sizes}", bold=True)
        for line in instance.description.splitlines():
            self._line(line)

    def outcome(self, instance: Instance, result: Result, seconds: float) -> None:
        headline, colour = _HEADLINES[result.status]
        ending = " (interrupted)" if result.interrupted else ""
        self._line()
        self._line(f"{headline} in {seconds:.2f} s{ending}", colour=colour, bold=True)
        if result.cost is not None:
            self._orders(result)
            self._design(instance, result, result.cost)
        elif result.lower_bound:
            self._row("lower bound", with_unit(rounded_down(result.lower_bound), result.units.cost))
        if result.changes is not None:
            self._changes(result.changes)
        if result.diagnosis is not None:
            self._diagnosis(result.diagnosis)
        if result.status == "unknown" and not result.interrupted:
            self._line()
            self._line("A longer run may find a design, or prove that there is none.")

    def limit_prices(self, result: Result) -> None:
        prices, units = result.limit_prices, result.units
        self._line()
        if not prices:
            self._line("The multipliers of this run put no price on any limit.")
            return
        self._line("The limits that cost the most (estimates, from the multipliers)", bold=True)
        for price in prices[:_MOST_PRICES]:
            name = price.kind if price.id is None else f"{price.kind} of {price.id}"
            unit = units.capacity if price.kind == "capacity" else units.delay
            saving = with_unit(number(price.estimated_saving_per_unit, digits=3), units.cost)
            now = with_unit(number(price.limit), unit)
            self._line(f"{name}, now {now}: one more {unit or 'unit'} may save about {saving}", "  ")

    def files(self, written: list[str]) -> None:
        self._line()
        say(f"Wrote {listing(written)}.", err=self._err)

    def nothing_saved(self) -> None:
        self._line()
        self._line("To keep it, add --output orders.xlsx, --output design.json or --report plan.html.")

    def _orders(self, result: Result) -> None:
        if not result.links:
            return
        links = in_ordering_sequence(result.links)
        shown, names, units = links[:_MOST_ORDERS], NodeNames(result.nodes), result.units

        def figures(name: str, unit: str | None, cells: list[str]) -> Column:
            return Column(f"{name}\n{unit}" if unit else name, cells, right=True)

        columns = [
            Column("action", [link.action or "" for link in shown]),
            Column("link", [link.id for link in shown]),
            Column("from", [names[link.source] for link in shown]),
            Column("to", [names[link.target] for link in shown]),
            figures(
                "length", "km", ["" if link.length is None else kilometres(link.length) for link in shown]
            ),
            figures("capacity", units.capacity, [amount(link.capacity) for link in shown]),
            Column("modules", [modules_of(link) for link in shown]),
            figures("price", units.cost, prices_in_a_column([link.cost for link in shown])),
            figures("load", units.capacity, [amount(link.load) for link in shown]),
            figures(
                "worst load",
                units.capacity,
                ["" if link.worst_load is None else amount(link.worst_load) for link in shown],
            ),
            Column("in the\nfailure of", [worst_failure_of(link, names) for link in shown]),
        ]
        lines = lay_out(
            [column for column in columns if any(column.cells)], self._width and self._width - 2, [1]
        )
        for position, line in enumerate(["", *lines]):
            say(line and f"  {line}", err=self._err, bold=0 < position <= len(lines) - len(shown))
        if len(links) > len(shown):
            self._line(f"... and {len(links) - len(shown):,} more, which --output and --report list.", "  ")
        self._line()

    def _design(self, instance: Instance, result: Result, cost: float) -> None:
        units, link_cost = result.units, sum(link.cost for link in result.links)
        self._row("orders", tally(result.links))
        if idle := [link.id for link in result.idle_links]:
            self._row("not needed", f"{counted(len(idle), 'existing link')}: {listing(idle, _MOST_LINKS)}")
        split = f" (links {money(link_cost)}, routes {money(cost - link_cost)})"
        self._row(
            "cost", with_unit(money(cost), units.cost) + ("" if math.isclose(cost, link_cost) else split)
        )
        if result.lower_bound is not None and result.gap is not None:
            bound = with_unit(rounded_down(result.lower_bound) if result.gap else money(cost), units.cost)
            self._row("lower bound", f"{bound} (gap {percent(result.gap)})")
            if NEAREST_ONLY in instance.description:
                self._row(
                    "", "It holds for the links on offer only. --candidates all may allow a cheaper design."
                )
            if result.gap >= _LARGE_GAP:
                self._row(
                    "", "The gap is the most that could be saved. It may lie in the bound, not the design."
                )
        if result.links:
            self._exposure(instance, result)
        if instance.max_total_delay is not None:
            delay = sum(route.delay for route in result.routes)
            self._row(
                "total delay",
                with_unit(f"{number(delay)} of {number(instance.max_total_delay)}", units.delay),
            )

    def _exposure(self, instance: Instance, result: Result) -> None:
        if (worst := worst_exposure(instance, result)) is None:
            self._row("failures", "No one failure cuts off any traffic, except a failed site's own.")
            return
        total = with_unit(amount(math.fsum(each.size for each in instance.transports)), result.units.capacity)
        name, way = (
            (NodeNames(result.nodes)[worst.name], "node") if worst.kind == "node" else (worst.name, "link")
        )
        loss = f"The loss of {worst.kind} {name} cuts off {amount(worst.size)} of {total}"
        self._row(
            "failures", f"{loss}{' in transit' if way == 'node' else ''}. --survive {way} plans for that."
        )

    def _changes(self, changes: Changes) -> None:
        rows = [
            ("added", "link", changes.links_added),
            ("removed", "link", changes.links_removed),
            ("resized", "link", changes.links_resized),
            ("new", "transport", changes.transports_added),
            ("gone", "transport", changes.transports_removed),
            ("rerouted", "transport", changes.transports_rerouted),
        ]
        changed = [row for row in rows if row[2]]
        self._line()
        self._line("Changes from the start" if changed else "No changes from the start", bold=True)
        for label, noun, names in changed:
            self._row(label, f"{counted(len(names), noun)}: {listing(names, _MOST_LINKS)}")

    def _diagnosis(self, diagnosis: Diagnosis) -> None:
        self._causes(diagnosis.causes, "Cure")
        if diagnosis.broken_limits and not diagnosis.causes:
            self._line()
            self._line("The closest routing found is NOT a design. It breaks these limits:", bold=True)
            self._causes(diagnosis.broken_limits, "To allow it")

    def _causes(self, causes: list[Cause], label: str) -> None:
        for cause in causes[:_MOST_CAUSES]:
            self._line(cause.message, "  - ")
            self._line(f"{label}: {cause.cure}", "    ", colour="cyan")
        if len(causes) > _MOST_CAUSES:
            self._line(
                f"... and {len(causes) - _MOST_CAUSES:,} more, which --output and --report list.", "  "
            )

    def _row(self, label: str, text: str) -> None:
        self._line(text, f"  {label}".ljust(_LABEL_WIDTH + 1))

    def _line(self, text: str = "", lead: str = "", *, colour: str | None = None, bold: bool = False) -> None:
        lines = [lead + text]
        if self._width and text:
            wrapper = textwrap.TextWrapper(self._width, lead, " " * len(lead), break_on_hyphens=False)
            lines = wrapper.wrap(printable(text))
        for line in lines:
            say(line, err=self._err, colour=colour, bold=bold)
