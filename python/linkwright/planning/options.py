"""What the user says about the figures that the files leave open, and why it may change nothing."""

import math
from collections.abc import Callable, Mapping
from typing import Any, Literal, Self

from msgspec import Struct

from linkwright.instance import Instance, has_restoration
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import Problems, quote, warn
from linkwright.validation.size_limits import MAX_NUMBER

Spell = Callable[[str], str]
"""Gives an option's name as the user would write it."""

_LEAST = {"detour": 1, "candidates": 1, "months": 1, "max_hops": 1}
_MOST_MONTHS = 1200

_DEFAULTS = {"detour": 1, "max_utilisation": 1} | dict.fromkeys(
    [
        "duplex",
        "directed",
        "secure",
        "diverse_carriers",
        "secure_cost",
        "secure_delay",
        "insecure_cost",
        "insecure_delay",
        "port_cost",
    ],
    0,
)
_NO_CAPACITY = "no link has a capacity"
_NO_DELAY = "no link has a delay"
_WHY_IDLE = {
    "prices": "every link has a cost of its own",
    "cost_per_km": "no link that has a length still lacks a cost",
    "delay_per_km": "no link that has a length still lacks a delay",
    "default_cost": "no link still lacks a cost",
    "default_delay": "no link still lacks a delay",
    "detour": "no link's length comes from coordinates",
    "candidates": "every link that it would propose is listed already",
    "port_cost": "every link exists already",
    "start_date": "no link has a contract end",
    "months": "no price is monthly or yearly",
    "max_delay": f"every transport has a limit of its own, or {_NO_DELAY}",
    "max_hops": "every transport has a limit of its own",
    "diverse_carriers": "it is for transports with protection or restoration that do not say so themselves, "
    "and there are none",
    "classes": "no transport is in one of its classes",
    "max_total_delay": f"that is the limit already, or {_NO_DELAY}",
    "secure": "every transport is secure already",
    "protect_from": "no transport without a protection of its own is that large",
    "protect_against": "it is for transports that have no protection of their own, and there are none",
    "survive": "every transport has protection or restoration of its own",
    "max_detour_delay": f"no transport with restoration lacks such a limit, or {_NO_DELAY}",
    "max_failure_utilisation": f"that is the share already, no transport has restoration, or {_NO_CAPACITY}",
    "insecure_cost": "that is the cost already, or every transport is secure",
    "insecure_delay": "that is the delay already, or every transport is secure",
    "duplex": f"every link is duplex already, or {_NO_CAPACITY}",
    "max_utilisation": f"that is the share already, or {_NO_CAPACITY}",
    "build_on": "the design's links all exist already, at that capacity",
    "encoding": "no text file is read",
    "decimal": "this format has a decimal mark of its own",
    "node_names": "no node has a label",
}


def as_flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def is_default(name: str, value: object) -> bool:
    return value is None or value == _DEFAULTS.get(name)


def inert_options(instance: Instance, *, with_delays: bool) -> set[str]:
    """The options that can have no effect on any design of this instance, whatever they have set."""
    protocols, inert = instance.protocols, set()
    if all(link.capacity is None for link in instance.links):
        inert |= {"duplex", "max_utilisation", "max_failure_utilisation"}
    if not has_restoration(instance):
        inert.add("max_failure_utilisation")
    has_delays = (
        protocols.secure.delay or protocols.insecure.delay or any(link.delay for link in instance.links)
    )
    if with_delays and not has_delays:
        inert |= {"max_delay", "max_total_delay", "max_detour_delay"}
    if all(transport.secure for transport in instance.transports):
        inert |= {"insecure_cost", "insecure_delay"}
    return inert


def warn_of_idle(name: str, place: str, spell: Spell = as_flag) -> None:
    """Says that an option was given in vain, and why."""
    subject = {"prices": "the price list", "classes": "the table of classes"}.get(name) or spell(name)
    warn(f"{place}: {subject} changes nothing, since {_WHY_IDLE.get(name, 'the instance says so already')}")


class Planning(Struct, frozen=True):
    """`read` says what each means."""

    cost_per_km: float | None = None
    delay_per_km: float | None = None
    default_cost: float | None = None
    default_delay: float | None = None
    detour: float | None = None
    candidates: float | None = None
    months: float | None = None
    port_cost: float | None = None
    max_delay: float | None = None
    secure: bool | None = None
    protect_from: float | None = None
    protect_against: Literal["link", "node"] | None = None
    survive: Literal["link", "node"] | None = None
    max_detour_delay: float | None = None
    max_hops: float | None = None
    diverse_carriers: bool | None = None

    @classmethod
    def checked(cls, values: Mapping[str, Any], places: Mapping[str, str]) -> Self:
        problems = Problems()
        for name, value in values.items():
            if isinstance(value, Fault):
                problems.add(places[name], value.cause)
            elif expected := _unmet(name, value):
                problems.add(places[name], f"{name} must be {expected}, not {quote(value)}")
        problems.raise_if_any()
        return cls(**values)


PLANNING_OPTIONS = Planning.__struct_fields__


def _unmet(name: str, value: Any) -> str | None:
    if name in ("secure", "diverse_carriers"):
        return None if isinstance(value, bool) else "true or false"
    if name in ("protect_against", "survive"):
        return None if value in ("link", "node") else "'link' or 'node'"
    least, most = _LEAST.get(name, 0), _MOST_MONTHS if name == "months" else MAX_NUMBER
    is_sound = isinstance(value, int | float) and not isinstance(value, bool) and least <= value <= most
    if name == "candidates":
        return (
            None
            if value == math.inf or (is_sound and value == int(value))
            else "'all' or a whole number of 1 or more"
        )
    if name == "max_hops":
        return None if is_sound and value == int(value) and value < 2**63 else "a whole number of 1 or more"
    if name == "months":
        return None if is_sound else f"a number from 1 to {most:,}"
    return None if is_sound else f"a finite number of {least} or more"
