"""The settings of one solve, checked on construction."""

import math
import os
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Literal, get_args

from msgspec import Struct

from linkwright.errors import InputError

Method = Literal["auto", "ld", "cg", "mip"]
METHODS: tuple[str, ...] = get_args(Method)
SearchName = Literal["routes", "options", "dives", "restoration"]
BoundName = Literal["hop", "packing", "connectivity", "cut-set", "transit", "split-flow", "flow"]
MemberName = SearchName | BoundName
SEARCHES: tuple[SearchName, ...] = get_args(SearchName)
BOUNDS: tuple[BoundName, ...] = get_args(BoundName)
"""In the order in which they are started."""
DEFAULT_TIME_LIMIT = 60.0
MAX_THREADS = 1024


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def member_names(portfolio: str | Iterable[str] | None) -> tuple[str, ...]:
    """The names in a list, or in a text that parts them by commas."""
    if portfolio is None:
        return ()
    names = portfolio.split(",") if isinstance(portfolio, str) else portfolio
    if not (isinstance(names, Iterable) and (listed := tuple(str(name).strip() for name in names))):
        raise InputError(f"portfolio must be one or more names of searches and bounds, not {portfolio!r}")
    return listed


class Settings(Struct):
    method: Method
    time_limit: float
    """Seconds of wall-clock time; may be infinite."""
    work_limit: float | None
    """Counted work, in units of very roughly a second. A run that it ends is repeatable."""
    gap: float
    """The run stops once (cost - bound) / cost is no more than this."""
    threads: int
    seed: int
    portfolio: tuple[str, ...] = ()
    """The only members of `auto` that may run or, each with a minus in front, those that may not."""

    def __post_init__(self) -> None:
        problems = []
        if self.method not in METHODS:
            problems.append(f"method must be one of {', '.join(METHODS)}, not {self.method!r}")
        for name, value, kind, low, high, expected in [
            ("time limit", self.time_limit, Real, 0, math.inf, "0 or more seconds"),
            ("work limit", self.work_limit or 0, Real, 0, math.inf, "0 or more"),
            ("gap", self.gap, Real, 0, 1, "a fraction from 0 to 1 (0.01 is 1%)"),
            ("threads", self.threads, Integral, 1, MAX_THREADS, f"a whole number from 1 to {MAX_THREADS}"),
            ("seed", self.seed, Integral, 0, 2**63 - 1, "a whole number from 0 to 2**63 - 1"),
        ]:
            if not (isinstance(value, kind) and low <= value <= high):
                problems.append(f"{name} must be {expected}, not {value!r}")
        problems += self._portfolio_problems()
        if problems:
            raise InputError(problems)
        # The core, HiGHS and `random` take Python's own numbers, and not all of numpy's.
        kinds = {"time_limit": float, "work_limit": float, "gap": float, "threads": int, "seed": int}
        for name, plain in kinds.items():
            if getattr(self, name) is not None:
                setattr(self, name, plain(getattr(self, name)))

    def _portfolio_problems(self) -> list[str]:
        problems = [
            f"portfolio: there is no {name!r}; the searches are {', '.join(SEARCHES)}, "
            f"and the bounds are {', '.join(BOUNDS)}"
            for name in self.portfolio
            if name.removeprefix("-") not in (*SEARCHES, *BOUNDS)
        ]
        if len({name.startswith("-") for name in self.portfolio}) > 1:
            problems.append("portfolio: give either the members to run or those to leave out, not both")
        if "-hop" in self.portfolio:
            problems.append(
                "portfolio: hop cannot be left out, since the other members start from its routes"
            )
        if self.portfolio and self.method != "auto":
            problems.append(f"portfolio applies only to method auto, not to {self.method}")
        return problems
