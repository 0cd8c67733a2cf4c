"""The values that a sweep varies, and what each does to an instance."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import count, product
from numbers import Integral, Real
from typing import Any, Literal, get_args

from msgspec.structs import replace

from linkwright.errors import InputError
from linkwright.formats.tables.numerals import percentage
from linkwright.instance import Instance
from linkwright.scenarios import rules
from linkwright.support.text import listing
from linkwright.support.units import scaled
from linkwright.validation.messages import Problems, quote, suggestion, warn

ProtectionChoice = Literal["given", "none", "link", "node"]
PROTECTION_CHOICES: tuple[str, ...] = get_args(ProtectionChoice)
MAX_SCENARIOS = 100_000
SPREAD_SEEDS = [0, 1, 2]
"""The seeds on which the spread of the search is measured, unless others are given."""

WhatIfs = dict[str, Any]
"""The value of each what-if in one scenario."""

_UNCHANGED: WhatIfs = {
    "period": None,
    "traffic": 1,
    "delay_limits": 1,
    "protection": "given",
    "max_utilisation": None,
    "without": None,
    "lift": rules.NOTHING,
    "seed": 0,
}


def _is_factor(value: Any) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < math.inf


def _is_share(value: Any) -> bool:
    return isinstance(value, Real) and 0 < float(value) <= 1


def _is_seed(value: Any) -> bool:
    return isinstance(value, Integral) and 0 <= int(value) < 2**63


_FACTOR = (_is_factor, float, "a factor of 0 or more (1.2 is 20% more)")
_EXPECTED: dict[str, tuple[Callable[[Any], bool], type, str]] = {
    "traffic": _FACTOR,
    "delay_limits": _FACTOR,
    "protection": (lambda value: value in PROTECTION_CHOICES, str, "given, none, link or node"),
    "max_utilisation": (_is_share, float, "a share above 0 and at most 1 (0.8 is 80%)"),
    "without": (lambda value: isinstance(value, str), str, "the id of a link"),
    "lift": (lambda value: value in rules.CHOICES, str, f"one of {', '.join(rules.CHOICES)}"),
    "seed": (_is_seed, int, "a whole number from 0 to 2**63 - 1"),
}


class Grid:
    """Every combination of the values given. A what-if that is `None` is left alone.

    A `staged` grid has a numbered period for each traffic factor, and one value of everything else.
    Rules to `lift` are no axis, but come `after` each combination has been solved on all seeds.
    """

    def __init__(
        self,
        traffic: object,
        delay_limits: object,
        protection: object,
        without: object,
        seeds: object,
        max_utilisation: object = None,
        staged: bool = False,
        lift: object = None,
    ) -> None:
        self.staged = staged
        problems = Problems()
        self.axes: dict[str, list[Any]] = {}
        given = (traffic, delay_limits, protection, max_utilisation, without, lift, seeds)
        for name, values in zip(_EXPECTED, given, strict=True):
            if values is not None:
                sound = _checked(name, values, problems)
                self.axes[name] = sound if staged and name == "traffic" else list(dict.fromkeys(sound))
        if staged:
            self._check_stages(problems)
        problems.raise_if_any()
        self.lift: list[str] = self.axes.pop("lift", [])
        if self.lift:
            self.axes |= {"lift": [rules.NOTHING], "seed": self.axes.pop("seed", SPREAD_SEEDS)}
        if "without" in self.axes:
            self.axes["without"].insert(0, None)  # a loss means little without the whole network beside it
        if len(self) > MAX_SCENARIOS:
            raise InputError(f"the what-ifs make {len(self):,} scenarios; the most is {MAX_SCENARIOS:,}")

    def __len__(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def __iter__(self) -> Iterator[WhatIfs]:
        for period, values in enumerate(product(*self.axes.values()), 1):
            yield ({"period": period} if self.staged else {}) | dict(zip(self.axes, values, strict=True))

    def after(self, what_ifs: WhatIfs, instance: Instance) -> list[WhatIfs]:
        """What follows a combination's last seed, on a new one: a rerun, and one for each rule to lift."""
        if not self.lift or what_ifs["seed"] != self.axes["seed"][-1]:
            return []
        names = rules.liftable(self.lift, apply(what_ifs, instance))
        seed = next(seed for seed in count() if seed not in self.axes["seed"])
        return [what_ifs | {"lift": name, "seed": seed} for name in [rules.NOTHING, *names] if names]

    def _check_stages(self, problems: Problems) -> None:
        if "traffic" not in self.axes:
            problems.add("staged", "give a traffic factor for each period, as in --traffic 1,1.3,1.7")
        for name, values in self.axes.items():
            if name == "without":
                problems.add(name, "a staged sweep cannot take links away; remove them from the instance")
            elif name == "lift":
                problems.add(name, "a staged sweep cannot lift rules; sweep one period at a time")
            elif name != "traffic" and len(values) > 1:
                problems.add(
                    name.replace("_", " "), "in a staged sweep only the traffic varies; give one value"
                )

    def check_against(self, instance: Instance, name: str) -> None:
        """Refuses a link that the instance lacks, and warns of a what-if that would change nothing."""
        problems = Problems()
        ids = {link.id for link in instance.links}
        for lost in self.axes.get("without", [])[1:]:
            if lost not in ids:
                problems.add("without", f"{name} has no link {quote(lost)}{suggestion(lost, sorted(ids))}")
        problems.raise_if_any()
        lifted = {later["lift"] for what_ifs in self for later in self.after(what_ifs, instance)}
        if self.lift and not lifted and {rules.EACH, rules.ALL} & set(self.lift):
            warn(f"{name} has no rules to lift")
        elif absent := [rule for rule in self.lift if rule in rules.RULES and rule not in lifted]:
            warn(f"{name} has no rule on {listing(absent)} to lift")
        limits = [instance.max_total_delay, *(transport.max_delay for transport in instance.transports)]
        limits += [transport.max_detour_delay for transport in instance.transports]
        if "delay_limits" in self.axes and all(limit is None for limit in limits):
            warn(f"{name} has no delay limits, so scaling them changes nothing")
        if all(link.capacity is None for link in instance.links):
            if "max_utilisation" in self.axes:
                warn(f"{name} has no capacities, so a limit on their utilisation changes nothing")
            if "traffic" in self.axes and not any(link.unit_cost for link in instance.links):
                warn(f"{name} has no capacities and no unit costs, so scaling its traffic changes nothing")


