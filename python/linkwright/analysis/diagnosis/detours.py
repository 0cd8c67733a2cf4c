"""Why traffic cannot be restored: nothing goes round a failure, or a cut is too narrow during one."""

import math
from collections.abc import Collection, Iterable, Iterator

import numpy as np

from linkwright.analysis.diagnosis.cuts import Cut, Cuts
from linkwright.analysis.diagnosis.figures import as_room, as_size
from linkwright.analysis.diagnosis.graph import Graph, Path, exceeds, room_in_failure
from linkwright.analysis.diagnosis.paths import title
from linkwright.instance import Transport, failure_utilisation, is_safeguarded
from linkwright.result import Cause
from linkwright.support.arrays import Ints
from linkwright.support.text import counted, listing, number

_MOST_CUTS = 10


def why_no_detour(graph: Graph, transport: Transport, shortest: Path) -> Cause | None:
    """Looks for a failure on the shortest route that no route within the limit avoids."""
    instance, root, goal = graph.instance, shortest.nodes[0], shortest.nodes[-1]
    arcs = graph.detour_arcs(transport)
    measure = graph.measure
    obstacles: list[tuple[str, list[int], list[int]]]
    obstacles = [(f"link {instance.links[link].id}", [link], []) for link in shortest.links]
    risks = dict.fromkeys(risk for link in shortest.links for risk in graph.risks[link])
    obstacles += [(str(risk), graph.at_risk[risk], []) for risk in risks if risk.threatens(transport)]
    if transport.restoration == "node":
        obstacles += [(f"node {instance.nodes[node].id}", [], [node]) for node in shortest.nodes[1:-1]]

    def length_without(links: Collection[int], nodes: Collection[int]) -> float:
        def kept(tail: int) -> list[tuple[int, int, float]]:
            return [arc for arc in arcs(tail) if arc[0] not in nodes and arc[1] not in links]

        return graph.search(root, kept, goal).distance.get(goal, math.inf)

    lengths = [length_without(links, nodes) for _, links, nodes in obstacles]
    length, (place, links, _) = max(zip(lengths, obstacles, strict=True), key=lambda pair: pair[0])
    need = f"{title(transport)} must survive the failure of {place}"
    route = "secure route" if transport.secure else "route"
    limit, usual_limit = measure.detour_limit(transport), measure.limit(transport)
    if length == math.inf:
        message = f"{need}, but every {route} that is wide enough passes it."
        cure = f"Add a {route} around {place}, or drop the restoration."
        return Cause("no_detour", message, cure, [transport.id], graph.link_ids(links))
    if limit is None or not exceeds(length, limit):
        return None
    # Its usual route needs no detour around what it avoids.
    unbridged = [obstacle for obstacle, own in zip(obstacles, lengths, strict=True) if exceeds(own, limit)]
    around = length_without(
        {e for _, own, _ in unbridged for e in own}, {v for _, _, own in unbridged for v in own}
    )
    within = measure.within(limit)
    cure = f"Raise the {measure.detour_field} of {transport.id} to at least {measure.needed(length)}"
    if exceeds(least := length_without((), ()), limit):
        message = f"{title(transport)} needs detours {within}, "
        message += f"but even its {measure.best} {route} takes {measure.taken(least)}."
        cure = f"Raise the {measure.detour_field} of {transport.id} to at least {measure.needed(least)}."
        links = shortest.links
    elif exceeds(length, usual_limit):
        message = f"{need} {within}, but the {measure.best} {route} around it takes {measure.taken(length)}."
        cure += f", or bypass {place}."
    elif around == math.inf or exceeds(around, usual_limit):
        places = listing([name for name, _, _ in unbridged])
        message = f"{title(transport)} has no detour {within} for {places}, "
        message += f"and no {route} within its {measure.noun} limit avoids them all."
        cure += f", or bypass {place}."
    else:
        return None
    return Cause("no_detour", message, cure, [transport.id], graph.link_ids(links))


def narrow_cuts(cuts: Cuts, candidates: Iterable[Cut]) -> Iterator[Cause]:
    """Those that cannot hold the traffic that must survive, without their widest link or without a risk."""
    transports = cuts.graph.instance.transports
    survives = np.array([is_safeguarded(each) for each in transports], np.bool_)
    known: set[tuple[str, ...]] = set()
    for candidate in candidates:
        for cut in cuts.views(candidate):
            cuts.graph.poll()
            whole = cuts.crossing(cut, survives)
            cause = _narrow(cuts, cut, whole.links.tolist(), whole.transports)
            if cause and tuple(cause.links) not in known:
                known.add(tuple(cause.links))
                yield cause
        if len(known) >= _MOST_CUTS:
            return


def _narrow(cuts: Cuts, cut: Cut, links: list[int], crossing: Ints) -> Cause | None:
    graph, instance = cuts.graph, cuts.graph.instance
    if not links:
        return None
    rooms = {link: cuts.room(link, cut) * room_in_failure(instance) for link in links}
    widest = max(links, key=rooms.__getitem__)
    # For each failure: the links that are down, and the transports that must survive it.
    failures = {f"its widest link, {instance.links[widest].id},": ({widest}, crossing)}
    for risk in dict.fromkeys(risk for link in links for risk in graph.risks[link]):
        survivors = crossing[cuts.threatened(risk)[crossing]]
        failures[f"the links with {risk}"] = set(graph.at_risk[risk]), survivors
    left = {
        place: math.fsum(rooms[link] for link in links if link not in down)
        for place, (down, _) in failures.items()
    }
    demands = {place: float(cuts.sizes[survivors].sum()) for place, (_, survivors) in failures.items()}
    place = min(left, key=lambda place: left[place] - demands[place])
    demand, crossing = demands[place], failures[place][1]
    if not exceeds(demand, left[place]):
        return None
    leaving = 2 * cut.side.sum() <= cut.side.size
    verb = "enter or leave" if not cut.one_way else "leave" if leaving else "enter"
    nodes = listing(graph.node_ids(np.flatnonzero(cut.side == leaving).tolist()))
    names = [
        instance.transports[index].id for index in sorted(crossing, key=lambda index: -cuts.sizes[index])
    ]
    share, secure = failure_utilisation(instance), "secure " * cut.secure
    return Cause(
        "cut_overloaded_in_failure",
        f"{secure}traffic".capitalize()
        + f" of {as_size(instance, demand)} must {verb} {nodes} in spite of a failure "
        f"({counted(len(names), 'transport')}: {listing(names, most=5)}). Without {place} the cut of "
        f"{listing(graph.link_ids(links), most=12)} has room for only {as_room(instance, left[place])}"
        f"{f' at a utilisation of {number(share)}' if share < 1 else ''}.",
        f"Add at least {as_size(instance, (demand - left[place]) / share)} of {secure}capacity "
        "on other links there, or restore less traffic.",
        names,
        graph.link_ids(links),
    )
