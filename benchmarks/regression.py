"""Solves generated instances of every shape under a work limit, and compares each with a stored baseline."""

import argparse
import json
import math
import sys
from pathlib import Path
from typing import Any, NamedTuple

import linkwright

BASELINE = Path(__file__).with_name("baseline.json")
THREADS = 2
COST_TOLERANCE = 0.015
"""Any change to the solver sends the search another way, which alone moves a cost by about this part."""
BOUND_TOLERANCE = 0.007

SHAPES: dict[str, dict[str, Any]] = {
    "mesh": {"kind": "mesh", "nodes": 25},
    "mesh-strict": {"kind": "mesh", "nodes": 40, "strict": True},
    "mesh-any-pair": {"kind": "mesh", "nodes": 30, "any_pair": True},
    "hub": {"kind": "hub", "nodes": 150},
    "hub-any-pair": {"kind": "hub", "nodes": 150, "any_pair": True},
    "hub-strict-any-pair": {"kind": "hub", "nodes": 60, "strict": True, "any_pair": True},
    "mesh-survive": {"kind": "mesh", "nodes": 25, "survive": "link"},
    "hub-strict-survive": {"kind": "hub", "nodes": 60, "strict": True, "survive": "node"},
    "hub-rules": {"kind": "hub", "nodes": 50, "any_pair": True, "rules": True},
    "mesh-survive-rules": {"kind": "mesh", "nodes": 20, "strict": True, "survive": "link", "rules": True},
    "access": {"kind": "access", "nodes": 150},
    "corner": {"kind": "corner", "nodes": 80},
    "depots": {"kind": "depots", "nodes": 240},
    "bargains": {"kind": "bargains", "nodes": 120},
    "steiner": {"kind": "steiner", "nodes": 500},
    "freight": {"kind": "freight", "nodes": 30, "density": 12},
    "backbone": {"kind": "backbone", "nodes": 16, "density": 2},
    "duplex": {"kind": "duplex", "nodes": 16, "density": 2},
    "paper": {"nodes": 100, "transports": 200},
    "paper-large": {"nodes": 1000, "transports": 4000},
    "paper-dear-links": {"nodes": 100, "transports": 200, "cost_ratio": 10},
    "paper-tight": {"nodes": 100, "transports": 200, "tightness": 0.8, "protected": 0.1},
}


class Figures(NamedTuple):
    cost: float
    bound: float

    def slides_from(self, baseline: "Figures") -> list[str]:
        dearer = self.cost > baseline.cost * (1 + COST_TOLERANCE)
        weaker = self.bound < baseline.bound * (1 - BOUND_TOLERANCE)
        false = self.bound > baseline.cost or baseline.bound > self.cost
        return ["DEARER"] * dearer + ["WEAKER"] * weaker + ["CONTRADICTS"] * false


def measure(shape: str, seed: int, work: float, portfolio: str | None = None) -> Figures:
    instance = linkwright.generate(**SHAPES[shape], seed=seed)
    result = linkwright.solve(
        instance, work_limit=work, time_limit=math.inf, threads=THREADS, portfolio=portfolio
    )
    bound = math.inf if result.lower_bound is None else result.lower_bound
    return Figures(math.inf if result.cost is None else result.cost, bound)


def _change(figure: float, before: float) -> str:
    return f"{figure / before - 1:+.2%}" if before else ""


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES), metavar="SHAPE")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2], help="of the instances")
    parser.add_argument("--work-limit", type=float, default=28)
    parser.add_argument("--baseline", type=Path, default=BASELINE)
    parser.add_argument("--renew", action="store_true", help="store these runs in the baseline")
    parser.add_argument("--portfolio", help="for an ablation, as in --portfolio=-transit")
    options = parser.parse_args(arguments)
    if options.portfolio and options.renew:
        parser.error("the baseline is that of the whole portfolio, so an ablation cannot renew it")
    stored = json.loads(options.baseline.read_text()) if options.baseline.exists() else {}
    failed = False
    print(f"{'run':36}{'cost':>12}{'bound':>12}{'gap':>8}{'cost':>9}{'bound':>9}")
    for shape, seed in ((shape, seed) for shape in options.shapes for seed in options.seeds):
        name, figures = (
            f"{shape} seed {seed} work {options.work_limit:g}",
            measure(shape, seed, options.work_limit, options.portfolio),
        )
        line = f"{name:36}{figures.cost:12,.0f}{figures.bound:12,.0f}{1 - figures.bound / figures.cost:8.2%}"
        slides = ["NO BASELINE"]
        if name in stored:
            before = Figures(*stored[name])
            line += f"{_change(figures.cost, before.cost):>9}{_change(figures.bound, before.bound):>9}"
            slides = figures.slides_from(before)
        print(line, *slides, flush=True)
        failed |= bool(slides)
        if options.renew:
            stored[name] = figures
            rows = (f" {json.dumps(name)}: {json.dumps(row)}" for name, row in sorted(stored.items()))
            options.baseline.write_text("{\n" + ",\n".join(rows) + "\n}\n")
    return int(failed and not options.renew)


if __name__ == "__main__":
    sys.exit(main())
