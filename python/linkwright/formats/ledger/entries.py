"""What readers enter in the ledger: numbers that share a measure."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from linkwright.formats.measures import Measure
from linkwright.support.units import Unit, scaled
from linkwright.validation.messages import Problems

SETTING_RANK = 2
_ONE_OFF_PARTS = {"cost": "one_off_included", "cost_per_km": "one_off_per_km"}


def field_in(key: str) -> str:
    """The `cost` of `cost+1`."""
    return key.partition("+")[0]


@dataclass
class Entry:
    """Numbers that share a measure: the values under `key` in `records`."""

    key: str
    """A field. In `cost+1` they are one part of it, which is added to the others."""
    measure: Measure
    place: str
    records: Sequence[dict[str, Any]]
    rank: int = 1
    """The unit of the entry of lowest rank is the one that all are converted to."""
    unit: Unit | None = None
    factor: float = 1
    is_one_off: bool = False
    """Whether it is paid once, beside prices that recur. A record then keeps it apart too."""

    @property
    def field(self) -> str:
        return field_in(self.key)

    @property
    def has_numbers(self) -> bool:
        return any(record.get(self.key) for record in self.records)

    @property
    def has_negatives(self) -> bool:
        return any(_is_number(record.get(self.key)) and record[self.key] < 0 for record in self.records)

    def convert(self) -> None:
        key, field, factor = self.key, self.field, self.factor
        part = _ONE_OFF_PARTS.get(field) if self.is_one_off and self.rank < SETTING_RANK else None
        if factor == 1 and key == field and not part:
            return
        for record in self.records:
            if (value := record.pop(key, None)) is None:
                continue
            value = float(value) if isinstance(value, Decimal) and value.is_finite() else value
            value = scaled(value, factor) if _is_number(value) else value
            if part and _is_number(value) and value > 0:
                record[part] = record.get(part, 0) + value
            if key == field:
                record[key] = value
            elif not _is_number(value) or value < 0:
                record[field] = value  # For the validation to refuse.
            elif _is_number(rest := record.get(field, 0)) and rest >= 0:
                record[field] = float(f"{rest + value:.15g}")


class Refusals(Problems):
    def __init__(self) -> None:
        super().__init__()
        self._said: set[tuple[str, int, str]] = set()

    def refuse(self, entry: Entry, cause: str) -> None:
        """What a header says is refused once, and not again at each cell with a unit of its own."""
        if (entry.key, entry.rank, cause) not in self._said:
            self._said.add((entry.key, entry.rank, cause))
            self.add(entry.place, cause)


def _is_number(value: object) -> bool:
    """Validation words the refusal of anything else."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
