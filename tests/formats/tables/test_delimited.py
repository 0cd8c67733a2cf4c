"""A table as people save it reads as a clean one does, or is refused with its place."""

import pytest
from linkwright import InputWarning, Link, Transport, read
from linkwright.formats.tables import delimited
from samples import problems_of, refusal, saved

pytestmark = pytest.mark.filterwarnings("error::linkwright.InputWarning", "ignore:.*counts as spent")

LINKS = """\
id,source,target,cost,delay,capacity,existing
L1,007,NA,1230.5,4,10000,true
L2,NA,Zürich,20,0.125,,false
"""
TRANSPORTS = "source,target,size\n007,Zürich,6\n"
EXPECTED = [
    Link("L1", "007", "NA", 1230.5, 4, capacity=10000, existing=True),
    Link("L2", "NA", "Zürich", 20, 0.125),
]
GERMAN = """\
ID;Von;Nach;Kosten;Latenz;Kapazität;Vorhanden
L1;007;NA;1.230,50 €;4;10.000;WAHR
L2;NA;Zürich;20 €;0,125;;FALSCH
"""


@pytest.fixture
def load(tmp_path):
    def load(links=LINKS, transports=TRANSPORTS, **options):
        return read(
            saved(tmp_path / "l.csv", links), transports=saved(tmp_path / "t.csv", transports), **options
        )

    return load


def with_header(header):
    return header + "\n" + LINKS.partition("\n")[2]


VARIANTS = {
    "clean": LINKS,
    "byte-order mark": LINKS.encode("utf-8-sig"),
    "Excel's Unicode text": LINKS.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old Mac line ends": LINKS.replace("\n", "\r"),
    "German": GERMAN,
    "French": GERMAN.replace("1.2", "1\u202f2").replace("0.0", "0\xa00").replace("WAHR", "VRAI"),
    "Swiss": LINKS.replace(",", ";").replace("1230", "1'230"),
    "thousands": LINKS.replace("1230.5", '"$1,230.50"').replace("10000", '"10,000"'),
    "stated separator": "sep=|\n" + LINKS.replace(",", "|"),
    "synonyms": with_header(" Link ID ,FROM,To,Price,Latency (ms),bandwidth,Already built?"),
    "title": "Links, as planned; a draft\nName,Spring plan\n\n" + LINKS,
    "units row": LINKS.replace("existing\n", "existing\n,,,EUR,ms,-,\n"),
    "rule": LINKS.replace("existing\n", "existing\n-,-,-,-,-,-,-\n"),
    "empty rows": LINKS.replace("\n", "\n,,,\n  \n"),
    "totals and comments": LINKS + "# checked\nTotal,,,1250.5,,,\n",
    "spaces": LINKS.replace(",", " , ").replace("NA", '"NA"'),
    "trailing separators": LINKS.replace("\n", ",,\n"),
    "x and blank": LINKS.replace("true", "X").replace("false", ""),
    "one and no": LINKS.replace("true", "1").replace("false", "No"),
    "unlimited": LINKS.replace(",,", ",No limit,"),
    "separate accents": LINKS.replace("ü", "u\u0308"),
    "notes": LINKS.replace("existing\n", "existing,Notes,# max load\n").replace("e\n", "e,a,5\n"),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variants(load, name):
    assert load(VARIANTS[name]).links == EXPECTED


def test_transports(load):
    table = "Name;From;To;Bandwidth;Secure;Max. latency;Protected\nr;007;NA;1,5;ja;12;NODE\nw;NA;007;2;;;no\n"
    assert load(transports=table).transports == [
        Transport("r", "007", "NA", 1.5, True, 12, "node"),
        Transport("w", "NA", "007", 2),
    ]


@pytest.mark.parametrize(
    ("separator", "cell", "as_point", "as_comma"),
    [
        (";", "1.500", 1.5, 1500),
        (";", "1,500", 1500, 1.5),
        (",", '"1,500"', 1500, 1.5),
        ("\t", "1.500", 1.5, 1500),
    ],
)
def test_an_ambiguous_number_needs_the_option(load, separator, cell, as_point, as_comma):
    table = TRANSPORTS.replace(",", separator).replace("6", cell)
    assert "t.csv, row 2, column C ('size'): '1" in refusal(load, transports=table)
    assert "could be 1.5 or 1500" in refusal(load, transports=table)
    assert load(transports=table, decimal="point").transports[0].size == as_point
    assert load(transports=table, decimal="comma").transports[0].size == as_comma


def test_between_commas_a_point_is_decimal(load):
    assert load(transports=TRANSPORTS.replace("6", "1.500")).transports[0].size == 1.5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("capacity", "capactiy", "row 1, column F ('capactiy'): unknown column; did you mean 'capacity'?"),
        ("capacity", "Line speed", "did you mean 'capacity'?"),
        ("cost", "cots", "did you mean 'cost'?"),
        ("cost", "Cost (per km)", "cannot be applied, as there is no length"),
        ("delay", "Cost", "column D ('cost') and column E ('Cost') both give 'cost'"),
        (
            "10000",
            "n/a",
            "row 2, column F ('capacity'): expected a number, found 'n/a'; leave the cell blank",
        ),
        ("10000", "-", "expected a number, found '-'"),
        ("10000", "10³", "expected a number"),
        ("10000", "10 km", "'km' is no unit of rate"),
        ("10000", "10.0.0", "expected a number"),
        ("0.125", "0,125", "row 3: has 8 cells, but the header has 7"),
        (",20,", ",,", "row 3, column D ('cost'): a value is needed"),
        ("true", "maybe", "expected yes or no, found 'maybe'"),
        ("L2", "L1", "row 3, column A ('id'): the id 'L1' is already used by row 2"),
        ("L1", '"L1', "row 2: a double quote is not closed"),
        (
            "Zürich",
            "Zurich",
            "t.csv, row 2, column B ('target'): unknown node 'Zürich' (no link ends there); did",
        ),
    ],
)
def test_faults_are_named(load, old, new, message):
    (problem,) = problems_of(load, LINKS.replace(old, new))
    assert message in problem


def test_faults_of_both_tables_come_at_once(load):
    links = LINKS.replace("1230.5", "-1").replace("false", "soon")
    assert len(problems_of(load, links, "from,to,size,protected\n007,NA,x,yes\n")) == 4


def test_what_is_passed_over_is_named(load, tmp_path):
    with pytest.warns(InputWarning, match=r"ignored column H \('owner'\)"):
        load(LINKS.replace("existing\n", "existing,owner\n").replace("e\n", "e,us\n"))
    with pytest.warns(InputWarning, match="row 3: ends before column G"):
        load(LINKS.replace(",,false", ""))
    saved(tmp_path / "settings.csv", "max_total_delay,4")
    with pytest.warns(InputWarning, match="settings.csv was not read"):
        load()


def test_limits(load, monkeypatch):
    assert "more columns than the limit" in refusal(load, LINKS + "x," * 2000)
    assert "a cell is longer than" in refusal(load, LINKS + "x" * 200_000)
    monkeypatch.setattr(delimited, "MAX_VALUES", 20)
    assert "more cells than the limit" in refusal(load)
