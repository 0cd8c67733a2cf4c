"""Who has done what in a run."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

from linkwright.result import MemberStats


class Credits:
    """Each member's work and improvements."""

    def __init__(self) -> None:
        self._work: defaultdict[str, float] = defaultdict(float)
        self._savings: defaultdict[str, float] = defaultdict(float)
        self._designs: Counter[str] = Counter()
        self._rises: Counter[str] = Counter()

    def add_work(self, name: str, amount: float) -> None:
        self._work[name] += amount

    def add_design(self, name: str, saving: float) -> None:
        """The first design saves nothing, since there is none to compare it with."""
        self._designs[name] += 1
        self._savings[name] += saving if saving < math.inf else 0.0

    def add_rise(self, name: str) -> None:
        self._rises[name] += 1

    def table(self, bounds: Mapping[str, float]) -> list[MemberStats]:
        """`bounds` holds each member's own best. The busiest member comes first."""
        work = self._work.copy()
        total = math.fsum(work.values())
        names = sorted({*work, *self._designs, *bounds}, key=lambda name: (-work.get(name, 0), name))
        return [
            MemberStats(
                name=name,
                share=work.get(name, 0) / total if total else None,
                designs=self._designs[name],
                saving=self._savings[name],
                bounds=self._rises[name],
                lower_bound=bounds.get(name),
            )
            for name in names
        ]
