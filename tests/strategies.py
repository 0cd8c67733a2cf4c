"""Tiny instances for property tests: often tight, sometimes infeasible, small enough to enumerate."""

from random import Random

from enumeration import choices
from hypothesis import strategies as st
from linkwright import Instance, Module, Protocol, Protocols, Upgrade

FEATURES = frozenset(
    {
        "directed",
        "parallel_links",
        "self_loops",
        "zeros",
        "reals",
        "same_ends",
        "dearer_but_faster",
        "unit_costs",
        "existing",
        "upgrades",
        "link_protection",
        "node_protection",
        "total_delay",
        "duplex",
        "modules",
        "risks",
        "utilisation",
    }
)
AWKWARD = frozenset({"far_apart", "filled_exactly"})
"""Sizes and costs up to nine orders of magnitude apart, and links without a bit of room to spare."""
PROTECTION = frozenset({"link_protection", "node_protection"})
VERSION_2 = frozenset({"duplex", "modules", "risks", "utilisation"})


def instances(*, without=(), always=(), max_nodes=5, max_links=9, max_transports=4):
    """Instances with a random half of `FEATURES` and some of `AWKWARD`: none in `without`, all in `always`.

    No instance is both directed and duplex: the one in `always` wins, and else either.
    """
    assert {*without, *always} <= FEATURES | AWKWARD
    sizes = max_nodes, max_links, max_transports
    # Drawing one seed gives varied networks, where drawing each number gives mostly trivial ones.
    return st.builds(instance_from, st.integers(0, 2**32), *map(st.just, (without, always, sizes)))


def with_contracts(strategy):
    """Its instances, with fees, carriers, one-off parts, and required and forbidden links."""
    return st.builds(add_contracts, strategy, st.integers(0, 2**32).map(Random))


def add_contracts(instance, random):
    instance.months_included = random.choice([None, 12])
    for link in instance.links:
        link.carrier = random.choice([None, "North", "South"])
        if random.random() < 0.4:
            link.existing, link.keep_cost, link.cost = True, link.cost * random.choice([0, 0.7, 1, 3]), 0
            link.cancel_cost = random.choice([0, 1.1, 5, 30])
            link.upgrades += [Upgrade(random.randint(1, 5), random.randint(1, 12))] * random.randint(0, 1)
        rule = random.random()
        link.required, link.forbidden = rule < 0.15, rule > 0.9
        for offer in (link, *link.upgrades, *link.modules):
            offer.one_off_included = offer.cost * random.choice([0, 0.25, 1])
    return instance


def instance_from(seed, without=(), always=(), sizes=()):
    random = Random(seed)
    features = {name for name in sorted(FEATURES) if random.random() < 0.5} - set(without) | set(always)
    features |= {name for name in AWKWARD - set(without) if Random(f"{seed} {name}").random() < 0.3}
    if {"directed", "duplex"} <= features:
        features.remove(random.choice(sorted({"directed", "duplex"} - set(always)) or ["duplex"]))
    return random_instance(random, features, *sizes)


