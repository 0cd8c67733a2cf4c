"""Reads a column's cells as values of its field. A blank gives `None`, and what is unclear a `Fault`."""

import datetime
import math
from collections.abc import Iterable
from typing import Any

from linkwright.formats.ledger import kind_of_field
from linkwright.formats.measures import BARE, Measure
from linkwright.formats.tables.numerals import Numeral, evident_marks, parse_numeral, percentage, value_of
from linkwright.formats.tables.risk_cells import read_risks
from linkwright.formats.tables.table import Shown, Table
from linkwright.formats.tables.text_cells import read_name
from linkwright.formats.tables.vocabulary import OFFERS, fold
from linkwright.support.units import known_unit
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote

TABLE_OF_THEIR_OWN = "give {} in a table of their own, with the columns link, capacity and cost"

_TEXTS = {"id", "source", "target", "link", "label", "name", "description", "format"}
_TEXTS |= {"cost_unit", "delay_unit", "capacity_unit"}
_FLAGS = {"existing", "secure", "directed", "duplex", "repeatable"}
_LIMITS = {"capacity", "max_delay", "max_total_delay"}
_NOT_NUMBERS = _TEXTS | _FLAGS | {"protocol", "protection", "protect_against", "risks", *OFFERS}

_YES = "true yes y t x 1 ✓ ✔ ☑ wahr ja j vrai oui verdadero sí vero waar verdadeiro sim"
_NO = "false no n f 0 - ☐ falsch nein faux non falso onwaar nee não"
_TRUTH = {fold(word) or word: words is _YES for words in (_YES, _NO) for word in words.split()}
_OWN_WORDS = {
    "secure": {"secure": True, "insecure": False},
    "duplex": {"duplex": True, "full": True, "fullduplex": True, "half": False, "halfduplex": False},
}
# Not "n/a", which may mean unknown, nor "-", which accountants write for zero.
_NO_LIMIT = {"unlimited", "nolimit", "none", "null", "inf", "infinity", "infinite", "unbegrenzt", "illimite"}
_CHOICES = {
    "protocol": {"secure": "secure", "insecure": "insecure", "both": "both", "any": "both"},
    "protection": {"none": "none", "unprotected": "none", "link": "link", "node": "node"},
    "protect_against": {"link": "link", "node": "node"},
}


class CellReader:
    """Reads the cells of one table, whose numbers together tell its decimal mark."""

    def __init__(
        self,
        table: Table,
        cells: Iterable[tuple[str, Iterable[Any]]],
        decimal: str | None,
        *,
        has_limits: bool = True,
    ) -> None:
        self._table = table
        self._limits = _LIMITS if has_limits else set()
        texts = {
            cell for field, column in cells if is_number(field) for cell in column if isinstance(cell, str)
        }
        self._numerals: dict[str, Numeral | None] = {text: parse_numeral(text) for text in texts}
        marks = evident_marks(self._numerals.values())
        self._mark = decimal or (next(iter(marks)) if len(marks) == 1 else None)
        # Where commas separate cells, a point is a decimal point until a number shows otherwise.
        self._point_is_decimal = "," not in marks and (table.separator == "," or table.from_code)

    def read(self, field: str, cell: Any) -> Any:
        if cell is None or isinstance(cell, Fault):
            return cell
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            return Fault(
                f"holds the date or time {cell}; if the spreadsheet made it one, type it again as text"
            )
        if field in _TEXTS:
            return self._text(cell)
        if isinstance(cell, str) and not cell.strip():
            return None
        if field in _FLAGS:
            return read_flag(field, cell)
        if field in _CHOICES:
            return _choice(field, cell)
        if field in OFFERS:
            return cell if isinstance(cell, list | tuple) else Fault(TABLE_OF_THEIR_OWN.format(field))
        if field == "risks":
            return read_risks(cell)
        if field == "max_utilisation" and isinstance(cell, str) and (share := percentage(cell)) is not None:
            return share
        return self._number(field, cell)

    def measure(self, cell: Any, field: str = "size") -> Measure:
        """What a cell of numbers says beside its number."""
        if isinstance(cell, Shown):
            return Measure(cell.unit)
        numeral = self._numerals.get(cell) if isinstance(cell, str) else None
        return BARE if numeral is None else numeral.measure

    def _text(self, cell: Any) -> Any:
        is_as_it_should_be = self._table.from_code and isinstance(cell, str)
        return read_name(cell) if isinstance(cell, str | bool | float) and not is_as_it_should_be else cell

    def _number(self, field: str, cell: Any) -> Any:
        if isinstance(cell, Shown):
            return float(cell)
        if not isinstance(cell, str):
            return None if field in self._limits and cell == math.inf else cell
        numeral = self._numerals[cell]
        if numeral is None or not suits(numeral.measure, field):
            if field in self._limits and (fold(cell) in _NO_LIMIT or cell.strip() == "∞") and "-" not in cell:
                return None
            hint = "; leave the cell blank for no limit" if field in self._limits else ""
            return Fault(f"expected a number, found {quote(cell)}{hint}")
        mark = self._mark
        if field in ("lon", "lat"):  # Degrees have no thousands.
            mark = "," if "," in cell else "."
        elif mark is None and self._point_is_decimal and "," not in cell:
            mark = "."
        return value_of(numeral, cell, mark)


def read_figure(field: str, text: str, place: str, decimal: str | None = None) -> tuple[Any, Measure]:
    """A text that stands alone, such as an option's `250 kbit/s`, as a cell of the field would be read."""
    reader = CellReader(Table(place, [], from_code=True), [(field, [text])], decimal)
    return reader.read(field, text), reader.measure(text, field)


def is_number(field: str) -> bool:
    return field not in _NOT_NUMBERS


def suits(measure: Measure, field: str) -> bool:
    """Whether a cell's unit, if it has one, is of the field's kind. A cost of `20k` is not 20."""
    kind = kind_of_field(field)
    unit = known_unit(measure.unit or "", kind)
    return measure.unit is None or (unit is not None and unit.kind == kind)


def _truth(cell: Any) -> bool | None:
    if isinstance(cell, str):
        numeral = parse_numeral(cell)
        if numeral is None:
            return _TRUTH.get(fold(cell) or cell.strip())
        cell = max(numeral.by_mark.values())
    return bool(cell) if isinstance(cell, int | float) and cell in (0, 1) else None


def read_flag(field: str, cell: Any) -> bool | Fault:
    if field in _OWN_WORDS and isinstance(cell, str) and fold(cell) in _OWN_WORDS[field]:
        return _OWN_WORDS[field][fold(cell)]
    truth = _truth(cell)
    return Fault(f"expected yes or no, found {quote(cell)}") if truth is None else truth


def _choice(field: str, cell: Any) -> Any:
    if field == "protection" and str(cell).replace(" ", "") == "1+1":
        return "link"
    if field == "protection" and (truth := _truth(cell)) is not None:
        return Fault(f"{quote(cell)} does not say against what: write 'link' or 'node'") if truth else "none"
    # Validation words the refusal of anything else.
    return _CHOICES[field].get(fold(cell), cell) if isinstance(cell, str) else cell
