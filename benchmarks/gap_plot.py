"""The mean gap of each solver over time."""

from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter
from numpy.typing import NDArray
from runs import Run
from tables import by_solver

_FIRST_SECOND = 0.1
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
_DASHES = ["-", "--", "-.", ":"]


def mean_gap(runs: list[Run], seconds: NDArray[np.float64]) -> NDArray[np.float64]:
    """The mean gap at each of `seconds`. A run counts as 100% until it has a design or a proof."""
    total = np.zeros(len(seconds))
    for run in runs:
        moments, gaps = np.array([(0.0, 1.0), *run.gaps, (run.seconds, run.gap)]).T
        total += gaps[np.searchsorted(moments, seconds, side="right") - 1]
    return total / len(runs)


def draw(runs: list[Run], title: str, path: Path) -> None:
    seconds = np.geomspace(_FIRST_SECOND, 1.1 * max(1.0, *(run.seconds for run in runs)), 400)
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    for (name, own), colour, dash in zip(by_solver(runs).items(), cycle(_COLOURS), cycle(_DASHES)):
        axes.step(seconds, 100 * mean_gap(own, seconds), where="post", label=name, color=colour, ls=dash)
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.5)  # logarithmic, yet with a place for zero
    axes.set(xlim=(seconds[0], seconds[-1]), ylim=(-0.01, 130))
    axes.set(xlabel="seconds since the process started", ylabel="mean gap (no design is 100%)")
    axes.set_title(title, loc="left", parse_math=False)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}%"))
    axes.grid(color="#e4e4e4")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right center", frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "linkwright"}):
        figure.savefig(path, metadata={"Date": None})
