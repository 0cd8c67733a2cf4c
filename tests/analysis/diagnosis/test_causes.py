import itertools

import pytest
from enumeration import choices, optimum
from hypothesis import given, settings
from hypothesis import strategies as st
from linkwright import Instance, Module, Route, Upgrade
from linkwright.analysis.diagnosis import broken_limits, find_causes
from strategies import PROTECTION, VERSION_2, instances


def causes_of(instance, **suspects):
    return find_causes(instance, lambda: False, **suspects)


def only_cause(instance, kind):
    (cause,) = causes_of(instance)
    assert cause.kind == kind
    return cause


def network(ends, *, directed=False, **link):
    instance = Instance(directed=directed)
    for pair in ends.split():
        instance.add_link(*pair, cost=1, id=pair, **link)
    return instance


@settings(max_examples=500)
@given(
    st.one_of(instances(), instances(always=VERSION_2 - {"modules"} | PROTECTION)),
    st.sampled_from([1, 1, 1.5, 2]),
    st.integers(0, 511),
)
def test_no_cause_is_claimed_for_a_feasible_instance(instance, growth, mask):
    for transport in instance.transports:
        transport.size *= growth
    suspects = [link.id for bit, link in enumerate(instance.links) if mask >> bit & 1]
    assert optimum(instance) is None or causes_of(instance, suspect_links=suspects) == []


@settings(max_examples=300)
@given(instances(max_nodes=6))
def test_transports_at_fault_are_exactly_those_without_routes(instance):
    instance.max_total_delay = None
    causes = [cause for cause in causes_of(instance) if not cause.kind.startswith("cut_")]
    blamed = {name for cause in causes for name in cause.transports}
    for transport in instance.transports:
        if choices(instance, transport):
            assert transport.id not in blamed
        elif transport.protection == "none" or transport.max_delay is None:  # the other case is NP-hard
            assert transport.id in blamed


@settings(max_examples=200)
@given(instances(always=PROTECTION, without={"risks"}, max_nodes=6))
def test_the_total_limit_is_held_to_the_fastest_routes_and_pairs(instance):
    for transport in instance.transports:
        transport.max_delay = None
    instance.transports = [transport for transport in instance.transports if choices(instance, transport)]
    least = sum(min(choice.delay for choice in choices(instance, t)) for t in instance.transports)
    for limit in (least, least * 0.999):
        instance.max_total_delay = limit
        assert ("total_delay_limit" in [cause.kind for cause in causes_of(instance)]) == (limit < least)


def test_no_path_is_said_once_for_all_that_it_stops():
    instance = network("AB BC XY")
    instance.add_transport("A", "X", size=1)
    instance.add_transport("Y", "C", size=1)
    cause = only_cause(instance, "no_path")
    assert sorted(cause.transports) == ["T1", "T2"]
    assert cause.cure == "Add a link between any of (X and Y) and any of (A, B and C)."


def test_no_path_in_the_links_direction():
    instance = network("AB", directed=True)
    instance.add_transport("B", "A", size=1)
    assert only_cause(instance, "no_path").cure == "Add a link from B to A."


def test_no_secure_path(triangle):
    triangle.links[1].protocol = "insecure"
    assert only_cause(triangle, "no_secure_path").links in (["L2"], ["L3"])


def test_no_link_wide_enough_until_an_upgrade_is(triangle):
    triangle.transports[0].size = 11
    triangle.links[0].upgrades = [Upgrade(20, 99)]
    cause = only_cause(triangle, "no_link_wide_enough")
    assert "size 11, but its widest secure path holds only 10" in cause.message
    assert cause.links == ["L2"]
    triangle.links[1].upgrades = [Upgrade(None, 99)]
    assert causes_of(triangle) == []


def test_delay_limit_gives_both_figures(triangle):
    triangle.transports[0].max_delay = 10
    cause = only_cause(triangle, "delay_limit")
    assert "limit of 10, but its fastest secure route, over L1 and L2, takes 11" in cause.message


