"""Sentences that reading adds to an instance's description, so that they are saved with it."""

import re

from linkwright.support.text import number

NEAREST_ONLY = "Links were proposed between near sites only."
OWN_COPIES = "Each of several receivers gets its own copy of the traffic: there is no multicast."
UNKEPT = "Not read, so the design keeps no such rule: "
TWIN_RISK = "same carrier and sites: "
"""Begins the name of the risk that proposed links of one carrier between the same sites share."""
_TOTALS = "Costs are totals over {} months."
_TERM = re.compile(_TOTALS.format("([0-9.,]+)"))


def with_remark(description: str, sentence: str) -> str:
    return description if sentence in description else f"{description}\n{sentence}".lstrip()


def with_term(description: str, months: float) -> str:
    sentence = _TOTALS.format(number(months))
    return with_remark(_TERM.sub(sentence, description), sentence)


def term_in(description: object) -> str | None:
    """The number of months as it is written."""
    found = _TERM.search(str(description))
    return found[1] if found else None


def caveats_in(description: str) -> list[str]:
    """The remarks that belong beside a result."""
    return [line for line in description.splitlines() if line == OWN_COPIES or line.startswith(UNKEPT)]
