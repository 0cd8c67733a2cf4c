"""The binary workbooks of Excel 97 to 2003, through xlrd."""

import io
from typing import Any

import xlrd
from xlrd.formatting import std_format_strings

from linkwright.formats.json_syntax import whole
from linkwright.formats.tables.table import Table, column_letters
from linkwright.formats.tables.workbooks.number_formats import formatted
from linkwright.formats.tables.workbooks.rich_text import Look, Run, look_of, struck_out
from linkwright.formats.tables.workbooks.sheets import Sheet, Workbook, error_cell, refusing_damage
from linkwright.validation.messages import warn


class XlsWorkbook(Workbook):
    def __init__(self, data: bytes, origin: str) -> None:
        super().__init__(origin)
        with refusing_damage(self.origin):
            # Left to itself, xlrd prints its remarks to standard output.
            self._book = xlrd.open_workbook(
                file_contents=data,
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
                logfile=io.StringIO(),
            )
            self.titles = self._book.sheet_names()

    def table(self, title: str) -> Table:
        sheet, empty_results = Sheet(self, title), []
        with refusing_damage(self.origin):
            source = self._book.sheet_by_name(title)
            for number, row in enumerate(source.get_rows(), 1):
                values = {column: self._value(cell) for column, cell in enumerate(row)}
                for column, cell in enumerate(row):
                    if changes := source.rich_text_runlist_map.get((number - 1, column)):
                        values[column] = sheet.text_of(self._runs(cell, changes), number, column)
                empty_results += [
                    f"{column_letters(column)}{number}" for column in values if values[column] == ""
                ]
                sheet.add_rows(
                    number, {column: value for column, value in values.items() if value is not None}
                )
            for top, beyond, left, right in source.merged_cells:
                sheet.merge(top + 1, beyond, left, right - 1)
        if empty_results:
            # The format does not tell this from a formula that was never calculated.
            cure = "if that is wrong, open the workbook in a spreadsheet and save it again"
            warn(
                f"{sheet.table.origin}: formulas with an empty result, as in {empty_results[0]}, "
                f"count as blank; {cure}"
            )
        return sheet.finish()

    def _value(self, cell: Any) -> Any:
        if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
            return None
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code[cell.value])
        style = self._book.xf_list[cell.xf_index]
        value = cell.value if cell.ctype == xlrd.XL_CELL_TEXT else whole(float(cell.value))
        if self._look(style.font_index) == "struck" and str(value).strip():
            return struck_out(value)
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            known = self._book.format_map.get(style.format_key)
            pattern = known and known.format_str
            # Where the file has no text for a built-in format, xlrd puts in the American one, with dollars.
            if not pattern or (pattern == std_format_strings.get(style.format_key) and "$" in pattern):
                pattern = "yyyy" if cell.ctype == xlrd.XL_CELL_DATE else "0"
            return formatted(value, pattern)
        return bool(value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else value

    def _runs(self, cell: Any, changes: list[tuple[int, int]]) -> list[Run]:
        """`changes` holds where each font begins, counted in the units of UTF-16."""
        starts, fonts = zip((0, self._book.xf_list[cell.xf_index].font_index), *changes, strict=True)
        data = cell.value.encode("utf-16-le")
        return [
            (data[2 * start : 2 * end].decode("utf-16-le", "replace"), self._look(font))
            for start, end, font in zip(starts, (*starts[1:], len(data)), fonts, strict=True)
        ]

    def _look(self, index: int) -> Look:
        if index >= len(self._book.font_list):
            return "plain"
        font = self._book.font_list[index]
        return look_of(is_struck=font.struck_out, height={1: 1, 2: -1}.get(font.escapement, 0))
