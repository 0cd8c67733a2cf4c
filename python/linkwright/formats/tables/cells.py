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
from linkwright.formats.tables.dates import evident_orders, read_date
from linkwright.formats.tables.line_rates import parse_rates, shown_rate
from linkwright.formats.tables.numerals import (
    Numeral,
    availability_in,
    band_end,
    evident_marks,
    parse_numeral,
    percentage,
    value_of,
)
from linkwright.formats.tables.risk_cells import read_risks
from linkwright.formats.tables.table import Shown, Table
from linkwright.formats.tables.text_cells import read_name
from linkwright.formats.tables.vocabulary import OFFERS, REQUIRED, fold
from linkwright.support.text import listing
from linkwright.support.units import is_money, known_unit, scaled
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote, warn

NESTED = (*OFFERS, "routers")
"""The lists of records that only code can put into a cell."""

_TEXTS = {"id", "source", "target", "link", "label", "name", "description", "format", "carrier", "zone"}
_TEXTS |= {"cost_unit", "delay_unit", "capacity_unit", "class", "router", "node"}
FLAGS = {"existing", "secure", "directed", "duplex", "repeatable", "required", "forbidden", "fixed"}
FLAGS |= {"transit", "diverse_carriers", "direction"}
COUNTS = {"ports", "max_hops", "max_detour_hops"}
AVAILABILITIES = {"availability", "min_availability"}
DATES = {"contract_end", "start_date"}
SPANS = {"months", "months_remaining", "term"}
_OF_A_CONTRACT = {"contract_end", "months_remaining", "term"}
_LIMITS = {"capacity", "max_delay", "max_total_delay", "max_detour_delay", *COUNTS}
_LISTS = {"risks", "carriers"}
_NOT_NUMBERS = (
    _TEXTS
    | FLAGS
    | DATES
    | {"protocol", "protection", "protect_against", "restoration", "survive", *_LISTS, *NESTED}
)

_YES = "true yes y t x 1 ✓ ✔ ☑ wahr ja j vrai oui verdadero sí vero waar verdadeiro sim"
_NO = "false no n f 0 - ☐ falsch nein faux non falso onwaar nee não"
_TRUTH = {fold(word) or word: words is _YES for words in (_YES, _NO) for word in words.split()}
_TWO_WAY = (
    "both_ways both both_directions each_way two_way 2_way bidirectional bidir bi duplex symmetric ↔ <->"
)
_ONE_WAY = "one_way 1_way unidirectional unidir uni simplex forward a_to_b a_to_z → ->"
_OWN_WORDS = {
    "secure": {"secure": True, "insecure": False},
    "duplex": {"duplex": True, "full": True, "fullduplex": True, "half": False, "halfduplex": False},
    "transit": {"allowed": True, "transit": True, "notallowed": False, "notransit": False},
    "direction": {
        fold(word) or word: words is _TWO_WAY for words in (_TWO_WAY, _ONE_WAY) for word in words.split()
    },
}
# Not "n/a", which may mean unknown, nor "-", which accountants write for zero.
_NO_LIMIT = {"unlimited", "nolimit", "none", "null", "inf", "infinity", "infinite", "unbegrenzt", "illimite"}
_NO_CHARGE = {"waived", "free", "freeofcharge", "foc", "nocharge", "included", "incl", "nil", "entfallt"}
# A contract that no longer binds.
_MONTH_TO_MONTH = {"rolling", "monthly", "monthtomonth", "mtm"}
_ROLLING = {*_MONTH_TO_MONTH, "expired", "ended", "outofcontract", "none", "-", "\u2013"}
_SPAN = re.compile(
    rf"([0-9]{{1,4}}(?:[.,][0-9]{{1,2}})?)[- ]?({'|'.join(PERIOD_NOUNS)}|m|mos|mths)(?: term)?"
)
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
        is_saved: bool = False,
    ) -> None:
        self._table, self._is_saved = table, is_saved
        self._orders: set[bool] = set()
        self._limits = _LIMITS if has_limits else {"up_to_km"}
        texts: dict[bool, set[str]] = {False: set(), True: set()}
        for field, column in cells:
            if field in DATES:
                self._orders |= evident_orders(column)
            elif is_number(field) and field not in AVAILABILITIES:
                texts[kind_of_field(field) == "rate"].update(cell for cell in column if isinstance(cell, str))
        self._numerals = {text: parse_numeral(text) for text in texts[False]}
        self._rates = parse_rates(texts[True], table.origin)
        self._warned_of: set[str] = set()
        numerals = chain(self._numerals.values(), self._rates.values())
        marks = evident_marks(each for each in numerals if isinstance(each, Numeral))
        self._mark = decimal or (next(iter(marks)) if len(marks) == 1 else None)
        # Where commas separate cells, a point is a decimal point until a number shows otherwise.
        self._point_is_decimal = "," not in marks and (table.separator == "," or table.from_code)

    def read(self, field: str, cell: Any) -> Any:
        if cell is None or isinstance(cell, Fault):
            return cell
        if field in _OF_A_CONTRACT and (word := fold(cell) or str(cell).strip()) in _ROLLING:
            if field == "term" and word in _MONTH_TO_MONTH:
                return 1
            return datetime.date.min if field in DATES else 0
        if field in DATES:
            return read_date(cell, self._orders)
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            return Fault(
                f"holds the date or time {cell}; if the spreadsheet made it one, type it again as text"
            )
        if field in _TEXTS:
            return self._text(cell)
        if isinstance(cell, str) and not cell.strip():
            return None
        if field in FLAGS:
            return read_flag(field, cell)
        if field in _CHOICES:
            return _choice(field, cell)
        if field in NESTED:
            return cell if isinstance(cell, list | tuple) else Fault(ask_for_table(field))
        if field in AVAILABILITIES:
            share = availability_in(cell)
            return Fault(f"expected a share such as 99.95%, found {quote(cell)}") if share is None else share
        if field in _LISTS:
            return self._risks(cell) if field == "risks" else _carriers(cell)
        if isinstance(cell, str | Shown):
            return self._figure(field, cell)[0]
        cell = float(cell) if isinstance(cell, Decimal) and cell.is_finite() else cell
        return None if field in self._limits and cell == math.inf else cell

    def measure(self, cell: Any, field: str = "size") -> Measure:
        """What a cell of numbers says beside its number."""
        is_plain = cell.replace(".", "").isdecimal() if isinstance(cell, str) else not isinstance(cell, Shown)
        return BARE if is_plain or not is_number(field) else self._figure(field, cell)[1]

    def _warn_once(self, field: str, message: str) -> None:
        if field not in self._warned_of:
            self._warned_of.add(field)
            warn(f"{self._table.origin}: {message}")

    def _risks(self, cell: Any) -> Any:
        whole = read_risks(cell, at_spaces=False)
        if self._is_saved or (parted := read_risks(cell)) == whole:
            return whole
        self._warn_once("risks", f"{quote(cell)} is read as several risks; one name needs single quotes")
        return parted

    def _text(self, cell: Any) -> Any:
        is_as_it_should_be = self._table.from_code and isinstance(cell, str)
        return read_name(cell) if isinstance(cell, str | bool | float) and not is_as_it_should_be else cell

    def _figure(self, field: str, cell: str | Shown) -> tuple[Any, Measure]:
        """A number with its format means what the same text would if it were typed."""
        kind = kind_of_field(field)
        if isinstance(cell, str) and field == "up_to_km" and (end := band_end(cell)):
            numeral: Numeral | Fault | None = parse_numeral(text := end)
        elif isinstance(cell, str):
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
        self._warn_once(field, f"{field!r} is no money, so its format's {quote(words)} is ignored")
        return True

    def _worded(self, field: str, text: str, *, is_shown: bool) -> float | Fault | None:
        """What is no figure with a unit of the field's kind."""
        if field.endswith("_utilisation") and (share := percentage(text)) is not None:
            return share
        if field in SPANS and (months := months_of(text)) is not None:
            return months
        if kind_of_field(field) == "money" and _is_no_charge(text):
            return 0
        if field in self._limits and is_no_limit(text):
            return None
        if is_shown:
            return Fault(f"its number format shows it as {quote(text)}, which is not understood as {field!r}")
        hint = "; leave the cell blank for no limit" if field in self._limits else ""
        return Fault(f"expected a number, found {quote(text)}{hint}")


