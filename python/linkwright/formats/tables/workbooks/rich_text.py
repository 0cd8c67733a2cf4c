"""Text whose looks change what it says: parts that are struck out, and raised marks of footnotes."""

import re
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Literal

from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote

Look = Literal["plain", "struck", "raised", "lowered"]
Run = tuple[str, Look]

_FOOTNOTE_MARK = re.compile(r"[\s(\[]*(?:(?:\d\d?|[a-d]|[*†‡]+)(?:[\s,)\]]+|$))+")
_BASE_OF_POWER = re.compile(r"(?<![\d.,])(?:10|2)$")


@dataclass(frozen=True, repr=False)
class _StruckOut(Fault):
    """As a heading or the name of a setting, it is quoted in messages like any text."""

    text: str

    def __repr__(self) -> str:
        return f"{self.text} (struck out)"


def look_of(*, is_struck: bool, height: float) -> Look:
    return "struck" if is_struck else "raised" if height > 0 else "lowered" if height < 0 else "plain"


def struck_out(value: object) -> Fault:
    cure = "delete it if it no longer holds, or else clear the strikethrough"
    return _StruckOut(f"{quote(value)} is struck out; {cure}", str(value))


def standing_text(runs: list[Run]) -> str | Fault:
    """The text without what is struck out and without the marks of footnotes."""
    whole = "".join(text for text, _ in runs)
    standing = (run for run in runs if run[0] and run[1] != "struck")
    runs = [("".join(text for text, _ in same), look) for look, same in groupby(standing, itemgetter(1))]
    if whole.strip() and not any(text.strip() for text, _ in runs):
        return struck_out(whole)
    kept = ""
    for at, (text, look) in enumerate(runs):
        follows_digit = kept[-1:].isdigit()
        if len(runs) == 1 or look == "plain" or (look == "lowered" and not follows_digit):
            kept += text
            continue
        is_mark = _FOOTNOTE_MARK.fullmatch(text[:50]) is not None
        if follows_digit and re.match(r"[-+\u2212]?\d", text):
            # It could be a power, or the cents of a price.
            is_inside = at + 1 < len(runs) and runs[at + 1][0][0].isdigit()
            could_count = text.strip().isdigit() and (len(text.strip()) > 1 or _BASE_OF_POWER.search(kept))
            if not is_mark or is_inside or could_count:
                return Fault(f"{quote(text)} is {look} after {quote(kept)}; write the figure on one level")
        kept += "" if is_mark else text
    return kept
