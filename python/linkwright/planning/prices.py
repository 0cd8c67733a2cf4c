"""A carrier's price list, and what it makes of a link."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from msgspec import Struct

from linkwright.instance import Amount, Link, Module, PositiveAmount, Upgrade
from linkwright.validation import check_count


class Price(Struct, frozen=True, order=True):
    capacity: PositiveAmount
    cost: Amount = 0
    cost_per_km: Amount = 0
    repeatable: bool = False


def tidy(figure: float) -> float:
    """A product or sum of prices, without its rounding noise."""
    return float(f"{figure:.12g}")


def check_offers(upgrades: int, modules: int, origin: str) -> None:
    place = f"{origin}, with each row of the price list on each link"
    check_count(upgrades, "upgrades", place)
    check_count(modules, "modules", place)


class PriceList:
    """A stated capacity is what a link has if it exists, and otherwise the most that it can get."""

    def __init__(self, prices: Iterable[Price]) -> None:
        rows = sorted(prices)
        self._tiers = [price for price in rows if not price.repeatable]
        self._modules = [price for price in rows if price.repeatable]
        self._bandwidths = [price.capacity for price in self._tiers]
        self.needs_length = any(price.cost_per_km for price in rows)

    def can_price(self, link: Link) -> bool:
        """Modules have no upper end, so alone they cannot keep to the capacity of a new link."""
        return bool(self._tiers) or link.existing or not link.capacity

    def counts(self, capacity: float | None = None, existing: bool = False) -> tuple[int, int]:
        """How many upgrades and modules `apply` gives such a link."""
        but_one = max(0, len(self._tiers) - 1)
        if capacity is None:
            return but_one, len(self._modules)
        if existing:
            return len(self._tiers) - bisect_right(self._bandwidths, capacity), len(self._modules)
        return min(but_one, bisect_left(self._bandwidths, capacity)), 0

    def apply(self, link: Link, length: float) -> None:
        def cost(price: Price) -> float:
            return tidy(price.cost + price.cost_per_km * length)

        tiers = [(price.capacity, cost(price)) for price in self._tiers]
        modules = [Module(price.capacity, cost(price)) for price in self._modules]
        stated = link.capacity
        if stated is not None and link.existing:
            tiers = [tier for tier in tiers if tier[0] > stated]
        else:
            if stated is not None:
                wide_enough = [(stated, price) for capacity, price in tiers if capacity >= stated > 0]
                tiers, modules = [tier for tier in tiers if tier[0] < stated] + sorted(wide_enough)[:1], []
            link.capacity, link.cost = tiers.pop(0) if tiers else (0.0, 0.0)
        link.upgrades = [Upgrade(*tier) for tier in tiers] + link.upgrades
        link.modules = modules + link.modules
