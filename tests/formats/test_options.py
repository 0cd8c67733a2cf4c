"""Each reading option, given in each way, on each kind of link, in each format."""

import csv
import json
import zipfile

import linkwright
import msgspec
import networkx
import pytest
from click.testing import CliRunner
from linkwright import Module, Result, Upgrade, UsedLink, read
from linkwright.cli import main
from linkwright.examples.workbook import example_workbook
from linkwright.formats import READING_OPTIONS
from linkwright.formats.tables.workbooks.writing import workbook_bytes
from linkwright.planning.options import as_flag
from samples import folder_of, read_noting, refusal, saved

KM = 111.19508
"""From site 1 to site 2, whose link the tests look at."""
SITES = {"1": (0, 0), "2": (1, 0), "3": (0, 2)}
UNITS = {"cost_unit": "EUR", "delay_unit": "ms", "capacity_unit": "Mbit/s"}

# The option, its value, and what must then be found where. The options of a group are given together.
GROUPS = {
    "by length": [
        ("cost_per_km", "0.002 kEUR/km", "link.cost", 2 * 1.5 * KM),
        ("delay_per_km", "5 us/km", "link.delay", 0.005 * 1.5 * KM),
        ("detour", "150%", "link.length", 1.5 * KM),
        ("duplex", True, "link.duplex", True),
        ("max_utilisation", "80%", "instance.max_utilisation", 0.8),
        ("max_delay", "0.02 s", "transport.max_delay", 20),
        ("survive", "node", "transport.restoration", "node"),
        ("max_detour_delay", "0.05 s", "transport.max_detour_delay", 50),
        ("max_hops", 4, "transport.max_hops", 4),
        ("diverse_carriers", True, "transport.diverse_carriers", True),
        ("max_failure_utilisation", "90%", "instance.max_failure_utilisation", 0.9),
        ("secure", True, "transport.secure", True),
        ("secure_cost", "3 EUR", "instance.protocols.secure.cost", 3),
        ("secure_delay", "500 us", "instance.protocols.secure.delay", 0.5),
    ],
    "flat": [
        ("default_cost", 70, "link.cost", 70 + 2 * 4),
        ("port_cost", 4, "link.cost", 70 + 2 * 4),
        ("default_delay", 4, "link.delay", 4),
        ("directed", True, "instance.directed", True),
        ("max_total_delay", "1 s", "instance.max_total_delay", 1000),
        ("insecure_cost", 2, "instance.protocols.insecure.cost", 2),
        ("insecure_delay", 0.25, "instance.protocols.insecure.delay", 0.25),
        ("protect_from", "5000 kbit/s", "transport.protection", "node"),
        ("protect_against", "node", "transport.protection", "node"),
    ],
    "by tables": [
        ("months", "2 years", "link.cost", 24 * 10),
        ("prices", "capacity,monthly cost\n100,10", "link.capacity", 100),
        ("upgrades", "link,capacity,one-off cost\n{},400,900", "link.upgrades[0].capacity", 400),
        ("modules", "link,capacity,monthly cost\n{},10,1", "link.modules", [Module(10, 24)]),
        ("routers", "model,ports,monthly cost\nedge,2,3", "instance.nodes[0].routers[0].cost", 72),
    ],
}
ROLES = {name: option.role for name, _, option in READING_OPTIONS}


def tables_of(pairs):
    return {
        "nodes": [["id", "lon", "lat"], *([id, *place] for id, place in SITES.items())],
        "links": [["id", "from", "to", "cost", "capacity"], ["L1", "1", "3", 0, 50]]
        + [["L2", *pair, None, None] for pair in pairs],
        "transports": [["from", "to", "size"], ["1", "2", 5]],
    }


def records_of(rows):
    header = [{"from": "source", "to": "target"}.get(name, name) for name in rows[0]]
    return [
        {name: cell for name, cell in zip(header, row, strict=True) if cell is not None} for row in rows[1:]
    ]


