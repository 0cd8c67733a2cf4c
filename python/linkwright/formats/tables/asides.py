"""The rows of a list that are no records: titles, totals, comments and repeated headers."""

from typing import Any

from linkwright.errors import InputError
from linkwright.formats.tables.column import Column
from linkwright.formats.tables.contents import is_figure, is_rate
from linkwright.formats.tables.table import Row, Table, cell_at
from linkwright.formats.tables.totals import adds_up, figures_in, is_total, may_be_a_site
from linkwright.formats.tables.vocabulary import RULE_TABLES, is_hidden
from linkwright.validation.messages import quote, warn

_COORDINATES = ("x", "y", "lon", "lat")
_SHORTEST_SENTENCE = 3


def without_asides(
    table: Table, header: int, rows: list[Row], columns: dict[str, Column], section: str
) -> list[Row]:
    """Of the `rows` below the header, those that are records."""
    headings = table.rows[header][1]
    rows = [row for row in rows if row[1] != headings]
    if "source" in columns:
        ends = [columns[end].index for end in ("source", "target")]
        rows = _with_ends(_without_footer(table, rows, ends), ends)
        _refuse_records_above(table, header, rows, ends)
        _warn_of_commented_records(table, rows)
        return rows
    if section == "prices":
        rows = [row for row in rows if len(filled := _filled(row[1])) > 1 or is_rate(filled[0])]
    may_close = section in ("nodes", "prices", *RULE_TABLES) and len(rows) > 2
    return rows[:-1] if may_close and _is_closing_row(table, rows, columns) else rows


def _filled(cells: list[Any]) -> list[Any]:
    return [cell for cell in cells if cell is not None]


def _cells_at(cells: list[Any], indexes: list[int]) -> list[Any]:
    return _filled([cell_at(cells, index) for index in indexes])


def _without_footer(table: Table, rows: list[Row], ends: list[int]) -> list[Row]:
    """A sentence that stands alone below the last record is a note. A short text may be a site."""
    count = len(rows)
    while count > 1 and len(filled := _filled(rows[count - 1][1])) == 1 and _is_sentence(filled[0]):
        count -= 1
    footer = [(number, _filled(cells)[0]) for number, cells in rows[count:]]
    sites = {str(end) for _, cells in rows[:count] for end in _cells_at(cells, ends)} if footer else set()
    if any(text in sites for _, text in footer):
        return rows
    for number, text in footer:
        if not is_hidden(text):
            warn(f"{table.place(number)}: {quote(text)} is taken for a note; only its unit or period counts")
    return rows[:count]


def _is_sentence(cell: Any) -> bool:
    return isinstance(cell, str) and sum(word.isalpha() for word in cell.split()) >= _SHORTEST_SENTENCE


def _with_ends(rows: list[Row], ends: list[int]) -> list[Row]:
    """A comment or a total lacks one of the ends that a record has. So does a record with a slip."""
    whole = [row for row in rows if len(_cells_at(row[1], ends)) == len(ends)]
    if len(whole) == len(rows):
        return rows
    sites = {str(end).strip() for _, cells in whole for end in _cells_at(cells, ends)}

    def is_aside(cells: list[Any]) -> bool:
        filled, named = _filled(cells), _cells_at(cells, ends)
        if len(named) == len(ends):
            return False
        if len(filled) == 1 and str(filled[0]).lstrip().startswith(("#", "```")):
            return True
        name = next(filter(is_total, named or filled), None)
        if name is None or name.strip() in sites:
            return False
        return not may_be_a_site(name) or not any(map(figures_in, filled)) or _is_sum(cells, whole)

    return [row for row in rows if not is_aside(row[1])]


def _is_sum(cells: list[Any], rows: list[Row]) -> bool:
    return any(
        any(figures_in(cell).values()) and adds_up(cell, (row[at] for _, row in rows if at < len(row)))
        for at, cell in enumerate(cells)
    )


def _is_closing_row(table: Table, rows: list[Row], columns: dict[str, Column]) -> bool:
    """Whether the last row is no record. A site may be called `Somme`, so totals must add up."""
    last = rows[-1][1]
    name = cell_at(last, columns["id"].index) if "id" in columns else _filled(last)[0]
    if not is_total(name):
        return bool(table.separator) and last == ["```"]
    is_placed = _cells_at(last, [columns[field].index for field in _COORDINATES if field in columns])
    return not (is_placed and may_be_a_site(name)) and _is_sum(last, rows[:-1])


def _refuse_records_above(table: Table, header: int, rows: list[Row], ends: list[int]) -> None:
    """Sorting a sheet with its header puts records where titles would be."""
    above = [row for row in table.rows[:header] if len(_cells_at(row[1], ends)) == len(ends)]
    sites = {str(end) for _, cells in rows for end in _cells_at(cells, ends)} if above else set()
    for number, cells in above:
        named = _cells_at(cells, ends)
        has_figure = sum(map(is_figure, cells)) > sum(map(is_figure, named))
        known = [str(end) in sites for end in named]
        if (all(known) or (any(known) and has_figure)) and not is_hidden(_filled(cells)[0]):
            raise InputError(
                f"{table.place(number)}: looks like a record, but stands above the header in row "
                f"{table.rows[header][0]}; move it below, or put # before a title"
            )


def _warn_of_commented_records(table: Table, rows: list[Row]) -> None:
    """Where all rows begin with `#`, it is part of their names."""
    marked = [(number, cells[0]) for number, cells in rows if is_hidden(cells[0])]
    if 0 < len(marked) < len(rows):
        number, first = marked[0]
        warn(f"{table.place(number)}: begins with {quote(first)}, but counts; delete it to leave it out")
