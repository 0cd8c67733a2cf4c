"""What only prices have: multipliers, tax and periods. The entries given here all have numbers."""

from linkwright.formats.ledger.entries import SETTING_RANK, Entry, Refusals
from linkwright.formats.measures import ONE_OFF, Measure, months_in
from linkwright.support.text import listing, number
from linkwright.validation.messages import quote, warn


def multiply(entries: list[Entry], target_size: float) -> None:
    """Applies words such as `mn`. Without a currency beside them, they count that of the instance."""
    multiplied = [entry for entry in entries if entry.measure.scale]
    for entry in multiplied:
        entry.factor *= entry.measure.multiplier / (1 if entry.unit else target_size)
    if multiplied:
        said = [
            f"{entry.measure.multiplier:,.0f} for {quote(entry.measure.scale)} in {entry.place}"
            for entry in multiplied
        ]
        warn(f"costs are multiplied by {listing(said, 3)}")


def check_taxes(entries: list[Entry], declared: str | None, problems: Refusals) -> None:
    places = {e.measure.tax: e.place for e in reversed(entries)}
    places.setdefault(declared, "the instance's cost unit")
    if "net" in places and "gross" in places:
        cause = f"includes VAT or other tax, and {places['net']} does not; give all costs in one way"
        problems.add(places["gross"], cause)


def settle_periods(entries: list[Entry], declared: Measure, problems: Refusals) -> str | None:
    """Brings recurring prices to one period, and returns it."""
    first = {entry.measure.period: entry for entry in reversed(entries)}
    periods = [declared.period, *(entry.measure.period for entry in entries)]
    recurring = declared.period or next((each for each in periods if each not in (None, "once")), None)
    parted = {entry.field for entry in entries if "+" in entry.key}
    has_plain_part = any(entry.field in parted and entry.measure.period is None for entry in entries)
    if "once" in first and (recurring not in (None, "once") or has_plain_part):
        others = (
            e
            for e in entries
            if e.measure.period != "once" and (e.measure.period or e.field == first["once"].field)
        )
        other = next((entry.place for entry in others), "the instance's cost unit")
        cure = "say over how many months to add them up with --months"
        if first["once"].rank < SETTING_RANK:
            cure += ", or put # before the name of one"
        problems.add(first["once"].place, f"is a one-off price, and {other} is not; {cure}")
    elif recurring is not None and recurring != "once":
        for entry in entries:
            if (period := entry.measure.period) is not None and period != recurring:
                entry.factor *= months_in(recurring) / months_in(period)
                warn(f"{entry.place}: converted from a price per {period} to one per {recurring}")
        if None in first and declared.period is None and first.keys() - {None, recurring}:
            warn(f"{first[None].place}: counts as a price per {recurring}; if it is not, name its period")
        return recurring
    return None


def add_up(entries: list[Entry], declared: Measure, months: float, problems: Refusals) -> bool:
    """Makes all prices totals over so many months. Returns whether any of them recurs."""
    for entry in entries:
        if entry.field in ("cancel_cost", "one_off_included", "port_cost_included"):
            entry.measure = entry.measure.within(ONE_OFF)
        period = entry.measure.period or declared.period
        if period is None and entry.unit and entry.unit.kind == "unknown" and not declared.unit:
            cure = "if it is a currency, add 'monthly', 'yearly' or 'one-off' to the header"
            problems.refuse(entry, f"{quote(entry.unit.name)} is not understood, and may be a period; {cure}")
        elif period != "once":
            entry.factor *= months / months_in(period or "month")
    first = {entry.measure.period: entry for entry in reversed(entries)}
    is_in_doubt = first.keys() - {None, "month"} or any("+" in entry.key for entry in entries)
    if None in first and declared.period is None and is_in_doubt:
        cure = "if that is wrong, put 'one-off' or 'yearly' in its header"
        warn(f"{first[None].place}: counts as monthly, {number(months)} times; {cure}")
    recurs = any((period or declared.period) != "once" for period in first)
    for entry in entries:
        entry.is_one_off = recurs and (entry.measure.period or declared.period) == "once"
    return recurs
