import re

import pytest
from enumeration import choices
from hypothesis import given, settings
from hypothesis import strategies as st
from linkwright import Instance, Route, Router, generate, solve
from linkwright.analysis.diagnosis import broken_limits, find_causes
from linkwright.analysis.diagnosis.graph import Graph
from linkwright.solving.numbering import on_offer
from ruled import RULES, any_optimum, ruled_instances


def causes_of(instance):
    return find_causes(on_offer(instance), lambda: False)


def only_cause(instance, kind):
    (cause,) = causes_of(instance)
    assert cause.kind == kind
    return cause


def network(links, **fields):
    """Each link is named by its two ends and any carrier."""
    instance = Instance()
    for name in links.split():
        instance.add_link(*name[:2], cost=1, id=name, carrier=name[2:] or None, **fields)
    return instance


@settings(max_examples=200)
@given(ruled_instances(tries=1))
def test_no_cause_is_claimed_for_a_feasible_instance(instance):
    assert not causes_of(instance) or any_optimum(instance) is None


@settings(max_examples=200)
@given(st.data(), st.sampled_from(["transit", "hops", "carriers", "availability"]))
def test_a_transport_that_one_rule_stops_is_named(data, rule):
    others = {*RULES - {rule}, "restoration", "contracts", "total_delay"}
    instance = data.draw(ruled_instances(always={rule}, without=others, tries=1))
    for transport in instance.transports:
        transport.max_delay = None
    blamed = {name for cause in causes_of(instance) if "cut_" not in cause.kind for name in cause.transports}
    for transport in instance.transports:
        if choices(instance, transport):
            assert transport.id not in blamed
        elif transport.protection == "none" or rule in ("transit", "carriers"):
            assert transport.id in blamed


def test_only_the_sites_in_the_way_are_asked_to_relay():
    instance = network("AB BC AX XY BZ")
    for name in "ABCXYZ":
        instance.add_node(name, transit=False)
    instance.add_transport("A", "C", size=1)
    cause = only_cause(instance, "no_transit")
    assert cause.message.endswith("has no route that is wide enough. That is because B may not relay.")
    instance.add_node("B", ports=1)
    assert only_cause(instance, "no_transit").cure.endswith("Or provide two ports at B.")
    instance.add_node("B", ports=2)
    assert causes_of(instance) == []


@pytest.mark.parametrize("safeguard", ["protection", "restoration"])
def test_a_second_way_over_a_site_that_may_not_relay(safeguard):
    instance = network("AC AB BC")
    instance.add_node("B", transit=False)
    instance.add_transport("A", "C", size=1, **{safeguard: "link"})
    cause = only_cause(instance, "no_transit")
    assert (cause.links, cause.cure.split(". ")[-1]) == (["AC"], "Or allow transit at B.")


def test_a_cause_that_transit_would_not_cure_is_given_as_it_is():
    instance = network("AB BC", capacity=1)
    instance.add_node("B", transit=False)
    instance.add_transport("A", "C", size=2)
    assert "relay" not in only_cause(instance, "no_link_wide_enough").message


@pytest.mark.parametrize(
    ("rules", "kind", "cure"),
    [
        ({"max_hops": 1}, "hop_limit", "max_hops of T1 to at least 2"),
        ({"max_hops": 2, "protection": "node"}, "no_disjoint_pair", "max_hops of T1 to at least 3"),
        ({"max_hops": 2, "restoration": "link"}, "no_detour", "max_detour_hops of T1 to at least 3"),
    ],
)
def test_the_fewest_hops_are_held_to_the_limit(rules, kind, cure):
    instance = network("AB BC AX XY YC")
    instance.links[0].delay = 9
    instance.add_transport("A", "C", size=1, **rules)
    assert cure in only_cause(instance, kind).cure


@pytest.mark.parametrize("safeguard", ["protection", "restoration"])
@pytest.mark.parametrize(
    ("links", "words", "named"),
    [
        ("ABn ABs BCn BCs CDn BDn", "only n serves D.", ["CDn", "BDn"]),
        ("ABn ABs BCn ACn CDn CDs", "only n leads on from A and B with", ["BCn", "ACn"]),
    ],
)
def test_the_site_or_cut_with_one_carrier(links, words, named, safeguard):
    instance = network(links)
    transport = instance.add_transport("A", "D", size=1, diverse_carriers=True, **{safeguard: "link"})
    cause = only_cause(instance, "one_carrier")
    assert words in cause.message
    assert cause.links == named
    transport.diverse_carriers = False
    assert causes_of(instance) == []


@pytest.mark.parametrize("safeguard", ["protection", "restoration"])
def test_only_diverse_traffic_must_fit_without_a_carrier(safeguard):
    instance = network("ABn BAn ABs", capacity=10)
    instance.links[2].capacity = 3
    for _ in range(2):
        transport = instance.add_transport("A", "B", size=2, diverse_carriers=True, **{safeguard: "link"})
    (cause,) = causes_of(instance)
    assert re.search("raffic of 4 .* the carrier n.* room for only 3", cause.message)
    transport.diverse_carriers = False
    assert causes_of(instance) == []


