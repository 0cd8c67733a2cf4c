"""Units in headers, cells and attributes: converted and said so, or refused, but never dropped."""

import linkwright
import pytest
from linkwright import Units
from samples import folder_of, read_noting, refusal, saved


@pytest.fixture
def load(tmp_path):
    def load(link_columns, link_cells, transport_columns="size", transport_cells="1", **options):
        links = f"from,to,{link_columns}\nA,B,{link_cells}"
        transports = f"from,to,{transport_columns}\nA,B,{transport_cells}"
        return read_noting(folder_of(tmp_path, links=links, transports=transports), **options)

    return load


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("capacity (Gbit/sec)", "2"),
        ("Capacity_Gbps", "2"),
        ("bandwidth in Gb/s", "2"),
        ("capacity", "2G"),
        ("capacity [kbit/s]", "2000000"),
        ("capacity (Mbit/s)", "2 Gbit/s"),
        ("capacity (MB/s)", "250"),
    ],
)
def test_rates_are_converted_and_the_output_says_so(load, heading, cell):
    instance, said = load(f"cost,{heading}", f"1,{cell}", "size (Mbit/sec)", "500")
    assert instance.links[0].capacity / instance.transports[0].size == 4
    assert "capacities and sizes are converted" in said


@pytest.mark.parametrize(("heading", "cell"), [("delay (µs)", "500"), ("latency_s", "0.0005")])
def test_times_are_converted(load, heading, cell):
    instance, _ = load(f"cost,{heading}", f"1,{cell}", "size,max delay", "1,2 ms")
    assert instance.transports[0].max_delay / instance.links[0].delay == 4


def test_units_that_agree_keep_their_numbers_and_name_the_figures(load):
    instance, said = load("Price (€),capacity (Gbps),delay (msec)", "3,0.1,7", "size", "0.05 Gbit/s")
    link = instance.links[0]
    assert (link.cost, link.capacity, link.delay, instance.transports[0].size, said) == (3, 0.1, 7, 0.05, "")
    assert instance.units == Units("EUR", "ms", "Gbit/s")


@pytest.mark.parametrize(
    ("heading", "cell"), [("km", 16.09344), ("Distance (miles)", 10), ("length_m", 16093.44)]
)
def test_lengths_come_in_any_usual_unit(load, heading, cell):
    assert load(heading, cell, cost_per_km=100)[0].links[0].cost == pytest.approx(1609.344)


def test_a_rate_is_never_a_fixed_amount(load):
    link = load("Cost (EUR per Mbit/s)", "3", "size (Mbit/s)")[0].links[0]
    assert (link.cost, link.unit_cost) == (0, 3)
    assert load("Price per metre,length (km)", "3,2")[0].links[0].cost == 6000
    assert "per port" in refusal(load, "cost per port", "3")


def test_one_off_and_monthly_prices_need_a_term(load):
    columns = "One-off cost (EUR),Monthly cost (EUR)"
    assert "--months" in refusal(load, columns, "100,10")
    assert load(columns, "100,10", months=36)[0].links[0].cost == 460


def test_what_cannot_be_converted_is_named(load):
    assert "'USD' differs from 'EUR'" in refusal(load, "cost (EUR),unit cost (USD)", "1,1")
    assert "'erlang' is no unit that" in refusal(load, "cost,capacity (erlang)", "1,5", "size (Mbit/s)")
    assert "'erlang' is no unit that" in load("cost,capacity (erlang)", "1,5")[1]
    assert load("cost,capacity (channels)", "1,5", "size (channel)")[0].units.capacity == "channels"
    assert "without a unit are taken to be in Gbit/s" in load("cost,capacity (Gbit/s)", "1,5")[1]


@pytest.mark.parametrize(
    ("heading", "cost"),
    [
        *(
            (heading, 24)
            for heading in ("Price (EUR excl. VAT)", "Cost (€ pm; list price 2031)", "Net price (€)")
        ),
        ("Price (US dollars per calendar month; VAT included)", 24),
        ("MRC (EUR; 36-month term)", 24),
        ("Price (EUR; quarterly)", 8),
        ("Price per 3 months in EUR", 8),
        ("Half-yearly fee (EUR)", 4),
        ("Price (EUR p.a.)", 2),
        ("Price (EUR per 24 months)", 1),
        *((f"Setup ({unit})", 2e3) for unit in ("EUR '000", "T€", "1000 EUR", "in thousands of euros", "k")),
        *((f"Setup ({unit})", 2e6) for unit in ("EUR mn", "€m", "Mio. €", "USD MM")),
        ("setup_eur_bn", 2e9),
    ],
)
def test_every_word_of_a_price_counts(load, heading, cost):
    assert load(heading, "2", months=12)[0].links[0].cost == cost


