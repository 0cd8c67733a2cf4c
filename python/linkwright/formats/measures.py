"""What a header, a cell or the name of an attribute says about its numbers: a unit, a rate, a period.

One grammar reads them all. A word that it cannot place becomes a `doubt`, which the ledger refuses.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from linkwright.formats.measure_words import (
    MONTHS,
    PERIOD_NOUNS,
    RECORDS,
    REMARKS,
    SCALE_LETTERS,
    SCALES,
    Token,
    normalised,
    tokens_of,
)
from linkwright.support.units import Kind, agreed_unit, is_money, known_unit
from linkwright.validation.messages import quote


class Measure(NamedTuple):
    """`EUR mn per km and month, excl. VAT`. Units are as they were written, and may be unknown."""

    unit: str | None = None
    per: str | None = None
    period: str | None = None
    """`once`, a key of `MONTHS`, or a span such as `36 months`."""
    scale: str | None = None
    """The word for thousands or millions, as it was written."""
    way: str | None = None
    """`one`, `round` or `each`."""
    tax: str | None = None
    """`net` or `gross`."""
    doubt: str | None = None
    """Why the numbers cannot be read."""
    shown: int = 0
    """If a cell's format says all this, what it divides the number by."""

    def within(self, heading: "Measure") -> "Measure":
        """A cell's measure, with what only the heading of its column says."""
        both = Measure(*(own or other for own, other in zip(self, heading, strict=True)))  # type: ignore[arg-type]
        outer = known_unit(heading.unit)
        if self.shown > 1 and (heading.is_multiplied or (outer and not outer.currency)):
            cure = "take the comma off the end of the format, and type the figure as the header means it"
            return both._replace(doubt=f"its format divides the number by thousands; {cure}")
        if self.unit and heading.unit:
            if not (known_unit(heading.unit, "rate") or both.doubt):
                return both._replace(doubt=_not_understood(heading.unit))
            if self.shown and heading.is_multiplied and not self.is_multiplied:
                cure = "give all cells of the column one format"
                return both._replace(
                    doubt=f"its format says {quote(self.unit)}, its header a multiple; {cure}"
                )
            unit = agreed_unit(self.unit, heading.unit) or self.unit
            return both._replace(unit=unit, scale=self.scale)
        if self.scale and outer and outer.currency:  # `2M` under `kEUR` is two million.
            return both._replace(unit=outer.currency)
        return both._replace(scale=self.scale) if self.is_multiplied else both

    def of_kind(self, kind: Kind | None) -> "Measure":
        """The `k` of `20k` is a unit for a rate, but for money it only multiplies."""
        if kind == "money" and self.unit in ("k", "K", "M") and self.scale is None:
            return self._replace(unit=None, scale=self.unit)
        if kind == "angle" and self.unit:  # `Longitude (W)`, `Latitude (N+)` or `Latitude (y)`.
            side = f"°{self.unit.rstrip(' +')}"
            return self._replace(
                unit=side if known_unit(side) else None if self.unit in "xyXY" else self.unit
            )
        return self

    @property
    def is_multiplied(self) -> bool:
        """Whether this is money in thousands or more."""
        unit = known_unit(self.unit)
        return bool(self.scale or (unit and unit.currency and unit.size > 1))

    @property
    def multiplier(self) -> float:
        return 1 if self.scale is None else _multiplier(self.scale)


BARE = Measure()
ONE_OFF = Measure(period="once")

_LONGEST = 200
_SHORTEST_SURE_UNIT = 3
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_FOOTNOTE = re.compile(r"\[[1-9]\]$")
_HEMISPHERE = re.compile(
    r"^(lat(?:itude)?|lon(?:g|gitude)?)[ _](north|south|east|west|[nsew])$", re.IGNORECASE
)
_END = Token("end", "")
_ASPECTS = {
    **dict.fromkeys(("once", *MONTHS), "period"),
    **dict.fromkeys(("one", "round", "each"), "way"),
    **dict.fromkeys(("net", "gross"), "tax"),
}
# Words that have their role only beside a unit, since they may also be part of a name.
_BESIDE_A_UNIT = {
    **{"pm": "month", "pa": "year", "pq": "quarter"},
    **dict.fromkeys(("net", "netto", "ht"), "net"),
    **dict.fromkeys(("gross", "brutto", "ttc"), "gross"),
}
_SPANS = {"daily": "day", "biennial": "2 years", "triennial": "3 years"}
_EACH_WAY = ("full", "duplex", "symmetric", "symmetrical")


