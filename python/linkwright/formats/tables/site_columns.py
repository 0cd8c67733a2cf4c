"""Columns of the nodes that are no fields: a coordinate's hemisphere, and which carrier serves a site."""

import re
from collections.abc import Sequence
from typing import Any

from linkwright.formats.tables.cells import read_flag
from linkwright.formats.tables.column import Column
from linkwright.formats.tables.contents import contents_of
from linkwright.formats.tables.table import cell_at
from linkwright.formats.tables.text_cells import read_name
from linkwright.formats.tables.vocabulary import fold
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote

_SIDES = {"lat": {"n", "s", "north", "south"}, "lon": {"e", "w", "east", "west"}}
# A `Region` may be north or south too.
_SIDE_TITLE = re.compile(
    r"(lat(itude)?|lon(g|gitude)?)?"
    r"(|n(or)?s|e(or)?w|we|northsouth|eastwest|hem(i|isphere)?|dir(ection)?|ref|sign|side|cardinal)"
)
_SERVES = "(?:onnet|los|lineofsight|served|serves|servedby|available|present|presence|pop|coverage|access)?"


def take_hemispheres(columns: list[Column]) -> None:
    """Puts the N or S of a latitude, or the E or W of a longitude, behind its figure."""
    for field, sides in _SIDES.items():
        letters = [column for column in columns if _holds_sides(column, sides)]
        figures = [column for column in columns if column.field == field and column not in letters]
        if letters and figures:
            letters[0].role, at = f"the hemisphere of {figures[0].label}", figures[0].index
            for (_, cells), side in zip(letters[0].rows, letters[0].cells, strict=True):
                if side is not None and cell_at(cells, at) is not None:
                    cells[at] = _with_side(cells[at], side)


def _holds_sides(column: Column, sides: set[str]) -> bool:
    if not (column.is_open and _SIDE_TITLE.fullmatch(column.word)):
        return False
    found = set(map(fold, column.filled)) & (_SIDES["lat"] | _SIDES["lon"])
    return bool(found) and found <= sides


def _with_side(figure: Any, side: Any) -> Any:
    if isinstance(figure, int | float) and 180 < figure < 100_000:
        return Fault(f"{quote(figure)} may have lost its leading zeros; type it as text")
    return figure if isinstance(figure, Fault) else f"{read_name(figure)} {read_name(side)}"


def carrier_columns(columns: list[Column], carriers: Sequence[str]) -> dict[str, Column]:
    """For a carrier, its column of yes and no that is headed like `North on-net`."""
    found = {}
    for column in (each for each in columns if each.is_open):
        for carrier in carriers:
            if re.fullmatch(f"{_SERVES}{fold(carrier)}{_SERVES}", column.word) and _holds_flags(
                column.filled
            ):
                found[carrier], column.role = column, f"whether {carrier} serves it"
    return found


def _holds_flags(cells: list[Any]) -> bool:
    is_binary = {str(cell) for cell in cells} <= {"0", "1", "0.0", "1.0"}
    return bool(cells) and (is_binary or contents_of(cells) == "flags")


def serving(row: list[Any], columns: dict[str, Column], carriers: Sequence[str]) -> list[str] | Fault:
    """A carrier without a column of its own serves every site."""
    flags = {name: read_flag("", cell_at(row, column.index) or 0) for name, column in columns.items()}
    faults = [flag for flag in flags.values() if isinstance(flag, Fault)]
    return faults[0] if faults else [name for name in carriers if flags.get(name, True)] or ["none"]
