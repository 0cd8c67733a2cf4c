"""Writes tables as the sheets of an XLSX workbook, in memory."""

import datetime
import io
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from linkwright.errors import OutputError
from linkwright.formats.json_syntax import whole
from linkwright.formats.tables.text_cells import write_text_cell
from linkwright.support.text import printable

_MOST_ROWS = 2**20
_MEASURED_ROWS = 200
_WIDEST_COLUMN = 60
_NOTE_WIDTH = 100
_LINE_HEIGHT = 15
_NARROWEST_HEADING = 8
_A4 = 9
_LONGEST_PAGE_NAME = 64  # Once escaped, it must fit the 255 characters of a header.
_LONGEST_TITLE = 31
_NOT_IN_A_TITLE = re.compile(r"[\[\]:*?/\\]|_(?=x[0-9A-Fa-f]{4}_)")

MONEY_COLUMNS = ("price", "monthly", "one-off", "difference")
"""How their headings begin."""

Rows = Sequence[Sequence[object]]


class Total(list[Any]):
    """A row that sums up others."""


class Remark(list[Any]):
    """A row of one text, which runs across all columns."""


class _Exact(float):
    """Left to itself, XlsxWriter rounds to 16 digits."""

    def __format__(self, _spec: str) -> str:
        return repr(whole(float(self)))


def workbook_bytes(
    sheets: Mapping[str, Rows], notes: Mapping[str, str] | None = None, *, name: str = ""
) -> bytes:
    """A workbook with a sheet for each table, whose first row is its header. A note goes above that.

    The `name` heads each printed page.
    """
    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True, "nan_inf_to_errors": True})
    # The same tables then give the same bytes.
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})
    # XlsxWriter sees a picture even in `&&G`, so bold goes off and on before the G.
    page_name = re.sub(r"&(?=[G\[])", "&&B&B", printable(name)[:_LONGEST_PAGE_NAME].replace("&", "&&"))
    taken: set[str] = set()
    for title, rows in sheets.items():
        if len(rows) >= _MOST_ROWS:
            raise OutputError(f"{len(rows):,} {title} are more than a sheet holds; write CSV or JSON instead")
        sheet = _add_sheet(book, _legal_title(title, taken), rows, (notes or {}).get(title))
        sheet.set_header(f"&L&B&A for {page_name}" if name else "&L&B&A")
    book.close()
    return output.getvalue()


def _legal_title(title: str, taken: set[str]) -> str:
    """Spreadsheets refuse a title that is long, has certain signs, or differs from another in case only."""
    stem, copy = _NOT_IN_A_TITLE.sub("-", printable(title)), 1
    while True:
        ending = f" ({copy})" if copy > 1 else ""
        units = stem.encode("utf-16-le")[: 2 * (_LONGEST_TITLE - len(ending))]
        legal = units.decode("utf-16-le", "ignore").rstrip("' ") + ending
        if (folded := legal.upper().casefold()) not in taken:
            taken.add(folded)
            return legal
        copy += 1


def _add_sheet(book: Any, title: str, rows: Rows, note: str | None) -> Any:
    sheet, top = book.add_worksheet(title), int(note is not None)
    styles: dict[tuple[tuple[str, object], ...], Any] = {}

    def style(**properties: object) -> Any:
        key = tuple(item for item in properties.items() if item[1])
        if key and key not in styles:
            styles[key] = book.add_format(dict(key))
        return styles.get(key)

    def across(number: int, text: str, last: int, width: int) -> None:
        look = style(text_wrap=True, valign="top", italic=True, font_color="#52606d")
        if last:
            sheet.merge_range(number, 0, number, last, "", look)
        sheet.write_string(number, 0, write_text_cell(text, guard_formulas=False), look)
        sheet.set_row(number, _LINE_HEIGHT * (len(text) // width + 1 + (number < top)))

    table = [row for row in rows if not isinstance(row, Remark)]
    widths = [_width(*column) for column in zip(*table[:_MEASURED_ROWS], strict=True)]
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    if note is not None:
        across(0, note, len(widths) - 1 + max(0, _NOTE_WIDTH - sum(widths)) // 9, _NOTE_WIDTH)
    printed = sum(name not in ("from id", "to id") for name in rows[0])
    _set_up_pages(sheet, top, len(rows), printed if printed < len(widths) else None)
    is_money = [str(name).startswith(MONEY_COLUMNS) for name in rows[0]]
    has_figures = [
        any(type(cell) in (int, float) for cell in column)
        for column in zip(*table[:_MEASURED_ROWS], strict=True)
    ]
    sheet.set_row(top, _LINE_HEIGHT * max(map(_lines, rows[0], widths), default=1))
    for number, row in enumerate(rows, top):
        if isinstance(row, Remark):
            across(number, row[0], printed - 1, sum(widths[:printed]))
            continue
        is_head, is_total = number == top, isinstance(row, Total)
        look = {"bold": is_head or is_total, "top": is_total, "bottom": is_head}
        plain = style(**look)
        if is_long := title == "summary" and len(str(row[1])) > _WIDEST_COLUMN - 3:
            sheet.set_row(number, _LINE_HEIGHT * _lines(row[1], _WIDEST_COLUMN))
        for column, value in enumerate(row):
            if isinstance(value, str):
                # With the prefix, it stays text when the cell is edited, too.
                own = style(
                    **look,
                    quote_prefix=value.startswith(("=", "+", "-", "@")),
                    text_wrap=is_head or is_long,
                    valign=is_long and "top",
                    align=is_head and has_figures[column] and "right",
                    indent=int(column > 0 and has_figures[column - 1] and not has_figures[column]),
                )
                sheet.write_string(number, column, write_text_cell(value, guard_formulas=False), own)
            elif isinstance(value, bool):
                sheet.write_boolean(number, column, value)
            elif isinstance(value, int | float):
                has_cents = is_money[column] and not 0 < abs(value) < 1
                own = style(**look, num_format="#,##0.00") if has_cents else plain
                sheet.write_number(number, column, _Exact(value), own)
            elif plain:
                sheet.write_blank(number, column, None, plain)
    return sheet


def _width(heading: object, *cells: object) -> int:
    """A long heading takes several lines."""
    words, is_money = str(heading).split(), str(heading).startswith(MONEY_COLUMNS)
    texts = [
        f"{cell:,.2f}" if is_money and isinstance(cell, float) else str(cell)
        for cell in cells
        if cell is not None
    ]
    least = min(len(str(heading)), max([_NARROWEST_HEADING, *map(len, words)]))
    return min(max([least, *map(len, texts)]) + 3, _WIDEST_COLUMN)


def _lines(heading: object, width: int) -> int:
    return len(textwrap.wrap(str(heading), max(1, width - 2))) or 1


def _set_up_pages(sheet: Any, header: int, rows: int, columns: int | None) -> None:
    """One page wide, with the header on every page. `columns` are printed, or else all."""
    sheet.freeze_panes(header + 1, 0)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(0.5, 0.5)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(header)
    sheet.set_footer("&RPage &P of &N")
    if columns is not None:
        sheet.print_area(0, 0, header + rows - 1, columns - 1)
