"""Why a transport cannot do without one carrier."""

from linkwright.analysis.diagnosis.graph import Graph, Path, Risk
from linkwright.analysis.diagnosis.paths import any_of, title
from linkwright.instance import Transport
from linkwright.result import Cause
from linkwright.support.text import listing


def why_one_carrier(graph: Graph, transport: Transport, route: Path) -> Cause | None:
    """Looks for a carrier on some route that every other route uses too."""
    risks = dict.fromkeys(risk for link in route.links for risk in graph.risks[link])
    causes = (_depends_on(graph, transport, risk) for risk in risks if risk.kind == "carrier")
    return next(filter(None, causes), None)


def _depends_on(graph: Graph, transport: Transport, carrier: Risk) -> Cause | None:
    source, target = graph.index[transport.source], graph.index[transport.target]
    carried = set(graph.at_risk[carrier])
    arcs = graph.route_arcs(transport) if transport.restoration == "none" else graph.detour_arcs(transport)
    reached = graph.search(source, lambda node: [arc for arc in arcs(node) if arc[1] not in carried], target)
    if target in reached.distance:
        return None
    need = f"{title(transport)} must survive the failure of a carrier, but only {carrier.name}"
    for end in (source, target):
        links = [link for link, ends in enumerate(graph.ends) if end in ends]
        if carried.issuperset(links):
            site = graph.instance.nodes[end].id
            cure = f"Offer a link of another carrier at {site}, or drop diverse_carriers."
            return Cause("one_carrier", f"{need} serves {site}.", cure, [transport.id], graph.link_ids(links))

    side = reached.distance.keys()
    names = graph.link_ids(
        sorted({link for node in side for head, link, _ in arcs(node) if head not in side})
    )
    return Cause(
        "one_carrier",
        f"{need} leads on from {listing(graph.node_ids(sorted(side)))} "
        f"with a {'secure ' * transport.secure}link that is wide enough.",
        f"Offer a link of another carrier beside {any_of(names)}, or drop diverse_carriers.",
        [transport.id],
        names,
    )
