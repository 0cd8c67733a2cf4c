"""Tiny instances for property tests: often tight, sometimes infeasible, small enough to enumerate."""

from random import Random

from enumeration import choices
from hypothesis import strategies as st
from linkwright import Instance, Protocol, Protocols, Upgrade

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
    }
)
PROTECTION = frozenset({"link_protection", "node_protection"})


def instances(*, without=(), always=(), max_nodes=5, max_links=9, max_transports=4):
    """Instances with a random half of `FEATURES`, never those in `without`, and those in `always`."""
    assert {*without, *always} <= FEATURES

    # Drawing one seed gives varied networks, where drawing each number gives mostly trivial ones.
    def build(seed):
        random = Random(seed)
        features = {name for name in sorted(FEATURES) if random.random() < 0.5} - set(without) | set(always)
        return random_instance(random, features, max_nodes, max_links, max_transports)

    return st.integers(0, 2**32).map(build)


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

    nodes = [f"N{i}" for i in range(random.randint(min(3, max_nodes), max_nodes))]
    for source, target in _link_ends(random, features, nodes, max_links):
        capacity = None if random.random() < 0.2 else amount(4, 11)
        upgrades = [
            Upgrade(None if random.random() < 0.15 else amount(6, 18), amount(8, 40))
            for _ in range(2)
            if happens("upgrades", 0.4)
        ]
        instance.add_link(
            source,
            target,
            cost=amount(3, 25),
            delay=amount(1, 6),
            unit_cost=amount(1, 2) if happens("unit_costs", 0.6) else 0,
            capacity=capacity,
            protocol=random.choice(["both", "both", "both", "both", "secure", "insecure"]),
            existing=happens("existing", 0.3),
            upgrades=upgrades,
        )

    least_total_delay = 0
    for _ in range(random.randint(min(2, max_transports), max_transports)):
        source, target = random.sample(nodes, 2)
        transport = instance.add_transport(
            source, source if happens("same_ends", 0.15) else target, size=amount(1, 5)
        )
        transport.secure = random.random() < 0.3
        for kind in ("link", "node"):
            if happens(f"{kind}_protection", 0.3):
                transport.protection = kind
        least_total_delay += _limit_delay(random, instance, transport)
    if "total_delay" in features:
        instance.max_total_delay = least_total_delay * random.choice(
            [0.95, 1, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5, 2]
        )
    return instance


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
