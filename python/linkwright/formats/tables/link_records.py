"""What is done to the records of links between reading them and validating them."""

from typing import Any

from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.vocabulary import fold
from linkwright.instance import Amount
from linkwright.planning.completion import Gaps
from linkwright.support.text import counted
from linkwright.validation import Locate
from linkwright.validation.field_types import Fault, Place, conform
from linkwright.validation.messages import Problems, quote, some, suggestion, warn
from linkwright.validation.size_limits import MAX_NUMBER

_FIXED_PART_WORDS = ("fixed", "base", "setup")


def set_duplex(data: dict[str, Any], duplex: object, place: str, origin: str, problems: Problems) -> bool:
    """Returns whether any link changed. A wrong option is reported once, and not at every link."""
    if not isinstance(duplex, bool):
        problems.add(
            place,
            duplex.cause if isinstance(duplex, Fault) else f"expected true or false, found {quote(duplex)}",
        )
        return False
    if duplex and data.get("directed") is True:
        cure = "add --no-duplex or --undirected"
        problems.add(origin, f"the instance is directed, so its links cannot be duplex; {cure}")
        return False
    links = [link for link in data["links"] if isinstance(link, dict)]
    changed = any(link.get("duplex", False) is not duplex for link in links)
    for link in links:
        link["duplex"] = duplex
    return changed


def warn_of_own_duplex(links: list[Any], duplex: object, place: str) -> None:
    """A setting is easily forgotten when a column is added."""
    stated = (link for link in links if isinstance(link, dict) and isinstance(link.get("duplex"), bool))
    if overruled := [str(link.get("id")) for link in stated if link["duplex"] is not duplex]:
        warn(
            f"{place}: duplex holds for every link, and overrules that of {some('link', overruled)}; "
            "take the setting out to keep that"
        )


def attach_offers(
    name: str, offers: Section, links: list[Any], places: dict[Place, str], problems: Problems
) -> None:
    """Adds each upgrade or module to the list `name` of its link."""
    ids = {i: link.get("id") for i, link in enumerate(links) if isinstance(link, dict)}
    positions = {str(id): i for i, id in ids.items() if isinstance(id, str | int)}
    for i, offer in enumerate(offers.records):
        id = offer if isinstance(offer, Fault) else offer.pop("link")
        if isinstance(id, Fault):
            problems.add(offers.place(i, "link"), id.cause)
        elif str(id) not in positions:
            problems.add(offers.place(i, "link"), f"unknown link {quote(id)}{suggestion(str(id), positions)}")
        elif isinstance(own := links[positions[str(id)]].setdefault(name, []), list):
            for field in offer:
                places["links", positions[str(id)], name, len(own), field] = offers.place(i, field)
            own.append(offer)


def take_gaps(
    links: list[Any], table: Section | None, locate: Locate, problems: Problems, unkept: list[str]
) -> list[Gaps]:
    """Notes what each link lacks, takes its rates per km out, and gives it a cost of 0 for the time being."""
    cost = table.columns.get("cost") if table else None
    # A plain `cost` beside a rate is often their product, so only a fixed part is added to.
    adds_up = cost is not None and (
        cost.measure.period == "once" or any(word in fold(cost.label) for word in _FIXED_PART_WORDS)
    )
    gaps: list[Gaps] = []
    unused: dict[str, str] = {}
    for i, link in enumerate(links):
        if not isinstance(link, dict):
            gaps.append(Gaps())
            continue
        rates, one_off_per_km = {}, link.pop("one_off_per_km", 0)
        for field in ("cost", "delay"):
            if (rate := link.pop(name := f"{field}_per_km", None)) is None:
                continue
            place = locate(("links", i, name)) or name
            if field in link and not (field == "cost" and adds_up):
                unused.setdefault(field, place)
            else:
                rates[name] = _amount(rate, place, problems), place
        is_fixed, months = link.pop("fixed", False), link.pop("months_remaining", None)
        lacks = "cost" not in link, "delay" not in link, "cancel_cost" not in link, "availability" not in link
        per_km = rates.get("cost_per_km"), rates.get("delay_per_km")
        gaps.append(Gaps(*lacks, is_fixed, months, one_off_per_km, *per_km))
        link.setdefault("cost", 0)
    for field, place in unused.items():
        cure = "; to add the two up, call the other column 'fixed cost'" if field == "cost" and table else ""
        warn(f"{place}: a rate per km is ignored where a link has a {field} of its own{cure}")
        unkept.append(f"the {field} per km of links with a {field} of their own")
    return gaps


def _amount(value: object, place: str, problems: Problems) -> float:
    return float(conform(value, Amount, lambda _, cause: problems.add(place, cause), MAX_NUMBER) or 0)


def drop_odd_lengths(links: list[Any], locate: Locate) -> None:
    """Where lengths are only shown, one that cannot be read need not stop the run."""
    odd = [
        i
        for i, link in enumerate(links)
        if isinstance(link, dict)
        and "length" in link
        and not (type(link["length"]) in (int, float) and 0 <= link["length"] <= MAX_NUMBER)
    ]
    for i in odd:
        del links[i]["length"]
    if odd:
        warn(
            f"{locate(('links', odd[0], 'length'))}: holds no length; "
            f"ignored that of {counted(len(odd), 'link')}"
        )
