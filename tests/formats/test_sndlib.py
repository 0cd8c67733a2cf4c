import itertools
from decimal import localcontext
from pathlib import Path

import linkwright
import pytest
from linkwright import InputError, Module, Node, Transport, UnsupportedError
from linkwright.formats.sndlib import parse_sndlib
from linkwright.solving.numbering import base_options
from samples import refusal, saved

SAMPLES = Path(__file__).parent / "samples"
NATIVE = (SAMPLES / "ring.txt").read_text("utf-8")
XML = (SAMPLES / "ring.xml").read_text("utf-8")


def ring(model=None):
    return linkwright.read(SAMPLES / "ring.txt", sndlib_model=model)


def test_the_default_model():
    instance = ring()
    assert instance.description.startswith("SNDlib model U-U-M-N-S-A-N-N")
    assert "leave out 100 for preinstalled capacity" in instance.description
    assert "1 demand of size 0" in instance.description
    assert instance.nodes[0] == Node("Graz", lon=15.44, lat=47.07)
    assert instance.transports == [
        Transport("big", "Graz", "Wörgl", 22),
        Transport("small", "Linz", "Graz", 8),
    ]
    assert [(link.existing, link.unit_cost) for link in instance.links] == [
        (False, 0),
        (True, 0.5),
        (True, 0),
    ]


def test_repeatable_modules_add_to_what_is_installed():
    assert [(link.capacity, link.cost, link.modules, link.upgrades) for link in ring("UUMYSANN").links] == [
        (0, 7, [Module(10, 4), Module(25, 9)], []),
        (12, 0, [Module(10, 3)], []),
        (40, 0, [], []),
    ]
    assert ring("UUSNSANN").links[0].modules == [Module(10, 4)]


def test_explicit_modules_are_upgrades_whatever_the_demand():
    text = NATIVE.replace("25.00 9.00", "25 9 0 1 20 30 900 50")
    links = parse_sndlib(text, "ring.txt", "U-U-E-Y-S-A-N-N").links
    assert [base_options(link) for link in links] == [
        [(10, 11), (25, 16), (900, 57)],
        [(12, 0), (22, 3)],
        [(40, 0)],
    ]
    assert not any(link.modules for link in links)


def test_linear_capacity_costs_the_best_rate_of_any_module():
    links = parse_sndlib(NATIVE.replace("12.00 100.00", "0 0"), "ring.txt", "U-U-L-Y-S-A-N-N").links
    assert [(link.capacity, link.cost, link.unit_cost) for link in links] == [
        (None, 7, 9 / 25),
        (None, 0, 0.5 + 3 / 10),
        (40, 0, 0),
    ]


def test_directed_demands_on_undirected_and_bidirected_links():
    shared, duplex = ring("D-U-M-N-S-A-N-N"), ring("D-B-M-N-S-A-N-N")
    assert (shared.directed, shared.links) == (False, ring().links)
    assert (duplex.directed, {link.duplex for link in duplex.links}) == (False, {True})


def test_direction_hop_limits_and_protection():
    instance = ring("d-d-m-n-s-a-y-p")
    assert instance.directed
    assert {link.delay for link in instance.links} == {0}
    assert [(t.max_hops, t.protection) for t in instance.transports] == [(1, "link"), (None, "link")]


@pytest.mark.parametrize("letters", list(itertools.product(["U-U", "D-D", "D-B"], "EMS", "YN", "YN", "NP")))
def test_native_and_xml_agree(letters):
    model = "{}-{}-{}-S-A-{}-{}".format(*letters)
    assert linkwright.read(SAMPLES / "ring.xml", sndlib_model=model) == ring(model)


@pytest.mark.parametrize(("model", "cost"), [("U-U-M-N-S-A-N-N", 12), ("U-U-E-Y-S-A-Y-N", 20)])
def test_optima_worked_out_on_paper(model, cost):
    # 12: both demands share three modules of 10 on `south`.
    # 20: `big` takes one module of 25 there (9, setup 7), and `small` pays 8 x 0.5 on `east`.
    result = linkwright.solve(ring(model), time_limit=10)
    assert (result.status, result.cost) == ("optimal", cost)


def test_sums_are_exact_whatever_the_decimal_context():
    with localcontext(prec=1):
        instance = parse_sndlib(
            NATIVE.replace("12.00", "0.1").replace("10.00 3.00", "10.2 3"), "a", "UUENSANN"
        )
    assert base_options(instance.links[1]) == [(0.1, 0), (10.3, 3)]


def test_coordinates_beyond_the_globe_are_plain():
    assert parse_sndlib(NATIVE.replace("47.49", "470"), "ring.txt").nodes[0] == Node("Graz", x=15.44, y=47.07)


