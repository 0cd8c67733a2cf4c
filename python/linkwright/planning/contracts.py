"""What a table's prices mean on a link that exists, and the rules that a user puts on links."""

from collections.abc import Iterable, Sequence
from datetime import date

from linkwright.instance import Instance, Link
from linkwright.planning.options import Spell, warn_of_idle
from linkwright.planning.prices import tidy
from linkwright.support.text import listing
from linkwright.validation.messages import Problems, quote, some, suggestion, warn


def take_fees(links: Sequence[Link], origin: str, *, recurs: bool) -> None:
    """Of existing links: a price that recurs is the fee to keep one, and any other is spent already."""
    if spent := [link.id for link in links if (link.one_off_included if recurs else link.cost)]:
        cure = (
            ""
            if recurs
            else ". If it is a fee that goes on, put 'monthly' in its header, or call it keep_cost"
        )
        kind = "one-off price" if recurs else "price"
        warn(
            f"{origin}: the {kind} of {some('existing link', spent)} counts as spent: it is not charged{cure}"
        )
    for link in links if recurs else ():
        link.keep_cost, link.cost, link.one_off_included = tidy(link.cost - link.one_off_included), 0, 0


def months_until(end: date, start: date) -> int:
    """A month that has begun is paid in full."""
    return max(0, 12 * (end.year - start.year) + end.month - start.month + (end.day > start.day))


def bind(link: Link, months_remaining: float, term: float, *, has_fee: bool) -> None:
    """What is owed within the term is the link's cancellation fee, unless it `has_fee` that is lower."""
    months = min(months_remaining, term)
    owed = tidy(link.keep_cost * months / term)
    link.cancel_cost = min(owed, link.cancel_cost) if has_fee else owed
    link.owed_months = months if link.cancel_cost else 0


def impose(
    instance: Instance, require: Iterable[str], forbid: Iterable[str], origin: str, spell: Spell
) -> None:
    """A name is a link's id, or stands for all offers of a row, as `L7` does for `L7@North`, or of a pair."""
    problems = Problems()
    for option, rule, other, names in (
        ("require", "required", "forbidden", require),
        ("forbid", "forbidden", "required", forbid),
    ):
        changed = False
        for name in names:
            place, links = f"{origin}: {spell(option)} {quote(name)}", _named(instance, name)
            ids = [link.id for link in links]
            if not links:
                hint = suggestion(name, (link.id for link in instance.links))
                problems.add(place, f"there is no such link{hint}")
            elif option == "require" and len(links) > 1:
                problems.add(place, f"several links are on offer there; name one of {listing(ids)}")
            elif clashing := [link.id for link in links if getattr(link, other)]:
                problems.add(place, f"{listing(clashing)} is {other}, and a link cannot be both")
            for link in links:
                changed |= not getattr(link, rule)
                setattr(link, rule, True)
        problems.raise_if_any()
        if names and not changed:
            warn_of_idle(option, origin, spell)


def _named(instance: Instance, name: str) -> list[Link]:
    def is_meant(link: Link) -> bool:
        back = () if instance.directed else (f"{link.target}-{link.source}",)
        return name in (link.id.removesuffix(f"@{link.carrier}"), f"{link.source}-{link.target}", *back)

    return [link for link in instance.links if link.id == name] or list(filter(is_meant, instance.links))
