"""Reads the table of settings: a name and a value a row, or a row of names above a row of values."""

import math
import shlex
from collections.abc import Mapping
from itertools import zip_longest
from typing import Any, NamedTuple

from linkwright.errors import InputError
from linkwright.formats.json_files import INSTANCE_FORMAT, check_version
from linkwright.formats.ledger import OPTION_RANK, Entry, kind_of_field
from linkwright.formats.ledger.entries import SETTING_RANK
from linkwright.formats.measures import BARE, ONE_OFF, Measure, measure_of, stated_measure
from linkwright.formats.tables.cells import DATES, CellReader, is_number, read_figure, with_span
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.headings import fields_in, misspelt_field
from linkwright.formats.tables.numerals import parse_numeral, percentage
from linkwright.formats.tables.table import Table, column_letters
from linkwright.formats.tables.vocabulary import COLUMNS, REMARKS, fold
from linkwright.support.units import known_unit
from linkwright.validation.messages import Problems, quote

_NAME_HEADINGS = {"setting", "settings", "parameter", "option", "key", "name", "field"}
_HINTS = ("delay", "latency", "secure", "directed", "maxutili")
_LEAST_SHARE = {"max_utilisation": 0.01, "max_failure_utilisation": 0.01, "detour": 0.1}


class Settings(NamedTuple):
    values: dict[str, Any]
    places: dict[str, str]


class _Entry(NamedTuple):
    place: str
    name: Any
    cell: Any
    rest: list[Any]
    unit: str | None = None
    """Its cell in a column of units."""


def read_settings(table: Table, context: Context) -> Settings:
    problems = Problems()
    entries: dict[str, _Entry] = {}
    unknown, choices = [], context.choices
    context.note(table.name, None, "settings")
    for entry in _entries(table):
        is_ignored, field = choices.ignores(str(entry.name)), choices.meaning(entry.name, "settings").field
        if field is None:
            is_title = entry.cell is None and not entries and not _hints_at_setting(str(entry.name))
            if is_ignored:
                context.unkept.append(f"setting {quote(entry.name)}")
            elif not is_title and not str(entry.name).lstrip().startswith(("#", "```")):
                unknown.append(entry)
            if entry.cell is not None:
                context.note(table.name, entry.name, None)
        elif field in entries:
            problems.add(entry.place, f"{field!r} is already set in {entries[field].place}")
        elif table.separator == "," and entry.rest and str(entry.rest[0]).isdecimal():
            problems.add(entry.place, "a value that holds ',' needs double quotes around it")
        else:
            entries[field] = _with_unit_beside(field, entry)

    reader = CellReader(table, [(field, [entry.cell]) for field, entry in entries.items()], context.decimal)
    values, places = settings = Settings({}, {field: entry.place for field, entry in entries.items()})
    for field, entry in entries.items():
        if (value := reader.read(field, entry.cell)) is not None:
            values[field] = value
            measure = reader.measure(entry.cell, field).within(_measure_beside(field, entry))
            measure = _as_paid(field, measure.within(choices.meaning(entry.name, "settings").measure))
            context.ledger.enter(own := Entry(field, measure, entry.place, [values], SETTING_RANK))
            context.note(table.name, entry.name, field, [own])
    # First, since a newer version may well have settings that this one lacks.
    if "version" in values:
        check_version(values["version"], places["version"])
    stated, place = values.get("format", INSTANCE_FORMAT), places.get("format", "")
    if stated != INSTANCE_FORMAT:
        problems.add(place, f"expected the format {INSTANCE_FORMAT!r}, found {quote(stated)}")
    for entry in unknown:
        name, hint = shlex.quote(str(entry.name).strip()), "."
        if field := misspelt_field(str(entry.name), "settings"):
            hint = f"; did you mean {field!r}?"
        elif entry is unknown[0]:
            hint = f"; the settings are {', '.join(dict.fromkeys(COLUMNS['settings'].values()))}."
        cure = f"Name its meaning with --column SETTING={name}, or do without it with --ignore {name}"
        problems.add(entry.place, f"unknown setting {quote(entry.name)}{hint} {cure}")
    problems.raise_if_any()
    return settings


