"""What a title or a note states for a whole table, as in `All figures in Gbit/s` or `Monthly prices`."""

import re
from collections.abc import Iterable, Iterator
from itertools import takewhile

from linkwright.errors import InputError
from linkwright.formats.measure_words import REMARKS
from linkwright.formats.measures import BARE, Measure, measure_of, split_heading, stated_measure
from linkwright.formats.tables.table import Row, Table
from linkwright.formats.tables.vocabulary import is_hidden
from linkwright.support.units import Kind, Unit, is_line, known_unit
from linkwright.validation.messages import quote

_SUBJECTS = {
    "money": r"prices?|costs?|charges|fees|amounts|figures|rentals?|tariff?s|preise|kosten|prix",
    "time": r"delays?|latency|latencies",
}
_FILLERS = ("all", "alle", "are", "the", "note", "link", "given", "shown", "times")
_MARKS = ("(", "[", ")", "]", ":", ",", ";", ".", "-", "\u2013")
_OPENERS = ("in", "en", *_MARKS)
# What follows these is about the table, and no longer about its unit.
_CLOSING = (
    "according across after and are as at based before between by converted during for from if in is of on "
    "over subject taken to under unless using valid when where with für im laut zwischen entre pour"
)
_CLOSERS = tuple(_CLOSING.split())
# `Link(s)` and `in US cities` state no unit.
_EVERYDAY_WORDS = ("s", "m", "h", "us", "min", "bit", "nm", "mi")
# `Prices per carrier` says how the table is sorted.
_GROUPS = "carrier|provider|supplier|vendor|operator|region|country|bandwidth|speed|service|product|offer"
_VOLUME = r"\bin ([kMGTP]B(?: per |/)\w+|[Ee]rlangs?)\b"
_REWORDINGS = {
    r"(?i)\bas per\b": "as",
    r"(?i)\b(hundreds|thousands|[mb]illions|000s) of\b": r"\1",
    r"(?i)\b(number|no\.|multiples|units) of (?=[a-z]+-?\d)": "in ",
    # The same in another language.
    r" / (?=[A-Z][a-z]+ )": "; ",
    # The period of `the annual tender` is not that of the prices.
    rf"(?i)\b(the|our|an?) (annual|(year|quarter|month)ly) (?!(\w+ )?({_SUBJECTS['money']}))": " ",
}
_LONGEST_SUBJECT = 3
_MOST_WORDS = 8
_LONGEST_TITLE = 400


def title_measure(table: Table, rows: Iterable[Row], kind: Kind, own: Measure = BARE) -> Measure:
    """A heading's `own` measure, with what these rows add for figures of its kind."""
    found: dict[object, tuple[Measure, int]] = {}
    for number, cells in rows:
        texts = (cell for cell in cells if isinstance(cell, str) and not is_hidden(cell))
        for measure in (measure for text in texts for measure in _measures(text[:_LONGEST_TITLE], kind)):
            if re.fullmatch(_GROUPS, measure.per or "", re.IGNORECASE):
                measure = measure._replace(per=None)
            if measure.doubt and _unit(own.unit) in (None, _unit(measure.unit)):
                raise InputError(f"{table.place(number)}: {measure.doubt}. A # before the text hides it")
            measure, unit = measure._replace(doubt=None), _unit(measure.unit) or measure.unit
            first, row = found.get(unit, (BARE, number))
            found[unit] = first.within(measure), row
    unitless = found.pop(None, (BARE, 0))[0]
    if len(found) > 1 and own.unit is None:
        (first, row), (second, number), *_ = found.values()
        raise InputError(
            f"{table.place(number)}: states the unit {quote(second.unit)}, but row {row} states "
            f"{quote(first.unit)}; give the unit in the header, or put # before the text that does not apply"
        )
    stated = next(iter(found.values()))[0] if len(found) == 1 else BARE
    return own.within(stated.within(unitless))


def _unit(text: str | None) -> Unit | None:
    return known_unit(text, "rate" if is_line(text) else None) if text else None


def _measures(text: str, kind: Kind) -> Iterator[Measure]:
    for pattern, plainer in _REWORDINGS.items():
        text = re.sub(pattern, plainer, text)
    if kind in _SUBJECTS:
        yield from _said_of_subject(text, kind)
    if kind == "rate" and (volume := re.search(_VOLUME, text)):
        yield Measure(volume[1])
    words = re.findall(r"[(\[\]):,;]|[^\s(\[\]):,;]+", re.sub(r"(?<=\w\w)\.(?= [A-Z][a-z]|\s*$)", " .", text))
    for start, (before, word) in enumerate(zip([":", *words], words, strict=False)):
        # `The 10 Gbit/s backbone` gives a figure, and `Forecast, T1` a quarter.
        is_plain_rate = ("/" in word or word.endswith("ps")) and not re.fullmatch(r"[\d.]{1,3}", before)
        has_digits = re.search(r"\d", word) and not (before in ("in", "(") and re.match(r"1000$|\D", word))
        if (before.lower() in _OPENERS or is_plain_rate) and not has_digits and word not in _OPENERS:
            measure = _leading_measure(words[start : start + _MOST_WORDS])
            if (
                (unit := _unit(measure.unit))
                and unit.kind == kind
                and str(measure.unit).lower() not in _EVERYDAY_WORDS
            ):
                yield measure


def _said_of_subject(text: str, kind: Kind) -> Iterator[Measure]:
    """What holds even without a unit, from the clause on that names the prices or the delays."""
    clauses = [clause.strip(" )]") for clause in re.split(r"[:;,(\[]| [-\u2013] ", text)]
    for at, clause in enumerate(clauses):
        name, measure = split_heading(clause)
        if _is_about(kind, name):
            rest = ", ".join([clause, *takewhile(_is_all_understood, clauses[at + 1 :])])
            whole = split_heading(rest)[1]
            if whole.period == "once" and set(name.lower().split()) & set(_CLOSERS):
                whole = whole._replace(period=None)  # `Prices with free installation`
            yield Measure(per=whole.per, period=whole.period, way=whole.way, tax=whole.tax)
            is_count = re.search(rf"\b(\d+|a) {re.escape(whole.scale or '')}", rest)  # `2 million homes`
            yield BARE if is_count or known_unit(whole.unit) else Measure(scale=whole.scale)
            return
        if kind == "money" and not name and (len(clauses) == 1 or clause.startswith("per ")):
            yield Measure(period=measure.period)


def _is_all_understood(clause: str) -> bool:
    measure = stated_measure(clause)
    return not measure.doubt and (measure.unit is None or _unit(measure.unit) is not None)


def _is_about(kind: Kind, name: str) -> bool:
    """`Yearly lease costs of the backbone` are yearly, but not those in an `Annual review of costs`."""
    words = [word for word in name.lower().split() if word not in _FILLERS]
    head = list(takewhile(lambda word: word not in _CLOSERS, words))
    while head and REMARKS.fullmatch(head[-1]) and not re.fullmatch(_SUBJECTS[kind], head[-1]):
        head.pop()
    return 0 < len(head) <= _LONGEST_SUBJECT and bool(re.fullmatch(_SUBJECTS[kind], head[-1]))


def _leading_measure(words: list[str]) -> Measure:
    """The measure with which these words begin. A further word of its clause makes it doubtful."""
    words = list(takewhile(lambda word: word != ";", words))
    for count in range(len(words), 0, -1):
        if words[count - 1] not in _MARKS and measure_of(" ".join(words[:count])):
            ends = (i for i in range(count, len(words)) if words[i].lower() in _MARKS + _CLOSERS)
            return stated_measure(" ".join(words[: next(ends, len(words))]))
    return BARE
