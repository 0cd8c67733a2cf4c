"""A result joined to its instance: every figure that the map and the page show."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from msgspec.structs import replace

from linkwright.analysis.classes import Classes, class_name
from linkwright.analysis.failures import KINDS, AnyFailure, Failures, name_of, require_design_of
from linkwright.errors import InputError
from linkwright.instance import Instance, Link, Transport, failure_utilisation
from linkwright.planning.bill_words import routers_cost
from linkwright.planning.differences import Kind
from linkwright.planning.order_list import NodeNames, orders_of, ports_cost, tally, without_ports
from linkwright.planning.orders import add_orders, mentions_security
from linkwright.planning.provenance import provenance_of
from linkwright.result import Action, Detour, Diagnosis, Downtime, Result, Route, UsedLink
from linkwright.support.text import counted, listing, money, number, percent, with_unit
from linkwright.validation import validate

NEARLY_FULL = 0.9
_COST_KINDS = {
    "build": "New links",
    "upgrade": "Upgrades of existing links",
    "replace": "Replacements of existing links",
    "keep": "Existing links that are kept",
    "cancel": "Cancellation fees",
}

LinkKind = Literal[
    Action, "existing", "unused", "unused existing", "candidate", "forbidden", "at fault", Kind, "unchanged"
]


@dataclass
class LinkFacts:
    """`order` is set for the links of the order list, and `used` too if they carry routes or detours.

    `loads` are from its source, and back.
    """

    index: int
    link: Link
    kind: LinkKind
    max_utilisation: float
    failure_utilisation: float
    order: UsedLink | None = None
    used: UsedLink | None = None
    loads: list[float] = field(default_factory=lambda: [0.0, 0.0])
    secure_hops: int = 0
    insecure_hops: int = 0

    @property
    def fill(self) -> float | None:
        """The load as a share of the most that the capacity may carry."""
        if not self.used or not self.used.capacity:
            return None
        return self.used.load / self.used.capacity / self.max_utilisation

    @property
    def worst_fill(self) -> float | None:
        """The same in the worst failure."""
        if not self.used or not self.used.capacity or self.used.worst_load is None:
            return None
        return self.used.worst_load / self.used.capacity / self.failure_utilisation

    @property
    def nearly_full(self) -> bool:
        return (self.fill or 0) >= NEARLY_FULL

    @property
    def state(self) -> str:
        if self.order is None or self.kind != self.order.action:
            return self.kind
        return f"to {self.kind}" + ("" if self.used or self.kind == "cancel" else ", though unused")

    @property
    def protocol(self) -> str:
        """The protocols that routes use on the link."""
        return "insecure" if not self.secure_hops else "both" if self.insecure_hops else "secure"


@dataclass
class TransportFacts:
    """Without a design, `routes` are those of the closest routing, if there is one."""

    index: int
    transport: Transport
    routes: list[Route] = field(default_factory=list)
    detours: list[Detour] = field(default_factory=list)
    availability: float | None = None
    downtime: Downtime | None = None

    @property
    def needs(self) -> list[str]:
        transport = self.transport
        needs = {
            "secure": transport.secure,
            f"{transport.protection} protection": transport.protection != "none",
            f"{transport.restoration} restoration": transport.restoration != "none",
            "diverse carriers": transport.diverse_carriers,
        }
        return [need for need, is_stated in needs.items() if is_stated]

    @property
    def delay(self) -> float | None:
        """The delay of the slower route."""
        return max((route.delay for route in self.routes), default=None)

    @property
    def hops(self) -> int | None:
        return max((len(route.links) for route in self.routes), default=None)

    @property
    def slack(self) -> float | None:
        delay, limit = self.delay, self.transport.max_delay
        if delay is None or limit is None:
            return None
        return 0.0 if math.isclose(delay, limit) else limit - delay

    @property
    def fill(self) -> float | None:
        """The delay as a share of its limit."""
        delay, limit = self.delay, self.transport.max_delay
        return delay / limit if delay is not None and limit else None

    @property
    def nearly_full(self) -> bool:
        return (self.fill or 0) >= NEARLY_FULL


class FailureFacts(NamedTuple):
    kind: str
    name: str
    position: int
    """Among the instance's links, nodes, risks or carriers."""
    failure: AnyFailure
    cut_off: list[str]
    """Without those that end at a failed node."""
    size_cut_off: float
    loads: dict[str, float]
    """Of the links that its detours use."""

    @property
    def unknown(self) -> bool:
        """Whether the limit on work left nothing to say about rerouting."""
        return bool(self.failure.untried) and not self.failure.reroutable


