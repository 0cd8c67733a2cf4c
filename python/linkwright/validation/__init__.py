"""The one validation that every instance passes, whether it was read from a file or built in code."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

import msgspec
from msgspec.structs import astuple

from linkwright.errors import InputError
from linkwright.instance import TOLERANCE, Instance, Node
from linkwright.validation.field_types import Place, Report, conform, plain
from linkwright.validation.messages import Problems, quote, suggestion
from linkwright.validation.size_limits import MAX_NUMBER, MAX_RECORDS

Locate = Callable[[Place], str | None]
"""Says where in its file a value stands, file name included, or `None` for the usual wording."""

_SECTIONS = ("nodes", "links", "transports")


def validate(instance: Instance, origin: str | None = None) -> Instance:
    """Returns a clean copy of `instance`, or raises an `InputError` that lists what is wrong with it.

    Messages begin with `origin`, such as the name of the file that the instance came from.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, found {quote(instance)}; linkwright.read reads a file")
    origin = origin or f"instance {quote(instance.name)}"
    try:
        data = plain(instance)
    except (TypeError, RecursionError) as error:
        raise InputError(f"{origin}: holds a value that is no number, text or record ({error})") from None
    return build_instance(data, origin)


def build_instance(
    data: dict[str, Any], origin: str, locate: Locate | None = None, earlier: Problems | None = None
) -> Instance:
    """Makes an instance from plain data in the shape of the JSON format, less `format` and `version`.

    Every reader ends here. Without `nodes`, the ends of the links are the nodes. A reader puts a
    `Fault` where it could not make out a value. `earlier` are problems to list as well.
    """
    for section in _SECTIONS:
        if isinstance(data.get(section), list):
            check_count(len(data[section]), section, origin)

    problems = earlier or Problems()

    def report(place: Place, cause: str) -> None:
        problems.add((locate and locate(place)) or describe(origin, data, place), cause)

    if (routing := data.get("routing")) not in (None, "planned"):
        report(("routing",), f"this version of Linkwright takes only 'planned', not {quote(routing)}")
    data = {name: value for name, value in data.items() if name != "routing"}

    instance = _convert_if_sound(data)
    tidy = data if instance is not None else conform(data, Instance, report, MAX_NUMBER)
    for section in _SECTIONS:
        _check_ids(tidy, section, report, partial(_mention, data, locate))
    _check_ends(tidy, report)
    _check_duplex(tidy, report)
    _check_restoration(tidy, report)
    _check_contracts(tidy, report)
    _check_routers(tidy, report)
    problems.raise_if_any()

    if instance is None:
        instance = msgspec.convert(tidy, Instance)
    if not instance.nodes:
        ends = dict.fromkeys(end for link in instance.links for end in (link.source, link.target))
        check_count(len(ends), "nodes", origin)
        instance.nodes = [Node(end) for end in ends]
    check_count(sum(len(link.upgrades) for link in instance.links), "upgrades", origin)
    check_count(sum(len(link.modules) for link in instance.links), "modules", origin)
    check_count(sum(len(link.risks) for link in instance.links), "risks", origin)
    check_count(sum(len(node.routers) for node in instance.nodes), "routers", origin)
    return instance


def check_count(count: int, what: str, place: str) -> None:
    if count > MAX_RECORDS:
        raise InputError(f"{place}: {count:,} {what} are more than the limit of {MAX_RECORDS:,}")


def describe(origin: str, data: Any, place: Place) -> str:
    """A place as `net.json, links[3].cost (id 'L4')`."""
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in place).lstrip(".")
    record = data[place[0]][place[1]] if len(place) > 1 and isinstance(place[1], int) else None
    if isinstance(record, dict) and isinstance(record.get("id"), str | int) and place[-1] != "id":
        path += f" (id {quote(record['id'])})"
    return f"{origin}, {path}" if path else origin


def _mention(data: dict[str, Any], locate: Locate | None, place: Place) -> str:
    """A record's place within its file, such as `row 3`."""
    located = locate and locate(place)
    return located.rpartition(", ")[2] if located else f"{place[0]}[{place[1]}]"


def _convert_if_sound(data: dict[str, Any]) -> Instance | None:
    """The quick way, for data whose every value is right as it stands."""
    try:
        instance = msgspec.convert(data, Instance)
        records: list[Any] = [*instance.nodes, *instance.links, *instance.transports]
        "".join([instance.name, instance.description, *map(attrgetter("id"), records)]).encode()
        "".join([link.source + link.target + (link.carrier or "") for link in instance.links]).encode()
        "".join([risk for link in instance.links for risk in link.risks]).encode()
        "".join(filter(None, [*map(attrgetter("label"), instance.nodes), *astuple(instance.units)])).encode()
        routers = [router for node in instance.nodes for router in node.routers]
        "".join([router.name for router in routers]).encode()
        "".join(filter(None, map(attrgetter("traffic_class"), instance.transports))).encode()
    # Older versions of msgspec meet a huge integer with a SystemError.
    except (msgspec.ValidationError, UnicodeError, OverflowError, SystemError):
        return None
    columns: list[tuple[Sequence[object], str]] = [
        ([instance], "max_total_delay months_included"),
        ([instance.protocols.secure, instance.protocols.insecure], "cost delay"),
        (instance.nodes, "x y lon lat ports"),
        (routers, "ports cost"),
        (instance.links, "cost delay unit_cost capacity length keep_cost cancel_cost"),
        (instance.links, "port_cost_included owed_months"),
        ([upgrade for link in instance.links for upgrade in link.upgrades], "capacity cost"),
        ([module for link in instance.links for module in link.modules], "capacity cost"),
        (instance.transports, "size max_delay max_detour_delay max_hops max_detour_hops"),
    ]
    # A sum is too large, or NaN, if any of its terms is. A false alarm only takes the slow way.
    in_range = all(
        sum(map(abs, filter(None, map(attrgetter(name), owners)))) <= MAX_NUMBER
        for owners, names in columns
        for name in names.split()
    )
    return instance if in_range else None


