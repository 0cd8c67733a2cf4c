"""The instance as the solvers read it: flat arrays, with indices in place of names."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from linkwright.instance import Instance, Link

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

UNPROTECTED, LINK_PROTECTED, NODE_PROTECTED = range(3)
_PROTECTION_CODES = {"none": UNPROTECTED, "link": LINK_PROTECTED, "node": NODE_PROTECTED}


class Routing(NamedTuple):
    """Routes in transport order, two for a protected transport.

    Route `r` is `hops[starts[r]:starts[r + 1]]`, from source to target. A hop is
    `4 * link + 2 * (against the link's direction) + (secure protocol)`. In a partial routing, a
    transport that is not routed has empty routes.
    """

    starts: Ints
    hops: Ints


def limit_or_infinity(limit: float | None) -> float:
    return math.inf if limit is None else limit


def cost_steps(link: Link) -> list[tuple[float, float]]:
    """The (capacity, cost) options worth buying, both strictly rising."""
    own = (limit_or_infinity(link.capacity), 0 if link.existing else link.cost)
    if not link.upgrades:
        return [own]
    options = [own, *((limit_or_infinity(upgrade.capacity), upgrade.cost) for upgrade in link.upgrades)]
    steps: list[tuple[float, float]] = []
    for capacity, cost in sorted(options, key=lambda option: (option[1], -option[0])):
        if not steps or capacity > steps[-1][0]:
            steps.append((capacity, cost))
    return steps


@dataclass(frozen=True)
class Network:
    """A valid instance in arrays. A missing limit is infinite; no tolerance is added here."""

    node_count: int
    directed: bool
    max_total_delay: float
    # Indexed by a hop's last bit: insecure, secure.
    protocol_cost: Floats
    protocol_delay: Floats

    link_source: Ints
    link_target: Ints
    link_delay: Floats
    link_unit_cost: Floats
    link_insecure: Flags
    link_secure: Flags
    # The steps of link `e` are `step_start[e]:step_start[e + 1]`; there is at least one.
    step_start: Ints
    step_capacity: Floats
    step_cost: Floats

    source: Ints
    target: Ints
    size: Floats
    secure: Flags
    max_delay: Floats
    protection: Ints

    @classmethod
    def of(cls, instance: Instance) -> Self:
        index = {node.id: i for i, node in enumerate(instance.nodes)}
        links, transports = instance.links, instance.transports
        protocols = (instance.protocols.insecure, instance.protocols.secure)
        steps = [cost_steps(link) for link in links]
        return cls(
            node_count=len(index),
            directed=instance.directed,
            max_total_delay=limit_or_infinity(instance.max_total_delay),
            protocol_cost=np.array([protocol.cost for protocol in protocols], np.float64),
            protocol_delay=np.array([protocol.delay for protocol in protocols], np.float64),
            link_source=np.array([index[link.source] for link in links], np.int64),
            link_target=np.array([index[link.target] for link in links], np.int64),
            link_delay=np.array([link.delay for link in links], np.float64),
            link_unit_cost=np.array([link.unit_cost for link in links], np.float64),
            link_insecure=np.array([link.protocol != "secure" for link in links], np.bool_),
            link_secure=np.array([link.protocol != "insecure" for link in links], np.bool_),
            step_start=np.cumsum([0, *map(len, steps)], dtype=np.int64),
            step_capacity=np.array([capacity for own in steps for capacity, _ in own], np.float64),
            step_cost=np.array([cost for own in steps for _, cost in own], np.float64),
            source=np.array([index[transport.source] for transport in transports], np.int64),
            target=np.array([index[transport.target] for transport in transports], np.int64),
            size=np.array([transport.size for transport in transports], np.float64),
            secure=np.array([transport.secure for transport in transports], np.bool_),
            max_delay=np.array([limit_or_infinity(t.max_delay) for t in transports], np.float64),
            protection=np.array([_PROTECTION_CODES[t.protection] for t in transports], np.int64),
        )

    @property
    def link_count(self) -> int:
        return len(self.link_source)

    @property
    def transport_count(self) -> int:
        return len(self.source)

    @property
    def link_capacity(self) -> Floats:
        """The capacity of each link's widest step."""
        return self.step_capacity[self.step_start[1:] - 1]

    @property
    def route_transport(self) -> Ints:
        """The transport of each route of a `Routing`."""
        return np.repeat(np.arange(self.transport_count), 1 + (self.protection != UNPROTECTED))

    def no_routes(self) -> Routing:
        return Routing(np.zeros(len(self.route_transport) + 1, np.int64), np.zeros(0, np.int64))
