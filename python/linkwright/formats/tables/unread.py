"""What is at stake in a column that has no meaning. Where it is money or capacity, reading stops."""

import re
from collections.abc import Collection, Sequence
from datetime import date
from typing import Any, NamedTuple

from linkwright.formats.measures import split_heading
from linkwright.formats.tables.contents import contents_of
from linkwright.formats.tables.dates import dates_in
from linkwright.formats.tables.headings import misspelt_field
from linkwright.formats.tables.vocabulary import COLUMNS, NAMESAKE_FIELDS, TELLTALES, fold
from linkwright.support.units import known_unit

_MONEY = (
    r"cost|pric|fee|charge|rent|lease|tariff|toll|discount|rebate|penalt|liabil|recurr|opex|surcharge|"
    r"preis|kosten|miete|gebühr|entgelt|rabatt|prix|coût|loyer|frais"
)
_RATE = r"bandw|bandb|speed|capacit|kapazit|throughput|cir\b|débit"
_TERM = r"term|notice|remain|left\b|months|commit|contract|expir|laufzeit|frist|durée|préavis"
_RULE = (
    r"max|min|limit|must|only|never|not?\b|avoid|allow|ban|forb|prohib|exclu|requir|mandat|prefer|via\b|"
    r"rule|constrain|polic|port(s|\b)|interface|slot|degree|hops?\b|divers|disjoint|availab|sla\b|jitter|loss|"
    r"priorit|multicast|transit|budget|direction|status|höchst|mindest"
)
# Figures under these are neither prices nor terms.
_OTHER = (
    r"(id|no|nr|number|code|ref|reference|cent(re|er)|account|sku|item|pos|row|version|year|tier)\W*$|"
    r"lead|deliver|age\b|mtbf|mttr|availab|sla\b|uptime|latenc|delay|jitter|loss|mtu|vlan|ports\b"
)


class Stake(NamedTuple):
    holds: str
    field: str
    """What it may be read as, if anything."""


def _has(pattern: str, heading: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading[:200]).casefold()
    return re.search(rf"\b(?:{pattern})", words) is not None


def stake_in(
    heading: str, cells: Sequence[Any], section: str, read: Collection[str], since: date, *, lacks_price: bool
) -> Stake | None:
    """Judges by the cells, the heading's unit and its words.

    Args:
        read: The fields that other columns give.
        since: A date before this ends no contract that still binds.
        lacks_price: Whether plain figures in this table are likely to be prices.
    """
    contents, measure = contents_of(cells), split_heading(heading)[1]
    unit = known_unit(measure.unit)
    kind, is_named = unit.kind if unit else None, not _has(_OTHER, heading)
    has_figures = contents in ("figures", "shares", "lines") and (
        is_named or measure.period or kind in ("money", "rate")
    )
    has_terms = section in ("links", "prices")
    if contents == "money" or (has_figures and (kind == "money" or _has(_MONEY, heading))):
        return Stake("money", "cancel_cost" if _has("cancel|terminat|exit", heading) else "cost")
    is_rate = has_figures and (kind == "rate" or (_has(_RATE, heading) and contents != "shares"))
    if contents == "rates" or is_rate or (contents == "lines" and has_terms and "capacity" not in read):
        return Stake("rates", "size" if section == "transports" else "capacity")
    is_open = section == "links" and {"contract_end", "months_remaining"}.isdisjoint(read)
    if has_terms and is_named and (contents == "spans" or (contents == "figures" and _has(_TERM, heading))):
        return Stake("a contract's term", "term" if section == "prices" else "months_remaining" * is_open)
    if is_open and contents == "dates" and any(day > since for c in cells for day in dates_in(c).values()):
        return Stake("dates that are yet to come", "contract_end")
    # How often a contract renews, or is reviewed, says nothing of its price.
    if contents == "periods" and "cost" in read and not _has(f"renew|review|index|{_TERM}", heading):
        return Stake("periods that may be those of a price, as under 'Billing period'", "")
    is_band = contents == "bands" or (kind == "length" and measure.per is None)
    if section == "prices" and is_band and "up_to_km" not in read:
        return Stake("distances", "up_to_km")
    if has_figures and contents != "lines" and measure.unit is None and (measure.period or lacks_price):
        return Stake("figures that may be prices", "cost")
    return None


def states_a_rule(heading: str) -> bool:
    """Whether the design may well break what such a column says."""
    return _has(f"{_RULE}|{_MONEY}|{_TERM}", heading)


def suspected_field(heading: str, section: str, read: Collection[str]) -> str | None:
    """One that no other column gives, and that the heading misspells or hints at."""
    telltales = TELLTALES.get(section, {})
    told = [field for field, words in telltales.items() if any(word in fold(heading) for word in words)]
    candidates = sorted([misspelt_field(heading, section), *told], key=lambda field: field in NAMESAKE_FIELDS)
    return next((field for field in candidates if field is not None and field not in read), None)


def can_be_read_as(field: str, section: str) -> bool:
    return field in COLUMNS[section].values()
