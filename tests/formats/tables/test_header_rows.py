"""Headers of several rows, titles, totals and merged cells in lists."""

import pytest
from grids import FORMATS, saved_as
from linkwright import read
from samples import read_noting, refusal

TRAFFIC = "from|to|size\nAsh|Elm|8"


@pytest.fixture(params=FORMATS)
def job(request, tmp_path):
    return lambda **sheets: saved_as(request.param, tmp_path, **{"traffic": TRAFFIC, **sheets})


@pytest.mark.parametrize(
    "header",
    [
        "From|To|Capacity|Price|<\n^|^|^|One-off|Monthly",
        "From|To|Capacity|Price|\n|||One-off|Monthly",
        "|||Price (EUR)|<\nFrom|To|Capacity|One-off|Monthly",
        "Offers 2030|<|<|<|<\nFrom|To|Capacity|Price|<\n^|^|^|NRC|MRC",
        "Ends|<|Capacity|Charges|<\nA|Z|^|Setup|per month",
        "Site|<|Capacity|Cost|<\nA|B|Mbit/s|once (EUR)|EUR/month",
        "Link|<|<|Commercial terms (EUR)|<\nFrom|To|Bandwidth|One-off|Monthly",
        "From|To|Capacity|One-off|Monthly\n^|^|^|Price|Price",
        "From|To|Capacity|Price|<\n^|^|^|One-off|Monthly\n^|^|Mbit/s|EUR|EUR",
        "From|To|Capacity|Price|<\n^|^|^|One-off|Monthly\n^|^|^|EUR|<",
        "From|To|Capacity|One-off|Monthly\n^|^|(Mbit/s)|EUR|<",
        "Endpoints|<||Costs|<\nFrom|To|Capacity|CAPEX|OPEX per month",
        "Monthly prices in EUR, excl. VAT\nFrom|To|Capacity|Setup|Price",
        "Prices per carrier\nVon|Nach|Bandbreite|Preis|<\n^|^|^|einmalig|monatlich",
    ],
)
def test_a_header_of_several_rows(job, header):
    instance, notes = read_noting(job(links=f"{header}\nAsh|Elm|50|100|10"), months=12)
    assert [(e.source, e.target, e.capacity, e.cost) for e in instance.links] == [("Ash", "Elm", 50, 220)]
    assert "ignored" not in notes


def test_every_table_may_have_one(job):
    path = job(
        sites="Site|<|Position|<\nCode|Name|Lat|Lon\nASH|Ash|48|16\nELM|Elm|47|8",
        links="From|To|Length\n^|^|km\nASH|ELM|10",
        prices="Bandwidth|Price (EUR)|<\nGbit/s|Base|per km\n1|100|2",
        traffic="Route|<|Size|Delay\nFrom|To|Mbit/s|ms\nAsh|Elm|500|9",
    )
    instance, _ = read_noting(path)
    assert [(n.id, n.label, n.lat) for n in instance.nodes] == [("ASH", "Ash", 48), ("ELM", "Elm", 47)]
    (link,), (transport,) = instance.links, instance.transports
    assert (link.cost, link.capacity / transport.size, transport.max_delay) == (120, 2, 9)


def test_a_group_gives_its_unit_to_the_columns_that_it_fits(job):
    links = "||Offer (kEUR)|<|<\nFrom|To|Price|Capacity|Manager\nAsh|Elm|2|50|Acme"
    instance, notes = read_noting(job(links=links, upgrades="link|capacity|cost (EUR)\nL1|90|3000"))
    assert instance.links[0].upgrades[0].cost / instance.links[0].cost == 1.5
    assert "column E ('Manager')" in notes


@pytest.mark.parametrize(
    "title",
    ["Prices in kEUR", "Offers (kEUR)|||March", "Currency:|kEUR", "10 Gbit/s link(s) in US towns, in kEUR."],
)
def test_a_title_gives_its_unit(job, title):
    links = f"{title}\n\nFrom|To|Price|Capacity|Delay\nAsh|Elm|2|50|1"
    instance, _ = read_noting(job(links=links, upgrades="link|capacity|cost (EUR)\nL1|90|3000"))
    assert instance.links[0].upgrades[0].cost / instance.links[0].cost == 1.5
    assert (instance.units.capacity, instance.units.delay) == (None, None)


