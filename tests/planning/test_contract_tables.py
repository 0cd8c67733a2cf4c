"""Contracts, carriers, bands, ports, rules and receivers, as a planner states them."""

import math
from decimal import Decimal

import linkwright
import pandas as pd
import pytest
from linkwright import Upgrade, solve
from samples import read_noting, refusal, saved

SITES = "Code,x (km),y (km),Carriers\nASH,0,0,\nELM,100,0,north; South\nOAK,100,75,North"
TRAFFIC = "From,To,Size\nASH,ELM,5"
PRICES = "Carrier,Bandwidth,One-off,Monthly\nNorth,10,50,20\nNorth,100,80,60\nSouth,10,0,15"
CONTRACT = "From,To,Carrier,Existing,Capacity,Monthly,Cancellation fee\nASH,ELM,North,yes,10,90,100"


@pytest.fixture
def job(tmp_path):
    def job(**tables):
        for name, text in ({"sites": SITES, "traffic": TRAFFIC, "prices": PRICES} | tables).items():
            if text:
                saved(tmp_path / f"{name}.csv", text)
        return tmp_path

    return job


def links_of(path, **options):
    return {link.id: link for link in read_noting(path, **{"months": 10} | options)[0].links}


def test_each_carrier_offers_the_pairs_that_it_serves(job):
    links = links_of(job(), port_cost=7)
    assert list(links) == ["ASH-ELM@North", "ASH-ELM@South", "ASH-OAK@North", "ELM-OAK@North"]
    north = links["ASH-ELM@North"]
    assert (north.carrier, north.cost, north.one_off_included) == ("North", 264, 64)
    assert north.upgrades == [Upgrade(100, 694, 94)]


def test_naming_the_only_carrier_changes_no_id(job):
    sites = "Code,x (km),y (km)\nASH,0,0\nELM,100,0\nOAK,100,75"
    links = links_of(job(sites=sites, prices="Provider,Bandwidth,Monthly\nNorth,10,20"))
    assert (list(links), links["ASH-ELM"].carrier) == (["ASH-ELM", "ASH-OAK", "ELM-OAK"], "North")


def test_a_contract_has_its_carriers_bandwidths_as_alternatives_and_other_carriers_beside_it(job):
    links = links_of(job(links=CONTRACT), candidates="all", port_cost=7)
    contract = links["L1"]
    assert (contract.keep_cost, contract.cancel_cost) == (900, 100)
    assert contract.upgrades == [Upgrade(10, 250 + 100, 50 + 100), Upgrade(100, 680, 80)]
    assert [id for id in links if id.startswith("ASH-ELM")] == ["ASH-ELM@South"]


def test_a_contract_of_no_named_carrier_gets_new_links_beside_it(job):
    links = links_of(job(links=CONTRACT.replace("North", "")))
    assert [(id, link.existing, link.keep_cost) for id, link in links.items()] == [
        ("L1", True, 900),
        ("L1@North", False, 0),
        ("L1@South", False, 0),
    ]


@pytest.mark.parametrize(
    ("column", "months", "fee", "warning"),
    [
        ("Monthly", None, 90, ""),
        ("Yearly", 24, 180, ""),
        ("Cost", 10, 900, ""),
        ("Monthly per km", None, 9000, ""),
        ("Cost", None, 0, "counts as spent"),
        ("One-off", None, 0, "counts as spent"),
    ],
)
def test_a_price_on_an_existing_link_is_its_fee_or_draws_a_warning(job, column, months, fee, warning):
    links = f"From,To,Existing,Capacity,{column}\nASH,ELM,yes,10,90"
    instance, said = read_noting(
        job(links=links, prices=None, sites="id,x (km),y (km)\nASH,0,0\nELM,100,0"), months=months
    )
    assert solve(instance).cost == fee
    assert warning in said if warning else not said


