"""Transit, ports, routers, hops, carriers, availability and classes, as a planner states them."""

import json

import linkwright
import networkx
import openpyxl
import pandas as pd
import pytest
from linkwright import InputError, Instance, Router, solve
from linkwright.planning.periods import RunningPlan
from linkwright.result import Site
from samples import read_noting, refusal, saved

SITES = "Code,Transit allowed,WAN ports,Availability,Router\nASH,Y,,99.999%,edge\nMAST,N,2,99.9,\nELM,,4,,-"
LINKS = (
    "From,To,Carrier,Capacity,SLA availability\nASH,MAST,North,10,\nMAST,ELM,South,10,\nASH,ELM,North,10,0.9"
)
PRICES = "Carrier,Bandwidth,Monthly,Availability\nNorth,10,20,99.95%\nNorth,100,60,99.9%\nSouth,10,15,99.5%"
ROUTERS = "Model,WAN ports,One-off,Yearly\nEdge,2,100,12\nCore,8,700,60"
CLASSES = """Class,Availability,Max delay (ms),Protection,Restoration,Diverse carriers,Max hops
Voice,99.99%,30,node,,Y,5
Office,99.5%,,,,N,"""
TRAFFIC = "Name,Class,From,To,Size,Direction\ncall,voice,ASH,ELM,1,both ways\nmail,Office,ELM,MAST,2,one way"


@pytest.fixture
def job(tmp_path):
    usual = {"sites": SITES, "links": LINKS, "prices": PRICES, "routers": ROUTERS, "classes": CLASSES}

    def job(**tables):
        for name, text in (usual | {"traffic": TRAFFIC, "settings": "months,24"} | tables).items():
            if text:
                saved(tmp_path / f"{name}.csv", text)
        return tmp_path

    return job


def read(path, **options):
    return read_noting(path, **options)[0]


def test_sites_have_their_rules_and_the_routers_of_the_table(job):
    ash, mast, elm = read(job()).nodes
    assert [(n.transit, n.ports, n.availability) for n in (ash, mast, elm)] == [
        (True, None, 0.99999),
        (False, 2, 0.999),
        (True, 4, 1),
    ]
    assert mast.routers == elm.routers == [Router("Edge", 2, 124, 100), Router("Core", 8, 820, 700)]
    assert ash.routers == [Router("Edge", 2, 24, 0, existing=True), Router("Core", 8, 820, 700)]


def test_a_link_without_an_availability_takes_the_lowest_of_its_carrier(job):
    instance = read(job(), candidates="all")
    assert {(link.carrier, link.availability) for link in instance.links} == {
        ("North", 0.999),
        ("South", 0.995),
        ("North", 0.9),
    }


def test_a_class_fills_only_blanks(job):
    traffic = """Class,From,To,Size,Max delay (s),Max hops,Restoration,Diverse carriers
Voice,ASH,ELM,1,,,,
Voice,ASH,ELM,1,0.002,unlimited,link,no
,ASH,ELM,1,,,,"""
    found = [
        (t.max_delay, t.max_hops, t.protection, t.restoration, t.diverse_carriers, t.min_availability)
        for t in read(job(traffic=traffic)).transports
    ]
    assert found == [
        (30, 5, "node", "none", True, 0.9999),
        (2, None, "none", "link", False, 0.9999),
        (None, None, "none", "none", False, None),
    ]


def test_a_class_may_give_size_and_direction(job):
    path = job(classes="Class,Bandwidth,Direction\nVoice,3,two-way", traffic="Class,From,To\nVoice,ASH,ELM")
    assert [(t.id, t.size) for t in read(path, duplex=True).transports] == [("T1", 3), ("T1 back", 3)]


@pytest.mark.parametrize(
    ("options", "back"), [({}, []), ({"duplex": True}, ["call back"]), ({"directed": True}, ["call back"])]
)
def test_both_ways_is_one_each_way_where_the_directions_are_apart(job, options, back):
    transports = read(job(), **options).transports
    assert [t.id for t in transports] == ["call", *back, "mail"]
    assert [(t.source, t.target, t.traffic_class) for t in transports[1:-1]] == [
        ("ELM", "ASH", "Voice")
    ] * len(back)


