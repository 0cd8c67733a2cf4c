"""Turns a table of nodes, links, transports or any other list into records."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.ledger.entries import field_in
from linkwright.formats.ledger.sorting import Entries
from linkwright.formats.measures import ONE_OFF, Measure
from linkwright.formats.tables.asides import without_asides
from linkwright.formats.tables.cells import SPANS, CellReader, is_number, with_span
from linkwright.formats.tables.column import Column, columns_under
from linkwright.formats.tables.columns import match_columns
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.header import find_header
from linkwright.formats.tables.risk_cells import merge_risks
from linkwright.formats.tables.site_columns import carrier_columns, serving, take_hemispheres
from linkwright.formats.tables.table import Row, Table
from linkwright.formats.tables.unit_columns import RowUnits, find_unit_columns, joined, take_row_of_units
from linkwright.formats.tables.vocabulary import REQUIRED
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import quote, some, warn

_CONTRACT_ENDS = ("contract_end", "months_remaining")
_ID_PREFIXES = {"links": "L", "transports": "T"}
# The links' units lead, so that other traffic on the same links leaves their figures as they are.
_RANKS = {"links": 0, "transports": 2, "classes": 2}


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


def read_section(table: Table, name: str, context: Context, optional: Collection[str] = ()) -> Section:
    """`optional` are required fields that will come from elsewhere."""
    if table.from_code and len(table.rows) == 1:
        return Section(table, {}, [], [])
    table, header = find_header(table, name, context.choices)
    every = columns_under(table, header, name, context.choices)
    carriers = {}
    if name == "nodes":
        take_hemispheres(every)
        carriers = carrier_columns(every, context.carriers)
    units = find_unit_columns(every)
    rest = [each for each in every if not each.role and all(unit.column is not each for unit in units)]
    columns = match_columns(table, header, rest, name, context, optional)
    rows = every[0].rows if every else table.rows[header + 1 :]
    if not table.from_code:
        # In place, since all columns share these rows.
        if rows and take_row_of_units(rows[0][1], columns):
            del rows[0]
        rows[:] = without_asides(table, header, rows, columns, name)
        _warn_of_short_rows(table, rows, columns)

    section = Section(table, columns, [number for number, _ in rows], [{} for _ in rows])
    if "id" not in columns and name in _ID_PREFIXES:
        section.records = [{"id": f"{_ID_PREFIXES[name]}{i}"} for i, _ in enumerate(rows, 1)]
    cells = [(field_in(key), column.cells) for key, column in columns.items()]
    has_limits = name not in ("modules", "prices", "routers")
    reader = CellReader(table, cells, context.decimal, has_limits=has_limits, is_saved=context.is_saved)
    row_units, entered = RowUnits(table, units, columns).measures(), {}
    if name == "links":
        _take_duplex(section)
        _take_cancellation_as_one_off(columns)
    for key, column in columns.items():
        entries = _read_column(section, key, reader, row_units.get(key), _RANKS.get(name, 1))
        column.role, entered[column] = field_in(key), entries.enter_into(context.ledger)
        for other in column.others:
            other.role = "name" if key == "id" else key
    context.note(table.name, None, name)
    for column in (each for each in every if each.heading or each.filled):
        context.note(
            table.name, column.heading or table.column(column.index), column.role, entered.get(column, ())
        )
    if "transit" in columns and {node.get("transit") for node in section.records} == {True, None}:
        warn(f"{table.origin}: a blank in {columns['transit'].label} is a yes; write no where it is not")
    if name == "links" and "existing" not in columns:
        _take_contracts_as_existing(section)
    if name == "links" and not optional and not columns.keys() & {"cost", "cost_per_km"}:
        warn(f"{table.origin}: {columns['unit_cost'].label} is the only cost, so links have no fixed one")
        for record in section.records:
            record["cost"] = 0
    for i, (_, row) in enumerate(rows):
        if carriers:
            section.records[i].setdefault("carriers", serving(row, carriers, context.carriers))
        _fill_blanks(section.records[i], name, optional)
        if table.separator and any(cell is not None for cell in row[len(every) :]):
            cure = f"a value that holds {table.separator!r} needs double quotes around it"
            section.records[i] = Fault(f"has {len(row)} cells, but the header has {len(every)}; {cure}")
    return section


def _take_duplex(links: Section) -> None:
    """A capacity `each way` is that of a duplex link, unless the link's own cell says otherwise."""
    if (column := links.columns.get("capacity")) and column.measure.way == "each":
        column.measure = column.measure._replace(way=None)
        for record in links.records:
            record["duplex"] = True


