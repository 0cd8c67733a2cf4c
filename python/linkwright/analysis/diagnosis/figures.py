"""The figures in a cause, with the instance's units. What is worked out is rounded to the safe side."""

from collections.abc import Callable

from linkwright.instance import Instance
from linkwright.support.text import number, rounded_room, rounded_up, with_unit


def as_delay(instance: Instance, value: float, rounded: Callable[[float], str] = rounded_up) -> str:
    return with_unit(rounded(value), instance.units.delay)


def as_limit(instance: Instance, value: float) -> str:
    """A delay limit, as it was stated."""
    return as_delay(instance, value, number)


def as_size(instance: Instance, value: float) -> str:
    return with_unit(rounded_up(value), instance.units.capacity)


def as_room(instance: Instance, value: float) -> str:
    return with_unit(rounded_room(value), instance.units.capacity)
