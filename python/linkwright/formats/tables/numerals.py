"""Numbers as they are typed around the world: 1234.5, 1,234.5, 1.234,5, 1 234,5, 1'234.5, 12 ms."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from linkwright.formats.measure_words import MONTHS
from linkwright.formats.measures import BARE, Measure, measure_of
from linkwright.support.units import is_money
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote

_LONGEST = 400
_PARTS = re.compile(r"([-+]?)([^-+0-9.,]*)([-+]?)([0-9.,](?:[0-9.,' ]*[0-9.,])?)([eE][-+]?[0-9]+)?(.*)")
_NO_CENTS = re.compile(r"(?<=[0-9])[.,][-\u2013]{1,2}(?![0-9])")
_DISTANCE = r"[0-9][0-9.,' ]{0,12}(?:km|m|mi|miles)?"
_FROM = r"(?:>=?|≥|over|above|from|more than|ab|über) ?"
_OPEN_BAND = re.compile(rf"{_FROM}{_DISTANCE}|{_DISTANCE} ?(?:\+(?: ?km)?|(?:and|or) (?:over|above|more|up))")
_BAND = re.compile(rf"(?:(?:{_FROM})?{_DISTANCE} ?(?:[-\u2013]|to|bis)|<=?|≤|up to|under|bis) ?({_DISTANCE})")


def _grammar(mark: str, groupers: str) -> re.Pattern[str]:
    # Groups of two are the Indian way.
    grouped = (
        rf"[1-9][0-9]{{0,2}}(?P<by>[{groupers}])(?:(?:[0-9]{{3}}(?P=by))*|(?:[0-9]{{2}}(?P=by))*)[0-9]{{3}}"
    )
    return re.compile(rf"(?:[0-9]+|{grouped})(?:[{mark}][0-9]*)?|[{mark}][0-9]+")


_GRAMMARS = {".": _grammar(".", ",' "), ",": _grammar(",", ".' ")}


class Numeral(NamedTuple):
    by_mark: dict[str, float]
    """The value under each decimal mark with which the text is a number."""
    measure: Measure


def parse_numeral(text: str) -> Numeral | None:
    text = text.strip()
    if len(text) > _LONGEST:
        return None
    if text.isascii() and text.isdigit():
        return Numeral(dict.fromkeys(_GRAMMARS, float(text)), BARE)
    if any(character.isdigit() and not character.isdecimal() for character in text):
        return None  # Normalising would make 10³ into 103.
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2019", "'")
    parts = _PARTS.fullmatch(_NO_CENTS.sub("", text))
    if parts is None:
        return None
    outer_sign, prefix, inner_sign, digits, exponent, suffix = parts.groups("")
    measure = _measure(prefix.strip(), suffix.strip())
    if (outer_sign and inner_sign) or measure is None:
        return None
    by_mark = {}
    for mark, grammar in _GRAMMARS.items():
        match = grammar.fullmatch(digits)
        if match and not (exponent and match["by"]):
            bare = digits.replace(match["by"], "") if match["by"] else digits
            by_mark[mark] = float(outer_sign + inner_sign + bare.replace(",", ".") + exponent)
    return Numeral(by_mark, measure) if by_mark else None


def _measure(prefix: str, suffix: str) -> Measure | None:
    """Only a currency goes before its number, so `T1` is no terabit, and `1 month` is no price."""
    if not prefix and not suffix:
        return BARE
    if prefix and not is_money(prefix.rstrip(". ")):
        is_scaled_money = (before := measure_of(prefix)) and before.unit and before.scale
        if not is_scaled_money:
            return None
    return None if suffix.lower() in MONTHS and not prefix else measure_of(f"{prefix} {suffix}")


def percentage(text: str) -> float | None:
    """The share that `80%` or `87,5 %` stands for."""
    match = re.fullmatch(r"\s*(-?[0-9]{1,20}(?:[.,][0-9]{1,20})?)\s*%\s*", text)
    # Dividing by 100 would not give the float that 0.333 is.
    return float(match[1].replace(",", ".") + "e-2") if match else None


def availability_in(cell: object) -> float | None:
    """The share that `99.95%`, `99,95` or `0.9995` stands for. Having no thousands, its mark is decimal."""
    text = str(float(cell) if isinstance(cell, float) else cell).strip().lstrip(">=≥ ")
    if (share := percentage(text)) is not None:
        return share
    # A lower figure may count nines or hours, and is left for the validation to refuse.
    if (share := percentage(f"{text}%")) is not None and 0.5 <= share <= 1:
        return share
    return float(text.replace(",", ".")) if re.fullmatch(r"-?[0-9]*[.,]?[0-9]+([eE]-[0-9]+)?", text) else None


def band_end(text: str) -> str | None:
    """The upper end of `51-150 km`, `up to 50` or `< 50`, as typed. That of `151+` or `> 150` is none."""
    text = text.strip().lower()
    if _OPEN_BAND.fullmatch(text):
        return "none"
    found = _BAND.fullmatch(text)
    return found[1] if found else None


def evident_marks(numerals: Iterable[Numeral | None]) -> set[str]:
    """The decimal marks that some number cannot be read without."""
    return {mark for numeral in numerals if numeral and len(numeral.by_mark) == 1 for mark in numeral.by_mark}


def value_of(numeral: Numeral, text: str, mark: str | None) -> float | Fault:
    """The number, where `mark` settles those such as 1,234 that can be read in two ways."""
    values = sorted(set(numeral.by_mark.values()), key=abs)
    if len(values) == 1:
        return values[0]
    if mark is not None:
        return numeral.by_mark[mark]
    return Fault(
        f"{quote(text)} could be {values[0]:g} or {values[1]:g}; "
        "name the decimal mark with --decimal point or --decimal comma"
    )
