"""What a design loses when a link or a node fails, or all the links of a risk or a carrier."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from msgspec import Struct

from linkwright.analysis.checker import check
from linkwright.analysis.checker.replay import Replay
from linkwright.analysis.classes import Classes
from linkwright.analysis.rerouting import Rerouter
from linkwright.errors import InputError
from linkwright.instance import Instance, Link
from linkwright.result import Detour, Result
from linkwright.validation import validate

_VIOLATIONS_SHOWN = 5
_MOST_WORK = 1_000_000
"""For rerouting after all failures of one kind: about a second."""


class LinkFailure(Struct):
    """The effect of losing one link.

    `cut_off` are the transports that lose all their routes, and `size_cut_off` is the sum of their sizes.
    `stay_up` are those that lose one route but keep their other.

    `reroutable` are transports that are cut off, and that together fit on new routes in the design's spare
    capacity. They are chosen greedily, so at least `size_reroutable` could be rerouted. `untried` are those
    for which no new route was sought, because the limit on work was reached.

    `detours` are the planned ones. Their transports are restored, and so not cut off.

    If the instance has classes, `by_class` groups `cut_off`, the most vital first. Those without a class are
    under the empty name.
    """

    link: str
    cut_off: list[str]
    size_cut_off: float
    stay_up: list[str]
    reroutable: list[str] = []
    size_reroutable: float = 0.0
    untried: list[str] = []
    detours: list[Detour] = []
    by_class: dict[str, list[str]] = {}


class NodeFailure(Struct):
    """The effect of losing a node with its links, in the terms of `LinkFailure`.

    `ending_here` are those of `cut_off` that start or end at the node, which no route can save.
    """

    node: str
    cut_off: list[str]
    size_cut_off: float
    stay_up: list[str]
    reroutable: list[str] = []
    size_reroutable: float = 0.0
    untried: list[str] = []
    ending_here: list[str] = []
    detours: list[Detour] = []
    by_class: dict[str, list[str]] = {}


class RiskFailure(Struct):
    """The effect of losing the design's `links` that have a risk, in the terms of `LinkFailure`."""

    risk: str
    cut_off: list[str]
    size_cut_off: float
    stay_up: list[str]
    reroutable: list[str] = []
    size_reroutable: float = 0.0
    untried: list[str] = []
    links: list[str] = []
    detours: list[Detour] = []
    by_class: dict[str, list[str]] = {}


class CarrierFailure(Struct):
    """The effect of losing the design's `links` from one carrier, in the terms of `LinkFailure`."""

    carrier: str
    cut_off: list[str]
    size_cut_off: float
    stay_up: list[str]
    reroutable: list[str] = []
    size_reroutable: float = 0.0
    untried: list[str] = []
    links: list[str] = []
    detours: list[Detour] = []
    by_class: dict[str, list[str]] = {}


AnyFailure = LinkFailure | NodeFailure | RiskFailure | CarrierFailure
KINDS = ("link", "node", "risk", "carrier")


def name_of(failure: AnyFailure) -> str:
    return str(getattr(failure, failure.__struct_fields__[0]))


def analyse_failures(instance: Instance, result: Result, *, complete: bool = False) -> list[LinkFailure]:
    """The effect of losing each link of a design, the worst first: by class, and then by the size cut off.

    On a large design, rerouting is tried for the worst failures only, unless `complete` is set.
    Raises `InputError` if `result` holds no design, or none that is valid for `instance`.
    """
    return Failures.checked(instance, result, complete).of_links()


def analyse_node_failures(instance: Instance, result: Result, *, complete: bool = False) -> list[NodeFailure]:
    """As `analyse_failures`, for each node that a route touches."""
    return Failures.checked(instance, result, complete).of_nodes()


def analyse_risk_failures(instance: Instance, result: Result, *, complete: bool = False) -> list[RiskFailure]:
    """As `analyse_failures`, for each risk of the design's links."""
    return Failures.checked(instance, result, complete).of_risks()


