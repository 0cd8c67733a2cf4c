"""Columns that give each row's unit, currency or period to the figures of other columns; rows of units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from linkwright.formats.ledger import kind_of_field
from linkwright.formats.ledger.entries import field_in
from linkwright.formats.measures import BARE, Measure, measure_of, says_both, stated_measure
from linkwright.formats.tables.cells import is_number
from linkwright.formats.tables.column import Column
from linkwright.formats.tables.contents import is_figure
from linkwright.formats.tables.table import Table, cell_at
from linkwright.formats.tables.vocabulary import fold
from linkwright.support.text import listing
from linkwright.support.units import Kind, agreed_unit, is_line, known_unit
from linkwright.validation.messages import Problems, quote, warn

_CURRENCY = r"currency|currencies|ccy|curr?|wahrung|devise|moneda|valuta"
_BILLING = r"(?:billing|billed|charging|payment|invoicing)(?:period|cycle|interval|frequency)"
_TITLE = re.compile(
    rf"(.*?)(?:(?P<currency>{_CURRENCY})|(?P<billing>{_BILLING}|abrechnungszeitraum|zahlungsweise)|units?|uom|"
    r"unitofmeasure|einheit|unite|unidad|period|periode|periodicity|frequency|interval|recurrence|billing|"
    r"billed|basis|per|zeitraum|abrechnung)(?:code)?"
)
_FIGURES = re.compile(
    r"|cost|price|pricing|charge|fee|rent|rental|tariff|rate|speed|bandwidth|bw|cap|capacity|size|demand|traffic|"
    r"delay|latency|time|length|distance|preis|kosten|bandbreiten?|mass|measure|measurement"
)
_ROUND_TRIP = re.compile(r"roundtrip|rt[td]")
# Under another heading, such as `Renewal`, a period may be that of something else than a price.
_OF_A_CHARGE = re.compile(
    rf"(?:{_FIGURES.pattern}|payment|paid|payable|invoiced?|invoicing|charged|recurring|recurs)(?:type|kind|terms)?|"
    r"remarks?|notes?|comments?"
)
_MAY_BE_EXPLAINED = ("risks", "duplex", "label", "carrier", "carriers", "required", "forbidden", "transit")
_MOST_SPELLINGS = 100


@dataclass
class UnitColumn:
    column: Column
    subject: str | None
    """The `setup` of `Setup currency`, folded. `None` if only the cells tell what the column is."""
    is_about_figures: bool
    """False for a `Review period`, whose subject is no word for any of our figures."""
    measures: dict[Any, Measure | None]
    """For each of its cells; `None` where that is not understood."""


def find_unit_columns(columns: list[Column]) -> list[UnitColumn]:
    found = []
    for column in columns:
        # A `Direction` may say which delays are round trip times.
        is_taken = column.field not in (None, "direction") and not kind_of_field(str(column.field))
        if not column.is_open or column.role or is_taken:
            continue
        title, cells = _TITLE.fullmatch(fold(column.heading.partition("(")[0])), _spellings(column)
        # `One-way` and `two-way` alone may be about the traffic, but a round trip is about a delay.
        is_titled = bool(title) or any(_ROUND_TRIP.fullmatch(fold(cell)) for cell in cells)
        measures = {cell: _measure_in(cell, is_titled=is_titled) for cell in cells}
        if not (title or _OF_A_CHARGE.fullmatch(column.word)):
            measures = {
                cell: each if each and (each.unit or not each.period) else None
                for cell, each in measures.items()
            }
        understood = sum(measure is not None for measure in measures.values())
        if title and title["currency"]:  # Any code will do, if it is the only one.
            measures = {cell: stated_measure(cell) if isinstance(cell, str) else None for cell in cells}
        # A `Unit` may be a department, and a `Period` a year.
        is_sure = title and (understood or title["currency"] or title["billing"])
        if cells and (is_sure or understood > len(cells) / 2):
            subject = title[1] if title else None
            is_about_figures = bool(_FIGURES.fullmatch(subject or "") or (title and title["currency"]))
            found.append(UnitColumn(column, subject, is_about_figures, measures))
    return found


def _spellings(column: Column) -> set[Any]:
    """The different cells of a column, unless they are too many to be units."""
    found = set()
    for cell in map(_cell, column.filled):
        found.add(cell)
        if len(found) > _MOST_SPELLINGS:
            return set()
    return found - {None}


def _cell(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell.strip(" -\u2013") or None
    return cell if cell is None or isinstance(cell, int | float) else str(cell)


def _measure_in(cell: Any, *, is_titled: bool) -> Measure | None:
    measure = measure_of(cell) if isinstance(cell, str) and not cell[0].isdigit() else None
    if measure is None or not (measure.unit or measure.period or measure.per or measure.scale or is_titled):
        return None
    if is_titled or measure.unit is None:
        return measure if is_titled or measure.period or measure.scale else None
    # Without a title, `M` may be a class, `US` a country and `E1` an interface.
    unit = known_unit(measure.unit)
    is_code = measure.unit.isalpha() and len(measure.unit) < 3 and measure.unit not in ("ms", "km")
    return None if unit is None or is_code else measure


class RowUnits:
    """Hands the cells of the columns of units to the columns of figures that they are about."""

    def __init__(self, table: Table, units: list[UnitColumn], columns: Mapping[str, Column]) -> None:
        self._table, self._units, self._columns = table, units, columns
        self._problems = Problems()

    def measures(self) -> dict[str, list[Measure]]:
        """The measure of each row, for each column of figures that gets any."""
        found: dict[str, list[Measure]] = {}
        for unit in self._units:
            own, origin = unit.column, self._table.origin
            shares: dict[Any, dict[str, Measure]] = {None: {}}
            for i, cell in enumerate(map(_cell, own.cells)):
                if cell not in shares:
                    shares[cell] = self._shares(
                        unit, cell, f"{self._table.place(own.rows[i][0])}, {own.label}"
                    )
                for key, measure in shares[cell].items():
                    column = found.get(key) or found.setdefault(key, [BARE] * len(own.rows))
                    column[i] = joined(column[i], measure)
            self._problems.raise_if_any()
            if labels := list({self._columns[key].label: 0 for share in shares.values() for key in share}):
                own.role = f"the unit or period of {listing(labels)}"
                if unit.subject is None:
                    warn(f"{origin}: by its cells, {own.label} is taken for {own.role}")
            elif unit.subject is None or not self._subjects(unit, self._kinds(unit)):
                warn(f"{origin}: ignored {own.label}: no column of figures lacks such a unit")
        return found

    def _kinds(self, unit: UnitColumn) -> set[Kind]:
        return {kind for measure in unit.measures.values() if measure for kind in _kinds_of(measure)}

    def _shares(self, unit: UnitColumn, cell: Any, place: str) -> dict[str, Measure]:
        """What one cell says of which columns. Each part goes to those whose header is silent on it."""
        if (measure := unit.measures.get(cell)) is None:
            if self._subjects(unit, self._kinds(unit) or {"money"}):
                cure = "correct it, or put # before the column's name to have it ignored"
                self._problems.add(place, f"{quote(cell)} is no unit or period that Linkwright knows; {cure}")
            return {}
        keys = self._subjects(unit, _kinds_of(measure))
        if len({kind_of_field(key) for key in keys}) > 1:
            keys = self._nearest(unit, keys)
        parts = {
            "unit": Measure(measure.unit, scale=measure.scale, tax=measure.tax, doubt=measure.doubt),
            "period": Measure(period=measure.period),
            "per": Measure(per=measure.per),
            "way": Measure(way=measure.way),
        }
        shares: dict[str, Measure] = {}
        for aspect, part in (each for each in parts.items() if each[1] != BARE):
            silent = [key for key in keys if getattr(self._columns[key].measure, aspect) is None]
            # A note in an untitled column does not gainsay a header, unless it names another unit.
            may_gainsay = unit.subject is not None or aspect == "unit"
            for key in silent or (keys if may_gainsay else []):
                if doubt := joined(self._columns[key].measure, part).doubt:
                    self._problems.add(place, f"with {self._columns[key].label}, it {doubt}")
                shares[key] = part.within(shares.get(key, BARE))
        return shares

    def _subjects(self, unit: UnitColumn, kinds: set[Kind]) -> list[str]:
        """The columns of these kinds that a column of units is about: by its title, its place, or all."""
        keys = [key for key in self._columns if kind_of_field(key) in kinds]
        keys.sort(key=lambda key: self._columns[key].index)
        if unit.subject:
            named = [key for key in keys if unit.subject in fold(self._columns[key].label.partition("(")[2])]
            if named or not unit.is_about_figures:
                return named
        twins = [
            each for each in self._units if each.subject == unit.subject and _aspects(each) & _aspects(unit)
        ]
        if len(twins) > 1 and len(twins) == len(keys):
            return [keys[twins.index(unit)]]
        return self._nearest(unit, keys) if len(twins) > 1 else keys

    def _nearest(self, unit: UnitColumn, keys: list[str]) -> list[str]:
        """A unit follows its figure."""
        offsets = {key: self._columns[key].index - unit.column.index for key in keys}
        return sorted(keys, key=lambda key: (offsets[key] > 0, abs(offsets[key])))[:1]


def _aspects(unit: UnitColumn) -> set[str]:
    measures = [measure for measure in unit.measures.values() if measure]
    return {kind for m in measures for kind in (_kinds_of(m) if m.unit else ["period"])}


def _kinds_of(measure: Measure) -> set[Kind]:
    if measure.unit is None:
        return {"time" if measure.way else "money"}
    kinds: tuple[Kind, ...] = ("rate", "money", "length")
    found = {unit.kind for kind in kinds if (unit := known_unit(measure.unit, kind))}
    return found | ({"money"} if not found or measure.of_kind("money") != measure else set())


def take_row_of_units(row: list[Any], columns: Mapping[str, Column]) -> bool:
    """Whether this is one that the header has left, as with dashes under the ends. If so, it counts."""
    cells = {key: cell_at(row, each.index) for key, each in columns.items() if key not in _MAY_BE_EXPLAINED}
    texts = {key: cell for key, cell in cells.items() if cell is not None and str(cell).strip() != "-"}
    is_of_units = all(
        is_number(field_in(key)) and isinstance(text, str) and not is_figure(text)
        for key, text in texts.items()
    )
    if all(cell is None for cell in cells.values()) or not is_of_units:
        return False
    # A note under a header is no unit. One known unit shows that the whole row is meant to hold them.
    if texts and not any(map(_names_a_unit, texts.values())):
        return False
    for key, text in texts.items():
        heading, measure = columns[key].measure, stated_measure(text).of_kind(kind_of_field(key))
        both = joined(heading._replace(unit=None), measure._replace(unit=None))
        columns[key].measure = measure.within(heading)._replace(doubt=both.doubt)
    return True


def _names_a_unit(text: str) -> bool:
    """Not `E1`, which may be the first bandwidth of a price list."""
    return bool(measure_of(text) or known_unit(stated_measure(text).unit or "")) and not is_line(text)


def joined(first: Measure, second: Measure) -> Measure:
    """What two places say of the same number, which must not differ."""
    for aspect in ("unit", "period", "way"):
        one, other = getattr(first, aspect), getattr(second, aspect)
        if one and other and one != other and not (aspect == "unit" and agreed_unit(one, other)):
            return first._replace(doubt=says_both(one, other))
    return first.within(second)
