"""Saves the same sheets as a workbook or as CSV files.

A sheet is text with `|` between its cells. `<` merges a cell with the one to its left, `^` upwards.
"""

import csv
import re
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter

FORMATS = ("csv", "xlsx", "ods")
_MARKS = ("<", "^")
_ODS = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0">'
    "<office:body><office:spreadsheet>{}</office:spreadsheet></office:body></office:document-content>"
)


def saved_as(kind, folder, **sheets):
    grids = {title: [line.split("|") for line in text.split("\n")] for title, text in sheets.items()}
    return {"csv": _csv, "xlsx": _xlsx, "ods": _ods}[kind](folder, grids)


def _extent(grid, row, column):
    """The rows and columns of the merged cells that begin here."""
    rows = columns = 1
    while grid[row][column + columns : column + columns + 1] == ["<"]:
        columns += 1
    while row + rows < len(grid) and grid[row + rows][column : column + 1] == ["^"]:
        rows += 1
    return rows, columns


def _is_number(cell):
    return re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", cell)


def _csv(folder, grids):
    for title, grid in grids.items():
        width = max(map(len, grid))
        with (folder / f"{title}.csv").open("w", encoding="utf-8", newline="") as file:
            rows = ([*("" if c in _MARKS else c for c in row), *[""] * (width - len(row))] for row in grid)
            csv.writer(file).writerows(rows)
    return folder


def _xlsx(folder, grids):
    with xlsxwriter.Workbook(folder / "net.xlsx", {"in_memory": True}) as book:
        for title, grid in grids.items():
            sheet = book.add_worksheet(title)
            for r, c, cell in ((r, c, cell) for r, row in enumerate(grid) for c, cell in enumerate(row)):
                if cell and cell not in _MARKS:
                    if (extent := _extent(grid, r, c)) != (1, 1):
                        sheet.merge_range(r, c, r + extent[0] - 1, c + extent[1] - 1, "")
                    sheet.write(r, c, float(cell) if _is_number(cell) else cell)
    return folder / "net.xlsx"


def _ods(folder, grids):
    def element(grid, r, c):
        if not (cell := grid[r][c]) or cell in _MARKS:
            return "<table:covered-table-cell/>" if cell else "<table:table-cell/>"
        spans = 'table:number-rows-spanned="{}" table:number-columns-spanned="{}"'.format(
            *_extent(grid, r, c)
        )
        kind = f'"float" office:value="{cell}"' if _is_number(cell) else '"string"'
        text = f"<text:p>{escape(cell)}</text:p>"
        return f"<table:table-cell {spans} office:value-type={kind}>{text}</table:table-cell>"

    tables = ""
    for title, grid in grids.items():
        rows = ("".join(element(grid, r, c) for c in range(len(row))) for r, row in enumerate(grid))
        body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        tables += f'<table:table table:name="{title}">{body}</table:table>'
    with zipfile.ZipFile(folder / "net.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", _ODS.format(tables))
    return folder / "net.ods"
