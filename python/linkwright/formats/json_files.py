"""Instances and solutions as JSON."""

import math
from pathlib import Path
from typing import Any

import msgspec

from linkwright.errors import InputError
from linkwright.formats.json_syntax import dump, parse, whole
from linkwright.instance import Instance, Link, Node, Transport, Units, priced_parts
from linkwright.result import Result, relative_gap
from linkwright.validation import build_instance, describe
from linkwright.validation.field_types import Fault, conform, plain
from linkwright.validation.messages import Problems, quote

VERSION = 4
"""The newest version. A file states the oldest that has all its fields, so that older releases open it."""
INSTANCE_FORMAT = "linkwright-instance"
SOLUTION_FORMAT = "linkwright-solution"
_LEFT_OUT_IF_EMPTY = {"detours", "sites", "idle_sites", "availability", "months_included", "caveats"}
_LEFT_OUT_IF_EMPTY |= {"downtimes", "options", "readings", "members"}
_KINDS = {INSTANCE_FORMAT: "an instance", SOLUTION_FORMAT: "a solution"}
_DEFAULT_NUMBERS = dict.fromkeys(("delay", "unit_cost", "keep_cost", "cancel_cost", "one_off_included"), 0)
_DEFAULT_NUMBERS |= {"port_cost_included": 0, "owed_months": 0, "availability": 1}


def parse_instance(text: str, origin: str) -> Instance:
    return instance_of(open_instance(text, origin), origin)


def open_instance(text: str, origin: str) -> dict[str, Any]:
    """The plain data of an instance's file, or of a graph's."""
    return _open_document(text, origin, INSTANCE_FORMAT)


def is_node_link(data: dict[str, Any]) -> bool:
    """Whether this is a graph as networkx or D3 saves it. The latter's has little to tell it from ours."""
    if "nodes" not in data or "transports" in data or not data.keys() & {"links", "edges"}:
        return False
    links = data.get("links")
    lacks_ids = (
        isinstance(links, list) and any(links) and not any(isinstance(e, dict) and "id" in e for e in links)
    )
    return bool(data.keys() & {"edges", "graph", "multigraph"}) or lacks_ids


def instance_of(data: dict[str, Any], origin: str) -> Instance:
    if not data.keys() & {"nodes", "links", "transports"}:
        raise InputError(f"{origin}: this is not an instance: it has no 'links' and no 'transports'")
    return build_instance({"name": name_after(origin), **data}, origin)


def parse_solution(text: str, origin: str) -> Result:
    # A solution made by other means need not state what says nothing about the design.
    given = _open_document(text, origin, SOLUTION_FORMAT)
    data = {"instance": "", "seconds": 0, "gap": None, **given}
    problems = Problems()
    tidy = conform(data, Result, lambda place, cause: problems.add(describe(origin, data, place), cause))
    problems.raise_if_any()
    result = msgspec.convert(tidy, Result)
    if "gap" not in given:
        result.gap = relative_gap(result.cost, result.lower_bound)
    return result


def instance_json(instance: Instance) -> bytes:
    """The file of a validated instance. Fields at their default are left out."""
    data = instance_data(instance)
    return dump({"format": INSTANCE_FORMAT, "version": version_of(instance), **data})


def solution_json(result: Result) -> bytes:
    data = plain(result)
    # JSON has no infinity, which is the bound once infeasibility is proven.
    data["history"] = [point for point in data["history"] if math.isfinite(point["lower_bound"])]
    for name in _LEFT_OUT_IF_EMPTY:
        if not data[name]:
            del data[name]
    return dump({"format": SOLUTION_FORMAT, "version": _solution_version(result), **data})


def _solution_version(result: Result) -> int:
    """Older releases pass over fields that they lack, but would misjudge these."""
    before = [change.before for change in result.changes.links] if result.changes else []
    if (
        result.availability
        or (result.changes and result.changes.routers)
        or any(site.router or site.old_router for site in result.sites + result.idle_sites)
        or any(failure.carrier for detour in result.detours for failure in detour.failures)
        or any(link and link.port_cost for link in (*result.links, *result.idle_links, *before))
    ):
        return 4
    is_new = (
        result.detours
        or any(link.action == "replace" or link.old_cost for link in result.links)
        or any(link.cost or link.action != "keep" for link in result.idle_links)
    )
    return 3 if is_new else 1