def months_in(period: str) -> float:
    return MONTHS.get(period) or float(period.partition(" ")[0])


def says_both(one: str, other: str) -> str:
    return f"says both {quote(one)} and {quote(other)}; keep the one that holds"


def _not_understood(words: str) -> str:
    return f"{quote(words)} is not understood; reword it, or take it out"


def _multiplier(word: str) -> float:
    return SCALE_LETTERS.get(word) or (1e3 if word in "tT" else SCALES[tokens_of(word)[0].role])


@lru_cache(4096)
def split_heading(heading: str) -> tuple[str, Measure]:
    """The name and measure in `Delay (ms)`, `delay_ms`, `Monthly price in EUR` or `Cost (per Mbit/s)`."""
    text, scan = normalised(heading.strip()[:_LONGEST]), _Scan()
    text = _HEMISPHERE.sub(r"\1 (\2)", _FOOTNOTE.sub("", text))
    for aside in _BRACKETS.findall(text):
        scan.read(aside, is_aside=True)
    name = " ".join(scan.read(_BRACKETS.sub(" ", text), is_aside=False))
    if re.search(r"(?<![a-z])(rt[td]|owd|trip.?time)(?![a-z])", text, re.IGNORECASE) and (
        name.lower() in ("", "max", "maximum", "limit", "budget", "link")
    ):
        name = f"latency {name}" if name.lower() in ("limit", "budget") else f"{name} latency".strip()
    return name, scan.measure()


@lru_cache(4096)
def stated_measure(text: str) -> Measure:
    """The measure in a text that is meant as one, such as a cell in a row of units."""
    scan = _Scan()
    scan.read(normalised(text[:_LONGEST]), is_aside=True)
    return scan.measure()


@lru_cache(4096)
def measure_of(text: str) -> Measure | None:
    """The measure in a text that holds nothing else, and only units that we know: `ms`, `EUR/month`, `G`."""
    scan = _Scan()
    others = scan.read(normalised(text[:_LONGEST]), is_aside=True)
    found = scan.measure()
    is_plain = not others or (others == ["in"] and found.unit)
    return found if is_plain and found != BARE and not found.doubt and len(text) <= _LONGEST else None


