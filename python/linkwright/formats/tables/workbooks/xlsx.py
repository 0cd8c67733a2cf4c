"""Office Open XML workbooks, Transitional or Strict."""

import posixpath
import re
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from linkwright.errors import InputError
from linkwright.formats.size_checks import too_many
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.workbooks.archive import Archive, Attributes, local
from linkwright.formats.tables.workbooks.number_formats import formatted
from linkwright.formats.tables.workbooks.rich_text import Look, Run, look_of, struck_out
from linkwright.formats.tables.workbooks.sheets import (
    MOST_SHEET_COLUMNS,
    NOT_CALCULATED,
    Sheet,
    Workbook,
    date_cell,
    error_cell,
    refusing_damage,
)
from linkwright.validation.size_limits import MAX_RECORDS, MAX_ROWS, MAX_VALUES

_DATES = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))
# Not those for money, whose sign follows the reader's country unless the file spells them out.
_BUILT_IN_FORMATS = {"9": "0%", "10": "0%"} | {str(id): "yyyy" for id in _DATES}
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_STAND_INS = (("n", "0"), ("str", ""))
_HEIGHTS = {"superscript": 1, "subscript": -1}

_Text = str | list[tuple[str, Look | None]]
"""Plain, or in runs. A run without a look of its own has its cell's."""


class _Style(NamedTuple):
    pattern: str | None = None
    look: Look = "plain"


_PLAIN = _Style()


class XlsxWorkbook(Workbook):
    def __init__(self, archive: Archive) -> None:
        super().__init__(archive.origin)
        self._archive = archive
        with refusing_damage(self.origin):
            main = dict(self._relations("").values())["officeDocument"]
            elements = archive.elements(main)
            if elements[0][0] != "workbook":
                raise InputError(f"{self.origin}: this is an Office document, but no workbook")
            relations = self._relations(main)
            sheets = [(given["name"], relations[given["id"]]) for tag, given in elements if tag == "sheet"]
        self._parts = dict(relations.values())
        self._sheets = {title: part for title, (kind, part) in sheets if kind == "worksheet"}
        self.titles = list(self._sheets)
        # A library that cannot calculate stores 0 for each formula, and asks the next reader to do it.
        self.awaits_calculation = any(given.get("fullCalcOnLoad") in ("1", "true") for _, given in elements)

    def table(self, title: str) -> Table:
        sheet = Sheet(self, title)
        self._check_size(self._sheets[title], sheet.table.origin)
        reader = _SheetReader(self, sheet)
        self._archive.parse(self._sheets[title], reader.start, reader.end, reader.text)
        return sheet.finish()

    @cached_property
    def strings(self) -> list[_Text]:
        reader = _TextReader()
        if "sharedStrings" in self._parts:
            self._archive.parse(self._parts["sharedStrings"], reader.start, reader.end, reader.text)
        return reader.strings

    @cached_property
    def styles(self) -> dict[str, _Style]:
        elements = self._archive.elements(self._parts["styles"]) if "styles" in self._parts else []
        codes, looks, styles, group = dict(_BUILT_IN_FORMATS), list[Look](), list[Attributes](), ""
        for tag, given in elements:
            if tag in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs", "extLst"):
                group = tag
            elif (group, tag) == ("numFmts", "numFmt"):
                codes[given["numFmtId"]] = given["formatCode"]
            elif (group, tag) == ("fonts", "font"):
                looks.append("plain")
            elif group == "fonts" and looks:
                looks[-1] = _look_with(looks[-1], tag, given)
            elif (group, tag) == ("cellXfs", "xf"):
                styles.append(given)
        fonts = {str(id): look for id, look in enumerate(looks)}
        return {
            str(id): _Style(codes.get(given.get("numFmtId", "")), fonts.get(given.get("fontId", ""), "plain"))
            for id, given in enumerate(styles)
        }

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the name of each part that this one refers to."""
        folder, name = posixpath.split(part)
        return {
            given["Id"]: (
                given["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, given["Target"])).lstrip("/"),
            )
            for tag, given in self._archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    def _check_size(self, part: str, origin: str) -> None:
        rows = cells = 0
        for chunk in self._archive.chunks_if_large(part):
            rows += sum(b"</v>" in row or b"</is>" in row for row in chunk.split(b"</row>")[:-1])
            cells += chunk.count(b"<c ") + chunk.count(b"<c/>")
            if rows > MAX_ROWS:
                raise too_many("rows", MAX_RECORDS, origin)
            if cells > MAX_VALUES:
                raise too_many("cells", MAX_VALUES, origin)


def _look_with(look: Look, tag: str, given: Attributes) -> Look:
    """A font's look, with one more of its properties."""
    if tag == "strike" and given.get("val") not in ("0", "false"):
        return "struck"
    if tag == "vertAlign":
        return look_of(is_struck=look == "struck", height=_HEIGHTS.get(given.get("val", ""), 0))
    return look


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    # A pasted carriage return is stored so, and means nothing to us.
    text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)).strip("\r"), text)
    # Two escapes may be the halves of one character.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


