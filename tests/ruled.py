"""Tiny instances with the rules of a safety review, on top of every other feature."""

import copy
from functools import cache
from random import Random

from enumeration import availability, choices, optimum, path_parts, simple_paths
from hypothesis import strategies as st
from linkwright import Router
from restoration import restored_instance, restored_optimum
from strategies import add_contracts, instance_from


def _forbid_transit(random, instance):
    for node in random.sample(instance.nodes, random.randint(1, 2)):
        node.transit = False


def _limit_hops(random, instance):
    for transport in instance.transports:
        transport.max_hops = random.choice([None, None, 1, 2, 2, 3])
        if transport.restoration != "none":
            transport.max_detour_hops = random.choice([None, 1, 2, 2, 3])
        if transport.source == transport.target:
            transport.max_hops = 0


def _diversify_carriers(random, instance):
    carriers = random.choice(["NS", "NS", "NSW", ["N", "S", None], ["N", None]])
    for link in instance.links:
        link.carrier = random.choice(carriers)
    if not any(map(_survives_failures, instance.transports)):
        instance.transports[0].protection = "link"
    for transport in filter(_survives_failures, instance.transports):
        transport.diverse_carriers = random.random() < 0.7


def _limit_ports(random, instance):
    for node in random.sample(instance.nodes, random.randint(1, 3)):
        node.ports = random.choice([0, 1, 1, 2, 2, 2, 3])


def _offer_routers(random, instance):
    """A larger router may be the cheaper one, and any may be free."""
    for node in instance.nodes:
        node.routers = [
            Router(f"R{ports}", ports, random.choice([0, 1, 2.5, 4, 9]) * ports)
            for ports in random.sample([1, 2, 2 + random.randint(1, 2), 9], random.choice([0, 2, 3, 3]))
        ]


def _set_targets(random, instance):
    """Each target is what some paths reach, or a hair more."""
    scale = random.choice([1, 1, 0.01])
    for part in (*instance.links, *instance.nodes):
        part.availability = 1 - scale * random.choice([0, 0, 0.001, 0.002, 0.01, 0.05, 0.3])
    for transport in instance.transports:
        transport.min_availability = None
        if random.random() < 0.7 and (reached := _some_availabilities(random, instance, transport)):
            target = max(random.choices(reached, k=3)) + random.choice([0, 0, 5e-13, 3e-12])
            transport.min_availability = min(target, 1)


def _some_availabilities(random, instance, transport):
    if transport.restoration == "none":
        return [choice.availability for choice in choices(instance, transport)]
    found = simple_paths(instance, [transport.source], [], transport.target)
    paths, reached = [path_parts(instance, *path) for path in found], []
    for route in paths:
        restored = [part for part in sorted(route) if part[0] == "link" or transport.restoration == "node"]
        around = {part: [path for path in paths if part not in path] for part in restored}
        detours = {part: random.choice(ways) for part, ways in around.items() if ways}
        reached.append(availability(instance, [route], detours))
    return reached


def _survives_failures(transport):
    return (transport.protection, transport.restoration) != ("none", "none")


_ADD_RULE = {
    "transit": _forbid_transit,
    "hops": _limit_hops,
    "carriers": _diversify_carriers,
    "ports": _limit_ports,
    "routers": _offer_routers,
    "availability": _set_targets,
}
RULES = frozenset(_ADD_RULE)


def ruled_instances(*, always=(), without=(), tries=5):
    """With a random half of `RULES`, "restoration" and "contracts", and of the features of `instances`."""
    return st.builds(ruled_instance, st.integers(0, 2**32), st.just(always), st.just(without), st.just(tries))


def ruled_instance(seed, always=(), without=(), tries=5):
    random, ours = Random(f"ruled {seed}"), [*_ADD_RULE, "restoration", "contracts"]
    drawn = {name for name in ours if random.random() < 0.5} - set(without) | set(always)
    wanted, unwanted = set(always) - set(ours), set(without) - set(ours)
    for attempt in range(seed, seed + 4 * 2**32, 2**32):
        if "restoration" in drawn:
            instance = restored_instance(attempt, wanted, {"far_apart", *unwanted})
        else:
            instance = instance_from(attempt, unwanted, {"parallel_links", *wanted}, (5, 9, 3))
        if "contracts" in drawn:
            add_contracts(instance, random)
        if any_optimum(instance) is not None:
            break
    for rule in (rule for rule in _ADD_RULE if rule in drawn):
        instance = _with_rule(random, instance, _ADD_RULE[rule], tries)
    return instance


def _with_rule(random, instance, add_rule, tries):
    """It prefers a try that raises the optimum, and seldom takes one that leaves no design."""
    chosen, before = instance, cache(lambda: any_optimum(instance))
    for _ in range(tries):
        add_rule(random, ruled := copy.deepcopy(instance))
        if tries == 1 or random.random() < 0.02:
            return ruled
        if (cost := any_optimum(ruled)) is not None:
            chosen = ruled
            if cost != before():
                break
    return chosen


def any_optimum(instance):
    """With or without restoration."""
    is_restored = any(transport.restoration != "none" for transport in instance.transports)
    return restored_optimum(instance) if is_restored else optimum(instance)
