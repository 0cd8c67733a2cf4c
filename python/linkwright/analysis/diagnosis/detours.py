"""Why traffic cannot be restored: nothing goes round a failure, or a cut is too narrow during one."""

import math
from collections.abc import Collection, Iterable, Iterator

import numpy as np

from linkwright.analysis.diagnosis.cuts import Cut, Cuts
from linkwright.analysis.diagnosis.figures import as_delay, as_limit, as_room, as_size
from linkwright.analysis.diagnosis.graph import Graph, Path, exceeds
from linkwright.analysis.diagnosis.paths import title
from linkwright.instance import Instance, Transport, failure_utilisation
from linkwright.result import Cause
from linkwright.support.text import counted, listing, number

_MOST_CUTS = 10


def _room_in_failure(instance: Instance) -> float:
    """Relative to the usual room."""
    return failure_utilisation(instance) / instance.max_utilisation


def why_no_detour(graph: Graph, transport: Transport, fastest: Path) -> Cause | None:
    """Looks for a failure on the fastest route that no route in time avoids."""
    instance, root, goal = graph.instance, fastest.nodes[0], fastest.nodes[-1]
    arcs = graph.usable_arcs(transport.secure, transport.size / _room_in_failure(instance))
    obstacles: list[tuple[str, list[int], list[int]]]
    obstacles = [(f"link {instance.links[link].id}", [link], []) for link in fastest.links]
    risks = dict.fromkeys(risk for link in fastest.links for risk in graph.risks[link])
    obstacles += [(f"the risk {risk}", graph.at_risk[risk], []) for risk in risks]
    if transport.restoration == "node":
        obstacles += [(f"node {instance.nodes[node].id}", [], [node]) for node in fastest.nodes[1:-1]]

    def delay_without(links: Collection[int], nodes: Collection[int]) -> float:
        def kept(tail: int) -> list[tuple[int, int, float]]:
            return [arc for arc in arcs(tail) if arc[0] not in nodes and arc[1] not in links]

        return graph.search(root, kept, goal).distance.get(goal, math.inf)

    delays = [delay_without(links, nodes) for _, links, nodes in obstacles]
    delay, (place, links, _) = max(zip(delays, obstacles, strict=True), key=lambda pair: pair[0])
    need = f"{title(transport)} must survive the failure of {place}"
    route = "secure route" if transport.secure else "route"
    limit = transport.max_delay if transport.max_detour_delay is None else transport.max_detour_delay
    if delay == math.inf:
        message = f"{need}, but every {route} that is wide enough passes it."
        cure = f"Add a {route} around {place}, or drop the restoration."
        return Cause("no_detour", message, cure, [transport.id], graph.link_ids(links))
    if limit is None or not exceeds(delay, limit):
        return None
    # Its usual route needs no detour around what it avoids.
    unbridged = [obstacle for obstacle, own in zip(obstacles, delays, strict=True) if exceeds(own, limit)]
    around = delay_without(
        {e for _, own, _ in unbridged for e in own}, {v for _, _, own in unbridged for v in own}
    )
    within = f"within a delay of {as_limit(instance, limit)}"
    cure = f"Raise the max_detour_delay of {transport.id} to at least {as_delay(instance, delay)}"
    if exceeds(least := delay_without((), ()), limit):
        message = f"{title(transport)} needs detours {within}, "
        message += f"but even its fastest {route} takes {as_delay(instance, least)}."
        cure = f"Raise the max_detour_delay of {transport.id} to at least {as_delay(instance, least)}."
        links = fastest.links
    elif exceeds(delay, transport.max_delay):
        message = f"{need} {within}, but the fastest {route} around it takes {as_delay(instance, delay)}."
        cure += f", or bypass {place}."
    elif around == math.inf or exceeds(around, transport.max_delay):
        places = listing([name for name, _, _ in unbridged])
        message = (
            f"{title(transport)} has no detour {within} for {places}, and no {route} in time avoids them all."
        )
        cure += f", or bypass {place}."
    else:
        return None
    return Cause("no_detour", message, cure, [transport.id], graph.link_ids(links))


def narrow_cuts(cuts: Cuts, candidates: Iterable[Cut]) -> Iterator[Cause]:
    """Those that cannot hold the traffic that must survive, without their widest link or without a risk."""
    transports = cuts.graph.instance.transports
    survives = np.array(
        [(each.restoration, each.protection) != ("none", "none") for each in transports], np.bool_
    )
    known: set[tuple[str, ...]] = set()
    for candidate in candidates:
        for cut in cuts.views(candidate):
            cuts.graph.poll()
            whole = cuts.crossing(cut, survives)
            cause = _narrow(cuts, cut, whole.links.tolist(), whole.transports.tolist())
            if cause and tuple(cause.links) not in known:
                known.add(tuple(cause.links))
                yield cause
        if len(known) >= _MOST_CUTS:
            return


def _narrow(cuts: Cuts, cut: Cut, links: list[int], crossing: list[int]) -> Cause | None:
    graph, instance = cuts.graph, cuts.graph.instance
    if not links:
        return None
    ways = {link: 1 + (instance.links[link].duplex and not cut.one_way) for link in links}
    rooms = {link: graph.capacity[link] * _room_in_failure(instance) * ways[link] for link in links}
    widest = max(links, key=rooms.__getitem__)
    failures = {f"its widest link, {instance.links[widest].id},": [widest]}
    failures |= {
        f"the links with the risk {risk}": graph.at_risk[risk] for link in links for risk in graph.risks[link]
    }
    left = {
        place: math.fsum(rooms[link] for link in links if link not in down)
        for place, down in failures.items()
    }
    place, demand = min(left, key=left.__getitem__), float(cuts.sizes[crossing].sum())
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
        + f" of {as_size(instance, demand)} must {verb} {nodes} in any one failure "
        f"({counted(len(names), 'transport')}: {listing(names, most=5)}). Without {place} the cut of "
        f"{listing(graph.link_ids(links), most=12)} has room for only {as_room(instance, left[place])}"
        f"{f' at a utilisation of {number(share)}' if share < 1 else ''}.",
        f"Add at least {as_size(instance, (demand - left[place]) / share)} of {secure}capacity "
        "on other links there, or restore less traffic.",
        names,
        graph.link_ids(links),
    )
