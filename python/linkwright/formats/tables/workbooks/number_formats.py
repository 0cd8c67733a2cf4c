"""What a number format makes of a number. Formats are in Excel's notation, such as `#,##0.00 "€"`."""

import datetime
import math
import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from linkwright.formats.tables.table import Shown
from linkwright.support.units import known_unit

_EPOCH = datetime.datetime(1899, 12, 30)
_LONGEST = 1000
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|\[\$(?P<currency>[^\]]*)\]'
    r"|\[(?P<condition>[<>=]{1,2} *-?\d+\.?\d*(?:e[-+]?\d+)?)\]|(?P<elapsed>\[[hms]+\])|[_*].|\[[^\]]*\]"
    r"|(?P<digits>general|@|\.?[0#?](?:[0#?.,]|e[-+]|/[\d?]+)*)|(?P<bare>s\.0+|.)",
    re.IGNORECASE | re.DOTALL,
)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}
# The currencies that share a sign, by the country and the Windows locales that tell them apart.
_LOCALES = {
    "$": {
        **{"CAD": "CA 1009 C0C", "AUD": "AU C09", "NZD": "NZ 1409 481", "HKD": "HK C04 3C09"},
        **{"SGD": "SG 1004 4809", "TWD": "TW 404", "MXN": "MX 80A", "CLP": "CL 340A", "ARS": "AR 2C0A"},
    },
    "¥": {"CNY": "CN 804"},
    "kr": {"SEK": "SE 41D", "NOK": "NO 414 814", "DKK": "DK 406", "ISK": "IS 40F"},
}
_GROUPERS = " \xa0\u202f'\u2019.,"
# By the power of 1000 that they stand for, from 1.
_MULTIPLIERS = re.compile(
    r"(?<![^\W\d_])(?:((?i:thousands?|tsd\.?|k)|T(?=€|EUR)|'?000s?)|((?i:millions?|mio\.?|mn|mm|m))"
    r"|((?i:billions?|mrd\.?|bn)|[GB])|(T))(?=([^\W\d_]*))"
)


class _Section(NamedTuple):
    """One of the parts between a format's semicolons."""

    condition: str
    digits: list[str]
    """The runs of placeholders, such as `#,##0`."""
    words: list[str]
    """What stands before, between and after them."""
    is_date: bool
    is_percentage: bool


def formatted(value: float, pattern: str) -> Any:
    """A date, text such as `007` or `80%`, a figure that is `Shown` with words, or else the plain number."""
    section = _section_for(value, pattern)
    if section.is_date:
        return _EPOCH + datetime.timedelta(days=value if 0 <= value < 2_900_000 else 0)
    # Only coordinates can be negative, and their sign says all that an S or a W would.
    if not 0 <= value < math.inf:
        return value
    digits, (before, *others) = section.digits, section.words
    if not digits:
        return Shown.of(value, before.strip(), before.strip()) if re.search(r"[^\W_]|∞", before) else value
    *between, after = others
    if section.is_percentage:
        return f"{before}{_figure(value, 2)}{after}".strip()
    if between and any(word.strip(_GROUPERS) for word in between) and value == int(value):
        return _interleaved(int(value), section)
    before, after, unit, scale = _affixes(before, after, digits[-1], value == 0)
    if not unit and scale == 1:
        is_padded = digits[0].startswith("00") and isinstance(value, int) and not "".join(digits).strip("0")
        return str(value).zfill(len("".join(digits))) if is_padded else value
    whole, point, fraction = _figure(value).partition(".")
    padded = whole.zfill(0 if digits[-1].endswith(",") else digits[0].partition(".")[0].count("0"))
    return Shown.of(value, unit, f"{before}{padded}{point}{fraction}{after}".strip(), scale)


