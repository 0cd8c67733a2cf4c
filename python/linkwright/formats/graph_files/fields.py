"""Finds the fields of nodes, links and the instance among a graph's attributes."""

import json
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

from linkwright.formats.graph_files.raw import Attributes, Edge, Vertex
from linkwright.formats.ledger import Entry, kind_of_field
from linkwright.formats.measures import BARE, Measure
from linkwright.formats.tables.cells import AVAILABILITIES, NESTED, is_number, read_figure, read_flag
from linkwright.formats.tables.contents import is_figure, why_not
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.headings import Meaning, Rank
from linkwright.formats.tables.risk_cells import merge_risks, read_risks
from linkwright.formats.tables.text_cells import read_name
from linkwright.formats.tables.vocabulary import (
    NAMESAKE_FIELDS,
    PRICE_FIELDS,
    TABLE_FIELDS,
    TELLTALES,
    fold,
)
from linkwright.support.text import listing
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import closest, quote, warn

_SIGNS = {**TELLTALES["links"], "cost": ("cost", "price"), "duplex": ("duplex",), "risks": ("risk", "srlg")}
# What the Topology Zoo, OSMnx, networkx and `to_networkx` add, and is neither a cost nor a limit.
_HARMLESS = {"linkspeed", "linkspeedunits", "linklabel", "osmid", "key", "used", "load", "action", "ref"}
_MOST_GUESSES = 1_000
_NETWORKX_LIST_MARK = "_networkx_list_start"


class FieldFinder:
    """For the section `nodes`, `links` or `settings`. A node's `name` is what a table takes for an id."""

    def __init__(self, section: str, context: Context) -> None:
        self._section, self._context = section, context
        self._meanings: dict[str, Meaning] = {}
        self._parts: dict[tuple[str, object], str] = {}
        self._entries: dict[tuple[str, Measure], tuple[str, list[dict[str, Any]]]] = {}
        self._unread_figures: dict[str, str] = {}
        self._is_named: dict[str, bool] = {}
        """Of each attribute that is not read: whether a warning of its own has said so."""

    def pass_over_namesakes(self, owners: Iterable[Edge | Vertex]) -> None:
        """Gives no meaning to an attribute that only shares its name with a field."""
        found: dict[str, tuple[str, list[object]]] = {}
        for owner in owners:
            for name, value in owner.attributes:
                field, _, rank, _ = self._meaning(name)
                is_doubtful = rank != Rank.CHOSEN and (field in NAMESAKE_FIELDS or rank == Rank.LOOSE)
                if field and is_doubtful and not _is_blank(value, field):
                    cell = unpacked(value) if field in NESTED else value
                    found.setdefault(name, (owner.place, []))[1].append(cell)
        for name, (place, values) in found.items():
            field, measure, *_ = self._meanings[name]
            if reason := why_not(str(field), values, measure):
                self._meanings[name], self._is_named[name] = Meaning(), True
                warn(f"{place}: the attribute {quote(name)} is ignored: {reason}")

    def record(self, attributes: Attributes, place: str) -> dict[str, Any]:
        record: dict[str, Any] = {}
        meanings = [(self._meaning(name), name, raw) for name, raw in attributes]
        ranks: dict[str, Rank] = {}
        for (field, measure, rank, _), name, raw in sorted(meanings, key=lambda each: each[0].rank):
            value = raw.strip() if isinstance(raw, str) else raw
            if _is_blank(value, field):
                continue
            key = self._key(field or "", measure)
            if field is None or _gives_way(field, ranks.setdefault(key, rank), rank):
                self._note_unread(name, value, place)
                continue
            at = f"{place}, attribute {quote(name)}"
            if field in _CONVERTERS:
                value, own = _CONVERTERS[field](value), BARE
            else:
                value, own = _number(value, field, at, self._context.decimal)
            if field == "risks":
                record[key] = merge_risks(record.get(key), value)
            elif field in NESTED and isinstance(value, list) and isinstance(record.get(key), list):
                record[key] += value
            elif key in record and record[key] != value and field != "name":
                record[key] = Fault(f"is given twice, the second time as {quote(name)}")
            elif key not in record:
                record[key] = None if field in ("capacity", "speed", "ports") and value == math.inf else value
                self._enter(key, own.within(measure.of_kind(kind_of_field(field))), at, record)
        return record

    def conclude(self) -> None:
        """Hands the numbers to the ledger, and names the attributes with numbers that were not read."""
        for (key, measure), (place, records) in self._entries.items():
            self._context.ledger.enter(Entry(key, measure, place, records, rank=0))
        if names := list(self._unread_figures):
            listed = listing([quote(name) for name in names[:11]] + names[11:], 10)
            ignored = f"the numbers in the {'attributes' if len(names) > 1 else 'attribute'} {listed}"
            cure = f"if one is a cost or a limit, say which, as in --column cost={names[0][:60]}"
            warn(f"{self._unread_figures[names[0]]}: ignored {ignored}; {cure}")

    def _key(self, field: str, measure: Measure) -> str:
        """A one-off price beside another is a part of its own, as in a table."""
        if field not in PRICE_FIELDS:
            return field
        is_first = all(known != field for known, _ in self._parts)
        return self._parts.setdefault(
            (field, measure.period == "once"), field if is_first else f"{field}+part"
        )

    def _enter(self, key: str, measure: Measure, place: str, record: dict[str, Any]) -> None:
        if key in NESTED and isinstance(record[key], list):
            for field in ("cost",) if key == "routers" else ("capacity", "cost"):
                offers = [offer for offer in record[key] if isinstance(offer, dict)]
                self._entries.setdefault((field, BARE), (place, []))[1].extend(offers)
        elif is_number(key):
            self._entries.setdefault((key, measure), (place, []))[1].append(record)

    def _note_unread(self, name: str, value: object, place: str) -> None:
        if name not in self._is_named:
            hint = self._hint(name) if len(self._is_named) < _MOST_GUESSES else None
            self._is_named[name] = hint is not None
            if hint:
                warn(f"{place}: the attribute {quote(name)} is ignored; {hint}")
        is_new = not self._is_named[name] and name not in self._unread_figures
        if self._section == "links" and is_new and is_figure(value) and fold(name) not in _HARMLESS:
            self._unread_figures[name] = place

    def _meaning(self, name: str) -> Meaning:
        if name not in self._meanings:
            self._context.choices.note([name], self._section)
            self._meanings[name] = self._adapted(name, self._context.choices.meaning(name, self._section))
        return self._meanings[name]

    def _adapted(self, name: str, meaning: Meaning) -> Meaning:
        """A graph states ends and ids by its structure, and its own attributes are of every kind."""
        field, word = meaning.field or "", fold(name)
        if field in TABLE_FIELDS:
            return Meaning()
        if self._section == "nodes":
            return meaning._replace(field="name" if word != "id" else None) if field == "id" else meaning
        if self._section == "settings":
            # Not a bare `utilisation`, which on a graph is more likely a measurement.
            limits = ("max_utilisation", "max_failure_utilisation", "max_total_delay")
            is_limit = field in limits and word.startswith("max")
            return meaning if is_limit or field.endswith(("_unit", "_included")) else Meaning()
        if word == "linkspeedraw" and meaning.rank != Rank.CHOSEN:
            return Meaning("speed", BARE, Rank.SYNONYM)
        is_structure = field in ("source", "target") or (field == "id" and meaning.rank > Rank.OWN_NAME)
        return Meaning() if is_structure else meaning

    def _hint(self, name: str) -> str | None:
        """For a name that resembles a field."""
        word, meaning = fold(name), self._context.choices.meaning(name, self._section)
        if self._meanings[name].field or word in _HARMLESS or meaning.field in ("source", "target"):
            return None
        alike = (field for field, parts in _SIGNS.items() if any(part in word for part in parts))
        guess = closest(word, _SIGNS, 0.75) or next(alike, None)
        if self._section == "links":
            return guess and f"did you mean {guess!r}?"
        owner = "a node" if self._section == "nodes" else "the whole graph"
        return f"{owner} has no such cost or limit" if guess in ("capacity", "cost", "delay") else None


