"""Where each node goes on the map."""

import math
from dataclasses import dataclass

import numpy as np

from linkwright.instance import Instance
from linkwright.report.projection import Projection
from linkwright.report.schematic import arrange, fill_in, separate
from linkwright.support.arrays import Flags, Floats, Ints

WIDTH = 1000
_MARGIN = 44
_HEIGHTS = (300, 780)
# With coordinates for a smaller share of the nodes, the rest would be heaped between a few sites.
_LEAST_SHARE_LOCATED = 0.25


@dataclass(frozen=True)
class Layout:
    """Node positions on a page of `WIDTH` by `height`, with y pointing down."""

    points: Floats
    height: int
    # Nodes without coordinates on a map that is otherwise to scale.
    guessed: Flags
    schematic: bool
    graticule: list[Floats]
    is_spread: bool = False
    """Whether sites have visibly moved from their places, so as not to hide each other."""


def lay_out(instance: Instance, ends: Ints, used: Flags) -> Layout:
    """`ends` holds the two node indices of each link, and `used` says whether routes use it."""
    count = len(instance.nodes)
    if not count:
        return Layout(np.zeros((0, 2)), _HEIGHTS[0], np.zeros(0, np.bool_), True, [])
    points, placed, graticule = _coordinates(instance)
    schematic = bool(placed.mean() < _LEAST_SHARE_LOCATED or (points[placed] == points[placed][0]).all())
    if schematic:
        points, placed = _arrange_design(count, ends[used] if used.any() else ends)
        graticule = []
    points = fill_in(points, placed, ends)

    low, high = points.min(axis=0), points.max(axis=0)
    room = np.array([WIDTH, _HEIGHTS[1]]) - 2 * _MARGIN
    scale = room / np.maximum(high - low, 1e-12 * (high - low).max() or 1)
    # A schematic may be stretched to fill the page; a map may not.
    scale = np.minimum(scale, scale.min() * (1.5 if schematic else 1))
    if count < 10:
        scale *= 0.7
    height = max(_HEIGHTS[0], round((high - low)[1] * scale[1]) + 2 * _MARGIN)
    inner = np.array([WIDTH, height]) - 2.0 * _MARGIN

    def on_page(rows: Floats) -> Floats:
        shifted: Floats = (rows - (low + high) / 2) * scale * (1, -1) + inner / 2
        return shifted

    # Sites with coordinates move only when they would hide each other. A crowded map leaves that to the zoom.
    spacing = min(60.0, 0.5 * math.sqrt(inner.prod() / count))
    rooms = np.where(
        placed,
        0.7 * spacing if schematic else min(spacing, max(2.5, min(26, 150 / math.sqrt(count)))),
        spacing,
    )
    true = on_page(points)
    points = separate(true, rooms, np.argsort(~placed, kind="stable"), (inner[0], inner[1]))
    is_spread = not schematic and bool((np.abs(points - true)[placed] > 5).any())
    guessed = np.zeros(count, np.bool_) if schematic else ~placed
    return Layout(
        points + _MARGIN, height, guessed, schematic, [on_page(g) + _MARGIN for g in graticule], is_spread
    )


def _coordinates(instance: Instance) -> tuple[Floats, Flags, list[Floats]]:
    """The nodes' own positions, in whichever kind of coordinates more of them have."""
    sites = np.array([(node.lon, node.lat) for node in instance.nodes], np.float64)
    plane = np.array([(node.x, node.y) for node in instance.nodes], np.float64)
    on_globe, on_plane = ~np.isnan(sites.sum(axis=1)), ~np.isnan(plane.sum(axis=1))
    if on_globe.any() and on_globe.sum() >= on_plane.sum():
        if (np.abs(sites[on_globe]) <= (360, 90)).all():
            project = Projection(sites[on_globe])
            return project(np.nan_to_num(sites)), on_globe, project.graticule()
        # Some files put drawing coordinates under the names of degrees.
        plane, on_plane = sites, on_globe
    plane = np.nan_to_num(plane)
    return plane / (np.abs(plane).max() or 1), on_plane, []


def _arrange_design(count: int, edges: Ints) -> tuple[Floats, Flags]:
    """Untangles the links that matter; among all the candidates, a design would be lost."""
    placed = np.zeros(count, np.bool_)
    placed[edges] = True
    if placed.sum() < 3:
        placed[:] = True
    points = np.zeros((count, 2))
    points[placed] = arrange(int(placed.sum()), (np.cumsum(placed) - 1)[edges])
    return points, placed
