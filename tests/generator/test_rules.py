import json
import math
import threading
import time

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from linkwright import InputError, Route, check, generate
from linkwright.cli import main
from linkwright.generator import rules
from linkwright.generator.rules import job_with_rules
from linkwright.generator.topology import SIDE, node_id
from linkwright.result import Detour, Failure
from linkwright.solving.numbering import Numbered
from linkwright.solving.result_building import design_result
from linkwright.solving.route_names import number_routes
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings
from linkwright.validation import validate


def assert_is_a_design(instance, witness):
    """The core only prices the witness. The independent check judges it."""
    routes, detours = [], []
    for transport, paths in zip(instance.transports, witness, strict=True):
        first, *second = (
            (
                transport.id,
                [node_id(node) for node in path.nodes],
                [instance.links[link].id for link in path.links],
                ["insecure"] * len(path.links),
                path.delay,
            )
            for path in paths
        )
        routes.append(route := Route(*first))
        if transport.restoration == "none":
            routes += [Route(*fields) for fields in second]
        else:
            failures = [Failure(link=link) for link in route.links]
            failures += [Failure(node=node) for node in route.nodes[1:-1]]
            detours.append(Detour(*second[0], failures))
    run = Run(Numbered.of(instance), Settings("auto", 1, None, 0, 1, 0), time.monotonic(), threading.Event())
    routing = number_routes(instance, run.numbered, run.problem, routes, detours)
    result = design_result(instance, run, routing, None)
    assert check(instance, result) == []
    assert [route.links for route in result.routes] == [route.links for route in routes]


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    kind=st.sampled_from(["mesh", "hub"]),
    nodes=st.integers(3, 36),
    density=st.none() | st.floats(1, 6),
    strict=st.booleans(),
    survive=st.sampled_from(["none", "link", "node"]),
    seed=st.integers(0, 2**40),
)
def test_every_job_with_rules_is_valid_and_has_a_design(**arguments):
    instance, witness = job_with_rules(**arguments)
    assert validate(instance) == instance
    assert_is_a_design(instance, witness)


def test_larger_routers_and_tiers_are_added_where_the_witness_needs_them(monkeypatch):
    monkeypatch.setattr(rules, "ROUTER_PORTS", (2,))
    instance, witness = job_with_rules("hub", 200, 1, False, 0, "node")
    assert instance.nodes[0].routers[-1].ports > 6
    assert_is_a_design(instance, witness)


def test_the_longest_possible_witness_reaches_the_availability_target():
    longest = rules.DOWNTIME_PER_LENGTH * math.hypot(SIDE, SIDE) + 1e-6
    paths = [(1 - each.downtime - longest) ** 3 * rules.CENTRE_AVAILABILITY**2 for each in rules.CARRIERS]
    assert 1 - math.prod(1 - path for path in paths) >= rules.VITAL_AVAILABILITY


@pytest.mark.parametrize("kind", ["mesh", "hub"])
def test_a_job_has_every_rule(kind):
    instance = generate(kind=kind, rules=True, survive="link")
    sites = {(node.transit, node.ports, bool(node.routers)) for node in instance.nodes}
    assert sites == {(True, None, True), (False, 2, False)}
    assert len({link.carrier for link in instance.links}) == 2
    assert {
        (t.traffic_class, t.protection, t.restoration, t.diverse_carriers, t.min_availability, t.max_hops)
        for t in instance.transports
    } == {("vital", "node", "none", True, 0.99999, 5), ("routine", "none", "link", False, None, 5)}


def test_the_description_makes_the_job_again():
    first = CliRunner().invoke(main, "generate --kind hub --rules --strict --survive node --any-pair").stdout
    command = json.loads(first)["description"].partition("linkwright ")[2]
    assert "--rules" in command
    assert CliRunner().invoke(main, command).stdout == first


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rules": True}, "rules applies only to kind mesh or hub"),
        ({"kind": "hub", "rules": "all"}, "rules must be True or False"),
        ({"kind": "hub", "rules": True, "nodes": 1000, "any_pair": True}, "over 500,000 links"),
    ],
)
def test_wrong_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)


def test_any_pair_joins_remote_sites_too():
    instance = generate(kind="hub", nodes=12, rules=True, any_pair=True)
    assert sum(not node.transit for node in instance.nodes) > 1
    assert len({(link.source, link.target) for link in instance.links}) == 12 * 11 // 2