class ClassFacts(NamedTuple):
    name: str
    transports: int
    exposed: dict[str, int]
    """By the kind of failure, how many of them some one failure cuts off."""
    worst: TransportFacts
    """That with the lowest availability."""


class Facts:
    """Raises `InputError` for a result that does not belong to the instance."""

    def __init__(self, instance: Instance, result: Result) -> None:
        self.provenance = provenance_of(instance)
        self.instance = instance = validate(instance)
        self.result = result = replace(result)
        self.units, self.names = instance.units, NodeNames(instance.nodes)
        self.mentions_security = mentions_security(instance)
        self.has_design = result.status in ("optimal", "feasible")
        self.diagnosis = Diagnosis() if self.has_design else result.diagnosis or Diagnosis()
        self.nodes = {node.id: i for i, node in enumerate(instance.nodes)}
        self.links = {
            link.id: LinkFacts(
                i, link, self._idle(link), instance.max_utilisation, failure_utilisation(instance)
            )
            for i, link in enumerate(instance.links)
        }
        risks = dict.fromkeys(risk for link in instance.links for risk in link.risks)
        self.risks = {risk: i for i, risk in enumerate(risks)}
        carriers = dict.fromkeys(link.carrier for link in instance.links if link.carrier)
        self.carriers = {carrier: i for i, carrier in enumerate(carriers)}
        self.classes = Classes(instance)
        self.transports = {t.id: TransportFacts(i, t) for i, t in enumerate(instance.transports)}
        if self.has_design:
            require_design_of(instance, result)
            self._add_design()
        else:
            self._require_own_diagnosis()
            for cause in self.diagnosis.causes + self.diagnosis.broken_limits:
                for link in cause.links:
                    self.links[link].kind = "at fault"
        for route in result.routes if self.has_design else self.diagnosis.closest_routes:
            self.transports[route.transport].routes.append(route)
        for detour in result.detours:
            self.transports[detour.transport].detours.append(detour)
        self.sites = {site.id: site for site in result.sites + result.idle_sites if self.has_design}
        self.used = [link for link in self.links.values() if link.used]
        ordered = orders_of(result) if self.has_design else []
        pairs = Counter(frozenset((order.source, order.target)) for order in ordered)
        self.parallel = {order.id for order in ordered if pairs[frozenset((order.source, order.target))] > 1}
        self.orders, self.tally = [self.links[used.id] for used in ordered], tally(ordered)
        self.arrow = "→" if instance.directed else "\N{EN DASH}"

    @property
    def summary(self) -> str:
        result = self.result
        if not self.has_design or result.cost is None:
            return "Proven infeasible" if result.status == "infeasible" else "No design found"
        proof = "proven optimal" if result.status == "optimal" else f"gap {percent(result.gap or 0)}"
        if result.gap is None:
            proof = "no lower bound"
        links, months = counted(len(self.links), "link"), self.instance.months_included
        term = f" over {number(months)} months" if months else ""
        return (
            f"Cost {with_unit(money(result.cost), self.units.cost)}{term}, {proof}, "
            f"{len(self.used):,} of {links} used"
        )

    @property
    def costs(self) -> dict[str, float]:
        """The cost by kind. Kinds that cost nothing are left out."""
        orders = [link.order for link in self.orders if link.order]
        protocols = self.instance.protocols
        costs = {
            **{
                name: math.fsum(without_ports(order).cost for order in orders if order.action == action)
                for action, name in _COST_KINDS.items()
            },
            "Our own ports": ports_cost(orders),
            "Routers": routers_cost(self.result),
            "Secure hops": protocols.secure.cost * sum(link.secure_hops for link in self.used),
            "Insecure hops": protocols.insecure.cost * sum(link.insecure_hops for link in self.used),
        }
        if not self.mentions_security:
            costs["Hops"] = costs.pop("Secure hops") + costs.pop("Insecure hops")
        costs["Traffic, by size"] = math.fsum(link.link.unit_cost * sum(link.loads) for link in self.used)
        return {kind: cost for kind, cost in costs.items() if cost}

    @cached_property
    def failures(self) -> dict[tuple[str, str], FailureFacts]:
        """By kind and name, the worst first. The map alone does without them."""
        if not self.has_design:
            return {}
        analysis = Failures(self.instance, self.result)
        links = {id: link.index for id, link in self.links.items()}
        positions = {"carrier": self.carriers, "risk": self.risks, "link": links, "node": self.nodes}
        found = ((kind, name_of(failure), failure) for kind in positions for failure in analysis.of(kind))
        rows = [
            FailureFacts(
                kind,
                name,
                positions[kind][name],
                each,
                *analysis.passing(each),
                analysis.replay.loads((kind, name)),
            )
            for kind, name, each in found
        ]
        rows.sort(key=lambda row: analysis.harm(row.cut_off), reverse=True)
        return {(row.kind, row.name): row for row in rows}

    @property
    def class_rows(self) -> list[ClassFacts]:
        """The most vital first. There are none without a design."""
        exposed: dict[str, set[str]] = {}
        for row in sorted(self.failures.values(), key=lambda row: KINDS.index(row.kind)):
            exposed.setdefault(row.kind, set()).update(row.cut_off)
        return [
            ClassFacts(
                class_name(name),
                len(own),
                {kind: len(cut_off.intersection(own)) for kind, cut_off in exposed.items()},
                min(map(self.transports.__getitem__, own), key=lambda row: row.availability or 0),
            )
            for name, own in self.classes.group(self.transports if self.has_design else ()).items()
        ]

    def _idle(self, link: Link) -> LinkKind:
        if link.forbidden:
            return "forbidden"
        if not self.has_design:
            return "existing" if link.existing else "candidate"
        return "unused existing" if link.existing else "unused"

    def _add_design(self) -> None:
        add_orders(self.instance, self.result)
        for order in orders_of(self.result):
            self.links[order.id].order, self.links[order.id].kind = order, order.action or "build"
        for downtime in self.result.downtimes:
            row = self.transports[downtime.transport]
            row.availability, row.downtime = self.result.availability[downtime.transport], downtime
        for used in self.result.links:
            self.links[used.id].used = used
        for route in self.result.routes:
            size = self.transports[route.transport].transport.size
            for name, protocol, tail in zip(route.links, route.protocols, route.nodes, strict=False):
                link = self.links[name]
                link.secure_hops += protocol == "secure"
                link.insecure_hops += protocol != "secure"
                link.loads[tail != link.link.source] += size

    def _require_own_diagnosis(self) -> None:
        """Without a design to check, the names are all that ties a result to its instance."""
        causes, routes = self.diagnosis.causes + self.diagnosis.broken_limits, self.diagnosis.closest_routes
        links = {link for cause in causes for link in cause.links}
        links.update(link for route in routes for link in route.links)
        transports = {name for cause in causes for name in cause.transports}
        transports.update(route.transport for route in routes)
        nodes = {node for route in routes for node in route.nodes}
        problems = [
            f"its diagnosis names {kind} that the instance lacks: {listing(sorted(unknown))}"
            for kind, unknown in (
                ("links", links - self.links.keys()),
                ("transports", transports - self.transports.keys()),
                ("nodes", nodes - self.nodes.keys()),
            )
            if unknown
        ]
        if self.result.instance != self.instance.name:
            problems.insert(0, f"it was written for the instance {self.result.instance!r}")
        if problems:
            raise InputError([f"the solution does not match the instance {self.instance.name!r}", *problems])
