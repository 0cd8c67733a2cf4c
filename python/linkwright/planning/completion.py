"""Gives an instance the costs, delays and availabilities that it lacks, as far as the user has said how."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from linkwright.errors import InputError
from linkwright.instance import Instance, Link
from linkwright.planning.contracts import bind, take_fees
from linkwright.planning.lengths import Ruler
from linkwright.planning.options import Planning, Spell
from linkwright.planning.ports import add_ports
from linkwright.planning.prices import PriceLists, add_fee, check_offers, tidy
from linkwright.support.text import listing
from linkwright.validation.messages import quote, some, warn


class Gaps(NamedTuple):
    """Which figures a link lacks, what binds its contract, and its own rates per km, with their places."""

    cost: bool = False
    delay: bool = False
    cancel_cost: bool = False
    availability: bool = False
    is_fixed: bool = False
    months_remaining: float | None = None
    one_off_per_km: float = 0
    cost_per_km: tuple[float, str] | None = None
    delay_per_km: tuple[float, str] | None = None


class Terms(NamedTuple):
    """How the prices that were read are paid."""

    recurs: bool = False
    one_off_settings: Collection[str] = ()
    """The settings that are paid once, beside prices that recur."""
    contracts: Collection[int] = ()
    """The existing links whose prices are as a planner states them, and not as an instance holds them."""


def complete(
    instance: Instance,
    gaps: list[Gaps],
    planning: Planning,
    prices: PriceLists | None,
    terms: Terms,
    plane_km: float | None,
    place_of: Callable[[int], str],
    spell: Spell,
) -> set[str]:
    """Fills in, in place, what a valid instance's files left open. Returns the options that had an effect.

    A link's own figure comes first, then the price list, its length times the rate, and the default.

    Args:
        gaps: For each link, what it did not state.
        plane_km: The length of a step of 1 in `x` or `y`, if known.
        place_of: Names the place of a link in its file, and for any other number the file.
    """
    ruler = Ruler(instance.nodes, planning.detour or 1, plane_km)
    completion = _Completion(instance, ruler, terms, place_of, spell)
    lacking = completion.add_own_rates("cost", gaps)
    contracts = [instance.links[i] for i in terms.contracts]
    take_fees(contracts, place_of(-1), recurs=terms.recurs)
    for link, gap in zip(instance.links, gaps, strict=True):
        if gap.months_remaining is not None:
            bind(link, gap.months_remaining, instance.months_included or 1, has_fee=not gap.cancel_cost)
    for link in contracts:
        add_fee(link, link.upgrades, is_apart=completion.is_apart)
    # A fee is no price of a bandwidth, so the price list has alternatives to such a link too.
    with_fees = set(terms.contracts if terms.recurs else ()).difference(lacking)
    completion.fill("cost", lacking, prices, planning.cost_per_km, planning.default_cost, with_fees)
    lacking = completion.add_own_rates("delay", gaps)
    completion.fill("delay", lacking, None, planning.delay_per_km, planning.default_delay)
    if completion.problems:
        raise InputError(completion.problems)
    for link in (link for link, gap in zip(instance.links, gaps, strict=True) if gap.is_fixed):
        link.upgrades, link.modules = [], []
    for link, gap in zip(instance.links, gaps, strict=True):
        if gap.availability and prices and (own := prices.of(link.carrier)) and own.availability < 1:
            link.availability = own.availability
            completion.effective.add("prices")
    completion.drop_unsold()
    ports_recur = terms.recurs and "port_cost" not in terms.one_off_settings
    if planning.port_cost and add_ports(instance, planning.port_cost, recurs=ports_recur):
        completion.effective.add("port_cost")
    for link in () if ruler.is_plain else instance.links:
        if link.length is None and (length := ruler.length(link)) is not None:
            link.length = length
            completion.effective.add("detour")
    return completion.effective


class _Completion:
    def __init__(
        self, instance: Instance, ruler: Ruler, terms: Terms, place_of: Callable[[int], str], spell: Spell
    ) -> None:
        self._instance, self._ruler, self._place_of, self._spell = instance, ruler, place_of, spell
        self._one_off_settings, self._unsold = terms.one_off_settings, list[int]()
        self.is_apart = instance.months_included is not None
        self.problems: list[str] = []
        self.effective: set[str] = set()

    def add_own_rates(self, field: str, gaps: list[Gaps]) -> list[int]:
        """Returns the links that have neither a figure nor a rate."""
        lacking, unmeasured = [], {}
        for i, (link, gap) in enumerate(zip(self._instance.links, gaps, strict=True)):
            if (own := getattr(gap, f"{field}_per_km")) is None:
                lacking += [i] * getattr(gap, field)
            elif own[0] and (length := self._ruler.length(link)) is not None:
                setattr(link, field, tidy(getattr(link, field) + own[0] * length))
                if field == "cost" and gap.one_off_per_km:
                    link.one_off_included = tidy(link.one_off_included + gap.one_off_per_km * length)
            elif own[0]:
                unmeasured[i] = own[1]
        if unmeasured:
            place, why = next(iter(unmeasured.values())), self._no_length(list(unmeasured))
            self.problems.append(
                f"{place}: a rate for {self._some(list(unmeasured))} cannot be applied, {why}"
            )
        return lacking

    def fill(
        self,
        field: str,
        lacking: list[int],
        prices: PriceLists | None,
        rate: float | None,
        default: float | None,
        with_fees: Collection[int] = (),
    ) -> None:
        """Links `with_fees` lack nothing, but get what the price list has."""
        links, left = self._instance.links, []
        if prices:
            lacking = sorted([*lacking, *with_fees])
            self._check_pricing(prices, lacking)
        for i in lacking:
            link = links[i]
            length = self._ruler.length(link) if prices or rate is not None else None
            own = prices and prices.of(link.carrier)
            if own and (length is not None or not own.needs_length):
                if not own.apply(link, length or 0, is_apart=self.is_apart) and not link.existing:
                    self._unsold.append(i)
                self.effective.add("prices")
            elif field == "cost" and link.existing and (i in with_fees or not own):
                continue
            elif rate is not None and length is not None:
                self._set(link, field, tidy(rate * length), f"{field}_per_km")
            elif default is not None:
                self._set(link, field, float(default), f"default_{field}")
            elif not link.forbidden:
                left.append(i)
        if not left:
            return
        complaint = f"no {field} for {self._some(left)}"
        by_length, by_default = self._spell(f"{field}_per_km"), self._spell(f"default_{field}")
        place = self._place_of(left[0] if len(left) < len(links) else -1)
        if prices or rate is not None:
            self.problems.append(
                f"{place}: {complaint}, {self._no_length(left)}, or give such links a {by_default}"
            )
        elif field == "cost":
            ways = [by_length, by_default] + ["--prices"] * by_length.startswith("--")
            self.problems.append(f"{place}: {complaint}. Give each a 'cost', or use {' or '.join(ways)}")

    def _set(self, link: Link, field: str, figure: float, setting: str) -> None:
        setattr(link, field, figure)
        if setting in self._one_off_settings:
            link.one_off_included = figure
        self.effective.add(setting)

    def drop_unsold(self) -> None:
        """Takes out the new links that are longer than every distance band."""
        links, unsold = self._instance.links, set(self._unsold)
        cause = "longer than any distance band of the price list"
        if required := [i for i in self._unsold if links[i].required]:
            raise InputError(f"{self._place_of(required[0])}: {self._named(required)}: required, but {cause}")
        if listed := [i for i in self._unsold if self._place_of(i) != self._place_of(-1)]:
            warn(f"{self._place_of(listed[0])}: left out {self._named(listed)}, {cause}")
        self._instance.links = [link for i, link in enumerate(links) if i not in unsold]

    def _check_pricing(self, price_lists: PriceLists, lacking: list[int]) -> None:
        """Before any upgrade or module is made, since there may be too many to fit in memory."""
        links, origin = self._instance.links, self._place_of(-1)
        upgrades, modules = (
            sum(len(each.upgrades) for each in links),
            sum(len(each.modules) for each in links),
        )
        closed, unsized = [], []
        for i in lacking:
            if (prices := price_lists.of((link := links[i]).carrier)) is None:
                continue
            if not prices.can_price(link):
                cure = "leave its capacity blank, or give it a cost"
                raise InputError(
                    f"{self._place_of(i)}: modules have no upper end, "
                    f"so they cannot price {quote(link.id)}; {cure}"
                )
            if not prices.needs_length or self._ruler.length(link) is not None:
                more = prices.counts(link)
                upgrades, modules = upgrades + more[0], modules + more[1]
                closed += [i] * (link.capacity == 0 and not (link.existing or link.upgrades or link.modules))
                unsized += [i] * (link.capacity is None and link.existing)
        check_offers(upgrades, modules, origin)
        if closed:
            warn(
                f"{origin}: with the capacity 0, {self._named(closed)} can get no bandwidth "
                "of the price list; leave the capacity blank to offer them all"
            )
        if unsized:
            warn(
                f"{origin}: no capacity for {self._named(unsized)} that you have already, "
                "so it counts as the smallest bandwidth of the price list, or as 0 if all are repeatable"
            )

    def _named(self, indices: list[int]) -> str:
        return some("link", [self._instance.links[i].id for i in indices])

    def _some(self, indices: list[int]) -> str:
        return "any link" if len(indices) == len(self._instance.links) else self._named(indices)

    def _no_length(self, indices: list[int]) -> str:
        """The reason and the cure."""
        ruler, links = self._ruler, [self._instance.links[i] for i in indices]
        if ruler.off_globe is not None:
            node = self._mention([ruler.off_globe])
            return f"as there is no length, and the coordinates of {node} cannot be degrees. Correct them"
        if not ruler.on_globe and ruler.on_plane:
            return (
                "as there is no length, and x and y have no unit. Give one, as in 'x (km)', or add a 'length'"
            )
        unplaced = [end for end in _ends(links) if end not in ruler.on_globe]
        table = " with --nodes" if self._spell("nodes").startswith("--") else ""
        return (
            f"as there is no length, and no longitude and latitude for {self._mention(unplaced)}. "
            f"Add those{table}, or a 'length'"
        )

    def _mention(self, ids: list[str]) -> str:
        labels = {node.id: node.label for node in self._instance.nodes}
        return listing(
            [f"node {quote(id)}" + (f" ({quote(labels[id])})" if labels[id] else "") for id in ids], 5
        )


def _ends(links: list[Link]) -> list[str]:
    return list(dict.fromkeys(end for link in links for end in (link.source, link.target)))
