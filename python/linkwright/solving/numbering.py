"""The instance with numbers in place of names, as the core takes it.

Everything here is plain Python, because loading numpy takes longer than `auto` needs for a small network.
"""

import math
from collections import Counter
from typing import NamedTuple, Self

from msgspec.structs import replace

from linkwright.instance import (
    Instance,
    Link,
    Node,
    detour_delay_limit,
    detour_hop_limit,
    failure_utilisation,
    or_infinity,
)

ListedRouting = tuple[list[int], list[int]]
"""Routes in transport order, two for a protected transport, as `(starts, hops)`.

Route `r` is `hops[starts[r]:starts[r + 1]]`, from source to target. A hop is
`4 * link + 2 * (against the link's direction) + (secure protocol)`. In a partial routing, a transport that
is not routed has empty routes. After all routes come any detours, in the order of `Problem.detour_failures`.
"""

UNPROTECTED, LINK_PROTECTED, NODE_PROTECTED = range(3)
_PROTECTION_CODES = {"none": UNPROTECTED, "link": LINK_PROTECTED, "node": NODE_PROTECTED}


def base_options(link: Link) -> list[tuple[float, float]]:
    """The (capacity, cost) options worth buying, without modules, both strictly rising."""
    own = (or_infinity(link.capacity), link.keep_cost if link.existing else link.cost)
    if not link.upgrades:
        return [own]
    options = [own, *((or_infinity(upgrade.capacity), upgrade.cost) for upgrade in link.upgrades)]
    kept: list[tuple[float, float]] = []
    for capacity, cost in sorted(options, key=lambda option: (option[1], -option[0])):
        if not kept or capacity > kept[-1][0]:
            kept.append((capacity, cost))
    return kept


def idle_cost(link: Link) -> float:
    """What a link costs if nothing uses it. No option costs less, unless it is forbidden."""
    fee = link.cancel_cost if link.existing else 0
    if link.forbidden or not (fee or link.required):
        return fee
    cheapest = base_options(link)[0][1]
    return cheapest if link.required else min(fee, cheapest)


def _added_costs(link: Link) -> list[tuple[float, float]]:
    """The options at what they add to the idle cost, so that the core need not know of contracts."""
    options, idle = base_options(link), idle_cost(link)
    if not idle:
        return options
    # Two costs may differ by less than the rounding of this difference.
    widest = {cost - idle: capacity for capacity, cost in options}
    return [(capacity, cost) for cost, capacity in widest.items()]


def on_offer(instance: Instance) -> Instance:
    """The instance without its forbidden links. Numbers count the links of this one."""
    return replace(instance, links=[link for link in instance.links if not link.forbidden])


def _router_costs(node: Node, most: int) -> list[float]:
    """What a node's router costs with no link, with one, and so on up to `most`, as far as it has ports."""
    offers = [(router.ports, router.cost) for router in node.routers] or [(most, 0)]
    most = min(most, max(ports for ports, _ in offers), most if node.ports is None else node.ports)
    return [0, *(min(cost for ports, cost in offers if ports >= count) for count in range(1, most + 1))]


class NumberedSite(NamedTuple):
    transit: bool
    downtime: float
    """Minus the logarithm of its availability, so that those of a route add up."""
    port_costs: list[float]
    """What none, one, two and so on of the links that take ports add to the cost of its router.

    It has no further ports. If the list is empty, ports are free and never run out.
    """


def _sites(instance: Instance) -> tuple[list[NumberedSite], float]:
    """Also returns what the routers of the required links cost, which is infinite if ports are too few."""
    sites, fixed = [], []
    links = instance.links if any(node.routers or node.ports is not None for node in instance.nodes) else []
    ends = Counter(end for link in links for end in (link.source, link.target))
    required = Counter(end for link in links if link.required for end in (link.source, link.target))
    for node in instance.nodes:
        costs = _router_costs(node, ends[node.id])[required[node.id] :] if ends[node.id] else [0]
        fixed.append(costs[0] if costs else math.inf)
        added = [cost - costs[0] for cost in costs]
        has_plenty = not any(added) and required[node.id] + len(added) > ends[node.id]
        sites.append(NumberedSite(node.transit, -math.log(node.availability), [] if has_plenty else added))
    return sites, math.fsum(fixed)


