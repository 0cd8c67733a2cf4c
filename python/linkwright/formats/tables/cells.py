"""Reads a column's cells as values of its field. A blank gives `None`, and what is unclear a `Fault`."""

import datetime
import math
import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import chain
from typing import Any

from linkwright.formats.ledger import kind_of_field
from linkwright.formats.measure_words import MONTHS, PERIOD_NOUNS
from linkwright.formats.measures import BARE, Measure
from linkwright.formats.tables.coordinates import read_coordinate
from linkwright.formats.tables.line_rates import parse_rates, shown_rate
from linkwright.formats.tables.numerals import Numeral, evident_marks, parse_numeral, percentage, value_of
from linkwright.formats.tables.risk_cells import read_risks
from linkwright.formats.tables.table import Shown, Table
from linkwright.formats.tables.text_cells import read_name
from linkwright.formats.tables.vocabulary import OFFERS, fold
from linkwright.support.units import known_unit, scaled
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote, warn

TABLE_OF_THEIR_OWN = "give {} in a table of their own, with the columns link, capacity and cost"

_TEXTS = {"id", "source", "target", "link", "label", "name", "description", "format", "carrier"}
_TEXTS |= {"cost_unit", "delay_unit", "capacity_unit"}
_FLAGS = {"existing", "secure", "directed", "duplex", "repeatable", "required", "forbidden"}
_LIMITS = {"capacity", "max_delay", "max_total_delay", "max_detour_delay"}
_LISTS = {"risks", "carriers"}
_NOT_NUMBERS = (
    _TEXTS
    | _FLAGS
    | {"protocol", "protection", "protect_against", "restoration", "survive", *_LISTS, *OFFERS}
)

