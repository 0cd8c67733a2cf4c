"""What the cells of a column hold. A meaning that only its heading suggests is checked against them."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from linkwright.formats.ledger import kind_of_field
from linkwright.formats.measures import BARE, Measure, measure_of
from linkwright.formats.tables.cells import (
    AVAILABILITIES,
    COUNTS,
    DATES,
    FLAGS,
    SPANS,
    ask_for_table,
    flag_words,
    is_no_limit,
    months_of,
    read_flag,
)
from linkwright.formats.tables.dates import dates_in
from linkwright.formats.tables.line_rates import parse_rate
from linkwright.formats.tables.numerals import availability_in, band_end, parse_numeral, percentage
from linkwright.formats.tables.risk_cells import is_rating, read_risks
from linkwright.formats.tables.table import Shown
from linkwright.support.units import known_unit
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote

Content = Literal[
    "money", "rates", "lines", "spans", "dates", "periods", "bands", "shares", "figures", "flags", "text"
]
_SAMPLE = 200
_NOTHING = re.compile(r"(?i)[-\u2013]|n/?a|none")


def contents_of(cells: Sequence[Any]) -> Content:
    """What most cells hold that are more than text, unless they are few and no money.

    Plain figures yield to a unit.
    """
    sample = cells[:: len(cells) // _SAMPLE + 1]
    sample = [cell for cell in sample if not (isinstance(cell, str) and _NOTHING.fullmatch(cell.strip()))]
    counts = Counter(map(_content, sample))
    if 4 * counts.pop("text", 0) >= 3 * len(sample) and not counts["money"]:
        return "text"
    return max(counts, key=lambda content: (content not in ("figures", "flags"), counts[content]))


def _content(cell: Any) -> Content:
    text = cell.text if isinstance(cell, Shown) else cell
    if dates_in(text):
        return "dates"
    if not isinstance(text, str):
        return "figures" if is_figure(cell) else "flags" if isinstance(cell, bool) else "text"
    if percentage(text) is not None:
        return "shares"
    if numeral := parse_numeral(text):
        measure, unit = numeral.measure, known_unit(numeral.measure.unit, "rate")
        if unit and unit.kind == "rate":
            return "rates"
        return "money" if measure.period or (unit and unit.kind == "money") else "figures"
    tests: dict[Content, object] = {
        "lines": parse_rate(text),
        "spans": months_of(text),
        "periods": (measure_of(text) or BARE).period,
        "bands": band_end(text),
        "flags": read_flag("", text) is True or re.fullmatch(r"(?i)no?|false", text.strip()),
    }
    return next((content for content, holds in tests.items() if holds), "text")


def why_not(field: str, cells: Sequence[Any], measure: Measure) -> str | None:
    """Why these cells, none of them blank, cannot be meant as `field`. A lone odd one passes for a slip."""
    if not cells:
        return None
    contents, kind, unit = contents_of(cells), kind_of_field(field), known_unit(measure.unit)
    # As text, `2021-03` may well be a name.
    is_dated = len(cells) > 1 and all(isinstance(cell, date) for cell in cells)
    if field not in DATES and (is_dated or (contents == "dates" and field in FLAGS)):
        return "it holds dates" + (", and a link exists only with a yes" if field == "existing" else "")
    if field in ("modules", "routers") and all(isinstance(cell, str | int | float) for cell in cells):
        return ask_for_table(field)
    is_flag = field in FLAGS and field not in ("existing", "secure")
    if is_flag and len(cells) > 1 and all(isinstance(read_flag(field, cell), Fault) for cell in cells):
        return f"it holds no {flag_words(field)}"
    if field in AVAILABILITIES and (
        unit or not any(availability_in(c) is not None or is_figure(c) for c in cells)
    ):
        return "it holds no shares such as 99.95%"
    if field in DATES and not any(re.search(r"\d\d", str(cell)) for cell in cells):
        return "it holds no dates"
    # Under a currency or a period, words such as `on request` stand where prices should.
    is_price = kind == "money" and (measure.period or unit)
    needs_numbers = (kind or field in SPANS) and not is_price and field != "up_to_km"
    is_number = is_rate if kind == "rate" else is_figure
    if needs_numbers and not any(is_number(cell) or months_of(str(cell)) for cell in cells):
        return "it holds no numbers"
    if field in COUNTS and not any(is_figure(cell) or is_no_limit(str(cell)) for cell in cells):
        return "it holds no numbers"
    if field == "length" and measure.unit is not None and (unit is None or unit.kind != "length"):
        return f"{quote(measure.unit)} is no unit of length that Linkwright knows"
    if field == "length" and measure.period is not None:
        return "it holds a time"
    if field == "risks":
        if unit is not None or measure.unit == "%":
            return "it holds a measure, not the names of shared risks"
        if any(map(is_rating, cells)) and all(is_rating(cell) or read_risks(cell) == [] for cell in cells):
            return "it holds ratings, not the names of shared risks; put such a name in single quotes"
    return None


def is_rate(cell: Any) -> bool:
    """A figure, or a line such as `E1`, which in another place may be a name."""
    return parse_rate(cell) is not None if isinstance(cell, str) else is_figure(cell)


def is_figure(cell: Any) -> bool:
    """A formula without a result may be one."""
    if isinstance(cell, str):
        return parse_numeral(cell) is not None
    return isinstance(cell, int | float | Decimal | Fault) and not isinstance(cell, bool)
