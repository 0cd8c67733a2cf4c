"""Tells which field each column of a table holds."""

import dataclasses
import re
from collections.abc import Collection
from itertools import islice, takewhile

from linkwright.formats.ledger import kind_of_field
from linkwright.formats.ledger.entries import field_in
from linkwright.formats.measures import BARE, ONE_OFF, split_heading
from linkwright.formats.tables.column import Column
from linkwright.formats.tables.contents import contents_of, is_rate, why_not
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.headings import Rank
from linkwright.formats.tables.price_columns import is_for_another_term, restates_others
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.text_cells import is_placeholder
from linkwright.formats.tables.titles import title_measure
from linkwright.formats.tables.unread import judge_unread, note_unkept
from linkwright.formats.tables.vocabulary import (
    BAND_NAME,
    CIRCUIT_ID,
    COLUMNS,
    NAMESAKE_FIELDS,
    PRICE_FIELDS,
    RATE_NAME,
    REQUIRED,
    RULE_TABLES,
    TOWNS,
    fold,
)
from linkwright.validation.messages import Problems, quote, warn
from linkwright.validation.size_limits import MAX_TITLE_ROWS


def match_columns(
    table: Table,
    header: int,
    columns: list[Column],
    section: str,
    context: Context,
    optional: Collection[str],
) -> dict[str, Column]:
    """The column of each field. No other that holds something is dropped without a word.

    A further part of a price has a key such as `cost+1`.
    """
    for column in columns:
        if column.is_open:
            _settle_by_cells(column, columns, section)
    place, problems = table.place(table.rows[header][0]), Problems()
    matcher = _Matcher(table, place, section, context, problems)
    for column in sorted(columns, key=_precedence):
        if restates_others(column, columns, context.months):
            warn(f"{table.origin}: ignored {column.label}: it only restates the other prices")
        elif not is_for_another_term(column, columns, context.months, place):
            matcher.take(column)
    read = matcher.conclude()
    suspected = judge_unread(table, place, matcher.unread, read, section, context, problems)
    has_rate = {"cost"} if read.keys() & PRICE_FIELDS else set()
    for field in REQUIRED[section]:
        if field not in {*read, *suspected, *optional, *has_rate}:
            problems.add(place, _missing(table, header, section, field))
    problems.raise_if_any()
    table.refuse_merged_across(header)
    if not table.from_code:
        _take_stated_units(table, header, read)
    return read


def _settle_by_cells(column: Column, columns: list[Column], section: str) -> None:
    """Some headings leave it to the cells what they mean."""
    word = fold(split_heading(column.heading)[0])
    if word == "fixed" and column.measure == BARE and section == "links":
        figures = {str(cell).strip().removesuffix(".0") for cell in column.filled if is_rate(cell)}
        if not figures or (figures <= {"0", "1"} and any(each.field == "existing" for each in columns)):
            column.field = "fixed"
    elif section == "routers" and column.field == "cost":
        # Beside a fee for its support, the plain price of a router is that of buying it.
        if any(each.field == "cost" and each.measure.period not in (None, "once") for each in columns):
            column.measure = column.measure.within(ONE_OFF)
    elif column.field is None and "capacity" in COLUMNS[section]:
        if RATE_NAME.fullmatch(word) and contents_of(column.filled) in ("rates", "lines"):
            column.field = "capacity"
        elif section == "prices" and BAND_NAME.fullmatch(word) and contents_of(column.filled) == "bands":
            column.field = "up_to_km"


def _take_stated_units(table: Table, header: int, read: dict[str, Column]) -> None:
    """A title above the table, or a note below it, may give what a heading lacks."""
    notes = takewhile(lambda row: len(row[1]) - row[1].count(None) == 1, reversed(table.rows[header + 1 :]))
    texts = [*table.rows[:header], *islice(notes, MAX_TITLE_ROWS)]
    for key, column in read.items():
        if kind := kind_of_field(key):
            column.measure = title_measure(table, texts, kind, column.measure)


def _precedence(column: Column) -> tuple[bool, bool, bool, bool, int]:
    """Of columns that could be the id, a code comes before a name, and a town last. A true label is first."""
    if column.field != "id" or column.rank <= Rank.OWN_NAME:
        return column.field == "id", False, False, False, column.rank
    word = column.word
    return True, not word.endswith(("id", "code")), word in TOWNS, word.endswith("name"), column.rank


def _missing(table: Table, header: int, section: str, field: str) -> str:
    found = ", ".join(quote(heading) for heading in table.rows[header][1][:20] if heading is not None)
    cure = "" if table.from_code else f". Name it with --column {field}=HEADER"
    if cure and (section, field) == ("links", "cost"):
        cure += ", or price the links with --prices or --cost-per-km"
    return f"the {section} need a column {field!r}; found {found}{cure}"


