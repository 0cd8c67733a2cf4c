"""What the orders of one period make of the prices in the next, where fees go on being paid."""

from linkwright.instance import Instance, Link, Module, Router, Upgrade, priced_parts
from linkwright.planning.building_on import cancel, deduct_one_off, end_contract, lower_fee
from linkwright.planning.orders import offers_of, purchase_of, width
from linkwright.planning.prices import tidy
from linkwright.planning.routers import keep_router, routers_in
from linkwright.result import Result, UsedLink
from linkwright.support.remarks import with_term
from linkwright.validation import validate


class RunningPlan:
    """A network as the periods so far have left it."""

    def __init__(self, network: Instance) -> None:
        self._network = validate(network)
        """Its one-off prices stay those of the price list."""
        self._set_ups: dict[str, float] = {}
        """For each link that was ordered, the one-off price of the option that it has."""
        term = network.months_included or 1
        self._monthly_fees = {link.id: link.keep_cost / term for link in network.links if link.owed_months}
        """Of the contracts themselves, since modules that are added later raise a `keep_cost`."""

    def instance(self) -> Instance:
        """That of the coming period. Of its one-off price, a wider option costs only the difference."""
        instance = validate(self._network)
        for link in instance.links:
            for upgrade in link.upgrades if link.id in self._set_ups else ():
                deduct_one_off(upgrade, self._set_ups[link.id])
        return instance

    def carry_out(self, design: Result, months: float | None) -> None:
        """Takes a design for `instance`, and lets so many months of the term pass."""
        orders = {order.id: order for order in design.links + design.idle_links}
        for link, as_offered in zip(self._network.links, self.instance().links, strict=True):
            if (order := orders.get(link.id)) is None or order.action == "keep":
                continue
            if order.action == "cancel":
                cancel(link, is_apart=months is not None)
            else:
                self._order(link, order, purchase_of(as_offered, order).position)
        for node, _, router in routers_in(design, self._network):
            if router:
                keep_router(node, router, recurs=True)
        if months is not None:
            self._pay_off(months)
            _shorten_term(self._network, months)

    def _pay_off(self, months: float) -> None:
        for link in self._network.links:
            if link.owed_months:
                owed_months = max(0, tidy(link.owed_months - months))
                lower_fee(link, min(link.cancel_cost, tidy(self._monthly_fees[link.id] * owed_months)))
                link.owed_months = owed_months

    def _order(self, link: Link, order: UsedLink, position: int) -> None:
        """What is ordered keeps its fee to the end, and can only get wider."""
        if position or not link.existing:  # Otherwise it only gets modules.
            end_contract(link)
            self._set_ups[link.id] = offers_of(link)[position].one_off_included
        base, fee = offers_of(link)[position], tidy(order.cost - (order.one_off or 0))
        on_sale = link.upgrades if link.existing else offers_of(link)
        wider = [offer for offer in on_sale if width(offer.capacity) > width(base.capacity)]
        if order.capacity is None:
            wider = []
        elif order.modules:  # They stay when the option is changed for a wider one.
            in_modules = order.capacity - width(base.capacity)
            their_fee = max(0, fee - (base.cost - base.one_off_included))
            wider = [
                Upgrade(
                    offer.capacity and tidy(offer.capacity + in_modules),
                    offer.cost + their_fee,
                    offer.one_off_included,
                )
                for offer in wider
            ]
        link.existing, link.capacity, link.upgrades = True, order.capacity, wider
        link.keep_cost, link.cost, link.one_off_included = fee, 0, 0
        link.required |= bool(fee)


def _shorten_term(instance: Instance, months: float) -> None:
    """Makes the costs totals over what is left of the term after so many months."""
    term = instance.months_included or months
    rest = term - months
    share = rest / term
    offers: list[Link | Upgrade | Module | Router] = [
        each for node in instance.nodes for each in node.routers
    ]
    for offer in offers + [part for link in instance.links for part in priced_parts(link)]:
        once = offer.one_off_included
        offer.cost = max(once, tidy(once + (offer.cost - once) * share))
    for link in instance.links:
        link.keep_cost, link.unit_cost = tidy(link.keep_cost * share), tidy(link.unit_cost * share)
    for protocol in (instance.protocols.secure, instance.protocols.insecure):
        protocol.cost = tidy(protocol.cost * share)
    instance.months_included, instance.description = rest, with_term(instance.description, rest)
