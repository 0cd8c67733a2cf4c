"""What a title or a note states for a whole table, as in `All figures in Gbit/s` or `Monthly prices`."""

import re
from collections.abc import Iterable, Iterator

from linkwright.errors import InputError
from linkwright.formats.measures import BARE, Measure, measure_of, split_heading, stated_measure
from linkwright.formats.tables.table import Row, Table
from linkwright.support.units import Kind, Unit, is_line, known_unit
from linkwright.validation.messages import quote, warn

_SUBJECTS = {
    "money": r"prices?( list)?|costs?|charges|fees|amounts|preise|kosten|prix",
    "time": r"delays?|latency|latencies",
}
_FILLERS = ("all", "alle", "are", "in", "of", "the", "link", "quoted", "given", "shown")
_MARKS = ("(", "[", ")", "]", ":", ",", ";", ".", "-", "\u2013")
_OPENERS = ("in", "en", *_MARKS)
# What follows these is about the table, and no longer about its unit.
_CLOSERS = ("and", "as", "at", "between", "by", "for", "from", "in", "on", "to", "unless", "valid", "with")
# `Link(s)` and `in US cities` state no unit.
_EVERYDAY_WORDS = ("s", "m", "h", "us", "min", "bit", "nm", "mi")
_DIVISORS = "day|week|fortnight|unit"
_MOST_WORDS = 8
_LONGEST_TITLE = 400


def title_measure(table: Table, rows: Iterable[Row], kind: Kind, own: Measure = BARE) -> Measure:
    """A heading's `own` measure, with what these rows add for figures of its kind."""
    found: dict[object, tuple[Measure, int]] = {}
    for number, cells in rows:
        texts = (cell for cell in cells if isinstance(cell, str) and not cell.lstrip().startswith("#"))
        for measure in (measure for text in texts for measure in _measures(text[:_LONGEST_TITLE], kind)):
            if (
                measure.per
                and not re.fullmatch(_DIVISORS, measure.per)
                and not _unit(measure.per.split()[-1])
            ):
                measure = measure._replace(per=None)  # `Prices per carrier` says how the table is sorted.
            unit = _unit(measure.unit)
            first, row = found.get(unit, (BARE, number))
            found[unit] = first.within(measure), row
    unitless = found.pop(None, (BARE, 0))[0]
    if len(found) > 1 and own.unit is None:
        (first, row), (second, number), *_ = found.values()
        raise InputError(
            f"{table.place(number)}: states the unit {quote(second.unit)}, but row {row} states "
            f"{quote(first.unit)}; give the unit in the header, or put # before the text that does not apply"
        )
    stated, number = next(iter(found.values())) if len(found) == 1 else (BARE, 0)
    if stated.doubt and own.unit is None:
        # A title is prose, in which other words are to be expected.
        warn(f"{table.place(number)}: the unit is taken to be {quote(stated.unit)}; {stated.doubt}")
    return own.within(stated._replace(doubt=None).within(unitless))


def _unit(text: str | None) -> Unit | None:
    return known_unit(text, "rate" if is_line(text) else None) if text else None


def _measures(text: str, kind: Kind) -> Iterator[Measure]:
    name, whole = split_heading(text)
    subject = " ".join(word for word in name.lower().split() if word not in _FILLERS)
    if kind in _SUBJECTS and re.fullmatch(_SUBJECTS[kind], subject):
        yield Measure(per=whole.per, period=whole.period, way=whole.way, tax=whole.tax)
        yield Measure(scale=whole.scale) if not known_unit(whole.unit or "") else BARE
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


def _leading_measure(words: list[str]) -> Measure:
    """The measure with which these words begin. A further word of its clause makes it doubtful."""
    for count in range(len(words), 0, -1):
        if words[count - 1] not in _MARKS and measure_of(" ".join(words[:count])):
            ends = (i for i in range(count, len(words)) if words[i].lower() in _MARKS + _CLOSERS)
            return stated_measure(" ".join(words[: next(ends, len(words))]))
    return BARE
