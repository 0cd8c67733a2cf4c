"""The plot of a sweep: lines where a factor varies, and otherwise a bar for each scenario."""

from collections.abc import Callable
from itertools import pairwise

from linkwright.report.history import round_steps
from linkwright.report.labels import shorten, text_width
from linkwright.scenarios.canvas import FAINT, FONT_SIZE, GRID, WIDTH, Canvas
from linkwright.scenarios.outcome import Outcome, cost_unit
from linkwright.scenarios.what_ifs import describe
from linkwright.support.text import headed, number

Scale = Callable[[float], float]

_FACTORS = {"traffic": "traffic", "delay_limits": "delay limits", "max_utilisation": "max utilisation"}
# Colours that stay apart without red and green, and dashes for when there is no colour at all.
_STYLES = [
    ("#0072b2", "none"),
    ("#d55e00", "7 3"),
    ("#009e73", "2 3"),
    ("#cc79a7", "9 3 2 3"),
    ("#e69f00", "13 4"),
    ("#56b4e9", "4 4"),
    ("#000000", "1 5"),
    ("#777777", "9 3 2 3 2 3"),
]
_PALE = "#a9cfe6"
_TOP, _ROW, _PLOT_HEIGHT = 68, 22, 270
_LONGEST_LABEL = 50


def plot(outcomes: list[Outcome]) -> str:
    what_ifs = outcomes[0].what_ifs
    varied = [name for name in what_ifs if len({outcome.what_ifs[name] for outcome in outcomes}) > 1]
    one_instance = len({outcome.instance for outcome in outcomes}) == 1
    fixed = describe({name: value for name, value in what_ifs.items() if name not in varied})
    subject = shorten(", ".join([outcomes[0].instance] * one_instance + fixed), _LONGEST_LABEL)

    def label(outcome: Outcome, *left_out: str) -> str:
        phrases = describe({name: outcome.what_ifs[name] for name in varied if name not in left_out})
        return ", ".join([outcome.instance] * (not one_instance) + phrases)

    def title(text: str) -> str:
        return f"{text}: {subject}" if subject else text

    cost, rows = headed("Cost", cost_unit(outcomes)), [(label(outcome), outcome) for outcome in outcomes]
    if "period" in what_ifs:
        return _bars(rows, title(f"{cost} of each period"))
    if factor := next((name for name in varied if name in _FACTORS), None):
        series: dict[str, list[Outcome]] = {}
        for outcome in outcomes:
            series.setdefault(label(outcome, factor, "seed"), []).append(outcome)
        if len(series) <= len(_STYLES):
            return _lines(series, factor, title(f"{cost} against {_FACTORS[factor]}"))
    return _bars(rows, title(f"{cost} by scenario"))


def _lines(series: dict[str, list[Outcome]], factor: str, title: str) -> str:
    outcomes = [outcome for own in series.values() for outcome in own]
    values = sorted({outcome.what_ifs[factor] for outcome in outcomes})
    figures = [figure for outcome in outcomes for figure in _span(outcome)] or [0, 1]
    ticks = round_steps(min(min(figures), 0.99 * max(figures)), max(figures) or 1)
    cheapest = {name: _cheapest(own, factor) for name, own in series.items()}
    lacking = [name for name in series if None in cheapest[name].values()]

    left, right = (
        28 + max(text_width(text, FONT_SIZE) for text in ["no design", *map(_tick, ticks)]),
        WIDTH - 24,
    )
    top = _TOP + (14 * len(lacking) + 14 if lacking else 0)
    bottom = top + _PLOT_HEIGHT
    x, y = _scale(values, left + 20, right - 20), _scale(ticks, bottom, top)
    legend_top = bottom + 66
    canvas = Canvas(legend_top + (_ROW * len(series) if len(series) > 1 else 0), title)
    seeds = " The line follows the best seed." if len(outcomes) > len(series) * len(values) else ""
    stem = (
        "what its period pays"
        if outcomes[0].months
        else "a design, and its stem reaches down to the lower bound"
    )
    canvas.text(16, 45, f"Each dot is {stem}.{seeds}", fill=FAINT)
    for tick in ticks:
        canvas.line(left, y(tick), right, y(tick), GRID)
        canvas.text(left - 8, y(tick), _tick(tick), "end", fill=FAINT)
    roomy = all(x(b) - x(a) > text_width(_tick(a) + _tick(b), FONT_SIZE) / 2 + 8 for a, b in pairwise(values))
    for tick in values if roomy else round_steps(values[0], values[-1]):
        if left <= x(tick) <= right:
            canvas.line(x(tick), bottom, x(tick), bottom + 5, FAINT)
            canvas.text(x(tick), bottom + 17, _tick(tick), "middle", fill=FAINT)
    axis = _FACTORS[factor] if factor == "max_utilisation" else f"factor on {_FACTORS[factor]}"
    canvas.text((left + right) / 2, bottom + 40, axis, "middle")
    if lacking:
        canvas.text(left - 8, _TOP + 7 * len(lacking) - 3, "no design", "end", fill=FAINT)

    for row, ((name, own), (colour, dashes)) in enumerate(zip(series.items(), _STYLES, strict=False)):
        pen: dict[str, str | float] = {"stroke_width": 2, "stroke_dasharray": dashes}
        for (a, cost_a), (b, cost_b) in pairwise(cheapest[name].items()):
            if cost_a is not None and cost_b is not None:
                canvas.line(x(a), y(cost_a), x(b), y(cost_b), colour, **pen)
        for outcome in own:
            across = x(outcome.what_ifs[factor])
            if span := _span(outcome):
                canvas.line(across, y(span[0]), across, y(span[1]), colour, stroke_width=4, opacity=0.3)
                canvas.add("circle", _tip(outcome), cx=across, cy=y(span[1]), r=4, fill=colour)
            elif cheapest[name][outcome.what_ifs[factor]] is None:
                cross = f"M{across - 4:.1f},{_TOP + 14 * lacking.index(name)}l8,8m0,-8l-8,8"
                canvas.add("path", _tip(outcome), d=cross, stroke=colour, stroke_width=2)
        if len(series) > 1:
            level = legend_top + _ROW * row
            canvas.line(left, level, left + 36, level, colour, **pen)
            canvas.text(left + 44, level, shorten(name, 80))
    return canvas.svg()