def test_options_reach_only_the_transports_that_say_nothing(job):
    traffic = TRAFFIC + "\nbackup,,ASH,ELM,1,"
    transports = read(job(traffic=traffic), survive="link", diverse_carriers=True, max_hops=3).transports
    assert [(t.diverse_carriers, t.max_hops) for t in transports] == [(True, 5), (False, 3), (True, 3)]
    assert "--diverse-carriers changes nothing" in read_noting(job(traffic=traffic), diverse_carriers=True)[1]
    assert "a whole number of 1 or more, not 2.5" in refusal(linkwright.read, job(), max_hops=2.5)


def test_diverse_carriers_may_rest_on_the_restoration_of_an_option(job):
    path = job(classes="Class,Diverse carriers\nVoice,Y\nOffice,N")
    cause = "diverse carriers need protection or restoration, here or in the class 'Voice'"
    assert f"traffic.csv, row 2: {cause}" in refusal(linkwright.read, path)
    assert read(path, survive="link").transports[0].diverse_carriers


@pytest.mark.parametrize(
    "cell", ["99.999%", "99,999 %", "99.999", "99,999", "0,99999", "0.99999", "≥ 99.999%"]
)
def test_the_ways_to_write_an_availability(job, cell):
    path = job(classes=f"Class;Availability (%)\nVoice;{cell}\nOffice;")
    assert read(path).transports[0].min_availability == 0.99999


def test_a_workbook_with_its_own_names_and_percent_formats(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Links": [["From", "To", "Capacity", "Cost", "Uptime"], ["A", "B", 5, 1, 0.9995]],
        "Traffic": [["From", "To", "Size", "Tier"], ["A", "B", 1, 1]],
        "Tiers": [["Tier", "Availability"], [1, 99.9]],
        "Kit": [["Model", "Ports", "Price"], [7200, 2, 30]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book["Links"]["E2"].number_format = "0.0%"
    book.save(path := tmp_path / "job.xlsx")
    assert "--sheet routers=Kit" in read_noting(path)[1]
    instance = read(path, sheet={"classes": "Tiers", "routers": "Kit"}, column={"class": "Tier"})
    assert (instance.links[0].availability, instance.transports[0].min_availability) == (0.9995, 0.999)
    assert [node.routers for node in instance.nodes] == [[Router("7200", 2, 30)]] * 2


def test_the_plain_price_of_a_router_beside_a_fee_is_paid_once(job):
    path = job(routers="Model,Ports,Price (EUR),Support per year (EUR)\nEdge,2,100,12")
    assert read(path).nodes[1].routers == [Router("Edge", 2, 124, 100)]


def test_where_nothing_recurs_the_whole_price_of_a_sites_router_is_spent(job):
    path = job(routers="Model,Ports,Cost\nEdge,2,100", prices="Bandwidth,Cost\n10,5", settings="name,job")
    assert [node.routers[0].cost for node in read(path).nodes] == [0, 100, 100]


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        (
            {"classes": CLASSES.replace("99.99%", "5")},
            "classes.csv, row 2, column B ('Availability'): must be at",
        ),
        ({"classes": CLASSES.replace("Y,5", "Y,few")}, "row 2, column G ('Max hops'): expected a number"),
        ({"classes": CLASSES.replace("Y,5", "Y,4.5")}, "row 2, column G ('Max hops'): expected a count"),
        (
            {"classes": CLASSES.replace("Y,5", "maybe,5")},
            "row 2, column F ('Diverse carriers'): expected yes",
        ),
        (
            {"classes": CLASSES.replace("node,", "node,link")},
            "row 2, column E ('Restoration'): a transport has",
        ),
        ({"classes": CLASSES + "\nVOICE,,,,,,"}, "row 4, column A ('Class'): the class 'VOICE' is in row 2"),
        ({"classes": CLASSES + "\n,99%,,,,,"}, "row 4, column A ('Class'): a value is needed"),
        ({"classes": CLASSES + "\nBulk,99,5%,,,,,7"}, "classes.csv, row 4: has 8 cells"),
        ({"traffic": TRAFFIC.replace("voice", "Voise")}, "no row for 'Voise'; did you mean 'Voice'?"),
        (
            {"traffic": TRAFFIC.replace("one way", "B to A")},
            "row 3, column F ('Direction'): expected 'both ways'",
        ),
        ({"sites": SITES.replace("edge", "Egde")}, "row 2, column E ('Router'): the table of routers has no"),
        ({"sites": SITES.replace("99.9,", "0,")}, "row 3, column D ('Availability'): must be above 0"),
        ({"sites": SITES.replace("N,2", "N,-1")}, "row 3, column C ('WAN ports'): expected a count"),
        (
            {"routers": ROUTERS + "\nEdge,4,1,1"},
            "routers.csv, row 4, column A ('Model'): the node has another",
        ),
        (
            {"routers": ROUTERS + "\nBig,,1,1"},
            "routers.csv, row 4, column B ('WAN ports'): a value is needed",
        ),
        ({"routers": ROUTERS + "\nBig,9,1,1,1"}, "routers.csv, row 4: has 5 cells"),
        ({"routers": "Site,Model,Ports,Cost\nOAK,Edge,2,1"}, "row 2, column A ('Site'): unknown node 'OAK'"),
        ({"prices": PRICES.replace("99.5%", "high")}, "row 4, column D ('Availability'): expected a share"),
    ],
)
def test_a_fault_is_named_once_and_in_its_cell(job, tables, said):
    assert refusal(linkwright.read, job(**tables)).count(said) == 1


