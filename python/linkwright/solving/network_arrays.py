"""The instance as the paper's methods and the HiGHS models read it: numpy arrays."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from linkwright.solving.numbering import UNPROTECTED, ListedRouting, Numbered
from linkwright.support.arrays import Flags, Floats, Ints


class Routing(NamedTuple):
    """A `ListedRouting` in arrays."""

    starts: Ints
    hops: Ints

    @classmethod
    def of(cls, listed: ListedRouting) -> Self:
        return cls(*(np.array(part, np.int64) for part in listed))

    def listed(self) -> ListedRouting:
        return self.starts.tolist(), self.hops.tolist()


def members(start: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """Every index in `start[g]:start[g + 1]` of some groups: the position in `groups`, and the index."""
    counts = np.diff(start)[groups]
    positions = np.repeat(np.arange(len(groups)), counts)
    offsets = start[groups] - (np.cumsum(counts) - counts)
    return positions, offsets[positions] + np.arange(len(positions))


class Options(NamedTuple):
    """The options of link `e` are `start[e]:start[e + 1]`, narrowest first. It has at least one."""

    start: Ints
    capacity: Floats
    cost: Floats

    @property
    def link(self) -> Ints:
        """The link of each option."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    @property
    def first(self) -> Ints:
        return self.start[:-1]

    @property
    def last(self) -> Ints:
        return self.start[1:] - 1


@dataclass(frozen=True)
class Network:
    """A `Numbered` instance in arrays."""

    node_count: int
    directed: bool
    max_total_delay: float
    max_utilisation: float
    # Indexed by a hop's last bit: insecure, secure.
    protocol_cost: Floats
    protocol_delay: Floats

    link_source: Ints
    link_target: Ints
    link_delay: Floats
    link_unit_cost: Floats
    link_insecure: Flags
    link_secure: Flags
    link_duplex: Flags
    base_options: Options
    """Each link's own option and upgrades, at their capacity as it is sold."""
    modules: dict[int, list[tuple[float, float]]]
    """The (capacity, cost) of each module, for the links that have any."""
    # The risks of link `e` are `risks[risk_start[e]:risk_start[e + 1]]`: those that another link shares.
    risk_start: Ints
    risks: Ints

    source: Ints
    target: Ints
    size: Floats
    secure: Flags
    max_delay: Floats
    protection: Ints

    @classmethod
    def of(cls, numbered: Numbered) -> Self:
        links, transports = numbered.links, numbered.transports
        exposed = Counter(risk for link in links for risk in set(link.risks))
        risks = [sorted({risk for risk in link.risks if exposed[risk] > 1}) for link in links]
        return cls(
            node_count=numbered.node_count,
            directed=numbered.directed,
            max_total_delay=numbered.max_total_delay,
            max_utilisation=numbered.max_utilisation,
            protocol_cost=np.array(numbered.protocol_cost, np.float64),
            protocol_delay=np.array(numbered.protocol_delay, np.float64),
            link_source=np.array([link.source for link in links], np.int64),
            link_target=np.array([link.target for link in links], np.int64),
            link_delay=np.array([link.delay for link in links], np.float64),
            link_unit_cost=np.array([link.unit_cost for link in links], np.float64),
            link_insecure=np.array([link.insecure for link in links], np.bool_),
            link_secure=np.array([link.secure for link in links], np.bool_),
            link_duplex=np.array([link.duplex for link in links], np.bool_),
            base_options=Options(
                np.cumsum([0, *(len(link.base_options) for link in links)], dtype=np.int64),
                np.array([capacity for link in links for capacity, _ in link.base_options], np.float64),
                np.array([cost for link in links for _, cost in link.base_options], np.float64),
            ),
            modules={index: link.modules for index, link in enumerate(links) if link.modules},
            risk_start=np.cumsum([0, *map(len, risks)], dtype=np.int64),
            risks=np.array([risk for shared in risks for risk in shared], np.int64),
            source=np.array([transport.source for transport in transports], np.int64),
            target=np.array([transport.target for transport in transports], np.int64),
            size=np.array([transport.size for transport in transports], np.float64),
            secure=np.array([transport.secure for transport in transports], np.bool_),
            max_delay=np.array([transport.max_delay for transport in transports], np.float64),
            protection=np.array([transport.protection for transport in transports], np.int64),
        )

    @property
    def link_count(self) -> int:
        return len(self.link_source)

    @property
    def transport_count(self) -> int:
        return len(self.source)

    @property
    def route_transport(self) -> Ints:
        """The transport of each route of a `Routing`."""
        return np.repeat(np.arange(self.transport_count), 1 + (self.protection != UNPROTECTED))
