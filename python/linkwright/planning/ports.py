"""The ports that a new link needs at both ends. They are our own cost, and not the carrier's."""

from linkwright.instance import Instance, Link, Upgrade
from linkwright.planning.prices import add_one_off, tidy
from linkwright.validation.messages import warn


def add_ports(instance: Instance, price: float, *, recurs: bool) -> bool:
    """Returns whether any link is new, or has a fee and so may be cancelled and built again."""
    if all(link.existing and not link.keep_cost for link in instance.links):
        return False
    has_term = instance.months_included is not None
    is_rent = recurs and has_term
    if is_rent:
        warn(
            "a port cost that recurs is added to the monthly price of each link that is new today, "
            "and so to its carrier's total; one that is paid once is listed apart"
        )
    for link in instance.links:
        if not is_rent:
            link.port_cost_included = tidy(link.port_cost_included + 2 * price)
        if not link.existing:
            charge_ports(link, 2 * price, is_apart=has_term and not is_rent)
    return True


def charge_ports(link: Link, price: float, *, is_apart: bool) -> None:
    """Adds the price of both ports to each option. `is_apart` is as for `add_one_off`."""
    offers: list[Link | Upgrade] = [link, *link.upgrades]
    for offer in offers:
        add_one_off(offer, price, is_apart=is_apart)
