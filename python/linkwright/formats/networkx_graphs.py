"""Instances from networkx graphs, and back. Only `to_networkx` imports networkx."""

import json
from collections.abc import Mapping
from typing import Any

from linkwright.errors import InputError, UnsupportedError
from linkwright.formats.graph_files import graph_instance
from linkwright.formats.graph_files.fields import unpacked
from linkwright.formats.graph_files.raw import Attributes, Edge, RawGraph, Vertex
from linkwright.formats.options import Figure
from linkwright.formats.records import Records, plain_data, table_of, to_records
from linkwright.formats.tables.assembly import Assembly
from linkwright.formats.tables.context import Context
from linkwright.instance import Instance
from linkwright.result import Result
from linkwright.validation.doubts import warn_of_doubts
from linkwright.validation.field_types import plain
from linkwright.validation.messages import quote

_ORIGIN = "from_networkx"


class _Attributes(dict[str, Any]):
    """Attributes whose lists and records networkx can save, since its writers all go through `items`."""

    def items(self) -> Any:
        nested = {key: json.dumps(value) for key, value in super().items() if isinstance(value, list | dict)}
        return {**dict(super().items()), **nested}.items()


def from_networkx(
    graph: Any,
    transports: Records | None = None,
    *,
    cost_per_km: Figure | None = None,
    delay_per_km: Figure | None = None,
    default_cost: Figure | None = None,
    default_delay: Figure | None = None,
) -> Instance:
    """Builds an instance from any kind of networkx graph. A node's id is `str(node)`.

    Attributes of nodes and edges are read as in a GraphML file. Those of the graph may give `name`,
    `description`, `protocols`, `max_total_delay`, `max_utilisation`, `units` and `transports`.

    Args:
        graph: Its edges are the links.
        transports: Records or a data frame, as for `from_records`. They replace the graph's own.
        cost_per_km: The cost of a link that states none, for each km of its length.
        delay_per_km: The same for its delay.
        default_cost: The cost of a link that still has none.
        default_delay: The same for its delay. Each of these four may be a text with a unit, as in `"5 ms"`.
    """
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"{_ORIGIN}: expected a networkx graph, found {quote(graph)}")
    if transports is None:
        transports = unpacked(graph.graph.get("transports", []))  # type: ignore[assignment]
    if isinstance(transports, list | tuple):
        transports = [_with_ids_as_ends(transport, graph) for transport in transports]
    rates = {
        "cost_per_km": cost_per_km,
        "delay_per_km": delay_per_km,
        "default_cost": default_cost,
        "default_delay": default_delay,
    }
    options = plain_data({name: value for name, value in rates.items() if value is not None}, _ORIGIN)
    assembly = Assembly({"transports": [table_of(transports, "transports")]}, options, Context())
    name, description = (plain_data(graph.graph.get(key), _ORIGIN) for key in ("name", "description"))
    instance = graph_instance(
        _raw_graph(graph), assembly, "id", name or "instance", description=description or ""
    )
    warn_of_doubts(instance, _ORIGIN)
    return instance


def to_networkx(instance: Instance, result: Result | None = None) -> Any:
    """The instance as a `MultiGraph`, or a `MultiDiGraph` if it is directed, with link ids as edge keys.

    With a `result`, edges also get `used` and `load`. `from_networkx` reads the graph back. When networkx
    saves it, as with `write_graphml`, attributes that are lists or records are written as JSON text.
    """
    try:
        import networkx
    except ImportError:
        raise UnsupportedError("to_networkx needs networkx; install it with: pip install networkx") from None
    data = to_records(instance)
    graph = networkx.MultiDiGraph() if data.pop("directed") else networkx.MultiGraph()
    graph.graph = _Attributes()
    graph.node_attr_dict_factory = graph.edge_attr_dict_factory = _Attributes
    for node in data.pop("nodes"):
        graph.add_node(node.pop("id"), **_stated(node))
    loads = {} if result is None else {link.id: link.load for link in result.links}
    if strays := loads.keys() - {link["id"] for link in data["links"]}:
        raise InputError(f"the result is for another instance: this one has no link {quote(min(strays))}")
    for link in data.pop("links"):
        if result is not None:
            link |= {"used": link["id"] in loads, "load": loads.get(link["id"], 0.0)}
        graph.add_edge(link.pop("source"), link.pop("target"), key=link.pop("id"), **_stated(link))
    graph.graph.update(_stated(data | {"units": _stated(data["units"]) or None}))
    return graph


def _stated(record: dict[str, Any]) -> dict[str, Any]:
    """networkx's algorithms take a missing attribute, not `None`, as no limit."""
    return {name: value for name, value in record.items() if value is not None and value != []}


def _raw_graph(graph: Any) -> RawGraph:
    raw = RawGraph(_ORIGIN, graph.is_directed(), from_code=True)
    raw.attributes = _attributes({key: graph.graph[key] for key in graph.graph if key != "transports"})
    for node, data in graph.nodes(data=True):
        raw.vertices.append(Vertex(f"{_ORIGIN}, node {quote(node)}", str(node), _attributes(data)))
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    for source, target, *key, data in edges:
        if key and isinstance(key[0], str):
            data = {"id": key[0], **data}
        place = f"{_ORIGIN}, edge ({', '.join(map(quote, (source, target, *key)))})"
        raw.edges.append(Edge(place, str(source), str(target), _attributes(data)))
    return raw


def _attributes(data: Mapping[object, object]) -> Attributes:
    return [(str(name), _plain_if_possible(data[name])) for name in data]


def _plain_if_possible(value: object) -> object:
    """Graphs carry all sorts of objects. One that a field cannot take is reported by the validation."""
    try:
        return plain(value)
    except (TypeError, ValueError, RecursionError):
        return value


def _with_ids_as_ends(transport: object, graph: Any) -> object:
    """Lets a transport name a node by the object itself, such as a tuple."""
    if not isinstance(transport, Mapping):
        return transport
    ends = {end: str(transport[end]) for end in ("source", "target") if transport.get(end) in graph}
    return {**transport, **ends}