class _TextReader:
    """Gathers the text of a cell or a shared string, without the reading aids of East Asian text."""

    def __init__(self) -> None:
        self._runs: list[tuple[list[str], Look | None]] = []
        self._pieces: list[str] | None = None
        self._look: Look | None = None
        self._in_aid = False
        self.strings: list[_Text] = []

    def start(self, tag: str, given: Attributes) -> None:
        name = local(tag)
        self._in_aid |= name == "rPh"
        if name == "t" and not self._in_aid:
            self._pieces = []
            self._runs.append((self._pieces, self._look))
        elif name == "rPr" or self._look:
            self._look = _look_with(self._look or "plain", name, given)

    def end(self, tag: str) -> None:
        name, self._pieces = local(tag), None
        self._in_aid &= name != "rPh"
        if name == "r":
            self._look = None
        elif name == "si":
            self.strings.append(self.take())

    def text(self, text: str) -> None:
        if self._pieces is not None:
            self._pieces.append(text)

    def take(self) -> _Text:
        runs, self._runs = [(_unescaped("".join(pieces)), look) for pieces, look in self._runs], []
        return runs if any(look for _, look in runs) else "".join(text for text, _ in runs)


class _SheetReader(_TextReader):
    def __init__(self, book: XlsxWorkbook, sheet: Sheet) -> None:
        super().__init__()
        self._book, self._sheet = book, sheet
        self._number, self._column, self._cells_in_row = 0, -1, 0
        self._cells: dict[int, Any] = {}
        self._cell: Attributes = {}
        self._has_formula = False
        self._stored: list[str] | None = None

    def start(self, tag: str, given: Attributes) -> None:
        name = local(tag)
        if name == "c":
            self._cell, self._has_formula, self._stored = given, False, None
            self._column = _column(given["r"].rstrip("0123456789")) if "r" in given else self._column + 1
            self._cells_in_row += 1
            if max(self._column + 1, self._cells_in_row) > MOST_SHEET_COLUMNS:
                raise self._sheet.too_wide(self._number)
        elif name == "v":
            self._pieces = self._stored = []
        elif name == "row":
            self._number = int(given.get("r", self._number + 1))
            self._cells, self._column, self._cells_in_row = {}, -1, 0
        elif name == "f":
            self._has_formula = True
        elif name == "mergeCell" and (ends := re.fullmatch(r"([A-Z]+)(\d+):([A-Z]+)(\d+)", given["ref"])):
            self._sheet.merge(int(ends[2]), int(ends[4]), _column(ends[1]), _column(ends[3]))
        else:
            super().start(tag, given)

    def end(self, tag: str) -> None:
        name = local(tag)
        if name == "c":
            if (value := self._value()) is not None:
                self._cells[self._column] = value
        elif name == "row":
            self._sheet.add_rows(self._number, self._cells)
        else:
            super().end(tag)

    def _value(self) -> Any:
        style = self._book.styles.get(self._cell.get("s", "0"), _PLAIN)
        # An inline string may have its text a second time, as a stored value.
        value: Any = (self._runs and self.take()) or self._stored_value()
        if isinstance(value, list):
            runs: list[Run] = [(text, look or style.look) for text, look in value]
            return self._sheet.text_of(runs, self._number, self._column)
        if style.look == "struck" and isinstance(value, str | int | float) and str(value).strip():
            return struck_out(value)
        return formatted(value, style.pattern) if style.pattern and type(value) in (int, float) else value

    def _stored_value(self) -> Any:
        kind, text = self._cell.get("t", "n"), "".join(self._stored or ())
        if self._has_formula:
            is_empty_text = kind == "str" and self._stored == []
            if not (text or is_empty_text) or (self._book.awaits_calculation and (kind, text) in _STAND_INS):
                return NOT_CALCULATED
        if not text:
            return None
        if kind == "n":
            return int(text) if text.lstrip("-").isdecimal() and len(text) < 100 else float(text)
        if kind == "s":
            return self._book.strings[int(text)]
        if kind == "d":
            return date_cell(text)
        return text in ("1", "true") if kind == "b" else error_cell(text) if kind == "e" else _unescaped(text)


@lru_cache(MOST_SHEET_COLUMNS)
def _column(letters: str) -> int:
    """0, 1, ... 25, 26 for A, B, ... Z, AA."""
    if not re.fullmatch("[A-Za-z]{1,4}", letters):
        raise ValueError(f"{letters[:20]} is no column")
    return (
        sum((ord(letter) - ord("A") + 1) * 26**at for at, letter in enumerate(reversed(letters.upper()))) - 1
    )
