"""Columns that hold only the N or S of a latitude, or the E or W of a longitude."""

import re
from dataclasses import replace
from typing import Any

from linkwright.formats.tables.headings import Choices
from linkwright.formats.tables.table import Row, Table, cell_at
from linkwright.formats.tables.text_cells import read_name
from linkwright.formats.tables.vocabulary import fold, is_hidden
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote

_SIDES = {"lat": {"n", "s", "north", "south"}, "lon": {"e", "w", "east", "west"}}
# A `Region` may be north or south too.
_TITLE = re.compile(
    r"(lat(itude)?|lon(g|gitude)?)?"
    r"(|n(or)?s|e(or)?w|we|northsouth|eastwest|hem(i|isphere)?|dir(ection)?|ref|sign|side|cardinal)"
)


def with_hemispheres(table: Table, header: int, choices: Choices) -> Table:
    """The table of nodes with each such letter moved behind its figure."""
    headings = table.rows[header][1]
    for field, sides in _SIDES.items():
        letters = [
            index
            for index, heading in enumerate(headings)
            if _TITLE.fullmatch(fold(heading or ""))
            and not is_hidden(heading)
            and set() < _sides_in(table.rows[header + 1 :], index) <= sides
        ]
        figures = [
            index
            for index, heading in enumerate(headings)
            if index not in letters and choices.meaning(heading, "nodes").field == field
        ]
        if letters and figures:
            table = replace(table, rows=[(number, [*cells]) for number, cells in table.rows])
            table.rows[header][1][letters[0]] = None
            for _, cells in table.rows[header + 1 :]:
                if (side := cell_at(cells, letters[0])) is not None:
                    cells[letters[0]] = None
                    if (figure := cell_at(cells, figures[0])) is not None:
                        cells[figures[0]] = _with_side(figure, side)
    return table


def _sides_in(rows: list[Row], index: int) -> set[str]:
    return {fold(cell_at(cells, index)) for _, cells in rows} & (_SIDES["lat"] | _SIDES["lon"])


def _with_side(figure: Any, side: Any) -> Any:
    if isinstance(figure, int | float) and 180 < figure < 100_000:
        return Fault(f"{quote(figure)} may have lost its leading zeros; type it as text")
    return figure if isinstance(figure, Fault) else f"{read_name(figure)} {read_name(side)}"