def test_total_delay_limit_gives_both_figures(triangle):
    triangle.max_total_delay = 17
    assert "is 17, but even the fastest routes need 18 in all" in causes_of(triangle)[0].message


@pytest.mark.parametrize(("excess", "count"), [(5e-10, 0), (2e-9, 1)])
@pytest.mark.parametrize("limit", ["size", "sizes", "max_delay", "max_total_delay"])
def test_the_tolerance(limit, excess, count):
    instance = network("AB", capacity=2, delay=1 + excess)
    for size in {"size": [2], "sizes": [1, 1]}.get(limit, [0]):
        instance.add_transport(
            "A", "B", size=size * (1 + excess), max_delay=1 if limit == "max_delay" else None
        )
    instance.max_total_delay = 1 if limit == "max_total_delay" else None
    assert len(causes_of(instance)) == count


@pytest.mark.parametrize(
    ("ends", "protection", "max_delay", "words"),
    [
        ("AB AX XB BC", "link", None, "passes link BC"),
        ("AB AX XB BC BY YC", "node", None, "passes node B"),
        ("AC AX XY YC", "link", 2, "avoids link AC takes 3"),
        ("AB AX XB BC BY YC", "link", 2.5, "avoids link AB takes 3"),
    ],
)
def test_no_disjoint_pair(ends, protection, max_delay, words):
    instance = network(ends, delay=1)
    instance.add_transport("A", "C", size=1, protection=protection, max_delay=max_delay)
    assert words in only_cause(instance, "no_disjoint_pair").message


def test_a_pair_exists_although_the_fastest_path_blocks_every_second_one():
    instance = network("AB BC CD", delay=1)
    instance.add_link("A", "C", cost=1, delay=5)
    instance.add_link("B", "D", cost=1, delay=5)
    transport = instance.add_transport("A", "D", size=1, protection="node", max_delay=6)
    assert causes_of(instance) == []
    transport.max_delay = 5
    assert only_cause(instance, "no_disjoint_pair").transports == ["T1"]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("secure", [False, True])
@pytest.mark.parametrize("crossing", [["AX"], ["AX", "BY"]])
def test_a_cut_between_two_regions(crossing, secure, directed):
    instance = network("AB BC CA XY YZ ZX", directed=directed)
    for pair in crossing:
        instance.add_link(*pair, cost=1, capacity=6 / len(crossing), id=pair)
    if secure:
        instance.add_link("C", "Z", cost=1, protocol="insecure")
    for source, target in ("AX", "BY", "CZ"):
        instance.add_transport(source, target, size=2.5, secure=secure)
    cause = only_cause(instance, "cut_overloaded")
    assert cause.links == crossing
    assert "raffic of 7.5 must" in cause.message
    assert cause.cure.startswith("Add at least 1.5 of")


def test_protected_traffic_crosses_a_cut_twice():
    instance = network("AB BA", capacity=3)
    instance.add_transport("A", "B", size=2, protection="link")
    instance.add_transport("B", "A", size=3)
    assert only_cause(instance, "cut_overloaded").message.startswith("Traffic of 7 ")


def test_suspect_links_lead_to_a_cut_that_the_guesses_miss():
    # Two rings of narrow links, joined node by node with wider ones that are just too few.
    instance = Instance()
    for i in range(4):
        instance.add_link(f"A{i}", f"A{(i + 1) % 4}", cost=1, capacity=4)
        instance.add_link(f"B{i}", f"B{(i + 1) % 4}", cost=1, capacity=4)
        instance.add_link(f"A{i}", f"B{i}", cost=1, capacity=5, id=f"rung{i}")
        instance.add_transport(f"A{i}", f"B{i}", size=3)
        instance.add_transport(f"A{i}", f"B{i}", size=3)
    rungs = [f"rung{i}" for i in range(4)]
    assert [cause.links for cause in causes_of(instance, suspect_links=rungs)] == [rungs]


