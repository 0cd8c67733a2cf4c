"""The links that are proposed suffice for the rules."""

import random

import linkwright
import networkx
import pytest

PRICES = [{"carrier": name, "capacity": 1000, "cost": 10, "cost_per_km": 1} for name in ("North", "South")]


def job(seed, candidates, **rules):
    """Masts that may not relay send to a centre. South serves only some of the sites that may."""
    rng = random.Random(seed)
    nodes = [
        {"id": f"S{i}", "lon": rng.uniform(0, 20), "lat": rng.uniform(0, 3), "transit": i < 14}
        | {"carriers": "North" if 4 <= i < 14 else None}
        for i in range(30)
    ]
    transports = [{"source": f"S{i}", "target": "S0", "size": 1, "protection": "node"} for i in range(14, 30)]
    transports.append({"source": "S14", "target": "S15", "size": 1})
    return linkwright.from_records(
        None, transports, nodes=nodes, prices=PRICES, candidates=candidates, **rules
    )


def paths(instance, transport, carrier=None):
    usable = {node.id for node in instance.nodes if node.transit} | {transport.source, transport.target}
    graph = networkx.Graph((e.source, e.target) for e in instance.links if carrier in (None, e.carrier))
    return graph.subgraph(usable), transport.source, transport.target


@pytest.mark.parametrize("candidates", [2, "all"])
def test_a_ban_on_relaying_takes_no_proposal_away(candidates):
    def pairs(instance):
        return {(link.source, link.target) for link in instance.links}

    banned = job(0, candidates)
    nodes = [{"id": node.id, "lon": node.lon, "lat": node.lat} for node in banned.nodes]
    transports = [{"source": "S14", "target": "S15", "size": 1}]
    free = linkwright.from_records(None, transports, nodes=nodes, prices=PRICES, candidates=candidates)
    assert pairs(free) <= pairs(banned)


@pytest.mark.parametrize("seed", range(5))
def test_each_carrier_alone_gives_two_routes_through_sites_that_may_relay(seed):
    instance = job(seed, 1, diverse_carriers=True)
    for transport in instance.transports:
        for carrier in ("North", "South"):
            assert networkx.node_connectivity(*paths(instance, transport, carrier)) >= 2


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("hops", [2, 3])
def test_two_routes_keep_the_hop_limit(seed, hops):
    instance = job(seed, 1, max_hops=hops)
    for transport in instance.transports[:-1]:
        inner = [set(path[1:-1]) for path in networkx.all_simple_paths(*paths(instance, transport), hops)]
        assert any(one.isdisjoint(other) for i, one in enumerate(inner) for other in inner[:i])
    assert len(instance.links) < len(job(seed, "all").links) / 2


def test_a_design_keeps_all_rules_on_few_proposed_links():
    instance = job(0, 2, max_hops=3, diverse_carriers=True)
    result = linkwright.solve(instance, threads=1, time_limit=5, gap=0.9)
    assert result.routes
    assert linkwright.check(instance, result) == []


@pytest.mark.parametrize(("candidates", "is_named"), [(1, True), ("all", False)])
def test_a_cure_names_more_proposals_if_there_could_be_any(candidates, is_named):
    instance = job(0, candidates)
    instance.nodes[0].ports = 1
    cause, *_ = linkwright.solve(instance, threads=1, time_limit=5).diagnosis.causes
    assert ("a higher --candidates" in cause.cure) == is_named
