"""Folders, settings and options, and telling formats apart."""

from pathlib import Path

import pytest
from linkwright import Protocol, Upgrade, read, read_solution
from samples import VERSION_1, islands, problems_of, refusal, saved


@pytest.fixture
def folder(tmp_path):
    saved(tmp_path / "Links.CSV", "id,from,to,cost,capacity\nab,a,b,5,1\n")
    saved(tmp_path / "transports.tsv", "from\tto\tsize\na\tb\t2\n")
    return tmp_path


@pytest.mark.parametrize(
    "settings",
    [
        "setting,value\nmax_total_delay,40.5\nsecure_cost,12\ndirected,true\n",
        "Spring plan\n\nMax total delay (ms);40,5\nSecure cost;12;EUR\nDirected;WAHR\nInsecure cost;\n",
        "Value,Remark,Setting\n40.5,agreed,max_total_delay\n12,,secure_cost\n1,,directed\n,later,secure_delay\n",
        "total delay limit,secure cost,directed\n40.5,12,yes\n",
    ],
)
def test_settings(folder, settings):
    saved(folder / "settings.csv", settings)
    instance = read(folder)
    assert (instance.max_total_delay, instance.protocols.secure, instance.directed) == (
        40.5,
        Protocol(12),
        True,
    )
    overridden = read(folder, max_total_delay=9, secure_delay=2, directed=False)
    assert (overridden.max_total_delay, overridden.protocols.secure) == (9, Protocol(12, 2))
    assert not overridden.directed


@pytest.mark.parametrize(
    ("name", "contents", "message"),
    [
        (
            "settings.csv",
            "max_totl_delay;4",
            "unknown setting 'max_totl_delay'; did you mean 'max_total_delay'?",
        ),
        ("settings.csv", "value\n40", "unknown setting '40'"),
        ("settings.csv", "max total delay: 4", "unknown setting"),
        ("settings.csv", "max_total_delay,4,5", "needs double quotes"),
        ("settings.csv", "name,a\nsecure_cost,-4", "settings.csv, row 2: must not be negative"),
        ("settings.csv", "directed,no\ndirected,yes", "already set"),
        ("settings.csv", "novelty,1\nversion,5", "format version 5 is newer"),
        ("setings.csv", "", "did you mean 'settings'?"),
        ("links.xlsx", "", "could both be the links"),
        ("nodes.csv", "id\na\n", "Links.CSV, row 2, column C ('to'): unknown node 'b'"),
        (
            "upgrades.csv",
            "link,capacity,cost\nabb,4,5",
            "row 2, column A ('link'): unknown link 'abb'; did you",
        ),
        (
            "upgrades.csv",
            "link,capacity,cost\nab,4,-5",
            "upgrades.csv, row 2, column C ('cost'): must not be",
        ),
    ],
)
def test_faults_in_a_folder(folder, name, contents, message):
    saved(folder / name, contents)
    assert message in refusal(read, folder)


def test_nodes_and_upgrades(folder):
    saved(folder / "upgrades.csv", "link,capacity,cost\nab,4,7\nab,,9\n")
    saved(folder / "nodes.csv", "Site;Latitude;Longitude\nb;48.110;-16.570\na;;\n")
    instance = read(folder)
    assert instance.links[0].upgrades == [Upgrade(4, 7), Upgrade(None, 9)]
    assert (instance.nodes[0].lat, instance.nodes[0].lon) == (48.11, -16.57)


def test_tables_and_options_are_laid_over_a_json_file(tmp_path):
    table = saved(tmp_path / "t.csv", "from,to,size\nNA,007,4\n")
    instance = read(VERSION_1 / "instance.json", transports=table, secure_cost=9)
    assert instance.links == islands().links
    assert [transport.size for transport in instance.transports] == [4]
    assert instance.protocols.secure == Protocol(9, 2)


def test_a_graph_takes_its_transports_and_coordinates_from_tables(folder):
    graph = saved(
        folder / "g.txt",
        'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 ] ]',
    )
    assert "--transports" in refusal(read, graph)
    tables = {
        "transports": folder / "transports.tsv",
        "nodes": saved(folder / "n.csv", "id,lon,lat\na,0,0\nb,1,0"),
    }
    assert read(graph, cost_per_km=1, **tables).links[0].cost == pytest.approx(111.2, abs=0.1)
    saved(folder / "n.csv", "id,lon,lat\na,0,north\n")
    assert "n.csv, row 2, column C" in refusal(read, graph, cost_per_km=1, **tables)


@pytest.mark.parametrize("name", ["folder", "ring.txt", "alps.gml", "a.json"])
def test_duplex_and_headroom_are_options_for_every_format(folder, name):
    path, options = Path(__file__).parent / "samples" / name, {"duplex": True, "max_utilisation": 0.8}
    if name == "alps.gml":
        options["transports"] = saved(folder / "t.csv", "from,to,size\n0,1,1")
    path = {"folder": folder, "a.json": VERSION_1 / "instance.json"}.get(name, path)
    instance = read(path, **options)
    assert ({link.duplex for link in instance.links}, instance.max_utilisation) == ({True}, 0.8)
    (problem,) = problems_of(read, path, directed=True, **options)
    assert f"{path}: the instance is directed, so its links cannot be duplex" in problem


def test_json_is_known_by_its_content(tmp_path):
    text = (VERSION_1 / "instance.json").read_text(encoding="utf-8")
    assert read(saved(tmp_path / "net.txt", text.encode("utf-16"))) == islands()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"node_names": "id"}, "--node-names is only for graphs"),
        ({"sndlib_model": "U"}, "only for SNDlib"),
        ({"max_total_delay": -1}, "option max_total_delay: must not be negative"),
        ({"max_utilisation": 80}, "option max_utilisation: must be above 0 and at most 1"),
        ({"duplex": "yes"}, "option duplex: expected true or false"),
        ({"decimal": ","}, "'point' or 'comma'"),
        ({"transports": [{}]}, "from_records"),
    ],
)
def test_no_option_is_ignored(folder, options, message):
    assert message in refusal(read, folder, **options)


def test_the_wrong_kind_of_file(folder):
    assert "name a table with --transports" in refusal(read, folder / "Links.CSV")
    assert "needs a header row" in refusal(read, saved(folder / "letter.txt", "Dear all"))
    assert "only from JSON" in refusal(read_solution, folder / "Links.CSV")