def instance_data(instance: Instance) -> dict[str, Any]:
    """A validated instance as plain data, without the fields that are at their default."""
    data: dict[str, Any] = msgspec.to_builtins(instance)
    # msgspec tells defaults by identity, so it keeps 0.0.
    for owner in (*data["nodes"], *data["links"]):
        for record in (
            owner,
            *owner.get("upgrades", ()),
            *owner.get("modules", ()),
            *owner.get("routers", ()),
        ):
            for name in record.keys() & _DEFAULT_NUMBERS:
                if record[name] == _DEFAULT_NUMBERS[name]:
                    del record[name]
    data["protocols"] = {
        name: msgspec.structs.asdict(getattr(instance.protocols, name)) for name in ("secure", "insecure")
    }
    defaults = {
        "description": "",
        "directed": False,
        "max_total_delay": None,
        "max_utilisation": 1,
        "max_failure_utilisation": None,
        "units": {},
        "months_included": None,
    }
    return {key: value for key, value in data.items() if key not in defaults or value != defaults[key]}


def version_of(instance: Instance) -> int:
    if (
        any(link.port_cost_included or link.owed_months or link.availability < 1 for link in instance.links)
        or any(map(_has_site_rules, instance.nodes))
        or any(map(_has_transport_rules, instance.transports))
    ):
        return 4
    if (
        (instance.max_failure_utilisation, instance.months_included) != (None, None)
        or any(
            each.restoration != "none" or each.max_detour_delay is not None for each in instance.transports
        )
        or any(map(_has_contract_fields, instance.links))
    ):
        return 3
    uses_version_2 = (
        instance.max_utilisation != 1
        or instance.units != Units()
        or any(node.label is not None for node in instance.nodes)
        or any(
            link.duplex or link.modules or link.risks or link.length is not None for link in instance.links
        )
    )
    return 2 if uses_version_2 else 1


def _has_site_rules(node: Node) -> bool:
    return not node.transit or node.ports is not None or bool(node.routers) or node.availability < 1


def _has_transport_rules(transport: Transport) -> bool:
    stated = (
        transport.max_hops,
        transport.max_detour_hops,
        transport.min_availability,
        transport.traffic_class,
    )
    return transport.diverse_carriers or any(value is not None for value in stated)


def _has_contract_fields(link: Link) -> bool:
    own = (link.keep_cost, link.cancel_cost, link.required, link.forbidden, link.carrier)
    return any(own) or any(part.one_off_included for part in priced_parts(link))


def name_after(origin: str) -> str:
    """The name of an instance whose file gives it none."""
    return Path(origin).absolute().stem.encode(errors="replace").decode() or "instance"


def check_version(version: object, place: str) -> None:
    if isinstance(version, Fault):
        raise InputError(f"{place}: {version.cause}")
    if isinstance(version, str) and version.isdecimal() and len(version) < 10:
        version = int(version)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"{place}: expected a format version from 1 to {VERSION}, found {quote(version)}")
    if version > VERSION:
        raise InputError(
            f"{place}: format version {quote(whole(version))} is newer than this Linkwright, "
            f"which reads up to version {VERSION}; upgrade Linkwright"
        )


def _open_document(text: str, origin: str, expected: str) -> dict[str, Any]:
    data = parse(text, origin)
    if not isinstance(data, dict):
        raise InputError(f"{origin}: this is not {_KINDS[expected]}, which is one JSON object in braces")
    stated = data.pop("format", expected)
    if isinstance(stated, Fault):
        raise InputError(f"{origin}, format: {stated.cause}")
    if isinstance(stated, str) and stated != expected and stated in _KINDS:
        raise InputError(f"{origin}: this is {_KINDS[stated]}, but {_KINDS[expected]} is needed here")
    if stated != expected:
        raise InputError(f"{origin}, format: expected {expected!r}, found {quote(stated)}")
    check_version(data.pop("version", VERSION), f"{origin}, version")
    data.pop("$schema", None)
    return data
