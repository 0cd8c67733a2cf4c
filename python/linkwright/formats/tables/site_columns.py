"""Columns of the nodes that say which links are on offer, and are no fields of a node."""

import re
from typing import Any

from linkwright.formats.tables.contents import contents_of
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.table import Table, cell_at
from linkwright.formats.tables.vocabulary import fold

_SERVES = "(?:onnet|los|lineofsight|served|serves|servedby|available|present|presence|pop|coverage|access)?"


def carrier_columns(table: Table, header: int, context: Context) -> dict[int, str]:
    """The carrier of each column of yes and no that is headed like `North on-net`."""
    return {
        index: carrier
        for index, heading in enumerate(table.rows[header][1])
        for carrier in context.carriers
        if isinstance(heading, str)
        and re.fullmatch(f"{_SERVES}{fold(carrier)}{_SERVES}", fold(heading))
        and not (heading.startswith("#") or context.choices.ignores(heading))
        and _holds_flags(
            [cell for _, row in table.rows[header + 1 :] if (cell := cell_at(row, index)) is not None]
        )
    }


def _holds_flags(cells: list[Any]) -> bool:
    return bool(cells) and (
        contents_of(cells) == "flags" or {str(cell) for cell in cells} <= {"0", "1", "0.0", "1.0"}
    )
