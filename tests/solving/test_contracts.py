"""Fees, cancellations, and required and forbidden links, together with every other field."""

import highspy
import linkwright
import pytest
from enumeration import optimum
from hypothesis import given, settings
from linkwright import Instance, Upgrade, check, solve
from linkwright.solving.highs.model_files import write_model
from restoration import restored_instances, restored_optimum
from strategies import AWKWARD, instances, with_contracts

pytestmark = pytest.mark.filterwarnings("ignore::linkwright.InputWarning")
fewer_examples = settings(max_examples=settings().max_examples // 4)


@pytest.fixture
def contracts():
    """One link for each action, used or not."""
    instance = Instance(name="contracts", months_included=10)
    contract = {"cost": 0, "existing": True, "capacity": 10, "carrier": "North"}
    instance.add_link("A", "B", id="kept", keep_cost=100, cancel_cost=5, **contract)
    instance.add_link("B", "C", id="narrowed", keep_cost=900, upgrades=[Upgrade(5, 230, 30)], **contract)
    instance.add_link("A", "C", id="cancelled", keep_cost=2000, cancel_cost=40, **contract)
    instance.add_link("C", "D", id="locked in", keep_cost=50, cancel_cost=60, **contract)
    instance.add_link("D", "E", id="ruled out", keep_cost=10, cancel_cost=20, forbidden=True, **contract)
    instance.add_link("E", "F", id="ordered", cost=70, one_off_included=20, required=True)
    instance.add_transport("A", "C", size=4)
    return instance


def assert_proven(result, best):
    if best is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.cost) == ("optimal", pytest.approx(best, rel=2e-6))
        assert result.lower_bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("method", ["auto", "mip"])
@given(with_contracts(instances(without=AWKWARD)))
def test_the_proof_is_that_of_enumeration(method, instance):
    assert_proven(solve(instance, method=method, threads=1), optimum(instance))


@fewer_examples
@given(with_contracts(restored_instances()))
def test_so_it_is_with_restoration(instance):
    assert_proven(solve(instance, threads=1), restored_optimum(instance))


@pytest.mark.parametrize("method", ["auto", "ld", "cg"])
@fewer_examples
@given(with_contracts(instances(without={"duplex"})))
def test_bound_and_cost_enclose_the_optimum_all_along(method, instance):
    best, result = optimum(instance), solve(instance, method=method, work_limit=0.05, threads=1)
    assert (best is None) >= (result.status == "infeasible")
    for point in result.history if best is not None else ():
        assert point.lower_bound <= best * (1 + 1e-9)
        assert point.cost is None or point.cost >= best * (1 - 1e-9)


@fewer_examples
@given(with_contracts(instances(without=AWKWARD)))
def test_the_model_file_has_the_same_optimum(tmp_path_factory, instance):
    path, highs = str(tmp_path_factory.getbasetemp() / "contracts.mps"), highspy.Highs()
    write_model(instance, path)
    highs.silent()
    highs.readModel(path)
    highs.run()
    if (best := optimum(instance)) is None:
        assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    else:
        assert highs.getInfo().objective_function_value == pytest.approx(best, rel=2e-4, abs=1e-6)


@pytest.mark.parametrize("name", ["a.json", "a.xlsx", "folder"])
@fewer_examples
@given(with_contracts(instances()))
def test_files_records_and_graphs_keep_every_field(tmp_path_factory, name, instance):
    path = tmp_path_factory.mktemp("contracts") / name
    instance.units.cost = "EUR" if instance.months_included else "EUR/month"
    linkwright.write(instance, path)
    assert linkwright.read(path) == instance
    assert linkwright.from_records(**linkwright.to_records(instance)) == instance
    back = linkwright.from_networkx(linkwright.to_networkx(instance))
    assert linkwright.to_networkx(back).graph == linkwright.to_networkx(instance).graph
    assert {link.id: link.keep_cost for link in back.links} == {e.id: e.keep_cost for e in instance.links}


@fewer_examples
@given(with_contracts(instances(without=AWKWARD)))
def test_building_on_a_design_pays_for_no_link_again(instance):
    first = solve(instance, threads=1)
    if first.cost is not None:
        routes = first.cost - sum(link.cost for link in first.links + first.idle_links)
        assert solve(linkwright.build_on(instance, first), threads=1).cost <= routes + 2e-6 * first.cost


def test_each_link_gets_its_action_and_the_bill_adds_up(contracts):
    result = solve(contracts)
    assert {link.id: (link.action, link.cost) for link in result.links + result.idle_links} == {
        "kept": ("keep", 100),
        "narrowed": ("replace", 230),
        "cancelled": ("cancel", 40),
        "locked in": ("keep", 50),
        "ruled out": ("cancel", 20),
        "ordered": ("build", 70),
    }
    bill = result.bill
    assert (result.cost, bill.today, bill.new, bill.one_off) == (510, 306, 40, 110)
    assert (bill.saving, bill.months_to_pay_back) == (3060 - 510, 110 / 266)


def test_the_gap_counts_what_is_paid_anyway():
    instance = linkwright.generate(kind="hub", nodes=30, seed=1)
    instance.add_link(instance.nodes[0].id, "far", cost=1e9, required=True)
    result = solve(instance, gap=0.001)
    assert (result.status, result.gap <= 0.001) == ("feasible", True)
    assert len(result.history) < 5
    assert result.lower_bound >= 1e9


@pytest.mark.parametrize(
    ("at", "field", "value", "words"),
    [
        ("narrowed", "action", "upgrade", "has to replace it"),
        ("narrowed", "one_off", 10, "paid once"),
        ("kept", "carrier", "South", "the instance has North"),
        ("kept", "old_cost", 7, "old_cost"),
        ("cancelled", "cost", 0, "costs 40 unused"),
        ("locked in", "action", "cancel", "cannot be had"),
        ("ordered", "action", "keep", "has to build it"),
    ],
)
def test_a_wrong_order_is_a_violation(contracts, at, field, value, words):
    result = solve(contracts)
    setattr(next(link for link in result.links + result.idle_links if link.id == at), field, value)
    (violation,) = check(contracts, result)
    assert words in violation


def test_the_check_charges_idle_links_that_are_not_listed_and_refuses_a_forbidden_one(contracts):
    result = solve(contracts)
    result.idle_links = []
    assert check(contracts, result) == []
    result.cost = result.lower_bound = 330
    assert "the design costs 510" in check(contracts, result)[0]
    contracts.links[0].forbidden = True
    assert "uses link kept, which is forbidden" in check(contracts, result)[0]


def test_a_cause_names_what_is_forbidden(contracts):
    contracts.add_transport("A", "F", size=1)
    assert "forbidden: 1 link ('ruled out')" in solve(contracts).diagnosis.causes[0].cure


def test_a_cause_rounds_to_the_safe_side():
    instance = Instance(max_utilisation=1 / 3)
    instance.add_link("A", "B", cost=1, delay=5.68331281, capacity=10)
    instance.add_transport("A", "B", size=1, max_delay=5)
    instance.add_transport("A", "B", size=4.00001)
    cures = " ".join(cause.cure for cause in solve(instance).diagnosis.causes)
    assert all(figure in cures for figure in ("at least 5.69,", "L1 to 12.1,", "size to 3.33,"))
