"""CSV and TSV, with whatever separator the file turns out to have."""

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from linkwright.errors import InputError
from linkwright.formats.json_syntax import whole
from linkwright.formats.tables.headings import fields_in
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.text_cells import quoted, write_text_cell
from linkwright.validation.size_limits import MAX_COLUMNS, MAX_TITLE_ROWS, MAX_VALUES

_SEPARATORS = ",;\t|"
_SAMPLE_CHARACTERS = 2**16


def parse_delimited(text: str, origin: str, section: str) -> Table:
    # Excel obeys a first line such as `sep=;` and does not count it as a row.
    if stated := re.match(rf'"?sep=([{_SEPARATORS}])"?[,;]*(?:\r\n|\r|\n)', text, re.IGNORECASE):
        separator, text = stated[1], text[stated.end() :]
    else:
        sample = text.lstrip()[:_SAMPLE_CHARACTERS]
        separator = max(_SEPARATORS, key=lambda candidate: _fit(sample, candidate, section))
    if text.count(separator) + max(text.count("\n"), text.count("\r")) > MAX_VALUES:
        raise InputError(f"{origin}: more cells than the limit of {MAX_VALUES:,}")
    try:
        return _table(text, origin, separator)
    except InputError:
        # Strict reading catches a stray quote, which would swallow rows, but also refuses `"a" ,b`.
        trimmed = re.sub(rf'" +(?=[{separator}\r\n]|$)', '"', text)
        if trimmed == text:
            raise
        return _table(trimmed, origin, separator)


def delimited_bytes(rows: Iterable[Sequence[object]], separator: str) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output, delimiter=separator, lineterminator="\n")
    for row in rows:
        cells = [_written(cell) for cell in row]
        # Under another separator, an id such as -5 runs on into the rest of its line, as a formula.
        if cells and isinstance(row[0], str) and cells[0].startswith("-"):
            cells[0] = quoted(cells[0])
        writer.writerow(cells)
    text = output.getvalue()
    # Without the mark, Excel takes UTF-8 for a Windows code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)


def _fit(sample: str, separator: str, section: str) -> tuple[int, int, int]:
    """How well a separator brings out a header, into how many cells it cuts that row, and how many others."""
    fits = [(0, 0)]
    with suppress(csv.Error):
        for row in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), MAX_TITLE_ROWS):
            fits.append((len(fields_in(row[:MAX_COLUMNS], section)), len(row)))
    widths = [width for _, width in fits]
    # A matrix has no header to go by, and a title may hold any separator. The most usual width tells.
    has_header = max(fits)[0] > (1 if section == "transports" else 0)
    likeness, width = max(fits) if has_header else (0, max(widths, key=lambda w: (w > 1, widths.count(w), w)))
    return likeness, width if likeness else widths.count(width) * (width > 1), width


def _table(text: str, origin: str, separator: str) -> Table:
    table = Table(origin, [], separator, name=os.path.basename(origin))
    number = 0
    try:
        for number, row in enumerate(_rows(text, separator), 1):
            if row:
                table.add(number, row)
    except csv.Error as error:
        cause = "a double quote is not closed, or text follows the closing one"
        if "field limit" in str(error):
            cause = f"a cell is longer than {csv.field_size_limit():,} characters, or a quote is not closed"
        raise InputError(f"{table.place(number + 1)}: {cause}") from None
    return table


def _written(cell: object) -> str:
    if isinstance(cell, str):
        return write_text_cell(cell, guard_formulas=True)
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float):
        return repr(whole(cell))
    return "" if cell is None else str(cell)
