"""Each transport's availability in a design."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

from linkwright.analysis.checker.uptime import Uptime
from linkwright.instance import Instance
from linkwright.result import Result, Route

_Path = TypeVar("_Path", bound=Route)


def by_transport(paths: Iterable[_Path]) -> dict[str, list[_Path]]:
    grouped = defaultdict(list)
    for path in paths:
        grouped[path.transport].append(path)
    return grouped


def availabilities(instance: Instance, result: Result) -> dict[str, float]:
    """By transport. It is empty unless the instance gives an availability or a target."""
    uptime = Uptime(instance)
    if not uptime.shares and all(each.min_availability is None for each in instance.transports):
        return {}
    detours = by_transport(result.detours)
    return {name: uptime.of(routes, detours[name]) for name, routes in by_transport(result.routes).items()}
