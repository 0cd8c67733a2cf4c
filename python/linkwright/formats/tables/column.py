"""A column of a list: its heading, its cells, and what it is taken for."""

from dataclasses import dataclass
from typing import Any

from linkwright.formats.measures import Measure
from linkwright.formats.tables.headings import Choices, Rank
from linkwright.formats.tables.table import Row, Table
from linkwright.formats.tables.vocabulary import fold
from linkwright.validation.field_types import Fault


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    label: str
    """How messages name it."""
    rows: list[Row]
    field: str | None
    measure: Measure
    rank: Rank
    term: float | None
    role: str | None = None
    """What it is read as, in words."""
    others: tuple["Column", ...] = ()
    """More columns of risks; or of names, by which other tables may mention the nodes."""

    @property
    def word(self) -> str:
        return fold(self.heading)

    @property
    def is_chosen(self) -> bool:
        """Whether the user has said what it is, or that it is to be ignored."""
        return self.rank == Rank.CHOSEN

    @property
    def is_open(self) -> bool:
        """Whether its cells may decide what it is."""
        return not (self.is_chosen or self.heading.startswith("#"))

    @property
    def cells(self) -> list[Any]:
        index = self.index  # This runs over every row, so it spares the call of `cell_at`.
        return [cells[index] if index < len(cells) else None for _, cells in self.rows]

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell is not None]


def columns_under(table: Table, header: int, section: str, choices: Choices) -> list[Column]:
    headings, rows = table.rows[header][1], table.rows[header + 1 :]
    choices.note(headings, section)
    if not table.separator:
        # A workbook's row ends at its last cell, but columns without a heading may follow.
        headings.extend([None] * (max(len(cells) for _, cells in table.rows[header:]) - len(headings)))
    columns = []
    for index, heading in enumerate(headings):
        text, label = "" if heading is None else str(heading).strip(), table.column(index, heading)
        if isinstance(heading, Fault):
            label = f"{table.column(index)} (its heading {heading.cause})"
        columns.append(Column(index, text, label, rows, *choices.meaning(heading, section)))
    return columns