def test_a_fee_that_is_blank_or_unreadable_is_not_waived_in_silence(job):
    blank = job(links=CONTRACT + "\nASH,OAK,North,yes,10,,")
    assert "row 3, column F ('Monthly'): without a fee, 1 existing link" in read_noting(blank, months=10)[1]
    assert "found 'tbd'" in refusal(linkwright.read, job(links=CONTRACT.replace(",90,", ",tbd,")), months=10)


def test_tables_that_a_release_wrote_keep_their_meaning(job):
    settings = "setting,value\nformat,linkwright-instance\nversion,2\ncost_unit,EUR/month"
    links = "id,source,target,cost,capacity,existing\nL1,ASH,ELM,90,10,true"
    instance, said = read_noting(job(links=links, settings=settings, prices=None, sites=None))
    assert solve(instance).cost == 0
    assert "not charged" in said


@pytest.mark.parametrize("more", [{"links": CONTRACT}, {"settings": "port cost,5"}])
def test_a_fee_that_is_paid_once_needs_a_term(job, more):
    prices = "Carrier,Bandwidth,Monthly\nNorth,10,20\nSouth,10,15"
    assert "--months" in refusal(linkwright.read, job(prices=prices, **more))


def test_a_bandwidth_takes_the_shortest_band_and_is_not_sold_beyond_the_last(job):
    prices = "Bandwidth,Up to km,Monthly\n10,100,26\n10,80,15\n100,80,70"
    links = links_of(job(prices=prices), months=None)
    assert {id: (link.cost, len(link.upgrades)) for id, link in links.items()} == {
        "ASH-ELM": (26, 0),
        "ELM-OAK": (15, 1),
    }
    required = job(prices=prices, links="From,To,Required\nASH,OAK,yes")
    assert "required, but longer than any distance band" in refusal(linkwright.read, required)


@pytest.mark.parametrize(
    ("tables", "options", "words"),
    [
        ({"links": "From,To,Required\nASH,ELM,yes"}, {}, "row 2: a required link needs one carrier"),
        ({"links": "From,To,Carrier\nASH,ELM,Nort"}, {}, "no carrier 'Nort'; did you mean 'North'"),
        ({"links": "From,To,Required,Forbidden\nASH,OAK,x,x"}, {}, "both required and forbidden"),
        ({"sites": SITES + "h-East"}, {}, "row 4, column D ('Carriers'): the price list has no carrier"),
        ({"prices": PRICES + "\n,5,1,1"}, {}, "row 5, column A ('Carrier'): other rows name their carrier"),
        ({"traffic": TRAFFIC + "\nASH,ELM; OKA,1"}, {}, "row 3, column B ('To'): unknown node 'OKA'"),
        ({}, {"require": "ASH-ELM"}, "name one of ASH-ELM@North and ASH-ELM@South"),
        ({}, {"forbid": ["ASH-OKA@North"]}, "did you mean 'ASH-OAK@North'"),
        ({}, {"require": "ASH-OAK", "forbid": "OAK-ASH"}, "cannot be both"),
    ],
)
def test_what_cannot_be_meant_is_refused_at_its_place(job, tables, options, words):
    assert words in refusal(linkwright.read, job(**tables), months=10, **options)


def test_a_pair_is_forbidden_for_every_carrier(job):
    for path, options in ((job(), {"forbid": "ELM-ASH"}), (None, {"candidates": "all"})):
        path = path or job(links="From,To,Forbidden\nELM,ASH,yes")
        result = solve(read_noting(path, months=10, **options)[0])
        assert [link.id for link in result.links] == ["ASH-OAK@North", "ELM-OAK@North"]


@pytest.mark.parametrize("cell", ["ELM; OAK", '"ELM, OAK"', "ELM;OAK;ELM;"])
def test_each_receiver_gets_its_own_copy(job, cell):
    instance, _ = read_noting(job(traffic=f"Name,From,To,Size\nfeed,ASH,{cell},5"), months=10)
    assert [(each.id, each.size) for each in instance.transports] == [("feed to ELM", 5), ("feed to OAK", 5)]
    assert "own copy" in solve(instance).caveats[0]


