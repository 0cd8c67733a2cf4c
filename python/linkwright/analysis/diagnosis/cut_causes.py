"""The causes for cuts that are too narrow."""

import numpy as np

from linkwright.analysis.diagnosis.cuts import Crossing, Cuts
from linkwright.analysis.diagnosis.figures import as_room, as_size
from linkwright.analysis.diagnosis.graph import Graph
from linkwright.analysis.diagnosis.headroom import at_utilisation, or_utilisation
from linkwright.analysis.diagnosis.packing import Shortage
from linkwright.result import Cause
from linkwright.support.text import counted, listing, number


def cut_causes(cuts: Cuts, explained: set[str]) -> list[Cause]:
    """The cuts that are too narrow even without the `explained` transports, worst first."""
    graph = cuts.graph
    others = np.array([t.id not in explained for t in graph.instance.transports], np.bool_)
    crossings = [cuts.crossing(cut, others) for cut in cuts.found.values()]
    causes = []
    for crossing in sorted(crossings, key=lambda crossing: crossing.room - crossing.demand):
        if crossing.overloaded:
            causes.append(_overloaded(graph, crossing))
        elif shortage := crossing.shortage():
            causes.append(_does_not_pack(graph, crossing, shortage))
    return causes


class CutWords:
    """The phrases that the causes for a cut are made of."""

    def __init__(self, graph: Graph, crossing: Crossing) -> None:
        instance, cut = graph.instance, crossing.cut
        largest_first = crossing.transports[np.argsort(-crossing.sizes * crossing.copies, kind="stable")]
        self.transports = [instance.transports[k].id for k in largest_first]
        self.links = graph.link_ids(crossing.links.tolist())
        self.secure = "secure " if cut.secure else ""
        self.kind = self.secure + ("" if cut.risk is None else "protected ")

        leaving = 2 * cut.side.sum() <= cut.side.size
        verb = "enter or leave" if not cut.one_way else "leave" if leaving else "enter"
        nodes = listing(graph.node_ids(np.flatnonzero(cut.side == leaving).tolist()))
        avoiding = "" if cut.risk is None else f" on routes that avoid {cut.risk}"
        twice = "; protected ones count twice" if (crossing.copies > 1).any() else ""
        names = f"{counted(len(self.transports), 'transport')}: {listing(self.transports, most=5)}{twice}"
        self.must_cross = f"must {verb} {nodes}{avoiding} ({names})"

        links = [instance.links[e] for e in crossing.links]
        terms = " with the widest upgrades" if any(link.upgrades for link in links) else ""
        if any(link.duplex for link in links):
            terms += " in that direction" if cut.one_way else " in both directions together"
        plural = "s" if len(links) > 1 else ""
        named = f"{self.secure}link{plural} {listing(self.links, most=12)}"
        self.on_links = f"{terms}{at_utilisation(instance)}, on the {named}"
        self.there = "there" if cut.risk is None else f"there that is free of {cut.risk.name}"


def _overloaded(graph: Graph, crossing: Crossing) -> Cause:
    words, demand, room = CutWords(graph, crossing), crossing.demand, crossing.room
    instance, missing = graph.instance, demand - room
    share = instance.max_utilisation
    less = "that much" if share == 1 else as_size(instance, missing)
    return Cause(
        "cut_overloaded",
        f"{words.kind}traffic".capitalize() + f" of {as_size(instance, demand)} {words.must_cross}, "
        f"but there is room for only {as_room(instance, room)}{words.on_links}.",
        f"Add at least {as_size(instance, missing / share)} of {words.secure}capacity {words.there}, "
        f"or send {less} less{or_utilisation(instance, demand, room)}.",
        words.transports,
        words.links,
    )


def _does_not_pack(graph: Graph, crossing: Crossing, shortage: Shortage) -> Cause:
    counts = shortage.places > 0
    sizes, places = crossing.sizes[counts], shortage.places[counts]
    words = CutWords(
        graph,
        crossing._replace(
            transports=crossing.transports[counts], sizes=sizes, copies=crossing.copies[counts]
        ),
    )
    if places.max() == 1:
        size = as_room(graph.instance, sizes.min()) + (" or more" if sizes.max() > sizes.min() else "")
        claim = f"{counted(shortage.needed, words.kind + 'route')} of size {size} {words.must_cross}"
        proof = f"Transports cannot be split, so there is room for only {shortage.available:,} of them"
    else:
        scale = sorted(set(zip(sizes.tolist(), places.tolist(), strict=True)), reverse=True)
        rule = listing([f"size {number(size)} as {each}" for size, each in scale], most=5)
        claim = f"{words.kind}traffic".capitalize() + f" that cannot be split {words.must_cross}"
        proof = (
            f"Counting {rule}, it needs {shortage.needed:,} places, but at most {shortage.available:,} fit"
        )
    share = graph.instance.max_utilisation
    filled = crossing._replace(rooms=crossing.rooms / share)
    headroom = ", or raise max_utilisation" if share < 1 and not filled.shortage() else ""
    return Cause(
        "cut_does_not_pack",
        f"{claim}. {proof}{words.on_links}.",
        f"Add or widen a {words.secure}link {words.there}, or divide transports into smaller ones{headroom}.",
        words.transports,
        words.links,
    )
