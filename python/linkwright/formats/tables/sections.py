"""Turns a table of nodes, links, transports, upgrades, modules or prices into records."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.ledger import Entry, Ledger, kind_of_field
from linkwright.formats.ledger.entries import field_in
from linkwright.formats.measures import BARE, ONE_OFF, Measure, measure_of, stated_measure
from linkwright.formats.tables.asides import without_asides
from linkwright.formats.tables.cells import SPANS, CellReader, is_number, read_flag, with_span
from linkwright.formats.tables.columns import Column, match_columns
from linkwright.formats.tables.contents import is_figure
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.header import find_header
from linkwright.formats.tables.hemispheres import with_hemispheres
from linkwright.formats.tables.risk_cells import merge_risks
from linkwright.formats.tables.site_columns import carrier_columns
from linkwright.formats.tables.table import Row, Table, cell_at
from linkwright.formats.tables.unit_columns import RowUnits, find_unit_columns, joined
from linkwright.formats.tables.vocabulary import OFFERS, REQUIRED
from linkwright.support.units import agreed_unit, is_line, known_unit
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote, some, warn

_ID_PREFIXES = {"links": "L", "transports": "T"}
# The links' units lead, so that other traffic on the same links leaves their figures as they are.
_RANKS = {"links": 0, "transports": 2}


@dataclass
class Section:
    """Records, and where in its table each stands."""

    table: Table
    columns: dict[str, Column]
    row_numbers: list[int]
    records: list[Any]

    def place(self, record: int, field: object = None) -> str:
        row = self.table.place(self.row_numbers[record])
        column = self.columns.get(str(field))
        return row if column is None else f"{row}, {column.label}"

    def spread(self, records: list[list[Any]]) -> None:
        """Puts any number of records in the place of each."""
        self.row_numbers = [row for row, own in zip(self.row_numbers, records, strict=True) for _ in own]
        self.records[:] = [record for own in records for record in own]

    def cells(self, key: str) -> list[Any]:
        """Each record's, as it was typed."""
        rows, column = dict(self.table.rows), self.columns.get(key)
        return [cell_at(rows[number], column.index) for number in self.row_numbers] if column else []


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


def read_section(table: Table, name: str, context: Context, optional: Collection[str] = ()) -> Section:
    """`optional` are required fields that will come from elsewhere."""
    if table.from_code and len(table.rows) == 1:
        return Section(table, {}, [], [])
    header = find_header(table, name, context.choices)
    table = _with_whole_header(table, header)
    table = with_hemispheres(table, header, context.choices) if name == "nodes" else table
    units = find_unit_columns(table, header, name, context.choices)
    carriers = carrier_columns(table, header, context) if name == "nodes" else {}
    columns = match_columns(
        table, header, name, context, optional, {*carriers, *(unit.index for unit in units)}
    )
    headings, rows = table.rows[header][1], table.rows[header + 1 :]
    if not table.from_code:
        if rows and _take_units(rows[0], columns):
            rows = rows[1:]
        rows = without_asides(table, header, rows, columns, name)
        _warn_of_short_rows(table, rows, columns)

    section = Section(table, columns, [number for number, _ in rows], [{} for _ in rows])
    if "id" not in columns and name in _ID_PREFIXES:
        section.records = [{"id": f"{_ID_PREFIXES[name]}{i}"} for i, _ in enumerate(rows, 1)]
    cells = [(field_in(key), [cell_at(row, each.index) for _, row in rows]) for key, each in columns.items()]
    has_limits = name not in ("modules", "prices")
    reader = CellReader(table, cells, context.decimal, has_limits=has_limits, is_saved=context.is_saved)
    row_units, unit_roles = RowUnits(table, units, columns).measures(rows)
    if name == "links":
        _take_duplex(section)
        _take_cancellation_as_one_off(columns)
    roles, entered = unit_roles | {index: f"whether {name} serves it" for index, name in carriers.items()}, {}
    for key, column in columns.items():
        entries = _read_column(section, key, rows, reader, row_units.get(key), _RANKS.get(name, 1))
        entered[column.index] = entries.enter_into(context.ledger)
        roles |= dict.fromkeys((column.index, *column.others), field_in(key)) | dict.fromkeys(
            column.aliases, "name"
        )
    context.note(table.name, None, name)
    for index, heading in enumerate(headings):
        if heading is not None or any(cell_at(row, index) is not None for _, row in rows):
            shown = table.column(index) if heading is None else heading
            context.note(table.name, shown, roles.get(index), entered.get(index, ()))
    if carriers:
        _take_carriers(section, rows, carriers, context)
    if name == "links" and "existing" not in columns:
        _take_contracts_as_existing(section)
    if name == "links" and not optional and not columns.keys() & {"cost", "cost_per_km"}:
        warn(f"{table.origin}: {columns['unit_cost'].label} is the only cost, so links have no fixed one")
        for record in section.records:
            record["cost"] = 0
    for i, (_, row) in enumerate(rows):
        _fill_blanks(section.records[i], name, optional)
        if table.separator and any(cell is not None for cell in row[len(headings) :]):
            section.records[i] = _overflow(table, len(row), len(headings))
    return section


def _with_whole_header(table: Table, header: int) -> Table:
    """A workbook's row ends at its last cell, but columns without a heading may follow."""
    number, headings = table.rows[header]
    missing = max(len(cells) for _, cells in table.rows[header:]) - len(headings)
    if table.separator or table.from_code or not missing:
        return table
    return replace(
        table, rows=[*table.rows[:header], (number, headings + [None] * missing), *table.rows[header + 1 :]]
    )


