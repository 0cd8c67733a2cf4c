"""A column of units, currencies or periods beside the figures."""

import pytest
from samples import folder_of, read_noting, refusal


@pytest.fixture
def load(tmp_path):
    def load(headings, *rows, transports="from,to,size (Mbit/s)\nA,B,1", **options):
        links = "\n".join([f"from,to,{headings}", *(f"A,B,{row}" for row in rows)])
        return read_noting(folder_of(tmp_path, links=links, transports=transports), **options)

    return load


@pytest.mark.parametrize("title", ["unit", "Bandwidth unit", "UoM", "Einheit", "", "Remark", "bandwidth"])
def test_a_column_of_rates(load, title):
    instance, said = load(f"{title},cost,bandwidth", "Mbps,1,500", "Gbit/s,1,10")
    assert [link.capacity for link in instance.links] == [500, 10_000]
    assert "ignored" not in said


def test_each_column_of_units_finds_its_figures(load):
    transports = "from,to,size,unit,max delay,unit\nA,B,2,E1,1,s"
    instance, _ = load("cost,capacity,unit,delay,unit", "1,5,M,2,ms", "1,1,G,500,µs", transports=transports)
    assert [(link.capacity, link.delay) for link in instance.links] == [(5, 2), (1000, 0.5)]
    assert (instance.transports[0].size, instance.transports[0].max_delay) == (4.096, 1000)


@pytest.mark.parametrize("title", ["Period", "Billing cycle", "per", "Type"])
def test_a_column_of_periods_leaves_a_one_off_price_alone(load, title):
    rows = "100,10,EUR,month", "100,30,EUR,quarterly", "100,240,€,per year"
    instance, _ = load(f"Setup,Price,Currency,{title}", *rows, months=12)
    assert ([link.cost for link in instance.links], instance.units.cost) == ([220, 220, 340], "EUR")


def test_each_price_may_have_its_own_column(load):
    for headings in ("Setup,Unit,Monthly,Unit", "Setup,Setup currency,Monthly,Monthly currency"):
        assert load(headings, "500,EUR,1,kEUR", months=2)[0].links[0].cost == 2500


@pytest.mark.parametrize(
    ("headings", "rows", "words"),
    [
        ("cost,Currency", ["1,EUR", "1,GBP"], "'GBP' differs from 'EUR'"),
        ("cost,Currency", ["1,EUR", "1,MNT"], "'MNT' is no unit"),
        ("cost (EUR),Currency", ["1,EUR", "1,GBP"], "row 3, column D ('Currency'): with column C"),
        ("cost,capacity,unit", ["1,1,Mbps", "1,1,Gpbs"], "row 3, column E ('unit'): 'Gpbs' is no unit"),
        ("cost,capacity,unit", ["1,10G,Mbps"], "says both 'G' and 'Mbps'"),
        ("cost,Billing period", ["1,3"], "'3' is no unit or period"),
        ("cost,Period", ["1,monthly", "1,weekly"], "per week"),
    ],
)
def test_what_does_not_fit_is_refused(load, headings, rows, words):
    assert words in refusal(load, headings, *rows)


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Unit", ["Tower", "Approach"]),
        ("Country", ["US", "KR"]),
        ("Class", ["M", "G"]),
        ("Interface", ["E1", "GE"]),
        ("Period", ["2030", "2031"]),
        ("Review period", ["yearly", "monthly"]),
    ],
)
def test_other_columns_are_no_units(load, title, cells):
    instance, said = load(f"cost,capacity,delay,{title}", *(f"1,2,3,{cell}" for cell in cells), months=1)
    assert {(link.cost, link.capacity, link.delay) for link in instance.links} == {(1, 2, 3)}
    assert f"ignored column F ('{title}')" in said