def read_options(options: Mapping[str, Any], context: Context) -> Settings:
    """A figure that is given as text is read as a cell is. A plain number is in the instance's units."""
    values, places = settings = Settings(dict(options), {name: f"option {name}" for name in options})
    measures = dict.fromkeys(options, BARE)
    for name, given in options.items():
        values[name] = text = _as_number(name, given)
        if isinstance(text, str) and (is_number(name) or name in DATES):
            if not text.strip():
                raise InputError(f"{places[name]}: expected a number, found {quote(text)}")
            values[name], measures[name] = read_figure(name, text, places[name], context.decimal)
    with_units = {kind_of_field(name) for name, measure in measures.items() if measure != BARE}
    for name, measure in measures.items():
        # A price may recur, and another option's unit should not become a plain number's in silence.
        if kind_of_field(name) in ("money", *with_units):
            # The tables' units lead, and that of a rate per km comes last: 5 us/km add up to milliseconds.
            rank = OPTION_RANK + name.endswith("_per_km")
            context.ledger.enter(Entry(name, _as_paid(name, measure), places[name], [values], rank))
    return settings


def _as_paid(field: str, measure: Measure) -> Measure:
    return measure.within(ONE_OFF) if field == "port_cost" else measure


def _as_number(field: str, cell: Any) -> Any:
    """A detour of 130% is one of 1.3, and all candidates are infinitely many."""
    if field == "candidates" and isinstance(cell, str) and fold(cell) == "all":
        return math.inf
    is_percentage = field == "detour" and isinstance(cell, str) and (factor := percentage(cell)) is not None
    return factor if is_percentage else cell


def _beside(entry: _Entry) -> str:
    return entry.unit or (str(entry.rest[0]).strip() if entry.rest else "")


def _measure_beside(field: str, entry: _Entry) -> Measure:
    """The next cell is a comment, unless it is in a column of units or begins with one that fits."""
    beside = _beside(entry)
    first = known_unit(beside.partition(" ")[0])
    is_unit = entry.unit or (first and first.kind == kind_of_field(field))
    return stated_measure(beside) if is_unit else measure_of(beside) or BARE


def _with_unit_beside(field: str, entry: _Entry) -> _Entry:
    """The units that the ledger does not convert may stand in the name or the next cell too."""
    cell, beside = entry.cell, _beside(entry)
    if field in _LEAST_SHARE and ("%" in str(entry.name) or beside == "%"):
        # A sheet stores 80% as 0.8 there too.
        share = percentage(f"{cell}%")
        cell = share if share is not None and share > _LEAST_SHARE[field] else cell
    elif field == "months":
        is_unit = entry.unit or " " not in beside
        cell = with_span(cell, f"{entry.name} {beside if is_unit else ''}")
    return entry._replace(cell=_as_number(field, cell))


def _entries(table: Table) -> list[_Entry]:
    rows = table.rows
    if len(rows) >= 2 and _is_row_of_names(rows[-2][1]) and all(_width(row) == 1 for _, row in rows[:-2]):
        return [
            _Entry(f"{table.place(rows[-1][0])}, column {column_letters(i)}", name, cell, [])
            for i, (name, cell) in enumerate(zip_longest(rows[-2][1], rows[-1][1]))
            if name is not None or cell is not None
        ]
    entries = []
    header: tuple[int, int] | None = None
    unit_at = -1
    for number, row in rows:
        if header is None and (header := _header_columns(row)):
            unit_at = next((i for i, cell in enumerate(row) if fold(cell) in ("unit", "units")), -1)
            continue
        start = next(i for i, cell in enumerate(row) if cell is not None)
        name_at, value_at = header if header and _width(row) > 1 else (start, start + 1)
        cells = dict(enumerate(row))
        rest = [cell for i, cell in cells.items() if i > value_at and i != name_at and cell is not None]
        unit = str(cells.get(unit_at) or "").strip(" -\u2013") or None
        entries.append(_Entry(table.place(number), cells.get(name_at), cells.get(value_at), rest, unit))
    return entries


def _header_columns(row: list[Any]) -> tuple[int, int] | None:
    """The columns of the names and of the values, if this row is their header."""
    words = [fold(cell) for cell in row]
    names = [i for i, word in enumerate(words) if word in _NAME_HEADINGS]
    return (names[0], words.index("value")) if names and "value" in words else None


def _hints_at_setting(text: str) -> bool:
    """Whether a lone cell, such as `max total delay: 40`, is an attempt at a setting and no title."""
    is_value = parse_numeral(text) is not None
    return is_value or any(word in fold(text) for word in _HINTS)


def _width(row: list[Any]) -> int:
    return len(row) - row.count(None)


def _is_row_of_names(row: list[Any]) -> bool:
    # `name,directed` could also name an instance "directed", but nobody means that.
    return len(fields_in([cell for cell in row if fold(cell) not in REMARKS], "settings")) > 1
