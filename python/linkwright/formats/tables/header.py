"""Finds a table's header."""

from collections.abc import Collection

from linkwright.errors import InputError
from linkwright.formats.tables.header_rows import best_header, with_one_header
from linkwright.formats.tables.headings import Choices, fields_in, misspelt_field
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.vocabulary import (
    REQUIRED,
)
from linkwright.validation.messages import quote
from linkwright.validation.size_limits import MAX_TITLE_ROWS


def find_header(table: Table, section: str, choices: Choices) -> int:
    """The position of the header among the rows; a title may stand above it."""
    if not table.rows:
        raise InputError(f"{table.origin}: the table is empty")
    if table.from_code:
        return 0
    if (header := best_header(table, section, choices)) is None:
        expected = f"a header row with the columns {', '.join(REQUIRED[section])}"
        expected += ", or with the names of sites, as a matrix has" if section == "transports" else ""
        found = ", ".join(quote(cell) for cell in table.rows[0][1][:8] if cell is not None)
        cure = "Name other headers with --column FIELD=HEADER"
        raise InputError(
            f"{table.origin}: a table of {section} needs {expected}; the first row has {found}. {cure}"
        )
    return header


def has_columns_of(table: Table, section: str, choices: Choices, needed: Collection[str] = ()) -> bool:
    """Whether a row near the top names, or misspells, the `needed` columns or else all required ones."""
    for _, cells in with_one_header(table, section, choices).rows[:MAX_TITLE_ROWS]:
        if fields := fields_in(cells, section, choices):
            unknown = [c for c in cells if isinstance(c, str) and choices.meaning(c, section).field is None]
            fields |= {field for cell in unknown[:50] if (field := misspelt_field(cell, section))}
            if (fields | ({"cost"} if "cost_per_km" in fields else set())).issuperset(
                needed or REQUIRED[section]
            ):
                return True
    return False
