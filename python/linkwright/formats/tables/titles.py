"""The unit that a title or a note states for a whole table, as in `All figures in Gbit/s`."""

import re
from collections.abc import Iterable, Iterator

from linkwright.errors import InputError
from linkwright.formats.measures import BARE, Measure, measure_of
from linkwright.formats.tables.table import Row, Table
from linkwright.support.units import Kind, known_unit
from linkwright.validation.messages import quote

_OPENERS = ("in", "en", "(", "[", ":", ",", ";")
# `Link(s)`, `in US cities` and `5 min` state no unit.
_EVERYDAY_WORDS = ("s", "m", "h", "us", "min", "bit", "nm", "mi")
_MOST_WORDS = 6
_LONGEST_TITLE = 400


def stated_measure(table: Table, rows: Iterable[Row], kind: Kind) -> Measure:
    """What these rows say of the figures of one kind."""
    found: dict[object, tuple[Measure, int]] = {}
    for number, cells in rows:
        texts = (cell for cell in cells if isinstance(cell, str) and not cell.lstrip().startswith("#"))
        for measure in (measure for text in texts for measure in _measures(text)):
            if (unit := known_unit(measure.unit or "")) and unit.kind == kind:
                found.setdefault(unit, (measure, number))
    if len(found) > 1:
        (first, row), (second, number), *_ = found.values()
        raise InputError(
            f"{table.place(number)}: states the unit {quote(second.unit)}, but row {row} states "
            f"{quote(first.unit)}; give the unit in the header, or put # before the text that does not apply"
        )
    return next((measure for measure, _ in found.values()), BARE)


def _measures(text: str) -> Iterator[Measure]:
    words = re.findall(r"[(\[\]):,;]|[^\s(\[\]):,;]+", text[:_LONGEST_TITLE].rstrip(". "))
    for start, (before, word) in enumerate(zip([":", *words], words, strict=False)):
        # `The 10 Gbit/s backbone` gives a figure, not the unit of others.
        is_plain_rate = ("/" in word or word.endswith("ps")) and not re.fullmatch(r"[\d.]{1,3}", before)
        is_figure = word[0].isdigit() and not (before == "in" and word.startswith("1000"))
        if (before.lower() in _OPENERS or is_plain_rate) and not is_figure and word not in _OPENERS:
            phrases = (" ".join(words[start : start + count]) for count in range(_MOST_WORDS, 0, -1))
            measure = next(filter(None, map(measure_of, phrases)), BARE)
            if measure.unit and measure.unit.lower() not in _EVERYDAY_WORDS:
                yield measure
