"""The rules that a sweep can lift, and what lifting each does to an instance.

A design stays valid when a rule is lifted, and gets no dearer. What a sweep proves of savings rests on this.
"""

from collections.abc import Callable
from functools import reduce

from msgspec.structs import replace

from linkwright.instance import Instance, is_safeguarded

NOTHING = "nothing"
ALL = "all"
EACH = "each"


def _set_on_nodes(instance: Instance, **fields: object) -> Instance:
    return replace(instance, nodes=[replace(node, **fields) for node in instance.nodes])


def _set_on_transports(instance: Instance, **fields: object) -> Instance:
    return replace(instance, transports=[replace(transport, **fields) for transport in instance.transports])


def _lift_delay(instance: Instance) -> Instance:
    return replace(_set_on_transports(instance, max_delay=None, max_detour_delay=None), max_total_delay=None)


def _lift_risks(instance: Instance) -> Instance:
    if not any(map(is_safeguarded, instance.transports)):
        return instance
    return replace(instance, links=[replace(link, risks=[]) for link in instance.links])


def _lift_survival(instance: Instance) -> Instance:
    """An availability target goes too, since it may be out of reach for one route."""
    plain = _set_on_transports(
        instance, protection="none", restoration="none", diverse_carriers=False, min_availability=None
    )
    pairs = zip(instance.transports, plain.transports, strict=True)
    return replace(instance, transports=[new if is_safeguarded(old) else old for old, new in pairs])


def _lift_utilisation(instance: Instance) -> Instance:
    if instance.max_utilisation == 1:
        return instance
    return replace(instance, max_utilisation=1, max_failure_utilisation=None)


RULES: dict[str, Callable[[Instance], Instance]] = {
    "transit": lambda instance: _set_on_nodes(instance, transit=True),
    "ports": lambda instance: _set_on_nodes(instance, ports=None),
    "carriers": lambda instance: _set_on_transports(instance, diverse_carriers=False),
    "hops": lambda instance: _set_on_transports(instance, max_hops=None, max_detour_hops=None),
    "availability": lambda instance: _set_on_transports(instance, min_availability=None),
    "delay": _lift_delay,
    "security": lambda instance: _set_on_transports(instance, secure=False),
    "utilisation": _lift_utilisation,
    "risks": _lift_risks,
    "survival": _lift_survival,
}
CHOICES = (EACH, *RULES, ALL)


def lift(name: str, instance: Instance) -> Instance:
    """Lifts one rule, `ALL` or `NOTHING`. The original stays as it is."""
    names = [rule for rule in RULES if name in (rule, ALL)]
    return reduce(lambda lifted, rule: RULES[rule](lifted), names, instance)


def liftable(asked: list[str], instance: Instance) -> list[str]:
    """Those asked for that the instance has. `EACH` stands for all that it has, one by one and together."""
    present = [rule for rule in RULES if lift(rule, instance) != instance]
    each = [*present, ALL] if len(present) > 1 else present
    names = (name for choice in asked for name in (each if choice == EACH else [choice]))
    return [name for name in dict.fromkeys(names) if name in present or (name == ALL and present)]
