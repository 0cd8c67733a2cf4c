"""What all tables of one instance share, and the list of what each sheet and column was read as."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from linkwright.formats.ledger import Entry, Ledger
from linkwright.formats.tables.headings import Choices
from linkwright.result import Reading


@dataclass
class Context:
    decimal: str | None = None
    choices: Choices = field(default_factory=Choices)
    ledger: Ledger = field(default_factory=Ledger)
    months: float | None = None
    start_date: date = field(default_factory=date.today)
    carriers: Sequence[str] = ()
    """Those of the price list, once that is read."""
    is_saved: bool = False
    """Whether Linkwright wrote the tables, which then say so in their settings."""
    unkept: list[str] = field(default_factory=list)
    """What was not read, but seems to state a rule or a price."""
    _noted: list[tuple[Reading, Sequence[Entry]]] = field(default_factory=list)

    def note(self, table: str, column: object, read_as: str | None, entries: Sequence[Entry] = ()) -> None:
        """Without a `column` this is about the whole table. The `entries` hold its figures."""
        heading = None if column is None else " ".join(str(column).split())[:200]
        self._noted.append((Reading(table, heading, read_as or "not read"), entries))

    def readings(self) -> list[Reading]:
        """Table by table. The units are known only when the ledger is settled."""
        tables: dict[str, list[Reading]] = {}
        for reading, entries in self._noted:
            reading.unit = self.ledger.units_of(entries) or None
            tables.setdefault(reading.table, []).append(reading)
        read_first = sorted(tables.values(), key=lambda own: own[0].read_as == "not read")
        return [reading for own in read_first for reading in own]
