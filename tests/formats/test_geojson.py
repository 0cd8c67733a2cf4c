import json

import pytest
from linkwright import InputWarning, solve, write_solution


def features(instance, tmp_path):
    write_solution(solve(instance), tmp_path / "a.geojson")
    document = json.loads((tmp_path / "a.geojson").read_text("utf-8"))
    assert document["type"] == "FeatureCollection"
    return {feature["properties"]["id"]: feature for feature in document["features"]}


def test_links_are_lines_with_their_orders(triangle, tmp_path):
    triangle.add_node("VIE", lon=16.5, lat=48.1, label="Vienna")
    triangle.add_node("MUC", lon=11.5, lat=48.3)
    with pytest.warns(InputWarning, match=r"no line for 1 link \('L2'\)"):
        found = features(triangle, tmp_path)
    assert found["L1"]["geometry"] == {"type": "LineString", "coordinates": [[16.5, 48.1], [11.5, 48.3]]}
    order = {"action": "build", "capacity": 10, "cost": 30, "load": 9, "source_name": "Vienna"}
    assert order.items() <= found["L1"]["properties"].items()
    assert (found["L2"]["geometry"], found["MUC"]["geometry"]["type"]) == (None, "Point")


def test_a_line_across_the_date_line_is_cut_there(triangle, tmp_path):
    for id, lon, lat in (("VIE", 170, 0), ("MUC", 210, 20), ("ZRH", -140, 20)):
        triangle.add_node(id, lon=lon, lat=lat)
    parts = features(triangle, tmp_path)["L1"]["geometry"]["coordinates"]
    assert parts == [[[170, 0], [180, 5]], [[-180, 5], [-150, 20]]]


@pytest.mark.parametrize(
    ("start", "end", "coordinates"),
    [
        ((180, 0), (-170, 9), [[-180, 0], [-170, 9]]),
        ((170, 0), (-180, 9), [[170, 0], [180, 9]]),
        ((180, 0), (-180, 9), [[-180, 0], [-180, 9]]),
        ((180, 9), (-180, 9), [-180, 9]),
    ],
)
def test_no_line_has_a_part_without_length(triangle, tmp_path, start, end, coordinates):
    for id, (lon, lat) in (("VIE", start), ("MUC", end), ("ZRH", (-140, 20))):
        triangle.add_node(id, lon=lon, lat=lat)
    assert features(triangle, tmp_path)["L1"]["geometry"]["coordinates"] == coordinates
