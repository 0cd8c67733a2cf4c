"""Finds a table's header and tells which field each column holds."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.ledger import kind_of_field
from linkwright.formats.measures import Measure
from linkwright.formats.tables.header_rows import best_header, with_one_header
from linkwright.formats.tables.headings import Choices, Meaning, Rank, fields_in, misspelt_field
from linkwright.formats.tables.namesakes import why_not
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.titles import title_measure
from linkwright.formats.tables.vocabulary import (
    NAMESAKE_FIELDS,
    PRICE_FIELDS,
    REMARKS,
    REQUIRED,
    RULE_WORDS,
    TELLTALES,
    TOWNS,
    fold,
    is_hidden,
)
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


def find_header(table: Table, section: str, choices: Choices) -> int:
    """The position of the header among the rows; a title may stand above it."""
    if not table.rows:
        raise InputError(f"{table.origin}: the table is empty")
    if table.from_code:
        return 0
    if (header := best_header(table, section, choices)) is None:
        expected = f"a header row with the columns {', '.join(REQUIRED[section])}"
        expected += ", or with the names of sites, as a matrix has" if section == "transports" else ""
        found = ", ".join(quote(cell) for cell in table.rows[0][1][:8] if cell is not None)
        cure = "Name other headers with --column FIELD=HEADER"
        raise InputError(
            f"{table.origin}: a table of {section} needs {expected}; the first row has {found}. {cure}"
        )
    return header


def has_columns_of(table: Table, section: str, choices: Choices, needed: Collection[str] = ()) -> bool:
    """Whether a row near the top names, or misspells, the `needed` columns or else all required ones."""
    for _, cells in with_one_header(table, section, choices).rows[:MAX_TITLE_ROWS]:
        if fields := fields_in(cells, section, choices):
            unknown = [c for c in cells if isinstance(c, str) and choices.meaning(c, section).field is None]
            fields |= {field for cell in unknown[:50] if (field := misspelt_field(cell, section))}
            if (fields | ({"cost"} if "cost_per_km" in fields else set())).issuperset(
                needed or REQUIRED[section]
            ):
                return True
    return False


def match_columns(
    table: Table,
    header: int,
    section: str,
    choices: Choices,
    optional: Collection[str],
    taken: Collection[int],
) -> dict[str, Column]:
    """The column of each field. None that is not `taken` and holds something is dropped without a word.

    A further part of a price has a key such as `cost+once`.
    """
    headings = table.rows[header][1]
    choices.note(headings, section)
    matcher = _Matcher(table, header, section)
    meanings = [choices.meaning(heading, section) for heading in headings]
    for index in sorted(range(len(headings)), key=lambda i: _precedence(headings[i], meanings[i])):
        if index not in taken:
            matcher.take(index, meanings[index])
    columns = matcher.conclude(optional)
    choices.unkept += matcher.unkept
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
    def __init__(self, table: Table, header: int, section: str) -> None:
        self._table, self._header, self._section = table, header, section
        self._place, self._headings = table.place(table.rows[header][0]), table.rows[header][1]
        self._columns: dict[str, Column] = {}
        self._others: list[int] = []
        self._names: list[Column] = []
        self._problems = Problems()
        self.unkept: list[str] = []
        """The ignored columns that seem to state a rule."""

    def take(self, index: int, meaning: Meaning) -> None:
        field, columns = meaning.field, self._columns
        column = Column(index, self._label(index), meaning.measure, meaning.rank)
        if field == "id" and self._section == "nodes" and "id" in columns:
            self._names.append(column)
        elif field is None or (
            field == "id" and meaning.rank == Rank.LOOSE and not self._could_be_ids(column)
        ):
            self._others.append(index)
        elif reason := self._why_not(index, meaning):
            warn(f"{self._table.origin}: ignored {column.label}: {reason}")
            self._note_rule(index, is_price=kind_of_field(field) == "money")
        elif (first := columns.get(field)) is None:
            columns[field] = column
        elif field == "risks":
            columns[field] = replace(
                first, label=f"{first.label} or {column.label}", others=(*first.others, index)
            )
        elif field in PRICE_FIELDS and (first.rank != Rank.CHOSEN or column.rank == Rank.CHOSEN):
            self._take_price(field, first, column)
        elif field == "id" or first.rank < column.rank or field in NAMESAKE_FIELDS:
            self._others.append(index)
        else:
            self._refuse_both(field, first, column)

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
        period = column.measure.period
        twin = first if period == first.measure.period else self._columns.get(f"{field}+{period}")
        if twin is None and "once" in (period, first.measure.period):
            self._columns[f"{field}+{period}"] = column
        elif column.rank == Rank.LOOSE and first.rank < Rank.LOOSE:
            self._others.append(column.index)
        else:
            self._refuse_both(field, twin or first, column)

    def _refuse_both(self, field: str, first: Column, second: Column) -> None:
        cure = f"remove or rename one, or choose with --column {field}=HEADER"
        if field == "cost" and self._section == "links":
            cure += ". A cost for each unit of traffic is called 'unit_cost'"
        self._problems.add(self._place, f"{first.label} and {second.label} both give {field!r}; {cure}")

    def conclude(self, optional: Collection[str]) -> dict[str, Column]:
        columns = self._columns
        if self._names:
            self._take_names()
        if "label" in columns and "id" not in columns:
            columns["id"] = columns.pop("label")
        ignored, suspected = [], set()
        for i in sorted(self._others):
            heading = "" if self._headings[i] is None else str(self._headings[i]).strip()
            if is_hidden(heading) or fold(heading) in REMARKS:
                continue
            field = self._suspected_field(heading)
            # What only resembles a later field is no error, since earlier releases read such tables.
            if field is not None and field not in NAMESAKE_FIELDS:
                suspected.add(field)
                cure = f"If so, rename it or use --column {field}=HEADER; "
                cure += "to have it ignored, put # before its name"
                self._problems.add(
                    f"{self._place}, {self._label(i)}", f"unknown column; did you mean {field!r}? {cure}"
                )
            elif self._filled(i):
                ignored.append(self._label(i) + (f" (did you mean {field!r}?)" if field else ""))
                self._note_rule(i)
        has_rate = {"cost"} if columns.keys() & PRICE_FIELDS else set()
        for field in REQUIRED[self._section]:
            if field not in {*columns, *suspected, *optional, *has_rate}:
                self._problems.add(self._place, self._missing(field))
        self._problems.raise_if_any()
        if ignored:
            more = f" and {len(ignored) - 10} more" if len(ignored) > 10 else ""
            warn(f"{self._table.origin}: ignored {', '.join(ignored[:10])}{more}")
        return columns

    def _note_rule(self, index: int, *, is_price: bool = False) -> None:
        heading = str(self._headings[index] or "").strip()
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading[:200]).casefold()
        if is_price or RULE_WORDS.search(words):
            self.unkept.append(f"column {quote(heading)} of the {self._section}")

    def _missing(self, field: str) -> str:
        found = ", ".join(quote(heading) for heading in self._headings[:20] if heading is not None)
        cure = "" if self._table.from_code else f". Name it with --column {field}=HEADER"
        if cure and (self._section, field) == ("links", "cost"):
            cure += ", or price the links with --prices or --cost-per-km"
        return f"the {self._section} need a column {field!r}; found {found}{cure}"

    def _why_not(self, index: int, meaning: Meaning) -> str | None:
        is_doubtful = meaning.rank == Rank.LOOSE or (
            meaning.field in NAMESAKE_FIELDS and meaning.rank != Rank.CHOSEN
        )
        return why_not(str(meaning.field), self._filled(index), meaning.measure) if is_doubtful else None

    def _could_be_ids(self, column: Column) -> bool:
        full_rows = sum(len(row) - row.count(None) > 2 for _, row in self._table.rows[self._header + 1 :])
        return self._is_unique(column) and len(self._filled(column.index)) >= full_rows - 1

    def _filled(self, index: int) -> list[Any]:
        rows = self._table.rows[self._header + 1 :]
        return [cells[index] for _, cells in rows if index < len(cells) and cells[index] is not None]

    def _label(self, index: int) -> str:
        heading = self._headings[index]
        if isinstance(heading, Fault):
            return f"{self._table.column(index)} (its heading {heading.cause})"
        return self._table.column(index, heading)

    def _suspected_field(self, heading: str) -> str | None:
        telltales = TELLTALES.get(self._section, {})
        told = [field for field, words in telltales.items() if any(word in fold(heading) for word in words)]
        candidates = sorted(
            [misspelt_field(heading, self._section), *told], key=lambda field: field in NAMESAKE_FIELDS
        )
        return next((field for field in candidates if field is not None and field not in self._columns), None)
