import csv
import warnings
from pathlib import Path

import linkwright
import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from linkwright import (
    Instance,
    Link,
    Module,
    Node,
    OutputError,
    Protocol,
    Protocols,
    Router,
    Transport,
    Units,
    Upgrade,
)
from linkwright.result import Cause, Diagnosis
from samples import islands, islands_design, leased_islands

AWKWARD = ["007", "NA", "=1+1", "-", "@a", " a ", "'a'", "'", "a\r\nb", "\0", "u\u0308", "_x000D_", "_x005F_"]
AWKWARD += [
    "#N/A",
    "# a",
    "Total",
    "TRUE",
    "1,5",
    '"',
    "a\\u0041",
    "value",
    "source",
    "ms",
    "sep=;",
    "\ufeff",
    "\t",
]
AWKWARD += [
    "a;b",
    "a, b",
    "a|b",
    "none",
    "N/A",
    "high",
    "0.5",
    "7.0",
    "a  b",
    "1,018",
    "5%",
    "[1",
    "2]",
    "[]",
    '"a"',
    "l'a",
    "'; '",
]
FORMULAS = ["a;=1+1;", "a\n=1+1", 'a;"@b', "a; -1+1", "a,+1", "a\t=1", "a\r=1", "\uff1d1", "-5"]
AWKWARD += [*FORMULAS, "<r>a</r>"]
texts = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=5)
amounts = st.sampled_from([1.234, 0.1 + 0.2, 1e15, 5e-324]) | st.floats(0, 1e50)
limits = st.none() | amounts


@st.composite
def instances(draw):
    def ids(least=0):
        return draw(st.lists(texts, min_size=least, max_size=3, unique=True))

    def several(kind, *fields, least=0):
        return [kind(id, *map(draw, fields)) for id in ids(least)]

    nodes = several(Node, *[st.none() | st.floats(-1e6, 1e6)] * 4, least=1)
    end, flag = st.sampled_from([node.id for node in nodes]), st.booleans()
    protocol, protection = st.sampled_from(["secure", "insecure", "both"]), st.sampled_from(["none", "node"])
    upgrades = st.lists(st.builds(Upgrade, limits, amounts), max_size=2)
    instance = Instance(
        name=draw(texts | st.just("")),
        description=draw(texts | st.just("")),
        directed=draw(flag),
        protocols=Protocols(*(Protocol(draw(amounts), draw(amounts)) for _ in range(2))),
        max_total_delay=draw(limits),
        nodes=nodes,
        links=several(Link, end, end, amounts, amounts, amounts, limits, protocol, flag, upgrades),
        transports=several(Transport, end, end, amounts, flag, limits, protection),
    )
    if draw(flag):
        names = st.none() | texts | st.just("")
        instance.max_utilisation = draw(st.floats(0, 1, exclude_min=True))
        instance.units = Units(draw(names), draw(names), draw(names))
        for node in nodes:
            node.label = draw(names)
        for link in instance.links:
            link.duplex = draw(flag) and not instance.directed
            link.modules = draw(st.lists(st.builds(Module, amounts.filter(bool), amounts), max_size=2))
            link.risks = draw(st.lists(texts, max_size=3))
    if draw(flag):
        shares, counts = st.floats(0, 1, exclude_min=True), st.integers(0, 10**6)
        shared = several(Router, counts, amounts) if draw(flag) else None
        for node in nodes:
            node.transit, node.ports, node.availability = draw(flag), draw(st.none() | counts), draw(shares)
            node.routers = shared or several(Router, counts, amounts)
            for router in node.routers[:1]:
                router.existing, router.one_off_included = draw(flag), router.cost / 2
        for link in instance.links:
            link.availability = draw(shares)
        for each in instance.transports:
            each.max_hops, each.max_detour_hops = draw(st.none() | counts), draw(st.none() | counts)
            each.diverse_carriers = draw(flag) and each.protection != "none"
            each.min_availability, each.traffic_class = (
                draw(st.none() | st.floats(0, 1)),
                draw(st.none() | texts),
            )
    return instance


def all_awkward():
    instance = Instance(name="value", description="directed")
    for text in AWKWARD:
        instance.add_link(text, text, cost=1, id=text, upgrades=[Upgrade(None, 0)], risks=[text])
        instance.add_node(text, label=text, routers=[Router(text, 1, 1)])
        instance.add_transport(text, text, size=1, id=text, traffic_class=text)
    instance.links[0].risks = AWKWARD
    return instance


