"""The settings of one solve, checked on construction."""

import math
import os
from numbers import Integral, Real
from typing import Literal, get_args

from msgspec import Struct

from linkwright.errors import InputError

Method = Literal["auto", "ld", "cg", "mip"]
METHODS: tuple[str, ...] = get_args(Method)
SearchName = Literal["routes", "options", "dives", "restoration"]
BoundName = Literal["hop", "packing", "connectivity", "cut-set", "transit", "split-flow", "flow"]
DEFAULT_TIME_LIMIT = 60.0
MAX_THREADS = 1024


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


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
        if problems:
            raise InputError(problems)
        # The core, HiGHS and `random` take Python's own numbers, and not all of numpy's.
        kinds = {"time_limit": float, "work_limit": float, "gap": float, "threads": int, "seed": int}
        for name, plain in kinds.items():
            if getattr(self, name) is not None:
                setattr(self, name, plain(getattr(self, name)))
