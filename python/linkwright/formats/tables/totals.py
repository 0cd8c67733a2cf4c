"""Tells a row or column of totals by its name, and checks it against its figures."""

import math
from collections.abc import Iterable
from typing import Any

from linkwright.formats.measures import split_heading
from linkwright.formats.tables.numerals import parse_numeral
from linkwright.formats.tables.vocabulary import fold

_TOTALS = {"total", "totals", "subtotal", "grandtotal", "summe", "gesamt", "gesamtergebnis"}
_TOTALS_OR_SITES = {"sum", "somme"}
# A file may hold its figures as they were shown, rounded.
_TOLERANCE = 0.01


def is_total(cell: Any) -> bool:
    """`Sum`, `Total out` or `Row total`."""
    if not isinstance(cell, str):
        return False
    words = [fold(word) for word in split_heading(cell)[0].split()]
    return (
        cell.strip() in ("Σ", "∑")
        or "".join(words) in _TOTALS | _TOTALS_OR_SITES
        or (len(words) == 2 and "total" in words)
    )


def may_be_a_site(total: str) -> bool:
    """Such a name counts as a total only where the figures bear it out."""
    return fold(total) in _TOTALS_OR_SITES


def adds_up(total: Any, parts: Iterable[Any]) -> bool | None:
    """Whether a cell is the sum of others, or `None` if it holds no figure."""
    if not (totals := figures_in(total)):
        return None
    terms = [figures_in(part) for part in parts]
    return any(
        math.isclose(value, sum(term.get(mark, 0) for term in terms), rel_tol=_TOLERANCE)
        for mark, value in totals.items()
    )


def figures_in(cell: Any) -> dict[str, float]:
    """A cell's value under each decimal mark with which it has one."""
    numeral = None if cell is None else parse_numeral(str(cell))
    return numeral.by_mark if numeral else {}