@pytest.mark.filterwarnings("ignore:.*(no transports|never be bought)")
@pytest.mark.parametrize("name", ["a.json", "a.xlsx", "folder"])
@settings(max_examples=settings().max_examples // 3)
@given(instances())
@example(islands())
@example(leased_islands())
@example(all_awkward())
def test_instances_read_back_unchanged(tmp_path_factory, name, instance):
    path = tmp_path_factory.getbasetemp() / f"round-trip-{name}"
    linkwright.write(instance, path)
    assert linkwright.read(path) == instance


@pytest.mark.parametrize("risk", ["high", "0.5", "none", "yes"])
def test_a_lone_risk_that_looks_like_no_name_reads_back(tmp_path, risk):
    instance = islands()
    instance.links[0].risks = [risk]
    linkwright.write(instance, tmp_path)
    assert linkwright.read(tmp_path) == instance


def test_tables_without_later_fields_are_written_as_they_were(tmp_path):
    released = Path(__file__).parents[1] / "released" / "version_1" / "tables"
    linkwright.write(linkwright.read(released), tmp_path)
    new, old = ({file.name: file.read_bytes() for file in one.iterdir()} for one in (tmp_path, released))
    assert new == old


def test_older_modules_in_a_folder_are_not_read_with_a_new_instance(tmp_path):
    linkwright.write(leased_islands(), tmp_path)
    linkwright.write(islands(), tmp_path)
    assert linkwright.read(tmp_path) == islands()


def test_older_classes_and_routers_in_a_folder_are_not_read_with_a_new_instance(tmp_path):
    (tmp_path / "classes.csv").write_text("Class,Max hops\nradar,1\n")
    (tmp_path / "routers.csv").write_text("Model,Ports,Cost\nEdge,2,10\n")
    instance = islands()
    instance.transports[0].traffic_class = "radar"
    linkwright.write(instance, tmp_path)
    with warnings.catch_warnings(action="error"):
        assert linkwright.read(tmp_path) == instance


def test_a_price_list_in_a_folder_stays_and_is_named(tmp_path):
    (tmp_path / "prices.csv").write_text("capacity,cost\n10,1\n")
    with pytest.warns(linkwright.InputWarning, match="prices.csv will be read with the new tables"):
        linkwright.write(islands(), tmp_path)
    assert (tmp_path / "prices.csv").read_text() == "capacity,cost\n10,1\n"


@pytest.mark.parametrize("separator", [";", ",", "\t"])
def test_no_formula_appears_where_a_spreadsheet_expects_another_separator(tmp_path, separator):
    instance = Instance(description="Sites:\n- north\n=1+1")
    for text in FORMULAS:
        instance.add_link(text, "B", cost=1, id=text, risks=[text.replace("-5", "5"), "=1"])
    linkwright.write(instance, tmp_path)
    lines = [line for file in tmp_path.iterdir() for line in file.read_text("utf-8-sig").splitlines()]
    cells = {cell.lstrip(' "') for line in lines for cell in line.split(separator)}
    assert {cell for cell in cells if cell.startswith(("=", "+", "-", "@", "\uff1d"))} <= {"-5"}


@pytest.mark.parametrize("text", ["<r>" + "x" * 40_000, "\U0001f680" * 20_000], ids=["markup", "wide"])
def test_no_text_is_cut_to_fit_a_cell(tmp_path, text):
    with pytest.raises(OutputError, match="longer than"):
        linkwright.write(Instance(description=text), tmp_path / "a.xlsx")


def test_what_a_table_cannot_hold_is_refused(tmp_path):
    with pytest.raises(OutputError, match="longer than"):
        linkwright.write(Instance(description="x" * 40_000), tmp_path / "a.xlsx")
    with pytest.raises(OutputError, match="folder"):
        linkwright.write(islands(), tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


@pytest.fixture
def design():
    design = islands_design()
    design.links[0].id = design.routes[0].links[0] = "=1+1"
    return design


@pytest.mark.parametrize(("name", "separator"), [("a.csv", ","), ("a.tsv", "\t")])
def test_a_solution_as_one_table(tmp_path, design, name, separator):
    linkwright.write_solution(design, tmp_path / name)
    with open(tmp_path / name, encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter=separator))
    assert [row["kind"] for row in rows] == ["summary"] + ["link"] * 3 + ["route"] * 3
    assert (rows[0]["status"], rows[0]["cost"], rows[3]["load"]) == ("feasible", "147", "9.5")
    assert (rows[1]["id"], rows[4]["links"]) == ("'=1+1'", "'=1+1 > east'")
    assert rows[4]["nodes"] == "Tórshavn > 007 > NA"


def test_a_solution_as_a_workbook(tmp_path, design):
    linkwright.write_solution(design, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["orders", "summary", "links", "routes"]
    assert [cell.value for cell in book["links"][2]][:4] == ["=1+1", 8, 20, 70]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_tables_say_why_there_is_no_design(tmp_path, design):
    design.diagnosis = Diagnosis([Cause("no_path", "No path.", "Add a link.")], design.routes)
    design.status, design.cost, design.links, design.routes = "infeasible", None, [], []
    linkwright.write_solution(design, tmp_path / "a.csv")
    linkwright.write_solution(design, tmp_path / "a.xlsx")
    assert "No path. Add a link." in (tmp_path / "a.csv").read_text()
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames[3:] == [
        "causes",
        "closest routes (not a design)",
    ]
