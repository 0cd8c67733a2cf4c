"""Contract ends, fixed contracts, prices by term, ranges, zones and twin circuits."""

import datetime
import json

import linkwright
import pytest
from linkwright import read, solve
from program import run
from samples import folder_of, read_noting, refusal

SITES = "Code,x (km),y (km)\nASH,0,0\nELM,100,0"
PRICES = "Bandwidth,One-off,Monthly\n100,500,300\n1000,1000,700\n10000,2000,1500"


@pytest.fixture
def job(tmp_path):
    def job(size=50, **tables):
        usual = {"sites": SITES, "traffic": f"From,To,Size\nASH,ELM,{size}", "prices": PRICES}
        return folder_of(tmp_path, **usual | tables)

    return job


def contract(headings, cells):
    return f"From,To,Existing,Bandwidth,MRC,{headings}\nASH,ELM,yes,100,900,{cells}"


def link_of(path, **options):
    return read_noting(path, **{"months": 36, "start_date": "2027-01-01"} | options)[0].links[0]


@pytest.mark.parametrize(
    ("headings", "cells", "months", "fee"),
    [
        ("Months remaining", "30", 30, 27_000),
        ("Remaining term (years)", "2", 24, 21_600),
        ("Months left", "5 years", 36, 32_400),
        ("Contract end", "2028-01-01", 12, 10_800),
        ("Expiry date", "31.12.2027", 12, 10_800),
        ("Terminates", "15 Jan 2028", 13, 11_700),
        ("End date", "December 2027", 12, 10_800),
        ("Contract end", "2024-03-01", 0, 0),
        ("Months remaining", "rolling", 0, 0),
        ("Months remaining,Early termination charge", "30,3000", 30, 3000),
        ("Months remaining,Cancellation fee", "2,3000", 2, 1800),
        ("Months remaining,Cancellation fee", "30,0", 0, 0),
        ("Months remaining,Cancellation fee", ",3000", 0, 3000),
        ("Term (months),Contract end", "36,2027-04-01", 3, 2700),
    ],
)
def test_what_is_owed(job, headings, cells, months, fee):
    link = link_of(job(links=contract(headings, cells)))
    assert (link.owed_months, link.cancel_cost) == (months, fee)
    # Only the last offer is both wider and dearer than the contract.
    paid = [each.one_off_included - own for each, own in zip(link.upgrades, (500, 1000, 2000), strict=True)]
    assert paid == [fee, fee if months else 0, 0]


@pytest.mark.parametrize(
    ("headings", "cells", "options", "words"),
    [
        ("Contract end", "01/02/2028", {}, "could be 2028-01-02 or 2028-02-01"),
        ("Contract end", "Q4 2027", {}, "expected a date"),
        ("Contract end", "2028", {}, "expected a date"),
        ("Months remaining", "-3", {}, "column F ('Months remaining')"),
        ("Term", "36", {}, "does not say how much of it is left"),
        ("Months remaining", "30", {"months": None}, "--months"),
        ("Contract end", "2028-01-01", {"start_date": "soon"}, "option start_date: expected a date"),
    ],
)
def test_what_cannot_be_counted(job, headings, cells, options, words):
    path = job(links=contract(headings, cells), prices="Bandwidth,Monthly\n100,300")
    assert words in refusal(link_of, path, **options)


def test_other_dates_of_the_column_tell_the_day_from_the_month(job):
    links = contract("Contract end", "01/03/2027") + "\nASH,ELM,yes,100,900,25/03/2027"
    assert link_of(job(links=links)).owed_months == 2


def test_only_a_link_that_exists_has_a_contract(job):
    links = contract("Months remaining", "30").replace("yes", "no")
    assert "only a link that exists" in refusal(link_of, job(links=links))
    assert link_of(job(links="From,To,Bandwidth,MRC,Months remaining\nASH,ELM,100,900,30")).existing


def test_a_solution_records_the_start_date_and_checks_by_it(job, tmp_path):
    path = job(links=contract("Contract end", "2999-01-01"))
    today = datetime.date.today().isoformat()
    assert solve(read(path, months=36)).options["start_date"] >= today
    design = tmp_path / "design.json"
    linkwright.write_solution(solve(read(path, months=36, start_date=datetime.date(2998, 12, 1))), design)
    assert json.loads(design.read_text())["cost"] == 900 + 500 + 36 * 300
    assert run("check", path, design).returncode == 0
    assert run("check", path, design, "--start-date", today).returncode == 1


@pytest.mark.parametrize("yes", ["yes", "x", "1"])
def test_a_fixed_contract_stays_as_it_is(job, yes):
    path = job(links=contract("Fixed", yes), prices="Bandwidth,Monthly,Repeatable\n100,300,\n10,1,yes")
    link = link_of(path)
    assert (link.required, link.upgrades, link.modules, link.keep_cost) == (True, [], [], 36 * 900)


