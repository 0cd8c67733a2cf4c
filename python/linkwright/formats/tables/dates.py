"""Dates as they are typed: 2027-12-31, 31.12.2027, 31 Dec 27, 12/31/2027, December 2027."""

import calendar
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote

_DAY_FIRST, _MONTH_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y")
_CLEAR = ("%Y %m %d", "%d %b %Y", "%d %b %y", "%b %d %Y", "%Y %m", "%m %Y", "%b %Y", "%b %y")
_LONGEST = 40


def dates_in(cell: Any) -> dict[bool, date]:
    """The date under each answer to whether days come before months. A month alone is its last day."""
    if isinstance(cell, date):
        return dict.fromkeys((True, False), date(cell.year, cell.month, cell.day))
    is_text = isinstance(cell, str) and len(cell) <= _LONGEST
    return _dates_in_text(cell.strip()) if is_text and re.search(r"\d\d", cell) else {}


@lru_cache(4096)
def _dates_in_text(text: str) -> dict[bool, date]:
    if re.fullmatch(r"\d*[.,]?\d*", text):
        return {}
    # Without a time of day, the `th` of `30th`, and all but three letters of a month.
    text = re.sub(r"[T ]\d\d?:\d\d.*|(?<=\d)(?:st|nd|rd|th)\b|(?<=[^\W\d]{3})[^\W\d]+", "", text)
    words, found = " ".join(re.split(r"[-./, ]+", text)), dict[bool, date]()
    # Where points part a date, the day is always first.
    for is_day_first, own in ((True, _DAY_FIRST), (False, _DAY_FIRST if "." in text else _MONTH_FIRST)):
        for pattern in (*_CLEAR, *own):
            with suppress(ValueError):
                day = datetime.strptime(words, pattern).date()
                last = calendar.monthrange(day.year, day.month)[1]
                found.setdefault(is_day_first, day if "%d" in pattern else day.replace(day=last))
    return found


def evident_orders(cells: Iterable[Any]) -> set[bool]:
    """Those of day and month that some date cannot be read without."""
    return {order for found in map(dates_in, set(map(str, cells))) if len(found) == 1 for order in found}


def read_date(cell: Any, orders: set[bool]) -> date | Fault:
    found = dates_in(cell)
    days = sorted({day for order, day in found.items() if orders != {not order}})
    if len(days) == 2:
        return Fault(f"{quote(cell)} could be {days[0]} or {days[1]}; write one of these")
    return days[0] if days else Fault(f"expected a date such as 2027-12-31, found {quote(cell)}")
