"""Traffic that goes both ways, which needs a transport each way where each has a capacity of its own."""

from typing import Any

from linkwright.formats.tables.sections import Section
from linkwright.support.text import distinct_name
from linkwright.validation import Locate
from linkwright.validation.field_types import Fault, records_in
from linkwright.validation.messages import Problems, warn


def take_directions(transports: object, locate: Locate, problems: Problems) -> set[int]:
    """The positions of those that go both ways."""
    two_way = set()
    for i, transport in enumerate(transports if isinstance(transports, list) else ()):
        if isinstance(transport, dict) and isinstance(way := transport.get("direction"), bool | Fault):
            del transport["direction"]
            if isinstance(way, Fault):
                problems.add(locate(("transports", i, "direction")) or "direction", way.cause)
            elif way:
                two_way.add(i)
    return two_way


def add_ways_back(data: dict[str, Any], two_way: set[int], table: Section | None, origin: str) -> None:
    duplex = {link.get("duplex") is True for link in records_in(data["links"])} if two_way else set()
    if True not in duplex and not (two_way and data.get("directed") is True):
        return
    if len(duplex) > 1:
        warn(f"{origin}: traffic that goes both ways counts twice on the links that are not duplex")
    taken = {str(transport.get("id")) for transport in records_in(data["transports"])}

    def back(there: dict[str, Any]) -> dict[str, Any]:
        id = distinct_name(f"{there.get('id')} back", taken)
        return there | {"id": id, "source": there.get("target"), "target": there.get("source")}

    ways = [[each, back(each)] if i in two_way else [each] for i, each in enumerate(data["transports"])]
    data["transports"] = [transport for own in ways for transport in own]
    if table:
        table.spread(ways)
