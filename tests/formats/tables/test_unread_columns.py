"""A column that could change a price or a capacity is read, or it is an error."""

import shlex

import pytest
from grids import FORMATS, saved_as
from linkwright import read, solve
from samples import read_noting, refusal

SITES = "Code|x (km)|y (km)\nASH|0|0\nELM|100|0"
TRAFFIC = "From|To|Size (Mbit/s)\nASH|ELM|50"
LINK = "From|To|Bandwidth (Mbit/s)|MRC (EUR)", "ASH|ELM|100|200"


@pytest.fixture(params=FORMATS)
def job(request, tmp_path):
    return lambda **sheets: saved_as(request.param, tmp_path, **{"sites": SITES, "traffic": TRAFFIC} | sheets)


def links_with(heading, *cells):
    return "\n".join([f"{LINK[0]}|{heading}", *(f"{LINK[1]}|{cell}" for cell in cells)])


def cost_of(path, **options):
    return solve(read_noting(path, **{"months": 12} | options)[0]).cost


def options_in(message, flag):
    words = shlex.split(message[message.index(flag) :].partition(". ")[0])
    return words[1::2]


@pytest.mark.parametrize(
    "headings",
    [
        "Bandwidth (Mbps)|Monthly Recurring|Non-Recurring",
        "Circuit Speed (Mbps)|Monthly recurring charge (MRC)|Connection fee",
        "Port speed (Mbit/s)|Line rental per month|Installation",
        "CIR (Mbit/s)|Recurring|Activation charge",
    ],
)
def test_price_lists_in_carriers_words(job, headings):
    assert cost_of(job(prices=f"{headings}\n100|$300|$500\n1000|$700|$900")) == 12 * 300 + 500


@pytest.mark.parametrize(
    ("heading", "cell", "holds"),
    [
        ("Maintenance (EUR)", "40", "money"),
        ("Onderhoud", "€ 40", "money"),
        ("Local loop charge", "40", "money"),
        ("Discount", "10%", "money"),
        ("Support per year", "40", "figures that may be prices"),
        ("Upstream (Mbps)", "20", "rates"),
        ("Shaper", "20 Mbit/s", "rates"),
        ("Notice (months)", "3", "a contract's term"),
        ("Binding", "24 months", "a contract's term"),
        ("Ablauf", "2999-01-01", "dates that are yet to come"),
        ("Turnus", "quarterly", "periods"),
    ],
)
def test_what_is_at_stake_is_named_with_its_cure(job, heading, cell, holds):
    path = job(links=links_with(heading, cell))
    said = refusal(read, path, months=12)
    assert f"column E ({heading!r}): holds {holds}" in said
    result = solve(read(path, months=12, ignore=options_in(said, "--ignore")))
    assert (result.cost, f"column {heading!r} of the links" in result.caveats[0]) == (2400, True)
    assert cost_of(job(links=links_with(f"# {heading}", cell))) == 2400


def test_the_cure_adds_a_further_price_to_the_others(job):
    path = job(links=links_with("NRC (EUR)|Support per year (EUR)", "500|120"))
    flags = options_in(refusal(read, path, months=12), "--column")
    assert cost_of(path, column=flags) == 12 * 200 + 500 + 120


def test_choosing_one_price_does_not_drop_the_one_off(job):
    assert cost_of(job(links=links_with("NRC (EUR)", "500")), column={"cost": "MRC (EUR)"}) == 2900


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Cost centre", "4711"),
        ("Contract no.", "20210017"),
        ("Lead time", "3 months"),
        ("Packet loss", "0.1%"),
        ("Availability", "on request"),
        ("Ordered", "2019-05-01"),
        ("Interface", "GE"),
        ("Price basis", "tender"),
        ("Renewal", "Annual"),
    ],
)
def test_other_columns_only_draw_a_warning(job, heading, cell):
    instance, said = read_noting(job(links=links_with(heading, cell)), months=12)
    assert (instance.links[0].cost, f"ignored column E ({heading!r})" in said) == (2400, True)


def test_plain_figures_in_a_price_list_are_no_aside(job):
    path = job(prices="Bandwidth|Maandelijks|Setup|Item no\n100|300|500|1")
    said = refusal(read, path, months=12)
    assert ("('Maandelijks'): holds figures that may be prices" in said, "Item no" in said) == (True, False)


def test_a_total_is_no_carrier(job):
    path = job(prices="Carrier|Bandwidth|Monthly\nNorth|100|5\nNorth|200|7\nTotal|300|12")
    assert {link.carrier for link in read(path).links} == {"North"}


