"""What is at stake in a column that has no meaning. Where it is money or capacity, reading stops."""

import re
import shlex
from collections.abc import Collection
from typing import NamedTuple

from linkwright.formats.ledger.entries import field_in
from linkwright.formats.measures import split_heading
from linkwright.formats.tables.cells import FLAGS, months_of
from linkwright.formats.tables.column import Column
from linkwright.formats.tables.contents import contents_of
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.dates import dates_in
from linkwright.formats.tables.headings import misspelt_field
from linkwright.formats.tables.numerals import band_end
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.vocabulary import COLUMNS, NAMESAKE_FIELDS, REMARKS, TELLTALES, is_hidden
from linkwright.support.text import listing
from linkwright.support.units import known_unit
from linkwright.validation.messages import Problems, quote, warn

_MONEY = (
    r"cost|pric|fees?\b|charge|rent(s|als?)?\b|lease|tariff|tolls?\b|discount|rebate|uplift|penalt|liabil|"
    r"recurr|opex|surcharge|maintenance|subscription|cross.?connect|connection$|construction|"
    r"preis|kosten|miete|gebühr|entgelt|rabatt|wartung|prix|coût|loyer|frais"
)
_RATE = r"bandw|bandb|speed|capacit|kapazit|throughput|c[id]r\b|burst|(up|down)(load|stream)|débit"
_TERM = r"terms?\b|terminat|notice|remain|left\b|months|commit|contract|expir|laufzeit|frist|durée|préavis"
_RULE = (
    r"max|min|limit|must|only|never|not?\b|avoid|allow|ban|forb|prohib|exclu|requir|mandat|prefer|via\b|"
    r"rule|constrain|polic|port(s|\b)|interface|slot|degree|hops?\b|divers|disjoint|availab|sla\b|jitter|loss|"
    r"priorit|multicast|transit|budget|direction|status|höchst|mindest"
)
# Figures under these are codes, even in `Cost centre`.
_CODE = r"(id|no|nr|number|code|ref|reference|cent(re|er)|account|sku|item|pos|row|version|year|tier)\W*$"
# These are no prices or terms, unless a word of money says so, as in `Delivery charge`.
_TECHNICAL = r"lead|deliver|age\b|mtbf|mttr|availab|sla\b|uptime|latenc|delay|jitter|loss|mtu|vlan|ports\b"
# Such a date ends no contract.
_OF_AN_OFFER = r"quot|offer|valid|rfs\b|ready|deliver|availab|angebot"
_AMOUNT = re.compile(r"(?:[$€£]|\b(?:EUR|USD|GBP|CHF)) ?\d|\d ?(?:[$€£]|(?:EUR|USD|GBP|CHF)\b)")


class _Stake(NamedTuple):
    holds: str
    field: str = ""
    """What it may be read as, if anything."""


def judge_unread(
    table: Table,
    place: str,
    unread: list[Column],
    read: dict[str, Column],
    section: str,
    context: Context,
    problems: Problems,
) -> set[str]:
    """Refuses each column, or warns of it. Returns the fields that the refused ones may be meant as."""
    ignored, suspected = [], set()
    for column in sorted(unread, key=lambda column: column.index):
        cells = column.filled
        has_amounts = any(isinstance(cell, str) and _AMOUNT.search(cell) for cell in cells)
        is_remark = column.word in REMARKS
        if is_hidden(column.heading) or (is_remark and not has_amounts):
            continue
        field = None if is_remark else _suspected_field(column, section, read)
        stake = None if is_remark else _stake_in(column, section, read, context)
        if column.is_chosen and column.field is None:
            note_unkept(column, section, context, is_sure=bool(stake))
            continue
        # What only resembles a later field is no error, since earlier releases read such tables.
        if field is not None and field not in NAMESAKE_FIELDS:
            cause = f"unknown column; did you mean {field!r}?"
        elif stake:
            field, cause = (
                stake.field,
                f"holds {stake.holds}, which could change the design, but is not understood.",
            )
        else:
            if cells:
                ignored.append(column.label + _hint(column, field))
                # Under an unknown word, a planner's plain figures may be a further price, or a quantity.
                may_count = bool(context.months) and section == "links" and _has_figures(column)
                note_unkept(column, section, context, is_sure=has_amounts or may_count)
            continue
        suspected.add(field)
        problems.add(f"{place}, {column.label}", f"{cause} {_cure(table, column, field, section, read)}")
    if ignored:
        warn(f"{table.origin}: ignored {listing(ignored, 10)}")
    return suspected


def note_unkept(column: Column, section: str, context: Context, *, is_sure: bool) -> None:
    """Has a column named beside the result, if the design may well break what it says."""
    if is_sure or _has(f"{_RULE}|{_MONEY}|{_TERM}", column):
        context.unkept.append(f"column {quote(column.heading)} of the {section}")


