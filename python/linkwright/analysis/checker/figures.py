"""How the checker compares figures, and words them."""

import math

from linkwright.support.text import number

TOLERANCE = 1e-9


def within(value: float, limit: float | None) -> bool:
    return limit is None or value <= limit * (1 + TOLERANCE)


def same(stated: float | None, true: float | None) -> bool:
    if stated is None or true is None:
        return stated is true
    return math.isclose(stated, true, rel_tol=TOLERANCE)


def figure(value: float | None) -> str:
    return "none" if value is None else number(value, digits=12)
