"""Graphs as the nodes and links of an instance: GraphML, GML, node-link JSON and networkx's own."""

from collections.abc import Sequence
from pathlib import Path

from linkwright.errors import InputError
from linkwright.formats.graph_files.fields import FieldFinder
from linkwright.formats.graph_files.gml import parse_gml
from linkwright.formats.graph_files.graph_settings import Record, adapt_street_graph, demands_of, settings_of
from linkwright.formats.graph_files.graphml import parse_graphml
from linkwright.formats.graph_files.naming import name_nodes
from linkwright.formats.graph_files.raw import RawGraph
from linkwright.formats.json_files import name_after
from linkwright.formats.ledger import Entry
from linkwright.formats.measures import Measure
from linkwright.formats.options import Request
from linkwright.formats.overlay import assembly_for
from linkwright.formats.tables.assembly import Assembly, Base
from linkwright.instance import Instance
from linkwright.planning.options import warn_of_idle
from linkwright.validation import check_count
from linkwright.validation.field_types import Place
from linkwright.validation.messages import Problems, quote, some, suggestion, warn


def parse_graph(text: str, origin: str) -> RawGraph:
    """GraphML or GML, whichever the text holds."""
    is_xml = text.lstrip().startswith("<") or Path(origin).suffix.lower() == ".graphml"
    return parse_graphml(text, origin) if is_xml else parse_gml(text, origin)


def read_graph(request: Request, raw: RawGraph) -> Instance:
    return graph_instance(raw, assembly_for(request, {}), request.node_names, name_after(request.origin))


def graph_instance(
    raw: RawGraph, assembly: Assembly, node_names: str | None, name: object, **more: object
) -> Instance:
    """The graph with the assembly's tables and options laid over it. `more` are fields of the instance."""
    _check_structure(raw)
    adapt_street_graph(raw)
    data: Record = {"name": name, "directed": raw.directed, **settings_of(raw, assembly.context), **more}
    own_transports = data.get("transports") if not assembly.has("transports") else None
    transports = [each for each in own_transports or () if isinstance(each, dict)]
    data["nodes"], names = _nodes(raw, assembly, node_names, transports)
    data["links"] = _links(raw, assembly, names)
    if not assembly.has("transports") and own_transports is None:
        data["transports"] = demands_of(raw, names)
        if data["transports"] is None:
            raise InputError(f"{raw.origin}: a graph gives only the links; name a table with --transports")
    if raw.doubt and assembly.has("directed"):
        assembly.effective.add("directed")
    elif raw.doubt:
        warn(f"{raw.origin}: {raw.doubt}")
    places = {"nodes": [vertex.place for vertex in raw.vertices], "links": [edge.place for edge in raw.edges]}

    def locate(place: Place) -> str | None:
        own = places.get(str(place[0]), []) if len(place) > 1 else []
        if not own or int(place[1]) >= len(own):
            return None
        return ", ".join([own[int(place[1])], *(step for step in place[2:] if isinstance(step, str))])

    states_limits = raw.from_code or any("capacity" in link for link in data["links"])
    return assembly.build(Base(raw.origin, data, locate, states_limits, raw.option))


def _nodes(
    raw: RawGraph, assembly: Assembly, choice: str | None, transports: Sequence[Record]
) -> tuple[list[Record], dict[str, str]]:
    """The nodes, and the name that each of the graph's ids goes by."""
    finder = FieldFinder("nodes", assembly.context)
    finder.pass_over_namesakes(raw.vertices)
    found = {vertex.id: finder.record(vertex.attributes, vertex.place) for vertex in raw.vertices}
    finder.conclude()
    known = [*found, *(str(node[key]) for node in found.values() for key in ("label", "name") if key in node)]
    transports, extra_nodes = assembly.transports(known) or transports, assembly.take_nodes()
    ends = [transport.get(end) for transport in transports for end in ("source", "target")]
    mentions = {
        str(one) for one in [*ends, *(node.get("id") for node in extra_nodes)] if isinstance(one, str | int)
    }
    labels, others = (
        {id: text for id, node in found.items() if isinstance(text := node.pop(field, None), str)}
        for field in ("label", "name")
    )
    stated = (
        labels | others
        if len(mentions & {*others.values()}) > len(mentions & {*labels.values()})
        else others | labels
    )
    if choice == "label" and not stated:
        warn_of_idle("node_names", raw.origin)
    names = name_nodes({id: stated.get(id, id) for id in found}, mentions, choice, raw.origin)
    for id, node in found.items():
        node["id"] = names[id]
        # A node that goes by its label needs none, and programs that save graphs repeat the id as one.
        if id in stated and names[id] == id and (stated[id] != id or raw.from_code):
            node["label"] = stated[id]
    _merge(list(found.values()), extra_nodes, raw.origin)
    return list(found.values()), names


