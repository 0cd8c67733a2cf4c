"""The classes of traffic, ranked by what their transports ask for."""

import math
from collections.abc import Iterable

from linkwright.instance import Instance, Transport, is_safeguarded
from linkwright.support.grouping import grouped


def _vitality(transport: Transport) -> tuple[float, ...]:
    return (
        is_safeguarded(transport),
        transport.min_availability or 0,
        transport.diverse_carriers,
        "node" in (transport.protection, transport.restoration),
        transport.protection != "none",
        -math.inf if transport.max_delay is None else -transport.max_delay,
    )


def class_name(name: str | None) -> str:
    return name or "(no class)"


class Classes:
    """A class is as vital as its most vital transport. Those without a class form one with no name."""

    def __init__(self, instance: Instance) -> None:
        self.are_given = any(transport.traffic_class for transport in instance.transports)
        self._names = {transport.id: transport.traffic_class or "" for transport in instance.transports}
        vital_first = sorted(instance.transports, key=_vitality, reverse=True) if self.are_given else []
        names = dict.fromkeys(self._names[transport.id] for transport in vital_first) or [""]
        self.ranks = {name: rank for rank, name in enumerate(names)}
        """From 0 for the most vital."""

    def rank_of(self, transport: str) -> int:
        return self.ranks[self._names[transport]]

    def tally(self, transports: Iterable[str]) -> list[str]:
        """As in `voice: 2`, the most vital class first."""
        return [f"{class_name(name)}: {len(own):,}" for name, own in self.group(transports).items()]

    def group(self, transports: Iterable[str]) -> dict[str, list[str]]:
        """The most vital class first. It is empty if the instance has no classes."""
        if not self.are_given:
            return {}
        return dict(grouped(sorted(transports, key=self.rank_of), self._names.__getitem__))
