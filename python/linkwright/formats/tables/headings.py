"""The field that the heading of a column, or the name of an attribute, stands for."""

from collections.abc import Iterable, Mapping
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

from linkwright.errors import InputError
from linkwright.formats.ledger import divisor_kind
from linkwright.formats.measures import BARE, Measure, split_heading
from linkwright.formats.tables.vocabulary import (
    COLUMNS,
    LOOSE_COLUMNS,
    RATE_NAMES,
    end_named,
    field_of,
    fold,
    is_hidden,
)
from linkwright.support.units import known_unit
from linkwright.validation.messages import closest, quote, suggestion

_SHORTEST_MISSPELT = 4
_SIMILARITY = 0.8
# `Side Z` is nearer to `site A` than to any name of its own end, so only these are ever suggested.
_PLAIN_ENDS = ("source", "target", "origin", "destination", "from")
_RATES = {
    ("cost", "length"): "cost_per_km",
    ("cost", "rate"): "unit_cost",
    ("delay", "length"): "delay_per_km",
}
_OF_A_UNIT = {
    "rate": ("capacity", "size"),
    "length": ("length",),
    "time": ("delay", "max_delay"),
    "money": ("cost",),
}


class Rank(IntEnum):
    CHOSEN = 0
    OWN_NAME = 1
    SYNONYM = 2
    LOOSE = 3


class Meaning(NamedTuple):
    field: str | None = None
    measure: Measure = BARE
    rank: Rank = Rank.LOOSE


def meaning_of(heading: Any, section: str) -> Meaning:
    if not isinstance(heading, str) or is_hidden(heading):
        return Meaning()
    return _meaning(heading[:200], section)


@lru_cache(4096)
def _meaning(heading: str, section: str) -> Meaning:
    name, measure = split_heading(heading)
    if fold(heading) == "oneoffincluded":
        measure = BARE  # Those words are the name.
    fields = set(COLUMNS[section].values())
    # The settings have a cost per km, but no cost.
    is_rate = section == "settings" and divisor_kind(measure.per) == "length"
    for word in (fold(heading), fold(name)):
        if field := field_of(word, COLUMNS["links" if is_rate else section]):
            field = _as_rate(field, measure, fields)
            rank = Rank.OWN_NAME if word == fold(field) else Rank.SYNONYM
            # A round trip time or a price with VAT gives way to the plain figure beside it.
            rank = Rank.LOOSE if measure.way == "round" or measure.tax == "gross" else rank
            return Meaning(field, measure, rank) if field in fields else Meaning()
    loose = _loose_field(fold(name), measure, section, fields) if section != "settings" else None
    return Meaning(loose and _as_rate(loose, measure, fields), measure)


def _loose_field(word: str, measure: Measure, section: str, fields: set[str]) -> str | None:
    if field := LOOSE_COLUMNS.get(section, {}).get(word) or ("source" in fields and end_named(word)):
        return field
    unit = known_unit(measure.unit)
    kind = unit.kind if unit else "money" if measure.period or divisor_kind(measure.per) == "length" else ""
    if not word or (kind == "rate" and word in RATE_NAMES) or (kind == "money" and word == "rate"):
        return next((field for field in _OF_A_UNIT.get(kind, ()) if field in fields), None)
    return None


def _as_rate(field: str, measure: Measure, fields: set[str]) -> str:
    """`Cost (per km)` is not the cost. Where a table has no place for the rate, the ledger refuses it."""
    rate = _RATES.get((field, divisor_kind(measure.per) or ""), field)
    return rate if rate in fields else field


def likeness_to_header(cells: list[Any], section: str) -> int:
    return len({meaning_of(cell, section).field for cell in cells} - {None})


def misspelt_field(heading: str, section: str) -> str | None:
    word = fold(split_heading(heading)[0])
    spellings = [
        spelling
        for spelling, field in COLUMNS[section].items()
        if len(spelling) >= _SHORTEST_MISSPELT
        and (field not in ("source", "target") or spelling in _PLAIN_ENDS)
    ]
    swapped = next((spelling for spelling in spellings if sorted(spelling) == sorted(word)), None)
    match = swapped or closest(word, spellings, _SIMILARITY)
    return None if match is None else COLUMNS[section][match]


class _Choice(NamedTuple):
    section: str
    field: str
    heading: str


class Choices:
    """The headings that the user has given a meaning, with `--column`."""

    def __init__(self, given: Mapping[str, str] | Iterable[str] = ()) -> None:
        if isinstance(given, Mapping):
            given = [f"{field}={heading}" for field, heading in given.items()]
        texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        self._choices = [_choice(text) for text in texts]
        self._used: set[_Choice] = set()
        self._seen: dict[str, None] = {}
        self.unkept: list[str] = []
        """The columns so far that have no meaning, but seem to state a rule."""

    def meaning(self, heading: Any, section: str) -> Meaning:
        """`meaning_of`, unless the user has chosen another."""
        if (choice := self._find(heading, section)) is None:
            return meaning_of(heading, section)
        measure = split_heading(str(heading))[1]
        return Meaning(_as_rate(choice.field, measure, set(COLUMNS[section].values())), measure, Rank.CHOSEN)

    def note(self, headings: Iterable[Any], section: str) -> None:
        """Takes note of a header, or of a graph's attributes."""
        for heading in headings:
            self._seen[str(heading).strip()] = None
            if (choice := self._find(heading, section)) is not None:
                self._used.add(choice)

    def unused(self) -> list[str]:
        """A problem for each choice that no heading has matched so far."""
        return [
            f"--column {each.field}={each.heading}: no table with a {each.field!r} has such a column"
            + suggestion(each.heading, [name for name in self._seen if name != each.heading])
            for each in self._choices
            if each not in self._used
        ]

    def _find(self, heading: Any, section: str) -> _Choice | None:
        for choice in self._choices if heading is not None else ():
            if choice.section in ("", section) and choice.field in COLUMNS[section].values():
                names = fold(heading), fold(split_heading(str(heading))[0]), str(heading).strip()
                if (fold(choice.heading) or choice.heading) in names:
                    return choice
        return None


def _choice(text: object) -> _Choice:
    name, _, heading = str(text).partition("=")
    section, _, field = name.strip().rpartition(".")
    if not isinstance(text, str) or not heading.strip():
        raise InputError(f"--column {quote(text)}: expected FIELD=HEADER, as in cost=MRC")
    sections = [each for each in COLUMNS if each != "settings"]
    if section not in ("", *sections):
        raise InputError(f"--column {quote(text)}: the tables are {', '.join(sections)}")
    fields = dict.fromkeys(
        field for each in ([section] if section else sections) for field in COLUMNS[each].values()
    )
    if field not in fields:
        hint = f"; FIELD comes first, as in {heading.strip()}={field}" if heading.strip() in fields else ""
        raise InputError(
            f"--column {quote(text)}: unknown field {quote(field)}{hint or suggestion(field, fields)}"
        )
    return _Choice(section, field, heading.strip())


def fields_in(cells: Iterable[Any], section: str, choices: Choices) -> set[str]:
    return {field for cell in cells if (field := choices.meaning(cell, section).field)}