def _take_duplex(links: Section) -> None:
    """A capacity `each way` is that of a duplex link, unless the link's own cell says otherwise."""
    if (column := links.columns.get("capacity")) and column.measure.way == "each":
        links.columns["capacity"] = replace(column, measure=column.measure._replace(way=None))
        for record in links.records:
            record["duplex"] = True


def _take_carriers(nodes: Section, rows: list[Row], columns: dict[int, str], context: Context) -> None:
    """A carrier without a column of its own serves every site."""
    for record, (_, row) in zip(nodes.records, rows, strict=True):
        flags = {name: read_flag("", cell_at(row, index) or 0) for index, name in columns.items()}
        serving = [name for name in context.carriers if flags.get(name, True)] or ["none"]
        faults = [flag for flag in flags.values() if isinstance(flag, Fault)]
        record.setdefault("carriers", faults[0] if faults else serving)


def _take_contracts_as_existing(links: Section) -> None:
    """An inventory of circuits has no column to say that they exist."""
    bound = [
        link
        for link in links.records
        if link.keys() & {"contract_end", "months_remaining"} or link.get("fixed")
    ]
    for link in bound:
        link["existing"] = True
    if bound:
        named, rest = some("link", [str(link.get("id")) for link in bound]), len(links.records) - len(bound)
        others = f", and the other {rest:,} as offers" if rest else ""
        warn(
            f"{links.table.origin}: with no column 'existing', {named} with a contract count as existing"
            + others
        )


def _take_cancellation_as_one_off(columns: dict[str, Column]) -> None:
    """A table with a `keep_cost` is as Linkwright writes it: all its figures are in the cost unit."""
    if (fee := columns.get("cancel_cost")) and "keep_cost" not in columns:
        columns["cancel_cost"] = replace(fee, measure=fee.measure.within(ONE_OFF))


def _read_column(
    section: Section, key: str, rows: list[Row], reader: CellReader, units: list[Measure] | None, rank: int
) -> Entries:
    field, column = field_in(key), section.columns[key]
    entries = Entries(key, column.measure, f"{section.table.origin}, {column.label}", rank)
    has_units = is_number(field)
    for i, (record, (_, row)) in enumerate(zip(section.records, rows, strict=True)):
        cell = cell_at(row, column.index)
        value = reader.read(field, with_span(cell, column.label) if field in SPANS else cell)
        for index in column.others:
            value = merge_risks(value, reader.read(field, cell_at(row, index)))
        if value is None:
            continue
        if key != field and not (type(value) in (int, float) and value >= 0):
            # Once it is part of a sum, the validation could not name its cell.
            cause = (
                value.cause
                if isinstance(value, Fault)
                else f"expected a price of 0 or more, found {quote(value)}"
            )
            raise InputError(f"{section.place(i, key)}: {cause}")
        record[key] = value
        if has_units:
            measure = reader.measure(cell, field)
            entries.add(record, joined(measure, units[i]) if units else measure, section.place, i)
    return entries


def _fill_blanks(record: dict[str, Any], name: str, optional: Collection[str]) -> None:
    if name == "upgrades":
        record.setdefault("capacity", None)
    for required in REQUIRED[name] if name in (*OFFERS, "prices") else ("id", *REQUIRED[name]):
        if required in record or required in optional:
            continue
        needs_no_cost = record.get("existing") is True or record.get("forbidden") is True
        if required != "cost" or not (needs_no_cost or any(key.startswith("cost") for key in record)):
            record[required] = Fault("a value is needed, but the cell is blank")


def _overflow(table: Table, found: int, expected: int) -> Fault:
    cure = f"a value that holds {table.separator!r} needs double quotes around it"
    return Fault(f"has {found} cells, but the header has {expected}; {cure}")


def _names_a_unit(text: str) -> bool:
    """Not `E1`, which may be the first bandwidth of a price list."""
    return bool(measure_of(text) or known_unit(stated_measure(text).unit or "")) and not is_line(text)


def _take_units(row: Row, columns: dict[str, Column]) -> bool:
    """Whether this is a row of units below the header. If so, the columns get them."""
    cells = {
        key: cell_at(row[1], each.index)
        for key, each in columns.items()
        if key not in ("risks", "duplex", "label", "carrier", "carriers", "required", "forbidden")
    }
    filled = {key: cell for key, cell in cells.items() if cell is not None and str(cell).strip() != "-"}
    texts = {key: cell for key, cell in filled.items() if isinstance(cell, str) and not is_figure(cell)}
    is_of_units = len(texts) == len(filled) and all(is_number(field_in(key)) for key in texts)
    if all(cell is None for cell in cells.values()) or not is_of_units:
        return False
    # A note under a header is no unit. One known unit shows that the whole row is meant to hold them.
    if texts and not any(_names_a_unit(text) for text in texts.values()):
        return False
    for key, text in texts.items():
        heading, kind = columns[key].measure, kind_of_field(key)
        measure = stated_measure(text).of_kind(kind)
        both = joined(heading._replace(unit=None), measure._replace(unit=None))
        columns[key] = replace(columns[key], measure=measure.within(heading)._replace(doubt=both.doubt))
    return True


def _warn_of_short_rows(table: Table, rows: list[Row], columns: dict[str, Column]) -> None:
    """A spreadsheet writes every separator, so a short row may have lost a limit."""
    last = max(columns.values(), key=lambda column: column.index)
    short = [number for number, row in rows if len(row) <= last.index]
    if short and table.separator:
        more = f", as do {len(short) - 1:,} more rows" if len(short) > 1 else ""
        warn(f"{table.place(short[0])}: ends before {last.label}{more}; the missing cells count as blank")
