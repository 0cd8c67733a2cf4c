"""Holds a solution to the instance, and to everything that it states.

This package is the second opinion on the solvers, so it shares no logic with them: it reads the named
records, and has its own copy of each tolerance.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from linkwright.analysis.checker.figures import TOLERANCE, figure, same, within
from linkwright.analysis.checker.orders import stated_idle_link, stated_link
from linkwright.analysis.checker.purchases import cheapest, idle_price, options
from linkwright.analysis.checker.replay import Replay, key_of
from linkwright.analysis.checker.sites import port_faults, ports_taken, router_for, stated_site
from linkwright.analysis.checker.uptime import SHORTFALL, Uptime, total
from linkwright.instance import Instance, Transport
from linkwright.result import Detour, Result, Route, UsedLink
from linkwright.support.text import counted, listing, rounded_up

_OPTIMALITY_GAP = 1e-6


def check(instance: Instance, result: Result) -> list[str]:
    """Returns what is wrong with a design. A result without one is not valid."""
    if result.status in ("infeasible", "unknown"):
        if result.routes or result.detours or result.links or result.cost is not None:
            return [f"the status is {result.status}, yet the solution states a design or a cost"]
        return [f"the solution holds no design: its status is {result.status}"]
    return list(_Audit(instance).violations(result))


class _Audit:
    """Walks the routes, and adds up their loads, cost and delay on the way."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.links = {link.id: link for link in instance.links}
        self.nodes = {node.id: node for node in instance.nodes}
        self.end_points = {node.id for node in instance.nodes if not node.transit}
        self.protocols = {"secure": instance.protocols.secure, "insecure": instance.protocols.insecure}
        # The load of a duplex link is kept by the node that it comes from.
        self.loads: dict[str, dict[str | None, float]] = defaultdict(lambda: defaultdict(float))
        self.cost = 0.0
        self.delay = 0.0
        # Once a route is missing or cannot be followed, stated totals would only repeat that fault.
        self.totals_known = True
        self.replay: Replay | None = None

    def violations(self, result: Result) -> Iterator[str]:
        routes: dict[str, list[Route]] = defaultdict(list)
        for route in result.routes:
            routes[route.transport].append(route)
        detours: dict[str, list[Detour]] = defaultdict(list)
        for detour in result.detours:
            detours[detour.transport].append(detour)
        faults = []
        for transport in self.instance.transports:
            own = self._transport(transport, routes[transport.id], detours[transport.id])
            faults += [f"transport {transport.id}: {fault}" for fault in own]
        known = {transport.id for transport in self.instance.transports}
        for name in (name for name in routes | detours if name not in known):
            self.totals_known = False
            kind = "route" if name in routes else "detour"
            faults.append(f"transport {name}: has a {kind}, but is not in the instance")
        yield from faults
        if result.detours or any(transport.restoration != "none" for transport in self.instance.transports):
            if not faults:
                self.replay = Replay(self.instance, result.routes, result.detours)
                yield from (faults := list(self.replay.faults()))
            self.totals_known &= not faults
        if not faults:
            yield from self._availability(result.availability, routes, detours)
        limit = self.instance.max_total_delay
        if not within(self.delay, limit):
            yield f"the total delay {rounded_up(self.delay)} is over its limit of {figure(limit)}"
        yield from self._links(result.links)
        yield from self._idle_links(result.idle_links)
        yield from self._sites(result)
        yield from self._claims(result)

    def _transport(self, transport: Transport, routes: list[Route], detours: list[Detour]) -> Iterator[str]:
        needed = 1 if transport.protection == "none" else 2
        if len(routes) != needed:
            self.totals_known = False
            yield f"has {counted(len(routes), 'route')} and needs {needed}"
        for route in routes:
            yield from self._route(transport, route, is_usual=True)
        for detour in detours:
            if not detour.failures or None in map(key_of, detour.failures):
                yield "has a detour that does not name one link, risk, node or carrier for each failure"
            for fault in self._route(transport, detour, is_usual=False):
                yield f"its detour for {listing([str(failure) for failure in detour.failures])}: {fault}"
        if len(routes) == needed == 2:
            first, second = routes
            if shared := sorted(set(first.links) & set(second.links)):
                yield f"is protected, but both routes use {listing(shared)}"
            elif shared := sorted(self._risks(first) & self._risks(second)):
                yield f"is protected, but both routes are at risk from {listing(shared)}"
            elif transport.diverse_carriers and (
                shared := sorted(self._carriers(first) & self._carriers(second))
            ):
                yield f"needs diverse carriers, but both routes use {listing(shared)}"
            # `_route` has held the stated nodes to the links.
            shared = sorted(set(first.nodes[1:-1]) & set(second.nodes[1:-1]))
            if shared and transport.protection == "node":
                yield f"has node protection, but both routes pass through {listing(shared)}"

    def _risks(self, route: Route) -> set[str]:
        return {risk for name in route.links if name in self.links for risk in self.links[name].risks}

    def _carriers(self, route: Route) -> set[str]:
        links = (self.links[name] for name in route.links if name in self.links)
        return {link.carrier for link in links if link.carrier is not None}

    def _route(self, transport: Transport, route: Route, *, is_usual: bool) -> Iterator[str]:
        if len(route.protocols) != len(route.links):
            self.totals_known = False
            yield f"has {counted(len(route.links), 'link')} but {counted(len(route.protocols), 'protocol')}"
            return
        here, delay = transport.source, 0.0
        nodes = [here]
        for name, protocol_name in zip(route.links, route.protocols, strict=True):
            link, protocol = self.links.get(name), self.protocols.get(protocol_name)
            if link is None or protocol is None:
                self.totals_known = False
                yield f"uses {name if link is None else protocol_name}, which is not in the instance"
                return
            if here == link.source:
                here = link.target
            elif here == link.target:
                here = link.source
                if self.instance.directed:
                    yield f"uses link {name} against its direction"
            else:
                self.totals_known = False
                yield f"its route breaks at {here}: link {name} joins {link.source} and {link.target}"
                return
            if link.forbidden:
                yield f"uses link {name}, which is forbidden"
            if link.protocol not in ("both", protocol_name):
                yield f"uses the {protocol_name} protocol on link {name}, which does not offer it"
            if transport.secure and protocol_name != "secure":
                yield f"must be secure, but uses the insecure protocol on link {name}"
            self.loads[name][nodes[-1] if link.duplex else None] += transport.size * is_usual
            nodes.append(here)
            delay += link.delay + protocol.delay
            self.cost += (protocol.cost + link.unit_cost * transport.size) * is_usual
        self.delay += delay * is_usual
        limit, most_hops = transport.max_delay, transport.max_hops
        if not is_usual and transport.max_detour_delay is not None:
            limit = transport.max_detour_delay
        if not is_usual and transport.max_detour_hops is not None:
            most_hops = transport.max_detour_hops

        if here != transport.target:
            yield f"its route ends at {here}, not at {transport.target}"
        if len(set(nodes)) < len(nodes):
            yield f"visits {listing([node for node, n in Counter(nodes).items() if n > 1])} more than once"
        if not within(delay, limit):
            yield f"its delay {rounded_up(delay)} is over its limit of {figure(limit)}"
        if most_hops is not None and len(route.links) > most_hops:
            yield f"has {counted(len(route.links), 'hop')}, over its limit of {most_hops:,}"
        if barred := [node for node in nodes[1:-1] if node in self.end_points]:
            yield f"passes through {listing(barred)}, which may not relay"
        if route.nodes != nodes and (route.nodes or route.links):
            yield f"states the nodes {listing(route.nodes)}, but its links pass {listing(nodes)}"
        if not same(route.delay, delay):
            yield f"states the delay {figure(route.delay)}, but its route takes {figure(delay)}"

    def _availability(
        self, stated: dict[str, float], routes: dict[str, list[Route]], detours: dict[str, list[Detour]]
    ) -> Iterator[str]:
        uptime = Uptime(self.instance)
        for transport in self.instance.transports:
            name, target = transport.id, transport.min_availability
            if target is None and name not in stated:
                continue
            share = total(uptime.terms(routes[name], detours[name]))
            if target is not None and share < target - SHORTFALL:
                yield f"transport {name}: its availability {share!r} is under its target of {target!r}"
            if not abs(stated.get(name, share) - share) <= SHORTFALL:
                yield f"transport {name}: states the availability {stated[name]!r}, but that is {share!r}"
        for name in stated:
            if name not in routes:
                yield f"transport {name}: has an availability, but is not in the instance"

    def _sites(self, result: Result) -> Iterator[str]:
        """Routers are charged whether or not any site is listed."""
        taken = ports_taken(self.instance, self.loads)
        for node in self.instance.nodes:
            yield from port_faults(node, taken[node.id])
            if router := router_for(node, taken[node.id]):
                self.cost += router.cost
            elif node.routers and taken[node.id]:
                self.totals_known = False
        if not self.totals_known:
            return
        stated = result.sites + result.idle_sites
        for site in stated:
            if site.id in self.nodes:
                yield from stated_site(site, self.nodes[site.id], taken[site.id])
            else:
                yield f"site {site.id}: is listed, but is not in the instance"
        listed = Counter(site.id for site in stated)
        for name, times in listed.items():
            if times > 1:
                yield f"site {name}: is listed {times} times"
        for name in taken if result.sites else ():
            if name not in listed:
                yield f"site {name}: has links, but is not listed"

    def _links(self, stated: list[UsedLink]) -> Iterator[str]:
        for name, times in Counter(used.id for used in stated).items():
            if times > 1:
                yield f"link {name}: is listed {times} times"
            if name not in self.links:
                yield f"link {name}: is listed, but is not in the instance"
            elif name not in self.loads and self.totals_known:
                yield f"link {name}: is listed, but no route uses it"
        by_name = {used.id: used for used in stated}
        priced = True
        worst_loads = self.replay.worst_loads() if self.replay else {}
        failure_share = self.instance.max_failure_utilisation or self.instance.max_utilisation
        for name, directions in self.loads.items():
            link, load = self.links[name], max(directions.values())
            worst, failure = worst_loads.get(name, (0.0, ("", "")))
            peak, share, setting, when = load, self.instance.max_utilisation, "max_utilisation", ""
            if worst / failure_share > load / share:
                peak, share, setting = worst, failure_share, "max_failure_utilisation"
                when = f" in the failure of {' '.join(failure)}"
            needed = peak / share / (1 + TOLERANCE)
            charged = cheapest(link, needed)
            if charged is None:
                priced = False
                room = f"its capacity of {figure(max(option.capacity for option in options(link)))}"
                if share < 1:
                    room = f"{figure(100 * share)}% ({setting}) of {room}"
                way = " in one direction" if link.duplex else ""
                yield f"link {name}: its load {rounded_up(peak)}{way}{when} is over {room}"
                continue
            self.cost += charged.cost
            if name not in by_name:
                yield f"link {name}: is used by a route, but is not listed"
            elif self.totals_known:
                yield from stated_link(by_name[name], link, load, needed, charged)
                yield from self._stated_worst(by_name[name], max(load, worst))
        self.totals_known &= priced

    def _idle_links(self, stated: list[UsedLink]) -> Iterator[str]:
        """They are charged whether or not they are listed."""
        self.cost += sum(idle_price(link) for name, link in self.links.items() if name not in self.loads)
        for idle in stated if self.totals_known else ():
            if idle.id in self.loads:
                yield f"link {idle.id}: is listed as idle, but a route uses it"
            elif idle.id not in self.links:
                if idle.cost:
                    yield f"link {idle.id}: is paid for, but is not in the instance"
            # A free link that is only kept orders nothing.
            elif idle.cost or idle.action != "keep" or self.links[idle.id].keep_cost:
                yield from stated_idle_link(idle, self.links[idle.id])
        for name, times in Counter(idle.id for idle in stated).items():
            if times > 1:
                yield f"link {name}: is listed {times} times as idle"

    def _stated_worst(self, used: UsedLink, worst: float) -> Iterator[str]:
        states = f"link {used.id}: states"
        if used.worst_load is not None and not same(used.worst_load, worst):
            yield f"{states} the worst load {figure(used.worst_load)}, but that is {figure(worst)}"
        elif used.worst_failure is not None:
            key = key_of(used.worst_failure)
            if not (self.replay and key and same(self.replay.loads(key).get(used.id), worst)):
                yield f"{states} that its worst load is in the failure of {used.worst_failure}, but it is not"

    def _claims(self, result: Result) -> Iterator[str]:
        cost, bound = result.cost, result.lower_bound
        if self.totals_known and not same(cost, self.cost):
            yield f"the solution states the cost {figure(cost)}, but the design costs {figure(self.cost)}"
        if result.months_included not in (None, term := self.instance.months_included):
            yield f"the solution states a term of {figure(result.months_included)} months, not {figure(term)}"
        if result.status not in ("optimal", "feasible"):
            yield f"the status {result.status} is not known"
        if cost is None:
            return
        if bound is not None and not within(bound, cost):
            yield f"the lower bound {figure(bound)} is above the cost {figure(cost)}"
        if result.status == "optimal" and (bound is None or bound < cost * (1 - _OPTIMALITY_GAP)):
            yield f"the status is optimal, but the lower bound ({figure(bound)}) does not prove it"
        gap = None if bound is None else (cost - bound) / cost if cost else 0.0
        if gap is None or result.gap is None:
            agrees = gap is result.gap
        else:
            agrees = abs(result.gap - gap) <= _OPTIMALITY_GAP
        if not agrees:
            yield f"the solution states the gap {figure(result.gap)}, but cost and bound give {figure(gap)}"
