"""The styles of an OpenDocument spreadsheet, as far as they change what a cell says."""

import re
from functools import cache

from linkwright.formats.tables.workbooks.archive import Attributes, local
from linkwright.formats.tables.workbooks.rich_text import Look, look_of

_NUMBER_STYLES = ("number-style", "currency-style", "percentage-style")
_FIGURES = ("number", "scientific-number", "fraction")
_COMMAS = {"1000": ",", "1000000": ",,", "1000000000": ",,,"}
_MOST_ANCESTORS = 16


def literal(text: str) -> str:
    """Text as a part of a number format in Excel's notation."""
    return "".join(f"\\{character}" for character in text)


class Styles:
    """Is told the elements that declare styles, and is asked only after the last."""

    def __init__(self) -> None:
        self._properties: dict[str, Attributes] = {}
        self._formats: dict[str, list[str]] = {}
        self._cases: dict[str, list[tuple[str, str]]] = {}
        """Of a number style, each condition with the style that then stands in."""
        self._name, self._kind, self._country, self._in_literal = "", "", "", False
        self.look, self.pattern = cache(self._look), cache(self._pattern)

    def start(self, tag: str, prefixed: Attributes) -> None:
        name, given = local(tag), {local(key): value for key, value in prefixed.items()}
        if name == "style" or name in _NUMBER_STYLES:
            self._name, self._kind = given.get("name", ""), name
            if name == "style":
                self._properties[self._name] = given
            else:
                self._formats[self._name], self._cases[self._name] = [], []
        elif self._kind == "style" and name == "text-properties":
            # LibreOffice may give either of the two alone.
            lines = [
                given[key] for key in ("text-line-through-style", "text-line-through-type") if key in given
            ]
            self._properties[self._name] |= given | (
                {"line": "none" if "none" in lines else "some"} if lines else {}
            )
        elif self._kind in _NUMBER_STYLES:
            self._in_literal = name in ("text", "currency-symbol")
            self._country = given.get("country", "") if name == "currency-symbol" else ""
            if name in _FIGURES:
                zeros = "0" * min(int(given.get("min-integer-digits", 1)), 40) or "#"
                self._formats[self._name].append(zeros + _COMMAS.get(given.get("display-factor", ""), ""))
            elif name == "embedded-text":
                # Words among the digits are left to the text that is stored with the cell.
                self._formats[self._name], self._kind = [], ""
            elif name == "map":
                condition = given.get("condition", "").replace("value()", "").replace("!=", "<>").strip()
                self._cases[self._name].append((condition, given.get("apply-style-name", "")))

    def text(self, text: str) -> None:
        if self._in_literal:
            text = f"[${text}-{self._country}]" if self._country else literal(text)
            self._formats[self._name].append(
                text.replace("\\%", "%") if self._kind == "percentage-style" else text
            )

    def end(self, tag: str) -> None:
        self._in_literal = False
        if local(tag) == self._kind:
            self._kind = ""

    def _look(self, *names: str) -> Look:
        """Under styles that are nested, from the outermost on."""
        found: Attributes = {}
        for name in names:
            found |= self._inherited(name)
        line, position = found.get("line", "none"), found.get("text-position", "0")
        height = -1 if position.startswith(("sub", "-")) else int(bool(re.match(r"super|[1-9]", position)))
        return look_of(is_struck=line != "none", height=height)

    def _pattern(self, name: str) -> str:
        """A cell style's number format in Excel's notation, or nothing."""
        style = self._inherited(name).get("data-style-name", "")
        cases = self._cases.get(style, [])[:2]
        sections = [f"[{condition}]{''.join(self._formats.get(other, '0'))}" for condition, other in cases]
        return ";".join([*sections, "".join(self._formats.get(style, ""))])

    def _inherited(self, name: str) -> Attributes:
        found: Attributes = {}
        for _ in range(_MOST_ANCESTORS):
            own = self._properties.get(name, {})
            found, name = own | found, own.get("parent-style-name", "")
        return found