@pytest.mark.parametrize(
    ("model", "error", "words"),
    [
        ("U-B-M-N-S-A-N-N", UnsupportedError, "undirected demands on bidirected links .* D-B"),
        ("U-D-M-N-S-A-N-N", UnsupportedError, "undirected demands on directed links"),
        ("U-U-L-N-S-A-N-N", UnsupportedError, "line 16: linear capacity .* 'east'.* preinstalled"),
        ("D-B-L-N-S-A-N-N", UnsupportedError, "line 15: linear capacity .* 'south'.* busier direction"),
        ("U-U-M-N-C-A-N-N", UnsupportedError, "continuous split routing"),
        ("U-U-M-N-I-E-N-N", UnsupportedError, "integer split routing .* listed paths"),
        ("U-U-M-N-S-A-N-U", UnsupportedError, "rerouting"),
        ("U-U-X-N-S-A-N-N", InputError, "place 3, capacity"),
        ("U-U-M", InputError, "eight letters"),
    ],
)
def test_other_models_are_refused_by_name(model, error, words):
    with pytest.raises(error, match=words):
        ring(model)


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (NATIVE, "7.00", "7,00", "line 15: expected a number for the setup cost, found '7,00'"),
        (NATIVE, "0.50", "-1", "line 16: the routing cost must not be negative"),
        (NATIVE, "10.00 3.00", "10.00", "line 16: each module needs"),
        (NATIVE, "( Linz Graz )", "( Linz Gras )", "line 22: unknown node 'Gras'; did you mean 'Graz'"),
        (NATIVE, "west", "east", "line 17, id: the id 'east' is already used by .*line 16"),
        (NATIVE, "DEMANDS", "DEMAND", "did you mean 'DEMANDS'"),
        (NATIVE, "type: network", "type: model", "a network is needed"),
        (NATIVE, NATIVE[NATIVE.index("  small") :], "", "ends inside the DEMANDS section"),
        (XML, "maxPathLength", "maxPathLenght", "line 32: unknown element .*did you mean 'maxPathLength'"),
        (XML, "<demandValue>8.0</demandValue>", "", "line 35: <demand> has no <demandValue>"),
        (XML, "</links>", "", "line 28: this is not valid XML"),
        (XML, "<network ", '<!DOCTYPE network [<!ENTITY a "b">]><network ', "declares entities"),
        (XML, "MBITPERSEC", "<a>" * 100, "nested deeper"),
    ],
    ids=lambda value: value[:12],
)
def test_errors_name_place_and_cause(text, old, new, words):
    with pytest.raises(InputError, match=words):
        parse_sndlib(text.replace(old, new), "ring")


MATRICES = {
    "native": "?SNDlib native format; type: network; version: 1.0\nNODES (\n)\nLINKS (\n)\n"
    "DEMANDS (\n D1 ( Graz Linz ) 2 500 1\n D2 ( Linz Graz ) 1 0 1\n)\n",
    "bare": "\n" * 5 + "DEMANDS (\r\n D1 ( Graz Linz ) 1 1000 1\r\n)\r\n",
    "xml": '<?xml version="1.0"?>\n<network>\n<networkStructure>\n<links/>\n</networkStructure>\n<demands>\n'
    '<demand id="D1"><source>Graz</source><target>Linz</target><demandValue> 1000 </demandValue>'
    "<maxPathLength>1</maxPathLength></demand></demands></network>",
}


@pytest.mark.parametrize("text", MATRICES.values(), ids=MATRICES)
def test_a_demand_matrix_gives_the_transports(tmp_path, text):
    network, matrix = SAMPLES / "ring.txt", saved(tmp_path / "matrix", text)
    assert linkwright.read(network, transports=matrix).transports == [Transport("D1", "Graz", "Linz", 1000)]
    (strict,) = linkwright.read(network, transports=matrix, sndlib_model="UUMNSAYP").transports
    assert (strict.max_hops, strict.protection) == (1, "link")
    saved(matrix, text.replace("Linz", "Lins"))
    assert "matrix, line 7: unknown node 'Lins'" in refusal(linkwright.read, network, transports=matrix)


def test_more_traffic_than_the_file_has_buys_more_modules(tmp_path):
    matrix = saved(tmp_path / "matrix.txt", MATRICES["bare"].replace("1000", "40"))
    result = linkwright.solve(linkwright.read(SAMPLES / "ring.txt", transports=matrix), time_limit=10)
    assert (result.status, result.cost) == ("optimal", 16)  # Four modules of 10 on `south`, then `west`.


def test_shared_protection_is_restoration():
    instance = ring("U-U-M-N-S-A-N-S")
    assert {(each.restoration, each.protection) for each in instance.transports} == {("link", "none")}
    assert "SNDlib charges them on the worst load" in instance.description


def test_a_table_with_a_title_is_no_demand_matrix(tmp_path):
    table = saved(tmp_path / "t.txt", "Demands (Mbit/s)\nfrom,to,size\nGraz,Linz,3\n")
    assert linkwright.read(SAMPLES / "ring.txt", transports=table).transports[0].size == 3


@pytest.mark.parametrize("saved_as", ["latin-1", "utf-8", "utf-16"])
def test_xml_is_read_as_declared_or_as_saved_since(tmp_path, saved_as):
    (tmp_path / "ring.xml").write_text(XML.replace("UTF-8", "ISO-8859-1"), saved_as)
    assert linkwright.read(tmp_path / "ring.xml") == ring()


def test_an_unknown_declared_encoding_leads_to_a_guess(tmp_path):
    (tmp_path / "ring.xml").write_text(XML.replace("UTF-8", "ansi-west"), "cp1252")
    with pytest.warns(linkwright.InputWarning, match="ring.xml is not UTF-8"):
        assert linkwright.read(tmp_path / "ring.xml") == ring()


@pytest.mark.parametrize("name", ["ring.txt", "ring.xml"])
def test_read_recognises_both_syntaxes(name):
    assert linkwright.read(SAMPLES / name) == ring()
