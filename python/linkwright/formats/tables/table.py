"""A grid of cells, wherever it came from."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NamedTuple

from linkwright.formats.size_checks import too_many
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote
from linkwright.validation.size_limits import MAX_COLUMNS, MAX_RECORDS, MAX_ROWS

Row = tuple[int, list[Any]]
"""A row's number, as a spreadsheet shows it, and its cells."""


class Shown(float):
    """A number to which its cell's format adds words or a currency sign, as in `10 Gbit/s`."""

    __slots__ = ("scale", "text", "unit")

    unit: str
    """All that is added, before the number and after it: `£ /month`."""
    text: str
    """The cell as one would type it, with a decimal point and all digits: `£40.5/month`, `STM-4`."""
    scale: int
    """1000 if the format shows thousands and no word in it says so. Then the heading may."""

    @classmethod
    def of(cls, value: float, unit: str, text: str, scale: int = 1) -> "Shown":
        shown = cls(value)
        shown.unit, shown.text, shown.scale = unit, text, scale
        return shown


class Merge(NamedTuple):
    """Merged cells, by the numbers of their first and last rows and by their columns from 0."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Table:
    """The rows that are not empty. An empty cell is `None`."""

    origin: str
    rows: list[Row]
    separator: str | None = None
    """Between the cells of a text file."""
    from_code: bool = False
    """Records from Python: the first row is the header, and text is taken exactly as it is."""
    row_word: str = "row"
    name: str = ""
    """That of its sheet or its file."""
    merged: list[Merge] = field(default_factory=list)
    """The value of each stands in its left column, in every row that it spans. Its other cells are empty."""

    def add(self, number: int, cells: list[Any]) -> None:
        if not self.from_code:
            cells = [None if isinstance(cell, str) and not cell.strip() else cell for cell in cells]
            if cells.count(None) == len(cells):
                return
        if any(cell is not None for cell in cells[MAX_COLUMNS:]):
            raise too_many("columns", MAX_COLUMNS, self.place(number))
        if len(self.rows) >= MAX_ROWS:
            raise too_many("rows", MAX_RECORDS, self.origin)
        self.rows.append((number, cells[:MAX_COLUMNS]))

    def refuse_merged_across(self, header: int) -> None:
        """Below the row at this position, puts a `Fault` where a value is merged into further columns.

        It could hold for each of them or for all together. Text that begins a row is only its title.
        """
        last = self.rows[header][0]
        wide = [merge for merge in self.merged if merge.right > merge.left]
        wide_headings = {(each.left, each.right) for each in wide if each.top <= last <= each.bottom}
        headings = self.rows[header][1]
        for merge in wide:
            is_one_column = (merge.left, merge.right) in wide_headings
            for number, cells in self.rows_of(merge) if merge.top > last and not is_one_column else ():
                value = cell_at(cells, merge.left)
                if value is None or (isinstance(value, str) and not any(cells[: merge.left])):
                    continue
                first = f"{column_letters(merge.left)}{number}"
                fault = Fault(f"is merged with {first}; unmerge them, and give each cell its own value")
                for column in range(merge.left + 1, min(merge.right + 1, len(headings))):
                    if headings[column] is not None:
                        cells.extend([None] * (column + 1 - len(cells)))
                        cells[column] = fault

    def rows_of(self, merge: Merge) -> list[Row]:
        first = bisect_left(self.rows, merge.top, key=itemgetter(0))
        return self.rows[first : bisect_right(self.rows, merge.bottom, key=itemgetter(0))]

    def place(self, row: int) -> str:
        if self.from_code:
            return self.origin if row < 0 else f"{self.origin}[{row}]"
        return f"{self.origin}, {self.row_word} {row}"

    def column(self, index: int, *heading: Any) -> str:
        """How messages name a column, with its heading if one is given."""
        if self.from_code:
            return f"column {quote(heading[0] if heading else cell_at(self.rows[0][1], index))}"
        names = ["no name" if each is None else quote(str(each).strip()) for each in heading]
        return f"column {column_letters(index)}" + "".join(f" ({name})" for name in names)


def cell_at(row: list[Any], index: int) -> Any:
    return row[index] if index < len(row) else None


def column_letters(index: int) -> str:
    """A, B, ... Z, AA for 0, 1, ... 25, 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
