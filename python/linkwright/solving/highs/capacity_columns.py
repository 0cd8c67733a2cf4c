"""The columns of the flow model that buy capacity: a base option of each link, and any number of modules."""

import math
from typing import NamedTuple

import numpy as np

from linkwright.instance import TOLERANCE
from linkwright.solving.highs.adapter import Columns, Entries, Rows
from linkwright.solving.highs.grid import grid_ceiling, grid_floor
from linkwright.solving.highs.settings import FLOW_MODEL
from linkwright.solving.network_arrays import Network, members, with_tolerance
from linkwright.support.arrays import Flags, Floats, Ints

_MAX_COUNT = 2.0**62
"""More than the core can count of any module that is worth buying."""


class _Kind(NamedTuple):
    """A module of one link. Its count is written in digits of `radix`, with a column for each digit."""

    capacity: float
    cost: float
    most: int
    radix: int
    first_column: int

    def bundles(self) -> list[int]:
        """How many modules a piece of each column stands for."""
        bundles = [1]
        while bundles[-1] * self.radix <= self.most:
            bundles.append(bundles[-1] * self.radix)
        return bundles


class CapacityColumns:
    """A 0-1 column for each base option, then whole-number columns for modules, all in units of load."""

    def __init__(self, network: Network, *, exact: bool = False) -> None:
        """An `exact` model is not rounded, so a single column can count all modules of a kind."""
        self._network, self._exact = network, exact
        bases = self._bases = network.base_options
        self._total = network.max_load
        capacity = bases.capacity.copy()
        self._kinds: dict[int, list[_Kind]] = {}
        # A row for each column of modules: link, capacity, cost, upper limit.
        digits: list[tuple[int, float, float, int]] = []
        for link, modules in network.modules.items():
            first = bases.start[link]
            if any(cost == 0 for _, cost in modules):
                capacity[first : bases.start[link + 1]] = self._total
            elif capacity[first] < self._total:
                self._add_kinds(link, modules, self._total - capacity[first], digits)
        links, capacities, costs, uppers = np.array(digits, float).reshape(-1, 4).T

        self.link: Ints = np.concatenate([bases.link, links.astype(np.int64)])
        self.capacity: Floats = np.concatenate([capacity, capacities])
        self.is_base: Flags = np.arange(len(self.link)) < len(capacity)
        self.columns = Columns.integers(np.r_[bases.cost, costs], np.r_[np.ones(len(capacity)), uppers])
        self.modular: Flags = np.isin(np.arange(network.link_count), links)
        """For each link, whether it has columns for modules."""
        self.narrowest: Floats = capacity[bases.first]
        self.widest: Floats = np.where(self.modular, self._total, capacity[bases.last])
        self._by_link = np.argsort(self.link, kind="stable")
        self._link_start = np.searchsorted(self.link[self._by_link], np.arange(network.link_count + 1))

    def of_links(self, links: Ints) -> tuple[Ints, Ints]:
        """Every column of the given links: the link's position in `links`, and the column."""
        positions, at = members(self._link_start, links)
        return positions, self._by_link[at]

    def capacity_rows(self, bought: Ints, columns: Ints, channels: Ints, sizes: Floats) -> Rows:
        """What some columns put on their channels is at most the capacity of the columns `bought`."""
        distinct, row = np.unique(channels, return_inverse=True)
        rows, offers = self.of_links(self._network.channel_link[distinct])
        capacities = self.capacity
        if not self._exact:
            sizes, capacities = (
                grid_floor(sizes, self.widest[self._network.channel_link[channels]]),
                self.capacity_on_grid(),
            )
        entries = Entries.join((row, columns, sizes), (rows, bought[offers], -capacities[offers]))
        return Rows(-math.inf, np.zeros(len(distinct)), entries)

    def capacity_on_grid(self) -> Floats:
        """Each column's part in a capacity row whose largest coefficient is the link's `widest`.

        The base option brings the whole link's tolerance, which leaves round modules exactly on the grid.
        """
        widest = self.widest[self.link]
        bases = grid_floor(self.capacity + 2 * TOLERANCE * widest, widest)
        return np.where(self.is_base, bases, grid_ceiling(self.capacity, widest))

    def holds(self, columns: Ints, loads: Floats | float) -> Flags:
        """Whether base options hold loads without any module."""
        return np.asarray(loads <= with_tolerance(self.capacity[columns]))

    def values(self, loads: dict[int, float]) -> Floats:
        """The columns that buy room for the loads of a design's links."""
        values = np.zeros(len(self.link))
        for link, load in loads.items():
            bases, kinds = np.arange(*self._bases.start[link : link + 2]), self._kinds.get(link, [])
            if not kinds:
                values[bases[np.argmax(self.holds(bases, load))]] = 1
                continue
            fills = [_fill(kinds, load / (1 + TOLERANCE) - own) for own in self.capacity[bases]]
            best = int(np.argmin(self._bases.cost[bases] + [cost for cost, _ in fills]))
            values[bases[best]] = 1
            for kind, count in zip(kinds, fills[best][1], strict=False):
                for column, bundle in enumerate(kind.bundles(), start=kind.first_column):
                    values[column] = count // bundle % kind.radix
        return values

    def _add_kinds(
        self,
        link: int,
        modules: list[tuple[float, float]],
        shortfall: float,
        digits: list[tuple[int, float, float, int]],
    ) -> None:
        """Adds the columns of a link whose first option is `shortfall` short of holding all traffic."""
        enough = [math.ceil(min(shortfall / capacity, _MAX_COUNT)) for capacity, _ in modules]
        # No cheapest option spends more on a kind than it takes to hold all traffic with another.
        budget = min(float(np.ceil(shortfall / capacity)) * cost for capacity, cost in modules)
        kinds = []
        for (capacity, cost), count in zip(modules, enough, strict=True):
            if not (most := int(min(count, budget / cost * (1 + TOLERANCE)))):
                continue
            piece = np.array(capacity)
            on_grid = grid_floor(piece, self._total) == grid_ceiling(piece, self._total)
            radix = (
                most + 1
                if self._exact
                else FLOW_MODEL.radix_on_grid
                if on_grid
                else FLOW_MODEL.radix_off_grid
            )
            kinds.append(_Kind(capacity, cost, most, radix, len(self._bases.cost) + len(digits)))
            digits += [
                (link, min(bundle * capacity, self._total), bundle * cost, min(radix - 1, most // bundle))
                for bundle in kinds[-1].bundles()
            ]
        self._kinds[link] = sorted(kinds, key=lambda kind: kind.cost / kind.capacity)


def _fill(kinds: list[_Kind], shortfall: float) -> tuple[float, list[int]]:
    """The cost and counts of cheap modules that make up a shortfall. The best value for money comes first."""
    best: tuple[float, list[int]] = (math.inf, [])
    trials = 0

    def extend(counts: list[int], spent: float, rest: float) -> bool:
        """Returns false if even the best rate of the kinds that are left could not beat `best`."""
        nonlocal best, trials
        trials += 1
        if rest <= 0:
            best = min(best, (spent, counts))
            return True
        if len(counts) == len(kinds):
            return False
        kind = kinds[len(counts)]
        if spent + rest * kind.cost / kind.capacity >= best[0]:
            return False
        for count in range(math.ceil(min(rest / kind.capacity, kind.most)), -1, -1):
            # Fewer of this kind leave more to kinds that are worse value.
            if not extend([*counts, count], spent + count * kind.cost, rest - count * kind.capacity):
                break
            if trials > FLOW_MODEL.start_trials and best[0] < math.inf:
                break
        return True

    extend([], 0.0, shortfall)
    return best
