"""Selecting the members of `auto` by name, their trials, and the record of who did what."""

import math

import pytest
from enumeration import optimum
from linkwright import InputError, UnsupportedError, generate, read_solution, solve, write_solution
from linkwright.solving.auto.portfolio import MEMBERS
from linkwright.solving.settings import BOUNDS, SEARCHES
from strategies import instance_from
from tiered import tiered_instance

UNSELECTED = {"start", "construction", "hop", "polish"}


def shares(result):
    return {member.name: member.share for member in result.members}


def test_every_name_has_its_rules():
    assert set(MEMBERS) == {*SEARCHES, *BOUNDS}


@pytest.mark.parametrize("search", ["routes", "options"])
def test_each_search_alone_finds_the_optimum_of_tiny_jobs(search):
    improved = 0
    for instance in map(tiered_instance, range(30)):
        if (best := optimum(instance)) is not None:
            result = solve(instance, portfolio=[search], threads=1, work_limit=0.15)
            assert result.cost == pytest.approx(best)
            improved += result.design_by == search
    assert improved >= 3


def test_dives_run_beside_what_they_need():
    instance = generate(kind="depots", nodes=120, seed=1)
    assert shares(solve(instance, portfolio="routes,dives,packing", threads=1, work_limit=0.6))["dives"] > 0
    assert "dives" not in shares(solve(instance, portfolio="-packing", threads=1, work_limit=0.2))


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize(
    ("survive", "names"),
    [
        (None, ["options", "transit"]),
        (None, ["routes", "split-flow"]),
        (None, ["routes", "options", "packing"]),
        ("link", ["restoration", "cut-set"]),
        ("link", ["restoration", "transit"]),
    ],
)
def test_only_the_named_members_run_and_the_run_is_repeatable(survive, names, threads):
    instance = generate(kind="mesh", nodes=12, survive=survive, seed=1)
    first, second = (solve(instance, portfolio=names, threads=threads, work_limit=0.5) for _ in range(2))
    assert shares(first).keys() - UNSELECTED == set(names)
    assert first.bound_by == names[-1]
    assert (first.routes, first.lower_bound, first.members) == (
        second.routes,
        second.lower_bound,
        second.members,
    )


def test_every_member_that_may_run_gets_a_trial_which_costs_little():
    instance = generate(nodes=50, transports=100, cost_ratio=3, seed=1)
    result = solve(instance, threads=1, work_limit=3)
    late = [shares(result)[name] for name in ("options", "connectivity", "cut-set", "transit", "split-flow")]
    assert (result.status, result.bound_by) == ("feasible", "packing")
    assert 0 < min(late) <= max(late) < 0.05


def test_a_late_bound_that_leads_after_its_trial_gets_the_time(monkeypatch):
    for name in ("transit", "split-flow"):
        monkeypatch.setitem(MEMBERS, name, MEMBERS[name]._replace(goes_first=lambda _: False))
    result = solve(generate(kind="mesh", nodes=16, seed=1), threads=1, work_limit=2)
    assert result.bound_by == "transit"
    assert shares(result)["transit"] > 0.1


def test_highs_gets_its_trial_on_a_tiny_model_under_a_work_limit():
    instance = generate(kind="mesh", nodes=6, seed=1)
    first, second = (
        solve(instance, portfolio="-packing,-transit", work_limit=1, threads=2) for _ in range(2)
    )
    assert shares(first)["flow"] > 0
    assert first.members == second.members


def test_highs_does_not_wait_for_a_proof_that_packing_keeps_promising():
    result = solve(instance_from(13), threads=1, work_limit=1)
    assert (result.status, result.bound_by) == ("optimal", "flow")


def test_the_record_adds_up_and_is_saved(tmp_path):
    result = solve(generate(kind="mesh", nodes=12, seed=1), threads=2, time_limit=0.5)
    members = {member.name: member for member in result.members}
    first_cost = next(event.cost for event in result.history if event.cost is not None)
    assert math.fsum(shares(result).values()) == pytest.approx(1)
    assert math.fsum(member.saving for member in result.members) == pytest.approx(first_cost - result.cost)
    assert members[result.design_by].designs > 0
    assert members[result.bound_by].lower_bound == result.lower_bound
    write_solution(result, tmp_path / "design.json")
    saved = read_solution(tmp_path / "design.json")
    assert (saved.design_by, saved.bound_by, saved.members) == (
        result.design_by,
        result.bound_by,
        result.members,
    )


def test_a_start_that_nobody_beats_keeps_the_credit(triangle):
    result = solve(triangle, start=solve(triangle), portfolio=["options"], work_limit=0.05)
    assert (result.cost, result.design_by, result.bound_by) == (94, "start", "hop")


@pytest.mark.parametrize(("method", "bound"), [("ld", "Lagrangean"), ("cg", "Lagrangean"), ("mip", "flow")])
def test_the_other_methods_name_their_bound_too(triangle, method, bound):
    result = solve(triangle, method=method)
    assert (result.bound_by, set(shares(result).values())) == (bound, {None})


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"portfolio": ["tansit"]}, InputError, "no 'tansit'; the searches are routes, options"),
        ({"portfolio": []}, InputError, "one or more names"),
        ({"portfolio": 3}, InputError, "one or more names"),
        ({"portfolio": "routes,-flow"}, InputError, "not both"),
        ({"portfolio": "-hop"}, InputError, "hop cannot be left out"),
        ({"portfolio": "routes", "method": "ld"}, InputError, "only to method auto"),
        ({"portfolio": "packing"}, UnsupportedError, "no search is left.*select routes or options"),
        ({"portfolio": "-routes,-options"}, UnsupportedError, "no search is left"),
        ({"portfolio": "routes,dives"}, UnsupportedError, "dives cannot run.*needs routes and packing"),
        ({"portfolio": "restoration"}, UnsupportedError, "no transport has restoration"),
    ],
)
def test_a_wrong_selection_is_refused_with_its_reason(triangle, arguments, error, words):
    with pytest.raises(error, match=words):
        solve(triangle, **arguments)


def test_a_member_that_would_be_wrong_on_the_instance_is_refused():
    with pytest.raises(UnsupportedError, match="routes cannot run on this instance: it plans no detours"):
        solve(generate(kind="hub", nodes=8, survive="link"), portfolio="routes")
    with pytest.raises(
        UnsupportedError, match="connectivity cannot run on this instance: the network is dir"
    ):
        solve(generate(kind="depots", nodes=12), portfolio="routes,connectivity")
