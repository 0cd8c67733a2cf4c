"""What a solve returns, and what it reports on the way."""

import math
from collections.abc import Callable
from typing import Literal

from msgspec import Struct, field

from linkwright.instance import Node, Units

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Action = Literal["build", "upgrade", "replace", "keep", "cancel"]
RouterAction = Literal["buy", "replace", "remove", "keep"]


class ModuleCount(Struct):
    """So many modules of one capacity."""

    capacity: float
    count: int


class Failure(Struct, omit_defaults=True, repr_omit_defaults=True):
    """The one link, risk, node or carrier that fails."""

    link: str | None = None
    risk: str | None = None
    node: str | None = None
    carrier: str | None = None

    def __str__(self) -> str:
        return ", ".join(
            f"{kind} {name}" for kind in self.__struct_fields__ if (name := getattr(self, kind)) is not None
        )


class UsedLink(Struct, omit_defaults=True, repr_omit_defaults=True):
    """A link that routes or detours use, with the capacity and cost of the option that is charged.

    Both include any modules. The load of a duplex link is that of its busier direction. `length` is in
    km. A solution from elsewhere may state no more than the first four fields.

    With restoration, `worst_load` is the most that it ever carries, and `worst_failure` what causes that.
    `one_off` is the part of `cost` that is paid once, and `port_cost` the part for our own ports. A link that
    exists has `old_capacity` and `old_cost`.
    """

    id: str
    load: float
    capacity: float | None
    cost: float
    source: str | None = None
    target: str | None = None
    action: Action | None = None
    length: float | None = None
    modules: list[ModuleCount] = []
    worst_load: float | None = None
    worst_failure: Failure | None = None
    carrier: str | None = None
    one_off: float | None = None
    old_capacity: float | None = None
    old_cost: float | None = None
    port_cost: float | None = None


class Site(Struct, omit_defaults=True, repr_omit_defaults=True):
    """A node, with the ports that its links take, and its router if it has one.

    `one_off` is the part of `cost` that is paid once. A site that has a router today has `old_router` and
    `old_cost`. A solution from elsewhere may state no more than the first two fields.
    """

    id: str
    ports: int
    router: str | None = None
    cost: float | None = None
    action: RouterAction | None = None
    router_ports: int | None = None
    one_off: float | None = None
    old_router: str | None = None
    old_cost: float | None = None


class WeakPart(Struct, omit_defaults=True, repr_omit_defaults=True):
    """A link or node, and the `gain` in a transport's availability if it never failed."""

    gain: float
    link: str | None = None
    node: str | None = None


class Downtime(Struct, omit_defaults=True, repr_omit_defaults=True):
    """What goes with a transport's availability: its class, its target, and the parts that cost it most."""

    transport: str
    traffic_class: str | None = field(default=None, name="class")
    min_availability: float | None = None
    parts: list[WeakPart] = []


class Bill(Struct):
    """What links and routers cost today and with a design: a month if there is a term, or else in all."""

    today: float
    new: float
    one_off: float
    months: float | None

    @property
    def saving(self) -> float:
        """Over the whole term, after what is paid once."""
        return (self.today - self.new) * (self.months or 1) - self.one_off

    @property
    def months_to_pay_back(self) -> float | None:
        return self.one_off / (self.today - self.new) if self.months and self.new < self.today else None


class Route(Struct):
    """One path of a transport, with a link and a protocol for each hop."""

    transport: str
    nodes: list[str]
    links: list[str]
    protocols: list[Literal["secure", "insecure"]]
    delay: float


class Detour(Route):
    """The path that a transport takes during each of some failures."""

    failures: list[Failure]


class Cause(Struct):
    """One reason why there is no design, and the change that would cure it."""

    kind: str
    message: str
    cure: str
    transports: list[str] = field(default_factory=list)
    links: list[str] = field(default_factory=list)


class Diagnosis(Struct):
    """Why a run ended without a design.

    Each of `causes` is a proof of infeasibility. Without one, `closest_routes` is the least-violating
    routing found, which is not a design, and `broken_limits` says what it breaks.
    """

    causes: list[Cause] = field(default_factory=list)
    closest_routes: list[Route] = field(default_factory=list)
    broken_limits: list[Cause] = field(default_factory=list)


class LinkChange(Struct):
    """A link that two designs pay for differently. It is `None` in one that neither uses nor lists it."""

    before: UsedLink | None
    after: UsedLink | None


class RouterChange(Struct):
    """A site whose router two designs pay for differently. It is `None` in one that gives it no router."""

    before: Site | None
    after: Site | None


class Changes(Struct):
    """How a design differs from the one that the run started from.

    `cost_before` is `None` if that had no cost, or one in another unit or over another term.
    """

    links_added: list[str]
    links_removed: list[str]
    links_resized: list[str]
    transports_added: list[str]
    transports_removed: list[str]
    transports_rerouted: list[str]
    cost_before: float | None = None
    links: list[LinkChange] = []
    routers: list[RouterChange] = []


