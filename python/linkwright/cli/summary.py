"""What `solve` says when it is done."""

import math
import sys
import textwrap

from linkwright.analysis.exposure import Exposure, worst_exposures
from linkwright.cli.member_table import member_table
from linkwright.cli.result_tables import (
    Table,
    availability_table,
    difference_table,
    order_table,
    router_difference_table,
    router_table,
)
from linkwright.cli.terminal import say, terminal_width
from linkwright.instance import Instance
from linkwright.planning.bill_words import bill_lines, routers_cost, routes_cost
from linkwright.planning.differences import difference_lines
from linkwright.planning.order_list import NodeNames, is_free_spare, orders_of, ports_cost, tally
from linkwright.planning.router_orders import router_orders_of, router_tally
from linkwright.result import Cause, Changes, Diagnosis, Result
from linkwright.support.columns import lay_out
from linkwright.support.grouping import grouped
from linkwright.support.remarks import NEAREST_ONLY, caveats_in
from linkwright.support.text import (
    amount,
    counted,
    listing,
    money,
    number,
    percent,
    printable,
    rounded_down,
    rounded_room,
    with_unit,
)

_MOST_ORDERS = 60
_MOST_CLASSES = 12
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
        width = terminal_width(sys.stderr if err else sys.stdout)
        # Off a terminal, lines stay whole, for grep.
        self._width = width and max(40, width)

    def describe(self, instance: Instance) -> None:
        counts = {
            "node": len(instance.nodes),
            "link": len(instance.links),
            "transport": len(instance.transports),
        }
        sizes = ", ".join(counted(count, noun) for noun, count in counts.items())
        self._line(f"{instance.name}: {sizes}", bold=True)
        for line in instance.description.splitlines():
            if not caveats_in(line):  # Those come beside the result.
                self._line(line)

    def outcome(self, instance: Instance, result: Result, seconds: float) -> None:
        headline, colour = _HEADLINES[result.status]
        ending = " (interrupted)" if result.interrupted else ""
        self._line()
        self._line(f"{headline} in {seconds:.2f} s{ending}", colour=colour, bold=True)
        if result.cost is not None:
            self._design(instance, result, result.cost)
            self._availability(result)
        elif result.lower_bound:
            self._row("lower bound", with_unit(rounded_down(result.lower_bound), result.units.cost))
        for caveat in result.caveats:
            self._row("note", caveat)
        if result.changes is not None:
            self._line()
            self.changes(result, result.changes, "the start")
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

    def stats(self, result: Result) -> None:
        self._line()
        self._line("What each search and bound did", bold=True)
        for label, name in (("design by", result.design_by), ("bound by", result.bound_by)):
            if name is not None:
                self._row(label, name)
        if result.members:
            self._table(member_table(result.members), len(result.members))

    def files(self, written: list[str]) -> None:
        self._line()
        say(f"Wrote {listing(written)}.", err=self._err)

    def nothing_saved(self) -> None:
        self._line()
        self._line("To keep it, add --output orders.xlsx, --output design.json or --report plan.html.")

    def _table(self, table: Table, count: int) -> None:
        """The table holds the first rows of `count`."""
        columns, spare = table
        shown = len(columns[0].cells)
        lines = lay_out(columns, self._width and self._width - 2, spare)
        for position, line in enumerate(["", *lines]):
            say(line and f"  {line}", err=self._err, bold=0 < position <= len(lines) - shown)
        if count > shown:
            self._line(f"... and {count - shown:,} more, which --output and --report list.", "  ")

    def _design(self, instance: Instance, result: Result, cost: float) -> None:
        units, orders, routes = result.units, orders_of(result), routes_cost(result)
        for line in bill_lines(result):
            self._row(line.label, line.text)
        if orders:
            self._table(order_table(result, orders[:_MOST_ORDERS]), len(orders))
        models = grouped(router_orders_of(result), lambda site: (site.router, site.old_router, site.cost))
        if models:
            self._table(router_table(result, [*models.values()][:_MOST_ORDERS]), len(models))
        if orders or models:
            self._line()
        self._row("orders", tally(orders))
        if models:
            self._row("routers", router_tally(result))
        if ports := ports_cost(orders):
            self._row("own ports", f"{with_unit(money(ports), units.cost)}, besides the prices above")
        if idle := [link.id for link in result.idle_links if is_free_spare(link)]:
            self._row("not needed", f"{counted(len(idle), 'existing link')}: {listing(idle, _MOST_LINKS)}")
        term = f" over {number(result.months_included)} months" if result.months_included else ""
        routers = routers_cost(result)
        besides = [
            f"{name} {money(part)}" for name, part in (("routers", routers), ("routes", routes)) if part
        ]
        split = f" (links {money(cost - routers - routes)}, {', '.join(besides)})" if besides else ""
        self._row("cost", with_unit(money(cost), units.cost) + term + split)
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
                with_unit(f"{rounded_room(delay)} of {number(instance.max_total_delay)}", units.delay),
            )

    def _exposure(self, instance: Instance, result: Result) -> None:
        total = with_unit(amount(math.fsum(each.size for each in instance.transports)), result.units.capacity)

        def loss(failure: Exposure) -> str:
            name = NodeNames(result.nodes)[failure.name] if failure.kind == "node" else failure.name
            return f"The loss of {failure.kind} {name} cuts off {amount(failure.size)} of {total}"

        worst, carrier = worst_exposures(instance, result)
        if worst is None:
            what = "failure" if carrier is None else "link, duct or site"
            self._row("failures", f"No one {what} cuts off any traffic, except a failed site's own.")
        elif worst.kind == "node":
            self._row("failures", f"{loss(worst)} in transit. --survive node plans for that.")
        else:
            self._row("failures", f"{loss(worst)}. --survive link plans for that.")
        if carrier is not None:
            self._row("", f"{loss(carrier)}.")

    def _availability(self, result: Result) -> None:
        if groups := grouped(result.downtimes, lambda each: (each.traffic_class, each.min_availability)):
            self._table(availability_table(result, [*groups.values()][:_MOST_CLASSES]), len(groups))
            self._line()

    def changes(self, result: Result, changes: Changes, earlier: str) -> None:
        rows = [
            ("added", "link", changes.links_added),
            ("removed", "link", changes.links_removed),
            ("resized", "link", changes.links_resized),
            ("new", "transport", changes.transports_added),
            ("gone", "transport", changes.transports_removed),
            ("rerouted", "transport", changes.transports_rerouted),
        ]
        changed = [row for row in rows if row[2]]
        differs = changed or changes.links or changes.routers
        self._line(f"{'Changes' if differs else 'No changes'} from {earlier}", bold=True)
        for line in difference_lines(result):
            self._row(line.label, line.text)
        if changes.links:
            self._table(difference_table(result, changes.links[:_MOST_ORDERS]), len(changes.links))
        if routers := changes.routers:
            self._table(router_difference_table(result, routers[:_MOST_ORDERS]), len(routers))
        if changes.links or routers:
            self._line()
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
