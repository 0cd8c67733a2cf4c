"""Proposed links as records like those of listed ones, so that every option and table reaches both alike."""

from collections.abc import Callable, Mapping
from typing import Any

from linkwright.errors import InputError
from linkwright.instance import Link, Node
from linkwright.planning.carriers import Listed, Record, carriers_of
from linkwright.planning.prices import PriceLists
from linkwright.validation import Locate, build_instance
from linkwright.validation.doubts import plain_spelling
from linkwright.validation.field_types import Fault, records_in
from linkwright.validation.messages import quote, warn


class Market:
    """What is on offer between the sites of an instance whose records are not validated yet."""

    def __init__(
        self, data: Mapping[str, Any], prices: PriceLists | None, of_sites: Mapping[str, Listed], origin: str
    ) -> None:
        self._data, self._prices, self._zones, self._origin = data, prices, of_sites["zone"], origin
        self._is_directed = data.get("directed") is True
        self._carriers = carriers_of(prices, of_sites["carriers"], data["links"], directed=self._is_directed)

    def offers_for_listed(self, place_of: Callable[[int], str] | None, *, has_fees: bool) -> list[list[Any]]:
        """The links that take the place of each listed one. Without carriers there are none."""
        if not self._carriers:
            return []
        links = self._data["links"]
        places = [place_of(i) if place_of else f"{self._origin}, links[{i}]" for i in range(len(links))]
        return self._carriers.of_listed(links, places, has_fees=has_fees)

    def proposals(self, nearest: float | None, locate: Locate) -> list[Record]:
        """Within each zone. The sites without one are a zone too."""
        prices, origin = self._prices, self._origin
        listed, sites = records_in(self._data["links"]), self._data.get("nodes", [])
        if nearest is None:
            if prices and len(sites) > 2 and all(link.get("existing") for link in listed):
                cure = "--candidates all proposes new ones too"
                warn(f"{origin}: only the links that exist are on offer; {cure}")
            return []

        # Only now, since numpy is slow to load.
        from linkwright.planning.candidates import propose_links

        traffic = self._data.get("transports", []) if sites else []
        network = build_instance({"nodes": sites, "transports": traffic}, origin, locate)
        zone_of = _zones(network.nodes, listed, self._zones)
        if prices and prices.carriers:  # Other carriers may offer a link beside one that is listed.
            listed = [link for link in listed if "carrier" not in link and link.get("existing") is not True]
        network.links = [
            Link(str(link.get("id")), str(link.get("source")), str(link.get("target")), 0) for link in listed
        ]
        network.directed = self._is_directed
        served = []
        if self._carriers and any(transport.diverse_carriers for transport in network.transports):
            served = self._carriers.sites_of_each([node.id for node in network.nodes])
        offers = prices.fewest_offers() if prices else (0, 0)
        proposed = propose_links(network, nearest, origin, offers, zone_of, served)
        records = [{"id": link.id, "source": link.source, "target": link.target} for link in proposed]
        return self._carriers.of_proposed(records) if self._carriers else records


def _zones(nodes: list[Node], listed: list[Record], cells: Listed) -> dict[str, str]:
    """The zone of each site that has one, in one spelling."""
    if faults := [f"{place}: {cell.cause}" for place, cell in cells.values() if isinstance(cell, Fault)]:
        raise InputError(faults)
    zones = {site: plain_spelling(str(cell)).strip("-") for site, (_, cell) in cells.items()}
    sides = ({zones.get(str(link.get(end)), "") for end in ("source", "target")} for link in listed)
    reached = {zone for both in sides if len(both) > 1 for zone in both}
    if len({zones.get(node.id, "") for node in nodes}) > 1:
        for site in {
            zone: site for site, zone in reversed(zones.items()) if zone and zone not in reached
        }.values():
            place, name = cells[site]
            warn(f"{place}: links are proposed within a zone only, and no listed one leaves {quote(name)}")
    return zones


def warn_of_unlike_links(listed: list[Link], proposed: list[Link], origin: str) -> None:
    """What a column says of the listed links is easily taken to hold for the proposed ones."""
    if listed and proposed and all(link.duplex for link in listed) and not proposed[0].duplex:
        warn(f"{origin}: the listed links are duplex, but the proposed ones are not; --duplex makes all so")
    if proposed and any(link.delay for link in listed) and not any(link.delay for link in proposed):
        warn(f"{origin}: the proposed links have no delay, unlike the listed ones; use --delay-per-km")
    if proposed and any(e.availability < 1 for e in listed) and all(e.availability == 1 for e in proposed):
        cure = "give the price list an 'availability'"
        warn(f"{origin}: the proposed links count as always up, unlike the listed ones; {cure}")
