"""Proposed links as records like those of listed ones, so that every option and table reaches both alike."""

from collections.abc import Mapping
from typing import Any

from linkwright.errors import InputError
from linkwright.instance import Instance, Link, Node
from linkwright.planning.carriers import Listed, Record
from linkwright.planning.prices import PriceLists
from linkwright.validation.doubts import plain_spelling
from linkwright.validation.field_types import Fault, records_in
from linkwright.validation.messages import quote, warn


def proposed_links(
    nodes: list[Node],
    data: Mapping[str, Any],
    nearest: float,
    prices: PriceLists | None,
    zones: Listed,
    origin: str,
) -> list[Record]:
    """Within each zone. The sites without one are a zone too."""
    # Only now, since numpy is slow to load.
    from linkwright.planning.candidates import propose_links

    listed = records_in(data["links"])
    zone_of = _zones(nodes, listed, zones)
    if prices and prices.carriers:  # Other carriers may offer a link beside one that is listed.
        listed = [link for link in listed if "carrier" not in link and link.get("existing") is not True]
    links = [
        Link(str(link.get("id")), str(link.get("source")), str(link.get("target")), 0) for link in listed
    ]
    network = Instance(nodes=nodes, links=links, directed=data.get("directed") is True)
    proposed = propose_links(network, nearest, origin, prices.fewest_offers() if prices else (0, 0), zone_of)
    return [{"id": link.id, "source": link.source, "target": link.target} for link in proposed]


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
