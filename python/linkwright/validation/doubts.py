"""Warnings about an instance that is valid, but probably not the one that was meant."""

import re
import unicodedata
from collections import defaultdict

from linkwright.instance import Instance, Link
from linkwright.support.remarks import term_in
from linkwright.support.text import counted
from linkwright.validation.messages import quote, some, warn


def warn_of_doubts(instance: Instance, origin: str) -> None:
    """For the end of reading, when all tables are in."""
    of_links = (_idle_modules, _waived_fees, _idle_fees, _names_alike, _mirrored_links)
    for find in (*of_links, _empty_transports, _idle_targets, _idle_diversity):
        if doubt := find(instance):
            warn(f"{origin}: {doubt}")


def warn_of_missing_limits(instance: Instance, origin: str, *, no_limit_is_stated: bool) -> None:
    """For tables and graphs, in which a column or attribute is easily missing or under another name."""
    links = instance.links
    if links and not no_limit_is_stated and all(link.capacity is None and not link.modules for link in links):
        warn(
            f"{origin}: no link has a capacity, so each carries any load. Add a 'capacity', or name its "
            "column with --column capacity=HEADER; if there is no limit, write 'unlimited' there"
        )
    limits = [instance.max_total_delay, *(transport.max_delay for transport in instance.transports)]
    delays = [
        instance.protocols.secure.delay,
        instance.protocols.insecure.delay,
        *(link.delay for link in links),
    ]
    if links and any(limit is not None for limit in limits) and not any(delays):
        warn(
            f"{origin}: transports have delay limits, but no link has a delay. Add a 'delay', "
            "or use --delay-per-km (fibre has 0.005 ms)"
        )


def _idle_modules(instance: Instance) -> str | None:
    """A blank capacity is easily taken for none at all."""
    idle = [
        link.id
        for link in instance.links
        if link.modules
        and link.capacity is None
        and (link.existing or all(upgrade.cost >= link.cost for upgrade in link.upgrades))
    ]
    if not idle:
        return None
    return (
        f"the modules of {some('link', idle)} will never be bought, since a link without a capacity "
        "has no limit; for modules alone, give it the capacity 0"
    )


def _waived_fees(instance: Instance) -> str | None:
    """Where costs recur, that of an existing link is hardly spent already."""
    recurs = re.search(r"/|\bper ", instance.units.cost or "") or term_in(instance.description)
    waived = [link.id for link in instance.links if link.existing and link.cost and not link.keep_cost]
    if not (waived and (recurs or instance.months_included)):
        return None
    return f"{some('link', waived)}: an existing link's cost is not charged; a fee that goes on is keep_cost"


def _idle_fees(instance: Instance) -> str | None:
    idle = [link.id for link in instance.links if (link.keep_cost or link.cancel_cost) and not link.existing]
    if not idle:
        return None
    return f"the fee to keep or cancel {some('link', idle)} is not charged, as only an existing link has one"


def _names_alike(instance: Instance) -> str | None:
    risks = list(dict.fromkeys(risk for link in instance.links for risk in link.risks))
    doubts = []
    # Only there does a second spelling of a carrier pass for a second carrier.
    is_diverse = any(transport.diverse_carriers for transport in instance.transports)
    carriers = list(dict.fromkeys(link.carrier for link in instance.links if is_diverse and link.carrier))
    nodes = [node.id for node in instance.nodes]
    for noun, names in (("nodes", nodes), ("risks", risks), ("carriers", carriers)):
        spellings = defaultdict(list)
        for name in names:
            spellings[plain_spelling(name)].append(name)
        if alike := [" and ".join(map(quote, each[:3])) for each in spellings.values() if len(each) > 1]:
            more = f", as do {len(alike) - 3:,} more" if len(alike) > 3 else ""
            doubts.append(
                f"{'; '.join(alike[:3])} differ only in letter case or spacing{more}, but count as different "
                f"{noun}. If they are the same, spell them alike"
            )
    return ". ".join(doubts) or None


def plain_spelling(name: str) -> str:
    """Gaps between digits count, since `1 11` is not `11 1`."""
    if name.isascii() and name.isalnum():
        return name.lower()
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"(?<!\d)[\s_\u200b]+|[\s_\u200b]+(?!\d)", "", folded)


def _mirrored_links(instance: Instance) -> str | None:
    if instance.directed:
        return None
    by_ends: dict[tuple[str, str], Link] = {(link.source, link.target): link for link in instance.links}
    pairs = [
        (link, back)
        for (source, target), link in by_ends.items()
        if source < target and (back := by_ends.get((target, source))) and set(link.risks) == set(back.risks)
    ]
    # Where nearly all links have a way back, its figures need not be the same.
    if len(pairs) < 2 or 2 * len(pairs) < 0.8 * len(by_ends):
        pairs = [(one, back) for one, back in pairs if (one.cost, one.capacity) == (back.cost, back.capacity)]
    if not pairs:
        return None
    return (
        f"{counted(2 * len(pairs), 'link')} mirror each other, "
        f"such as {' and '.join(quote(e.id) for e in pairs[0])}, "
        "and count as separate two-way links. If each pair is one circuit, keep one row of it and use "
        "--duplex; if each row is one direction, use --directed"
    )


def _idle_targets(instance: Instance) -> str | None:
    if not any(t.min_availability for t in instance.transports) or any(
        e.availability < 1 for e in instance.links
    ):
        return None
    return (
        "transports have availability targets, but no link has an availability, so each counts as always up"
    )


def _idle_diversity(instance: Instance) -> str | None:
    if not any(t.diverse_carriers for t in instance.transports) or any(e.carrier for e in instance.links):
        return None
    return "transports ask for diverse carriers, but no link names its carrier, so any two count as diverse"


def _empty_transports(instance: Instance) -> str | None:
    empty = [t.id for t in instance.transports if t.size == 0 and t.source != t.target]
    if not empty:
        return None
    return f"{some('transport', empty)} of size 0 will still get links; leave out those that need no route"