def _gives_way(field: str, first: Rank, rank: Rank) -> bool:
    """Whether an attribute yields to one of the same field with a better name, where others would clash."""
    is_outranked = first < rank and (first == Rank.CHOSEN or rank == Rank.LOOSE or field == "length")
    return is_outranked and field != "risks"


def unpacked(value: object) -> object:
    """The list or record that a text holds as JSON, which is how `to_networkx` has them saved."""
    if isinstance(value, str) and value.startswith(("[", "{")):
        try:
            return json.loads(value)
        except (ValueError, RecursionError):
            return value
    return value


def _is_blank(value: object, field: str | None) -> bool:
    if isinstance(value, float):
        return field in (*NAMESAKE_FIELDS, "name", None) and math.isnan(value)  # A blank of a data frame.
    return value is None or (isinstance(value, str) and value.strip() in ("", _NETWORKX_LIST_MARK))


def _number(value: object, field: str, place: str = "", decimal: str | None = None) -> tuple[object, Measure]:
    """A text is read as a cell is, but programs write these files, so a comma needs the user's word."""
    if field in AVAILABILITIES:
        return read_figure(field, str(value), place)
    if not isinstance(value, str):
        return value, BARE
    if field != "capacity" or not re.fullmatch(r"\d+E\d", value):  # `16E1` may count lines.
        with suppress(ValueError):
            return float(value.replace("_", "?")), BARE
    if "," in value and decimal is None:
        cure = "write it so, or name the decimal mark with --decimal"
        return Fault(f"expected a plain number such as 1200.5, found {quote(value)}; {cure}"), BARE
    figure, measure = read_figure(field, value, place, decimal if "," in value else ".")
    return math.inf if figure is None else figure, measure


def _offers(value: object, **defaults: object) -> object:
    value = unpacked(value)
    offers = [value] if isinstance(value, dict) else value
    if not isinstance(offers, list):
        return value
    return [
        defaults | {key: _part(key, part) for key, part in one.items()} if isinstance(one, dict) else one
        for one in offers
    ]


def _part(key: str, value: object) -> object:
    # No field's name is given, so that a unit, which could not be converted here, is refused.
    return _CONVERTERS[key](value) if key in ("name", "existing") else _number(value, "")[0]


def _text(value: object) -> str:
    return value if isinstance(value, str) else read_name(value)


_CONVERTERS: dict[str, Callable[[object], object]] = {
    **dict.fromkeys(("id", "label", "name", "carrier", "cost_unit", "delay_unit", "capacity_unit"), _text),
    "protocol": lambda value: value.lower() if isinstance(value, str) else value,
    **{flag: partial(read_flag, flag) for flag in ("existing", "duplex", "required", "forbidden", "transit")},
    "upgrades": lambda value: _offers(value, capacity=None),
    "modules": _offers,
    "routers": _offers,
    "risks": lambda value: read_risks(listed if isinstance(listed := unpacked(value), list) else value),
}