class Reading(Struct):
    """What a column of the instance's tables was read as, or without a `column` the whole sheet or file.

    `read_as` is a field, a table or `not read`. A row of the settings counts as a column.
    """

    table: str
    column: str | None
    read_as: str
    unit: str | None = None


class LimitPrice(Struct):
    """An estimate, from the multipliers, of what one more unit of a limit would save.

    `id` names the link for `capacity` and the transport for `max_delay`.
    """

    kind: Literal["capacity", "max_delay", "max_total_delay"]
    id: str | None
    limit: float
    estimated_saving_per_unit: float


class MemberStats(Struct):
    """What one search or bound did in a run.

    `share` is its part of the work, which only `auto` tells. `designs` and `bounds` count the times that it
    improved the run's, and `saving` is what those designs took off the cost. `lower_bound` is its own best.
    """

    name: str
    share: float | None
    designs: int
    saving: float
    bounds: int
    lower_bound: float | None


def relative_gap(cost: float | None, lower_bound: float | None) -> float | None:
    if cost is None or lower_bound is None:
        return None
    return (cost - lower_bound) / cost if cost else 0.0


class Progress(Struct):
    """The state of a run at one moment. `cost` is `None` until there is a design."""

    seconds: float
    phase: str
    cost: float | None
    lower_bound: float

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)


class Result(Struct, kw_only=True, dict=True):
    """A design with its lower bound, or the reason why there is none.

    `optimal` and `infeasible` are proofs. `lower_bound` is `None` only for `infeasible`.
    """

    instance: str
    status: Status
    cost: float | None
    lower_bound: float | None
    gap: float | None
    seconds: float
    links: list[UsedLink]
    routes: list[Route]
    detours: list[Detour] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)
    """The nodes that have links."""
    availability: dict[str, float] = field(default_factory=dict)
    """By transport, the share of the time that it is up. It is empty unless the instance gives any."""
    downtimes: list[Downtime] = field(default_factory=list)
    """One for each availability: the most vital class first, and in each the worst transport first."""
    method: str | None = None
    design_by: str | None = None
    """The search, or other step, that found the design."""
    bound_by: str | None = None
    """The relaxation that proved the bound."""
    members: list[MemberStats] = field(default_factory=list)
    interrupted: bool = False
    history: list[Progress] = field(default_factory=list)
    diagnosis: Diagnosis | None = None
    changes: Changes | None = None
    limit_prices: list[LimitPrice] = field(default_factory=list)
    idle_links: list[UsedLink] = field(default_factory=list)
    """Links that nothing uses, but that exist or are required."""
    idle_sites: list[Site] = field(default_factory=list)
    """Nodes that have a router today, and no link in the design."""
    nodes: list[Node] = field(default_factory=list)
    """The label and the place of each node that has a label or a place on the globe."""
    units: Units = field(default_factory=Units)
    mentions_security: bool = True
    """If the instance does not, the protocols of the routes mean nothing."""
    months_included: float | None = None
    caveats: list[str] = field(default_factory=list)
    """What the instance's files say that the design does not keep, or keeps in a way of its own.

    For a design that must survive a failure, the first says how many of its links have no known duct.
    """
    options: dict[str, bool | float | str | list[str]] = field(default_factory=dict)
    """The keywords that `read` was given for the instance, without those that name other files."""
    readings: list[Reading] = field(default_factory=list)

    @property
    def bill(self) -> Bill | None:
        """`None` without a design, or if there is neither a term nor a fee for anything that exists."""
        items: list[UsedLink | Site] = [*self.links, *self.idle_links, *self.sites, *self.idle_sites]
        today, months = math.fsum(item.old_cost or 0 for item in items), self.months_included
        if self.cost is None or not (today or months):
            return None
        one_off = math.fsum(item.one_off or 0 for item in items)
        recurring = math.fsum((item.cost or 0) - (item.one_off or 0) for item in items)
        return Bill(today / (months or 1), recurring / (months or 1), one_off, months)

    def _draw_with(self, draw: Callable[["Result"], str]) -> None:
        """Says how to draw the map, which needs the instance. It is no part of the solution file."""
        self.__dict__["_draw"] = draw

    def _repr_svg_(self) -> str | None:
        """The map, for notebooks."""
        draw = self.__dict__.get("_draw")
        return None if draw is None else str(draw(self))

    def __repr__(self) -> str:
        if self.cost is None:
            return f"<Result {self.instance!r}: {self.status}>"
        figures = f"cost {self.cost:.10g}, gap {self.gap or 0:.2%}, {len(self.links)} links"
        return f"<Result {self.instance!r}: {self.status}, {figures}>"
