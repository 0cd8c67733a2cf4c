"""Rates that are given by the name of a line, or as so many lines: E1, STM-4, 16E1, 2 x 10G."""

import math
import re
from collections.abc import Collection

from linkwright.formats.tables.numerals import Numeral, parse_numeral
from linkwright.support.units import is_line, known_unit, scaled
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote, warn

_COUNT = r"([1-9][0-9]{0,5})"
_COUNT_FIRST = re.compile(rf"{_COUNT} ?[xX\xd7*] ?(.+)")
_COUNT_LAST = re.compile(rf"(?!0[xX])(.+?) ?[xX\xd7*] ?{_COUNT}")
# Either a count of E1 to E4 lines, or a power of ten.
_TWOFOLD = re.compile(r"([1-9][0-9]{0,5})([eE][1-4])")
_SCIENTIFIC = re.compile(r"[0-9.,]+[eE][-+]?[0-9]+")
_GLOSSED = re.compile(r"(.+?) ?\((.+)\)")
_ROUNDING = 0.03
_LONGEST = 60


def parse_rate(text: str) -> Numeral | None:
    """A numeral that may also name or count lines. These come in Mbit/s."""
    text, count = text.strip(), 1
    if len(text) > _LONGEST or text.replace(".", "").isdecimal():
        return parse_numeral(text)
    if (glossed := _GLOSSED.fullmatch(text)) and is_line(glossed[1]):
        return parse_rate(glossed[1]) if _is_about(glossed[2], glossed[1]) else None
    if product := _COUNT_FIRST.fullmatch(text):
        count, text = int(product[1]), product[2]
    elif product := _COUNT_LAST.fullmatch(text):
        count, text = int(product[2]), product[1]
    if product and _TWOFOLD.fullmatch(text):
        return None
    is_name = is_line(text) or text.lower() in ("gbe", "gige")
    if (numeral := parse_numeral(f"1 {text}" if is_name else text)) is None:
        return None
    factor, measure = float(count), numeral.measure
    if is_line(measure.unit or "") and (line := known_unit(measure.unit, "rate")):
        factor, measure = count * line.size / 1e6, measure._replace(unit="Mbit/s")
    return Numeral({mark: scaled(value, factor) for mark, value in numeral.by_mark.items()}, measure)


def _is_about(figure: str, name: str) -> bool:
    """Whether the figure in `E1 (2 Mbit/s)` is only the line's rate, rounded."""
    numeral, line = parse_numeral(figure), known_unit(name, "rate")
    if not (numeral and line and (unit := known_unit(numeral.measure.unit, "rate"))):
        return False
    return any(
        math.isclose(each * unit.size, line.size, rel_tol=_ROUNDING) for each in numeral.by_mark.values()
    )


def parse_rates(texts: Collection[str], origin: str) -> dict[str, Numeral | Fault | None]:
    """The rates of one table, which together tell whether `2E3` is two E3 lines or 2000."""
    rates: dict[str, Numeral | Fault | None] = {text: parse_rate(text) for text in texts}
    for text in sorted(texts):
        if rates[text] and (doubt := _down_by_up(text.strip(), origin)):
            rates[text] = doubt
    twofold = {text: match for text in sorted(texts) if (match := _TWOFOLD.fullmatch(text.strip()))}
    if not twofold:
        return rates
    others = [text for text in texts if text not in twofold]
    has_powers = any(_SCIENTIFIC.fullmatch(text.strip()) for text in others)
    has_names = any(is_line(word) for text in others for word in re.split(r"[ xX\xd7*]", text))
    has_counts = any(match[2] == "E1" for match in twofold.values())
    guesses = []
    for text, match in twofold.items():
        as_lines, as_power = f"{match[1]} x {match[2].upper()}", f"{float(text):.0f}"
        if has_powers if match[2] == "E1" else has_names or has_counts:
            rates[text] = Fault(f"{quote(text)} could be {as_lines} or {as_power}; write one of these")
        elif match[2] == "E1":  # Nobody writes 160 as 16E1.
            rates[text] = parse_rate(as_lines)
            guesses += [] if has_names else [(text, as_lines, as_power)]
        elif match[2] in ("e1", "E3"):
            guesses.append((text, as_power, as_lines))
    for text, taken, other in guesses[:1]:
        warn(f"{origin}: {quote(text)} is read as {taken}; if such cells mean {other}, write that")
    return rates


def _down_by_up(text: str, origin: str) -> Fault | None:
    """`100x20 Mbps` may be the speeds down and up, of which the first is never the lower."""
    count, each = product.groups() if (product := _COUNT_FIRST.fullmatch(text)) else ("1", "")
    numeral = parse_numeral(each)
    if not numeral or is_line(numeral.measure.unit or "") or int(count) < max(2, *numeral.by_mark.values()):
        return None
    # Lines of 2 Mbit/s and of whole gigabits are the ones that come in bundles.
    unit = known_unit(numeral.measure.unit, "rate")
    if (unit and unit.size == 1e9) or numeral.by_mark.get(".") in ((2,) if unit else (1, 2)):
        warn(f"{origin}: {quote(text)} is read as {count} lines; if it is the speeds down and up, write one")
        return None
    return Fault(
        f"{quote(text)} could be {count} lines, or the speeds down and up; write the one rate that holds"
    )


def shown_rate(text: str) -> Numeral | None:
    """What a number format adds to a figure is never an exponent."""
    return parse_rate(_TWOFOLD.sub(r"\1 \2", text))
