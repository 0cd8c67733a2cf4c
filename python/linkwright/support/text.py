"""Words and figures for messages, and users' text made safe for a terminal."""

import re
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

# Control codes, line separators, the marks that reorder text, and what XML forbids besides.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line that cannot steer a terminal or break XML: control characters are spelt out, as in `\\x1b`."""
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def number(value: float, digits: int = 10) -> str:
    """A figure with thousands separators and without rounding noise, such as `12,400.5`."""
    if 10**digits <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value:,.{digits}g}"


def rounded_down(bound: float) -> str:
    """A short figure that is still a lower bound."""
    digits = 6 if bound < 1e6 else len(f"{min(bound, 1e15):.0f}")
    return number(float(Context(prec=digits, rounding=ROUND_FLOOR).create_decimal(repr(float(bound)))))


def rounded_up(need: float) -> str:
    """A short figure that is enough."""
    return _rounded(need, ROUND_CEILING)


def rounded_room(room: float) -> str:
    """A short figure that still fits."""
    return _rounded(room, ROUND_FLOOR)


def _rounded(value: float, rounding: str) -> str:
    """Three digits and all whole ones. A figure that is short as it is, such as 155.52, stays."""
    clean = f"{value:.12g}"
    if not 0 < value < 1e15 or float(clean) == float(f"{value:.5g}"):
        return number(value)
    digits = max(3, len(f"{value:.0f}"))
    return number(float(Context(prec=digits, rounding=rounding).create_decimal(clean)))


def percent(fraction: float) -> str:
    """A fraction as a percentage. Only zero is shown as zero."""
    return "<0.01%" if 0 < fraction < 0.00005 else f"{fraction:.2%}"


def counted(count: int, noun: str) -> str:
    """`1 link`, `2 links`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(names: Sequence[str], most: int = 8) -> str:
    """`A, B and C`, or `A, B and 5 more` when there are over `most` names."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    if len(names) > 1:
        return f"{', '.join(names[:-1])} and {names[-1]}"
    return names[0] if names else "none"


def with_unit(figure: str, unit: str | None) -> str:
    return f"{figure} {unit}" if unit else figure


def headed(name: str, unit: str | None) -> str:
    """The heading of a column, as in `Load (Mbit/s)`."""
    return f"{name} ({unit})" if unit else name


def money(value: float) -> str:
    """A price with at most two decimals, unless it is so small that they would say too little."""
    if abs(value) < 100 or abs(value) >= 1e15:
        return number(value, digits=6)
    return f"{value:,.2f}".removesuffix(".00")


def prices_in_a_column(values: Sequence[float]) -> list[str]:
    """All with cents or all without, so that they line up."""
    if all(value == 0 or 1 <= value < 1e15 for value in values) and any(value % 1 for value in values):
        return [f"{value:,.2f}" for value in values]
    return [money(value) for value in values]


def kilometres(length: float) -> str:
    return f"{length:,.0f}" if 10 <= length < 1e15 else number(length, digits=2)


def amount(value: float | None, absent: str = "no limit") -> str:
    return absent if value is None else number(value, digits=6)


def distinct_name(name: str, taken: set[str]) -> str:
    """The name, with a number after it if it is taken. It is taken from then on."""
    chosen, copy = name, 1
    while chosen in taken:
        copy += 1
        chosen = f"{name} ({copy})"
    taken.add(chosen)
    return chosen
