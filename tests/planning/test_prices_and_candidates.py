import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from linkwright import Instance, Link, Module, Upgrade, read
from linkwright.planning.candidates import propose_links
from linkwright.planning.prices import Price, PriceList
from samples import folder_of, read_noting, refusal, saved

TRAFFIC = "from,to,size\nA,B,1"
PRICES = "capacity,cost,cost per km,repeatable\n1000,900,2.5,\n100,300,1,no\n10,5,0.5,yes"


def test_a_price_list_prices_the_links_without_a_cost(tmp_path):
    links = "from,to,length,cost,existing,capacity\nA,B,10,,,\nA,B,10,7,,50\nA,B,10,,yes,100"
    new, priced, old = read(folder_of(tmp_path, links=links, transports=TRAFFIC, prices=PRICES)).links
    assert (new.capacity, new.cost, new.upgrades, new.modules) == (
        100,
        310,
        [Upgrade(1000, 925)],
        [Module(10, 10)],
    )
    assert (priced.capacity, priced.cost, priced.upgrades) == (50, 7, [])
    assert (old.capacity, old.upgrades) == (100, [Upgrade(1000, 925)])


def test_sites_traffic_and_prices_are_enough(tmp_path):
    prices = "Bandwidth,One-off,Monthly,Monthly per km\n100,1000,10,1"
    folder = folder_of(tmp_path, sites="id,lon,lat\nA,0,0\nB,1,0\nC,0,1", transports=TRAFFIC, prices=prices)
    links = read(folder, candidates=1, detour=2, months=12).links
    assert [link.id for link in links] == ["A-B", "A-C", "B-C"]
    assert links[0].length == pytest.approx(2 * 111.195, abs=0.001)
    assert links[0].cost == pytest.approx(1000 + 12 * (10 + links[0].length))


def test_a_wrong_price_names_its_cell(tmp_path):
    tables = {"links": "from,to,length\nA,B,1", "transports": TRAFFIC, "prices": PRICES.replace("300", "ask")}
    assert "prices.csv, row 3, column B ('cost'): expected a number" in refusal(
        read, folder_of(tmp_path, **tables)
    )


def test_a_blank_price_is_not_free_in_silence(tmp_path):
    folder = folder_of(
        tmp_path, links="from,to,km\nA,B,1", transports=TRAFFIC, prices=PRICES.replace("900", "")
    )
    assert "row 2, column B ('cost'): a blank price counts as 0" in read_noting(folder)[1]


clustered = st.builds(lambda centre, offset: 100 * centre + offset, st.integers(0, 3), st.integers(0, 4))


@given(st.lists(st.tuples(clustered, clustered), min_size=3, max_size=30), st.integers(1, 4))
def test_candidates_hold_the_nearest_and_two_disjoint_routes(points, nearest):
    instance = Instance()
    for id, (x, y) in enumerate(points):
        instance.add_node(str(id), x=x, y=y)
    graph = networkx.Graph(
        (int(link.source), int(link.target)) for link in propose_links(instance, nearest, "")
    )
    assert len(graph) == len(points)
    assert networkx.is_biconnected(graph)
    for id, (x, y) in enumerate(points):
        squares = [(x - a) ** 2 + (y - b) ** 2 for a, b in points]
        assert sorted(squares[other] for other in graph[id])[:nearest] == sorted(squares)[1 : nearest + 1]


@pytest.mark.parametrize("prices", [PRICES, "capacity,cost,repeatable\n10,5,yes"])
def test_a_new_link_capped_at_0_gets_nothing(tmp_path, prices):
    links = "from,to,length,capacity\nA,B,10,0"
    instance, said = read_noting(folder_of(tmp_path, links=links, transports=TRAFFIC, prices=prices))
    assert [(link.capacity, link.upgrades, link.modules) for link in instance.links] == [(0, [], [])]
    assert "with the capacity 0, 1 link ('L1') can get no bandwidth" in said


def test_an_existing_link_of_capacity_0_gets_nothing_for_free(tmp_path):
    links = "from,to,length,existing,capacity\nA,B,10,yes,0\nA,B,10,yes,"
    instance, said = read_noting(folder_of(tmp_path, links=links, transports=TRAFFIC, prices=PRICES))
    empty, unsized = instance.links
    assert (empty.capacity, empty.upgrades) == (0, [Upgrade(100, 310), Upgrade(1000, 925)])
    assert unsized.capacity == 100
    assert "no capacity for 1 link ('L2')" in said


@pytest.mark.parametrize(("existing", "fee"), [(False, 0), (True, 0), (True, 3)])
@pytest.mark.parametrize("capacity", [None, 0, 5, 10, 50, 100, 500])
def test_a_price_list_foretells_how_many_offers_it_makes(capacity, existing, fee):
    prices = PriceList([Price(10, 1), Price(100, 2), Price(5, 1, repeatable=True)])
    link = Link("L1", "A", "B", 0, capacity=capacity, existing=existing)
    link.keep_cost = fee
    foretold = prices.counts(link)
    prices.apply(link, 0, is_apart=False)
    assert foretold == (len(link.upgrades), len(link.modules))


@pytest.mark.parametrize(("repeatable", "what"), [("no", "upgrades"), ("yes", "modules")])
@pytest.mark.parametrize("candidates", [None, 200])
def test_too_many_offers_are_refused_before_they_are_made(
    tmp_path, monkeypatch, repeatable, what, candidates
):
    monkeypatch.delattr(PriceList, "apply")
    monkeypatch.delattr("linkwright.planning.candidates._nearest_pairs")
    folder = folder_of(
        tmp_path,
        sites="id,x,y\nA,0,1\nB,0,2\n" + "".join(f"N{i},{i},0\n" for i in range(200)),
        links="from,to\n" + "A,B\n" * (1 if candidates else 10_200),
        transports=TRAFFIC,
        prices="capacity,cost,repeatable\n" + "".join(f"{i},{i},{repeatable}\n" for i in range(1, 101)),
    )
    assert f"{what} are more than the limit of 1,000,000" in refusal(read, folder, candidates=candidates)


def test_too_many_modules_of_an_sndlib_file_are_refused_at_their_line(tmp_path, monkeypatch):
    monkeypatch.setattr("linkwright.validation.MAX_RECORDS", 3)
    links = "".join(f"L{i} ( A B ) 0 0 0 0 ( 1 1 2 2 )\n" for i in range(3))
    text = f"?SNDlib native format; type: network\nNODES (\nA\nB\n)\nLINKS (\n{links})\nDEMANDS ( )\n"
    assert "up to line 8: 4 modules are more than the limit" in refusal(read, saved(tmp_path / "a.txt", text))