def read_figure(field: str, text: str, place: str, decimal: str | None = None) -> tuple[Any, Measure]:
    """A text that stands alone, such as an option's `250 kbit/s`, as a cell of the field would be read."""
    reader = CellReader(Table(place, [], from_code=True), [(field, [text])], decimal)
    return reader.read(field, text), reader.measure(text, field)


def ask_for_table(field: str) -> str:
    return f"give {field} in a table of their own, with the columns {listing(REQUIRED[field])}"


def months_of(text: str) -> float | None:
    """As in `36 months` or `3 yrs`."""
    span = _SPAN.fullmatch(text.strip().lower())
    return span and scaled(float(span[1].replace(",", ".")), MONTHS[PERIOD_NOUNS.get(span[2], "month")])


def with_span(cell: Any, heading: str) -> Any:
    """A plain figure under `Term (years)` as the text that says so itself."""
    spans = [word for word in re.findall(r"\w+", heading.lower()) if word in PERIOD_NOUNS and len(word) > 2]
    spans += re.findall("days|weeks", heading.lower())
    return (
        f"{str(cell).strip()} {spans[-1]}" if spans and re.fullmatch(r"[0-9.,]+", str(cell).strip()) else cell
    )


def is_no_limit(text: str) -> bool:
    return (fold(text) in _NO_LIMIT or text.strip() == "∞") and "-" not in text


def _is_no_charge(text: str) -> bool:
    """Accountants write zero as `$ -`. A dash alone may as well mean that nothing is on offer."""
    sign = re.sub(r"[-\u2013\s]", "", text)
    return fold(text) in _NO_CHARGE or (sign != "".join(text.split()) and is_money(sign))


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


def flag_words(field: str) -> str:
    return "'both ways' or 'one way'" if field == "direction" else "yes or no"


def read_flag(field: str, cell: Any) -> bool | Fault:
    if (
        field in _OWN_WORDS
        and isinstance(cell, str)
        and (word := fold(cell) or cell.strip()) in _OWN_WORDS[field]
    ):
        return _OWN_WORDS[field][word]
    truth = _truth(cell)
    return Fault(f"expected {flag_words(field)}, found {quote(cell)}") if truth is None else truth


def _choice(field: str, cell: Any) -> Any:
    if field == "protection" and str(cell).replace(" ", "") == "1+1":
        return "link"
    if field in ("protection", "restoration") and (truth := _truth(cell)) is not None:
        return Fault(f"{quote(cell)} does not say against what: write 'link' or 'node'") if truth else "none"
    # Validation words the refusal of anything else.
    return _CHOICES[field].get(fold(cell), cell) if isinstance(cell, str) else cell
