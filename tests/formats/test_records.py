import math
from collections import namedtuple
from dataclasses import dataclass

import numpy as np
import pytest
from linkwright import InputWarning, Link, Protocol, Protocols, Transport, from_records, solve
from linkwright.formats.records import to_records
from samples import leased_islands, problems_of, refusal


def test_there_and_back():
    instance = leased_islands()
    instance.links[0].id = " 'as typed' "
    assert from_records(**to_records(instance)) == instance


def test_there_and_back_through_data_frames():
    pandas = pytest.importorskip("pandas")
    records = to_records(leased_islands())
    frames = {name: pandas.DataFrame(records[name]) for name in ("nodes", "links", "transports")}
    frames["links"] = frames["links"].set_index("id")
    frames["transports"] = frames["transports"].convert_dtypes()
    assert from_records(**records | frames) == leased_islands()


def test_records_of_any_kind():
    @dataclass
    class Flow:
        source: int
        target: int
        size: float

    links = [
        {"From": 1.0, "To": np.int64(2), "Cost": "3.125", "Bandwidth": np.float32("nan")},
        {"From": 2, "To": 3, "Cost": np.float32(2), "Bandwidth": math.inf},
    ]
    flows = iter([Flow(1, 2, 3), namedtuple("Row", "source target size")(2, 3, 4)])
    instance = from_records(links, flows, protocols=Protocols(secure=Protocol(1, 2)))
    assert instance.links == [Link("L1", "1", "2", 3.125), Link("L2", "2", "3", 2)]
    assert instance.transports == [Transport("T1", "1", "2", 3), Transport("T2", "2", "3", 4)]
    assert from_records(instance.links, instance.transports, protocols=instance.protocols) == instance


@pytest.mark.parametrize(
    ("given", "risks"),
    [
        ("a; b", ["a", "b"]),
        (["a; b", "none"], ["a; b", "none"]),
        (np.array([7.0, 8.0]), ["7", "8"]),
        ({3}, ["3"]),
    ],
)
def test_risks_as_text_are_split_and_in_a_list_are_exact(given, risks):
    assert from_records([{"from": "a", "to": "b", "cost": 1, "srlg": given}], []).links[0].risks == risks


def test_faults_name_the_record():
    links = [{"from": "a", "to": "b", "cost": 1}, {"from": "a", "to": "b", "cost": math.nan}, {}]
    problems = problems_of(from_records, links, [])
    assert problems[0] == "links[1], column 'cost': a value is needed, but the cell is blank"
    assert problems[1].startswith("links[2]")
    assert "did you mean 'capacity'" in refusal(from_records, [links[0] | {"capacty": 1}], [])
    assert "links[0]: expected a record" in refusal(from_records, [("a", "b", 1)], [])
    assert "expected a list of records" in refusal(from_records, "links.csv", [])


@pytest.fixture
def replanned(triangle):
    """Its orders and its changes have links with a limit and without."""
    before = solve(triangle)
    triangle.transports[0].size = 9
    triangle.links[0].id = "no limit"
    return to_records(solve(triangle, start=before))


def test_arrow_takes_every_list_of_a_result(replanned):
    arrow = pytest.importorskip("pyarrow")
    tables = {name: arrow.Table.from_pylist(records) for name, records in replanned.items()}
    assert set(tables["orders"]["capacity"].to_pylist()) == {10, math.inf}
    assert math.inf in tables["changes"]["capacity after"].to_pylist()
    assert "no limit" in tables["orders"]["link"].to_pylist()


def test_a_program_may_still_look_for_the_words_no_limit(replanned):
    capacities = [order["capacity"] for order in replanned["orders"]]
    assert [f"{capacity}" for capacity in capacities if capacity == "no limit"] == ["no limit"]
    assert [capacity for capacity in capacities if capacity != "no limit"] == [10, 10]


LINKS = [{"from": "A", "to": "B", "cost": 1}, {"from": "B", "to": "Z", "cost": 1}]
TRAFFIC = [("A", "B", 1), ("A", "Z", 2), ("Z", "B", 3)]


def traffic_of(matrix):
    return sorted((each.source, each.target, each.size) for each in from_records(LINKS, matrix).transports)


@pytest.mark.filterwarnings("error::linkwright.InputWarning")
@pytest.mark.parametrize("ends", [("source", "target"), ("From", "To"), ("origin", "destination")])
@pytest.mark.parametrize("rows", [0, 1])
@pytest.mark.parametrize("is_reset", [False, True])
def test_the_axes_of_a_pivot_say_which_way_traffic_flows(ends, rows, is_reset):
    listed = pytest.importorskip("pandas").DataFrame(TRAFFIC, columns=[*ends, "size"])
    matrix = listed.pivot(index=ends[rows], columns=ends[1 - rows], values="size")
    assert traffic_of(matrix.reset_index() if is_reset else matrix) == TRAFFIC


def test_naming_the_columns_is_enough_even_if_the_first_site_sounds_like_a_target():
    matrix = pytest.importorskip("pandas").DataFrame({"Z": [3]}, index=["B"])
    assert traffic_of(matrix.rename_axis(columns="source")) == [("Z", "B", 3)]


def test_a_list_may_have_its_targets_as_the_index():
    listed = pytest.importorskip("pandas").DataFrame(TRAFFIC, columns=["source", "target", "size"])
    assert traffic_of(listed.set_index("target")) == TRAFFIC


def test_a_matrix_whose_rows_alone_are_called_targets_draws_a_warning():
    with pytest.warns(InputWarning, match="'target' names the target first; if it flows the other way"):
        assert traffic_of([{"target": "B", "A": 1, "Z": 3}]) == [("B", "A", 1), ("B", "Z", 3)]