def _has(pattern: str, column: Column) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", column.heading[:200]).casefold()
    return re.search(rf"\b(?:{pattern})", words) is not None


def _is_harmless(column: Column) -> bool:
    return _has(_CODE, column) or (_has(_TECHNICAL, column) and not _has(_MONEY, column))


def _has_figures(column: Column) -> bool:
    return contents_of(column.filled) in ("figures", "shares") and not _is_harmless(column)


def _stake_in(column: Column, section: str, read: dict[str, Column], context: Context) -> _Stake | None:
    """Judges by the cells, the heading's unit and its words."""
    contents, measure = contents_of(column.filled), split_heading(column.heading)[1]
    kind = unit.kind if (unit := known_unit(measure.unit)) else None
    may_matter = bool(measure.period) or kind in ("money", "rate") or not _is_harmless(column)
    has_figures = contents in ("figures", "shares", "lines") and may_matter
    has_terms = section in ("links", "prices")
    if (
        has_terms
        and (has_figures or contents == "money")
        and (months_of(column.heading) or band_end(column.heading))
    ):
        return _Stake("prices for one term or distance, which belong in rows with a 'term' or an 'up to km'")
    if contents == "money" or (has_figures and (kind == "money" or _has(_MONEY, column))):
        field = "cancel_cost" if _has("cancel|terminat|exit", column) else "cost"
        return _Stake("money", "" if contents == "shares" else field)
    is_rate = has_figures and (kind == "rate" or (_has(_RATE, column) and contents != "shares"))
    if contents == "rates" or is_rate or (contents == "lines" and has_terms and "capacity" not in read):
        return _Stake("rates", "size" if "size" in COLUMNS[section].values() else "capacity")
    lacks_end = section == "links" and {"contract_end", "months_remaining"}.isdisjoint(read)
    is_span = contents == "spans" or (contents == "figures" and _has(_TERM, column))
    if has_terms and is_span and not _is_harmless(column):
        return _Stake(
            "a contract's term", "term" if section == "prices" else "months_remaining" if lacks_end else ""
        )
    if lacks_end and contents == "dates" and not _has(_OF_AN_OFFER, column):
        is_ahead = any(day > context.start_date for cell in column.filled for day in dates_in(cell).values())
        return _Stake("dates that are yet to come", "contract_end") if is_ahead else None
    # How often a contract renews, or is reviewed, says nothing of its price.
    if contents == "periods" and "cost" in read and not _has(f"renew|review|index|{_TERM}", column):
        return _Stake("periods that may be those of a price, as under 'Billing period'")
    is_band = contents == "bands" or (contents != "text" and kind == "length" and measure.per is None)
    if section == "prices" and is_band and "up_to_km" not in read:
        return _Stake("distances", "up_to_km")
    periods = {each.measure.period for key, each in read.items() if key.startswith("cost")}
    lacks_price = section == "prices" or (context.months and periods == {"once"})
    if has_figures and contents != "lines" and measure.unit is None and (measure.period or lacks_price):
        return _Stake("figures that may be prices", "cost")
    return None


def _suspected_field(column: Column, section: str, read: Collection[str]) -> str | None:
    """One that no other column gives, and that the heading misspells or hints at."""
    told = [
        field
        for field, words in TELLTALES.get(section, {}).items()
        if any(word in column.word for word in words)
    ]
    candidates = sorted(
        [misspelt_field(column.heading, section), *told], key=lambda field: field in NAMESAKE_FIELDS
    )
    return next((field for field in candidates if field is not None and field not in read), None)


def _hint(column: Column, field: str | None) -> str:
    """To rename a column such as `No transit` would turn its rule round."""
    if field in FLAGS and re.match(r"no[nt]?[\W_]", column.heading, re.IGNORECASE):
        return f" (is it the opposite of {field!r}? Then rename it, and swap its yes and no)"
    return f" (did you mean {field!r}?)" if field else ""


def _cure(table: Table, column: Column, field: str, section: str, read: dict[str, Column]) -> str:
    """A further price is added to those that are read, so its flag names them too."""
    parts = [each for key, each in read.items() if field == "cost" and field_in(key) == field]
    to_read, to_leave = f"name it {field!r}", "put # before its name"
    if column.heading and not table.from_code:
        flags = (f"--column {shlex.quote(f'{field}={each.heading}')}" for each in [*parts, column])
        to_read = f"use {' '.join(flags)}"
        to_leave += f" or use --ignore {shlex.quote(column.heading)}"
    if field not in COLUMNS[section].values():
        return f"To do without it, {to_leave}"
    aim = "add it to the other prices" if parts else f"read it as {field!r}"
    return f"To {aim}, {to_read}. To do without it, {to_leave}"
