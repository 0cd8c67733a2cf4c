"""The most traffic that one failure cuts off, and how much is not known of what fails together."""

from collections import Counter, defaultdict
from typing import NamedTuple

from linkwright.analysis.checker.replay import Key, cutting, must_survive
from linkwright.instance import Instance, is_safeguarded
from linkwright.result import Result
from linkwright.support.remarks import TWIN_RISK
from linkwright.support.text import counted


class Exposure(NamedTuple):
    size: float
    kind: str
    name: str


def worst_exposures(instance: Instance, result: Result) -> tuple[Exposure | None, Exposure | None]:
    """The worst link, risk or node, and the worst carrier.

    A node counts only if no link or risk cuts anything off, and not for its own traffic.
    """
    links = {link.id: link for link in instance.links}
    transports = {transport.id: transport for transport in instance.transports}
    lost: dict[str, Counter[Key]] = defaultdict(Counter)
    for route in result.routes:
        lost[route.transport].update(cutting(route, links).keys())
    sizes: dict[Key, float] = defaultdict(float)
    for name, counts in lost.items():
        transport = transports[name]
        ends, routes = (
            (("node", transport.source), ("node", transport.target)),
            1 + (transport.protection != "none"),
        )
        for key, count in counts.items():
            if count == routes and key not in ends and not must_survive(transport, key):
                sizes[key] += transport.size
    found = [Exposure(size, *key) for key, size in sizes.items()]
    found.sort(key=lambda each: (each.kind == "node", -each.size))
    worst = next((each for each in found if each.kind != "carrier"), None)
    return worst, next((each for each in found if each.kind == "carrier"), None)


def without_known_duct(instance: Instance, result: Result) -> list[str]:
    """The links of the design that have no risk, other than one that Linkwright has made up."""
    used = {link.id for link in result.links}
    return [
        link.id
        for link in instance.links
        if link.id in used and all(risk.startswith(TWIN_RISK) for risk in link.risks)
    ]


def duct_note(instance: Instance, result: Result) -> str:
    """What belongs beside every statement that a design survives a failure."""
    count = len(without_known_duct(instance, result))
    verb = "has" if 1 in (count, len(result.links)) else "have"
    note = f"{count:,} of {counted(len(result.links), 'link')} {verb} no known duct"
    return f"{note}, so one cut may take down more links than is planned for." if count else f"{note}."


def survival_caveats(instance: Instance, result: Result) -> list[str]:
    """The `duct_note`, if any transport of the design is meant to survive a failure."""
    survives = any(map(is_safeguarded, instance.transports))
    return [duct_note(instance, result)] if survives and result.links else []
