"""Sorts the numbers of a column or a matrix for the ledger."""

from collections.abc import Callable
from typing import Any

from linkwright.formats.ledger import Entry, Ledger, kind_of_field
from linkwright.formats.measures import BARE, Measure
from linkwright.support.units import agreed_unit, known_unit


class Entries:
    """The numbers of one column, sorted by what their cells say of their unit."""

    def __init__(self, key: str, heading: Measure, place: str, rank: int) -> None:
        self._key, self._rank = key, rank
        self._heading = heading.of_kind(kind_of_field(key))
        self._groups: dict[Measure, tuple[str, list[dict[str, Any]]]] = {BARE: (place, [])}

    def add(
        self, record: dict[str, Any], measure: Measure, place_of: Callable[[int, str], str], at: int
    ) -> None:
        if measure not in self._groups:
            self._groups[measure] = place_of(at, self._key), []
        self._groups[measure][1].append(record)

    def enter_into(self, ledger: Ledger) -> list[Entry]:
        entries = []
        for measure, (place, records) in self._groups.items():
            said = measure._replace(unit=None) if self._only_adds_a_sign(measure) else measure
            entries.append(Entry(self._key, said.within(self._heading), place, records, self._rank))
            ledger.enter(entries[-1])
        return entries

    def _only_adds_a_sign(self, measure: Measure) -> bool:
        """Under `kEUR`, a `€` on every figure does not undo the thousands."""
        is_on_all = len(self._groups) == 2 and not self._groups[BARE][1]
        if not (is_on_all and self._heading.is_multiplied and measure.unit) or measure.is_multiplied:
            return False
        outer = known_unit(self._heading.unit)
        is_sign = bool(measure.shown) or not measure.unit.isalpha()
        return is_sign and outer is not None and agreed_unit(measure.unit, outer.currency) is not None