def test_a_search_that_is_stopped_keeps_what_it_found():
    instance = network("AB BC", delay=1)
    for _ in range(50):
        instance.add_transport("A", "C", size=1, max_delay=1)
    polls = itertools.count()
    causes = find_causes(instance, lambda: next(polls) > 10, suspect_transports=["T50"])
    assert causes[0].transports == ["T50"]
    assert len(causes) < 10


def test_broken_limits(triangle):
    routes = [
        Route("radar", ["VIE", "MUC", "ZRH"], ["L1", "L2"], ["secure", "secure"], 11),
        Route("weather", ["ZRH", "MUC", "VIE"], ["L2", "L1"], ["secure", "insecure"], 10),
    ]
    assert broken_limits(triangle, routes) == []
    triangle.links[0].capacity, triangle.links[1].capacity = 8, 7
    triangle.transports[1].max_delay, triangle.max_total_delay = 9, 20
    assert [cause.cure for cause in broken_limits(triangle, routes)] == [
        "Raise the capacity of L2 to 9.",
        "Raise the capacity of L1 to 9.",
        "Raise the max_delay of weather to 10.",
        "Raise max_total_delay to 21.",
    ]


def test_broken_limits_know_directions_headroom_and_risks():
    instance = network("AB BA", capacity=10, duplex=True, risks=["duct"])
    instance.max_utilisation = 0.5
    instance.add_transport("A", "B", size=4, protection="link")
    instance.add_transport("B", "A", size=6)
    hops = [("T1", "AB", "AB"), ("T1", "AB", "BA"), ("T2", "BA", "AB")]
    routes = [Route(name, list(nodes), [link], ["secure"], 0) for name, nodes, link in hops]
    overload, risk = broken_limits(instance, routes)
    assert "would carry 6 from B (T2), but holds at most 5 at a max_utilisation of 0.5" in overload.message
    assert overload.cure == "Raise the capacity of AB to 12, or raise max_utilisation to 0.6."
    assert (risk.kind, risk.links) == ("shared_risk", ["AB", "BA"])
    instance.links[0].modules, instance.links[1].risks = [Module(1, 1)], []
    assert broken_limits(instance, routes) == []


def test_each_direction_of_a_duplex_link_has_its_own_room():
    instance = network("AB", capacity=100, duplex=True)
    instance.add_transport("A", "B", size=80)
    instance.add_transport("B", "A", size=80)
    assert causes_of(instance) == []
    instance.add_transport("B", "A", size=30)
    cause = only_cause(instance, "cut_overloaded")
    assert cause.transports == ["T2", "T3"]
    assert "room for only 100 in that direction" in cause.message


def test_both_directions_share_the_links_that_are_not_duplex():
    instance = network("AB BA", capacity=10)
    instance.links[0].duplex = True
    for ends in 16 * ["AB", "BA"]:
        instance.add_transport(*ends, size=1)
    assert "room for only 30 in both directions together" in only_cause(instance, "cut_overloaded").message


@pytest.mark.parametrize(
    ("sizes", "kind", "cure"),
    [
        ([9], "no_link_wide_enough", "AB to 11.25, or lower the size to 8, or raise max_utilisation to 0.9."),
        ([5, 5], "cut_overloaded", "2.5 of capacity there, or send 2 less, or raise max_utilisation to 1."),
        ([6, 6], "cut_overloaded", "5 of capacity there, or send 4 less."),
    ],
)
def test_headroom_is_a_cure_only_where_it_would_do_and_modules_leave_no_cause(sizes, kind, cure):
    instance = network("AB", capacity=10)
    instance.max_utilisation = 0.8
    for size in sizes:
        instance.add_transport("A", "B", size=size)
    assert only_cause(instance, kind).cure.endswith(cure)
    instance.links[0].modules = [Module(0.1, 1)]
    assert causes_of(instance) == []
