"""Sites whose ports are too few."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from linkwright.analysis.diagnosis.cut_causes import CutWords
from linkwright.analysis.diagnosis.cuts import Crossing, Cuts
from linkwright.analysis.diagnosis.figures import as_room, as_size
from linkwright.analysis.diagnosis.graph import Graph, exceeds, most_ports
from linkwright.instance import Node, Transport, is_safeguarded
from linkwright.result import Cause
from linkwright.support.text import counted, listing


def has_only(node: Node) -> str:
    """The end of a sentence about a site whose ports are limited."""
    most = int(most_ports(node))
    owner = "it" if most == node.ports else "its largest router"
    return f"{owner} has only {counted(most, 'port')}" if most else f"{owner} has no port"


def give_ports(node: Node, needed: int) -> str:
    """A cure, without its full stop."""
    steps = []
    if node.ports is not None and node.ports < needed:
        steps.append(f"raise the ports of {node.id} to {needed:,}")
    if node.routers and all(router.ports < needed for router in node.routers):
        steps.append(f"offer a router with {counted(needed, 'port')} at {node.id}")
    cure = " and ".join(steps)
    return cure[0].upper() + cure[1:]


def port_causes(cuts: Cuts) -> Iterator[Cause]:
    """At most one for each site."""
    graph, instance = cuts.graph, cuts.graph.instance
    required, ending = defaultdict(list), defaultdict(list)
    for position, link in enumerate(instance.links):
        for end in (link.source, link.target) * link.required:
            required[end].append(position)
    for transport in instance.transports:
        for end in (transport.source, transport.target) * (transport.source != transport.target):
            ending[end].append(transport)
    for node in (node for node in instance.nodes if most_ports(node) < math.inf):
        cause = (
            _too_many_required(graph, node, required[node.id])
            or _too_few_links(node, ending[node.id], directed=instance.directed)
            or _too_little_room(cuts, node, required[node.id])
        )
        if cause:
            yield cause


def _too_many_required(graph: Graph, node: Node, required: list[int]) -> Cause | None:
    if len(required) <= most_ports(node):
        return None
    names = graph.link_ids(dict.fromkeys(required))
    need = f"Site {node.id} needs {counted(len(required), 'port')} for required links ({listing(names)})"
    cure = f"{give_ports(node, len(required))}, or require fewer links."
    return Cause("too_few_ports", f"{need}, but {has_only(node)}.", cure, [], names)


def links_needed(transport: Transport) -> int:
    """At each of its ends."""
    return 2 if is_safeguarded(transport) else 1


def _too_few_links(node: Node, ending: list[Transport], *, directed: bool) -> Cause | None:
    # Directed links serve either what a site sends or what it receives.
    groups = defaultdict(list)
    for transport in ending:
        groups[directed and transport.source == node.id].append(transport)
    neediest = [max(group, key=links_needed) for group in groups.values()]
    if (needed := sum(map(links_needed, neediest))) <= most_ports(node):
        return None
    uses = (
        f"{'send' if each.source == node.id else 'receive'} {each.id}"
        + " even if one link fails" * (links_needed(each) > 1)
        for each in neediest
    )
    message = (
        f"Site {node.id} needs {counted(needed, 'link')} to {' and to '.join(uses)}, but {has_only(node)}."
    )
    return Cause("too_few_ports", message, f"{give_ports(node, needed)}.", [each.id for each in neediest])


def _too_little_room(cuts: Cuts, node: Node, required: list[int]) -> Cause | None:
    """The required links have their ports, and the widest others get the rest."""
    cuts.graph.poll()
    site, free = cuts.graph.index[node.id], int(most_ports(node)) - len(required)
    for cut in (cut for secure in cuts.classes for cut in cuts.views(cuts.around([site], secure))):
        crossing = cuts.crossing(cut)
        rooms = {link: cuts.room(link, cut) for link in crossing.links.tolist()}
        kept = [link for link in rooms if link in required]
        others = sorted(rooms.keys() - kept, key=lambda link: (-rooms[link], link))
        totals = list(accumulate((rooms[link] for link in others), initial=sum(rooms[link] for link in kept)))
        # A cut that is too narrow even with all its links has a cause of its own.
        enough = next((count for count, room in enumerate(totals) if not exceeds(crossing.demand, room)), 0)
        if enough > free:
            widest = crossing._replace(
                links=np.array(kept + others[:free], np.int64), rooms=np.array([totals[free]])
            )
            return _narrow_site(cuts.graph, node, widest, len(required) + enough)
    return None


def _narrow_site(graph: Graph, node: Node, widest: Crossing, needed: int) -> Cause:
    words, instance = CutWords(graph, widest), graph.instance
    room = f"That leaves room for at most {as_room(instance, widest.room)}{words.on_links}"
    if not words.links:
        room = "Its required links leave none free, and cannot carry that traffic"
    return Cause(
        "too_few_ports",
        f"{words.kind}traffic".capitalize() + f" of {as_size(instance, widest.demand)} {words.must_cross}, "
        f"but {has_only(node)}. {room}.",
        f"{give_ports(node, needed)}, or offer wider {words.secure}links there.",
        words.transports,
        words.links,
    )