@pytest.mark.parametrize("first", ["A|B|Existing", "A|B|Capacity"])
def test_a_record_without_figures_is_no_part_of_the_header(job, first):
    path = job(links=f"From|To|Note\n{first}", prices="capacity|cost\n9|5", traffic="from|to|size\nA|B|1")
    assert [(link.source, link.cost) for link in read(path).links] == [("A", 5)]


@pytest.mark.parametrize(
    "aside",
    ["Total||35", "Total|<|99", "Sum||35", "Ash Total||5", "|Subtotal|35", "# soon", "From|To|Cost|Cap"],
)
def test_rows_that_are_no_links(job, aside):
    links = f"From|To|Cost|Cap\nAsh|Elm|5|9\nElm|Oak|30|9\n{aside}"
    assert [link.cost for link in read(job(links=links)).links] == [5, 30]


@pytest.mark.parametrize(
    ("links", "words"),
    [
        ("From|To|Cost\nAsh|Elm|5\nSUM||7", "row 3, column B ('To'): a value is needed"),
        ("From|To|Cost\nAsh|SUM|5\nSUM||5", "row 3, column B ('To'): a value is needed"),
        ("Ash|Elm|5\nFrom|To|Cost\nOak|Elm|7", "row 1: looks like a record, but stands above the header"),
        ("From|To|Cost\nAsh|Oak|5\n\nFrom|To|Cost|Delay\nAsh|Elm|7|1", "row 4"),
        ("From|To|Price|<\n^|^|Carrier A|Carrier B\nAsh|Elm|5|6", "('Price (Carrier B)') both give 'cost'"),
        ("From|To|Price|<\n^|^|2030|2031\nAsh|Elm|5|6", "('Price (2031)') both give 'cost'"),
        ("From|To|Price|<\n^|^|Monthly|Upkeep\nAsh|Elm|5|6", "('Price (Upkeep)') both give 'cost'"),
        ("Prices in EUR per week\nFrom|To|Cost\nAsh|Elm|5", "is given per week"),
        ("In EUR\nIn USD\nFrom|To|Cost\nAsh|Elm|5", "row 2: states the unit 'USD', but row 1 states 'EUR'"),
    ],
)
def test_what_is_not_passed_over(job, links, words):
    assert words in refusal(read, job(links=links))


def test_a_named_rate_is_a_price_lists_first_row_and_not_its_unit(job):
    path = job(links="from|to\nAsh|Elm", prices="Bandwidth|Price\nSTM-1|on request\n10|5")
    assert "row 2, column B ('Price'): expected a number" in refusal(read, path)


def test_a_word_after_a_titles_unit_is_named(job):
    path = job(links="Delays in ms uphill\nFrom|To|Cost|Delay\nAsh|Elm|5|4")
    assert "row 1: 'uphill' is not understood" in refusal(read, path)


def test_one_of_several_years_can_be_chosen(job):
    path = job(links="From|To|Cost\nAsh|Elm|5", traffic="From|To|Traffic|<\n^|^|2030|2031\nAsh|Elm|4|6")
    assert read_noting(path, column={"size": "Traffic 2031"})[0].transports[0].size == 6


def test_a_record_behind_a_comment_sign_draws_a_warning(job):
    links = "id|from|to|cost|cap\nL1|Ash|Elm|5|9\n#L2|Ash|Elm|1|9"
    assert "row 3: begins with '#L2', but counts" in read_noting(job(links=links))[1]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_figure_merged_across_the_columns_of_a_list_is_refused(kind, tmp_path):
    links = "From|To|Capacity|Price|<\n^|^|^|One-off|Monthly\nAsh|Elm|50|100|<"
    words = refusal(read, saved_as(kind, tmp_path, links=links, traffic=TRAFFIC), months=12)
    assert "row 3, column E ('Price (Monthly)'): is merged with D3" in words