def _records(data: dict[str, Any], section: str) -> Iterator[tuple[int, dict[str, Any]]]:
    return ((i, record) for i, record in enumerate(data.get(section) or ()) if record is not None)


def _check_ids(data: dict[str, Any], section: str, report: Report, mention: Callable[[Place], str]) -> None:
    first: dict[str, int] = {}
    for i, record in _records(data, section):
        id = record.get("id")
        if id is not None and first.setdefault(id, i) != i:
            report(
                (section, i, "id"), f"the id {quote(id)} is already used by {mention((section, first[id]))}"
            )


def _check_duplex(data: dict[str, Any], report: Report) -> None:
    if data.get("directed"):
        for i, link in _records(data, "links"):
            if link.get("duplex"):
                report(("links", i, "duplex"), "a link cannot be duplex in a directed instance")


def _check_restoration(data: dict[str, Any], report: Report) -> None:
    for i, transport in _records(data, "transports"):
        safeguards = {transport.get("restoration", "none"), transport.get("protection", "none")}
        if transport.get("diverse_carriers") and safeguards == {"none"}:
            of_class = f", here or in the class {quote(name)}" if (name := transport.get("class")) else ""
            cause = f"diverse carriers need protection or restoration{of_class}"
            report(("transports", i, "diverse_carriers"), cause)
        if safeguards <= {"link", "node"}:
            report(
                ("transports", i, "restoration"), "a transport has either protection or restoration, not both"
            )
    share, usual = data.get("max_failure_utilisation"), data.get("max_utilisation", 1)
    if share is not None and usual is not None and share < usual:
        report(("max_failure_utilisation",), f"must be at least max_utilisation, which is {usual:.10g}")


def _check_contracts(data: dict[str, Any], report: Report) -> None:
    for i, link in _records(data, "links"):
        if link.get("required") and link.get("forbidden"):
            report(("links", i, "forbidden"), "a link cannot be both required and forbidden")
        for offer in (link, *(link.get("upgrades") or ()), *(link.get("modules") or ())):
            _check_one_off_part(offer, ("links", i), report)
        if (ports := link.get("port_cost_included")) and not link.get("existing"):
            part = "cost" if data.get("months_included") is None else "one_off_included"
            offers = filter(None, (link, *(link.get("upgrades") or ())))
            if any(ports * (1 - TOLERANCE) > (offer.get(part) or 0) for offer in offers):
                report(("links", i, "port_cost_included"), f"is more than the {part} of one of its options")


def _check_one_off_part(offer: dict[str, Any] | None, place: Place, report: Report) -> None:
    part, cost = (offer.get("one_off_included"), offer.get("cost")) if offer else (None, None)
    if part and cost is not None and part > cost:
        report(place, f"a cost of {cost:.15g} cannot include a one-off price of {part:.15g}")


def _check_routers(data: dict[str, Any], report: Report) -> None:
    for i, node in _records(data, "nodes"):
        names = set()
        for k, router in _records(node, "routers"):
            place = ("nodes", i, "routers", k)
            if (name := router.get("name")) is not None and name in names:
                report((*place, "name"), f"the node has another router named {quote(name)}")
            names.add(name)
            _check_one_off_part(router, place, report)
        if sum(bool(router.get("existing")) for _, router in _records(node, "routers")) > 1:
            report(("nodes", i, "routers"), "only one of a node's routers can be existing")


def _check_ends(data: dict[str, Any], report: Report) -> None:
    ends = ("source", "target")
    if data.get("nodes"):
        known = {(node or {}).get("id") for node in data["nodes"]}
        sections, remark = ["links", "transports"], ""
    else:
        known = {(link or {}).get(end) for link in data.get("links") or () for end in ends}
        sections, remark = ["transports"], " (no link ends there)"
    if None in known or any(data.get(section, ()) is None for section in ("nodes", "links")):
        return  # A node that looks unknown may be one that could not be read.
    known.add(None)
    for section in sections:
        for i, record in _records(data, section):
            for end in ends:
                if record.get(end) not in known:
                    hint = suggestion(record[end], sorted(filter(None, known)))
                    report((section, i, end), f"unknown node {quote(record[end])}{remark}{hint}")
