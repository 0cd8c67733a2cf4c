"""What could be another problem than the one that was meant draws a word, with the cure."""

import json
from itertools import permutations

import pytest
from linkwright import read
from samples import folder_of, read_noting, refusal, saved

LINKS = "from,to,cost,capacity\nAsh,Elm,1,5\n"
TRAFFIC = "from,to,size\nAsh,Elm,1\n"


@pytest.mark.parametrize(
    ("links", "transports", "words"),
    [
        (LINKS + "ELM,Oak,1,5", TRAFFIC, "'Elm' and 'ELM' differ only in letter case or spacing"),
        (LINKS + "Old Oak,OldOak,1,5", TRAFFIC, "spell them alike"),
        (LINKS + "Elm,Ash,1,5", TRAFFIC, "keep one row of it and use --duplex"),
        (LINKS, TRAFFIC + "Elm,Ash,0", "of size 0 will still get links"),
        ("from,to,cost\nAsh,Elm,1", TRAFFIC, "no link has a capacity"),
        ("from,to,cost,capacity,poles\nAsh,Elm,1,5,9", TRAFFIC, "ignored column E ('poles')"),
        (LINKS, "from,to,size,max delay\nAsh,Elm,1,4", "no link has a delay"),
    ],
)
def test_doubts(tmp_path, links, transports, words):
    assert words in read_noting(folder_of(tmp_path, links=links, transports=transports))[1]


def test_a_clean_file_draws_none(tmp_path):
    assert read_noting(folder_of(tmp_path, links=LINKS, transports=TRAFFIC))[1] == ""


@pytest.mark.parametrize(
    "ends", ["Side Z,Side A", "B end,A end", "end_node,start_node", "v,u", "Site 2,Site 1"]
)
def test_the_usual_names_for_ends(tmp_path, ends):
    links = f"{ends},cost,capacity\nElm,Ash,1,5"
    (link,) = read(folder_of(tmp_path, links=links, transports=TRAFFIC)).links
    assert (link.source, link.target) == ("Ash", "Elm")


def test_any_other_header_can_be_named(tmp_path):
    folder = folder_of(tmp_path, links="Hier,Dort,Miete,cost,capacity\nAsh,Elm,7,1,5", transports=TRAFFIC)
    assert "--column source=HEADER" in refusal(read, folder)
    instance, said = read_noting(folder, column={"source": "Hier", "target": "Dort", "cost": "Miete"})
    assert (instance.links[0].cost, "ignored column D ('cost')" in said) == (7, True)
    assert "FIELD comes first" in refusal(read, folder, column=["Miete=cost"])


def test_totals_below_the_sites_are_no_site(tmp_path):
    for last, count in (("Total,7,9", 2), ("Somme,2.3,49.9", 3)):
        nodes = f"id,lon,lat\nAsh,3,4\nElm,4,5\n{last}"
        assert len(read(folder_of(tmp_path, links=LINKS, transports=TRAFFIC, nodes=nodes)).nodes) == count


def test_a_code_is_the_id_and_a_name_its_label(tmp_path):
    nodes = "Name,Code\nAshford,Ash\nElmwood,Elm"
    instance = read(folder_of(tmp_path, links=LINKS, transports="from,to,size\nAshford,Elm,1", nodes=nodes))
    assert [(node.id, node.label) for node in instance.nodes] == [("Ash", "Ashford"), ("Elm", "Elmwood")]
    assert instance.transports[0].source == "Ash"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\n", "a TNTP file"),
        ("33D32945 STP File, STP Format Version 1.0\nSECTION Graph\n", "a SteinLib (STP) file"),
        ('<?xml version="1.0"?>\n<gexf version="1.2"></gexf>', "a GEXF graph"),
        ("digraph net {\n a -> b\n}", "a Graphviz (DOT) file"),
        ("network:\n  nodes:\n    Ash: {}\n", "YAML"),
        ("---\nname: net\nlinks:\n# two\n- source: Ash\n  target: Elm\n", "YAML"),
        ("- source: Ash\r\n  target: Elm\r\n", "YAML"),
        ('[[links]]\nsource = "Ash"\n', "a TOML or INI file"),
    ],
)
def test_a_format_that_we_do_not_read_is_called_by_its_name(tmp_path, text, name):
    assert f"this is {name}, which Linkwright does not read" in refusal(read, saved(tmp_path / "net", text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("keys", list(permutations(["type", "bbox", "features"])), ids=" ".join)
def test_geojson_is_called_by_its_name_wherever_its_type_stands(tmp_path, keys, encoding):
    line = {"geometry": {"coordinates": [[1, 2]] * 5000, "type": "LineString"}, "type": "Feature"}
    members = {"type": "FeatureCollection", "bbox": [0, 0, 1, 2], "features": [line]}
    path = saved(tmp_path / "net.geojson", json.dumps({key: members[key] for key in keys}).encode(encoding))
    assert "this is GeoJSON" in refusal(read, path)


def test_a_feature_within_other_json_does_not_make_it_geojson(tmp_path):
    path = saved(tmp_path / "net.json", json.dumps({"links": [{"shape": {"type": "Feature"}}]}))
    assert "GeoJSON" not in refusal(read, path)


@pytest.mark.parametrize(
    ("piece", "times", "words"),
    [
        ("abcdefghijkl,", 400_000, "row 3: more columns"),
        ("9", 5_000_000, "row 3: longer"),
        ("a\n", 1_000_000, "more rows"),
    ],
)
def test_a_table_past_a_limit_is_refused_before_it_is_parsed(tmp_path, monkeypatch, piece, times, words):
    monkeypatch.delattr("csv.reader")
    assert words in refusal(read, folder_of(tmp_path, links=LINKS + piece * times, transports=TRAFFIC))


def test_a_huge_integer_is_bad_input(tmp_path):
    text = '{"links": [{"id": "L", "source": "A", "target": "B", "cost": 1%s}]}' % ("0" * 400)
    assert "cost" in refusal(read, saved(tmp_path / "a.json", text))
