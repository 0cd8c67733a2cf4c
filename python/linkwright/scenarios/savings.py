"""What lifting a rule saves, and how sure that is."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from linkwright.analysis.checker import check
from linkwright.instance import Instance
from linkwright.planning.prices import tidy
from linkwright.result import Result
from linkwright.solving.run import OPTIMALITY_GAP
from linkwright.support.text import money, with_unit

Verdict = Literal["exact", "proven", "likely", "within spread", "rule kept", "none found"]

_MEANINGS: dict[Verdict, str] = {
    "exact": "the bounds meet",
    "proven": "the bounds show that the rule costs something",
    "likely": "above the spread, but not proven",
    "within spread": "the search alone may account for it",
    "rule kept": "the cheaper design keeps all rules too, so more search alone found it",
    "none found": "no cheaper design was found",
}


class Saving(NamedTuple):
    """Against the cheapest design with all rules. The optima differ by `at_least` to `at_most`."""

    saving: float
    spread: float | None
    """How far the costs found with all rules lie apart. It is `None` if there is only one."""
    at_least: float
    at_most: float
    verdict: Verdict | None


def _spread(kept: Sequence[Result]) -> float | None:
    if any(result.status == "optimal" for result in kept):
        return 0.0
    costs = [result.cost or 0 for result in kept]
    return tidy(round(max(costs) - min(costs), 9)) if len(costs) > 1 else None


def saving_of(lifted: Result, kept: Sequence[Result], with_all_rules: Instance) -> Saving:
    """All these results have designs. Those in `kept` are for the instance with all rules."""
    cost, spread = min(result.cost or 0 for result in kept), _spread(kept)
    bound = max(result.lower_bound or 0 for result in kept)
    tolerance = OPTIMALITY_GAP * cost

    def excess(one: float, other: float | None) -> float:
        difference = one - (other or 0)
        return tidy(round(difference, 9)) if difference > tolerance else 0.0

    saving, at_least = excess(cost, lifted.cost), excess(bound, lifted.cost)
    at_most = excess(cost, lifted.lower_bound)
    verdict: Verdict | None
    if at_most - at_least <= 2 * tolerance:
        verdict = "exact"
    elif at_least:
        verdict = "proven"
    elif not saving:
        verdict = "none found"
    elif not check(with_all_rules, lifted):
        verdict = "rule kept"
    elif spread is None:
        verdict = None
    else:
        verdict = "likely" if saving > spread + tolerance else "within spread"
    return Saving(saving, spread, at_least, at_most, verdict)


def explain(savings: Sequence[Saving], unit: str | None) -> list[str]:
    """The notes below a table of these savings."""
    if not savings:
        return []
    spread, *others = {saving.spread for saving in savings}
    figure = "" if others or spread is None else f", {with_unit(money(spread), unit)},"
    verdicts = {saving.verdict for saving in savings}
    return [
        "Savings are against the cheapest design with all rules, and do not add up. "
        f"The spread{figure} is how far the costs found with all rules lie apart, or zero after a proof.",
        *(f"{name}: {meaning}." for name, meaning in _MEANINGS.items() if name in verdicts),
    ]
