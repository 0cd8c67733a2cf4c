"""Cuts that more traffic must cross than their links can hold."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from linkwright.analysis.diagnosis.graph import Graph, Risk, exceeds
from linkwright.analysis.diagnosis.packing import Shortage, find_shortage, may_not_pack, ways_to_count
from linkwright.support.arrays import Flags, Floats, Ints

_MOST_CUTS = 20


class Cut(NamedTuple):
    """The links that leave the nodes of `side`. With `secure`, only secure links and transports count.

    `places` is a way to count the transports that is worth trying here. With `one_way`, only the traffic that
    leaves counts. With a `risk`, only the links without it count, and one route of each pair it threatens.
    """

    side: Flags
    secure: bool
    places: Ints | None = None
    one_way: bool = False
    risk: Risk | None = None


class Crossing(NamedTuple):
    """What crosses a cut. A duplex link has two `rooms` if both directions count."""

    cut: Cut
    links: Ints
    rooms: Floats
    transports: Ints
    sizes: Floats
    copies: Ints

    @property
    def demand(self) -> float:
        return float(self.sizes @ self.copies)

    @property
    def room(self) -> float:
        return float(self.rooms.sum())

    @property
    def overloaded(self) -> bool:
        return exceeds(self.demand, self.room)

    def shortage(self) -> Shortage | None:
        """A proof that the transports do not fit when each is kept whole."""
        if not may_not_pack(self.sizes, self.copies, self.rooms):
            return None
        hint = [] if self.cut.places is None else [self.cut.places[self.transports]]
        return find_shortage(
            self.sizes, self.copies, self.rooms, chain(ways_to_count(self.sizes, self.rooms), hint)
        )


class Cuts:
    """Tests cuts, and keeps those that are too narrow."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        instance, transports = graph.instance, graph.instance.transports
        self.node_count = len(graph.out)
        self.link_ends = np.array(graph.ends, np.int64).reshape(-1, 2)
        self.capacity = np.array(graph.capacity, np.float64)
        self.duplex = np.array([link.duplex for link in instance.links], np.bool_)
        ends = [(graph.index[t.source], graph.index[t.target]) for t in transports]
        self.transport_ends = np.array(ends, np.int64).reshape(-1, 2)
        self.sizes = np.array([t.size for t in transports], np.float64)
        self.copies = np.array([1 + (t.protection != "none") for t in transports], np.int64)
        self.demand = self.sizes * self.copies
        self._diverse = np.array([t.diverse_carriers for t in transports], np.bool_)
        self.ways = [True] if instance.directed else [False, True] if self.duplex.any() else [False]
        """The values of `Cut.one_way` worth trying."""
        self._secure_links = np.array(graph.offers_secure, np.bool_)
        self._secure_transports = np.array([t.secure for t in transports], np.bool_)
        self.found: dict[bytes, Cut] = {}

    @property
    def classes(self) -> list[bool]:
        """The values of `Cut.secure` worth trying."""
        return [False, True] if self._secure_transports.any() and not self._secure_links.all() else [False]

    def links(self, secure: bool) -> Flags:
        return self._secure_links | (not secure)

    def transports(self, secure: bool) -> Flags:
        return self._secure_transports | (not secure)

    def threatened(self, risk: Risk) -> Flags:
        return self._diverse | (risk.kind == "risk")

    def room(self, link: int, cut: Cut) -> float:
        """In both directions together, if both count."""
        return self.graph.capacity[link] * (2 if self.duplex[link] and not cut.one_way else 1)

    def around(self, nodes: list[int], secure: bool) -> Cut:
        side = np.zeros(self.node_count, np.bool_)
        side[nodes] = True
        return Cut(side, secure)

    def heaviest_ends(self, secure: bool) -> list[tuple[int, int]]:
        """The pairs of different nodes with traffic, the most first."""
        traffic: dict[tuple[int, int], float] = defaultdict(float)
        for k in np.flatnonzero(self.transports(secure)):
            source, target = self.transport_ends[k].tolist()
            if source != target:
                traffic[source, target] += self.demand[k]
        return sorted(traffic, key=lambda pair: -traffic[pair])

    def examine(self, candidates: Iterable[Cut]) -> None:
        for candidate in candidates:
            for crossing in self._crossings(candidate):
                self.graph.poll()
                # Without any link, each transport has a cause of its own.
                if crossing.links.size and (crossing.overloaded or crossing.shortage()):
                    self.found.setdefault(crossing.links.tobytes(), crossing.cut)
            if len(self.found) >= _MOST_CUTS:
                return

    def views(self, candidate: Cut) -> list[Cut]:
        """Each way to look at a cut. One direction comes first, since it says more."""
        views = [candidate._replace(side=side, one_way=True) for side in (candidate.side, ~candidate.side)]
        return views * (True in self.ways) + [candidate] * (False in self.ways)

    def _crossings(self, candidate: Cut) -> Iterator[Crossing]:
        for cut in self.views(candidate):
            yield (whole := self.crossing(cut))
            if self.graph.at_risk and (whole.copies > 1).any() and whole.links.tobytes() not in self.found:
                risks = Counter(risk for link in whole.links.tolist() for risk in self.graph.risks[link])
                yield from (self.crossing(cut._replace(risk=risk)) for risk, n in risks.items() if n > 1)

    def crossing(self, cut: Cut, among: Flags | None = None) -> Crossing:
        """What crosses a cut, of all transports or of those `among`."""

        def crosses(ends: Ints, outwards: bool) -> Flags:
            inside = cut.side[ends]
            differ: Flags = inside[:, 0] != inside[:, 1]
            return differ & inside[:, 0] if outwards else differ

        usable = crosses(self.link_ends, self.graph.instance.directed) & self.links(cut.secure)
        bound = crosses(self.transport_ends, cut.one_way) & self.transports(cut.secure)
        copies = self.copies
        if cut.risk is not None:
            usable[self.graph.at_risk[cut.risk]] = False
            copies = (copies - 1) * self.threatened(cut.risk)
        links = np.flatnonzero(usable)
        transports = np.flatnonzero(bound & (copies > 0) & (True if among is None else among))
        rooms = np.repeat(self.capacity[links], 1 + (self.duplex[links] & (not cut.one_way)))
        return Crossing(cut, links, rooms, transports, self.sizes[transports], copies[transports])
