"""Keeps settings and options from changing what the figures of a saved instance mean."""

from collections.abc import Mapping
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.ledger import Entry, Ledger
from linkwright.formats.measures import BARE, ONE_OFF, stated_measure
from linkwright.formats.terms import term_of
from linkwright.support.units import known_unit
from linkwright.validation.messages import quote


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


def enter_own_numbers(
    data: dict[str, Any], origin: str, cost_unit: object, ledger: Ledger, *, has_term: bool
) -> None:
    """Enters the numbers of a valid instance, so that a table in some unit does not pass unremarked."""
    links, transports = data["links"], data["transports"]
    own = {"capacity": links, "delay": links, "size": transports, "max_delay": transports}
    own["max_detour_delay"] = transports
    # Its costs are paid once, unless their unit says that they recur.
    offers = [offer for link in links for name in ("upgrades", "modules") for offer in link.get(name, ())]
    offers += [router for node in data["nodes"] for router in node.get("routers", ())]
    if stated_measure(str(cost_unit or "")).period is not None:
        own |= {"cost": [*links, *offers, *data["protocols"].values()], "unit_cost": links}
        own |= {"keep_cost": links, "cancel_cost": links}
    elif has_term and not term_of(data):
        ledger.enter(Entry("cost", ONE_OFF, f"{origin}, cost", [*links, *offers]))
    for field, records in own.items():
        ledger.enter(Entry(field, BARE, f"{origin}, {field}", records))