_YES = "true yes y t x 1 ✓ ✔ ☑ wahr ja j vrai oui verdadero sí vero waar verdadeiro sim"
_NO = "false no n f 0 - ☐ falsch nein faux non falso onwaar nee não"
_TRUTH = {fold(word) or word: words is _YES for words in (_YES, _NO) for word in words.split()}
_OWN_WORDS = {
    "secure": {"secure": True, "insecure": False},
    "duplex": {"duplex": True, "full": True, "fullduplex": True, "half": False, "halfduplex": False},
}
# Not "n/a", which may mean unknown, nor "-", which accountants write for zero.
_NO_LIMIT = {"unlimited", "nolimit", "none", "null", "inf", "infinity", "infinite", "unbegrenzt", "illimite"}
_TERM = re.compile(rf"([0-9]{{1,4}}(?:[.,][0-9]{{1,2}})?)[- ]?({'|'.join(PERIOD_NOUNS)})")
_CHOICES = {
    "protocol": {"secure": "secure", "insecure": "insecure", "both": "both", "any": "both"},
    "protection": {"none": "none", "unprotected": "none", "link": "link", "node": "node"},
    "protect_against": {"link": "link", "node": "node"},
    "restoration": {"none": "none", "link": "link", "node": "node"},
    "survive": {"link": "link", "node": "node"},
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
        self._limits = _LIMITS if has_limits else {"up_to_km"}
        texts: dict[bool, set[str]] = {False: set(), True: set()}
        for field, column in cells:
            if is_number(field):
                texts[kind_of_field(field) == "rate"].update(cell for cell in column if isinstance(cell, str))
        self._numerals = {text: parse_numeral(text) for text in texts[False]}
        self._rates = parse_rates(texts[True], table.origin)
        self._signed_fields: set[str] = set()
        numerals = chain(self._numerals.values(), self._rates.values())
        marks = evident_marks(each for each in numerals if isinstance(each, Numeral))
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
        if field in _LISTS:
            return read_risks(cell) if field == "risks" else _carriers(cell)
        if isinstance(cell, str | Shown):
            return self._figure(field, cell)[0]
        cell = float(cell) if isinstance(cell, Decimal) and cell.is_finite() else cell
        return None if field in self._limits and cell == math.inf else cell

    def measure(self, cell: Any, field: str = "size") -> Measure:
        """What a cell of numbers says beside its number."""
        is_plain = cell.replace(".", "").isdecimal() if isinstance(cell, str) else not isinstance(cell, Shown)
        return BARE if is_plain or not is_number(field) else self._figure(field, cell)[1]

    def _text(self, cell: Any) -> Any:
        is_as_it_should_be = self._table.from_code and isinstance(cell, str)
        return read_name(cell) if isinstance(cell, str | bool | float) and not is_as_it_should_be else cell

    def _figure(self, field: str, cell: str | Shown) -> tuple[Any, Measure]:
        """A number with its format means what the same text would if it were typed."""
        kind = kind_of_field(field)
        if isinstance(cell, str):
            text, numeral = cell, (self._rates if kind == "rate" else self._numerals).get(cell)
        elif kind != "money" and self._is_stray_sign(field, cell.unit):
            return float(cell), BARE
        else:
            text, numeral = cell.text, shown_rate(cell.text) if kind == "rate" else parse_numeral(cell.text)
        if isinstance(numeral, Fault):
            return numeral, BARE
        if kind == "angle" and (coordinate := read_coordinate(text, field)):
            return coordinate[0], Measure("°") if coordinate[1] else BARE
        if numeral is None or (measure := _measure_for(field, numeral.measure)) is None:
            if numeral and kind and (unit := known_unit(numeral.measure.unit)) and unit.kind != kind:
                return Fault(
                    f"found {quote(text)}, but {quote(numeral.measure.unit)} is no unit of {kind}"
                ), BARE
            return self._worded(field, text, is_shown=isinstance(cell, Shown)), BARE
        if isinstance(cell, Shown):
            return value_of(numeral, text, "."), measure._replace(shown=cell.scale)
        mark = self._mark
        if kind == "angle":  # Degrees have no thousands.
            mark = "," if "," in text else "."
        elif mark is None and self._point_is_decimal and "," not in text:
            mark = "."
        return value_of(numeral, text, mark), measure

    def _is_stray_sign(self, field: str, words: str) -> bool:
        """A currency format is often dragged over more columns than those of money."""
        unit = known_unit(words)
        if unit is None or unit.kind != "money" or unit.size != 1:
            return False
        if field not in self._signed_fields:
            self._signed_fields.add(field)
            warn(f"{self._table.origin}: {field!r} is no money, so its format's {quote(words)} is ignored")
        return True

    def _worded(self, field: str, text: str, *, is_shown: bool) -> float | Fault | None:
        """What is no figure with a unit of the field's kind."""
        if field.endswith("_utilisation") and (share := percentage(text)) is not None:
            return share
        if field == "months" and (term := _TERM.fullmatch(text.strip().lower())):
            return scaled(float(term[1].replace(",", ".")), MONTHS[PERIOD_NOUNS[term[2]]])
        if field in self._limits and (fold(text) in _NO_LIMIT or text.strip() == "∞") and "-" not in text:
            return None
        if is_shown:
            return Fault(f"its number format shows it as {quote(text)}, which is not understood as {field!r}")
        hint = "; leave the cell blank for no limit" if field in self._limits else ""
        return Fault(f"expected a number, found {quote(text)}{hint}")


def read_figure(field: str, text: str, place: str, decimal: str | None = None) -> tuple[Any, Measure]:
    """A text that stands alone, such as an option's `250 kbit/s`, as a cell of the field would be read."""
    reader = CellReader(Table(place, [], from_code=True), [(field, [text])], decimal)
    return reader.read(field, text), reader.measure(text, field)


def is_number(field: str) -> bool:
    return field not in _NOT_NUMBERS


def _measure_for(field: str, measure: Measure) -> Measure | None:
    """A cell's measure, unless it is none that the field can have."""
    if measure == BARE:
        return BARE
    kind = kind_of_field(field)
    measure = measure.of_kind(kind)
    if kind == "money" and measure.unit == "m":  # `2.5m`
        measure = measure._replace(unit=None, scale="m")
    unit = known_unit(measure.unit, kind)
    if kind is None or (measure.unit and (unit is None or unit.kind != kind)):
        return None
    is_of_money = (
        measure.period or measure.scale or measure.tax or (measure.per and not field.endswith("_per_km"))
    )
    return None if is_of_money and kind != "money" else BARE if kind == "angle" else measure


def _carriers(cell: Any) -> list[str] | Fault:
    """Commas are left for later, since a carrier's name may have one."""
    if isinstance(cell, list | tuple):
        return [str(name) for name in cell]
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        return Fault(f"expected the names of carriers, found {quote(cell)}")
    return [name for part in re.split(r"[;|\r\n]", read_name(cell)) if (name := part.strip())]


def _truth(cell: Any) -> bool | None:
    if isinstance(cell, str):
        numeral = parse_numeral(cell)
        if numeral is None or numeral.measure != BARE:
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
    if field in ("protection", "restoration") and (truth := _truth(cell)) is not None:
        return Fault(f"{quote(cell)} does not say against what: write 'link' or 'node'") if truth else "none"
    # Validation words the refusal of anything else.
    return _CHOICES[field].get(fold(cell), cell) if isinstance(cell, str) else cell
