"""Finds the row of a header, and joins one of several rows, as `Price` over `One-off` and `Monthly`."""

import re
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.ledger import kind_of_field
from linkwright.formats.measures import BARE, measure_of, split_heading
from linkwright.formats.tables.contents import is_figure, is_rate
from linkwright.formats.tables.headings import Choices, fields_in, misspelt_field
from linkwright.formats.tables.table import Row, Table
from linkwright.formats.tables.vocabulary import REMARKS, REQUIRED, fold, is_hidden
from linkwright.support.units import known_unit
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote
from linkwright.validation.size_limits import MAX_TITLE_ROWS

_MOST_HEADER_ROWS = 3
KEYS = {
    "nodes": {"id"},
    "links": {"source", "target"},
    "transports": {"source", "target"},
    "upgrades": {"link"},
    "modules": {"link"},
    "prices": {"capacity"},
    "classes": {"class"},
    "routers": {"name"},
}
"""The columns that no record leaves blank."""


def find_header(table: Table, section: str, choices: Choices) -> tuple[Table, int]:
    """The table with a header of one row, and the position of that; a title may stand above it."""
    if not table.rows:
        raise InputError(f"{table.origin}: the table is empty")
    if table.from_code:
        return table, 0
    if (at := _best_row(table, section, choices)) is None:
        expected = f"a header row with the columns {', '.join(REQUIRED[section])}"
        expected += ", or with the names of sites, as a matrix has" if section == "transports" else ""
        found = ", ".join(quote(cell) for cell in table.rows[0][1][:8] if cell is not None)
        cure = "Name other headers with --column FIELD=HEADER"
        raise InputError(
            f"{table.origin}: a table of {section} needs {expected}; the first row has {found}. {cure}"
        )
    return _joined_around(table, at, section, choices)


def named_fields(table: Table, section: str, choices: Choices, *, or_misspelt: bool = False) -> set[str]:
    """Those that the header would name, if this were a table of the section."""
    try:
        table, at = find_header(table, section, choices)
    except InputError:
        return set()
    unknown = [c for c in table.rows[at][1] if isinstance(c, str) and not choices.meaning(c, section).field]
    guesses = {field for cell in unknown[:50] if or_misspelt and (field := misspelt_field(cell, section))}
    fields = fields_in(table.rows[at][1], section, choices) | guesses
    return fields | {"cost"} if "cost_per_km" in fields else fields


def has_columns_of(table: Table, section: str, choices: Choices) -> bool:
    return named_fields(table, section, choices, or_misspelt=True).issuperset(REQUIRED[section])


def _best_row(table: Table, section: str, choices: Choices) -> int | None:
    """The position of the first row that names the required columns or both ends, or else the most."""
    named = [fields_in(cells, section, choices) for _, cells in table.rows[:MAX_TITLE_ROWS]]
    # A title may well say `Name` or `Site`, which is all that nodes require.
    for needed in ({*REQUIRED[section]}, KEYS[section]):
        if len(needed) > 1 and (whole := [i for i, fields in enumerate(named) if fields >= needed]):
            return whole[0]
    return named.index(max(named, key=len)) if any(named) else None


def _joined_around(table: Table, at: int, section: str, choices: Choices) -> tuple[Table, int]:
    joiner, rows = _Joiner(table, section, choices), table.rows
    first, last, header = at, at, rows[at]
    while last - first < _MOST_HEADER_ROWS - 1:
        if last + 1 < len(rows) and joiner.continues(header, rows[last + 1]):
            last += 1
            header = joiner.joined(header, rows[last])
        elif first > 0 and _groups(rows[first - 1], rows[first]):
            first -= 1
            header = joiner.joined(rows[first], header)
        else:
            break
    return replace(table, rows=[*rows[:first], (header[0], [*header[1]]), *rows[last + 1 :]]), first


def _groups(upper: Row, header: Row) -> bool:
    """Whether the row above a header names its columns. A title stands at the left, and alone."""
    pairs = [pair for pair in zip_longest(upper[1], header[1]) if pair != (None, None)]
    texts = [top for top, _ in pairs if top is not None]
    is_title = len(texts) == 1 and pairs[0][0] is not None and pairs[0][1] is not None
    # `Currency:` is the caption of the next cell.
    is_words = all(isinstance(text, str) and not is_figure(text) and text[-1] != ":" for text in texts)
    return upper[0] + 1 == header[0] and is_words and not is_title and not is_hidden(texts[0])


