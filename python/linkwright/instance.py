"""The problem as users state it: named nodes, candidate links and transports."""

import math
from collections.abc import Iterable
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

Id = Annotated[str, Meta(min_length=1)]
Amount = Annotated[float, Meta(ge=0)]
PositiveAmount = Annotated[float, Meta(gt=0)]
Share = Annotated[float, Meta(gt=0, le=1)]
Count = Annotated[int, Meta(ge=0)]
LinkProtocol = Literal["secure", "insecure", "both"]
Protection = Literal["none", "link", "node"]

TOLERANCE = 1e-9
"""The relative amount by which a value may pass its limit."""
AVAILABILITY_TOLERANCE = 1e-12
"""The amount by which an availability may miss its target."""


class _Record(Struct, forbid_unknown_fields=True, omit_defaults=True, repr_omit_defaults=True):
    pass


class Protocol(_Record):
    """The cost and delay of each hop made with one protocol."""

    cost: Amount = 0
    delay: Amount = 0


class Protocols(_Record):
    """The two protocols that a hop can use."""

    secure: Protocol = field(default_factory=Protocol)
    insecure: Protocol = field(default_factory=Protocol)


class Router(_Record):
    """A router that a site can have. Whether it exists, and the `one_off_included`, are only shown."""

    name: Id
    ports: Count
    cost: Amount
    one_off_included: Amount = 0
    existing: bool = False


class Node(_Record):
    """A site. Its coordinates give its place on the map, and its label is shown in place of its id.

    Without `transit`, no route or detour passes through it. A link that is used or required takes one of its
    `ports`. If it has `routers`, it is charged the cheapest that has a port for each such link, and one must.
    """

    id: Id
    x: float | None = None
    y: float | None = None
    lon: float | None = None
    lat: float | None = None
    label: str | None = None
    transit: bool = True
    ports: Count | None = None
    routers: list[Router] = []
    availability: Share = 1


class Upgrade(_Record):
    """An alternative to a link's own capacity and cost. A capacity of `None` is no limit."""

    capacity: Amount | None
    cost: Amount
    one_off_included: Amount = 0


class Module(_Record):
    """Capacity that can be added to a link any number of times."""

    capacity: PositiveAmount
    cost: Amount
    one_off_included: Amount = 0


class Link(_Record):
    """A link that can be built, or that exists already.

    Each direction of a `duplex` link has the whole capacity. `modules` add to its own capacity or to an
    upgrade. `risks` name things that fail together, such as a duct. `length` is in km.

    An `existing` link costs its `keep_cost` in place of `cost`. Unused, it costs the lower of its
    `cancel_cost` and its cheapest option. A `required` link pays for that option even if unused, and nothing
    may use a `forbidden` one. `length` and the `one_off_included` in a cost are only shown.

    Two fields say what costs include already. `port_cost_included` is the one-off price of our own ports in
    each option of a new link, which an existing one pays only if it is cancelled and built again.
    `owed_months` are the months of its fee that an existing link is bound for. Its wider upgrades at a lower
    recurring price then include the `cancel_cost` too. A plan over several periods lowers it as months pass.
    """

    id: Id
    source: Id
    target: Id
    cost: Amount
    delay: Amount = 0
    unit_cost: Amount = 0
    capacity: Amount | None = None
    protocol: LinkProtocol = "both"
    existing: bool = False
    upgrades: list[Upgrade] = []
    duplex: bool = False
    modules: list[Module] = []
    risks: list[Id] = []
    length: Amount | None = None
    keep_cost: Amount = 0
    cancel_cost: Amount = 0
    required: bool = False
    forbidden: bool = False
    carrier: Id | None = None
    one_off_included: Amount = 0
    port_cost_included: Amount = 0
    owed_months: Amount = 0
    availability: Share = 1


class Transport(_Record):
    """Traffic that needs one route, or two disjoint ones when it is protected.

    With `restoration` it has a detour for the failure of any one link or risk on its route, and for
    `node` also of any one inner node. Their delay limit is `max_detour_delay`, or else `max_delay`, and
    their hop limit is `max_detour_hops`, or else `max_hops`. With `diverse_carriers`, each carrier is a
    risk to it. Its `traffic_class`, which files call `class`, is only shown.
    """

    id: Id
    source: Id
    target: Id
    size: Amount
    secure: bool = False
    max_delay: Amount | None = None
    protection: Protection = "none"
    restoration: Protection = "none"
    max_detour_delay: Amount | None = None
    max_hops: Count | None = None
    max_detour_hops: Count | None = None
    diverse_carriers: bool = False
    min_availability: Annotated[float, Meta(ge=0, le=1)] | None = None
    traffic_class: Id | None = field(default=None, name="class")


class Units(_Record):
    """The names of the units that an instance's figures are in. Sizes are in the unit of capacity."""

    cost: str | None = None
    delay: str | None = None
    capacity: str | None = None


