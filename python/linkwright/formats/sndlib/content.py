"""What an SNDlib file holds, in either syntax. Numbers are decimal, so that sums and products are exact."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from linkwright.validation import check_count
from linkwright.validation.messages import Problems, quote
from linkwright.validation.size_limits import MAX_NUMBER

MAX_MODULES = 1_000
"""The modules that one link offers."""

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)


class Module(NamedTuple):
    capacity: Decimal
    cost: Decimal


class Site(NamedTuple):
    line: int
    id: str
    position: tuple[Decimal, Decimal] | None


class Span(NamedTuple):
    """A link as SNDlib states it."""

    line: int
    id: str
    source: str
    target: str
    preinstalled: Module
    routing_cost: Decimal
    setup_cost: Decimal
    modules: list[Module]


class Demand(NamedTuple):
    line: int
    id: str
    source: str
    target: str
    routing_unit: Decimal
    value: Decimal
    max_hops: Decimal | None


@dataclass
class Content:
    origin: str
    nodes: list[Site] = field(default_factory=list)
    links: list[Span] = field(default_factory=list)
    demands: list[Demand] = field(default_factory=list)
    problems: Problems = field(default_factory=Problems)
    _modules: int = 0

    def count_modules(self, more: int, line: int) -> None:
        """Before they are read, since each takes many times the memory of its text."""
        self._modules += more
        check_count(self._modules, "modules", f"{self.origin}, up to line {line}")

    def complain(self, line: int, cause: str) -> None:
        self.problems.add(f"{self.origin}, line {line}", cause)

    def number(self, word: str, line: int, what: str, *, signed: bool = False) -> Decimal:
        """The number in `word`. A wrong one is noted as a problem, and reading goes on."""
        if not _NUMBER.fullmatch(word):
            self.complain(line, f"expected a number for the {what}, found {quote(word)}")
        elif abs(float(word)) > MAX_NUMBER:
            self.complain(line, f"the {what} {quote(word)} is too large: numbers go up to {MAX_NUMBER:g}")
        elif float(word) < 0 and not signed:
            self.complain(line, f"the {what} must not be negative, found {quote(word)}")
        else:
            return Decimal(repr(float(word)))
        return Decimal(0)

    def hop_limit(self, word: str, line: int) -> Decimal | None:
        return None if word.upper() == "UNLIMITED" else self.number(word, line, "hop limit")
