"""Tells which field each column of a table holds."""

import re
import shlex
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Any

from linkwright.formats.ledger import kind_of_field
from linkwright.formats.measures import BARE, Measure, split_heading
from linkwright.formats.tables.contents import contents_of, is_rate, why_not
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.headings import Meaning, Rank, fields_in
from linkwright.formats.tables.price_columns import longest_term, restates_others
from linkwright.formats.tables.table import Table, cell_at
from linkwright.formats.tables.titles import title_measure
from linkwright.formats.tables.unread import Stake, can_be_read_as, stake_in, states_a_rule, suspected_field
from linkwright.formats.tables.vocabulary import (
    BAND_NAME,
    CIRCUIT_ID,
    NAMESAKE_FIELDS,
    OFFERS,
    PRICE_FIELDS,
    RATE_NAME,
    REMARKS,
    REQUIRED,
    TOWNS,
    fold,
    is_hidden,
)
from linkwright.support.text import listing
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import Problems, quote, warn
from linkwright.validation.size_limits import MAX_TITLE_ROWS


@dataclass(frozen=True)
class Column:
    index: int
    label: str
    """How messages name it."""
    measure: Measure
    rank: Rank
    others: tuple[int, ...] = ()
    """More columns of the same field, which only risks can have."""
    aliases: tuple[int, ...] = ()
    """For the ids of nodes: further columns of names, by which other tables may mention them."""


def match_columns(
    table: Table,
    header: int,
    section: str,
    context: Context,
    optional: Collection[str],
    taken: Collection[int],
) -> dict[str, Column]:
    """The column of each field. None that is not `taken` and holds something is dropped without a word.

    A further part of a price has a key such as `cost+1`.
    """
    context.choices.note(table.rows[header][1], section)
    columns = _Matcher(table, header, section, context, taken).conclude(optional)
    table.refuse_merged_across(header)
    return {key: _with_stated_unit(table, header, key, column) for key, column in columns.items()}


def _with_stated_unit(table: Table, header: int, key: str, column: Column) -> Column:
    """A title above the table, or a note below it, may give what a heading lacks."""
    kind = kind_of_field(key)
    if kind is None or table.from_code:
        return column
    notes = takewhile(lambda row: len(row[1]) - row[1].count(None) == 1, reversed(table.rows[header + 1 :]))
    texts = [*table.rows[:header], *islice(notes, MAX_TITLE_ROWS)]
    return replace(column, measure=title_measure(table, texts, kind, column.measure))


def _precedence(heading: Any, meaning: Meaning) -> tuple[bool, bool, bool, bool, int]:
    """Of columns that could be the id, a code comes before a name, and a town last. A true label is first."""
    if meaning.field != "id" or meaning.rank <= Rank.OWN_NAME:
        return meaning.field == "id", False, False, False, meaning.rank
    word = fold(heading)
    is_code = word.endswith(("id", "code"))
    return True, not is_code, word in TOWNS, word.endswith("name"), meaning.rank


