"""OpenDocument spreadsheets, as LibreOffice saves them."""

import re
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.json_syntax import whole
from linkwright.formats.size_checks import too_many
from linkwright.formats.tables.numerals import parse_numeral
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.workbooks.archive import Archive, Attributes, local
from linkwright.formats.tables.workbooks.number_formats import formatted
from linkwright.formats.tables.workbooks.ods_styles import Styles, literal
from linkwright.formats.tables.workbooks.rich_text import Look, Run, struck_out
from linkwright.formats.tables.workbooks.sheets import (
    MOST_SHEET_COLUMNS,
    NOT_CALCULATED,
    Sheet,
    Workbook,
    date_cell,
    error_cell,
)
from linkwright.validation.size_limits import MAX_COLUMNS, MAX_RECORDS, MAX_ROWS

_CONTENT = "content.xml"
_CELLS = ("table-cell", "covered-table-cell")
_PARAGRAPHS = ("p", "h")
_ASIDES = ("annotation", "note", "ruby-text", "shapes", "dde-links", "tracked-changes")
_STORED = dict.fromkeys(("float", "percentage", "currency"), "value")
_STORED |= {kind: f"{kind}-value" for kind in ("boolean", "date", "time")}
_DEEPEST_SPANS = 8
_FIGURE = re.compile(r"(\D*?)-?(\d(?:[\d.,'\u2019\s]*\d)?(?:E[-+]?\d+)?)(.*)", re.DOTALL)
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


class OdsWorkbook(Workbook):
    """All sheets are in one part, so all are read at once."""

    def __init__(self, archive: Archive) -> None:
        super().__init__(archive.origin)
        rows = 0
        for chunk in archive.chunks_if_large(_CONTENT):
            for at, sheet in enumerate(chunk.split(b"</table:table>")):
                rows = rows * (at == 0) + sheet.count(b"</table:table-row>")
                if rows > MAX_ROWS:
                    raise too_many("rows", MAX_RECORDS, self.origin)
        styles = Styles()
        if "styles.xml" in archive:
            archive.parse("styles.xml", styles.start, styles.end, styles.text)
        reader = _Reader(self, styles)
        archive.parse(_CONTENT, reader.start, reader.end, reader.text)
        if not reader.is_spreadsheet:
            raise InputError(f"{self.origin}: this is an OpenDocument file, but no spreadsheet")
        self._sheets = reader.sheets
        self.titles = list(self._sheets)

    def table(self, title: str) -> Table:
        return self._sheets[title].finish()


