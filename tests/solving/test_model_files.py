import math
import re

import highspy
import pytest
from hypothesis import example, given
from linkwright import Instance, Module, OutputError, Router, Upgrade, write
from linkwright.solving.highs import model_files
from linkwright.solving.highs.model_files import write_model
from linkwright.validation import validate
from restoration import restored_instances
from ruled import any_optimum, ruled_instances
from strategies import instances, with_contracts


def optimum_of_file(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    is_empty = highs.getModelStatus() == highspy.HighsModelStatus.kModelEmpty
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible or (
        is_empty and any(highs.getLp().row_lower_)
    ):
        return math.inf
    return highs.getObjectiveValue()


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@given(instance=instances(without={"far_apart"}) | ruled_instances(without={"far_apart", "availability"}))
def test_the_file_has_the_optimum_of_the_instance(tmp_path_factory, suffix, instance):
    path = tmp_path_factory.getbasetemp() / f"model.{suffix}"
    write_model(validate(instance), str(path))
    best = any_optimum(instance)
    assert optimum_of_file(path) == pytest.approx(math.inf if best is None else best)


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_write_takes_a_model_by_its_name(triangle, tmp_path, name):
    write(triangle, tmp_path / name)
    assert optimum_of_file(tmp_path / name) == pytest.approx(94)


def test_it_holds_the_figures_as_they_are(triangle, tmp_path):
    triangle.transports[0].size = 7.25
    write_model(triangle, str(tmp_path / "a.lp"))
    text = (tmp_path / "a.lp").read_text()
    assert "+7.25 f_t1_l1_fs" in text
    assert "-10 x_l1_1" in text


def test_a_figure_that_solvers_would_drop_is_refused(triangle, tmp_path):
    triangle.transports[0].size, triangle.links[0].capacity = 1e-12, 2
    with pytest.raises(OutputError, match="1e-12 is beyond"):
        write_model(triangle, str(tmp_path / "a.mps"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("transports", "cost"), [([], 0), ([("A", "B")], math.inf)])
def test_even_a_model_without_variables_has_terms_in_each_row(tmp_path, transports, cost):
    """GLPK needs a variable in the objective and in each row, and at least one row."""
    instance = Instance()
    instance.add_node("A")
    instance.add_node("B")
    for ends in transports:
        instance.add_transport(*ends, size=1)
    write_model(instance, str(tmp_path / "a.lp"))
    lines = (tmp_path / "a.lp").read_text().splitlines()
    assert [line for line in lines if line[0] != " "] == [
        "minimize",
        "subject to",
        "bounds",
        "general",
        "end",
    ]
    rows = [line for line in lines if ":" in line]
    assert len(rows) > 1
    assert all(re.match(r" \w+: \+0 nothing", row) for row in rows)
    assert optimum_of_file(tmp_path / "a.lp") == cost


def restored_ring(tiers=0):
    """A to C, by way of B or D. Both links of B lie in one duct."""
    instance = Instance()
    for ends in ("AB", "BC", "CD", "DA"):
        upgrades = [Upgrade(capacity, 10 + capacity) for capacity in range(2, 2 + tiers)]
        instance.add_link(*ends, cost=1, capacity=1, upgrades=upgrades, risks=["duct"] * ("B" in ends))
    instance.links[2].unit_cost = 1
    instance.add_transport("A", "C", size=1 + tiers, restoration="node")
    return instance


def chosen_variables(instance, tmp_path):
    write(instance, tmp_path / "a.lp")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "a.lp"))
    highs.run()
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return {name for name, value in values if value > 0.5}


def test_detours_can_be_read_from_the_names(tmp_path):
    chosen = {name for name in chosen_variables(restored_ring(), tmp_path) if name[0] in "fzd"}
    cutting = ("link1", "link2", "node2", "risk1")
    detours = {f"d_t1_{hop}_in_{failure}" for hop in ("l4_r", "l3_r") for failure in cutting}
    cut = {f"z_t1_in_{failure}" for failure in (*cutting, "node1", "node3")}
    assert chosen == {"f_t1_l1_f", "f_t1_l2_f", *cut, *detours}


def test_routers_and_carriers_can_be_read_from_the_names(tmp_path):
    instance = restored_ring()
    for link, carrier in zip(instance.links, "NNSS", strict=True):
        link.carrier = carrier
    instance.transports[0].diverse_carriers = True
    instance.add_node("B", routers=[Router("edge", 1, 3), Router("core", 2, 8)])
    assert {"y_n2_2", "z_t1_in_carrier1", "d_t1_l4_r_in_carrier1"} < chosen_variables(instance, tmp_path)


def test_required_links_that_lack_ports_leave_the_model_without_a_solution(triangle, tmp_path):
    triangle.nodes[1].ports, triangle.links[0].required, triangle.links[1].required = 1, True, True
    write(triangle, tmp_path / "a.mps")
    assert optimum_of_file(tmp_path / "a.mps") == math.inf


@given(
    instance=instances()
    | restored_instances()
    | with_contracts(instances())
    | ruled_instances(without={"far_apart", "availability"})
)
@example(instance=restored_ring(tiers=30))
def test_no_model_is_larger_than_it_was_counted(tmp_path_factory, instance):
    instance, path = validate(instance), str(tmp_path_factory.getbasetemp() / "counted.mps")
    write_model(instance, path)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(path)
    for what, size in (
        ("variables", highs.getNumCol() * bool(instance.links)),
        ("coefficients", highs.getNumNz()),
    ):
        with pytest.MonkeyPatch.context() as patch:
            patch.setitem(model_files._MOST, what, size - 1)
            with pytest.raises(OutputError, match=what):
                write_model(instance, path)


def test_too_many_coefficients_are_refused_before_the_model_is_built(tmp_path):
    instance = Instance()
    for link in range(100):
        upgrades = [Upgrade(capacity, capacity) for capacity in range(2, 100)]
        instance.add_link(
            "A", "B", id=str(link), cost=1, capacity=1, upgrades=upgrades, modules=[Module(500, 900)]
        )
    for transport in range(2000):
        instance.add_transport("A", "B", id=str(transport), size=1)
    with pytest.raises(OutputError, match="coefficients, and the most is 30,000,000"):
        write_model(instance, str(tmp_path / "a.mps"))
