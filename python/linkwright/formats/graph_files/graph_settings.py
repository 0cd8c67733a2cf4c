"""What a graph's own attributes say about the instance."""

from typing import Any

from linkwright.formats.graph_files.fields import FieldFinder, unpacked
from linkwright.formats.graph_files.raw import RawGraph
from linkwright.formats.ledger import Entry
from linkwright.formats.measures import BARE
from linkwright.formats.tables.context import Context
from linkwright.support.text import distinct_name

Record = dict[str, Any]


def settings_of(raw: RawGraph, context: Context) -> Record:
    """Fields of the instance, and `transports` if the graph has its own."""
    finder = FieldFinder("settings", context)
    settings = finder.record(raw.attributes, raw.origin)
    finder.conclude()
    names = [name for name in settings if name.endswith("_unit")]
    units = {name.removesuffix("_unit"): settings.pop(name) for name in names}
    nested = {
        name: unpacked(value)
        for name, value in raw.attributes
        if name in ("protocols", "units", "transports")
    }
    # Other programs use these names in other senses, as maps do with `units="m"`.
    settings |= {
        name: value
        for name, value in nested.items()
        if isinstance(value, list if name == "transports" else dict)
    }
    hops = [each for each in settings.get("protocols", {}).values() if isinstance(each, dict)]
    context.ledger.enter(Entry("cost", BARE, f"{raw.origin}, attribute 'protocols'", hops))
    settings["units"] = settings.get("units", {}) | units
    return settings


def demands_of(raw: RawGraph, names: dict[str, str]) -> list[Record] | None:
    """TopoHub's traffic: for each node's id, what it sends to each other."""
    demands = dict(raw.attributes).get("demands")
    if (
        not isinstance(demands, dict)
        or not demands
        or not all(isinstance(each, dict) for each in demands.values())
    ):
        return None
    ids: set[str] = set()
    sent = [
        (names.get(a, a), names.get(b, b), size)
        for a in demands
        for b, size in demands[a].items()
        if size != 0
    ]
    return [
        {"id": distinct_name(f"{a}-{b}", ids), "source": a, "target": b, "size": size} for a, b, size in sent
    ]


def adapt_street_graph(raw: RawGraph) -> None:
    """OSMnx gives lengths in metres, and `x` and `y` in degrees unless the graph is projected."""
    given = {name: str(value).lower() for name, value in raw.attributes if name in ("crs", "created_with")}
    if "crs" not in given and "osmnx" not in given.get("created_with", ""):
        return
    for edge in raw.edges:
        edge.attributes = [
            ("length (m)" if name == "length" else name, value) for name, value in edge.attributes
        ]
    if any(mark in given.get("crs", "4326") for mark in ("4326", "longlat", "crs84")):
        for vertex in raw.vertices:
            own = {name for name, _ in vertex.attributes}
            degrees = {} if own & {"lon", "lat"} else {"x": "lon", "y": "lat"}
            vertex.attributes = [(degrees.get(name, name), value) for name, value in vertex.attributes]