def _take_cancellation_as_one_off(columns: dict[str, Column]) -> None:
    """A table with a `keep_cost` is as Linkwright writes it: all its figures are in the cost unit."""
    if (fee := columns.get("cancel_cost")) and "keep_cost" not in columns:
        fee.measure = fee.measure.within(ONE_OFF)


def _read_column(
    section: Section, key: str, reader: CellReader, units: list[Measure] | None, rank: int
) -> Entries:
    field, column = field_in(key), section.columns[key]
    entries = Entries(key, column.measure, f"{section.table.origin}, {column.label}", rank)
    has_units = is_number(field)
    more_risks = [other.cells for other in column.others if field == "risks"]
    for i, (record, cell) in enumerate(zip(section.records, column.cells, strict=True)):
        value = reader.read(field, with_span(cell, column.label) if field in SPANS else cell)
        for cells in more_risks:
            value = merge_risks(value, reader.read(field, cells[i]))
        if value is None:
            if field.startswith("max_") and cell is not None:
                record[key] = None  # `unlimited` is no blank for a class to fill.
            continue
        if key != field and not (type(value) in (int, float) and value >= 0):
            # Once it is part of a sum, the validation could not name its cell.
            expected = f"expected a price of 0 or more, found {quote(value)}"
            raise InputError(
                f"{section.place(i, key)}: {value.cause if isinstance(value, Fault) else expected}"
            )
        record[key] = value
        if has_units:
            measure = reader.measure(cell, field)
            entries.add(record, joined(measure, units[i]) if units else measure, section.place, i)
    return entries


def _take_contracts_as_existing(links: Section) -> None:
    """An inventory of circuits has no column to say that they exist."""
    bound = [link for link in links.records if link.keys() & _CONTRACT_ENDS or link.get("fixed")]
    for link in bound:
        link["existing"] = True
    if bound:
        named, rest = some("link", [str(link.get("id")) for link in bound]), len(links.records) - len(bound)
        taken = "count as existing" + (f", and the other {rest:,} as offers" if rest else "")
        warn(f"{links.table.origin}: with no column 'existing', {named} with a contract {taken}")


def _fill_blanks(record: dict[str, Any], name: str, optional: Collection[str]) -> None:
    if name == "upgrades":
        record.setdefault("capacity", None)
    for required in ("id", *REQUIRED[name]) if name in _ID_PREFIXES else REQUIRED[name]:
        if required in record or required in optional:
            continue
        needs_no_cost = record.get("existing") is True or record.get("forbidden") is True
        if required != "cost" or not (needs_no_cost or any(key.startswith("cost") for key in record)):
            record[required] = Fault("a value is needed, but the cell is blank")


def _warn_of_short_rows(table: Table, rows: list[Row], columns: dict[str, Column]) -> None:
    """A spreadsheet writes every separator, so a short row may have lost a limit."""
    last = max(columns.values(), key=lambda column: column.index)
    short = [number for number, row in rows if len(row) <= last.index]
    if short and table.separator:
        more = f", as do {len(short) - 1:,} more rows" if len(short) > 1 else ""
        warn(f"{table.place(short[0])}: ends before {last.label}{more}; the missing cells count as blank")