@dataclasses.dataclass
class _Matcher:
    """Is offered the columns in the order of their precedence."""

    table: Table
    place: str
    section: str
    context: Context
    problems: Problems
    read: dict[str, Column] = dataclasses.field(default_factory=dict)
    unread: list[Column] = dataclasses.field(default_factory=list)

    def take(self, column: Column) -> None:
        field, is_loose = column.field, column.rank == Rank.LOOSE
        first = self.read.get(field or "")
        is_namesake = field in (*NAMESAKE_FIELDS, "existing") and self.section not in RULE_TABLES
        is_doubtful = not column.is_chosen and (is_loose or is_namesake)
        if field == "id" and self.section == "links" and not column.is_chosen:
            self._refuse_repeats(column)
        if first and field == "id" and self.section == "nodes":
            first.others += (column,)
        elif field is None or (field == "id" and is_loose and not _could_be_ids(column)):
            self.unread.append(column)
        elif is_doubtful and (why := why_not(field, column.filled, column.measure)):
            self._pass_over(column, why)
        elif first is None:
            self.read[field] = column
        elif field == "risks":
            first.label += f" or {column.label}"
            first.others += (column,)
        elif field in PRICE_FIELDS:
            self._take_price(field, first, column)
        elif (first.is_chosen and not column.is_chosen) or (_is_round(column) and not _is_round(first)):
            self._pass_over(column, f"{first.label} gives {field!r}")
        elif field == "id" or first.rank < column.rank or field in NAMESAKE_FIELDS:
            self.unread.append(column)
        else:
            self._refuse_both(field, first, column)

    def conclude(self) -> dict[str, Column]:
        if "id" in self.read and self.read["id"].others:
            self._take_label(self.read["id"])
        for needed, stand_in in (("id", "label"), ("capacity", "committed_rate")):
            if stand_in in self.read and needed not in self.read:
                self.read[needed] = self.read.pop(stand_in)
        return self.read

    def _refuse_repeats(self, column: Column) -> None:
        """A circuit that is listed at each of its ends would count as its own backup."""
        if not CIRCUIT_ID.fullmatch(column.word) or column.word == "span":
            return
        rows: dict[str, int] = {}
        for (row, _), cell in zip(column.rows, column.cells, strict=True):
            id = str(cell).strip().casefold()
            if (
                rows.setdefault(id, row) != row
                and cell is not None
                and _is_circuit_id(str(cell).strip(), column)
            ):
                cause = f"the id {quote(cell)} is already used by row {rows[id]}; keep one row a circuit"
                self.problems.add(f"{self.table.place(row)}, {column.label}", cause)

    def _take_label(self, id: Column) -> None:
        """The label is a column called a name, or else any other if the id is not called one."""
        labels = [*filter(_is_name, id.others), *(() if _is_name(id) else filter(_is_unique, id.others))]
        if labels and "label" not in self.read:
            self.read["label"] = labels[0]
            id.others = tuple(column for column in id.others if column is not labels[0])

    def _take_price(self, field: str, first: Column, column: Column) -> None:
        """A price may have a one-off and a recurring part, and any parts that the user chooses."""
        is_once = column.measure.period == "once"
        parts = [each for key, each in self.read.items() if field_in(key) == field]
        twin = next((each for each in parts if (each.measure.period == "once") == is_once), None)
        if first.is_chosen and not column.is_chosen and (twin or not self.context.months):
            self._pass_over(column, f"{first.label} is chosen as {field!r}")
        elif twin is None or column.is_chosen:
            self.read[f"{field}+{len(parts)}"] = column
        elif column.measure.tax == "gross" and twin.measure.tax != "gross":
            warn(f"{self.table.origin}: ignored {column.label}: {twin.label} gives the price without tax")
        elif column.rank == Rank.LOOSE:
            self.unread.append(column)
        else:
            self._refuse_both(field, twin, column)

    def _refuse_both(self, field: str, first: Column, second: Column) -> None:
        cure = f"remove or rename one, or choose with --column {field}=HEADER"
        if field == "cost" and self.section == "links":
            cure += ". A cost for each unit of traffic is called 'unit_cost'"
        self.problems.add(self.place, f"{first.label} and {second.label} both give {field!r}; {cure}")

    def _pass_over(self, column: Column, why: str) -> None:
        warn(f"{self.table.origin}: ignored {column.label}: {why}")
        is_sure = kind_of_field(str(column.field)) == "money" or column.field == "existing"
        note_unkept(column, self.section, self.context, is_sure=is_sure)


def _is_circuit_id(text: str, column: Column) -> bool:
    """Under a mere `Circuit` may stand its kind, such as `E1` or `10G wave`."""
    if column.word.endswith("id"):
        return not is_placeholder(text)
    return text.isdecimal() or (re.fullmatch(r"\S*\d\S*", text) is not None and not is_rate(text))


def _is_round(column: Column) -> bool:
    return column.measure.way == "round"


def _is_name(column: Column) -> bool:
    return column.word.endswith("name") and column.word not in TOWNS


def _is_unique(column: Column) -> bool:
    cells = list(map(str, column.filled))
    return len(set(cells)) == len(cells)


def _could_be_ids(column: Column) -> bool:
    full_rows = sum(len(row) - row.count(None) > 2 for _, row in column.rows)
    return _is_unique(column) and len(column.filled) >= full_rows - 1
