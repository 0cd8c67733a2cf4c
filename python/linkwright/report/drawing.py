"""What the map draws, and how. Every distinction shows in lightness or shape as well as in hue."""

import math
from collections import Counter
from typing import Literal, NamedTuple

import numpy as np

from linkwright.instance import Node
from linkwright.planning.router_orders import router_words
from linkwright.report.curves import Curve, link_curves
from linkwright.report.facts import NEARLY_FULL, Facts, LinkFacts
from linkwright.report.labels import Label, place_labels, shorten, text_width
from linkwright.report.layout import WIDTH, lay_out
from linkwright.support.arrays import Floats
from linkwright.support.text import amount, with_unit

# From the bottom layer to the top.
_COLOURS = {
    "unused": "#cdd4dc",
    "unused existing": "#7b8794",
    "forbidden": "#f0c4c0",
    "candidate": "#a9b4c0",
    "unchanged": "#b4bec9",
    "existing": "#1f2933",
    "keep": "#1f2933",
    "upgrade": "#1f2933",
    "replace": "#1f2933",
    "changed": "#1f2933",
    "build": "#2f8be6",
    "added": "#2f8be6",
    "cancel": "#c62f27",
    "removed": "#c62f27",
    "at fault": "#e8730c",
}
_LAYERS = {kind: layer for layer, kind in enumerate(_COLOURS)}
_BADGES = {
    "upgrade": "upgrade",
    "replace": "replace",
    "changed": "replace",
    "cancel": "cancel",
    "removed": "cancel",
}
_DIFFERENCES = ("added", "removed", "changed")
_LEGEND_FONT = 13
# On a fuller map, a label covers some line wherever it goes.
_MOST_LINKS_DODGED = 300


class Stroke(NamedTuple):
    link: LinkFacts
    curve: Curve
    colour: str
    width: float
    dashed: bool
    badge: str | None


class Dot(NamedTuple):
    """A node. It is `active` if routes or transports touch it, and `terminal` if a transport ends there."""

    id: str
    x: float
    y: float
    active: bool
    terminal: bool
    shape: Literal["round", "guessed", "end point"]
    """An end point may not relay. One without coordinates shows only that."""
    label: Label | None
    title: str


class Key(NamedTuple):
    """An entry of the legend, and its place under a standalone map."""

    symbol: str
    text: str
    colour: str
    x: int
    row: int


