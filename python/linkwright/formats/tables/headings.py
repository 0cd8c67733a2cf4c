"""The field that the heading of a column, or the name of an attribute, stands for."""

import re
from collections.abc import Iterable, Mapping
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

from linkwright.errors import InputError
from linkwright.formats.ledger import divisor_kind
from linkwright.formats.measure_words import MONTHS, PERIOD_NOUNS
from linkwright.formats.measures import BARE, Measure, split_heading
from linkwright.formats.tables.vocabulary import (
    COLUMNS,
    LOOSE_COLUMNS,
    PRICE_FIELDS,
    RATE_NAME,
    TABLES,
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
_DELAY = ("delay", "latency")
_RATES = {
    ("cost", "length"): "cost_per_km",
    ("cost", "rate"): "unit_cost",
    ("delay", "length"): "delay_per_km",
}
# As in `MRC (36 months)`, but not in `per 36 months`.
_QUOTED_TERM = re.compile(
    r"(?<![\d/])(?<!per )(?<!every )(?:for |at )?"
    r"(\d{1,3})[- ]?(months?|mo|m|years?|yrs?|y)\b(?:[- ](?:term|contract))?",
    re.IGNORECASE,
)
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
    term: float | None = None
    """The months of the contract that a price is quoted for."""


def meaning_of(heading: Any, section: str) -> Meaning:
    if not isinstance(heading, str) or is_hidden(heading):
        return Meaning()
    return _meaning(heading[:200], section)


@lru_cache(4096)
def _meaning(heading: str, section: str) -> Meaning:
    if term := _QUOTED_TERM.search(heading):
        rest = _meaning(heading.replace(term[0], " "), section)
        if rest.field in PRICE_FIELDS and rest.measure.period:
            return rest._replace(term=int(term[1]) * MONTHS[PERIOD_NOUNS.get(term[2].lower(), "month")])
    name, measure = split_heading(heading)
    if fold(heading) == "oneoffincluded":
        measure = BARE  # Those words are the name.
    fields = set(COLUMNS[section].values())
    # The settings have a cost per km, but no cost.
    is_rate = section == "settings" and divisor_kind(measure.per) == "length"
    if is_rate:
        name = re.sub(r"(?i)^(fib(re|er)|link|propagation) ", "", name)
    elif section == "settings" and str(measure.per).lower() in ("hop", "router") and fold(name) in _DELAY:
        return Meaning("hop_delay", measure._replace(per=None), Rank.SYNONYM)
    for word in (fold(heading), fold(name)):
        # Whether `Fixed` is a price is for its cells to say.
        if (field := field_of(word, COLUMNS["links" if is_rate else section])) and word != "fixed":
            field = _as_rate(field, measure, fields)
            rank = Rank.OWN_NAME if word == fold(field) else Rank.SYNONYM
            # A round trip time or a price with VAT gives way to the plain figure beside it.
            rank = Rank.LOOSE if measure.way == "round" or measure.tax == "gross" else rank
            return Meaning(field, measure, rank) if field in fields else Meaning()
    loose = _loose_field(fold(name), measure, section, fields) if section != "settings" else None
    return Meaning(loose and _as_rate(loose, measure, fields), measure)


def _loose_field(word: str, measure: Measure, section: str, fields: set[str]) -> str | None:
    patterns = LOOSE_COLUMNS.get(section, {}).items()
    named = next((field for field, pattern in patterns if re.fullmatch(pattern, word)), None)
    if field := named or ("source" in fields and end_named(word)):
        return field
    unit = known_unit(measure.unit)
    kind = unit.kind if unit else "money" if measure.period or divisor_kind(measure.per) == "length" else ""
    is_rate = kind == "rate" and (RATE_NAME.fullmatch(word) or word in ("rate", "peak"))
    if not word or is_rate or (kind == "money" and word in ("rate", "amount")):
        return next((field for field in _OF_A_UNIT.get(kind, ()) if field in fields), None)
    return None


def _as_rate(field: str, measure: Measure, fields: set[str]) -> str:
    """`Cost (per km)` is not the cost. Where a table has no place for the rate, the ledger refuses it."""
    rate = _RATES.get((field, divisor_kind(measure.per) or ""), field)
    return rate if rate in fields else field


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
    if_unused: str


class Choices:
    """What the user has said of headings and tables, with `--column`, `--sheet` and `--ignore`."""

    def __init__(
        self, columns: Iterable[str] = (), sheets: Iterable[str] = (), ignored: Iterable[str] = ()
    ) -> None:
        self._choices = [_choice(text) for text in columns]
        self._sheets = [_sheet_choice(text) for text in sheets]
        self._choices += [
            _Choice("", "", name, f"--ignore {name}: there is no such column, setting or table")
            for name in map(str.strip, ignored)
        ]
        self._used: set[_Choice] = set()
        self._seen: dict[str, None] = {}

    def meaning(self, heading: Any, section: str) -> Meaning:
        """`meaning_of`, unless the user has chosen another."""
        if (choice := self._find(heading, section)) is None:
            return meaning_of(heading, section)
        if not choice.field:
            return Meaning(rank=Rank.CHOSEN)
        own = meaning_of(heading, section)
        measure = own.measure if own.term else split_heading(str(heading))[1]
        return Meaning(_as_rate(choice.field, measure, set(COLUMNS[section].values())), measure, Rank.CHOSEN)

    def ignores(self, name: str) -> bool:
        """Of a sheet, a file or a setting."""
        self.note([name], "settings")
        return self.meaning(name, "settings") == Meaning(rank=Rank.CHOSEN)

    def names_table(self, section: str) -> bool:
        return any(choice.section == section for choice in self._sheets)

    def note(self, headings: Iterable[Any], section: str) -> None:
        """Takes note of a header, or of a graph's attributes."""
        for heading in headings:
            self._seen[str(heading).strip()] = None
            if (choice := self._find(heading, section)) is not None:
                self._used.add(choice)

    def tables_among(self, stems: Mapping[str, str]) -> dict[str, list[str]]:
        """The sheets or files that are chosen for each section. `stems` has their names without a suffix."""
        self._seen |= dict.fromkeys(stems)
        found: dict[str, list[str]] = {}
        for choice in dict.fromkeys(self._sheets):
            alike = [name for name, stem in stems.items() if fold(choice.heading) in (fold(name), fold(stem))]
            for name in [choice.heading] if choice.heading in stems else alike:
                found.setdefault(choice.section, []).append(name)
                self._used.add(choice)
        return found

    def refuse_unused(self, *, only_sheets: bool = False) -> None:
        """Raises an error for each choice that no heading or table has matched so far."""
        unused = [
            each
            for each in (self._sheets if only_sheets else self._choices + self._sheets)
            if each not in self._used
        ]
        if unused:
            raise InputError(
                [
                    each.if_unused + suggestion(each.heading, self._seen.keys() - {each.heading})
                    for each in unused
                ]
            )

    def _find(self, heading: Any, section: str) -> _Choice | None:
        for choice in self._choices if heading is not None else ():
            if choice.section in ("", section) and choice.field in ("", *COLUMNS[section].values()):
                names = fold(heading), fold(split_heading(str(heading))[0]), str(heading).strip()
                if (fold(choice.heading) or choice.heading) in names:
                    return choice
        return None


def _choice(text: object) -> _Choice:
    name, _, heading = str(text).partition("=")
    section, _, field = name.strip().rpartition(".")
    if not isinstance(text, str) or not heading.strip():
        raise InputError(f"--column {quote(text)}: expected FIELD=HEADER, as in cost=MRC")
    if section not in ("", *COLUMNS):
        raise InputError(f"--column {quote(text)}: the tables are {', '.join(COLUMNS)}")
    fields = dict.fromkeys(
        field for each in ([section] if section else COLUMNS) for field in COLUMNS[each].values()
    )
    if field not in fields:
        hint = f"; FIELD comes first, as in {heading.strip()}={field}" if heading.strip() in fields else ""
        raise InputError(
            f"--column {quote(text)}: unknown field {quote(field)}{hint or suggestion(field, fields)}"
        )
    said = f"--column {field}={heading.strip()}: no table with a {field!r} has such a column"
    return _Choice(section, field, heading.strip(), said)


def _sheet_choice(text: str) -> _Choice:
    table, _, name = text.partition("=")
    if not name.strip() or fold(table) not in TABLES:
        tables = ", ".join(COLUMNS)
        raise InputError(f"--sheet {quote(text)}: expected TABLE=NAME, where TABLE is one of {tables}")
    section, name = TABLES[fold(table)], name.strip()
    return _Choice(section, "", name, f"--sheet {section}={name}: no workbook or folder has such a table")


def fields_in(cells: Iterable[Any], section: str, choices: Choices | None = None) -> set[str]:
    meaning = choices.meaning if choices else meaning_of
    return {field for cell in cells if (field := meaning(cell, section).field)}