class _Joiner:
    def __init__(self, table: Table, section: str, choices: Choices) -> None:
        self._table, self._section, self._choices = table, section, choices

    def continues(self, header: Row, lower: Row) -> bool:
        """Whether the row below a header is more of it. A record has figures, or fills the key columns."""
        keys, spans = KEYS[self._section], self._spans(header, lower)
        for start, cell in zip(spans, lower[1], strict=False):
            is_year = re.fullmatch(r"20\d\d", str(cell)) and start is not None and spans.count(start) > 1
            if cell is not None and not is_year and (is_figure(cell) or not isinstance(cell, str)):
                return False
        for index, (top, cell) in enumerate(zip_longest(header[1], lower[1])):
            if self._field(top) in keys and cell is not None and cell != top:
                is_part = spans.count(index) > 1 and (self._field(cell) or self._field(f"{top} {cell}"))
                is_unit = self._field(top) == "capacity" and not is_rate(cell) and measure_of(str(cell))
                if not (is_part or is_unit):
                    return False
        joined = fields_in(self.joined(header, lower)[1], self._section, self._choices)
        is_comment = is_hidden(next(cell for cell in lower[1] if cell is not None))
        return keys <= joined and not is_comment

    def joined(self, upper: Row, lower: Row) -> Row:
        spans = self._spans(upper, lower)
        # Above a row that is a header by itself, words only sort its columns into groups.
        only_groups = KEYS[self._section] <= fields_in(lower[1], self._section, self._choices) and not any(
            self._field(top) in KEYS[self._section] and cell in (None, top)
            for top, cell in zip_longest(upper[1], lower[1])
        )
        headings = []
        for index, (own, cell) in enumerate(zip_longest(upper[1], lower[1])):
            top = None if (start := spans[index]) is None else upper[1][start]
            if cell is None or str(cell).strip() == "-":
                headings.append(own)
            elif top is None or top == cell or isinstance(cell, Fault):
                headings.append(cell)
            elif isinstance(top, Fault):
                headings.append(top)
            else:
                is_group = only_groups or spans.count(start) > 1
                # A figure under `Price` is part of the price, whatever it is called.
                is_group &= not (self._field(top) == "cost" and self._holds_figures(lower, index))
                headings.append(
                    self._heading(" ".join(str(top).split()), " ".join(str(cell).split()), is_group)
                )
        return lower[0], headings

    def _spans(self, upper: Row, lower: Row) -> list[int | None]:
        """For each column, the one whose upper cell stands over it. In a CSV file, a merge leaves blanks."""
        merges = [each for each in self._table.merged if each.top <= upper[0] <= each.bottom]
        ends = {merge.left: merge.right for merge in merges}
        spans: list[int | None] = []
        start = None
        for index, (top, cell) in enumerate(zip_longest(upper[1], lower[1])):
            if top is not None:
                start = index
            elif start is not None and merges and index > ends.get(start, start):
                start = None
            spans.append(start if cell is not None or top is not None else None)
            if top is not None and cell in (None, top):
                start = None  # It is merged downwards.
        return spans

    def _heading(self, top: str, cell: str, is_group: bool) -> str:
        if is_hidden(top) or is_hidden(cell):
            return f"# {cell}"
        is_measure = measure_of(cell) is not None
        if self._field(both := f"{top} {cell}") and not (is_measure and self._field(top)):
            return both
        if is_measure and self._field(top):
            return f"{top} ({_unbracketed(cell)})"
        if field := self._field(cell):
            return f"{cell} ({said})" if (said := _said_of(field, top)) else cell
        if fold(cell) in REMARKS or not self._field(top):
            return cell
        return both if is_group and not cell.isdecimal() else f"{top} ({_unbracketed(cell)})"

    def _holds_figures(self, header: Row, index: int) -> bool:
        rows = self._table.rows[: 2 * MAX_TITLE_ROWS]
        return any(number > header[0] and any(map(is_figure, row[index : index + 1])) for number, row in rows)

    def _field(self, heading: Any) -> str | None:
        return self._choices.meaning(heading, self._section).field


def _said_of(field: str, group: str) -> str | None:
    """What the name of a group, such as `Offer (kEUR)`, says of the figures of one of its columns."""
    kind, (name, measure) = kind_of_field(field), split_heading(group)
    unit = known_unit(measure.unit)
    if kind is None or measure == BARE or (unit.kind != kind if unit else measure.unit is not None):
        return None
    if unit is None and (kind == "money") == (measure.way is not None):
        return None
    rest = group
    for word in name.split():
        rest = rest.replace(word, "", 1)
    return _unbracketed(rest)


def _unbracketed(text: str) -> str:
    return " ".join(re.sub(r"[()\[\]]", " ", text).split())
