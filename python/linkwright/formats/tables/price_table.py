"""Turns the records of a price list into its prices."""

from collections import Counter

from linkwright.errors import InputError
from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.table import cell_at
from linkwright.planning.prices import Price, PriceLists, carrier_key
from linkwright.support.text import number
from linkwright.validation.field_types import Place, conform, records_in
from linkwright.validation.messages import Problems, warn
from linkwright.validation.size_limits import MAX_NUMBER

MOST_PRICES = 100


def price_list(section: Section) -> PriceLists:
    origin = section.table.origin
    bands = Counter(
        (str(row.get("carrier")), str(row.get("up_to_km"))) for row in records_in(section.records)
    )
    count = max(bands.values(), default=len(section.records))
    if not 0 < count <= MOST_PRICES:
        raise InputError(
            f"{origin}: a price list has a row for each bandwidth, from 1 to {MOST_PRICES}; found {count:,}"
        )
    problems = Problems()

    def report(place: Place, cause: str) -> None:
        problems.add(section.place(int(place[0]), place[1] if len(place) > 1 else None), cause)

    rows = conform(section.records, list[Price], report, MAX_NUMBER)
    problems.raise_if_any()
    prices = [Price(**row) for row in rows]
    first: dict[object, int] = {}
    has_carriers = any(price.carrier for price in prices)
    for i, price in enumerate(prices):
        offer = (price.capacity, price.repeatable, carrier_key(price.carrier), price.up_to_km)
        if has_carriers and price.carrier is None:
            report((i, "carrier"), "other rows name their carrier, so this one needs one too")
        elif (earlier := first.setdefault(offer, i)) != i:
            cause = (
                f"the bandwidth {number(price.capacity)} has a price already, "
                f"in row {section.row_numbers[earlier]}"
            )
            report((i, "capacity"), f"{cause}; keep the one that applies")
    problems.raise_if_any()
    _warn_of_blanks(section)
    return PriceLists(prices)


def _warn_of_blanks(section: Section) -> None:
    """Among prices, a blank may as well mean "on request" as "free"."""
    rows = dict(section.table.rows)
    for key, column in section.columns.items():
        cells = [cell_at(rows[number], column.index) for number in section.row_numbers]
        if key.startswith("cost") and 0 < cells.count(None) < len(cells):
            cure = "write 0 if that is meant, or take out the row if it is not on offer"
            warn(f"{section.place(cells.index(None), key)}: a blank price counts as 0; {cure}")