def test_thousands_meet_the_unit_of_the_instance(load, tmp_path):
    instance, _ = load("Preis (k€/Monat),Setup (millions)", "2,1", months=10)
    assert (instance.links[0].cost, instance.units.cost) == (1020, "kEUR")
    saved(tmp_path / "settings.csv", "cost unit,EUR mn per quarter")
    assert load("Monthly (kEUR)", "2")[0].links[0].cost == 0.006
    assert load("cost", "2", months=12)[0].links[0].cost == 8


@pytest.mark.parametrize("heading", ["Max latency (ms round trip)", "Max RTT (ms)", "round_trip_delay_ms"])
def test_a_round_trip_is_twice_the_delay(load, heading):
    instance, said = load("cost,delay (ms; one-way)", "1,5", f"size,{heading}", "1,6")
    assert (instance.links[0].delay, instance.transports[0].max_delay) == (5, 3)
    assert "round trip times are halved" in said


def test_the_plain_figure_comes_before_a_derived_one(load):
    link = load("Price incl. VAT (EUR),Price (EUR),RTT (ms),Latency (ms)", "12,10,9,4")[0].links[0]
    assert (link.cost, link.delay) == (10, 4)


def test_a_capacity_each_way_is_duplex(load):
    assert load("cost,capacity (Mbit/s per direction)", "1,5")[0].links[0].duplex
    assert "give each direction a row" in refusal(load, "cost", "1", "size (Mbit/s each way)")


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ("cost,delay (ms at night)", "column D ('delay (ms at night)'): 'night' is not understood"),
        ("cost,capacity (x 64 kbit/s)", "'x 64' is not understood"),
        ("cost,capacity (Mbit/s per site)", "per site"),
        ("cost,capacity (Gbit/month)", "is a volume"),
        ("cost,capacity (1000 kbit/s)", "can only multiply money"),
        ("capacity,cost (EUR each end)", "per end"),
        ("capacity,cost (EUR weekly)", "per week"),
        ("capacity,cost (EUR; 3 years)", "'3 years' is not understood"),
        ("capacity,cost (setup waived)", "'waived' is not understood"),
        ("capacity,cost (bimestrale)", "'bimestrale' is not understood"),
        ("capacity,Monthly (EUR p.a.)", "says both 'p.a' and 'Monthly'"),
        ("Setup (C$),Monthly (US$)", "'USD' differs from 'CAD'"),
        ("Setup (EUR net),Monthly (EUR incl. 19% VAT)", "includes VAT"),
    ],
)
def test_no_word_is_dropped(load, columns, words):
    assert words in refusal(load, columns, "1,2", months=12)


def test_a_row_of_units_is_read_as_a_header_is(tmp_path):
    def load(units):
        links = f"from,to,Setup,Price,delay\n,,{units}\nA,B,1,30,8"
        return read_noting(folder_of(tmp_path, links=links, transports="from,to,size\nA,B,1"), months=12)[0]

    link = load("EUR mn,EUR quarterly,ms RTT (approx.)").links[0]
    assert (link.cost, link.delay) == (1_000_120, 4)
    assert "'uphill' is not understood" in refusal(load, "EUR,EUR,ms uphill")


def test_a_plain_option_is_in_the_unit_of_the_tables(load):
    instance, said = load(
        "cost,km,capacity", "1,100,9", "size,max delay (ms)", "1,9", delay_per_km=0.01, max_delay="1 s"
    )
    assert (instance.links[0].delay, "without a unit" in said) == (1, False)
    assert "hardly in" in refusal(load, "cost,km", "1,100", "size,max delay", "1,9", delay_per_km="5 us/km")


def test_a_graph_has_the_same_units(tmp_path):
    graph = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 cost 1 capacity_gbps 2 ] ]"
    traffic = saved(tmp_path / "t.csv", "from,to,size (Mbit/s)\n1,2,500")
    with pytest.warns(linkwright.InputWarning, match="converted"):
        instance = linkwright.read(saved(tmp_path / "a.gml", graph), transports=traffic)
    assert instance.links[0].capacity / instance.transports[0].size == 4
