"""Each transport's availability in a design, and the parts that cost it most."""

from collections import defaultdict

from linkwright.analysis.checker.replay import Key
from linkwright.analysis.checker.uptime import Term, Uptime, total
from linkwright.analysis.classes import Classes
from linkwright.instance import Instance
from linkwright.result import Downtime, Result, WeakPart
from linkwright.support.grouping import grouped
from linkwright.support.text import counted

_MOST_PARTS = 3
LEFT_OUT = (
    "Availability counts independent failures of links and of sites on the way. It leaves out ducts, "
    "carriers, a transport's own ends, and congestion in a double failure."
)


def add_availability(instance: Instance, result: Result) -> None:
    result.availability, result.downtimes = {}, []
    uptime = Uptime(instance)
    if not uptime.shares and all(each.min_availability is None for each in instance.transports):
        return
    routes = grouped(result.routes, lambda route: route.transport)
    detours = grouped(result.detours, lambda detour: detour.transport)
    for transport in instance.transports:
        terms = uptime.terms(routes[transport.id], detours[transport.id])
        result.availability[transport.id] = total(terms)
        parts = _weak_parts(terms, uptime.shares)
        result.downtimes.append(
            Downtime(transport.id, transport.traffic_class, transport.min_availability or None, parts)
        )
    classes = Classes(instance)
    result.downtimes.sort(
        key=lambda each: (
            classes.rank_of(each.transport),
            -(each.min_availability or 0),
            result.availability[each.transport],
        )
    )


def _weak_parts(terms: list[Term], shares: dict[Key, float]) -> list[WeakPart]:
    """If a part never failed, the terms that need it up would grow, and that which has it down would go."""
    gains: dict[Key, float] = defaultdict(float)
    for value, up, down in terms:
        for part in up:
            gains[part] += value / shares[part] - value
        if down is not None:
            gains[down] -= value
    worst = sorted(gains, key=lambda part: (-gains[part], part))[:_MOST_PARTS]
    return [WeakPart(gains[kind, name], **{kind: name}) for kind, name in worst if gains[kind, name] > 0]


def availability_caveats(instance: Instance, result: Result) -> list[str]:
    """What belongs beside every availability."""
    if not result.availability:
        return []
    used = {link.id for link in result.links}
    perfect = sum(link.id in used and link.availability == 1 for link in instance.links)
    assumed = f" With no availability given, {perfect:,} of {counted(len(used), 'link')} count as always up."
    return [LEFT_OUT + (assumed if perfect else "")]