class Drawing:
    width = WIDTH

    def __init__(self, facts: Facts) -> None:
        links = list(facts.links.values())
        pairs = [(facts.nodes[link.link.source], facts.nodes[link.link.target]) for link in links]
        ends = np.array(pairs, np.int64).reshape(-1, 2)
        used = np.array([bool(link.order) or link.kind in _DIFFERENCES for link in links], np.bool_)
        self._facts = facts
        self._layout = layout = lay_out(facts.instance, ends, used)
        self.height = layout.height
        self.title = shorten(facts.instance.name, 44)
        self.graticule = "".join(
            "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line.tolist()) for line in layout.graticule
        )

        # Marks shrink as the network grows, to keep the same share of the page clear.
        shown = [link for link in links if used[link.index] or not facts.has_design]
        self.size = round(min(1.0, max(0.36, (90 / max(len(shown), len(facts.nodes), 1)) ** 0.35)), 2)
        self.radius = round(5.5 * self.size, 1)
        self.font_size = 16 if len(facts.nodes) <= 45 else 13 if len(facts.nodes) <= 100 else 11
        self._heaviest = max((link.used.load for link in links if link.used), default=0)
        # A thicket of unused links must not drown the design.
        thicket = len(links) - len(shown) > 2 * len(shown) or (layout.schematic and len(links) > 200)
        self._colours = _COLOURS | ({"unused": "#e1e6ec"} if thicket else {})
        self._any_secure = facts.mentions_security and any(link.secure_hops for link in links)

        curves = link_curves(layout.points, ends, used)
        strokes = [self._stroke(link, curve) for link, curve in zip(links, curves, strict=True)]
        self.strokes = sorted(strokes, key=lambda stroke: (_LAYERS[stroke.link.kind], -stroke.width))
        self.dots = self._dots([pairs[link.index] for link in shown], _ink(shown, curves))
        self.legend = self._legend()

    def _stroke(self, link: LinkFacts, curve: Curve) -> Stroke:
        if link.used:
            weight = link.used.load / self._heaviest if self._heaviest else 0
            width = (1.8 + 5.7 * weight) * math.sqrt(self.size) * (0.6 + 0.4 * self.size)
        elif link.order or link.kind in _DIFFERENCES:
            width = (4 if link.kind in _DIFFERENCES else 2) * math.sqrt(self.size)
        else:
            width = 4 if link.kind == "at fault" else 1.2 * math.sqrt(self.size)
        dashed = bool(link.used and self._any_secure and not link.secure_hops)
        return Stroke(link, curve, self._colours[link.kind], round(width, 1), dashed, _BADGES.get(link.kind))

    def _dots(self, pairs: list[tuple[int, int]], ink: Floats) -> list[Dot]:
        nodes = self._facts.nodes
        neighbours: list[list[int]] = [[] for _ in nodes]
        for source, target in pairs:
            neighbours[source].append(target)
            neighbours[target].append(source)
        ending = Counter(end for t in self._facts.instance.transports for end in (t.source, t.target))
        ranked = sorted(nodes, key=lambda id: (-ending[id], -len(neighbours[nodes[id]])))
        names = {nodes[id]: self._facts.names[id] for id in ranked}
        labels = place_labels(self._layout, names, neighbours, ink, self.radius, self.font_size)
        spots, guessed = self._layout.points.round(1).tolist(), self._layout.guessed.tolist()
        return [
            Dot(
                node.id,
                x,
                y,
                bool(neighbours[i]) or node.id in ending,
                node.id in ending,
                "guessed" if guessed[i] else "round" if node.transit else "end point",
                labels.get(i),
                self._title(node),
            )
            for i, (node, (x, y)) in enumerate(zip(self._facts.instance.nodes, spots, strict=True))
        ]

    def _title(self, node: Node) -> str:
        words, site = [self._facts.names[node.id]], self._facts.sites.get(node.id)
        words += [] if node.transit else ["may not relay"]
        words += [f"router {router_words(site)} to {site.action}"] if site and site.action else []
        return ", ".join(words)

    def _legend(self) -> list[Key]:
        """Explains the marks that this map has, and no others."""
        kinds = {stroke.link.kind for stroke in self.strokes}
        dashes = any(stroke.dashed for stroke in self.strokes)
        passing = any(dot.active and not dot.terminal for dot in self.dots)
        full = "full" if self._facts.instance.max_utilisation == 1 else "of the utilisation limit"
        heaviest = with_unit(amount(self._heaviest), self._facts.units.capacity)
        entries = [
            ("build" in kinds, "line", "To build", "build"),
            ("upgrade" in kinds, "upgrade", "To upgrade", "upgrade"),
            ("replace" in kinds, "replace", "To replace", "replace"),
            ("keep" in kinds, "line", "To keep", "keep"),
            ("cancel" in kinds, "cancel", "To cancel", "cancel"),
            *((kind in kinds, _BADGES.get(kind, "line"), kind.capitalize(), kind) for kind in _DIFFERENCES),
            ("unchanged" in kinds, "line", "In both designs", "unchanged"),
            ("forbidden" in kinds, "hairline", "Forbidden", "forbidden"),
            ("at fault" in kinds, "line", "Named in the diagnosis", "at fault"),
            ("existing" in kinds, "hairline", "Existing", "existing"),
            ("unused existing" in kinds, "hairline", "Existing, unused", "unused existing"),
            ("unused" in kinds, "hairline", "Unused", "unused"),
            ("candidate" in kinds, "hairline", "Candidate", "candidate"),
            (self._heaviest > 0, "wedge", f"Load, up to {heaviest}", ""),
            (self._any_secure, "line", "Carries secure hops", ""),
            (dashes, "dashes", "Insecure hops only", ""),
            (
                any(link.nearly_full for link in self._facts.links.values()),
                "full",
                f"{NEARLY_FULL:.0%} {full} or more",
                "",
            ),
            (passing, "terminal", "End of a transport", ""),
            (passing, "node", "Other node", ""),
            (any(dot.shape == "end point" for dot in self.dots), "end point", "May not relay", ""),
            (self._layout.guessed.any(), "guessed", "No coordinates", ""),
            (self._layout.is_spread, "", "Close sites are drawn apart", ""),
            (self._layout.schematic, "", "Schematic, not to scale", ""),
        ]
        keys, x, row = [], 0, 0
        for present, symbol, text, kind in entries:
            if present:
                width = round(0.92 * text_width(text, _LEGEND_FONT)) + (56 if symbol else 20)
                if x + width > WIDTH - 30:
                    x, row = 0, row + 1
                keys.append(Key(symbol, text, _COLOURS.get(kind, "#7b8794"), x, row))
                x += width
        return keys


def _ink(links: list[LinkFacts], curves: list[Curve]) -> Floats:
    """Points along the links, with many more where a link has a mark."""
    points = []
    for link in links if len(links) <= _MOST_LINKS_DODGED else []:
        curve = curves[link.index]
        steps = 2 + int(abs(curve.end - curve.start) / 6)
        points += [curve.at(step / steps) for step in range(1, steps)]
        if link.nearly_full or link.kind in _BADGES:
            points += 12 * [curve.at(0.5) + 5 * corner for corner in (1, 1j, -1, -1j)]
    return np.array([(point.real, point.imag) for point in points]).reshape(-1, 2)