def _links(raw: RawGraph, assembly: Assembly, names: dict[str, str]) -> list[Record]:
    finder = FieldFinder("links", assembly.context)
    finder.pass_over_namesakes(raw.edges)
    links = [finder.record(edge.attributes, edge.place) for edge in raw.edges]
    finder.conclude()
    # Many files give ids to some edges only, or number them anew for each pair of nodes.
    has_ids = len({link["id"] for link in links if isinstance(link.get("id"), str)}) == len(links)
    for number, (link, edge) in enumerate(zip(links, raw.edges, strict=True), 1):
        link.update(
            id=link["id"] if has_ids else f"L{number}", source=names[edge.source], target=names[edge.target]
        )
    _take_speeds(links, raw.origin, assembly)
    lacking = [link for link in links if not link.keys() & {"delay", "delay_per_km"}]
    if 0 < len(lacking) < len(links) and not assembly.supplies("delay"):
        cure = f"Use {raw.option('delay_per_km')} or {raw.option('default_delay')}"
        warn(f"{raw.origin}: no delay for {_some(lacking)}, so it counts as 0. {cure}")
    return links


def _take_speeds(links: list[Record], origin: str, assembly: Assembly) -> None:
    """The Topology Zoo states speeds in bit/s, and only where they are known."""
    speeds = [(link, link.pop("speed")) for link in links if "speed" in link]
    if measured := [link for link, _ in speeds if "capacity" not in link]:
        for link, speed in speeds:
            link.setdefault("capacity", speed)
        place = f"{origin}, attribute 'LinkSpeedRaw'"
        assembly.context.ledger.enter(Entry("capacity", Measure("bit/s"), place, measured, rank=3))
        if unknown := [link for link in links if "capacity" not in link]:
            warn(
                f"{origin}: capacities come from LinkSpeedRaw, in bit/s; there is none, "
                f"and so no limit, for {_some(unknown)}"
            )


def _some(links: list[Record]) -> str:
    return some("link", [link["id"] for link in links])


def _check_structure(raw: RawGraph) -> None:
    check_count(len(raw.vertices), "nodes", raw.origin)
    check_count(len(raw.edges), "edges", raw.origin)
    problems = Problems()
    known: dict[str, str] = {}
    for vertex in raw.vertices:
        if not vertex.id:
            problems.add(vertex.place, "this node has no id")
        elif vertex.id in known:
            problems.add(
                vertex.place, f"the node id {quote(vertex.id)} is already used at {known[vertex.id]}"
            )
        known.setdefault(vertex.id, vertex.place)
    for edge in raw.edges:
        for end in (edge.source, edge.target):
            if end not in known:
                problems.add(edge.place, f"unknown node {quote(end)}" if end else "this edge lacks an end")
    problems.raise_if_any()


def _merge(nodes: list[Record], extra_nodes: Sequence[Record], origin: str) -> None:
    by_name, problems = {node["id"]: node for node in nodes}, Problems()
    for extra in extra_nodes:
        name = str(extra.get("id"))
        if name in by_name:
            by_name[name].update((key, value) for key, value in extra.items() if value is not None)
        else:
            problems.add(
                origin, f"has no node {quote(name)}, which the nodes table lists{suggestion(name, by_name)}"
            )
    problems.raise_if_any()
