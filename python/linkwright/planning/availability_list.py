"""Availabilities as people read them. Each figure is rounded towards the worse, so none flatters a design."""

import math
from decimal import ROUND_FLOOR, Decimal
from typing import Any

from linkwright.planning.order_list import NodeNames, without_blank_columns
from linkwright.result import Result, WeakPart
from linkwright.support.text import number, rounded_up

MINUTES_A_YEAR = 525_960
PARTS_NOTE = "Beside each part are the minutes a year that would be saved if it never failed."
_MOST_DECIMALS = 8
"""Of a percentage. A spreadsheet would round any further ones."""


def _down(share: float) -> Decimal:
    """The share of the time that is lost, without the noise in a float's last digits."""
    return max(1 - Decimal(f"{max(share, 0):.14f}"), Decimal("1e-14") if share < 1 else Decimal(0))


def per_cent(share: float) -> float:
    """With two digits of what is missing to 100, as in 99.99987."""
    missing = 100 * _down(share)
    decimals = min(max(1, 1 - missing.adjusted()), _MOST_DECIMALS)
    return float((100 - missing).quantize(Decimal(10) ** -decimals, ROUND_FLOOR))


def nines(share: float) -> float | None:
    """`None` for what is never down."""
    return math.floor(-10 * _down(share).log10()) / 10 if share < 1 else None


def minutes_down(share: float) -> float:
    return float(rounded_up(float(_down(share) * MINUTES_A_YEAR)).replace(",", ""))


def target_per_cent(target: float) -> float:
    return float(100 * Decimal(repr(target)))


def availability_words(share: float) -> str:
    return f"{number(per_cent(share))}%"


def nines_words(share: float) -> str:
    return "-" if (count := nines(share)) is None else f"{count:.1f}"


def target_words(target: float | None) -> str:
    return "" if target is None else f"{number(target_per_cent(target), 15)}%"


def part_name(part: WeakPart, names: NodeNames) -> str:
    return part.link or f"site {names[part.node]}"


def part_minutes(part: WeakPart) -> str:
    minutes = part.gain * MINUTES_A_YEAR
    return f"{minutes:,.0f}" if minutes >= 100 else number(minutes, 2 + (minutes >= 10))


def availability_records(result: Result) -> list[dict[str, Any]]:
    """A row of a spreadsheet for each transport, in the order of `downtimes`."""
    names = NodeNames(result.nodes)
    paths = {route.transport: route.nodes or [""] for route in result.routes}
    rows = [
        {
            "class": each.traffic_class,
            "transport": each.transport,
            "from": names[paths.get(each.transport, [""])[0]] or None,
            "to": names[paths.get(each.transport, [""])[-1]] or None,
            "availability (%)": per_cent(share),
            "target (%)": each.min_availability and target_per_cent(each.min_availability),
            "nines": nines(share),
            "down (minutes a year)": minutes_down(share),
            "allowed (minutes a year)": each.min_availability and minutes_down(each.min_availability),
            "parts that cost it most": (
                "; ".join(f"{part_name(part, names)} ({part_minutes(part)})" for part in each.parts) or None
            ),
        }
        for each in result.downtimes
        if (share := result.availability.get(each.transport)) is not None
    ]
    return without_blank_columns(rows)