class _Matcher:
    def __init__(
        self, table: Table, header: int, section: str, context: Context, taken: Collection[int]
    ) -> None:
        self._table, self._section, self._context = table, section, context
        (row, self._headings), self._rows = table.rows[header], table.rows[header + 1 :]
        self._place = table.place(row)
        self._columns: dict[str, Column] = {}
        self._others: list[int] = []
        self._names: list[Column] = []
        self._problems = Problems()
        self._meanings = meanings = [self._meaning(index) for index in range(len(self._headings))]
        for index in sorted(range(len(meanings)), key=lambda i: _precedence(self._headings[i], meanings[i])):
            if index not in taken and not self._is_beside_the_point(index):
                self._take(index, meanings[index])

    def _meaning(self, index: int) -> Meaning:
        """The heading's, unless it takes the cells to tell."""
        meaning = self._context.choices.meaning(heading := self._headings[index], self._section)
        if meaning.rank == Rank.CHOSEN or not isinstance(heading, str) or is_hidden(heading):
            return meaning
        word, cells = fold(split_heading(heading)[0]), self._filled(index)
        if word == "fixed" and meaning.measure == BARE and self._section == "links":
            figures = {str(cell).strip().removesuffix(".0") for cell in cells if is_rate(cell)}
            is_flag = not figures or (figures <= {"0", "1"} and "existing" in self._fields())
            return meaning._replace(field="fixed") if is_flag else meaning
        if meaning.field is None and cells and can_be_read_as("capacity", self._section):
            if RATE_NAME.fullmatch(word) and contents_of(cells) in ("rates", "lines"):
                return meaning._replace(field="capacity")
            if self._section == "prices" and BAND_NAME.fullmatch(word) and contents_of(cells) == "bands":
                return meaning._replace(field="up_to_km")
        return meaning

    def _is_beside_the_point(self, index: int) -> bool:
        """Whether a column is a price for another term, or only restates others."""
        meaning, months = self._meanings[index], self._context.months
        if meaning.term:
            part = (meaning.field, meaning.measure.period)
            terms = [each.term or 0 for each in self._meanings if (each.field, each.measure.period) == part]
            return meaning.term != longest_term(months, terms, self._place)
        heading = str(self._headings[index])
        if restates_others(index, heading, self._meanings, self._cells, months):
            warn(f"{self._table.origin}: ignored {self._label(index)}: it only restates the other prices")
            return True
        return False

    def _take(self, index: int, meaning: Meaning) -> None:
        field, columns = meaning.field, self._columns
        column = Column(index, self._label(index), meaning.measure, meaning.rank)
        is_doubtful = meaning.rank == Rank.LOOSE or field in (*NAMESAKE_FIELDS, "existing")
        if field == "id" and self._section == "links" and meaning.rank != Rank.CHOSEN:
            self._refuse_repeats(column)
        if field == "id" and self._section == "nodes" and "id" in columns:
            self._names.append(column)
        elif field is None or (
            field == "id" and meaning.rank == Rank.LOOSE and not self._could_be_ids(column)
        ):
            self._others.append(index)
        elif (
            meaning.rank != Rank.CHOSEN
            and is_doubtful
            and (why := why_not(field, self._filled(index), meaning.measure))
        ):
            self._pass_over(index, why)
        elif (first := columns.get(field)) is None:
            columns[field] = column
        elif field == "risks":
            columns[field] = replace(
                first, label=f"{first.label} or {column.label}", others=(*first.others, index)
            )
        elif field in PRICE_FIELDS:
            self._take_price(field, first, column)
        elif first.rank == Rank.CHOSEN != column.rank or column.measure.way == "round" != first.measure.way:
            self._pass_over(index, f"{first.label} gives {field!r}")
        elif field == "id" or first.rank < column.rank or field in NAMESAKE_FIELDS:
            self._others.append(index)
        else:
            self._refuse_both(field, first, column)

    def _refuse_repeats(self, column: Column) -> None:
        """A circuit that is listed at each of its ends would count as its own backup."""
        if CIRCUIT_ID.fullmatch(fold(self._headings[column.index])):
            rows: dict[str, int] = {}
            for (row, _), cell in zip(self._rows, self._cells(column.index), strict=True):
                # `TBD` is no id, and `E1` is a kind of circuit.
                is_id = re.search(r"\d", id := str(cell).strip()) and (id.isdecimal() or not is_rate(id))
                if is_id and rows.setdefault(id, row) != row:
                    cause = f"the id {quote(cell)} is already used by row {rows[id]}; keep one row a circuit"
                    self._problems.add(f"{self._table.place(row)}, {column.label}", cause)

    def _take_names(self) -> None:
        """The label is a column called a name, or else any other if the id is not called one."""

        def is_name(column: Column) -> bool:
            word = fold(self._headings[column.index])
            return word.endswith("name") and word not in TOWNS

        id = self._columns["id"]
        labels = [
            *filter(is_name, self._names),
            *(() if is_name(id) else filter(self._is_unique, self._names)),
        ]
        if labels:
            self._columns.setdefault("label", labels[0])
        aliases = (column.index for column in self._names if column is not self._columns.get("label"))
        self._columns["id"] = replace(id, aliases=tuple(aliases))

    def _is_unique(self, column: Column) -> bool:
        cells = list(map(str, self._filled(column.index)))
        return len(set(cells)) == len(cells)

    def _take_price(self, field: str, first: Column, column: Column) -> None:
        """A price may have a one-off and a recurring part, and any parts that the user chooses."""
        is_once = column.measure.period == "once"
        parts = [each for key, each in self._columns.items() if key.partition("+")[0] == field]
        twin = next((each for each in parts if (each.measure.period == "once") == is_once), None)
        if first.rank == Rank.CHOSEN != column.rank and (twin or not self._context.months):
            self._pass_over(column.index, f"{first.label} is chosen as {field!r}")
        elif twin is None or column.rank == Rank.CHOSEN:
            self._columns[f"{field}+{len(parts)}"] = column
        elif column.measure.tax == "gross" != twin.measure.tax:
            warn(f"{self._table.origin}: ignored {column.label}: {twin.label} gives the price without tax")
        elif column.rank == Rank.LOOSE:
            self._others.append(column.index)
        else:
            self._refuse_both(field, twin, column)

    def _refuse_both(self, field: str, first: Column, second: Column) -> None:
        cure = f"remove or rename one, or choose with --column {field}=HEADER"
        if field == "cost" and self._section == "links":
            cure += ". A cost for each unit of traffic is called 'unit_cost'"
        self._problems.add(self._place, f"{first.label} and {second.label} both give {field!r}; {cure}")

    def conclude(self, optional: Collection[str]) -> dict[str, Column]:
        columns = self._columns
        if self._names:
            self._take_names()
        for needed, stand_in in (("id", "label"), ("capacity", "committed_rate")):
            if stand_in in columns and needed not in columns:
                columns[needed] = columns.pop(stand_in)
        ignored, suspected = [], set()
        for index in sorted(self._others):
            heading, cells = self._heading(index), self._filled(index)
            if is_hidden(heading) or fold(heading) in REMARKS:
                continue
            field, place = (
                suspected_field(heading, self._section, columns),
                f"{self._place}, {self._label(index)}",
            )
            stake = self._stake_in(heading, cells)
            if self._meanings[index] == Meaning(rank=Rank.CHOSEN):
                self._note_rule(index, is_sure=bool(stake))
            # What only resembles a later field is no error, since earlier releases read such tables.
            elif field is not None and field not in NAMESAKE_FIELDS:
                suspected.add(field)
                self._problems.add(
                    place, f"unknown column; did you mean {field!r}? {self._cure(heading, field)}"
                )
            elif stake:
                suspected.add(stake.field)
                cause = f"holds {stake.holds}, which could change the design, but is not understood"
                self._problems.add(place, f"{cause}. {self._cure(heading, stake.field)}")
            elif cells:
                ignored.append(self._label(index) + (f" (did you mean {field!r}?)" if field else ""))
                self._note_rule(index)
        has_rate = {"cost"} if columns.keys() & PRICE_FIELDS else set()
        for field in REQUIRED[self._section]:
            if field not in {*columns, *suspected, *optional, *has_rate}:
                self._problems.add(self._place, self._missing(field))
        self._problems.raise_if_any()
        if ignored:
            warn(f"{self._table.origin}: ignored {listing(ignored, 10)}")
        return columns

    def _stake_in(self, heading: str, cells: list[Any]) -> Stake | None:
        periods = {each.measure.period for key, each in self._columns.items() if key.startswith("cost")}
        lacks_price = self._section in ("prices", *OFFERS) or bool(
            self._context.months and periods == {"once"}
        )
        read, since = self._columns.keys(), self._context.start_date
        return (
            stake_in(heading, cells, self._section, read, since, lacks_price=lacks_price) if cells else None
        )

    def _cure(self, heading: str, field: str) -> str:
        """A further price is added to those that are read, so its flag names them too."""
        parts = [
            self._heading(each.index) for key, each in self._columns.items() if key.partition("+")[0] == field
        ]
        flags = [
            shlex.join(["--column", f"{field}={each}"]) for each in [*parts * (field == "cost"), heading]
        ]
        if self._table.from_code or not heading:
            read, leave = f"name it {field!r}", "put # before its name"
        else:
            read, leave = (
                f"use {' '.join(flags)}",
                f"put # before its name or use --ignore {shlex.quote(heading)}",
            )
        to_read = f"To read it as {field!r}, {read}. " if can_be_read_as(field, self._section) else ""
        return f"{to_read}To do without it, {leave}"

    def _pass_over(self, index: int, why: str) -> None:
        warn(f"{self._table.origin}: ignored {self._label(index)}: {why}")
        field = str(self._meanings[index].field)
        self._note_rule(index, is_sure=kind_of_field(field) == "money" or field == "existing")

    def _note_rule(self, index: int, *, is_sure: bool = False) -> None:
        if is_sure or states_a_rule(self._heading(index)):
            self._context.unkept.append(f"column {quote(self._heading(index))} of the {self._section}")

    def _missing(self, field: str) -> str:
        found = ", ".join(quote(heading) for heading in self._headings[:20] if heading is not None)
        cure = "" if self._table.from_code else f". Name it with --column {field}=HEADER"
        if cure and (self._section, field) == ("links", "cost"):
            cure += ", or price the links with --prices or --cost-per-km"
        return f"the {self._section} need a column {field!r}; found {found}{cure}"

    def _could_be_ids(self, column: Column) -> bool:
        full_rows = sum(len(row) - row.count(None) > 2 for _, row in self._rows)
        return self._is_unique(column) and len(self._filled(column.index)) >= full_rows - 1

    def _fields(self) -> set[str]:
        return fields_in(self._headings, self._section, self._context.choices)

    def _cells(self, index: int) -> list[Any]:
        return [cell_at(cells, index) for _, cells in self._rows]

    def _filled(self, index: int) -> list[Any]:
        return [cell for cell in self._cells(index) if cell is not None]

    def _heading(self, index: int) -> str:
        return "" if self._headings[index] is None else str(self._headings[index]).strip()

    def _label(self, index: int) -> str:
        heading = self._headings[index]
        if isinstance(heading, Fault):
            return f"{self._table.column(index)} (its heading {heading.cause})"
        return self._table.column(index, heading)
