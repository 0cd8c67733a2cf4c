"""Text in a cell. Reading tidies it, so writing puts single quotes around what must stay as it is."""

import re
import unicodedata

from linkwright.errors import OutputError
from linkwright.formats.json_syntax import whole
from linkwright.formats.tables.numerals import parse_numeral
from linkwright.formats.tables.table import Shown
from linkwright.validation.messages import quote

LONGEST_TEXT = 32_767
"""What a spreadsheet cell holds. A character beyond U+FFFF counts twice."""

# Control characters, and what workbooks would take for their own escapes.
_UNSAFE = r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff]|x(?=[0-9A-Fa-f]{4}_)"
_SIGN = r"[-=+@\uff0b\uff0d\uff1d\uff20]"
# A spreadsheet that expects another separator cuts cells there and at line breaks, in spite of their quotes.
_INNER_FORMULA = re.compile(rf'([;\n][ "]*+|,"*+)({_SIGN})')
_FORMULA = re.compile(rf"^(?!-[0-9]+$){_SIGN}|{_INNER_FORMULA.pattern}")
_PLACEHOLDER = re.compile(
    r"[-\u2010-\u2015\u2212_./?]+|none|no|false|n/a|n\.a\.?|na|nan|null|nil|unknown|tb[acd]|keine?|nein|aucune?",
    re.IGNORECASE,
)


class Encoded(str):
    """A cell whose parts have their quotes already."""


def read_text_cell(cell: str) -> str:
    text = cell.strip()
    if len(text) > 1 and text[0] == text[-1] == "'":
        return re.sub(r"\\u([0-9a-f]{4})", lambda escape: chr(int(escape[1], 16)), text[1:-1])
    # macOS stores accents as separate characters, which must still name the same node.
    return text if text.isascii() else unicodedata.normalize("NFC", text.replace("\ufeff", ""))


def is_placeholder(text: str) -> bool:
    """Whether a cell only says that it has nothing to say."""
    return _PLACEHOLDER.fullmatch(text.strip()) is not None


def read_name(cell: object) -> str:
    """A cell as the name of something, though a spreadsheet may hold it as a number."""
    if isinstance(cell, str):
        return read_text_cell(cell)
    # `Site 7` is a name, but a currency or a unit has only been dragged over the column.
    if isinstance(cell, Shown) and cell.unit and not _is_amount(cell.text):
        return cell.text
    return (
        str(cell).upper() if isinstance(cell, bool) else str(whole(cell) if isinstance(cell, float) else cell)
    )


def _is_amount(text: str) -> bool:
    """Not `7 S` or `7G`, whose letter may be part of a name."""
    numeral = parse_numeral(text)
    return numeral is not None and not re.fullmatch("[A-Za-z]", numeral.measure.unit or "")


def write_text_cell(text: str, *, guard_formulas: bool) -> str:
    """A cell that reads back as `text` and, with `guard_formulas`, that no spreadsheet would run."""
    is_plain = text and read_text_cell(text) == text and not re.search(_UNSAFE, text)
    # Some versions of XlsxWriter take what begins with <r> for markup.
    is_active = text.startswith("<r>") or (guard_formulas and _FORMULA.search(text))
    if not isinstance(text, Encoded) and (not is_plain or is_active):
        text = quoted(text)
    if len(text.encode("utf-16-le", "surrogatepass")) > 2 * LONGEST_TEXT:
        raise OutputError(f"{quote(text)} is longer than a table's cell can be; write JSON instead")
    return str(text)


def quoted(text: str, also: str = "") -> str:
    """Text in single quotes, with escapes for what is unsafe and for the characters in `also`."""
    text = re.sub(rf"[\\{also}]|{_UNSAFE}", lambda unsafe: _escaped(unsafe[0]), text)
    return "'" + _INNER_FORMULA.sub(lambda start: start[1] + _escaped(start[2]), text) + "'"


def _escaped(character: str) -> str:
    return f"\\u{ord(character):04x}"
