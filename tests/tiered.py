"""Small jobs with price tiers or modules and no cost for a hop, on which the stronger bounds bite."""

from itertools import combinations
from random import Random

from hypothesis import strategies as st
from linkwright import Instance, Module, Upgrade
from strategies import fill_exactly, spread_costs


def tiered_instances(nodes=5, links=8, transports=5):
    kinds = st.sampled_from([tiered_instance, awkward_instance])
    return st.builds(lambda kind, seed: kind(seed, nodes, links, transports), kinds, st.integers(0, 2**32))


def awkward_instance(seed, *sizes):
    """With tiny transports, costs far apart, and links that the others fill exactly."""
    random, instance = Random(seed), tiered_instance(seed, *sizes)
    tiny = instance.transports[: random.randint(1, 2)]
    del instance.transports[: len(tiny)]
    fill_exactly(random, instance)
    spread_costs(random, instance)
    for transport in tiny:
        transport.size *= 10 ** -random.uniform(5, 9)
    instance.transports += tiny
    return instance


def tiered_instance(seed, nodes=5, links=8, transports=5):
    """A ring with chords. Some are directed, duplex, protected, limited in delay, or have existing links."""
    random = Random(seed)
    kind = random.choice(["plain", "plain", "plain", "directed", "duplex", "some duplex"])
    instance = Instance(directed=kind == "directed", max_utilisation=random.choice([1, 1, 0.8]))
    names = [f"N{node}" for node in range(nodes)]
    ring = list(zip(names, names[1:] + names[:1], strict=True))
    chords = [tuple(random.sample(names, 2)) for _ in range(links - nodes)]
    modular = random.random() < 0.3
    for source, target in ring + chords:
        length = random.randint(5, 15)
        link = instance.add_link(source, target, cost=length, delay=length, capacity=4)
        if modular:
            link.cost, link.capacity = 0, random.choice([0, 0, 3])
            link.modules = [Module(4, length), Module(13, round(2.4 * length))]
        else:
            link.upgrades = [Upgrade(12, round(2.2 * length)), Upgrade(60, 5 * length)]
            link.existing = random.random() < 0.1
        link.duplex = kind == "duplex" or (kind == "some duplex" and random.random() < 0.5)
    strict, unit = random.random() < 0.3, random.choice([1, 1, 0.9])
    for ends in random.sample(list(combinations(names, 2)), transports):
        transport = instance.add_transport(*random.sample(ends, 2), size=unit * random.randint(1, 9))
        if strict and kind != "directed":
            transport.protection = random.choice(["none", "none", "link"])
            transport.max_delay = 15 * (nodes - 1 if transport.protection == "link" else nodes // 2)
    return instance
