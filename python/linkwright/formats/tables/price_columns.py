"""Columns of prices that are not simply added up: those for other terms, those that restate, and blanks."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.ledger import divisor_kind
from linkwright.formats.tables.headings import Meaning, Rank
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


def restates_others(
    at: int,
    heading: str,
    meanings: Sequence[Meaning],
    cells: Callable[[int], list[Any]],
    months: float | None,
) -> bool:
    """Whether a price is, in every row, the others for each Mbit/s, for a year, or in total."""
    measure, is_total = meanings[at].measure, any(word in heading.lower() for word in ("total", "tco", "tcv"))
    is_per_rate = divisor_kind(measure.per) == "rate" and not str(measure.per).lower().startswith("unit")
    if meanings[at].rank == Rank.CHOSEN or not (is_per_rate or is_total or measure.period == "year"):
        return False

    def figures(index: int | None) -> list[float]:
        found = map(figures_in, cells(at if index is None else index))
        return [0 if index is None else each.get(".", each.get(",", 0)) for each in found]

    def other(field: str, *, once: bool = False) -> list[float]:
        fitting = (i for i, each in enumerate(meanings) if each.field == field and not each.measure.per)
        own = (i for i in fitting if i != at and (meanings[i].measure.period == "once") == once)
        return figures(next(own, None))

    rows = list(zip(figures(at), other("cost"), other("cost", once=True), other("capacity"), strict=True))
    if is_per_rate:
        ways = [[fee / (scale * (width or 1)) for _, fee, _, width in rows] for scale in (1, 1e3, 1e-3)]
    else:
        counts = (12, months or 12, 1 if is_total else 12)
        ways = [[count * fee + n * once for _, fee, once, _ in rows] for count in counts for n in (0, 1)]
    return any(fee for _, fee, _, _ in rows) and any(
        all(
            math.isclose(row[0], x, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
            for row, x in zip(rows, way, strict=True)
        )
        for way in ways
    )