class _Scan:
    """Takes in the parts of one text, each token exactly once."""

    def __init__(self) -> None:
        self._found: dict[str, str] = {}
        self._spellings: dict[str, str] = {}
        self._unread: list[str] = []
        self._clash: str | None = None
        self._is_qualified = False
        """Whether brackets hold a word such as `setup`, whose sense an unknown one may turn around."""
        self._term: str | None = None
        self._tokens: list[Token] = []

    def measure(self) -> Measure:
        found, unread = dict(self._found), list(self._unread)
        if self._term and "period" not in found:  # The price may be that of the whole term.
            unread.append(self._term)
        if unread and "unit" not in found and not self._is_qualified:
            found["unit"] = " ".join(unread)  # It may be a unit of the user's own.
        elif unread:
            found["doubt"] = _not_understood(" ".join(unread))
        if self._clash:
            found["doubt"] = self._clash
        return Measure(**found)  # type: ignore[arg-type]

    def read(self, text: str, *, is_aside: bool) -> list[str]:
        """Takes in what the text says about its numbers, and returns the other words."""
        self._tokens, others = tokens_of(text)[::-1], list[str]()
        # Outside brackets, what follows both a name and a unit is as much about the numbers.
        is_sure, is_named, previous = is_aside, False, _END
        while self._tokens:
            token = self._tokens.pop()
            if self._take_unit(token, previous, is_aside=is_aside, is_sure=is_sure):
                is_sure = is_sure or is_named
                if others and others[-1].lower() == "in" and not is_aside:
                    others.pop()
            elif self._take_other(token, previous, is_sure=is_sure):
                is_named = True
                self._is_qualified |= is_aside and token.role in _ASPECTS
            elif token.role == "mark" and token.text in "*†‡~≈<≤=&" and is_sure:
                others += [token.text] * is_aside
            elif is_sure or token.role not in ("mark", "per") or token.text.isalpha():
                is_named = True
                others += re.findall(r"[^\W\d_]+|\d+", token.text) or [token.text]
                if is_sure and not self._is_remark(token):
                    self._unread.append(token.text)
            previous = token
        return others

    def _next(self, ahead: int = 1) -> Token:
        return self._tokens[-ahead] if len(self._tokens) >= ahead else _END

    def _is_remark(self, token: Token) -> bool:
        if token.role == "term":
            self._term = token.text
        word = token.text.lower()
        return token.role in ("remark", "term") or bool(REMARKS.fullmatch(word) or RECORDS.fullmatch(word))

    def _set(self, aspect: str, value: str, spelling: str) -> None:
        """A text may say a thing twice, but not in two ways."""
        known = self._found.get(aspect, value)
        agreed = agreed_unit(known, value) if aspect == "unit" else known if known == value else None
        first = self._spellings.setdefault(aspect, spelling)
        if agreed is None:
            self._clash = says_both(first, spelling)
        self._found[aspect] = agreed or known

    def _take_unit(self, token: Token, previous: Token, *, is_aside: bool, is_sure: bool) -> bool:
        """Takes a unit, or the word that multiplies one."""
        text, following = token.text, self._next()
        if (text in SCALE_LETTERS and (is_money(previous.text) or is_money(following.text))) or (
            token.role in SCALES and (is_sure or not text[0].isdigit() or is_money(following.text))
        ):
            self._set("scale", text, text)
            return True
        if text.lower() == "min" and ("unit" in self._found or known_unit(following.text)):
            return False
        is_known = known_unit(text) or (is_aside and known_unit(text, "rate")) or (text == "%" and is_aside)
        # `min` and `m` begin many a name.
        is_plain = not text.isalpha() or (len(text) >= _SHORTEST_SURE_UNIT and text.lower() != "min")
        ends_name = following.role in ("end", "per", *_ASPECTS) and "unit" not in self._found
        if is_known and (is_sure or is_plain or ends_name):
            self._set("unit", text, text)
            return True
        return False

    def _take_other(self, token: Token, previous: Token, *, is_sure: bool) -> bool:
        """Takes a divisor, a period, or a word on directions or tax."""
        role, word, following = token.role, token.text.lower(), self._next().text.lower()
        has_unit = "unit" in self._found or "per" in self._found
        if is_sure or is_money(self._found.get("unit")):
            role = _BESIDE_A_UNIT.get(word, "each" if word in _EACH_WAY else role)
        if word == "p" and following == "/" and self._next(2).text.lower() in ("m", "a"):
            role = "month" if self._next(2).text.lower() == "m" else "year"
            del self._tokens[-2:]
        if word in MONTHS and (is_sure or has_unit) and previous.role != "number":
            role = word
        if role in _ASPECTS:
            self._set(_ASPECTS[role], role, token.text)
            return True
        if role == "odd":
            self._divide_by(_SPANS.get(word, word.removesuffix("ly")))
            return True
        if word in ("a", "each", "and") and following in MONTHS:
            return self._take_divisor(is_sure=True)
        if role == "per" or (word == "each" and is_sure and self._next().role == "word"):
            return self._take_divisor(is_sure=is_sure or has_unit or word != "/")
        return False

    def _take_divisor(self, *, is_sure: bool) -> bool:
        """Takes the `km` of `EUR/km` off the tokens. A slash between other words divides nothing."""
        if self._next().text.lower() == "calendar" or self._next(2).text.lower() == "pair":
            self._tokens.pop()
        is_counted = self._next().text.isdecimal() and self._next(2) != _END
        count, noun = (self._next().text, self._next(2)) if is_counted else ("", self._next())
        word = noun.text.lower()
        if noun == _END or not (is_sure or known_unit(word) or word in (*MONTHS, "unit")):
            return False
        if noun.role in _ASPECTS and not count:  # `EUR / monthly`, `per half-year`
            return True
        del self._tokens[-1 - is_counted :]
        if word in PERIOD_NOUNS and 0 < (months := MONTHS[PERIOD_NOUNS[word]] * int(count or 1)) < 1e4:
            period = next((name for name in MONTHS if MONTHS[name] == months), f"{months} months")
            self._set("period", period, f"per {count} {noun.text}" if count else f"per {noun.text}")
        elif count or not RECORDS.fullmatch(word) or known_unit(self._next().text):
            # A `route km` is a kilometre.
            is_length = not count and RECORDS.fullmatch(word)
            self._divide_by(self._tokens.pop().text if is_length else f"{count} {noun.text}".strip())
        return True

    def _divide_by(self, divisor: str) -> None:
        known = self._found.get("per", divisor)
        self._found["per"] = known if agreed_unit(known, divisor) else f"{known} and {divisor}"