class NumberedLink(NamedTuple):
    source: int
    target: int
    delay: float
    unit_cost: float
    insecure: bool
    secure: bool
    base_options: list[tuple[float, float]]
    modules: list[tuple[float, float]]
    duplex: bool
    risks: list[int]
    carrier: int | None
    downtime: float
    takes_ports: bool
    """A required link does not, since it has them anyway. Nor does one between nodes without `port_costs`."""


class NumberedTransport(NamedTuple):
    source: int
    target: int
    size: float
    secure: bool
    max_delay: float
    protection: int
    restoration: int
    max_detour_delay: float
    max_hops: float
    max_detour_hops: float
    diverse_carriers: bool
    min_availability: float

    @property
    def route_count(self) -> int:
        return 1 if self.protection == UNPROTECTED else 2


class Numbered(NamedTuple):
    """A valid instance. A missing limit is infinite; no tolerance is added here."""

    node_count: int
    directed: bool
    max_total_delay: float
    max_utilisation: float
    max_failure_utilisation: float
    # Indexed by a hop's last bit: insecure, secure.
    protocol_cost: tuple[float, float]
    protocol_delay: tuple[float, float]
    sites: list[NumberedSite]
    links: list[NumberedLink]
    transports: list[NumberedTransport]
    fixed_cost: float
    """What all links cost unused, with the routers of the required ones. No method's cost or bound has it."""
    lacks_ports: bool
    """Whether the required links alone take more ports than a node has."""

    @classmethod
    def of(cls, instance: Instance) -> Self:
        number = {node.id: index for index, node in enumerate(instance.nodes)}
        insecure, secure = instance.protocols.insecure, instance.protocols.secure
        risks: dict[str, int] = {}
        carriers: dict[str, int] = {}
        offered = on_offer(instance)
        sites, routers_cost = _sites(offered)
        ported = {node.id for node, site in zip(instance.nodes, sites, strict=True) if site.port_costs}
        links = [
            NumberedLink(
                number[link.source],
                number[link.target],
                link.delay,
                link.unit_cost,
                link.protocol != "secure",
                link.protocol != "insecure",
                _added_costs(link),
                [(module.capacity, module.cost) for module in link.modules],
                link.duplex,
                [risks.setdefault(risk, len(risks)) for risk in link.risks],
                None if link.carrier is None else carriers.setdefault(link.carrier, len(carriers)),
                -math.log(link.availability),
                not link.required and (link.source in ported or link.target in ported),
            )
            for link in offered.links
        ]
        transports = [
            NumberedTransport(
                number[transport.source],
                number[transport.target],
                transport.size,
                transport.secure,
                or_infinity(transport.max_delay),
                _PROTECTION_CODES[transport.protection],
                _PROTECTION_CODES[transport.restoration],
                or_infinity(detour_delay_limit(transport)),
                or_infinity(transport.max_hops),
                or_infinity(detour_hop_limit(transport)),
                transport.diverse_carriers,
                transport.min_availability or 0,
            )
            for transport in instance.transports
        ]
        total = or_infinity(instance.max_total_delay)
        costs, delays = (insecure.cost, secure.cost), (insecure.delay, secure.delay)
        return cls(
            len(number),
            instance.directed,
            total,
            instance.max_utilisation,
            failure_utilisation(instance),
            costs,
            delays,
            sites,
            links,
            transports,
            math.fsum(map(idle_cost, instance.links)) + (routers_cost if routers_cost < math.inf else 0),
            routers_cost == math.inf,
        )

    @property
    def has_ports(self) -> bool:
        """Whether the ports of some site can run out, or cost something."""
        return any(site.port_costs for site in self.sites)

    @property
    def has_availability_targets(self) -> bool:
        return any(transport.min_availability for transport in self.transports)

    def hop_delay(self, hop: int) -> float:
        """(2). The other rules of a hop are in `network_arrays`, but results need this one without numpy."""
        return self.links[hop >> 2].delay + self.protocol_delay[hop & 1]

    def route_owners(self) -> list[int]:
        """The transport of each route of a routing."""
        return [index for index, each in enumerate(self.transports) for _ in range(each.route_count)]

    def no_routes(self) -> ListedRouting:
        return [0] * (len(self.route_owners()) + 1), []