def as_csv(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def as_folder(path, tables):
    path.mkdir()
    for name in [*tables]:
        as_csv(path / f"{name}.csv", tables.pop(name))


def as_xlsx(path, tables):
    saved(path, workbook_bytes({name: tables.pop(name) for name in [*tables]}, {}))


def as_ods(path, tables):
    def row_of(cells):
        texts = ("" if cell is None else f"<t:p>{cell}</t:p>" for cell in cells)
        return f"<table-row>{''.join(f'<table-cell>{text}</table-cell>' for text in texts)}</table-row>"

    sheets = (
        f'<table b:name="{name}">{"".join(map(row_of, tables.pop(name)))}</table>' for name in [*tables]
    )
    space = "urn:oasis:names:tc:opendocument:xmlns:{}:1.0".format
    spaces = f'xmlns="{space("table")}" xmlns:b="{space("table")}" xmlns:t="{space("text")}"'
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("content.xml", f"<spreadsheet {spaces}>{''.join(sheets)}</spreadsheet>")


def as_json(path, tables):
    data = {name: records_of(tables.pop(name)) for name in ("nodes", "links", "transports")}
    data["transports"][0]["id"] = "T1"
    saved(path, json.dumps(data))


def graph_of(tables):
    graph = networkx.MultiGraph()
    graph.add_nodes_from((node.pop("id"), node) for node in records_of(tables.pop("nodes")))
    for link in records_of(tables.pop("links")):
        graph.add_edge(link.pop("source"), link.pop("target"), link["id"], **link)
    return graph


def as_sndlib(path, tables):
    nodes = "".join(f"{id} ( {x} {y} )\n" for id, x, y in tables.pop("nodes")[1:])
    links = "".join(f"{id} ( {a} {b} ) 50 0 0 0 ( )\n" for id, a, b, *_ in tables.pop("links")[1:])
    del tables["transports"]
    sections = f"NODES (\n{nodes})\nLINKS (\n{links})\nDEMANDS (\nT1 ( 1 2 ) 1 5 9\n)\n"
    saved(path, f"?SNDlib native format; type: network; version: 1.0\n{sections}")


def as_canad(path, tables):
    arcs = [f"{a} {b} 0 50 0 1 1\n" for _, a, b, *_ in tables.pop("links")[1:]]
    del tables["transports"]
    saved(path, f"MULTIGEN.DAT:\n3 {len(arcs)} 1\n{''.join(arcs)}1 2 5\n")


# Each takes out the tables that its format holds. The others are given by their options.
FORMATS = {
    "folder": as_folder,
    "a.xlsx": as_xlsx,
    "a.ods": as_ods,
    "a.json": as_json,
    "a.graphml": lambda path, tables: networkx.write_graphml(graph_of(tables), path),
    "a.gml": lambda path, tables: networkx.write_gml(graph_of(tables), path),
    "node-link.json": lambda path, tables: saved(
        path, json.dumps(networkx.node_link_data(graph_of(tables), edges="edges"))
    ),
    "sndlib.txt": as_sndlib,
    "a.dow": as_canad,
}


def read_by_flags(path, **options):
    flags = []
    for name, value in options.items():
        flag = "--undirected" if (name, value) == ("directed", False) else as_flag(name)
        flags += [flag] if isinstance(value, bool) else [flag, str(value)]
    target = path.with_name("converted.json")
    outcome = CliRunner().invoke(main, ["convert", str(path), str(target), *flags])
    assert outcome.exit_code == 0, outcome.output
    return read_noting(target)[0], outcome.output


def design_with(path, *links):
    design = Result(
        instance="a", status="feasible", cost=0, lower_bound=0, gap=0, seconds=0, links=list(links), routes=[]
    )
    linkwright.write_solution(design, path)
    return path


def test_the_table_has_every_setting():
    tried = {option for rows in GROUPS.values() for option, *_ in rows}
    assert {name for name, role in ROLES.items() if role == "setting"} - tried == {"candidates", "start_date"}


@pytest.mark.parametrize("way", ["keyword", "flag", "setting"])
@pytest.mark.parametrize("kind", ["listed", "proposed", "built on"])
@pytest.mark.parametrize("name", FORMATS)
def test_every_option_reaches_every_link(tmp_path_factory, name, kind, way):
    for rows in GROUPS.values():
        folder, id = tmp_path_factory.mktemp("options"), "L2" if kind == "listed" else "1-2"
        if kind == "listed" and name in ("sndlib.txt", "a.dow"):  # Their links always have a cost.
            rows = [row for row in rows if row[2] not in ("link.cost", "link.capacity")]
            rows = [("months", 24, "link.id", id), *rows] if rows[0][0] == "upgrades" else rows
        options = {option: value for option, value, *_ in rows} | (
            {} if kind == "listed" else {"candidates": 1}
        )
        if name == "a.dow":
            options, rows = options | {"directed": False}, [row for row in rows if row[0] != "directed"]
        for option in [option for option in options if ROLES[option] == "table"]:
            options[option] = saved(folder / f"{option}.csv", options[option].format(id))
        settings = {
            key: options.pop(key) for key in [*options] if way == "setting" and ROLES[key] == "setting"
        }
        tables = tables_of([("1", "2")] if kind == "listed" else [])
        tables["settings"] = [["setting", "value"], *map(list, (UNITS | settings).items())]
        FORMATS[name](folder / name, tables)
        options |= {"node_names": "label"} if name == "a.gml" else {}
        options |= {table: as_csv(folder / f"{table}.csv", cells) for table, cells in tables.items()}
        if kind == "built on":
            bought = UsedLink(id=id, load=5, capacity=100 if "prices" in options else None, cost=0)
            options["build_on"] = design_with(folder / "design.json", bought)

        instance, said = (read_by_flags if way == "flag" else read_noting)(folder / name, **options)

        (link,) = (link for link in instance.links if link.id == id)
        found = {"instance": instance, "link": link, "transport": instance.transports[0]}
        for option, _, where, expected in rows:
            near = pytest.approx(expected) if isinstance(expected, float) else expected
            assert eval(where, found) == near, option
        assert link.existing or kind != "built on"
        assert "changes nothing" not in said


def test_records_and_graphs_in_code_take_units_too():
    tables, units = tables_of([("1", "2")]), {"delay": "ms", "cost": "EUR"}
    traffic, graph = records_of(tables["transports"]), graph_of(tables)
    graph.graph["units"] = units
    by_length = linkwright.from_networkx(
        graph, traffic, cost_per_km="2 EUR/km", delay_per_km="5 us/km"
    ).links[1]
    assert (by_length.cost, by_length.delay) == pytest.approx((2 * KM, 0.005 * KM))
    flat = linkwright.from_networkx(graph, traffic, default_cost="1 kEUR", default_delay="1 s").links[1]
    assert (flat.cost, flat.delay) == (1000, 1000)
    links = [{"from": "1", "to": "2", "cost": 1, "delay": 1, "capacity": 9}]
    instance = linkwright.from_records(
        links, traffic, units=units, max_total_delay="2 s", max_utilisation="80%"
    )
    assert (instance.max_total_delay, instance.max_utilisation) == (2000, 0.8)


def job(folder, **changes):
    tables = {
        "sites": "id,x (km),y (km)\nA,0,0\nB,100,0\nC,0,75",
        "links": "from,to,length,capacity (Mbit/s),delay (ms),monthly cost (EUR)\nA,B,120,100,1,50",
        "traffic": "from,to,size (Mbit/s)\nA,B,30",
    }
    return folder_of(folder, **(tables | changes))


ALL_LISTED = "from,to,cost,capacity\nA,B,1,9\nB,C,1,9\nC,A,1,9"
IDLE = [
    ("protect_from", "1 Gbit/s", {}),
    ("protect_against", "node", {"traffic": "from,to,size (Mbit/s),protection\nA,B,30,link"}),
    ("detour", 1.3, {}),
    ("cost_per_km", 2, {}),
    ("delay_per_km", 0.005, {}),
    ("default_cost", 0, {}),
    ("default_delay", 3, {}),
    ("months", 36, {"links": "from,to,one-off cost,capacity\nA,B,50,100"}),
    ("candidates", 2, {"links": ALL_LISTED}),
    ("max_delay", 9, {"traffic": "from,to,size (Mbit/s),max delay (ms)\nA,B,30,5"}),
    ("secure", True, {"traffic": "from,to,size (Mbit/s),secure\nA,B,30,yes"}),
]
IDLE_AS_OPTION = [
    ("duplex", True, {"links": "from,to,cost,capacity,duplex\nA,B,1,9,yes"}),
    ("max_utilisation", 0.8, {"links": "from,to,cost,capacity\nA,B,1,unlimited"}),
    ("insecure_cost", 2, {"traffic": "from,to,size (Mbit/s),secure\nA,B,30,yes"}),
]


@pytest.mark.parametrize(("option", "value", "tables"), IDLE + IDLE_AS_OPTION)
def test_an_option_that_changes_nothing_says_so(tmp_path, option, value, tables):
    assert "changes nothing" not in read_noting(job(tmp_path, **tables))[1]
    said = read_noting(tmp_path, **{option: value})[1]
    assert f"{tmp_path}: {as_flag(option)} changes nothing, since" in said
    assert said.count("changes nothing") == 1


@pytest.mark.parametrize(("option", "value", "tables"), IDLE)
def test_a_setting_that_changes_nothing_names_its_row(tmp_path, option, value, tables):
    said = read_noting(job(tmp_path, settings=f"name,mine\n{option},{value}", **tables))[1]
    assert f"settings.csv, row 2: {option} changes nothing, since" in said


def test_other_options_that_change_nothing(tmp_path, triangle):
    linkwright.write(triangle, workbook := tmp_path / "a.xlsx")
    assert "--encoding changes nothing" in read_noting(workbook, encoding="cp1250")[1]
    triangle.links[0].existing = True
    linkwright.write(triangle, path := tmp_path / "a.json")
    design = design_with(tmp_path / "design.json", UsedLink(id="L1", load=5, capacity=10, cost=0))
    for option, value in {
        "decimal": "comma",
        "max_total_delay": 40,
        "build_on": design,
        "months": 12,
    }.items():
        instance, said = read_noting(path, **{option: value})
        assert (instance, said.count(f"{as_flag(option)} changes nothing")) == (triangle, 1)
    outcome = CliRunner().invoke(main, ["convert", str(design), str(tmp_path / "design.csv"), "--duplex"])
    assert "--duplex changes nothing, since no instance is read" in outcome.output


def test_defaults_and_the_example_draw_no_warning(tmp_path):
    defaults = {"duplex": False, "directed": False, "secure": False, "detour": 1, "max_utilisation": "100%"}
    assert read_noting(job(tmp_path), **defaults)[1] == ""
    example = saved(tmp_path / "network.xlsx", example_workbook())
    assert read_noting(example, protect_from="0.4 Gbit/s", max_delay="0.02 s")[1] == ""


@pytest.mark.parametrize(
    ("row", "found", "expected"),
    [
        ("protect from,E1,", "transports[0].protection", "link"),
        ("protect from,20,E1", "transports[0].protection", "none"),
        ("max delay,500,µs", "transports[0].max_delay", 0.5),
        ("months,3,years", "links[0].cost", 1800),
        ("months (years),3,", "links[0].cost", 1800),
        ("months,3,months", "links[0].cost", 150),
        ("max utilisation,80,%", "max_utilisation", 0.8),
    ],
)
@pytest.mark.parametrize("third", ["Unit", "Note"])
def test_the_unit_of_a_setting_may_stand_beside_it(tmp_path, row, third, found, expected):
    instance, _ = read_noting(job(tmp_path, settings=f"Setting,Value,{third}\n{row}"))
    assert eval(found, msgspec.structs.asdict(instance)) == expected


@pytest.mark.parametrize(
    ("options", "settings", "message"),
    [
        ({"max_delay": "5 km"}, "", "option max_delay: found '5 km', but 'km' is no unit of time"),
        ({"max_delay": " "}, "", "option max_delay: expected a number"),
        ({"protect_from": "1,500 kbit/s"}, "", "could be 1.5 or 1500"),
        ({"default_cost": "300 USD"}, "", "option default_cost: the unit 'USD' differs from 'EUR'"),
        ({"default_cost": "3 EUR/km"}, "", "option default_cost: is given per km"),
        ({"detour": "30%"}, "", "detour must be a finite number of 1 or more"),
        ({}, "Setting,Value,Unit\nmax delay,5,ticks", "row 2"),
        ({}, "max delay,5,ms uphill", "'uphill' is not understood"),
        ({}, "detour (%),30", "detour must be a finite number of 1 or more"),
        ({}, "Setting,Value,Unit\nmonths,5,weeks", "row 2"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(tmp_path, options, settings, message):
    assert message in refusal(read, job(tmp_path, settings=settings or "name,mine"), **options)


def test_an_option_can_lift_the_limit_of_a_setting(tmp_path):
    instance, said = read_noting(job(tmp_path, settings="max delay,5"), max_delay="unlimited")
    assert instance.transports[0].max_delay is None
    assert "changes nothing" not in said


@pytest.mark.parametrize("name", ["a.json", "a.xlsx", "a.graphml"])
def test_months_add_up_the_monthly_prices_of_a_saved_instance(tmp_path, triangle, name):
    triangle.units = linkwright.Units(cost="EUR/month")
    triangle.links[0].upgrades, triangle.links[0].modules = [Upgrade(40, 45)], [Module(10, 4)]
    if name == "a.graphml":
        networkx.write_graphml(linkwright.to_networkx(triangle), tmp_path / name)
    else:
        linkwright.write(triangle, tmp_path / name)
    yearly = read(tmp_path / name, months="1 year")
    link = yearly.links[0]
    assert (link.cost, link.upgrades, link.modules) == (360, [Upgrade(40, 540)], [Module(10, 48)])
    assert (yearly.protocols.secure.cost, yearly.units.cost) == (144, "EUR")


def test_totals_are_not_added_up_twice(tmp_path):
    for name, months in {"a.json": 24, "a.xlsx": 36}.items():
        linkwright.write(read(job(tmp_path), months=36), tmp_path / name)
        assert "totals over 36 months already" in refusal(read, tmp_path / name, months=months)
    again, said = read_noting(tmp_path / "a.json", months=36)
    assert (again.links[0].cost, again.description) == (1800, "Costs are totals over 36 months.")
    assert "--months changes nothing" in said


def test_a_setting_does_not_rename_the_unit_of_a_file(tmp_path, triangle):
    triangle.units = linkwright.Units(capacity="Mbit/s")
    linkwright.write(triangle, path := tmp_path / "a.json")
    assert read(path, settings=saved(tmp_path / "s.csv", "capacity unit,Mbps")).links[0].capacity == 10
    message = refusal(read, path, settings=saved(tmp_path / "s.csv", "capacity unit,Gbit/s"))
    assert "s.csv, row 1: 'Gbit/s' differs from 'Mbit/s'" in message


def test_an_sndlib_model_holds_for_what_is_added(tmp_path):
    as_sndlib(path := tmp_path / "a.txt", tables_of([]))
    traffic = saved(tmp_path / "t.csv", "from,to,size\n1,2,1")
    instance = read(path, sndlib_model="D-B-M-N-S-A-Y-P", candidates=1, default_cost=1, transports=traffic)
    assert [link.duplex for link in instance.links] == [True] * 3
    assert instance.transports[0].protection == "link"


def test_the_texts_of_a_graph_are_read_as_cells_are(tmp_path):
    tables = tables_of([])
    tables["links"][1][3:] = "1,5", "2 x E1"
    networkx.write_graphml(graph_of(tables), path := tmp_path / "a.graphml")
    traffic = as_csv(tmp_path / "t.csv", tables["transports"])
    (link,) = read_noting(path, transports=traffic, decimal="comma")[0].links
    assert (link.cost, link.capacity) == (1.5, 4.096)


def test_links_that_are_treated_unlike_are_named(tmp_path):
    links = "from,to,cost,capacity (Mbit/s),delay,duplex\nA,B,1,9,2,yes"
    said = read_noting(job(tmp_path, links=links), candidates=2, default_cost=1)[1]
    assert "the listed links are duplex, but the proposed ones are not" in said
    assert "the proposed links have no delay" in said
    assert (
        "overrules that of 1 link ('L1')" in read_noting(job(tmp_path, links=links, settings="duplex,no"))[1]
    )


def test_a_sweep_reads_a_planners_folder_with_its_options(tmp_path):
    (folder := tmp_path / "job").mkdir()
    job(folder, prices="capacity (Mbit/s),monthly cost\n100,200", traffic="from,to,size\nA,B,70\nB,A,70")
    (folder / "links.csv").unlink()
    design_with(folder / "design.json")
    flags = ["--candidates", "1", "--duplex", "--max-utilisation", "80%", "--traffic", "110%", "--gap", "1%"]
    outcome = CliRunner().invoke(
        main, ["sweep", str(folder), *flags, "-t", "1 min", "-o", str(tmp_path / "out")]
    )
    assert (outcome.exit_code, "optimal, cost 200 " in outcome.output) == (0, True), outcome.output