def test_figures_under_fixed_are_still_a_cost(job):
    link = link_of(job(links="From,To,Fixed,Cost per km\nASH,ELM,40,2"), months=1)
    assert link.cost == 240


def test_an_upgrade_that_escapes_a_fee_is_named(job):
    instance = read(job(links=contract("Cancellation fee", "10800")), months=12)
    with pytest.warns(linkwright.InputWarning, match="upgrade of 'L1' .* escape its cancellation fee"):
        result = solve(instance)
    assert (result.cost, "escape" in result.caveats[0]) == (1000 + 12 * 700, True)
    needed = read(job(size=5000, links=contract("Cancellation fee", "10800")), months=12)
    assert solve(needed).caveats == []


BY_TERM = [
    "Bandwidth,Term (months),MRC,NRC\n100,12,500,400\n100,36,400,400\n100,60,330,0",
    "Bandwidth,Contract term,MRC,NRC\n100,1 year,500,400\n100,3 years,400,400\n100,5 years,330,0",
    "Bandwidth,MRC 12M,MRC (36 months),MRC 5-year term,NRC 12M,NRC 60M\n100,500,400,330,400,0",
]


@pytest.mark.parametrize("prices", BY_TERM)
@pytest.mark.parametrize(("months", "cost"), [(12, 6400), (36, 14_800), (48, 19_600), (60, 19_800)])
def test_prices_by_term(job, prices, months, cost):
    instance, said = read_noting(job(prices=prices), months=months)
    assert instance.links[0].cost == cost
    assert months != 48 or "no price is for a term of 48 months, so those for 36 count" in said


def test_several_terms_need_a_choice(job):
    prices = "Bandwidth,Term,MRC\n100,12,500\n100,36,400"
    assert "terms of 12 and 36 months; choose with --months" in refusal(read, job(prices=prices))


def test_what_binds_beyond_the_plan_is_left_out(job):
    instance, said = read_noting(job(prices="Bandwidth,Term,MRC\n100,12,500\n1000,60,90"), months=12)
    assert (instance.links[0].upgrades, "row 3: left out" in said) == ([], True)
    instance, said = read_noting(job(links="From,To,Term,MRC\nASH,ELM,12,500\nASH,ELM,60,90"), months=12)
    assert ([link.id for link in instance.links], "left out 1 link ('L2')" in said) == (["L1"], True)


@pytest.mark.parametrize(
    ("heading", "bands"),
    [
        ("Distance (km)", "0-50|51-150|151+"),
        ("Band", "up to 50 km|50 to 100 km|over 100 km"),
        ("Distance band (miles)", "< 50|50\u201363|> 63"),
    ],
)
def test_bands_as_ranges(job, heading, bands):
    rows = [f"100,{band},{price}" for band, price in zip(bands.split("|"), (150, 260, 900), strict=True)]
    assert link_of(job(prices="\n".join([f"Bandwidth,{heading},Monthly", *rows])), months=1).cost == 260


def test_two_proposed_circuits_of_one_carrier_are_not_diverse(job):
    traffic = "From,To,Size,Protection\nASH,ELM,5,link"
    path = job(traffic=traffic, prices="Carrier,Bandwidth,Monthly\nNorth,10,300\nSouth,10,250")
    result = solve(read(path))
    assert (result.cost, sorted(link.carrier for link in result.links)) == (550, ["North", "South"])
    assert result.caveats[0].startswith("2 of 2 links have no known duct")


@pytest.mark.parametrize("candidates", ["all", 1])
def test_links_are_proposed_within_a_zone(job, candidates):
    sites = "Code,x (km),y (km),Zone\nASH,0,0,\nOAK,0,9,\nELM,1,0,Isle\nYEW,1,9,isle"
    instance, said = read_noting(job(sites=sites), candidates=candidates, months=1)
    assert [link.id for link in instance.links] == ["ASH-OAK", "ELM-YEW"]
    assert "no listed one leaves 'Isle'" in said
    instance, said = read_noting(
        job(sites=sites, links="From,To,Duct\nOAK,YEW,Cable"), candidates=candidates, months=1
    )
    assert ([link.id for link in solve(instance).links], "leaves" in said) == (
        ["L1", "ASH-OAK", "ELM-YEW"],
        False,
    )


def test_an_inventory_alone_says_that_nothing_new_is_on_offer(job):
    path = job(sites=SITES + "\nOAK,5,5", links=contract("Fixed", "no"))
    assert "--candidates all" in read_noting(path, months=12)[1]
