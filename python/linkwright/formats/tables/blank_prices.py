"""Among prices, a blank may as well mean "on request" or "unknown" as "free"."""

from linkwright.formats.ledger.entries import field_in
from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.vocabulary import PRICE_FIELDS
from linkwright.validation.messages import Problems, some, warn


def check_blank_prices(section: Section, *, recurs: bool) -> None:
    """A row without any price is left to the price list, or to the validation."""
    cells = {key: section.cells(key) for key in section.columns if field_in(key) in PRICE_FIELDS}
    fees = [key for key in cells if section.columns[key].measure.period != "once"]
    quoted = [key for key in cells if cells[key].count(None) < len(cells[key])]
    problems, free, zeros = Problems(), [], dict[str, int]()
    for i, record in enumerate(section.records):
        blank = [key for key in cells if cells[key][i] is None]
        if not blank or not isinstance(record, dict) or record.get("forbidden") or "keep_cost" in record:
            continue
        lacks_fee = recurs and bool(fees) and set(fees) <= set(blank)
        if record.get("existing"):
            free += [i] * lacks_fee
        elif len(blank) < len(cells) and lacks_fee and (missing := [key for key in fees if key in quoted]):
            cause = (
                "is blank, but other rows have a price here; write 0 if nothing recurs, or take the row out"
            )
            problems.add(section.place(i, missing[0]), cause)
        elif len(blank) < len(cells):
            # For a link, a rate per km is no part of its cost, but stands in for it.
            is_link = "source" in record
            parts = [key for key in quoted if not is_link or field_in(key) == "cost"]
            if not (is_link and set(parts) <= set(blank)):
                zeros = {key: i for key in parts if key in blank} | zeros
    problems.raise_if_any()
    for key, i in zeros.items():
        warn(f"{section.place(i, key)}: a blank price counts as 0; write 0 if that is meant")
    if free:
        named = some("existing link", [str(section.records[i].get("id")) for i in free])
        warn(f"{section.place(free[0], fees[0])}: without a fee, {named} can be kept for free; write 0 if so")
