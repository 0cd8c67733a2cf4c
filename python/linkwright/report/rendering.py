"""The templates, and the one gate through which users' text enters them."""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files

import jinja2
from markupsafe import Markup

from linkwright.planning.availability_list import (
    availability_words,
    minutes_down,
    nines_words,
    part_minutes,
    part_name,
    target_words,
)
from linkwright.planning.bill_words import bill_lines, round_sum
from linkwright.planning.differences import change_records, difference_lines
from linkwright.planning.order_list import modules_of, monthly, ports_cost, without_ports
from linkwright.planning.router_orders import router_orders_of, router_tally, router_words
from linkwright.report.facts import LinkFacts, TransportFacts
from linkwright.support import text
from linkwright.support.text import number, printable


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def share(fraction: float) -> str:
    """A whole percentage that is 0% or 100% only when it is so."""
    if 0 < fraction < 0.01:
        return "<1%"
    return ">99%" if 0.99 < fraction < 1 - 1e-9 else f"{fraction:.0%}"


def fullest_first(rows: Iterable[LinkFacts | TransportFacts]) -> list[LinkFacts | TransportFacts]:
    return sorted(rows, key=lambda row: 1 if row.fill is None else -row.fill)


def _legible(value: object) -> object:
    """Spells out control characters, which escaping leaves alone and XML forbids."""
    return value if isinstance(value, Markup | int | float) else printable(str(value))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        finalize=_legible,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    figures = (text.amount, text.kilometres, text.money, number, text.percent, text.prices_in_a_column)
    words = (text.counted, text.headed, text.with_unit, modules_of)
    rounded = (text.rounded_down, text.rounded_room, text.rounded_up, round_sum, share)
    money = (bill_lines, change_records, difference_lines, monthly, ports_cost, without_ports)
    rules = (availability_words, minutes_down, nines_words, part_minutes, part_name, target_words)
    routers = (router_orders_of, router_tally, router_words)
    for function in (*figures, *words, *rounded, *money, *rules, *routers, fullest_first):
        environment.filters[function.__name__] = function
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
