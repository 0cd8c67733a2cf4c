"""What the columns about a contract's term make of a link's record."""

from datetime import date
from typing import Any

from linkwright.formats.tables.context import Context
from linkwright.formats.tables.price_columns import longest_term
from linkwright.formats.tables.sections import Section
from linkwright.instance import Amount
from linkwright.planning.contracts import months_until
from linkwright.validation.field_types import Fault, conform
from linkwright.validation.messages import Problems, some, warn

_KINDS = {"contract_end": None, "months_remaining": Amount, "fixed": bool, "term": Amount}


def take_terms(links: Section, context: Context, *, recurs: bool) -> None:
    """Leaves `fixed`, and the `months_remaining` that are owed. A quote for too long a term is left out."""
    problems, quoted = Problems(), dict[int, float]()

    def take(i: int, field: str) -> Any:
        value = links.records[i].pop(field, None)
        if value is None or isinstance(value, date):
            return value
        return conform(value, _KINDS[field], lambda _, cause: problems.add(links.place(i, field), cause))

    for i, link in enumerate(links.records if links.columns.keys() & _KINDS else ()):
        if isinstance(link, Fault):
            continue
        end, left, is_fixed, term = (take(i, field) for field in _KINDS)
        place = links.place(i, "contract_end" if left is None else "months_remaining")
        if left is None and end is not None:
            left = months_until(end, context.start_date)
        if link.get("existing") is not True:
            if left or is_fixed:
                cause = "only a link that exists has a contract; write yes under 'existing'"
                problems.add(place if left else links.place(i, "fixed"), cause)
            elif term and (recurs or context.months):
                quoted[i] = term
        elif is_fixed:
            link |= {"fixed": True, "required": True}
        elif recurs and left and context.months is None:
            problems.add(place, "to count what is owed, say how long the plan is with --months")
        elif recurs and left is not None:
            link["months_remaining"] = left
        elif recurs and term and term > 1:
            cause = "a term does not say how much of it is left; give a 'contract end' or 'months remaining'"
            problems.add(links.place(i, "term"), cause)
    problems.raise_if_any()
    longest = longest_term(context.months, quoted.values(), links.table.origin)
    if too_long := {i for i, term in quoted.items() if term > longest}:
        named = some("link", [str(links.records[i].get("id")) for i in sorted(too_long)])
        warn(f"{links.table.origin}: left out {named}, on offer only for a longer term than --months")
        links.spread([[] if i in too_long else [link] for i, link in enumerate(links.records)])
