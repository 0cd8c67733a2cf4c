"""The carriers' price lists, and what they make of a link."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from msgspec import Struct

from linkwright.instance import TOLERANCE, Amount, Id, Link, Module, PositiveAmount, Share, Upgrade
from linkwright.validation import check_count
from linkwright.validation.doubts import plain_spelling


class Price(Struct, frozen=True):
    capacity: PositiveAmount
    cost: Amount = 0
    cost_per_km: Amount = 0
    repeatable: bool = False
    carrier: Id | None = None
    up_to_km: PositiveAmount | None = None
    term: Amount = 0
    one_off_included: Amount = 0
    one_off_per_km: Amount = 0
    availability: Share = 1

    def at(self, length: float) -> tuple[float, float, float]:
        """The fields of an upgrade or module."""
        has_one_off = self.one_off_included or self.one_off_per_km
        one_off = has_one_off and tidy(self.one_off_included + self.one_off_per_km * length)
        return self.capacity, tidy(self.cost + self.cost_per_km * length), one_off


def tidy(figure: float) -> float:
    """A product or sum of prices, without its rounding noise."""
    return float(f"{figure:.12g}")


def add_one_off(offer: Link | Upgrade, price: float, *, is_apart: bool) -> None:
    """`is_apart` if the instance tells one-off prices from those that recur."""
    offer.cost = tidy(offer.cost + price)
    if is_apart:
        offer.one_off_included = tidy(offer.one_off_included + price)


def pays_fee(link: Link, offer: Upgrade) -> bool:
    """Whether taking this alternative to an existing link counts as cancelling it."""
    is_wider = link.capacity is not None and (offer.capacity is None or offer.capacity > link.capacity)
    is_cheaper = offer.cost - offer.one_off_included < link.keep_cost * (1 - TOLERANCE)
    return not is_wider or bool(link.owed_months and is_cheaper)


def add_fee(link: Link, offers: Iterable[Upgrade], *, is_apart: bool) -> None:
    for offer in offers if link.cancel_cost else ():
        if pays_fee(link, offer):
            add_one_off(offer, link.cancel_cost, is_apart=is_apart)


def check_offers(upgrades: int, modules: int, origin: str) -> None:
    place = f"{origin}, with each row of the price list on each link"
    check_count(upgrades, "upgrades", place)
    check_count(modules, "modules", place)


def carrier_key(name: str | None) -> str:
    """The same for `North`, `north` and `North.`."""
    return plain_spelling(name or "").rstrip(".,;") or name or ""


class PriceList:
    """One carrier's. A stated capacity is what a link has if it exists, and otherwise the most it can get."""

    def __init__(self, prices: Iterable[Price]) -> None:
        self._bands: dict[tuple[float, bool], list[Price]] = {}
        for price in sorted(prices, key=lambda price: (price.capacity, price.up_to_km or math.inf)):
            self._bands.setdefault((price.capacity, price.repeatable), []).append(price)
        self._bandwidths = [capacity for capacity, repeatable in self._bands if not repeatable]
        rows = [price for bands in self._bands.values() for price in bands]
        self.needs_length = any(price.cost_per_km or price.up_to_km for price in rows)
        self.availability = min(price.availability for price in rows)

    def can_price(self, link: Link) -> bool:
        """Modules have no upper end, so alone they cannot keep to the capacity of a new link."""
        return bool(self._bandwidths) or link.existing or not link.capacity

    def counts(self, link: Link | None = None) -> tuple[int, int]:
        """The most upgrades and modules that `apply` gives a link, by default a proposed one."""
        tiers = len(self._bandwidths)
        but_one, modules = max(0, tiers - 1), len(self._bands) - tiers
        if link is None or link.capacity is None:
            return tiers if link and link.keep_cost else but_one, modules
        if link.existing:
            return tiers - (0 if link.keep_cost else bisect_right(self._bandwidths, link.capacity)), modules
        return min(but_one, bisect_left(self._bandwidths, link.capacity)), 0

    def apply(self, link: Link, length: float, *, is_apart: bool) -> bool:
        """Returns whether anything is sold at that length. `is_apart` is as for `add_one_off`."""
        covering = (
            next((price for price in bands if length <= (price.up_to_km or math.inf)), None)
            for bands in self._bands.values()
        )
        sold = list(filter(None, covering))
        tiers = [Upgrade(*price.at(length)) for price in sold if not price.repeatable]
        modules = [Module(*price.at(length)) for price in sold if price.repeatable]
        stated = link.capacity
        if link.existing:
            own = link.capacity = stated if stated is not None else tiers[0].capacity or 0 if tiers else 0.0
            tiers = [tier for tier in tiers if link.keep_cost or (tier.capacity or 0) > own]
            add_fee(link, tiers, is_apart=is_apart)
        else:
            if stated is not None:
                narrower = [tier for tier in tiers if (tier.capacity or 0) < stated]
                enough = tiers[len(narrower) :][: int(stated > 0)]
                tiers = narrower + [Upgrade(stated, tier.cost, tier.one_off_included) for tier in enough]
                modules = []
            first = tiers.pop(0) if tiers else Upgrade(0.0, 0.0)
            link.capacity, link.cost, link.one_off_included = (
                first.capacity,
                first.cost,
                first.one_off_included,
            )
        link.upgrades, link.modules = tiers + link.upgrades, modules + link.modules
        return bool(sold)


class PriceLists:
    """By carrier. One that names no carrier is for every link."""

    def __init__(self, prices: Iterable[Price]) -> None:
        rows: dict[str, list[Price]] = {}
        for price in prices:
            rows.setdefault(carrier_key(price.carrier), []).append(price)
        self._names = {key: own[0].carrier for key, own in rows.items()}
        self._lists = {own[0].carrier: PriceList(own) for own in rows.values()}
        self.carriers = [name for name in self._lists if name is not None]

    def spelt(self, carrier: object) -> str | None:
        """A carrier's name as the lists have it, if it is one of theirs but for how it is typed."""
        return self._names.get(carrier_key(str(carrier)))

    def of(self, carrier: str | None) -> PriceList | None:
        return self._lists.get(carrier) or self._lists.get(None)

    def fewest_offers(self) -> tuple[int, int]:
        """The upgrades and modules of a proposed link, with the shortest of the lists."""
        return min(own.counts() for own in self._lists.values())