def random_instance(random, features, max_nodes=5, max_links=9, max_transports=4):
    def happens(feature, chance):
        return feature in features and random.random() < chance

    def amount(low, high):
        if happens("zeros", 0.25):
            return 0
        return round(random.uniform(low, high), 1) if "reals" in features else random.randint(low, high)

    insecure = Protocol(amount(1, 4), amount(1, 3))
    if "dearer_but_faster" in features:
        secure = Protocol(insecure.cost + random.randint(1, 4), insecure.delay)
        insecure.delay += random.randint(1, 3)
    else:
        secure = Protocol(insecure.cost + amount(1, 4), insecure.delay + amount(1, 2))
        if random.random() < 0.15:
            secure, insecure = insecure, secure
    instance = Instance(name="tiny", directed="directed" in features, protocols=Protocols(secure, insecure))
    if "utilisation" in features:
        instance.max_utilisation = random.choice([0.5, 0.6, 2 / 3, 0.7, 0.75, 0.8, 0.9])
    duplex_share = random.choice([0.6, 1]) if "duplex" in features and not instance.directed else 0

    nodes = [f"N{i}" for i in range(random.randint(min(3, max_nodes), max_nodes))]
    for source, target in _link_ends(random, features, nodes, max_links):
        capacity = None if random.random() < 0.2 else amount(4, 11)
        upgrades = [
            Upgrade(None if random.random() < 0.15 else amount(6, 18), amount(8, 40))
            for _ in range(2)
            if happens("upgrades", 0.4)
        ]
        link = instance.add_link(
            source,
            target,
            cost=amount(3, 25),
            delay=amount(1, 6),
            unit_cost=amount(1, 2) if happens("unit_costs", 0.6) else 0,
            capacity=capacity,
            protocol=random.choice(["both", "both", "both", "both", "secure", "insecure"]),
            existing=happens("existing", 0.3),
            upgrades=upgrades,
            duplex=bool(duplex_share) and random.random() < duplex_share,
        )
        if happens("modules", 0.7):
            _add_modules(random, link, amount)
    if "risks" in features:
        # Cheap links are the ones that both routes of a transport would like to take.
        cheap = sorted(instance.links, key=lambda link: link.cost)[:5]
        for risk in ["duct", "bridge", "power"][: random.randint(1, 3)]:
            for link in random.sample(cheap, min(len(cheap), random.choice([2, 2, 3]))):
                link.risks.append(risk)

    least_total_delay = 0
    for _ in range(random.randint(min(2, max_transports), max_transports)):
        source, target = random.sample(nodes, 2)
        # Duplex links matter only where traffic meets head-on.
        if instance.transports and happens("duplex", 0.6):
            source, target = instance.transports[-1].target, instance.transports[-1].source
        transport = instance.add_transport(
            source, source if happens("same_ends", 0.15) else target, size=amount(1, 5)
        )
        if happens("duplex", 0.5):
            transport.size += 2
        transport.secure = random.random() < 0.3
        for kind in ("link", "node"):
            if happens(f"{kind}_protection", 0.3):
                transport.protection = kind
        # Risks matter only to protected transports, so they bring some along.
        if transport.protection == "none" and happens("risks", 0.6):
            transport.protection, transport.size = "link", min(transport.size, 3)
        if happens("far_apart", 0.35):
            transport.size *= 10 ** -random.uniform(4, 9)
        least_total_delay += _limit_delay(random, instance, transport)
    if "far_apart" in features:
        spread_costs(random, instance)
    if "filled_exactly" in features:
        fill_exactly(random, instance)
    if "total_delay" in features:
        instance.max_total_delay = least_total_delay * random.choice(
            [0.95, 1, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5, 2]
        )
    return instance


def spread_costs(random, instance):
    """Makes some links up to nine orders of magnitude dearer, or cheaper, than the others."""
    sign, share = random.choice([-1, 1]), random.choice([0, 0.3, 0.7])
    for link in instance.links:
        factor = 10 ** (sign * random.choice([3, 6, 9, 9])) if random.random() < share else 1
        for option in (link, *link.upgrades, *link.modules):
            option.cost *= factor


def fill_exactly(random, instance):
    """Gives many options room for some of the transports, and not a bit more."""
    for option in (option for link in instance.links for option in (link, *link.upgrades)):
        if option.capacity and random.random() < 0.6:
            sizes = [transport.size for transport in instance.transports if random.random() < 0.7]
            option.capacity = sum(sizes) / instance.max_utilisation or option.capacity


def _add_modules(random, link, amount):
    """One to three kinds, often in place of the link's own capacity, and at times by the thousand."""
    if random.random() < 0.45:
        link.capacity, link.cost = 0, amount(0, 10)
    elif link.capacity is not None:
        link.capacity /= random.choice([1, 2, 4])
    for _ in range(random.randint(1, 3)):
        capacity = amount(1, 7) or 2
        link.modules.append(Module(capacity, 0 if random.random() < 0.03 else capacity + amount(1, 5)))
    if random.random() < 0.2:
        # Enumeration tries every count of all kinds but the narrowest, so a second tiny kind is less so.
        for module, parts in zip(link.modules, [random.choice([100, 256, 1000]), 16], strict=False):
            module.capacity, module.cost = module.capacity / parts, module.cost / parts


def _link_ends(random, features, nodes, max_links):
    """A ring with chords, so that most transports have a choice of routes."""
    ends = [(node, nodes[(i + 1) % len(nodes)]) for i, node in enumerate(nodes)]
    count = random.randint(min(len(ends) + 2, max_links), max_links)
    same = tuple if "directed" in features else frozenset
    for _ in range(30):
        pair = (random.choice(nodes), random.choice(nodes))
        if pair[0] == pair[1] and not ("self_loops" in features and random.random() < 0.3):
            continue
        if "parallel_links" in features or same(pair) not in map(same, ends):
            ends.append(pair)
    return ends[:count]


def _limit_delay(random, instance, transport):
    """Often sets a limit at or near the delay of some route. Returns the transport's least delay."""
    if not choices(instance, transport) and random.random() < 0.85:
        transport.secure, transport.protection, transport.size = False, "none", min(transport.size, 2)
    delays = [choice.delay for choice in choices(instance, transport)]
    if delays and random.random() < 0.5:
        share = 1 if transport.protection == "none" else 0.7
        transport.max_delay = random.choice(delays) * share * random.choice([0.9, 1, 1, 1, 1.3])
        if not choices(instance, transport) and random.random() < 0.85:
            transport.max_delay = max(delays)
    return min(delays, default=0)
