"""The check, the availability and the failure analysis under the rules of sites and transports."""

import itertools
import math
from random import Random

import linkwright
import pytest
from airfield import CORE, airfield
from designs import design
from linkwright import Instance, Router, analyse_failures, check
from linkwright.analysis.classes import Classes
from linkwright.failures import analyse_carrier_failures
from linkwright.result import Failure, Site


@pytest.fixture
def job():
    return airfield()


@pytest.fixture
def result(job):
    return linkwright.solve(job, threads=1, time_limit=5)


def change(record, **fields):
    for name, value in fields.items():
        setattr(record, name, value)


FAULTS = {
    "radar: passes through HUB, which may not relay": lambda i, r: change(i.nodes[1], transit=False),
    "carrier North: passes through HUB": lambda i, r: change(i.nodes[1], transit=False),
    "radar: has 2 hops, over its limit of 1": lambda i, r: change(i.transports[2], max_hops=1),
    "North: has 2 hops, over its limit of 1": lambda i, r: change(i.transports[1], max_detour_hops=None),
    "mail: has 1 hop, over its limit of 0": lambda i, r: change(i.transports[0], max_hops=0),
    "needs diverse carriers, but both routes use North": lambda i, r: change(i.links[3], carrier="North"),
    "failure of carrier North is cut by that too": lambda i, r: change(i.links[4], carrier="North"),
    "no detour for the failure of carrier North": lambda i, r: r.detours[0].failures.remove(
        Failure(carrier="North")
    ),
    "carrier North, which calls for none": lambda i, r: change(i.transports[1], diverse_carriers=False),
    "site HUB: has 3 links, but only 2 ports": lambda i, r: change(i.nodes[1], ports=2),
    "site ACC: has 3 links, but its largest router has 2 ports": lambda i, r: i.nodes[0].routers.pop(),
    "site HUB: has 4 links": lambda i, r: i.add_link("HUB", "TWR", cost=0, required=True),
    "but the design costs 2,940": lambda i, r: change(i.nodes[3], routers=[CORE]),
    "is under its target of 0.9996": lambda i, r: change(i.transports[2], min_availability=0.9996),
    "is under its target of 0.9997": lambda i, r: change(i.transports[1], min_availability=0.9997),
    "mail: states the availability 0.99, but that is 0.98": lambda i, r: r.availability.update(mail=0.99),
    "mail: states the availability nan": lambda i, r: r.availability.update(mail=math.nan),
    "fax: has an availability, but is not in": lambda i, r: r.availability.update(fax=1),
    "ACC: states 2 ports in use, but has 3 links": lambda i, r: change(r.sites[0], ports=2),
    "ACC: states the cost 1, but its router costs 740": lambda i, r: change(r.sites[0], cost=1),
    "MAST: states the router Core, which is not": lambda i, r: change(r.sites[2], router="Core"),
    "ACC: states the action buy, but that is replace": lambda i, r: change(r.sites[0], action="buy"),
    "ACC: states the one_off 1": lambda i, r: change(r.sites[0], one_off=1),
    "OLD: states the old_cost 1": lambda i, r: change(r.idle_sites[0], old_cost=1),
    "TWR: has links, but is not listed": lambda i, r: r.sites.pop(),
    "ACC: is listed 2 times": lambda i, r: r.sites.append(r.sites[0]),
    "site SEA: is listed, but is not in": lambda i, r: r.sites.append(Site("SEA", 0)),
}


@pytest.mark.parametrize("expected", FAULTS)
def test_the_check_finds(job, result, expected):
    FAULTS[expected](job, result)
    assert expected in "\n".join(check(job, result))


def test_a_solution_need_not_state_sites_or_availability(job, result):
    change(result, sites=[], idle_sites=[], availability={})
    assert check(job, result) == []


def test_of_routers_at_one_price_any_may_be_stated_and_that_which_exists_is_kept(job):
    job.nodes[2].routers.insert(0, Router("Twin", 8, 120))
    result = linkwright.solve(job, threads=1)
    assert (result.sites[2].router, result.sites[2].action) == ("Edge", "keep")
    result.sites[2] = Site("MAST", 2, "Twin", 120)
    assert check(job, result) == []


def test_an_idle_required_link_takes_ports_and_a_router(job):
    job.add_link("OLD", "TWR", cost=0, capacity=0.5, required=True)
    result = linkwright.solve(job, threads=1)
    assert [(site.id, site.ports, site.action) for site in result.sites[3:]] == [
        ("TWR", 3, None),
        ("OLD", 1, "keep"),
    ]
    assert (result.cost, result.idle_sites) == (2320, [])


def test_availability_of_one_route_of_two_and_of_a_detour(result):
    either = 1 - 0.01 * (1 - 0.98 * 0.999 * 0.98)
    assert result.availability == pytest.approx({"mail": 0.98, "voice": either, "radar": either}, abs=1e-15)
    assert [each.transport for each in result.downtimes] == ["radar", "voice", "mail"]


