"""What the length of a route is measured in: its delay or its hops. The same tests serve both."""

import math

from linkwright.analysis.diagnosis.figures import as_delay, as_limit
from linkwright.instance import Instance, Transport, detour_delay_limit, detour_hop_limit
from linkwright.support.text import counted


class Delay:
    noun, best, better = "delay", "fastest", "faster"
    field, detour_field = "max_delay", "max_detour_delay"

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def limit(self, transport: Transport) -> float | None:
        return transport.max_delay

    def detour_limit(self, transport: Transport) -> float | None:
        return detour_delay_limit(transport)

    def stated(self, limit: float) -> str:
        return as_limit(self._instance, limit)

    def within(self, limit: float) -> str:
        return f"within a delay of {self.stated(limit)}"

    def needed(self, length: float) -> str:
        """As a limit that would allow it."""
        return as_delay(self._instance, length)

    def taken(self, length: float) -> str:
        return self.needed(length)


class Hops:
    noun, best, better = "hop", "shortest", "more direct"
    field, detour_field = "max_hops", "max_detour_hops"

    def limit(self, transport: Transport) -> float | None:
        return transport.max_hops

    def detour_limit(self, transport: Transport) -> float | None:
        return detour_hop_limit(transport)

    def stated(self, limit: float) -> str:
        return self.needed(limit)

    def within(self, limit: float) -> str:
        return f"within {self.taken(limit)}"

    def needed(self, length: float) -> str:
        return f"{math.ceil(length):,}"

    def taken(self, length: float) -> str:
        return counted(math.ceil(length), "hop")
