"""What the nodes and links say of sites decides how the other tables are read."""

import json

import pytest
from grids import FORMATS, saved_as
from linkwright import read
from samples import read_noting, refusal, saved

LINKS = "from|to|cost|capacity (Mbit/s)\nALD|BRK|1|99\nBRK|CRN|1|99"
SITES = "Code|Name|City\nALD|Alder Works|Ashby\nBRK|Brook Depot|Bexwell\nCRN|Cairn Hall|Corran"
NUMBERED = "from|to|cost|capacity\n1|2|1|99\n2|3|1|99\n3|4|1|99"
WITH_SUM = LINKS + "\nCRN|SUM|1|99"


@pytest.fixture(params=FORMATS)
def job(request, tmp_path):
    return lambda traffic, links=LINKS, **more: saved_as(
        request.param, tmp_path, traffic=traffic, links=links, **more
    )


def flows(path, **options):
    return {f"{t.source}>{t.target}": t.size for t in read_noting(path, **options)[0].transports}


@pytest.mark.parametrize(
    "matrix",
    [
        "|ald|Brk|c rn\nALD|9|5|7\nbrk|2|9",
        "|alder works|BROOK DEPOT|Cairn  Hall\nALD|9|5|7\nBRK|2|9",
        "|Ashby|Bexwell|Corran\nAlder Works|9|5|7\nBrook Depot|2|9",
        "||Alder Works|Brook Depot|Cairn Hall\n||ALD|BRK|CRN\nAlder Works|ALD||5|7\nBrook Depot|BRK|2",
        "From|To|<|<|Total\n^|ALD|BRK|CRN|^\nALD||5|7|12\nBRK|2|||2\nTotal|2|5|7|14",
        "||To|<|<\n||ALD|BRK|CRN\nFrom|ALD||5|7\n^|BRK|2\nSum||2|5|7",
        "Traffic - Mbit/s - draft\nFrom (row) \\ To (column)|ALD|BRK|CRN\nALD||5|7\nBRK|2",
        "|ALD|BRK|CRN\nALD||5|7|ALD\n|ALD|BRK|CRN\nBRK|2|||BRK",
        "|North|<|South\n|ALD|BRK|CRN\nALD||5|7\nBRK|2\nAs of March",
        "Growth of the 10 Gbit/s backbone\n|ALD|BRK|CRN|Notes\nALD||5|7|new\nBRK|2",
        "|ALD|BRK|CRN\nALD||0.005|0.007\nBRK|0.002\nAll figures in Gbit/s.",
        "|ALD|BRK|CRN|Unit\nALD||0.005|0.007|Gbit/s\nBRK|2000|||kbit/s",
        "Unit|From|ALD|BRK|CRN\nGbit/s|ALD||0.005|0.007\nkbit/s|BRK|2000",
        "|ALD|BRK|CRN\n|kbit/s|Mbit/s|Gbit/s\nALD||5|0.007\nBRK|2000",
    ],
)
def test_a_matrix_names_its_sites_in_any_way(job, matrix):
    assert flows(job(matrix, sites=SITES)) == {"ALD>BRK": 5, "ALD>CRN": 7, "BRK>ALD": 2}


@pytest.mark.parametrize(
    "matrix", ["|BRK|CRN\nALD|E1|2 x E1", "Number of E1|BRK|CRN\nALD|1|2", "Traffic in E1\n|BRK|CRN\nALD|1|2"]
)
def test_a_matrix_of_lines(job, matrix):
    assert flows(job(matrix)) == {"ALD>BRK": 2.048, "ALD>CRN": 4.096}


def test_traffic_each_way_needs_both_triangles(job):
    assert flows(job("Mbit/s each way|ALD|BRK\nALD||5\nBRK|5")) == {"ALD>BRK": 5, "BRK>ALD": 5}
    assert "give each direction a row" in refusal(read, job("Mbit/s each way|ALD|BRK\nALD||5"))


def test_a_matrix_is_read_against_the_sites_of_a_graph_or_a_json_file(tmp_path):
    matrix = saved(tmp_path / "matrix.csv", ",ELM\nash,5")
    nodes = 'node [id 1 label "Ash"] node [id 2 label "Elm"]'
    graph = saved(tmp_path / "net.gml", f"graph [{nodes} edge [source 1 target 2 cost 1]]")
    links = [{"id": "L1", "source": "Ash", "target": "Elm", "cost": 1}]
    document = saved(tmp_path / "net.json", json.dumps({"links": links}))
    assert flows(graph, transports=matrix) == flows(document, transports=matrix) == {"Ash>Elm": 5}


@pytest.mark.parametrize(
    "traffic",
    [
        "Source|Destination|Load\n1|2|3\n2|3|4\n3|4|2",
        "Here|There|Load\n1|2|3\n2|3|4\n3|4|2",
        "Nr|Here|There|Load\n0|1|2|3\n1|2|3|4\n2|3|4|1\n3|1|3|2",
        "Here|There|Load\n1|2|3\n|3|4\n3|4|2",
        "1|2|3\n2|3|4\n3|4|2",
        "t1|1|2|3\nt2|2|3|4\nt3|3|4|2",
        "Site|Load|Peak\n1|2|3\n2|3|4",
    ],
)
def test_a_list_of_numbered_sites_is_no_matrix(job, traffic):
    assert "--column" in refusal(read, job(traffic, NUMBERED))


