"""What titles say of the figures below them, and what is only their prose."""

import pytest
from grids import FORMATS, saved_as
from linkwright import read
from samples import read_noting, refusal

LINKS = "From|To|Cost|Capacity (Mbit/s)|Delay\nAsh|Elm|1|9000|8"
MATRIX = "|Ash|Elm\nAsh||2\nElm|2|"


@pytest.fixture(params=FORMATS)
def job(request, tmp_path):
    return lambda **sheets: saved_as(request.param, tmp_path, **{"links": LINKS, "traffic": MATRIX, **sheets})


@pytest.mark.parametrize(
    ("title", "cost"),
    [
        ("Prices in EUR, billed quarterly", 4),
        ("Prices in EUR and per year", 1),
        ("Yearly lease costs of backbone links", 1),
        ("Links for the north, prices per year", 1),
        ("Offer 2030 (per quarter)", 4),
        ("Tarifs annuels en EUR", 1),
        ("Currency:|EUR|Period:|yearly", 1),
        ("Costs of links in thousands", 12_000),
        ("Prices in EUR hundreds", 1200),
        ("Prices in thousands of EUR per year", 1000),
        ("All figures in thousands", 12_000),
        ("Costs in EUR of all links", 12),
        ("Annual report: prices", 12),
        ("Prices from the annual tender", 12),
        ("Prices in EUR, reviewed annually", 12),
        ("Prices in EUR including installation", 12),
        ("Prices with free installation", 12),
        ("Prices in EUR; setup is free", 12),
        ("Prices in EUR as per contract", 12),
        ("Prices in EUR / Preise in EUR", 12),
        ("Costs for 2 million homes", 12),
        ("# Prices in EUR per end", 12),
    ],
)
def test_a_title_over_prices(job, title, cost):
    assert read_noting(job(links=f"{title}\n{LINKS}"), months=12)[0].links[0].cost == cost


def test_a_title_may_say_that_delays_are_round_trips(job):
    assert read_noting(job(links=f"All latencies are round-trip times\n{LINKS}"))[0].links[0].delay == 4


@pytest.mark.parametrize(
    ("title", "size"),
    [("Number of E1s", 4.096), ("Traffic in Gbit/s per site pair", 2000), ("Gbit/s traffic matrix", 2000)],
)
def test_a_title_over_a_matrix(job, title, size):
    assert read_noting(job(traffic=f"{title}\n{MATRIX}"))[0].transports[0].size == size


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"links": f"Prices in EUR per end\n{LINKS}"}, "per end"),
        ({"links": f"Prices in EUR biennial\n{LINKS}"}, "per 2 years"),
        ({"traffic": f"Traffic in Gbit/s both ways\n{MATRIX}"}, "row 1: 'both ways' is not understood"),
        ({"traffic": f"Traffic in GB per day\n{MATRIX}"}, "'GB per day' is no unit"),
        ({"traffic": f"Busy-hour traffic in Erlang\n{MATRIX}"}, "'Erlang' is no unit"),
    ],
)
def test_what_cannot_be_read_is_named(job, sheets, said):
    assert said in refusal(read, job(**sheets))


def test_notes_below_a_list(job):
    path = job(links=f"{LINKS}\nAll prices in EUR per year\nNote: delays are round trip")
    instance, notes = read_noting(path, months=24)
    assert [(link.cost, link.delay) for link in instance.links] == [(2, 4)]
    assert "row 3: 'All prices in EUR per year' is taken for a note" in notes


@pytest.mark.parametrize("site", ["Oak Hill", "Ash on Sea"])
def test_a_last_row_with_only_a_site_is_no_note(job, site):
    assert "row 4" in refusal(read, job(links=f"{LINKS}\nElm|Ash on Sea|1|9|9\n{site}"))
