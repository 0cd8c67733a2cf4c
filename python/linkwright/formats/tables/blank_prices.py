"""Among prices, a blank may as well mean "on request" or "unknown" as "free"."""

from linkwright.formats.ledger.entries import field_in
from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.vocabulary import PRICE_FIELDS
from linkwright.validation.messages import Problems, some, warn


def check_blank_prices(section: Section, *, recurs: bool) -> None:
    """A row without any price is left to the price list, or to the validation."""
    cells = {key: column.cells for key, column in section.columns.items() if field_in(key) in PRICE_FIELDS}
    fees = [key for key in cells if section.columns[key].measure.period != "once"]
    quoted = [key for key in cells if section.columns[key].filled]
    # For a link, a rate per km is no part of its cost, but stands in for it.
    parts = [key for key in cells if "source" not in section.columns or field_in(key) == "cost"]
    problems, free, zeros = Problems(), [], dict[str, int]()
    for i, record in enumerate(section.records):
        blank = {key for key in cells if cells[key][i] is None}
        if not blank or not isinstance(record, dict) or record.get("forbidden") or "keep_cost" in record:
            continue
        lacks_fee = bool(fees) and blank.issuperset(fees)
        if record.get("existing"):
            if recurs and lacks_fee:
                free.append(i)
        elif (
            lacks_fee
            and recurs
            and len(blank) < len(cells)
            and (missing := [key for key in fees if key in quoted])
        ):
            cure = "write 0 if nothing recurs, or take the row out"
            problems.add(section.place(i, missing[0]), f"is blank, but other rows have a price here; {cure}")
        elif not blank.issuperset(parts):
            # A column that is blank all the way down is worth a word only if it is that of the fee.
            zeros = {key: i for key in parts if key in blank and (key in quoted or lacks_fee)} | zeros
    problems.raise_if_any()
    for key, i in zeros.items():
        warn(f"{section.place(i, key)}: a blank price counts as 0; write 0 if that is meant")
    if free:
        named = some("existing link", [str(section.records[i].get("id")) for i in free])
        warn(f"{section.place(free[0], fees[0])}: without a fee, {named} can be kept for free; write 0 if so")
