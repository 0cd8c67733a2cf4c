"""The paper's flow model (3), as a competent modeller would hand it to a general solver.

It needs only the standard library, so that each peer can live in an environment of its own.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

Record = dict[str, Any]
Terms = list[tuple[int, float]]
Failure = tuple[str, str]
"""`link`, `node` or `risk`, and its name."""

_TOLERANCE = 1e-9


class Row(NamedTuple):
    """The sum of `terms` equals `limit`, or is at most `limit`."""

    terms: Terms
    limit: float
    is_equation: bool = False


@dataclass
class Model:
    """A minimisation over whole-number columns, each from 0 to its upper limit."""

    costs: list[float] = field(default_factory=list)
    uppers: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def add_column(self, cost: float, upper: int = 1) -> int:
        self.costs.append(cost)
        self.uppers.append(upper)
        return len(self.costs) - 1


class _Link:
    """A link's columns, one for each capacity and module on offer, and the load that routes put on it."""

    def __init__(self, model: Model, record: Record, utilisation: float, traffic: float) -> None:
        own: Record = {
            "capacity": record.get("capacity"),
            "cost": record.get("keep_cost", 0) if record.get("existing") else record["cost"],
        }
        self.record = record
        self.options: dict[int, float] = {}
        for option in [own, *record.get("upgrades", [])]:
            capacity = math.inf if option["capacity"] is None else option["capacity"]
            self.options[model.add_column(option["cost"])] = capacity * utilisation
        self.modules: dict[int, float] = {}
        for module in record.get("modules", []):
            capacity = module["capacity"] * utilisation
            self.modules[model.add_column(module["cost"], math.ceil(traffic / capacity))] = capacity
        self.widest = math.inf if self.modules else max(self.options.values()) * (1 + _TOLERANCE)
        fee = record.get("cancel_cost", 0) if record.get("existing") else 0
        self._cancelled = [model.add_column(fee)] if fee and not record.get("required") else []
        self.failures = [("link", record["id"]), ("node", record["source"]), ("node", record["target"])]
        self.failures += [("risk", risk) for risk in record.get("risks", [])]
        self._loads: dict[tuple[str | None, Failure | None], Terms] = defaultdict(list)

    def carry(self, column: int, size: float, tail: str, failure: Failure | None = None) -> None:
        self._loads[tail if self.record.get("duplex") else None, failure].append((column, size))

    def rows(self) -> Iterator[Row]:
        chosen: Terms = [(column, 1) for column in (*self.options, *self._cancelled)]
        if self.record.get("forbidden"):
            yield Row([(column, 1) for column in self.options], 0)
        if self._cancelled or self.record.get("required"):
            yield Row(chosen, 1, is_equation=True)
        elif len(chosen) > 1:
            yield Row(chosen, 1)
        if min(self.options.values()) == math.inf:
            return
        for load in self._loads.values():
            everything, offers = sum(size for _, size in load), self.options | self.modules
            yield Row(load + [(column, -min(capacity, everything)) for column, capacity in offers.items()], 0)


def build(instance: Record) -> Model:
    """Models a valid instance, given as the contents of its JSON file."""
    model = Model()
    utilisation = instance.get("max_utilisation", 1)
    traffic = sum(transport["size"] for transport in instance.get("transports", []))
    links = [_Link(model, record, utilisation, traffic) for record in instance.get("links", [])]
    transports = [each for each in instance.get("transports", []) if each["source"] != each["target"]]
    failures, delays = _failures(links, transports), Terms()
    for transport in transports:
        routes = _add_transport(model, instance, links, transport)
        delays += [(column, hop.delay) for route in routes for column, hop in route]
        for route in routes if failures else ():
            _forbid_cycles(model, route)
        for failure in failures:
            _add_failure(model, instance, links, transport, routes, failure)
    for link in links:
        model.rows += link.rows()
    if instance.get("max_total_delay") is not None:
        model.rows.append(Row(delays, instance["max_total_delay"]))
    return model


class _Hop(NamedTuple):
    link: _Link
    tail: str
    head: str
    cost: float
    delay: float


_Flow = list[tuple[int, _Hop]]
"""A column for each hop."""


def _add_transport(model: Model, instance: Record, links: list[_Link], transport: Record) -> list[_Flow]:
    """Adds a unit flow for each route of the transport."""
    size, protection = transport["size"], transport.get("protection", "none")
    hops = list(_hops(instance, links, transport, size))
    routes = [[(model.add_column(hop.cost), hop) for hop in hops] for _ in range(1 + (protection != "none"))]
    for route in routes:
        _conserve(model, transport, route, None, transport.get("max_delay"))
        for column, hop in route:
            hop.link.carry(column, size, hop.tail)
    # One linking row for both routes also keeps them link-disjoint.
    _link(model, both := [entry for route in routes for entry in route])
    if protection == "node":
        entering: dict[str, Terms] = defaultdict(list)
        for column, hop in both:
            entering[hop.head].append((column, 1))
        model.rows += [Row(terms, 1) for node, terms in entering.items() if node != transport["target"]]
    if protection != "none":
        _share_no_risk(model, *map(_by_link, routes))
    return routes


