"""Gives each link that a price list of several carriers is to price the carriers that offer it."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from linkwright.planning.prices import PriceLists
from linkwright.support.remarks import TWIN_RISK
from linkwright.support.text import distinct_name, listing
from linkwright.validation.field_types import Fault, records_in
from linkwright.validation.messages import Problems, quote, some, suggestion, warn

Record = dict[str, Any]
Listed = dict[str, tuple[str, Any]]
"""For each site that has a cell in some column, such as that of carriers: its place, and its content."""

_OF_A_CONTRACT: tuple[str, ...] = (
    "existing",
    "capacity",
    "required",
    "keep_cost",
    "cancel_cost",
    "upgrades",
    "modules",
)
_OF_A_CONTRACT += ("fixed", "months_remaining", "owed_months")
_PRICES = ("cost", "cost_per_km", "one_off_included", "one_off_per_km")


class Carriers:
    """Which of them serve which site. A link that several offer gets an id for each, as in `L7@North`."""

    def __init__(self, prices: PriceLists, listed: Listed, links: list[Any], *, directed: bool) -> None:
        self._prices, self._directed, self._problems = prices, directed, Problems()
        self._taken = {str(link.get("id")) for link in records_in(links)}
        self._served = {site: self._names(*cell) for site, cell in listed.items() if cell[1]}
        self._offered: set[tuple[object, str]] = set()
        self._problems.raise_if_any()

    def _names(self, place: str, cell: list[str] | Fault) -> set[str]:
        if isinstance(cell, Fault):
            self._problems.add(place, cell.cause)
            return set()
        prices, names = self._prices, set()
        for name in (part for each in cell for part in ([each] if prices.spelt(each) else each.split(","))):
            if name.strip().lower() in ("all", "any") and not prices.spelt(name):
                names.update(prices.carriers)
            elif (known := prices.spelt(name.strip())) is not None:
                names.add(known)
            elif name.strip().lower() not in ("none", "-", ""):
                self._problems.add(place, self._unknown(name.strip()))
        return names

    def _unknown(self, name: object) -> str:
        known = self._prices.carriers
        hint = suggestion(str(name), known) or f"; it has {listing([quote(each) for each in known])}"
        return f"the price list has no carrier {quote(name)}{hint}"

    def _ends(self, link: Mapping[str, Any]) -> tuple[str, ...]:
        ends = str(link.get("source")), str(link.get("target"))
        return ends if self._directed else tuple(sorted(ends))

    def _serving(self, link: Record) -> list[str]:
        served = [self._served[end] for end in self._ends(link) if end in self._served]
        return [name for name in self._prices.carriers if all(name in own for own in served)]

    def sites_of_each(self, ids: list[str]) -> list[set[str]]:
        """For each carrier, those of the sites that it serves."""
        return [{id for id in ids if name in self._served.get(id, [name])} for name in self._prices.carriers]

    def _copy(self, link: Record, carrier: str) -> Record:
        own = {key: list(value) if isinstance(value, list) else value for key, value in link.items()}
        # With one carrier, ids stay as they are without its name, so that saved designs still fit.
        suffix = f"@{carrier}" * (len(self._prices.carriers) > 1)
        return own | {"id": distinct_name(f"{link.get('id')}{suffix}", self._taken), "carrier": carrier}

    def of_listed(self, links: list[Any], places: list[str], *, has_fees: bool) -> list[list[Any]]:
        """The links that take the place of each. `has_fees` if a price on an existing link is its fee."""
        spread = [
            self._of_listed(link, place, has_fees) if isinstance(link, dict) else [link]
            for link, place in zip(links, places, strict=True)
        ]
        self._problems.raise_if_any()
        offered = (link for own in spread for link in records_in(own) if isinstance(link.get("carrier"), str))
        self._offered = {(self._ends(link), link["carrier"]) for link in offered}
        if unserved := [i for i, own in enumerate(spread) if not own]:
            named = some("link", [str(links[i].get("id")) for i in unserved])
            warn(f"{places[unserved[0]]}: left out {named}, as no carrier serves both ends")
        return spread

    def _of_listed(self, link: Record, place: str, has_fees: bool) -> list[Record]:
        exists, named = link.get("existing") is True, link.get("carrier")
        needs_price = (exists and has_fees) or not link.keys() & {"cost", "cost_per_km"}
        if isinstance(named, str | int):
            link["carrier"] = self._prices.spelt(named) or named
            if not self._prices.spelt(named) and needs_price and not exists:
                self._problems.add(place, self._unknown(named))
            elif not self._prices.spelt(named) and needs_price:
                warn(f"{place}: this link can only be kept or cancelled, since {self._unknown(named)}")
            elif needs_price and not exists and link["carrier"] not in self._serving(link):
                warn(f"{place}: priced as it is listed, though {quote(named)} does not serve both ends")
        if named is not None or not needs_price:
            return [link]
        serving = self._serving(link)
        if len(serving) == 1:
            return [link | {"carrier": serving[0]}]
        if exists:
            # Whose contract it is cannot be told, so every offer is a new link beside it.
            new = {key: value for key, value in link.items() if key not in (*_OF_A_CONTRACT, *_PRICES)}
            return [link, *(self._copy(new, carrier) for carrier in serving)]
        if link.get("required") is True:
            who = listing([quote(name) for name in serving]) + " do" if serving else "none does"
            cause = f"a required link needs one carrier that serves both ends, and {who}; name its carrier"
            self._problems.add(place, cause)
        return [self._copy(link, carrier) for carrier in serving]

    def of_proposed(self, links: list[Record]) -> list[Record]:
        """A listed link stands for its own carrier's offer alone.

        A carrier lays two circuits between the same sites along the same way, so they share a risk.
        """
        offers = [
            self._copy(link, carrier)
            for link in links
            for carrier in self._serving(link)
            if (self._ends(link), carrier) not in self._offered
        ]
        ways = [f"{offer['carrier']}, {' - '.join(sorted(self._ends(offer)))}" for offer in offers]
        counts = Counter(ways)
        for offer, way in zip(offers, ways, strict=True):
            if counts[way] > 1:
                offer["risks"] = [TWIN_RISK + way]
        return offers


def carriers_of(
    prices: PriceLists | None, listed: Listed, links: list[Any], *, directed: bool
) -> Carriers | None:
    """`None` unless the price list names any."""
    if prices and prices.carriers:
        return Carriers(prices, listed, links, directed=directed)
    for place, _ in list(listed.values())[:1]:
        warn(f"{place}: ignored, since no price list names carriers")
    return None