def test_a_price_list_with_an_unknown_heading_is_not_passed_over(job):
    path = job(links="\n".join(LINK), prices="Product (Mbps)|MRC (EUR)\n100|50")
    assert "'Product (Mbps)'" in refusal(read, path)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Price per Mbps (EUR)", "2.00"), ("Annual cost (EUR)", "2400"), ("NRC (EUR)|Total (EUR)", "0|2400")],
)
def test_a_price_that_restates_the_others_is_not_charged_again(job, heading, cells):
    instance, said = read_noting(job(links=links_with(heading, cells)), months=12)
    assert (solve(instance).cost, "only restates" in said) == (2400, True)


def test_a_price_for_each_mbit_that_restates_nothing_is_charged(job):
    assert cost_of(job(links=links_with("Price per Mbps (EUR)", "3"))) == 12 * (200 + 3 * 50)


@pytest.mark.parametrize("table", ["links", "prices"])
def test_a_blank_monthly_price_beside_filled_ones(job, table):
    ends = ("From|To|", "ASH|ELM|") if table == "links" else ("", "")
    rows = f"{ends[0]}Bandwidth|MRC|NRC\n{ends[1]}100|300|0\n{ends[1]}200|{{}}|500"
    assert "row 3" in refusal(read, job(**{table: rows.format("")}), months=12)
    for zero in ("0", "$ -", "Waived"):
        assert cost_of(job(**{table: rows.format(zero)})) == 500
    assert "'-'" in refusal(read, job(**{table: rows.format("-")}), months=12)


@pytest.mark.parametrize("heading", ["Circuit ID", "Circuit", "Service ID"])
def test_a_repeated_circuit_id(job, heading):
    said = refusal(read, job(links=links_with(f"{heading}|Name", "C-17|a", "|b", "C-17|c")))
    assert f"row 4, column E ({heading!r}): the id 'C-17' is already used by row 2" in said


@pytest.mark.parametrize("cell", ["TBD", "E1"])
def test_what_is_no_id_may_repeat(job, cell):
    assert len(read_noting(job(links=links_with("Circuit", cell, cell)))[0].links) == 2


def test_a_service_id_is_an_id(job):
    path = job(links="\n".join(LINK), traffic="Service ID|From|To|Size (Mbit/s)\nAG-1|ASH|ELM|1")
    assert read(path).transports[0].id == "AG-1"


@pytest.mark.parametrize(
    ("cell", "capacity"), [("2 x 100 Mbps", 200), ("4xE1", 8.192), ("16 x 2 Mbit/s", 32), ("10x10G", 100_000)]
)
def test_a_count_of_lines(job, cell, capacity):
    path = job(links=f"From|To|Cost|Speed\nASH|ELM|1|{cell}\nASH|ELM|1|1 Mbit/s")
    one, other = read_noting(path)[0].links
    assert one.capacity / other.capacity == pytest.approx(capacity)


@pytest.mark.parametrize("cell", ["100x100 Mbps", "50 x 10 Mbit/s", "20x20"])
def test_speeds_down_and_up_are_no_product(job, cell):
    assert "down and up" in refusal(read, job(links=f"From|To|Cost|Bandwidth\nASH|ELM|1|{cell}"))


def test_a_committed_rate_goes_before_the_ports_speed(job):
    links = "From|To|Cost|Port speed (Mbps)|Commit rate (Kbps)\nASH|ELM|1|1000|20000\nASH|ELM|1|100|"
    instance, _ = read_noting(job(links=links, settings="capacity unit|Mbit/s"))
    assert [link.capacity for link in instance.links] == [20, 100]


def test_a_date_is_no_yes(job):
    instance, said = read_noting(job(links=links_with("Installed", "2021-03-01")))
    assert (instance.links[0].existing, "holds dates" in said) == (False, True)


def test_a_column_of_periods_without_a_title_is_said(job):
    instance, said = read_noting(job(links="From|To|Fee|Type\nASH|ELM|120|yearly"), months=12)
    assert (instance.links[0].cost, "by its cells, column D ('Type') is taken for" in said) == (120, True)


@pytest.mark.parametrize(
    ("cell", "risks"),
    [("101 102", ["101", "102"]), ("D1 D22", ["D1", "D22"]), ("Duct 7", ["Duct 7"]), ("'1 11'", ["1 11"])],
)
def test_risks_parted_by_spaces(job, cell, risks):
    instance, said = read_noting(job(links=links_with("SRLG", cell)))
    assert (instance.links[0].risks, "several risks" in said) == (risks, len(risks) > 1)


def test_a_saved_risk_with_a_space_stays_one(job):
    path = job(links=links_with("risks", "1 11"), settings="format|linkwright-instance")
    assert read(path).links[0].risks == ["1 11"]