def _bars(rows: list[tuple[str, Outcome]], title: str) -> str:
    labels = [shorten(label, _LONGEST_LABEL) for label, _ in rows]
    # A period that lowers the bill has a negative cost.
    figures = [0, *(figure for _, outcome in rows for figure in _span(outcome))]
    ticks = round_steps(min(figures), max(figures) if any(figures) else 1)
    left = 24 + min(max(text_width(label, FONT_SIZE) for label in labels), WIDTH / 2)
    x = _scale(ticks, left, WIDTH - 100)
    bottom = _TOP + _ROW * len(rows)
    canvas = Canvas(bottom + 34, title)
    if not rows[0][1].months:
        canvas.text(
            16, 45, "The pale end of a bar is the gap between the lower bound and the cost.", fill=FAINT
        )
    for tick in ticks:
        canvas.line(x(tick), _TOP, x(tick), bottom, GRID)
        canvas.text(x(tick), bottom + 14, _tick(tick), "middle", fill=FAINT)
    for row, (label, (_, outcome)) in enumerate(zip(labels, rows, strict=True)):
        level = _TOP + _ROW * (row + 0.5)
        canvas.text(left - 8, level, label, "end")
        if span := _span(outcome):
            for ends, colour in (([0, span[0]], _STYLES[0][0]), (span, _PALE)):
                start, end = x(min(ends)), x(max(ends))
                canvas.add(
                    "rect", _tip(outcome), x=start, y=level - 7, width=end - start, height=14, fill=colour
                )
            canvas.text(x(max(0, span[1])) + 6, level, _tick(span[1]))
        else:
            canvas.text(left + 6, level, outcome.status, fill=FAINT, font_style="italic")
    return canvas.svg()


def _cheapest(outcomes: list[Outcome], factor: str) -> dict[float, float | None]:
    """The least cost at each value of the factor, in rising order of the values."""
    costs: dict[float, list[float | None]] = {}
    for outcome in outcomes:
        costs.setdefault(outcome.what_ifs[factor], []).append(outcome.cost)
    return {value: min((c for c in costs[value] if c is not None), default=None) for value in sorted(costs)}


def _span(outcome: Outcome) -> list[float]:
    """The bound and the cost of a design, or nothing."""
    if (cost := outcome.cost) is None:
        return []
    return [cost if outcome.months else outcome.lower_bound or 0, cost]


def _scale(values: list[float], start: float, end: float) -> Scale:
    return lambda value: start + (end - start) * (value - values[0]) / (values[-1] - values[0])


def _tick(value: float) -> str:
    return number(value, digits=6) if value < 1e9 else f"{value:.5g}"


def _tip(outcome: Outcome) -> str:
    cost = "" if outcome.cost is None else f", cost {number(outcome.cost)}"
    return f"{outcome.label}: {outcome.status}{cost}"
