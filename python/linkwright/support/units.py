"""The units that Linkwright knows, however they are spelt."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Kind = Literal["rate", "time", "length", "money", "angle", "unknown"]


class Unit(NamedTuple):
    kind: Kind
    name: str
    size: float = 1
    """In bit/s, seconds, kilometres or single coins."""
    currency: str = ""


KILOMETRE = Unit("length", "km")

RATE_PATTERN = (
    r"(?:(?P<prefix>kilo|mega|giga|tera|[kmgt])(?: (?=bit|byte|bps))?)?(?P<what>bits?|bytes?|b)"
    r"(?P<second>[ _]*(?:/|per|p|_)[ _]*(?:seconds?|secs?|s))?"
)
_PREFIXES = {"": 1, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
_SHORTHAND = re.compile(r"([kmgt])|(g)(?:b?e|ig[es]?)|(m)egs?", re.IGNORECASE)
# The line rates of PDH, SDH and SONET, and two of Ethernet, in kbit/s.
_LINES = {
    **{"E0": 64, "E1": 2048, "E2": 8448, "E3": 34368, "E4": 139264},
    **{"DS0": 64, "DS1": 1544, "DS2": 6312, "DS3": 44736, "T1": 1544, "T2": 6312, "T3": 44736},
    **{f"STM-{level}": 155520 * level for level in (1, 4, 16, 64, 256)},
    **{f"{name}-{n}": 51840 * n for name in ("OC", "STS") for n in (1, 3, 12, 24, 48, 192, 768)},
    **{"STM-0": 51840, "FE": 100_000, "GE": 1_000_000},
}
LINE_PATTERN = r"(?:e-?[0-4]|t-?[1-3]|ds[- ]?[0-3]|(?:stm|oc|sts)[- ]?[0-9]{1,3}c?)(?:'?s)?(?![0-9])"
_SPELLINGS = {
    Unit("time", "h", 3600): "hr hrs hour hours",
    Unit("time", "min", 60): "mins minute minutes",
    Unit("time", "s"): "sec secs second seconds",
    Unit("time", "ms", 1e-3): "msec msecs millisec millisecond milliseconds millis",
    Unit("time", "μs", 1e-6): "us μsec μsecs usec usecs microsec microsecond microseconds micros",
    Unit("time", "ns", 1e-9): "nsec nsecs nanosec nanosecond nanoseconds",
    KILOMETRE: "kms kilometre kilometres kilometer kilometers",
    Unit("length", "m", 1e-3): "metre metres meter meters",
    Unit("length", "mi", 1.609344): "mile miles",
    Unit("length", "nmi", 1.852): "nm nauticalmile nauticalmiles",
    Unit("length", "yd", 0.0009144): "yard yards",
    Unit("length", "ft", 0.0003048): "foot feet",
    Unit("angle", "°"): "deg degree degrees °n °e °north °east",
    Unit("angle", "°W", -1): "°s °south °west",
    Unit("angle", "rad", 180 / math.pi): "radian radians",
}
_SIGNS = {
    "EUR": "€ euro euros",
    "USD": "$ us$ $us dollar dollars usdollar usdollars",
    "GBP": "£ pounds",
    "JPY": "¥ yen",
    "CAD": "c$ ca$ can$ cdn$ canadiandollar canadiandollars",
    "AUD": "a$ au$ australiandollar australiandollars",
    "NZD": "nz$",
    "HKD": "hk$",
    "SGD": "s$ sg$",
    "MXN": "mx$ mex$",
    "BRL": "r$",
    "CHF": "sfr",
    "CNY": "rmb yuan",
    "PLN": "zł",
    "CZK": "kč",
    "INR": "₹",
    "KRW": "₩",
    "RUB": "₽",
    "TRY": "₺",
    "ILS": "₪",
    "UAH": "₴",
    "NGN": "₦",
    "THB": "฿",
    "kr": "",
}
_CODES = "SEK NOK DKK ISK HUF RON BGN RSD ZAR AED SAR QAR EGP KES IDR MYR TWD VND PKR KZT CLP ARS XOF XAF"
_CURRENCIES = _SIGNS | dict.fromkeys(_CODES.split(), "")
_SHARED_SIGNS = {"$": "CAD AUD NZD HKD SGD TWD MXN CLP ARS", "¥": "CNY", "kr": "SEK NOK DKK ISK"}
_BY_WORD = {
    word: unit for unit, words in _SPELLINGS.items() for word in (unit.name.lower(), *words.split())
} | {
    (prefix + sign).lower(): Unit("money", prefix + code, _PREFIXES[prefix], code)
    for code, signs in _CURRENCIES.items()
    for sign in (code, *signs.split())
    for prefix in ("", "k", "M")
}
_BY_LINE = {name.replace("-", ""): Unit("rate", name, 1e3 * size) for name, size in _LINES.items()}


@lru_cache(1024)
def known_unit(text: str | None, expected: Kind | None = None) -> Unit | None:
    """The unit that a text names. `G` and `E1` are units only where a rate is `expected`."""
    text = unicodedata.normalize("NFKC", text or "").strip().strip("()[]").replace(" ", "")
    if expected == "rate" and (short := _SHORTHAND.fullmatch(text)):
        return _rate(short[1] or short[2] or short[3], in_bytes=False)
    if expected == "rate" and (line := _line(text)):
        return line
    if expected == "money" and text == "Ft":
        text = "HUF"
    if rate := re.fullmatch(RATE_PATTERN, text, re.IGNORECASE):
        what, prefix = rate["what"], rate["prefix"] or ""
        # Letter case tells bytes from bits, except in text that is all capitals.
        in_bytes = what.lower().startswith("byte") or (what == "B" and not (rate["second"] or "").isupper())
        if rate["second"] or (not in_bytes and (prefix or len(what) > 1)):
            return _rate(prefix, in_bytes)
    return _BY_WORD.get(
        re.sub(r"^deg(?:rees?)?(?=[nsew](?:orth|outh|ast|est)?$)(?<!degree)", "°", text.lower())
    )


def is_money(text: str | None) -> bool:
    return (unit := known_unit(text)) is not None and unit.kind == "money"


def is_line(text: str) -> bool:
    """Whether a text names a line of a standard rate, as `E1` and `STM-4` do."""
    return _line(text) is not None


def _line(text: str) -> Unit | None:
    return _BY_LINE.get(re.sub(r"[- ]|(?<=\d)C?('?S)?$", "", text.upper()))


def agreed_unit(first: str, second: str) -> str | None:
    """The more telling of two spellings of one unit, such as `$` and `CAD`. `None` if they are two units."""
    one, other = (known_unit(text, "rate") or text.casefold() for text in (first, second))
    for sign, unit, spelling in ((first, other, second), (second, one, first)):
        if isinstance(unit, Unit) and unit.size == 1 and unit.name in _SHARED_SIGNS.get(sign, "").split():
            return spelling
    return first if one == other else None


def _rate(prefix: str, in_bytes: bool) -> Unit:
    letter = prefix[:1].upper().replace("K", "k")
    return Unit("rate", letter + ("B/s" if in_bytes else "bit/s"), _PREFIXES[letter] * (8 if in_bytes else 1))


def scaled(value: float, factor: float) -> float:
    """A product without its rounding noise: 50 times 1.1 is 55."""
    return value if factor == 1 else float(f"{value * factor:.15g}")
