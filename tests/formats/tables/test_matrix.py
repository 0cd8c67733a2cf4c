import pytest
from linkwright import read
from samples import folder_of, read_noting, refusal

LINKS = "from,to,cost,capacity (Mbit/s),delay\nA,B,1,50,1\nB,C,1,50,1\nA,C,1,50,1"
FULL = "Mbit/s,A,B,C\nA,,5,7\nB,2,,0\nC,,3,"


@pytest.fixture
def job(tmp_path):
    return lambda matrix: folder_of(tmp_path, links=LINKS, traffic=matrix)


def sizes(instance):
    return {t.source + t.target: t.size for t in instance.transports}


@pytest.mark.parametrize(
    "matrix",
    [
        FULL,
        "Busy hour, 2030 (Mbit/s)\n\nfrom \\ to;A;B;C;Total\n"
        "A;-;5;7,0;12\nB;2;-;\N{EN DASH};2\nC;0;3;-;3\nTotal;2;8;7;17",
        ",,C,B,A\n,B,0,x,2\n,A,7,5,x\n,C,x,3,",
        '"A","B","C"\n"A",0,5,7\n"B",2,0,0\n"C",0,3,0',
    ],
    ids=["plain", "title and totals", "shifted and shuffled", "no corner"],
)
def test_a_matrix_as_people_type_it(job, matrix):
    assert sizes(read_noting(job(matrix))[0]) == {"AB": 5, "AC": 7, "BA": 2, "CB": 3}


def test_rows_and_columns_may_be_different_sites(tmp_path):
    links = "from,to,cost,capacity\nP,X,1,9\nQ,Y,1,9\nX,Y,1,9\nR,Y,1,9"
    instance = read(folder_of(tmp_path, links=links, traffic=",X,Y\nP,1,2\nQ,2,\nR,3,4"))
    assert sizes(instance) == {"PX": 1, "PY": 2, "QX": 2, "RX": 3, "RY": 4}


def test_sites_may_be_numbers(tmp_path):
    links = "from,to,cost,capacity\n1,2,1,9\n2,3,1,9"
    instance = read(folder_of(tmp_path, links=links, traffic="Year 1\n,1,2,3\n1,0,2,3\n2,1,0,0\n3,3,0,0"))
    assert sizes(instance) == {"12": 2, "13": 3, "21": 1, "31": 3}


def test_a_list_under_the_headings_a_and_b_is_no_matrix(job):
    assert sizes(read(job("A,B,Mbit/s\nA,B,5\nB,C,7"))) == {"AB": 5, "BC": 7}


def test_a_triangle_counts_once_and_its_mirror_image_draws_a_warning(job):
    triangle = "Gbit/s,A,B,C\nA\nB,0.005\nC,0.007,0.001"
    assert sizes(read_noting(job(triangle))[0]) == {"BA": 5, "CA": 7, "CB": 1}
    assert "fill in the other triangle" in read_noting(job(triangle), duplex=True)[1]
    assert "each figure counts twice" in read_noting(job(",A,B,C\nA,,5,7\nB,5,,1\nC,7,1,"))[1]


def test_options_give_its_transports_their_needs(job):
    instance = read(job(FULL), max_delay=9, secure=True, protect_from=5, protect_against="node")
    assert [t.protection for t in instance.transports] == ["node", "node", "none", "none"]
    assert {(t.max_delay, t.secure) for t in instance.transports} == {(9, True)}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("7", "tbd", "row 2, column D ('C'): expected a number, found 'tbd'; for no traffic, leave"),
        ("7", "-7", "row 2, column D ('C'): must not be negative"),
        (FULL, ",P,Q\nP,,1\nQ,2,\nQ,3,", "row 4, column A: 'Q' has a row already"),
        ("\nC", "\nD", "row 4, column A: unknown node 'D'"),
    ],
)
def test_an_error_names_the_cell(job, old, new, words):
    assert words in refusal(read, job(FULL.replace(old, new)))


def test_a_matrix_may_have_a_thousand_sites_and_their_totals(tmp_path):
    sites = [f"S{i}" for i in range(1000)]
    links = "from,to,cost,capacity\n" + "\n".join(f"hub,{site},1,9" for site in sites)
    traffic = f",{','.join(sites)},Total\nhub,{'1,' * 1000}1000"
    assert len(read(folder_of(tmp_path, links=links, traffic=traffic)).transports) == 1000
