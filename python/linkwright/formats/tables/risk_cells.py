"""Several names of risks in one cell. A name in quotes is taken as it is."""

import math
import re
from collections.abc import Iterable
from typing import Any

from linkwright.formats.json_syntax import whole
from linkwright.formats.tables.text_cells import (
    Encoded,
    is_placeholder,
    quoted,
    read_text_cell,
    write_text_cell,
)
from linkwright.formats.tables.vocabulary import fold
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote

_NAME = re.compile(r"""(?:'[^']*+'|"[^"]*+")(?=[ \t]*+(?:[;,|\r\n]|$))|[^;,|\s][^;,|\r\n]*+""")
# What pandas and networkx make of a list when they save it.
_LIST = re.compile(r"""\[((?:['"\d].*)?)\]""", re.DOTALL)
# `17,204` is two names, but the zero in `1,018` points to a separator of thousands.
_GROUPED_NUMBER = re.compile(r"(?=.*,0)[1-9]\d{0,2}(,\d{3})+")
_RATINGS = "verylow low medium med moderate high veryhigh critical gering niedrig mittel hoch yes ja oui true"
_PROBABILITY = re.compile(r"0?[.,]\d+|[\d.,]+ ?%")


def read_risks(cell: Any, *, at_spaces: bool = True) -> list[Any] | Fault:
    """`at_spaces` parts names such as `101 102` or `D1 D2`, which differ only in their numbers."""
    if isinstance(cell, list | tuple):
        return [whole(name) if isinstance(name, float) else name for name in cell]
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        return [] if cell is False else Fault(f"expected the names of risks, found {quote(cell)}")
    if isinstance(cell, int):
        return [cell]
    if isinstance(cell, float):
        return [] if math.isnan(cell) else [str(whole(cell))]
    if _GROUPED_NUMBER.fullmatch(cell.strip()):
        return Fault(f"{quote(cell)} could be one number or several names; drop the commas, or use ';'")
    listed = _LIST.fullmatch(cell.strip())
    parts = _NAME.findall(listed[1] if listed else cell)
    parts = [word for part in parts for word in (part.split() if at_spaces and _is_series(part) else [part])]
    return [name for part in parts if (name := _name(part.strip()))]


def _is_series(part: str) -> bool:
    shapes = {re.sub(r"\d+", "0", word) for word in part.split()}
    return len(shapes) == 1 and "0" in shapes.pop() and part[0] not in "'\""


def _name(part: str) -> str:
    if len(part) > 1 and part[0] == part[-1] and part[0] in "'\"":
        return read_text_cell(part) if part[0] == "'" else part[1:-1]
    # A difference that nobody sees must not part one risk into two: spacing, or the 17.0 of pandas.
    name = re.sub(r"^(\d+)\.0$", r"\1", " ".join(read_text_cell(part).split()))
    return "" if is_placeholder(name) else name


def merge_risks(first: Any, second: Any) -> Any:
    """The risks of two columns or attributes together, or the fault of either."""
    if isinstance(first, list) and isinstance(second, list):
        return first + [name for name in second if name not in first]
    return first if second is None or isinstance(first, Fault) else second


def is_rating(cell: Any) -> bool:
    """Whether a cell says how risky a link is, or that it lies in some duct, and names nothing."""
    if isinstance(cell, float):
        return 0 < cell < 1
    if isinstance(cell, str):
        return "'" not in cell and (
            fold(cell) in _RATINGS.split() or bool(_PROBABILITY.fullmatch(cell.strip()))
        )
    return cell is True


def write_risks(names: Iterable[str]) -> Encoded | None:
    """A cell that reads back as exactly these names."""
    return Encoded("; ".join(name if _is_plain(name) else quoted(name, also="'") for name in names)) or None


def _is_plain(name: str) -> bool:
    return (
        not re.search(r"""['"\[]""", name)
        and read_risks(name) == [name]
        and not is_rating(name)
        and write_text_cell(name, guard_formulas=True) == name
    )
