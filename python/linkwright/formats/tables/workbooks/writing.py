"""Writes tables as the sheets of an XLSX workbook, in memory."""

import datetime
import io
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from linkwright.errors import OutputError
from linkwright.formats.json_syntax import whole
from linkwright.formats.tables.text_cells import write_text_cell

_MOST_ROWS = 2**20
_MEASURED_ROWS = 200
_WIDEST_COLUMN = 60
_NOTE_WIDTH = 100
_LINE_HEIGHT = 15

Rows = Sequence[Sequence[object]]


class _Exact(float):
    """Left to itself, XlsxWriter rounds to 16 digits."""

    def __format__(self, _spec: str) -> str:
        return repr(whole(float(self)))


def workbook_bytes(sheets: Mapping[str, Rows], notes: Mapping[str, str] | None = None) -> bytes:
    """A workbook with a sheet for each table, whose first row is its header. A note goes above that."""
    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True, "nan_inf_to_errors": True})
    # The same tables then give the same bytes.
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})
    for title, rows in sheets.items():
        if len(rows) >= _MOST_ROWS:
            raise OutputError(f"{len(rows):,} {title} are more than a sheet holds; write CSV or JSON instead")
        _add_sheet(book, title, rows, (notes or {}).get(title))
    book.close()
    return output.getvalue()


def _add_sheet(book: Any, title: str, rows: Rows, note: str | None) -> None:
    sheet, top = book.add_worksheet(title), int(note is not None)
    bold, guarded = book.add_format({"bold": True}), book.add_format({"quote_prefix": True})
    sheet.freeze_panes(top + 1, 0)
    widths = [
        min(max(len(str(cell)) for cell in column) + 3, _WIDEST_COLUMN)
        for column in zip(*rows[:_MEASURED_ROWS], strict=True)
    ]
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    if note is not None:
        last = len(widths) - 1 + max(0, _NOTE_WIDTH - sum(widths)) // 9
        style = book.add_format({"text_wrap": True, "valign": "top", "italic": True, "font_color": "#52606d"})
        sheet.merge_range(0, 0, 0, last, note, style)
        sheet.set_row(0, _LINE_HEIGHT * (len(note) // _NOTE_WIDTH + 2))
    cents = book.add_format({"num_format": "#,##0.00"})
    prices = {column for column, name in enumerate(rows[0]) if str(name).startswith("price")}
    for number, row in enumerate(rows, top):
        for column, value in enumerate(row):
            if isinstance(value, str):
                # With the prefix, it stays text when the cell is edited, too.
                style = guarded if value.startswith(("=", "+", "-", "@")) else bold if number == top else None
                sheet.write_string(number, column, write_text_cell(value, guard_formulas=False), style)
            elif isinstance(value, bool):
                sheet.write_boolean(number, column, value)
            elif isinstance(value, int | float):
                sheet.write_number(
                    number, column, _Exact(value), cents if column in prices and value >= 1 else None
                )