def test_a_column_with_a_rule_that_is_not_kept_is_named_beside_the_result(job):
    sites = "Code,x (km),y (km),Max racks,Type\nASH,0,0,1,hub\nELM,100,0,2,radar"
    (caveat,) = solve(read_noting(job(sites=sites), months=10)[0]).caveats
    assert caveat.endswith("keeps no such rule: column 'Max racks' of the nodes.")


@pytest.mark.parametrize("index_name", [None, "from"])
def test_sites_a_matrix_and_prices_may_be_data_frames(job, index_name):
    folder = job(traffic="-,ASH,ELM,OAK\nASH,,5,7\nELM,,,2")
    matrix = pd.read_csv(folder / "traffic.csv", index_col=0).rename_axis(index_name)
    sites = pd.read_csv(folder / "sites.csv", index_col=0).rename_axis(index_name and "site")
    options = {"months": 10, "port_cost": 7, "survive": "link", "forbid": ["ASH-ELM@South"]}
    instance = linkwright.from_records(
        nodes=sites, transports=matrix, prices=pd.read_csv(folder / "prices.csv"), name=folder.name, **options
    )
    assert instance == linkwright.read(folder, **options)
    frames = {name: pd.DataFrame(own) for name, own in linkwright.to_records(solve(instance)).items()}
    assert {"links", "idle_links", "routes", "detours", "history", "causes", "changes"} < frames.keys()
    assert frames["orders"]["monthly"].sum() == 60 + 60 + 20


def test_decimals_from_a_database_are_added_up_as_any_number():
    links = [{"from": "A", "to": "B", "monthly": Decimal("2.5"), "one-off": Decimal(7)}]
    instance = linkwright.from_records(links, [], months=10, secure_cost=Decimal(3))
    assert (instance.links[0].cost, instance.protocols.secure.cost) == (32, 30)


def test_the_index_of_a_filtered_frame_names_no_site():
    nodes = pd.DataFrame({"label": ["gone", "A", "B"]}).iloc[[1, 2]]
    transports = pd.DataFrame({"from": ["A", "B"], "to": ["B", "A"], "size": [1, 2]}).iloc[[1]]
    instance = linkwright.from_records([{"from": "A", "to": "B", "cost": 1}], transports, nodes=nodes)
    assert ([node.id for node in instance.nodes], instance.transports[0].size) == (["A", "B"], 2)


def test_a_result_gives_back_the_options_of_its_instance(job, tmp_path_factory):
    options = {"months": 10, "candidates": math.inf, "secure_cost": Decimal(2), "forbid": iter(["ASH-OAK"])}
    instance, path = read_noting(job(), **options)[0], tmp_path_factory.mktemp("saved") / "design.json"
    linkwright.write_solution(solve(instance), path)
    assert read_noting(job(), **linkwright.read_solution(path).options)[0] == instance


def test_a_staged_plan_adds_up_to_what_is_spent(job):
    instance, _ = read_noting(job(links=CONTRACT.replace(",90,", ",10,")), months=30)
    plan = linkwright.sweep(instance, traffic=[1, 4, 4], staged=True, workers=1)
    # Ten months of the contract, and then twenty of a wider link.
    assert [(row["cost"], row["total"]) for row in plan.records()] == [(100, 100), (680, 780), (600, 1380)]
    assert [outcome.result.months_included for outcome in plan.outcomes] == [30, 20, 10]


def test_a_cancelled_contract_stays_cancelled_and_its_fee_is_paid_once(job):
    instance, _ = read_noting(job(links=CONTRACT), months=20, candidates="all")
    plan = linkwright.sweep(instance, traffic=[1, 1], staged=True, workers=1)
    assert [(row["cost"], row["cancel"]) for row in plan.records()] == [(100 + 150, 1), (150, 0)]