def test_required_links_that_take_too_many_ports():
    instance = network("AB AC AD", required=True)
    instance.add_node("A", ports=1, routers=[Router("edge", 2, 5)])
    result = solve(instance)
    (cause,) = result.diagnosis.causes
    assert (result.status, cause.links) == ("infeasible", ["AB", "AC", "AD"])
    assert cause.cure.startswith("Raise the ports of A to 3 and offer a router with 3 ports at A")


def test_a_protected_end_with_one_port():
    instance = network("AB BA")
    instance.add_node("B", routers=[Router("edge", 1, 5)])
    instance.add_transport("A", "B", size=1, protection="link")
    assert only_cause(instance, "too_few_ports").message == (
        "Site B needs 2 links to receive T1 even if one link fails, but its largest router has only 1 port."
    )


@pytest.mark.parametrize("ends", [["AH", "BH", "CH"], ["AB", "CH"]])
def test_a_hub_needs_a_port_for_each_part_that_only_it_can_serve(ends):
    instance = network("HA HB HC BC")
    instance.add_node("H", ports=2)
    for pair in ends:
        instance.add_transport(*pair, size=1)
    assert causes_of(instance) == []
    instance.links[3].forbidden = True
    cause = only_cause(instance, "too_few_ports")
    assert "H needs 3 links, but it has only 2 ports. It must carry traffic for A, B and C" in cause.message


def test_sites_that_may_not_relay_cannot_share_a_port_of_their_hub():
    instance = network("HA HB AB")
    instance.add_node("H", ports=1)
    for end in "AB":
        instance.add_transport(end, "H", size=1)
        assert causes_of(instance) == []
        instance.add_node(end, transit=False)
    assert only_cause(instance, "too_few_ports").cure.startswith("Raise the ports of H to 2")


def test_the_widest_links_that_the_ports_allow():
    instance = network("AB AC AD BC BD", capacity=6)
    instance.links[0].capacity = 2
    instance.add_node("A", ports=2)
    for _ in range(5):
        instance.add_transport("A", "B", size=2)
    assert causes_of(instance) == []
    instance.links[0].required = True
    cause = only_cause(instance, "too_few_ports")
    assert cause.message.endswith("That leaves room for at most 8, on the links AB and AC.")
    assert cause.cure.startswith("Raise the ports of A to 3")


@pytest.mark.parametrize(
    ("safeguard", "best"),
    [({}, "99"), ({"protection": "link"}, "99.9801"), ({"restoration": "link"}, "99.9801")],
)
def test_the_best_availability_is_named_and_its_cure_works(safeguard, best):
    instance = network("AC AB BC", availability=0.99)
    transport = instance.add_transport("A", "C", size=1, min_availability=0.99999, **safeguard)
    cause = only_cause(instance, "availability_target")
    assert re.search(f"must be up 99.999% of the time, .* more than {best}%", cause.message)
    transport.min_availability = float(re.search(r"to ([\d.]+) or less", cause.cure)[1])
    assert solve(instance, threads=1).status == "optimal"


def test_a_target_out_of_reach_ends_a_large_run_early():
    instance = generate(kind="hub", nodes=25, any_pair=True, rules=True)
    transport = next(each for each in instance.transports if each.diverse_carriers)
    transport.min_availability = 1 - 1e-10
    result = solve(instance, threads=1, time_limit=60)
    assert [cause.transports for cause in result.diagnosis.causes] == [[transport.id]]
    assert result.seconds < 30


def test_a_site_that_both_routes_pass_caps_the_availability():
    instance = network("AB BA BC CB")
    instance.add_node("B", availability=0.999)
    instance.add_transport("A", "C", size=1, protection="link", min_availability=0.9995)
    assert "more than 99.9%" in only_cause(instance, "availability_target").message


@settings(max_examples=100)
@given(ruled_instances(always={"availability"}, without={"restoration", "ports", "routers"}))
def test_no_routes_are_more_available_than_a_cause_says(instance):
    for transport in instance.transports:
        transport.min_availability = None
    reached = {
        each.id: max((choice.availability for choice in choices(instance, each)), default=0)
        for each in instance.transports
    }
    for transport in instance.transports:
        transport.min_availability = 1
    for cause in causes_of(instance):
        if cause.kind == "availability_target":
            claimed = float(re.search(r"more than ([\d.]+)%", cause.message)[1]) / 100
            assert claimed >= reached[cause.transports[0]] - 1e-14


def test_the_closest_routing_lacks_ports():
    instance = network("AB AC AD")
    instance.links[2].required = True
    instance.add_node("A", ports=2)
    routes = [
        Route(instance.add_transport("A", end, size=1).id, ["A", end], [f"A{end}"], ["secure"], 0)
        for end in "BC"
    ]
    (broken,) = broken_limits(instance, routes)
    assert (broken.kind, broken.links, broken.cure) == (
        "ports",
        ["AB", "AC", "AD"],
        "Raise the ports of A to 3.",
    )
    assert broken_limits(instance, routes[:1]) == []


def test_transports_share_the_work_of_finding_usable_links(monkeypatch):
    instance = generate(kind="hub", nodes=30, rules=True, any_pair=True)
    looks, holds = [], Graph.holds
    monkeypatch.setattr(Graph, "holds", lambda *arguments: looks.append(1) or holds(*arguments))
    assert find_causes(instance, lambda: False) == []
    assert len(looks) < 10 * len(instance.links)