class _Reader:
    def __init__(self, book: Workbook, styles: Styles) -> None:
        self.sheets: dict[str, Sheet] = {}
        self.is_spreadsheet = False
        self._book, self._styles, self._sheet = book, styles, Sheet(book, "")
        self._number, self._times, self._column, self._depth_aside = 1, 1, 0, 0
        self._column_styles: list[str] = []
        self._row_style = ""
        self._cells: dict[int, Any] = {}
        self._cell: Attributes | None = None
        self._runs: list[tuple[str, tuple[str, ...]]] = []
        """The cell's text, each part with the styles of the elements around it."""
        self._around: list[str] = []
        self._paragraphs = 0

    def start(self, tag: str, prefixed: Attributes) -> None:
        name = local(tag)
        if not self.is_spreadsheet:
            self.is_spreadsheet = name == "spreadsheet"
            return self._styles.start(tag, prefixed)
        # All in a cell but its paragraphs is a comment, a shape or the like, which may have paragraphs too.
        is_beside_text = self._cell is not None and not self._around and name not in _PARAGRAPHS
        if self._depth_aside or is_beside_text or name in _ASIDES or tag.startswith("draw:"):
            self._depth_aside += 1
            return None
        given = {local(key): value for key, value in prefixed.items()} if prefixed else prefixed
        if self._cell is not None:
            self._start_text(name, given)
        elif name in _CELLS:
            # LibreOffice marks an error in a second attribute of the same local name.
            is_error = prefixed.get("calcext:value-type") == "error"
            self._cell = given | {"value-type": "error"} if is_error else given
            self._runs, self._paragraphs = [], 0
        elif name == "table-row":
            self._cells, self._column, self._times = {}, 0, _count(given, "number-rows-repeated")
            self._row_style = given.get("default-cell-style-name", "")
        elif name == "table-column":
            times = min(_count(given, "number-columns-repeated"), MAX_COLUMNS - len(self._column_styles))
            self._column_styles += [given.get("default-cell-style-name", "")] * times
        elif name == "table":
            self._sheet = self.sheets[given["name"]] = Sheet(self._book, given["name"])
            self._number, self._column_styles = 1, []
        return None

    def _start_text(self, name: str, given: Attributes) -> None:
        self._around.append(given.get("style-name", ""))
        if name in _PARAGRAPHS:
            self.text("\n" if self._paragraphs else "")
            self._paragraphs += 1
        elif name in _SPACES:
            self.text(_SPACES[name] * min(_count(given, "c"), 100))

    def text(self, text: str) -> None:
        if not self.is_spreadsheet:
            self._styles.text(text)
        elif text and self._around and not self._depth_aside:
            self._runs.append((text, tuple(self._around[-_DEEPEST_SPANS:])))

    def end(self, tag: str) -> None:
        if not self.is_spreadsheet:
            self._styles.end(tag)
        elif self._depth_aside:
            self._depth_aside -= 1
        elif self._around:
            self._around.pop()
        elif self._cell is not None:
            self._add_cells(self._cell, is_covered=local(tag) != "table-cell")
            self._cell = None
        elif local(tag) == "table-row":
            self._sheet.add_rows(self._number, self._cells, self._times)
            self._number += self._times

    def _add_cells(self, cell: Attributes, *, is_covered: bool) -> None:
        first = self._column
        self._column += _count(cell, "number-columns-repeated")
        is_empty = is_covered or not (self._runs or cell.keys() & {"value-type", "formula"})
        if (first if is_empty else self._column) > MOST_SHEET_COLUMNS:
            raise self._sheet.too_wide(self._number)
        # Cells that are repeated still have the style each of its own column.
        for column in () if is_empty else range(first, self._column):
            of_column = self._column_styles[column] if column < len(self._column_styles) else ""
            value = self._value(cell, cell.get("style-name") or self._row_style or of_column, column)
            if value is not None:
                self._cells[column] = value
        down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
        if down > 1 or across > 1:
            self._sheet.merge(self._number, self._number + down * self._times - 1, first, first + across - 1)

    def _value(self, cell: Attributes, style: str, column: int) -> Any:
        kind, shown = cell.get("value-type"), "".join(text for text, _ in self._runs)
        if kind == "error" or ("formula" in cell and re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|Err:\d+", shown)):
            return error_cell(shown)
        runs: list[Run] = [(text, self._styles.look(style, *around)) for text, around in self._runs]
        looks: set[Look] = {look for _, look in runs} or {self._styles.look(style)}
        stored = cell.get(_STORED.get(kind or "", "string-value"))
        if stored is None or (kind == "string" and runs and (looks != {"plain"} or not stored)):
            if "formula" in cell and not self._paragraphs:
                # LibreOffice gives an empty result no type, but does give it a paragraph.
                return NOT_CALCULATED
            return (shown if looks == {"plain"} else self._sheet.text_of(runs, self._number, column)) or None
        if looks == {"struck"} and stored.strip():
            return struck_out(shown or stored)
        if kind in ("float", "percentage", "currency"):
            value = whole(float(stored))
            return formatted(value, self._styles.pattern(style) or _evident_pattern(cell, value, shown))
        if kind in ("date", "time"):
            return date_cell(stored)
        return stored == "true" if kind == "boolean" else stored or None


def _count(given: Attributes, name: str) -> int:
    return max(1, int(given[name])) if name in given else 1


def _evident_pattern(cell: Attributes, value: float, shown: str) -> str:
    """The format of a number whose style tells none, from the text that was stored with it."""
    if cell["value-type"] == "percentage":
        return "0%"
    if re.fullmatch(r"0\d{1,40}", shown):
        return "0" * len(shown)
    before, figure, after = parts.groups() if (parts := _FIGURE.fullmatch(shown[:200])) else ("", "", "")
    if re.search(r"\d", after) and re.sub(r"\D", "", shown).lstrip("0") == str(value):
        return "".join("0" if character.isdecimal() else literal(character) for character in shown[:200])
    if (before or after) and (numeral := parse_numeral(figure)):
        for commas in range(4):
            if any(abs(each - value / 1000**commas) <= 0.5 for each in numeral.by_mark.values()):
                zeros = "0" * (len(figure) if figure.startswith("0") and figure.isdecimal() else 1)
                return f"{literal(before)}{zeros}{',' * commas}{literal(after)}"
    return "0" + literal(f" {cell.get('currency', '')}")
