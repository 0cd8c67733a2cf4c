"""Which searches and bounds may run on an instance, and which of them go first.

An *obstacle* is a hard limit: the member would be wrong there, or would not fit into memory. A *rule of
thumb* only says who goes first. Every other member that may run gets a short trial late in the run.
"""

from collections.abc import Callable
from typing import NamedTuple

from linkwright.errors import UnsupportedError
from linkwright.solving.auto.settings import PORTFOLIO
from linkwright.solving.auto.shape import Shape
from linkwright.solving.highs.settings import CUTS, FLOW_MODEL
from linkwright.solving.settings import SEARCHES, MemberName

_Test = Callable[[Shape], bool]


class Member(NamedTuple):
    obstacles: dict[str, _Test]
    """Each under the words that tell a user of it."""
    goes_first: _Test
    needs: tuple[MemberName, ...] = ()
    """The members that it builds on."""


_NO_DETOURS: dict[str, _Test] = {"it plans no detours for restoration": lambda shape: shape.has_restoration}
_TOO_LARGE = "its model would be too large"


def _options_go_first(shape: Shape) -> bool:
    return shape.links_decide and not shape.fans_out and shape.saving_share > PORTFOLIO.least_saving_share


def _cut_sets_go_first(shape: Shape) -> bool:
    is_suited = shape.has_restoration and shape.has_free_hops and not shape.transit_stands_out
    return is_suited and shape.gap >= PORTFOLIO.least_gap


def _transit_goes_first(shape: Shape) -> bool:
    # Unlike packing, it has cut-sets that know of failures.
    return (shape.links_decide or shape.has_restoration) and shape.gap >= PORTFOLIO.least_gap


def _split_flow_goes_first(shape: Shape) -> bool:
    if "cut-set" in shape.begun or shape.transit_stands_out or shape.gap < PORTFOLIO.least_gap:
        return False
    is_outdone = "transit" in shape.begun and shape.bulk_share <= PORTFOLIO.least_bulk_share
    return (shape.is_tiered or shape.has_restoration) and not is_outdone


def _flow_goes_first(shape: Shape) -> bool:
    # HiGHS closes the last bit of a gap where many transports are alike, which our own branching is slow at.
    is_close = shape.gap <= PORTFOLIO.flow_gap and shape.pairs <= PORTFOLIO.small_pairs
    return is_close or shape.is_tiny


MEMBERS: dict[MemberName, Member] = {
    "routes": Member(_NO_DETOURS, goes_first=lambda shape: True),
    "options": Member(_NO_DETOURS, goes_first=_options_go_first),
    "dives": Member(
        _NO_DETOURS, goes_first=lambda shape: not _options_go_first(shape), needs=("routes", "packing")
    ),
    "restoration": Member(
        {"no transport has restoration": lambda shape: not shape.has_restoration},
        goes_first=lambda shape: True,
    ),
    "hop": Member({}, goes_first=lambda shape: not (shape.is_dense and shape.has_free_hops)),
    "packing": Member({}, goes_first=lambda shape: not (shape.has_restoration and shape.has_free_hops)),
    "connectivity": Member(
        {"the network is directed": lambda shape: shape.is_directed},
        goes_first=lambda shape: shape.links_are_all and not shape.has_restoration,
    ),
    "cut-set": Member(
        {_TOO_LARGE: lambda shape: shape.offer_count > CUTS.max_columns}, goes_first=_cut_sets_go_first
    ),
    "transit": Member(
        {f"{_TOO_LARGE}, or the figures are too far apart": lambda shape: shape.transit is None},
        goes_first=_transit_goes_first,
    ),
    "split-flow": Member(
        {
            _TOO_LARGE: lambda shape: shape.has_more_split_flows_than(CUTS.max_columns),
            "no traffic needs capacity": lambda shape: not shape.demands,
        },
        goes_first=_split_flow_goes_first,
    ),
    "flow": Member(
        {
            _TOO_LARGE: lambda shape: (
                shape.pairs > PORTFOLIO.max_flow_pairs or shape.flow_size > FLOW_MODEL.max_size
            )
        },
        goes_first=_flow_goes_first,
    ),
}
_RIVALS: dict[MemberName, MemberName] = {"options": "routes", "dives": "options"}
"""The search that each of these gives way to. If the user leaves that one out, there is no reason to wait."""


class Portfolio:
    """The members of one run. Those that the user has named all go first."""

    def __init__(self, shape: Shape, selection: tuple[str, ...]) -> None:
        """Raises `UnsupportedError` if a named member cannot run, or no search is left."""
        self.shape = shape
        self._named = [name for name in MEMBERS if name in selection]
        self._selected: set[MemberName] = {
            name for name in self._named or MEMBERS if f"-{name}" not in selection
        } | {"hop"}
        for name in self._named:
            if obstacle := self._obstacle(name):
                raise UnsupportedError(f"portfolio: {name} cannot run on this instance: {obstacle}")
        if not any(map(self.may_run, SEARCHES)):
            fitting = "restoration" if shape.has_restoration else "routes or options"
            raise UnsupportedError(f"portfolio: no search is left to find a design; select {fitting}")

    def may_run(self, name: MemberName) -> bool:
        return name in self._selected and self._obstacle(name) is None

    def goes_first(self, name: MemberName) -> bool:
        """It may change as the gap narrows. The obstacles come last, since some are slow to tell."""
        has_no_rival = name in _RIVALS and _RIVALS[name] not in self._selected
        is_favoured = name in self._named or has_no_rival or MEMBERS[name].goes_first(self.shape)
        return is_favoured and self.may_run(name)

    @property
    def search_skips_packing(self) -> bool:
        """Whether the search is better off starting at once than waiting for packing to guide it."""
        shape = self.shape
        is_led_by_transit = shape.transit_stands_out and self.may_run("transit")
        is_led_by_options = shape.links_are_all and self.goes_first("options")
        return (shape.is_tiered or shape.is_dense) and (is_led_by_options or is_led_by_transit)

    @property
    def doubles(self) -> bool:
        """Whether doubled problems race the sketch. Without such rules they lose more often than they win."""
        return self.shape.has_route_rules

    @property
    def flow_is_only_proof(self) -> bool:
        """Our own branching knows no detours and is slow with ports, while HiGHS settles a tiny model."""
        shape = self.shape
        if shape.has_restoration:
            is_tiny = shape.restoration_size <= PORTFOLIO.tiny_restoration_size
        else:
            is_tiny = shape.is_tiny and shape.has_ports
        return is_tiny or ("flow" in self._named and "packing" not in self._named)

    def _obstacle(self, name: MemberName) -> str | None:
        member = MEMBERS[name]
        if not self._selected.issuperset(member.needs):
            return f"it needs {' and '.join(member.needs)} beside it"
        return next((words for words, holds in member.obstacles.items() if holds(self.shape)), None)