class Instance(Struct, kw_only=True, forbid_unknown_fields=True, dict=True):
    """A network design problem. It is validated when it is read, written or solved.

    >>> instance = Instance(name="pair")
    >>> instance.add_link("VIE", "MUC", cost=30, capacity=10).id
    'L1'
    >>> instance.add_transport("VIE", "MUC", size=6, id="radar").id
    'radar'
    """

    name: str = "instance"
    description: str = ""
    directed: bool = False
    protocols: Protocols = field(default_factory=Protocols)
    max_total_delay: Amount | None = None
    max_utilisation: Share = 1
    """A load may fill only this share of the capacity that is charged."""
    max_failure_utilisation: Share | None = None
    """The same during a failure. It is no less than `max_utilisation`, which is its default."""
    units: Units = field(default_factory=Units)
    months_included: PositiveAmount | None = None
    """The term that costs are totals over. All of a cost but its `one_off_included` is paid monthly."""
    nodes: list[Node] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    transports: list[Transport] = field(default_factory=list)

    def add_node(
        self,
        id: str,
        *,
        x: float | None = None,
        y: float | None = None,
        lon: float | None = None,
        lat: float | None = None,
        label: str | None = None,
        transit: bool = True,
        ports: int | None = None,
        routers: Iterable[Router] = (),
        availability: float = 1,
    ) -> Node:
        """Adds a node, or sets the fields of one that a link has brought in."""
        node = self._node(id)
        node.x, node.y, node.lon, node.lat, node.label = x, y, lon, lat, label
        node.transit, node.ports, node.availability = transit, ports, availability
        node.routers = list(routers)
        return node

    def add_link(
        self,
        source: str,
        target: str,
        *,
        cost: float,
        delay: float = 0,
        unit_cost: float = 0,
        capacity: float | None = None,
        protocol: LinkProtocol = "both",
        existing: bool = False,
        upgrades: Iterable[Upgrade] = (),
        duplex: bool = False,
        modules: Iterable[Module] = (),
        risks: Iterable[str] = (),
        length: float | None = None,
        keep_cost: float = 0,
        cancel_cost: float = 0,
        required: bool = False,
        forbidden: bool = False,
        carrier: str | None = None,
        one_off_included: float = 0,
        port_cost_included: float = 0,
        owed_months: float = 0,
        availability: float = 1,
        id: str | None = None,
    ) -> Link:
        """Adds a link, and its ends if they are new. The default ids are L1, L2, ..."""
        self._node(source)
        self._node(target)
        id = f"L{len(self.links) + 1}" if id is None else id
        link = Link(id, source, target, cost, delay, unit_cost, capacity, protocol, existing, list(upgrades))
        link.duplex, link.modules, link.length = duplex, list(modules), length
        link.risks = [risks] if isinstance(risks, str) else list(risks)
        link.keep_cost, link.cancel_cost, link.one_off_included = keep_cost, cancel_cost, one_off_included
        link.required, link.forbidden, link.carrier = required, forbidden, carrier
        link.port_cost_included, link.owed_months = port_cost_included, owed_months
        link.availability = availability
        self.links.append(link)
        return link

    def add_transport(
        self,
        source: str,
        target: str,
        *,
        size: float,
        secure: bool = False,
        max_delay: float | None = None,
        protection: Protection = "none",
        restoration: Protection = "none",
        max_detour_delay: float | None = None,
        max_hops: int | None = None,
        max_detour_hops: int | None = None,
        diverse_carriers: bool = False,
        min_availability: float | None = None,
        traffic_class: str | None = None,
        id: str | None = None,
    ) -> Transport:
        """Adds a transport. The default ids are T1, T2, ..."""
        id = f"T{len(self.transports) + 1}" if id is None else id
        transport = Transport(
            id, source, target, size, secure, max_delay, protection, restoration, max_detour_delay
        )
        transport.max_hops, transport.max_detour_hops = max_hops, max_detour_hops
        transport.diverse_carriers, transport.min_availability = diverse_carriers, min_availability
        transport.traffic_class = traffic_class
        self.transports.append(transport)
        return transport

    def _node(self, id: str) -> Node:
        # `nodes` is a plain list that users may edit, so the remembered positions are only hints.
        positions: dict[str, int] = self.__dict__.get("_positions", {})
        at = positions.get(id)
        if len(positions) != len(self.nodes) or (at is not None and self.nodes[at].id != id):
            positions = {node.id: i for i, node in enumerate(self.nodes)}
        self.__dict__["_positions"] = positions
        if id not in positions:
            positions[id] = len(self.nodes)
            self.nodes.append(Node(id))
        return self.nodes[positions[id]]

    def __repr__(self) -> str:
        counts = f"{len(self.nodes)} nodes, {len(self.links)} links, {len(self.transports)} transports"
        return f"<Instance {self.name!r}: {counts}>"


def is_safeguarded(transport: Transport) -> bool:
    """Whether it must survive a failure."""
    return transport.protection != "none" or transport.restoration != "none"


def or_infinity(limit: float | None) -> float:
    return math.inf if limit is None else limit


def detour_delay_limit(transport: Transport) -> float | None:
    return transport.max_delay if transport.max_detour_delay is None else transport.max_detour_delay


def detour_hop_limit(transport: Transport) -> int | None:
    return transport.max_hops if transport.max_detour_hops is None else transport.max_detour_hops


def has_restoration(instance: Instance) -> bool:
    return any(transport.restoration != "none" for transport in instance.transports)


def failure_utilisation(instance: Instance) -> float:
    return instance.max_failure_utilisation or instance.max_utilisation


def priced_parts(link: Link) -> list[Link | Upgrade | Module]:
    """All of a link that has a `cost` and a `one_off_included`."""
    return [link, *link.upgrades, *link.modules]
