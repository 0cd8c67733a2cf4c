"""Networks of SNDlib, the Survivable Network Design Library, in native text or XML."""

from decimal import Context, localcontext
from typing import Any

from linkwright.formats.json_files import name_after
from linkwright.formats.sndlib.content import Content, Demand, Site, Span
from linkwright.formats.sndlib.model import Model, parse_model
from linkwright.formats.sndlib.modules import priced_capacity
from linkwright.formats.sndlib.native_syntax import parse_native
from linkwright.formats.sndlib.xml_syntax import parse_elements
from linkwright.formats.xml_tree import parse_xml
from linkwright.instance import Instance
from linkwright.support.text import counted, number
from linkwright.validation import build_instance
from linkwright.validation.field_types import Place

# The caller's own decimal context may round early.
_EXACT = Context(prec=60)


def parse_sndlib(text: str, origin: str, model: str | None = None) -> Instance:
    """Reads a network as the problem that `model` names. The instance's description says which that was."""
    chosen = parse_model(model)
    content = _content(text, origin, needed=("nodes", "links", "demands"))
    with localcontext(_EXACT):
        return _instance(content, chosen)


def parse_demands(text: str, origin: str, model: str | None) -> tuple[list[int], list[dict[str, Any]]]:
    """The transports of a demand matrix, which is a network whose links do not matter, and their lines."""
    chosen = parse_model(model)
    demands = _with_traffic(_content(text, origin, needed=("demands",)))
    with localcontext(_EXACT):
        return [demand.line for demand in demands], [_transport(demand, chosen) for demand in demands]


def defaults_of(model: Model) -> dict[str, dict[str, Any]]:
    """What a model says of every link and of every transport."""
    return {
        "links": {"duplex": model.duplex},
        "transports": {"protection": "link" if model.protected else "none"}
        | ({"restoration": "link"} if model.restored else {}),
    }


def _content(text: str, origin: str, needed: tuple[str, ...]) -> Content:
    if text.lstrip().startswith("<"):
        content = parse_elements(parse_xml(text, origin), origin, needed)
    else:
        content = parse_native(text, origin, needed)
    content.problems.raise_if_any()
    return content


def _with_traffic(content: Content) -> list[Demand]:
    # An empty demand needs no capacity in SNDlib, but a transport of size 0 would make us build links.
    return [demand for demand in content.demands if demand.routing_unit and demand.value]


def _instance(content: Content, model: Model) -> Instance:
    demands = _with_traffic(content)
    data = {
        "name": name_after(content.origin),
        "description": _description(content, model, len(content.demands) - len(demands)),
        "directed": model.directed,
        "nodes": _nodes(content.nodes),
        "links": [_link(span, model, content.origin) for span in content.links],
        "transports": [_transport(demand, model) for demand in demands],
    }
    sources: dict[object, Any] = {"nodes": content.nodes, "links": content.links, "transports": demands}

    def locate(place: Place) -> str:
        return f"{content.origin}, line {sources[place[0]][place[1]].line}" + ", id" * (place[-1] == "id")

    return build_instance(data, content.origin, lambda place: locate(place) if len(place) > 1 else None)


def _description(content: Content, model: Model, empty_demands: int) -> str:
    sentences = [model.summary]
    setups = sum(
        link.setup_cost for link in content.links if link.preinstalled.capacity and model.setup_costs
    )
    if sunk := setups + sum(link.preinstalled.cost for link in content.links):
        what = "preinstalled capacity" + (" and its setup" if setups else "")
        sentences.append(f"Costs leave out {number(float(sunk))} for {what}, a constant.")
    if model.restored and any(link.routing_cost for link in content.links):
        sentences.append(
            "Routing costs are charged on the usual load; SNDlib charges them on the worst load."
        )
    if empty_demands:
        sentences.append(f"Left out: {counted(empty_demands, 'demand')} of size 0.")
    return " ".join(sentences)


def _nodes(sites: list[Site]) -> list[dict[str, Any]]:
    # Native files do not say whether they hold degrees or pixels, and XML has to give the same instance.
    positions = [site.position for site in sites if site.position]
    axes = ("lon", "lat") if all(abs(x) <= 180 and abs(y) <= 90 for x, y in positions) else ("x", "y")
    return [
        {"id": site.id, **dict(zip(axes, map(float, site.position or ()), strict=False))} for site in sites
    ]


def _link(span: Span, model: Model, origin: str) -> dict[str, Any]:
    return {
        "id": span.id,
        "source": span.source,
        "target": span.target,
        **defaults_of(model)["links"],
        **priced_capacity(span, model, origin),
    }


def _transport(demand: Demand, model: Model) -> dict[str, Any]:
    return {
        "id": demand.id,
        "source": demand.source,
        "target": demand.target,
        "size": float(demand.routing_unit * demand.value),
        "max_hops": float(demand.max_hops) if model.hop_limits and demand.max_hops is not None else None,
        **defaults_of(model)["transports"],
    }