def _conserve(model: Model, transport: Record, flow: _Flow, amount: int | None, limit: float | None) -> None:
    """Makes it a path within a delay limit: always, or if the column `amount` is 1."""
    outflow: dict[str, Terms] = defaultdict(list, {transport["source"]: [], transport["target"]: []})
    for column, hop in flow:
        outflow[hop.tail].append((column, 1))
        outflow[hop.head].append((column, -1))
    for node, terms in outflow.items():
        supply = {transport["source"]: 1, transport["target"]: -1}.get(node, 0)
        if amount is not None and supply:
            terms, supply = [*terms, (amount, -supply)], 0
        model.rows.append(Row(terms, supply, is_equation=True))
    if limit is not None:
        model.rows.append(Row([(column, hop.delay) for column, hop in flow], limit))


def _by_link(flow: _Flow) -> dict[_Link, Terms]:
    crossing: dict[_Link, Terms] = defaultdict(list)
    for column, hop in flow:
        crossing[hop.link].append((column, 1))
    return crossing


def _link(model: Model, flow: _Flow) -> None:
    for link, terms in _by_link(flow).items():
        model.rows.append(Row(terms + [(column, -1) for column in link.options], 0))


def _forbid_cycles(model: Model, route: _Flow) -> None:
    """With a cycle through a failed link, a route could pass for cut."""
    nodes = dict.fromkeys(end for _, hop in route for end in (hop.tail, hop.head))
    places = {node: model.add_column(0, len(nodes) - 1) for node in nodes}
    for column, hop in route:
        model.rows.append(
            Row([(places[hop.tail], 1), (places[hop.head], -1), (column, len(nodes))], len(nodes) - 1)
        )


def _failures(links: list[_Link], transports: list[Record]) -> list[Failure]:
    """Those that some transport is restored around."""
    ways = {transport.get("restoration", "none") for transport in transports} - {"none"}
    failures = dict.fromkeys(failure for link in links for failure in link.failures)
    return [failure for failure in failures if ways and (failure[0] != "node" or "node" in ways)]


def _add_failure(
    model: Model,
    instance: Record,
    links: list[_Link],
    transport: Record,
    routes: list[_Flow],
    failure: Failure,
) -> None:
    """Loads the links with each route that the failure leaves alone, and the detour of one that it cuts."""
    kind, name = failure
    if kind == "node" and name in (transport["source"], transport["target"]):
        return
    usual = instance.get("max_utilisation", 1)
    size = transport["size"] * usual / (instance.get("max_failure_utilisation") or usual)
    for route in routes:
        is_cut = _add_cut(model, route, failure)
        for column, hop in route:
            if failure not in hop.link.failures:
                stays = model.add_column(0)
                model.rows.append(Row([(column, 1), (is_cut, -1), (stays, -1)], 0))
                hop.link.carry(stays, size, hop.tail, failure)
    if transport.get("restoration") in (("node",) if kind == "node" else ("link", "node")):
        hops = (hop for hop in _hops(instance, links, transport, size) if failure not in hop.link.failures)
        detour, limit = [(model.add_column(0), hop) for hop in hops], transport.get("max_detour_delay")
        _conserve(model, transport, detour, is_cut, transport.get("max_delay") if limit is None else limit)
        _link(model, detour)
        for column, hop in detour:
            hop.link.carry(column, size, hop.tail, failure)


def _add_cut(model: Model, route: _Flow, failure: Failure) -> int:
    """A column that is 1 exactly if the failure cuts the route."""
    is_cut, down = model.add_column(0), [column for column, hop in route if failure in hop.link.failures]
    model.rows += [Row([(column, 1), (is_cut, -1)], 0) for column in down]
    model.rows.append(Row([(is_cut, 1), *((column, -1) for column in down)], 0))
    return is_cut


def _share_no_risk(model: Model, first: dict[_Link, Terms], second: dict[_Link, Terms]) -> None:
    """A column for each risk gives it to the first route or to the second."""
    claims: dict[str, int] = {}
    for link in first:
        for risk in link.record.get("risks", []):
            if risk not in claims:
                claims[risk] = model.add_column(0)
            model.rows.append(Row([*first[link], (claims[risk], -1)], 0))
            model.rows.append(Row([*second[link], (claims[risk], 1)], 1))


def _hops(instance: Record, links: list[_Link], transport: Record, size: float) -> Iterator[_Hop]:
    """Those that a path of the transport could use, where it fills `size` of a link's usual room."""
    protocols = {
        offered: _useful_protocols(instance, offered, transport.get("secure", False))
        for offered in ("both", "secure", "insecure")
    }
    for link in links:
        record = link.record
        if size > link.widest:
            continue
        forward = (record["source"], record["target"])
        for tail, head in [forward] if instance.get("directed") else [forward, forward[::-1]]:
            if head in (tail, transport["source"]) or tail == transport["target"]:
                continue
            for cost, delay in protocols[record.get("protocol", "both")]:
                carriage = record.get("unit_cost", 0) * transport["size"]
                yield _Hop(link, tail, head, cost + carriage, delay + record.get("delay", 0))


def _useful_protocols(instance: Record, offered: str, must_be_secure: bool) -> list[tuple[float, float]]:
    """The (cost, delay) of each allowed protocol, less one that is neither cheaper nor faster."""
    allowed = ["secure"] if must_be_secure else ["secure", "insecure"]
    records = [instance.get("protocols", {}).get(name, {}) for name in allowed if offered in (name, "both")]
    choices = sorted((record.get("cost", 0), record.get("delay", 0)) for record in records)
    return choices[:1] + [choice for choice in choices[1:] if choice[1] < choices[0][1]]
