"""Latitudes and longitudes as charts and surveys give them: 481836N, 47°04'12"N, N47 04.2, 48.21 N."""

import re
import unicodedata

from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote

_LONGEST = 60
_MARKS = str.maketrans(
    dict.fromkeys("\xba\u02da", "°")
    | dict.fromkeys("\u2032\u2019\u2018\xb4`", "'")
    | dict.fromkeys("\u2033\u201d\u201c", '"')
    | {"\u2212": "-"}
)
_HEMISPHERE = r"(?i:north|south|east|west|[nsew])"
# Only the last of degrees, minutes and seconds has a fraction. The `s` of `48d18m36s` is not south.
_ANGLE = re.compile(
    rf"(?P<before>{_HEMISPHERE})? ?(?P<sign>[-+]?)(?P<degrees>\d+)"
    r"(?:(?: ?(?:°|deg|d|[-:]) ?| )(?P<minutes>\d\d?)"
    r"(?:(?: ?(?:'|(?P<lettered>m)|[-:]) ?| )(?P<seconds>\d\d?))?)?"
    r"(?P<fraction>[.,]\d+)? ?(?(seconds)(?:\"|''|(?(lettered)s))|(?(minutes)['m]|(?:°|deg)))?"
    rf" ?(?P<after>{_HEMISPHERE})?",
    re.ASCII,
)
_AXES = {"lat": ("latitude", "NS", 90), "lon": ("longitude", "EW", 180)}
_MOST_DEGREE_DIGITS = 3


def read_coordinate(text: str, field: str) -> tuple[float | Fault, bool] | None:
    """The degrees of a `lat` or `lon`, and whether a hemisphere is named. `None` for any other text."""
    plain = " ".join(unicodedata.normalize("NFKC", text.translate(_MARKS)).split())
    match = _ANGLE.fullmatch(plain) if len(plain) <= _LONGEST else None
    if match is None or (match["before"] and match["after"]):
        return None
    side = (match["before"] or match["after"] or "")[:1].upper()
    if not side and not match["minutes"]:
        return None
    name, sides, limit = _AXES[field]
    if side not in sides:
        return Fault(
            f"{quote(text)} is no {name}, which is {' or '.join(sides)}; are two columns swapped?"
        ), True
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    if len(parts) == 1:
        parts = _unpacked(parts[0])
    parts[-1] += (match["fraction"] or "").replace(",", ".")
    degrees = round(sum(float(part) / 60**i for i, part in enumerate(parts)), 12)
    if any(float(part) >= 60 for part in parts[1:]) or degrees > limit:
        cause = f"it has at most {limit} degrees, and fewer than 60 minutes and seconds"
        return Fault(f"{quote(text)} is no {name}: {cause}"), True
    return -degrees if match["sign"] == "-" or side in ("S", "W") else degrees, bool(side)


def _unpacked(digits: str) -> list[str]:
    """DDMM, DDDMM, DDMMSS or DDDMMSS as its parts."""
    if len(digits) <= _MOST_DEGREE_DIGITS:
        return [digits]
    return [*_unpacked(digits[:-2]), digits[-2:]]
