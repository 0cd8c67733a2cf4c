"""Turns the records of a price list into its prices."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

from linkwright.errors import InputError
from linkwright.formats.tables.price_columns import longest_term
from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.vocabulary import TABLES, fold
from linkwright.planning.prices import Price, PriceLists, carrier_key
from linkwright.support.text import listing, number
from linkwright.validation.field_types import Place, conform, records_in
from linkwright.validation.messages import Problems, quote, warn
from linkwright.validation.size_limits import MAX_NUMBER

MOST_PRICES = 100


def name_carriers(sections: Sequence[Section]) -> list[str]:
    """Of several tables, one without a column of carriers is that of the carrier in its name."""
    names = [PurePath(each.table.name).stem if each.table.separator else each.table.name for each in sections]
    words = [re.findall(r"[^\s_]+", name) for name in names]
    named = []
    for section, name, own in zip(sections, names, words, strict=True):
        if len(sections) > 1 and "carrier" not in section.columns:
            rest = [
                word for word in own if fold(word) not in TABLES and not all(word in each for each in words)
            ]
            named.append(quote(carrier := " ".join(rest).strip("- ") or name))
            for record in records_in(section.records):
                record["carrier"] = carrier
    if named:
        warn(f"the price lists are taken to be those of the carriers {listing(named)}, after their names")
    rows = (row for section in sections for row in records_in(section.records))
    return list(
        dict.fromkeys(str(row["carrier"]) for row in rows if isinstance(row.get("carrier"), str | int))
    )


def price_list(sections: Sequence[Section], months: float | None) -> PriceLists:
    problems = Problems()
    rows = [(section, i, price) for section in sections for i, price in enumerate(_prices(section, problems))]
    offers: dict[object, dict[float, tuple[Section, int, Price]]] = {}
    has_carriers = any(price.carrier for _, _, price in rows)
    for row in rows:
        section, i, price = row
        terms = offers.setdefault(
            (price.capacity, price.repeatable, carrier_key(price.carrier), price.up_to_km), {}
        )
        if has_carriers and price.carrier is None:
            problems.add(
                section.place(i, "carrier"), "other rows name their carrier, so this one needs one too"
            )
        elif (earlier := terms.setdefault(price.term, row)) is not row:
            where = (
                f"row {section.row_numbers[earlier[1]]}"
                if earlier[0] is section
                else earlier[0].place(earlier[1])
            )
            cause = f"the bandwidth {number(price.capacity)} has a price already, in {where}"
            problems.add(section.place(i, "capacity"), f"{cause}; keep the one that applies")
    problems.raise_if_any()

    by_carrier: dict[str, list[float]] = {}
    for _, _, price in rows:
        by_carrier.setdefault(carrier_key(price.carrier), []).append(price.term)
    origin = sections[0].table.origin
    longest = {carrier: longest_term(months, terms, origin) for carrier, terms in by_carrier.items()}
    prices = []
    for terms in offers.values():
        section, i, price = terms[min(terms)]
        if fitting := [term for term in terms if term <= longest[carrier_key(price.carrier)]]:
            prices.append(terms[max(fitting)][2])
        else:
            warn(f"{section.place(i)}: left out, as it is on offer only for a longer term than --months")
    return PriceLists(prices)


def _prices(section: Section, problems: Problems) -> list[Price]:
    kinds = Counter(
        tuple(str(row.get(field)) for field in ("carrier", "up_to_km", "term"))
        for row in records_in(section.records)
    )
    if not 0 < (count := max(kinds.values(), default=len(section.records))) <= MOST_PRICES:
        cause = f"a price list has a row for each bandwidth, from 1 to {MOST_PRICES}; found {count:,}"
        raise InputError(f"{section.table.origin}: {cause}")

    def report(place: Place, cause: str) -> None:
        problems.add(section.place(int(place[0]), place[1] if len(place) > 1 else None), cause)

    rows = conform(section.records, list[Price], report, MAX_NUMBER)
    problems.raise_if_any()
    return [Price(**row) for row in rows]
