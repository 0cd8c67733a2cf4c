"""Columns and attributes that bear the name of a later field, but hold something else.

Earlier releases passed over these names, so files that use them in another sense must still open.
"""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from linkwright.formats.ledger import kind_of_field
from linkwright.formats.measures import BARE, Measure
from linkwright.formats.tables.cells import TABLE_OF_THEIR_OWN, read_flag
from linkwright.formats.tables.line_rates import parse_rate
from linkwright.formats.tables.numerals import parse_numeral
from linkwright.formats.tables.risk_cells import is_rating, read_risks
from linkwright.support.units import known_unit
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote


def why_not(field: str, cells: Sequence[Any], measure: Measure = BARE) -> str | None:
    """Why these cells, none of them blank, cannot be meant as `field`. A lone odd one passes for a slip."""
    if not cells:
        return None
    if len(cells) > 1 and all(isinstance(cell, datetime.date) for cell in cells):
        return "it holds dates"
    if field == "modules" and all(isinstance(cell, str | int | float) for cell in cells):
        return TABLE_OF_THEIR_OWN.format(field)
    is_flag = field in ("duplex", "required", "forbidden")
    if is_flag and len(cells) > 1 and all(isinstance(read_flag(field, cell), Fault) for cell in cells):
        return "it holds no yes or no"
    if (
        field != "up_to_km"
        and (kind := kind_of_field(field))
        and not any(map(is_rate if kind == "rate" else is_figure, cells))
    ):
        return "it holds no numbers"
    unit = known_unit(measure.unit)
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
