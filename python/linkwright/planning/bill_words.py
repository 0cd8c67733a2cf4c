"""A result's money in words and round figures, the same in the terminal, the workbook and the report."""

import math
from typing import NamedTuple

from linkwright.result import Result
from linkwright.support.text import counted, money, number, with_unit


class Line(NamedTuple):
    label: str
    figure: str
    note: str = ""

    @property
    def text(self) -> str:
        return f"{self.figure} {self.note}".rstrip()


def round_sum(value: float, result: Result, *, signed: bool = False) -> str:
    figure = money(round(value, 0 if abs(value) >= 100 else 2 if abs(value) >= 1 else 9) + 0.0)
    return with_unit("+" * (signed and value > 0) + figure, result.units.cost)


def routers_cost(result: Result) -> float:
    return math.fsum(site.cost or 0 for site in result.sites)


def routes_cost(result: Result) -> float:
    """What hops and traffic cost, beside the links and routers."""
    bought = math.fsum(link.cost for link in result.links + result.idle_links) + routers_cost(result)
    return 0 if result.cost is None or math.isclose(result.cost, bought) else result.cost - bought


def bill_lines(result: Result) -> list[Line]:
    if (bill := result.bill) is None:
        return []
    often, term = ("a month", f"over {number(bill.months)} months") if bill.months else ("", "")
    lines = [Line("today's bill", round_sum(bill.today, result), often)] if bill.today else []
    exists = any(link.action != "build" for link in result.links + result.idle_links)
    fees = ", with no fee for the links that exist" if exists and not bill.today else ""
    exists |= bool(bill.today)
    lines.append(Line("new bill" if exists else "bill", round_sum(bill.new, result), often + fees))
    if bill.one_off or bill.months:
        lines.append(Line("paid once", round_sum(bill.one_off, result)))
    if not bill.today:
        return [*lines, Line("term", f"{number(bill.months or 0)} months")]
    aside = ", routes aside" if routes_cost(result) else ""
    label = "saving" if bill.saving >= 0 else "extra cost"
    lines.append(Line(label, round_sum(abs(bill.saving), result), (term + aside).lstrip(", ")))
    if (months := bill.months_to_pay_back) is not None:
        wait = f"in {counted(math.ceil(months - 1e-9), 'month')}" if months else "at once"
        lines.append(Line("pays back", wait, "(after the term)" if bill.saving < 0 else ""))
    return lines
