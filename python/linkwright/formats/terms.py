"""The term over which an instance's prices are added up."""

from collections.abc import Mapping
from typing import Any

from linkwright.errors import InputError
from linkwright.formats.ledger import Ledger
from linkwright.formats.measures import stated_measure
from linkwright.planning.completion import Terms
from linkwright.support.remarks import term_in
from linkwright.support.text import number


def check_term(data: Mapping[str, Any], months: float | None, origin: str, *, may_repeat: bool) -> None:
    """Refuses to add up again what was saved as totals. `may_repeat` if the file's own costs would stay."""
    term = term_of(data)
    if term and months is not None and not (may_repeat and term == number(months)):
        raise InputError(f"{origin}: its costs are totals over {term} months already; leave out --months")


def term_of(data: Mapping[str, Any]) -> str | None:
    included = data.get("months_included")
    return number(included) if isinstance(included, int | float) else term_in(data.get("description"))


def settle_terms(data: dict[str, Any], ledger: Ledger, months: float | None) -> Terms:
    """Gives the data its term, once the ledger is settled."""
    units, protocols = data.get("units"), data.get("protocols")
    for protocol in protocols.values() if isinstance(protocols, dict) else ():
        if isinstance(protocol, dict):
            protocol.pop("one_off_included", None)
    if ledger.recurs and not term_of(data):
        data["months_included"] = months
    unit = units.get("cost") if isinstance(units, dict) else None
    recurs = ledger.recurs or stated_measure(str(unit or "")).period not in (None, "once")
    return Terms(recurs, ledger.one_off_settings)
