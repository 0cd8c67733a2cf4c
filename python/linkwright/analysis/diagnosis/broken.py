"""The limits that a routing breaks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from linkwright.analysis.checker.replay import Replay
from linkwright.analysis.diagnosis.figures import as_delay, as_limit, as_room, as_size
from linkwright.analysis.diagnosis.graph import most_load, most_ports
from linkwright.analysis.diagnosis.headroom import at_utilisation, or_utilisation
from linkwright.analysis.diagnosis.ports import give_ports, has_only
from linkwright.instance import TOLERANCE, Instance, failure_utilisation
from linkwright.result import Cause, Detour, Route
from linkwright.support.text import counted, listing


def broken_limits(instance: Instance, routes: list[Route], detours: Sequence[Detour] = ()) -> list[Cause]:
    """The capacities, worst first, and the other limits that the routes pass. None of them is a proof."""
    transports = {transport.id: transport for transport in instance.transports}
    broken = [
        *_overloads(instance, routes),
        *_overloads_in_failures(instance, routes, detours),
        *_missing_ports(instance, [*routes, *detours]),
        *_shared_risks(instance, routes),
    ]
    for route in routes:
        limit = transports[route.transport].max_delay
        if limit is not None and _passes(route.delay, limit):
            name, delay = route.transport, as_delay(instance, route.delay)
            message = (
                f"Transport {name} would take {delay}, but its delay limit is {as_limit(instance, limit)}."
            )
            cure = f"Raise the max_delay of {name} to {delay}."
            broken.append(Cause("max_delay", message, cure, [name], list(route.links)))

    total, limit = sum(route.delay for route in routes), instance.max_total_delay
    if limit is not None and _passes(total, limit):
        message = (
            f"The delays would add up to {as_delay(instance, total)}, "
            f"but the total limit is {as_limit(instance, limit)}."
        )
        broken.append(
            Cause("max_total_delay", message, f"Raise max_total_delay to {as_delay(instance, total)}.")
        )
    return broken


def _overloads(instance: Instance, routes: list[Route]) -> list[Cause]:
    sizes = {transport.id: transport.size for transport in instance.transports}
    links = {link.id: link for link in instance.links}
    users: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for route in routes:
        for name, tail in zip(route.links, route.nodes, strict=False):
            users[name][tail if links[name].duplex else links[name].source].append(route.transport)

    overloads = []
    for link in (link for link in instance.links if link.id in users):
        loads = {tail: sum(sizes[name] for name in names) for tail, names in users[link.id].items()}
        tail = max(loads, key=loads.__getitem__)
        names, load, room = users[link.id][tail], loads[tail], most_load(instance, link)
        if _passes(load, room):
            message = (
                f"Link {link.id} ({link.source} to {link.target}) would carry {as_size(instance, load)}"
                f"{f' from {tail}' if link.duplex else ''} ({listing(names, most=5)}), "
                f"but holds at most {as_room(instance, room)}{at_utilisation(instance)}."
            )
            cure = (
                f"Raise the capacity of {link.id} to {as_size(instance, load / instance.max_utilisation)}"
                f"{or_utilisation(instance, load, room)}."
            )
            overloads.append((load - room, Cause("capacity", message, cure, names, [link.id])))
    return [cause for _, cause in sorted(overloads, key=lambda entry: -entry[0])]


def _overloads_in_failures(
    instance: Instance, routes: list[Route], detours: Sequence[Detour]
) -> Iterator[Cause]:
    links, share = {link.id: link for link in instance.links}, failure_utilisation(instance)
    for name, (load, failure) in Replay(instance, routes, detours).worst_loads().items() if detours else ():
        link = links[name]
        if _passes(load, room := most_load(instance, link) * share / instance.max_utilisation):
            message = (
                f"In the failure of {' '.join(failure)}, link {name} ({link.source} to {link.target}) "
                f"would carry {as_size(instance, load)}, but holds at most {as_room(instance, room)}."
            )
            yield Cause(
                "capacity_in_failure",
                message,
                f"Raise the capacity of {name} to {as_size(instance, load / share)}.",
                [],
                [name],
            )


def _missing_ports(instance: Instance, paths: list[Route]) -> Iterator[Cause]:
    used, at_sites = {link for path in paths for link in path.links}, defaultdict(list)
    for link in instance.links:
        for end in (link.source, link.target) * (link.required or link.id in used):
            at_sites[end].append(link.id)
    for node in instance.nodes:
        if len(links := at_sites[node.id]) > most_ports(node):
            need = f"Site {node.id} would have {counted(len(links), 'link')} ({listing(links)})"
            message = f"{need}, but {has_only(node)}."
            yield Cause("ports", message, f"{give_ports(node, len(links))}.", [], links)


def _shared_risks(instance: Instance, routes: list[Route]) -> Iterator[Cause]:
    risks = {link.id: set(link.risks) for link in instance.links}
    first: dict[str, Route] = {}
    for route in routes:
        if (other := first.setdefault(route.transport, route)) is route:
            continue
        one, two = ({risk for link in each.links for risk in risks[link]} for each in (other, route))
        if shared := one & two:
            name, names = route.transport, listing(sorted(shared))
            links = [link for link in other.links + route.links if risks[link] & shared]
            message = f"Both routes of transport {name} would be at risk from {names}."
            yield Cause("shared_risk", message, f"Move the links of one route out of {names}.", [name], links)


def _passes(value: float, limit: float) -> bool:
    return value > limit * (1 + TOLERANCE)