@pytest.mark.parametrize("heading", ["Maintenance", "Cross connect", "Connection", "Delivery charge"])
def test_plain_figures_under_a_word_of_money(job, heading):
    path = job(links=links_with(heading, "40"))
    flags = options_in(refusal(read, path, months=12), "--column")
    instance, said = read_noting(path, months=12, column=flags)
    assert (instance.links[0].cost, "counts as monthly" in said) == (12 * 240, True)


@pytest.mark.parametrize("other", ["-", "n/a", "see the contract"])
def test_one_amount_among_other_cells_is_money(job, other):
    assert "holds money" in refusal(read, job(links=links_with("Extra", *[other] * 5, "€40")))


@pytest.mark.parametrize(
    ("heading", "cell"), [("Notes", "plus 40 EUR a month"), ("ECC", "5000"), ("Qty", "2")]
)
def test_what_may_be_a_price_is_named_beside_the_result(job, heading, cell):
    instance, _ = read_noting(job(links=links_with(heading, cell)), months=12)
    assert f"column {heading!r} of the links" in solve(instance).caveats[0]


@pytest.mark.parametrize("heading", ["Feeder", "Terminal", "Rentable"])
def test_a_word_that_only_begins_like_a_fee_or_a_term(job, heading):
    assert cost_of(job(links=links_with(heading, "2"))) == 2400


@pytest.mark.parametrize("heading", ["Valid until", "Quote valid until", "RFS date"])
def test_the_date_of_an_offer_is_no_contract(job, heading):
    instance, _ = read_noting(job(links=links_with(heading, "2999-01-01")), months=12)
    assert (instance.links[0].existing, instance.links[0].cost) == (False, 2400)


@pytest.mark.parametrize("end", ["Jun-27", "30th June 2027"])
def test_more_ways_to_write_a_contracts_end(job, end):
    path = job(links=links_with("Existing|Contract end", f"yes|{end}"))
    assert read_noting(path, months=12, start_date="2027-01-01")[0].links[0].cancel_cost == 6 * 200


def test_an_unknown_end_is_not_a_contract_that_has_ended(job):
    path = job(links=links_with("Existing|Contract end", "yes|2999-01-01", "yes|?"))
    assert "row 3, column F ('Contract end'): expected a date" in refusal(read, path, months=12)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Circuit ID", ("c-1", "C-1")), ("Circuit ID", ("ABC", "ABC")), ("Carrier circuit ID", ("C-1", "C-1"))],
)
def test_a_repeated_circuit_id_in_other_forms(job, heading, cells):
    assert "already used by row 2" in refusal(read, job(links=links_with(heading, *cells)))


@pytest.mark.parametrize(
    ("heading", "cell"), [("Span", "12"), ("Circuit", "10G wave"), ("Circuit ID", "TBC")]
)
def test_what_only_looks_like_a_circuit_id_may_repeat(job, heading, cell):
    assert len(read_noting(job(links=links_with(heading, cell, cell)))[0].links) == 2


@pytest.mark.parametrize("heading", ["12 months", "0-50 km"])
def test_a_column_for_each_term_or_band_gets_no_false_cure(job, heading):
    said = refusal(read, job(prices=f"Bandwidth|{heading}|Setup\n100|300|500"), months=12)
    assert ("belong in rows" in said, "--column" in said) == (True, False)


def test_a_percentage_is_not_offered_as_a_price(job):
    assert "--column" not in refusal(read, job(links=links_with("Discount", "10%")))


def test_a_monthly_column_that_is_all_blank_is_said(job):
    _, said = read_noting(job(links="From|To|Bandwidth|MRC|NRC\nASH|ELM|100||500"), months=12)
    assert "('MRC'): a blank price counts as 0" in said


def test_a_monthly_term_binds_to_nothing(job):
    assert cost_of(job(prices="Bandwidth|Term|MRC\n100|monthly|400\n100|1 year|300"), months=6) == 2400


def test_terms_need_no_months_where_nothing_recurs(job):
    assert len(read_noting(job(links="From|To|Cost|Term\nASH|ELM|5|1\nASH|ELM|6|2"))[0].links) == 2


def test_an_upgrade_may_have_other_figures(job):
    instance, _ = read_noting(job(links="\n".join(LINK), upgrades="Link|Capacity|MRC|Step\nL1|200|300|1"))
    assert instance.links[0].upgrades[0].cost == 300


@pytest.mark.parametrize(
    "units", ["|||Gbit/s|kEUR", "-|-|-|Gbit/s|kEUR", "0|||Gbit/s|kEUR", "#|||Gbit/s|kEUR"]
)
def test_a_row_of_units_with_dashes_or_a_row_number(job, units):
    instance, _ = read_noting(job(links=f"Pos|From|To|Capacity|Cost\n{units}\n1|ASH|ELM|1|5"))
    assert (instance.units.capacity, instance.units.cost, len(instance.links)) == ("Gbit/s", "kEUR", 1)