@pytest.mark.parametrize(
    ("tables", "said", "unkept"),
    [
        ({"traffic": TRAFFIC.replace("Office", "Bulk")}, "no row for 'Bulk'", "class 'Bulk'"),
        ({"routers": ""}, "there is no table of routers", "the routers of the nodes"),
        (
            {"routers": "Host,Address\nr1,10.0.0.1"},
            "a table of routers has the columns",
            "file 'routers.csv'",
        ),
        ({"sites": "Code,Ports\nASH,Gi0/1\nMAST,Gi0/2\nELM,"}, "it holds no numbers", "column 'Ports'"),
    ],
)
def test_a_rule_that_is_not_kept_is_named_beside_the_result(job, tables, said, unkept):
    instance, warned = read_noting(job(**tables))
    assert said in warned
    assert unkept in instance.description


def test_rules_that_hold_nothing_back_draw_a_warning(job):
    links, sites = "From,To,Cost\nASH,ELM,1\nELM,MAST,1", "Code,Transit\nASH,x\nELM,\nMAST,"
    said = read_noting(job(links=links, prices="", sites=sites))[1]
    for doubt in ("no link has an availability", "no link names its carrier", "('Transit') is a yes"):
        assert doubt in said


def test_tables_beside_a_saved_instance(job, tmp_path_factory):
    folder, path = job(), tmp_path_factory.mktemp("saved") / "net.json"
    plain = Instance()
    plain.add_link("ASH", "ELM", cost=1)
    plain.add_transport("ASH", "ELM", size=1, traffic_class="Office")
    linkwright.write(plain, path)
    instance = read(path, classes=folder / "classes.csv", routers=folder / "routers.csv", months=12)
    assert (instance.transports[0].min_availability, instance.nodes[1].routers[0].cost) == (0.995, 112)


def by_networkx(write, name):
    def there_and_back(instance, folder):
        write(linkwright.to_networkx(instance), folder / name)
        return read(folder / name)

    return there_and_back


def by_file(name):
    def there_and_back(instance, folder):
        linkwright.write(instance, folder / name)
        return read(folder / name)

    return there_and_back


def by_frames(instance, _):
    records = linkwright.to_records(instance)
    frames = {name: pd.DataFrame(records[name]) for name in ("nodes", "links", "transports")}
    return linkwright.from_records(**records | frames)


def write_node_link(graph, path):
    path.write_text(json.dumps(networkx.node_link_data(graph, edges="edges")))


