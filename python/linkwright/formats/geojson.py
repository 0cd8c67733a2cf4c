"""A design as GeoJSON (RFC 7946): a line for each of its orders, and a point for each node."""

import math
from collections.abc import Iterable
from typing import Any

from msgspec.structs import asdict

from linkwright.errors import OutputError
from linkwright.formats.json_syntax import dump
from linkwright.instance import Node
from linkwright.planning.lengths import Point, Ruler
from linkwright.planning.order_list import NodeNames, flat_record, orders_of
from linkwright.planning.router_orders import router_orders_of
from linkwright.result import Result
from linkwright.validation.messages import quote, some, warn


def places_for(path: str, nodes: Iterable[Node]) -> dict[str, Point]:
    """Raises `OutputError` if no node has a place on the globe."""
    ruler = Ruler(nodes)
    if ruler.off_globe is not None:
        cause = f"the coordinates of node {quote(ruler.off_globe)} cannot be degrees"
        raise OutputError(f"cannot write {path}: {cause}")
    if not ruler.on_globe:
        raise OutputError(f"cannot write {path}: no node has a lon and a lat; give them with --nodes")
    return {id: (math.remainder(lon, 360), lat) for id, (lon, lat) in ruler.on_globe.items()}


def design_geojson(result: Result, path: str) -> bytes:
    places = places_for(path, result.nodes) if orders_of(result) else {}
    names, features, unplaced = NodeNames(result.nodes), [], []
    for link in orders_of(result):
        start, end = places.get(link.source or ""), places.get(link.target or "")
        properties = flat_record(link) | {
            "source_name": names[link.source],
            "target_name": names[link.target],
            "cost_unit": result.units.cost,
            "capacity_unit": result.units.capacity,
        }
        features.append(_feature("link", _line(start, end) if start and end else None, properties))
        unplaced += [] if start and end else [link.id]
    routers = {site.id: asdict(site) for site in router_orders_of(result)}
    for id, place in places.items():
        properties = {"id": id, "name": names[id], **routers.get(id, {})}
        features.append(_feature("node", {"type": "Point", "coordinates": place}, properties))
    if unplaced:
        warn(f"{path}: there is no line for {some('link', unplaced)}, as an end has no lon and lat")
    figures = {name: getattr(result, name) for name in ("status", "cost", "lower_bound", "gap")}
    return dump({"type": "FeatureCollection", "name": result.instance, **figures, "features": features})


def _feature(kind: str, geometry: dict[str, Any] | None, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}


def _line(start: Point, end: Point) -> dict[str, Any]:
    """A line across the 180th meridian is cut there, or maps would draw it around the world."""
    # An end on the meridian lies on the other end's side, or a part would have no length.
    if abs(start[0]) == 180:
        start = math.copysign(180, end[0]), start[1]
    elif abs(end[0]) == 180:
        end = math.copysign(180, start[0]), end[1]
    if start == end:
        return {"type": "Point", "coordinates": start}
    if abs(end[0] - start[0]) <= 180:
        return {"type": "LineString", "coordinates": [start, end]}
    edge = math.copysign(180, start[0])
    before, after = 180 - abs(start[0]), 180 - abs(end[0])
    lat = start[1] + (end[1] - start[1]) * before / (before + after)
    return {"type": "MultiLineString", "coordinates": [[start, (edge, lat)], [(-edge, lat), end]]}