def test_a_weak_part_gains_what_the_transport_would_if_it_never_failed(result):
    assert [part.link for part in result.downtimes[0].parts] == ["n1", "s1", "s2"]
    for downtime in result.downtimes:
        for part in downtime.parts:
            job = airfield()
            next(link for link in job.links if link.id == part.link).availability = 1
            gain = (
                linkwright.solve(job).availability[downtime.transport]
                - result.availability[downtime.transport]
            )
            assert part.gain == pytest.approx(gain)


def test_a_site_that_both_routes_pass_counts_once():
    instance = Instance()
    instance.add_node("B", availability=0.9)
    for ends in ("AB", "AB", "BC", "BC"):
        instance.add_link(*ends, cost=1, availability=0.99 if ends == "AB" else 1)
    instance.add_transport("A", "C", size=1, protection="link")
    result = linkwright.solve(instance)
    assert result.availability["T1"] == pytest.approx(0.9 * 0.9999)
    assert result.downtimes[0].parts[0].node == "B"
    assert "2 of 4 links count as always up" in result.caveats[1]


def test_a_job_without_availabilities_states_none(triangle):
    result = linkwright.solve(triangle)
    assert (result.availability, result.downtimes, result.caveats) == ({}, [], [])


def test_a_carrier_fails_with_all_its_links(job, result):
    south, north = analyse_carrier_failures(job, result)
    assert (south.links, south.by_class, south.stay_up) == (
        ["s1", "s2", "s3"],
        {"office": ["mail"]},
        ["radar"],
    )
    assert (north.cut_off, [detour.links for detour in north.detours]) == ([], [["s3", "s1"]])


def test_classes_rank_by_what_their_transports_ask_for():
    instance = Instance()
    vital_first = [
        {"restoration": "link", "min_availability": 0.9999},
        {"protection": "link", "diverse_carriers": True},
        {"restoration": "node"},
        {"protection": "link"},
        {"restoration": "link"},
        {"min_availability": 0.99},
        {"max_delay": 5},
        {},
    ]
    for rank, rules in reversed(list(enumerate(vital_first))):
        instance.add_transport("A", "B", size=1, traffic_class=str(rank), **rules)
    assert list(Classes(instance).ranks) == list("01234567")


def test_the_vital_class_decides_the_worst_failure_and_is_rerouted_first():
    instance = Instance()
    for id, capacity in (("shared", 20), ("bulk", 60), ("spare", 11)):
        instance.add_link("A", "B", id=id, cost=1, capacity=capacity)
    instance.add_transport("A", "B", id="files", size=60)
    instance.add_transport("A", "B", id="mail", size=10)
    instance.add_transport("A", "B", id="ping", size=1)
    instance.add_transport("A", "B", id="radar", size=2, max_delay=5, traffic_class="surveillance")
    paths = [("files", ["bulk"]), ("mail", ["shared"]), ("ping", ["spare"]), ("radar", ["shared"])]
    worst = analyse_failures(instance, design(instance, paths))[0]
    assert (worst.link, worst.reroutable) == ("shared", ["radar"])
    assert list(worst.by_class.items()) == [("surveillance", ["radar"]), ("", ["mail"])]


@pytest.mark.parametrize("seed", range(60))
def test_a_transport_is_rerouted_exactly_if_a_path_keeps_transit_hops_and_delay(seed):
    random, instance, inner = Random(seed), Instance(), "BCDE"
    relays = [node for node in inner if instance.add_node(node, transit=random.random() < 0.8).transit]
    pairs = [
        pair
        for pair in itertools.combinations(f"A{inner}Z", 2)
        if pair != ("A", "Z") and random.random() < 0.6
    ]
    delays = {frozenset(pair): random.choice([0, 1, 1, 6]) for pair in pairs}
    for pair in pairs:
        instance.add_link(*pair, id="".join(pair), cost=1, delay=delays[frozenset(pair)])
        instance.add_transport(*pair, id="".join(pair), size=1)
    instance.add_link("A", "Z", id="main", cost=1)
    limits = {"max_hops": random.randint(2, 4), "max_delay": random.randint(2, 9)}
    instance.add_transport("A", "Z", id="main", size=1, **limits)
    result = design(instance, [(link.id, [link.id]) for link in instance.links])
    ways = (
        ["A", *via, "Z"]
        for count in range(limits["max_hops"])
        for via in itertools.permutations(relays, count)
    )
    fastest = min(
        sum(delays.get(frozenset(hop), math.inf) for hop in itertools.pairwise(way)) for way in ways
    )
    failure = next(each for each in analyse_failures(instance, result) if each.link == "main")
    assert bool(failure.reroutable) == (fastest <= limits["max_delay"])


def test_a_slower_way_to_a_site_is_followed_if_it_saves_a_hop():
    instance = Instance()
    for ends, delay in {"AZ": 0, "AB": 0, "BC": 0, "AC": 5, "CZ": 0}.items():
        instance.add_link(*ends, id=ends, cost=1, delay=delay)
        instance.add_transport(*ends, id=ends, size=1, max_hops=2)
    result = design(instance, [(link.id, [link.id]) for link in instance.links])
    assert next(each for each in analyse_failures(instance, result) if each.link == "AZ").reroutable == ["AZ"]
