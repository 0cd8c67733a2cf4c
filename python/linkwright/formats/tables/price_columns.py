"""Columns of prices that are not simply added up: those for other terms, and those that restate."""

import math
import operator
import re
from collections.abc import Collection
from functools import partial

from linkwright.errors import InputError
from linkwright.formats.ledger import divisor_kind
from linkwright.formats.tables.column import Column
from linkwright.formats.tables.totals import figures_in
from linkwright.support.text import listing, number
from linkwright.validation.messages import warn

_ROUNDING = 0.005


def longest_term(months: float | None, terms: Collection[float], place: str) -> float:
    """The longest of the quoted terms that the plan's months hold, or for want of any the shortest."""
    quoted = sorted(set(terms) - {0})
    if months is None and len(quoted) > 1:
        choices = listing([number(term) for term in quoted])
        raise InputError(f"{place}: there are prices for terms of {choices} months; choose with --months")
    term = max([*quoted[:1], *(term for term in quoted if term <= (months or 0))], default=0)
    if term and months and term != months:
        warn(f"{place}: no price is for a term of {number(months)} months, so those for {number(term)} count")
    return term


def is_for_another_term(column: Column, columns: list[Column], months: float | None, place: str) -> bool:
    """Of `MRC (12 months)` and `MRC (36 months)`, only one counts."""
    alike = (
        each for each in columns if (each.field, each.measure.period) == (column.field, column.measure.period)
    )
    return bool(column.term) and column.term != longest_term(
        months, [each.term or 0 for each in alike], place
    )


def restates_others(column: Column, columns: list[Column], months: float | None) -> bool:
    """Whether a price is, in every row, the others for each Mbit/s, for a year, or in total."""
    measure, is_total = column.measure, re.search(r"(?i)total|\btc[ov]\b", column.heading)
    is_per_rate = divisor_kind(measure.per) == "rate" and not str(measure.per).lower().startswith("unit")
    if column.is_chosen or column.term or not (is_per_rate or is_total or measure.period == "year"):
        return False

    def other(field: str, *, once: bool = False) -> list[float]:
        for each in columns:
            is_whole = each is not column and not each.measure.per
            if is_whole and each.field == field and (each.measure.period == "once") == once:
                return _figures(each)
        return [0] * len(column.rows)

    if not any(fees := other("cost")):
        return False
    if is_per_rate:
        rates = [fee / (width or 1) for fee, width in zip(fees, other("capacity"), strict=True)]
        ways = [[scale * rate for rate in rates] for scale in (1, 1e3, 1e-3)]
    else:
        counts, one_offs = {12, months or 12, 1 if is_total else 12}, other("cost", once=True)
        ways = [[count * fee for fee in fees] for count in counts]
        ways += [list(map(operator.add, way, one_offs)) for way in ways]
    own, is_close = _figures(column), partial(math.isclose, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
    return any(all(map(is_close, own, way)) for way in ways)


def _figures(column: Column) -> list[float]:
    return [each.get(".", each.get(",", 0)) for each in map(figures_in, column.cells)]
