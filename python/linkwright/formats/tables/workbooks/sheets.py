"""What the formats of workbooks share: cells that become a table."""

import datetime
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.size_checks import too_many
from linkwright.formats.tables.table import Merge, Table, column_letters
from linkwright.formats.tables.workbooks.rich_text import Run, standing_text
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote, warn
from linkwright.validation.size_limits import MAX_COLUMNS, MAX_RECORDS, MAX_TITLE_ROWS, MAX_VALUES

NOT_CALCULATED = Fault(
    "its formula has no stored result; open the workbook in a spreadsheet and save it again"
)
MOST_SHEET_COLUMNS = 2**14
"""No spreadsheet has more, even empty ones."""

_DURATION = re.compile(r"-?P(?:0+Y)?(?:0+M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


@contextmanager
def refusing_damage(origin: str) -> Iterator[None]:
    """zipfile, expat and xlrd meet a damaged file with errors of every kind."""
    try:
        yield
    except (InputError, MemoryError, Warning):
        raise
    except Exception as error:
        detail = quote(str(error) or type(error).__name__)
        cause = f"this is not a workbook, or it is damaged or has a password ({detail})"
        raise InputError(f"{origin}: {cause}; open it and save it as .xlsx") from None


def error_cell(text: str) -> Fault:
    return Fault(f"holds the spreadsheet error {quote(text)}")


def date_cell(text: str) -> Any:
    """A date, time or duration of ISO 8601. An odd one harms only its own cell."""
    try:
        if parts := _DURATION.fullmatch(text):
            days, hours, minutes, seconds = map(float, parts.groups("0"))
            return datetime.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        return (datetime.datetime if "-" in text else datetime.time).fromisoformat(text)
    except (ValueError, OverflowError):
        return Fault(f"holds the date or time {quote(text)}")


class Workbook(ABC):
    """Keeps the cells of all its sheets together within the limit."""

    titles: list[str]

    def __init__(self, origin: str) -> None:
        self.origin, self._cells = origin, 0

    @abstractmethod
    def table(self, title: str) -> Table: ...

    def count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MAX_VALUES:
            raise too_many("cells", MAX_VALUES, self.origin)


class Sheet:
    def __init__(self, book: Workbook, title: str) -> None:
        self.table, self._book = Table(f"{book.origin}, sheet {quote(title)}", [], name=title), book
        self._shortened: list[str] = []

    def add_rows(self, number: int, cells: dict[int, Any], times: int = 1) -> None:
        """`cells` holds those that are filled, by their column from 0."""
        if not cells:
            return
        width = max(cells) + 1
        if len(self.table.rows) + times > MAX_RECORDS + MAX_TITLE_ROWS:
            raise too_many("rows", MAX_RECORDS, self.table.origin)
        self._book.count(width * times)
        for repeat in range(times):
            self.table.add(number + repeat, [cells.get(i) for i in range(width)])

    def too_wide(self, number: int) -> Exception:
        return too_many("columns", MAX_COLUMNS, self.table.place(number))

    def text_of(self, runs: list[Run], number: int, column: int) -> str | Fault:
        text = standing_text(runs)
        if isinstance(text, str) and len(text) < sum(len(part) for part, _ in runs):
            self._shortened.append(
                f"{column_letters(column)}{number}, which is read as {quote(text.strip())}"
            )
        return text

    def merge(self, top: int, bottom: int, left: int, right: int) -> None:
        if top <= bottom and left <= right and (top, left) != (bottom, right) and left < MAX_COLUMNS:
            self.table.merged.append(Merge(top, bottom, left, min(right, MAX_COLUMNS - 1)))

    def finish(self) -> Table:
        """Gives the value of merged cells to each row that they span, and drops what they hide."""
        for merge in self.table.merged:
            rows, left = self.table.rows_of(merge), merge.left
            self._book.count(len(rows))
            if not rows or rows[0][0] != merge.top or left >= len(rows[0][1]) or rows[0][1][left] is None:
                continue
            for _, row in rows:
                self._book.count(max(0, left + 1 - len(row)))
                row.extend([None] * (left + 1 - len(row)))
                row[left : merge.right + 1] = [rows[0][1][left]] + [None] * len(
                    row[left + 1 : merge.right + 1]
                )
        if self._shortened:
            what = "text that is struck out or raised as a footnote's mark"
            warn(f"{self.table.origin}: ignored {what}, as in {self._shortened[0]}")
        return self.table