def _checked(name: str, given: object, problems: Problems) -> list[Any]:
    is_sound, kind, expected = _EXPECTED[name]
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    place = name.replace("_", " ")
    if not values:
        problems.add(place, "the list of values is empty")
    sound = []
    for written in values:
        value = percentage(written) if kind is float and isinstance(written, str) else written
        if is_sound(value) and not isinstance(value, bool):
            sound.append(kind(value))
        else:
            problems.add(place, f"each value must be {expected}, not {quote(written)}")
    return sound


def apply(what_ifs: WhatIfs, instance: Instance) -> Instance:
    """The instance of one scenario. The original stays as it is."""
    values = _UNCHANGED | what_ifs

    def delay_limit(limit: float | None) -> float | None:
        return None if limit is None else scaled(limit, values["delay_limits"])

    transports = [
        replace(
            transport,
            size=scaled(transport.size, values["traffic"]),
            max_delay=delay_limit(transport.max_delay),
            protection=transport.protection if values["protection"] == "given" else values["protection"],
            restoration=transport.restoration if values["protection"] == "given" else "none",
            max_detour_delay=delay_limit(transport.max_detour_delay),
            diverse_carriers=transport.diverse_carriers and values["protection"] != "none",
        )
        for transport in instance.transports
    ]
    share = values["max_utilisation"] or instance.max_utilisation
    changed = replace(
        instance,
        max_total_delay=delay_limit(instance.max_total_delay),
        max_utilisation=share,
        max_failure_utilisation=instance.max_failure_utilisation
        and max(share, instance.max_failure_utilisation),
        links=[link for link in instance.links if link.id != values["without"]],
        transports=transports,
    )
    return rules.lift(values["lift"], changed)


def changes(what_ifs: WhatIfs) -> WhatIfs:
    """The what-ifs that differ from a plain solve."""
    return {name: value for name, value in what_ifs.items() if value != _UNCHANGED[name]}


def describe(what_ifs: WhatIfs) -> list[str]:
    """A phrase for each what-if, such as `traffic x1.2` and `without L7`."""
    return [_phrase(name, value) for name, value in what_ifs.items()]


def _phrase(name: str, value: object) -> str:
    if value is None:
        return "all links"
    if name == "max_utilisation":
        return f"max utilisation {value:.10g}"
    return f"{name.replace('_', ' ')} {f'x{value:.10g}' if isinstance(value, float) else value}"