@lru_cache(256)
def _affixes(before: str, after: str, digits: str, is_zero: bool) -> tuple[str, str, str, int]:
    """What counts of the words before and after the digits, both as one, and the scale that is left open."""
    commas = len(digits) - len(digits.rstrip(","))
    before, after, scale = _unscaled(before, after, commas) if commas else (before, after, 1)
    # Accountants write a dash for zero, and for no cents.
    before = before.replace("-", "") if is_zero else before
    after = re.sub(r"^[.,][-\u2013]+", "", after)
    before, after = (word if word.strip(" \xa0-\u2013+():.,") else "" for word in (before, after))
    return before, after, " ".join(f"{before} {after}".split()).strip("-\u2013+ "), scale


def _figure(value: float, shift: int = 0) -> str:
    return f"{Decimal(repr(value)).scaleb(shift).normalize():f}"


def _interleaved(value: int, section: _Section) -> str:
    """481836 as 48°18'36. The digits fill the placeholders from the right."""
    rest, text = str(value), section.words[-1]
    for at in reversed(range(len(section.digits))):
        run = section.digits[at]
        cut = max(0, len(rest) - len(run)) if at else 0
        rest, text = rest[:cut], section.words[at] + rest[cut:].zfill(run.count("0")) + text
    return text.strip()


def _unscaled(before: str, after: str, commas: int) -> tuple[str, str, int]:
    """Each last comma shows thousands. Gives the words for the stored number, and the scale they leave open.

    What is shown in Gbit/s under one comma is stored in Mbit/s.
    """
    for match in _MULTIPLIERS.finditer(after):
        power, rest = next(power for power in range(1, 5) if match[power]), match[5]
        if power >= commas and (not rest or known_unit(rest) or known_unit(f"{rest}/s")):
            prefix = ("", "k", "M", "G")[power - commas]
            return before, after[: match.start()] + prefix + after[match.end() :], 1
    # Money is stored in the currency that is shown. A time or a length is stored in some smaller unit.
    unit = known_unit(after.strip())
    return before, "" if unit and unit.kind != "money" else after, 1000**commas


def _section_for(value: float, pattern: str) -> _Section:
    """Without conditions, the sections are for positive numbers, negative ones, zero and text."""
    sections = _sections(pattern)
    if value > 0 and not sections[0].condition:
        return sections[0]
    for section, usual in zip(sections[:-1], (">0" if len(sections) > 2 else ">=0", "<0"), strict=False):
        if _holds(section.condition or usual, value):
            return section
    return sections[-1] if _holds(sections[-1].condition or "<>nan", value) else _sections("0")[0]


def _holds(condition: str, value: float) -> bool:
    limit = condition.lstrip("<>=")
    return bool(_COMPARISONS.get(condition.removesuffix(limit), operator.ne)(value, float(limit)))


@lru_cache(256)
def _sections(pattern: str) -> list[_Section]:
    parts: list[list[tuple[str, str]]] = [[]]
    for token in _TOKEN.finditer(pattern[:_LONGEST]):
        if token["bare"] == ";":
            parts.append([])
        elif token.lastgroup:
            parts[-1].append((token.lastgroup, token[token.lastgroup]))
    if len(parts) > 1 and ("digits", "@") in parts[-1]:
        parts.pop()
    return [_section(tokens) for tokens in parts[:3]]


def _section(tokens: list[tuple[str, str]]) -> _Section:
    condition, digits, words = "", list[str](), [""]
    for kind, text in tokens:
        if kind == "condition":
            condition = text
        elif kind == "digits":
            digits.append(text)
            words.append("")
        else:
            words[-1] += _currency(text) if kind == "currency" else text
    codes = "".join(text for kind, text in tokens if kind in ("bare", "elapsed"))
    is_date = not digits and re.search("[dmyhs]", codes, re.IGNORECASE) is not None
    return _Section(condition, digits, words, is_date, "%" in codes)


def _currency(text: str) -> str:
    """`$-1009` and `$-en-CA` are Canadian dollars."""
    sign, locale = text.partition("-")[0], text.rpartition("-")[2].upper().lstrip("0")
    codes = _LOCALES.get(sign.rstrip("."), {})
    return next((code for code, locales in codes.items() if locale in locales.split()), sign)
