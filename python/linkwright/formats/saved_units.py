"""Keeps settings and options from changing what the figures of a saved instance mean."""

import re
from collections.abc import Mapping
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.ledger import Entry, Ledger
from linkwright.formats.measures import BARE, stated_measure
from linkwright.support.text import number
from linkwright.support.units import known_unit
from linkwright.validation.messages import quote

_TOTALS = "Costs are totals over {} months."


def with_remark(description: str, sentence: str) -> str:
    return description if sentence in description else f"{description}\n{sentence}".lstrip()


def with_term(description: str, months: float) -> str:
    return with_remark(description, _TOTALS.format(number(months)))


def check_term(description: object, months: float | None, origin: str, *, may_repeat: bool) -> None:
    """Refuses to add up again what was saved as totals. `may_repeat` if the file's own costs would stay."""
    term = re.search(_TOTALS.format("([0-9.,]+)"), str(description))
    if term and months is not None and not (may_repeat and term[1] == number(months)):
        raise InputError(f"{origin}: its costs are totals over {term[1]} months already; leave out --months")


def check_units(own: Mapping[str, object], declared: Mapping[str, object], places: Mapping[str, str]) -> None:
    """A setting would give the file's numbers another unit without converting them."""

    def sense(text: object) -> object:
        measure = stated_measure(str(text))
        unit = known_unit(measure.unit) or known_unit(measure.unit, "rate")
        return unit and (unit.currency, unit.size * measure.multiplier)

    for name in sorted(own.keys() & declared.keys()):
        periods = {stated_measure(str(each[name])).period for each in (own, declared)} - {None}
        if len({sense(own[name]), sense(declared[name])} - {None}) > 1 or len(periods) > 1:
            raise InputError(
                f"{places[f'{name}_unit']}: {quote(declared[name])} differs from {quote(own[name])}, "
                "which the instance's numbers are in; take the setting out"
            )


def enter_own_numbers(data: dict[str, Any], origin: str, cost_unit: object, ledger: Ledger) -> None:
    """Enters the numbers of a valid instance, so that a table in some unit does not pass unremarked."""
    links, transports = data["links"], data["transports"]
    own = {"capacity": links, "delay": links, "size": transports, "max_delay": transports}
    own["max_detour_delay"] = transports
    # Its costs are paid once, unless their unit says that they recur.
    if stated_measure(str(cost_unit or "")).period is not None:
        offers = [offer for link in links for name in ("upgrades", "modules") for offer in link.get(name, ())]
        own |= {"cost": [*links, *offers, *data["protocols"].values()], "unit_cost": links}
    for field, records in own.items():
        ledger.enter(Entry(field, BARE, f"{origin}, {field}", records))