@pytest.mark.parametrize("corner", ["", "From/To", "2030", "No|Site"])
def test_a_matrix_of_numbered_sites(job, corner):
    a, b = ("1|", "2|") if "|" in corner else ("", "")
    assert flows(job(f"{corner}|2|3\n{a}2||4\n{b}3|1", NUMBERED)) == {"2>3": 4, "3>2": 1}


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ("|BRK|SUM\nALD|5|7\nSUM|1", {"ALD>BRK": 5, "ALD>SUM": 7, "SUM>BRK": 1}),
        ("|BRK|Sum\nALD|5|5", {"ALD>BRK": 5, "ALD>SUM": 5}),
        ("|BRK|SUM|Sum\nALD|5|7|12", {"ALD>BRK": 5, "ALD>SUM": 7}),
        ("|BRK|CRN|'SUM'\nALD|5|7|12", {"ALD>BRK": 5, "ALD>CRN": 7, "ALD>SUM": 12}),
    ],
)
def test_a_site_called_sum(job, matrix, expected):
    assert flows(job(matrix, WITH_SUM)) == expected


@pytest.mark.parametrize(
    ("matrix", "links", "words"),
    [
        ("|BRK|CRN|SUM\nALD|5|7|12", WITH_SUM, "'SUM' is a site, but holds the others' sums"),
        ("|BRK|SUM\nALD|5|7", LINKS, "'SUM' is no site of the other tables, nor is it the sum in row 2"),
        ("|BRK|CRN\nALD|5|7\n|ALD|BRK\nCRN|1|2", LINKS, "row 3, column A: names 'ALD' in column B"),
        ("|BRK|brk\nALD|5|7", LINKS, "column C ('brk'): 'brk' has a column already, column B"),
        ("|BRK|CRN\nALD|5|soon\nBRK||soon", LINKS, "row 2, column C ('CRN'): expected a number"),
        ("|BRK|crn\nALD|5|7", LINKS + "\nALD|Crn|1|9", "unknown node 'crn'"),
    ],
)
def test_what_the_other_tables_do_not_bear_out(job, matrix, links, words):
    assert words in refusal(read, job(matrix, links))


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ("|BRK|CRN|Total\nALD|5|7|20", "passed over as a total, though it is not the sum in row 2"),
        ("To \\ From|BRK|CRN\nALD|5|7", "names the target first"),
        ("|Region|BRK|CRN\nALD|north|5|7", "column B ('Region'): ignored this column"),
    ],
)
def test_doubts_about_a_matrix(job, matrix, words):
    instance, notes = read_noting(job(matrix))
    assert [transport.size for transport in instance.transports] == [5, 7]
    assert words in notes


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_merged_figure_holds_for_each_pair(kind, tmp_path):
    path = saved_as(kind, tmp_path, links=LINKS, traffic="|ALD|BRK|CRN\nALD|-|5|<\nBRK|-|^|^")
    assert flows(path) == {"ALD>BRK": 5, "ALD>CRN": 5, "BRK>CRN": 5}


@pytest.mark.parametrize(
    ("header", "label"),
    [
        ("Code|Name|City", "Alder Works"),
        ("Site ID|Site name|Town", "Alder Works"),
        ("Site|Location name|Location", "Alder Works"),
        ("Site code|City|Node name", "Ashby"),
        ("Site|Label|Name", "Alder Works"),
        ("Name|City|Town", None),
    ],
)
@pytest.mark.parametrize("traffic", ["Alder Works|Brook Depot", "Ashby|BRK"])
def test_every_column_of_names_names_a_site(job, header, label, traffic):
    path = job(f"from|to|size (Mbit/s)\n{traffic}|3", sites=SITES.replace("Code|Name|City", header))
    assert (read(path).nodes[0].label, flows(path)) == (label, {"ALD>BRK": 3})


def test_a_town_with_two_sites_names_neither(job):
    sites = "Code|City\nALD|Ashby\nBRK|Ashby\nCRN|Corran"
    assert "unknown node 'Ashby'" in refusal(read, job("from|to|size (Mbit/s)\nAshby|Corran|3", sites=sites))


def test_where_numbers_and_codes_overlap_a_table_uses_one_of_them(job):
    path = job("from|to|size\n2|5|3", NUMBERED, sites="ID|Code\n1|2\n2|3\n3|4\n4|5")
    assert flows(path) == {"1>4": 3}


def test_the_last_site_is_no_total_for_its_coordinates(job):
    sites = "id|x|y\nALD|0|0\nBRK|1|0\nCRN|2|0\nSUM|3|0"
    assert flows(job("|SUM\nALD|4", WITH_SUM, sites=sites)) == {"ALD>SUM": 4}