def analyse_carrier_failures(
    instance: Instance, result: Result, *, complete: bool = False
) -> list[CarrierFailure]:
    """As `analyse_failures`, for each carrier of the design's links."""
    return Failures.checked(instance, result, complete).of_carriers()


def require_design_of(instance: Instance, result: Result) -> None:
    """Refuses a design that the checker rejects, because every figure drawn from it would mislead."""
    if violations := check(instance, result):
        problems = [f"the solution does not match the instance {instance.name!r}"]
        problems += violations[:_VIOLATIONS_SHOWN]
        if len(violations) > _VIOLATIONS_SHOWN:
            problems.append(
                f"and {len(violations) - _VIOLATIONS_SHOWN:,} more; `linkwright check` lists them"
            )
        raise InputError(problems)


def link_failures(instance: Instance, result: Result) -> list[LinkFailure]:
    """`analyse_failures` for a design that has been checked."""
    return Failures(instance, result).of_links()


class _Effect(NamedTuple):
    """The fields that all the records begin with."""

    name: str
    cut_off: list[str]
    size_cut_off: float
    stay_up: list[str]
    reroutable: list[str]
    size_reroutable: float
    untried: list[str]


class Failures:
    """Analyses a design that has been checked. Each method takes the names to analyse, or else takes all."""

    def __init__(self, instance: Instance, result: Result, complete: bool = False) -> None:
        self._most_work = math.inf if complete else _MOST_WORK
        self._rerouter = Rerouter(instance, result)
        self.replay = Replay(instance, result.routes if result.detours else [], result.detours)
        self._transports = {transport.id: transport for transport in instance.transports}
        self.classes = Classes(instance)
        self._owners = [route.transport for route in result.routes]
        self._route_count = Counter(self._owners)
        self._routes_on: dict[str, list[int]] = {used.id: [] for used in result.links}
        self._ending: dict[str, list[int]] = defaultdict(list)
        for position, route in enumerate(result.routes):
            for name in route.links:
                self._routes_on[name].append(position)
            transport = self._transports[route.transport]
            for end in dict.fromkeys((transport.source, transport.target)):
                self._ending[end].append(position)
        links = [link for link in instance.links if link.id in self._routes_on]
        self._at_node: dict[str, list[str]] = {end: [] for end in self._ending}
        self._at_risk: dict[str, list[str]] = {}
        self._of_carrier: dict[str, list[str]] = {}
        for link in links:
            if link.carrier is not None:
                self._of_carrier.setdefault(link.carrier, []).append(link.id)
            for end in (link.source, link.target):
                self._at_node.setdefault(end, []).append(link.id)
            for risk in dict.fromkeys(link.risks):
                self._at_risk.setdefault(risk, []).append(link.id)
        self._spurs = _spurs(links)

    @classmethod
    def checked(cls, instance: Instance, result: Result, complete: bool) -> "Failures":
        instance = validate(instance)
        if result.cost is None:
            raise InputError(f"there is no design to analyse: the solution's status is {result.status}")
        require_design_of(instance, result)
        return cls(instance, result, complete)

    def of_links(self, names: Collection[str] | None = None) -> list[LinkFailure]:
        lost = {name: [name] for name in self._routes_on}
        return [
            LinkFailure(*effect, *self._closing("link", effect))
            for effect in self._effects("link", lost, names, {})
        ]

    def of_nodes(self, names: Collection[str] | None = None) -> list[NodeFailure]:
        return [
            NodeFailure(
                *effect,
                list(self._routes_lost(self._ending.get(effect.name, []))),
                *self._closing("node", effect),
            )
            for effect in self._effects("node", self._at_node, names, self._ending)
        ]

    def of_risks(self, names: Collection[str] | None = None) -> list[RiskFailure]:
        return [
            RiskFailure(*effect, self._at_risk.get(effect.name, []), *self._closing("risk", effect))
            for effect in self._effects("risk", self._at_risk, names, {})
        ]

    def of_carriers(self, names: Collection[str] | None = None) -> list[CarrierFailure]:
        return [
            CarrierFailure(*effect, self._of_carrier.get(effect.name, []), *self._closing("carrier", effect))
            for effect in self._effects("carrier", self._of_carrier, names, {})
        ]

    def of(self, kind: str, names: Collection[str] | None = None) -> Sequence[AnyFailure]:
        analyses = (self.of_links, self.of_nodes, self.of_risks, self.of_carriers)
        return analyses[KINDS.index(kind)](names)

    def harm(self, cut_off: list[str]) -> list[tuple[int, float]]:
        """Orders failures: any loss in a class is worse than all losses in less vital ones."""
        groups = self.classes.group(cut_off) or ({"": cut_off} if cut_off else {})
        return [(-self.classes.ranks[name], self._size(own)) for name, own in groups.items()]

    def exposed(self, failures: Iterable[AnyFailure]) -> set[str]:
        """The transports that any one of the failures cuts off, although their own ends are up."""
        return {name for failure in failures for name in self.passing(failure)[0]}

    def passing(self, failure: AnyFailure) -> tuple[list[str], float]:
        """The transports that are cut off although their own ends are up, and their size."""
        ending = set(failure.ending_here if isinstance(failure, NodeFailure) else ())
        names = [name for name in failure.cut_off if name not in ending]
        return names, self._size(names)

    def _closing(self, kind: str, effect: _Effect) -> tuple[list[Detour], dict[str, list[str]]]:
        """The fields that all the records end with."""
        return self._detours(kind, effect.name), self.classes.group(effect.cut_off)

    def _detours(self, kind: str, name: str) -> list[Detour]:
        return self.replay.detours.get((kind, name), [])

    def _routes_lost(self, routes: Iterable[int]) -> Counter[str]:
        return Counter(map(self._owners.__getitem__, routes))

    def _size(self, transports: list[str]) -> float:
        return math.fsum(self._transports[name].size for name in transports)

    def _effects(
        self,
        kind: str,
        links_lost: dict[str, list[str]],
        names: Collection[str] | None,
        ending: dict[str, list[int]],
    ) -> list[_Effect]:
        """The worst first, which is also the order in which the work is spent."""
        effects, broken = [], {}
        for name in links_lost if names is None else names:
            on_links = (self._routes_on[link] for link in links_lost.get(name, []))
            broken[name] = sorted(set(ending.get(name, [])).union(*on_links))
            lost = self._routes_lost(broken[name])
            for detour in self._detours(kind, name):
                del lost[detour.transport]
            cut_off = [
                transport for transport, count in lost.items() if count == self._route_count[transport]
            ]
            stay_up = [transport for transport, count in lost.items() if count < self._route_count[transport]]
            effects.append(_Effect(name, cut_off, self._size(cut_off), stay_up, [], 0.0, []))
        effects.sort(key=lambda effect: (self.harm(effect.cut_off), len(effect.cut_off)), reverse=True)

        most_work = self._rerouter.work + self._most_work
        for at, effect in enumerate(effects):
            failed = links_lost.get(effect.name, [])
            on_spurs = (self._routes_on[link] for link in failed if link in self._spurs)
            hopeless = self._routes_lost(chain(ending.get(effect.name, []), *on_spurs))
            hopeful = [self._transports[name] for name in effect.cut_off if name not in hopeless]
            hopeful.sort(key=lambda transport: (self.classes.rank_of(transport.id), -transport.size))
            placed, untried = self._rerouter.reroute(
                failed, broken[effect.name], self._detours(kind, effect.name), hopeful, most_work
            )
            effects[at] = effect._replace(
                reroutable=placed, size_reroutable=self._size(placed), untried=untried
            )
        return effects


def _spurs(links: list[Link]) -> set[str]:
    """The links of the trees that hang off the network. They have no detour, which saves the search."""
    neighbours: dict[str, dict[str, str]] = defaultdict(dict)
    for link in links:
        neighbours[link.source][link.id], neighbours[link.target][link.id] = link.target, link.source
    spurs, leaves = set(), list(neighbours)
    for leaf in leaves:
        if len(neighbours[leaf]) == 1:
            name, stem = neighbours[leaf].popitem()
            del neighbours[stem][name]
            spurs.add(name)
            leaves.append(stem)
    return spurs