@pytest.mark.parametrize(
    "there_and_back",
    [
        *map(by_file, ("a.json", "a.xlsx", "folder")),
        by_networkx(networkx.write_graphml, "a.graphml"),
        by_networkx(networkx.write_gml, "a.gml"),
        by_networkx(write_node_link, "graph.json"),
        by_frames,
        lambda instance, _: linkwright.from_records(
            instance.links, instance.transports, nodes=instance.nodes
        ),
        lambda instance, _: linkwright.from_networkx(linkwright.to_networkx(instance)),
    ],
)
def test_every_format_keeps_the_rules(job, tmp_path_factory, there_and_back):
    instance = read(job(routers=ROUTERS.replace("Core", "7200")), survive="node")
    instance.transports[1].max_detour_hops = 7
    copy = there_and_back(instance, tmp_path_factory.mktemp("copy"))
    assert sorted(link.availability for link in copy.links) == [0.9, 0.995, 0.999]
    assert copy.transports == instance.transports
    assert [(n.transit, n.ports, n.availability, n.routers) for n in copy.nodes] == [
        (n.transit, n.ports, n.availability, n.routers) for n in instance.nodes
    ]


def test_an_older_table_of_routers_does_not_outlive_a_conversion(job, tmp_path_factory):
    instance, folder = read(job()), tmp_path_factory.mktemp("tables")
    linkwright.write(instance, folder)
    for node in instance.nodes:
        node.routers = []
    linkwright.write(instance, folder)
    assert read(folder) == instance


def test_records_take_classes_and_routers():
    instance = linkwright.from_records(
        [{"from": "A", "to": "B", "cost": 1}],
        [{"from": "A", "to": "B", "size": 1, "class": "Gold"}],
        classes=pd.DataFrame({"class": ["Gold"], "max_hops": [2]}),
        routers=[Router("edge", 2, 9)],
    )
    assert (instance.transports[0].max_hops, instance.nodes[0].routers) == (2, [Router("edge", 2, 9)])


def test_routing_by_metrics_is_refused_by_name(tmp_path):
    path = saved(tmp_path / "a.json", '{"routing": "shortest", "links": []}')
    assert "takes only 'planned', not 'shortest'" in refusal(linkwright.read, path)
    assert read(saved(path, '{"routing": "planned", "links": []}')).links == []


def star(leaves):
    routers = [Router("small", 1, 10, 4), Router("medium", 2, 30, 18), Router("large", 8, 100, 64)]
    instance = Instance(months_included=12)
    instance.add_node("hub", routers=routers)
    for leaf in "abc":
        instance.add_link("hub", leaf, cost=0)
    for leaf in leaves:
        instance.add_transport("hub", leaf, size=1)
    return instance


def test_building_on_a_design_keeps_its_routers_and_a_larger_one_costs_the_difference():
    first = solve(star("ab"), threads=1)
    grown = linkwright.build_on(star("abc"), first)
    assert grown.nodes[0].routers == [Router("medium", 2, 0, existing=True), Router("large", 8, 70, 46)]
    assert solve(grown, threads=1, start=first).cost == 70
    assert solve(linkwright.build_on(star("a"), first), threads=1).cost == 0
    first.sites = [Site("hub", 2, "other", 30)]
    with pytest.raises(InputError, match="site 'hub': the instance has no router 'other'"):
        linkwright.build_on(star("abc"), first)


def test_a_later_period_pays_only_the_fees_of_a_router_that_is_there():
    plan = RunningPlan(star("ab"))
    plan.carry_out(solve(star("ab"), threads=1), 6)
    assert plan.instance().nodes[0].routers[1:] == [
        Router("medium", 2, 6, 0, True),
        Router("large", 8, 82, 64),
    ]


def test_through_traffic_is_transit(job):
    instance = read(job(sites=SITES.replace("Transit allowed", "Through traffic")))
    assert [node.transit for node in instance.nodes] == [True, False, True]


def test_a_column_that_bans_transit_is_not_taken_for_a_misspelling(job):
    with pytest.warns(linkwright.InputWarning, match="opposite of 'transit'"):
        linkwright.read(job(sites=SITES.replace("Transit allowed", "No transit")))
