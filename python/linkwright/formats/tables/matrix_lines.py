"""Sorts the rows and the columns of a matrix into sites, totals, units and notes."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from linkwright.formats.measures import Measure, measure_of
from linkwright.formats.tables.contents import is_rate
from linkwright.formats.tables.matrix_frame import is_dash
from linkwright.formats.tables.sites import Sites
from linkwright.formats.tables.text_cells import read_name
from linkwright.formats.tables.totals import adds_up, figures_in, is_total, may_be_a_site
from linkwright.formats.tables.vocabulary import REMARKS, fold, is_hidden
from linkwright.support.units import known_unit
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import Problems, quote, warn


class Line(NamedTuple):
    """A row or a column."""

    at: int
    """A row's position below the header, or a column's in the table."""
    name: Any
    mention: str
    place: str
    cells: list[Any]
    """By the position of the lines that cross it."""


class End(NamedTuple):
    name: str
    """As the other tables spell it."""
    identity: str
    line: Line


@dataclass
class Side:
    """The rows or the columns."""

    noun: Literal["row", "column"]
    sites: Sites
    problems: Problems
    lines: list[Line] = field(default_factory=list)
    """Those that hold figures."""
    notes: list[Line] = field(default_factory=list)
    units: dict[int, Measure] = field(default_factory=dict)
    """What a line of units says of each line that crosses it."""

    def take(self, line: Line, crossing: list[Line], *, may_be_traffic: bool = True) -> None:
        cells = {each.at: cell for each in crossing if (cell := line.cells[each.at]) is not None}
        cells = {at: cell for at, cell in cells.items() if not is_dash(cell)}
        if cells and may_be_traffic and self.sites.find(line.name):
            self.lines.append(line)
        elif is_hidden(line.name):
            return
        elif cells and all(map(_unit_in, cells.values())) and (len(cells) > 1 or self.noun == "column"):
            self.units |= {at: unit for at, cell in cells.items() if (unit := _unit_in(cell))}
        elif not cells or not may_be_traffic or fold(line.name) in REMARKS:
            self.notes.append(line)
        elif any(map(is_rate, cells.values())):
            self.lines.append(line)
        elif (self.noun == "row" or line.name is None) and all(map(self.sites.find, cells.values())):
            self._refuse_other_names(line, crossing)
        else:
            self.notes.append(line)
            if len(cells) > 1 or line.name is not None:
                warn(f"{line.place}: ignored this {self.noun}, which is no site's and holds no numbers")

    def _refuse_other_names(self, line: Line, crossing: list[Line]) -> None:
        """A long matrix may repeat its names, but other ones begin another matrix."""
        for across in crossing:
            name = self.sites.find(line.cells[across.at])
            if name and self.sites.identity(name) != self.sites.identity(read_name(across.name)):
                cause = f"names {quote(name)} in {across.mention}, as another matrix would; join the two"
                self.problems.add(line.place, cause)
                return

    def ends(self, crossing: list[Line]) -> list[End]:
        """The site of each line that is no total."""
        ends: dict[str, End] = {}
        for line in self.lines:
            if line.name is None:
                cure = f"give its {'source' if self.noun == 'row' else 'target'}, or 'Total'"
                self.problems.add(line.place, f"this {self.noun} of the matrix has no name; {cure}")
            elif isinstance(line.name, Fault):
                self.problems.add(line.place, line.name.cause)
            elif not is_total(line.name) or self._is_site(line, crossing):
                name = self.sites.find(line.name) or read_name(line.name)
                end = End(name, self.sites.identity(name), line)
                if (first := ends.setdefault(end.identity, end)) is not end:
                    cause = f"{quote(read_name(line.name))} has a {self.noun} already, {first.line.mention}"
                    self.problems.add(line.place, f"{cause}; keep one")
        return list(ends.values())

    def _is_site(self, line: Line, crossing: list[Line]) -> bool:
        """Asks the other tables and the figures about a line that is named like a total."""
        name, site = read_name(line.name), self.sites.find(line.name)
        others = [
            other
            for other in self.lines
            if other is not line and (not is_total(other.name) or self.sites.find(other.name) == other.name)
        ]
        if any(other.name == site for other in others) and site != name:
            site = None  # `Sum` beside the site `SUM`.
        sums = {
            across.mention: (line.cells[across.at], [other.cells[across.at] for other in others])
            for across in crossing
            if not is_total(across.name)
        }
        wrong = next((mention for mention, terms in sums.items() if adds_up(*terms) is False), None)
        if site is None and wrong and may_be_a_site(name):
            cause = f"{quote(name)} is no site of the other tables, nor is it the sum in {wrong}"
            self.problems.add(line.place, f"{cause}; list the site, or put # before the name")
        elif site is None and wrong:
            warn(f"{line.place}: passed over as a total, though it is not the sum in {wrong}")
        elif (
            site
            and not wrong
            and line.name.strip() == name
            and any(_is_long(*each) for each in sums.values())
        ):
            cure = f"put # before a total, or write the site in single quotes, as {quote(site)}"
            self.problems.add(line.place, f"{quote(name)} is a site, but holds the others' sums; {cure}")
        return site is not None


def _is_long(total: Any, parts: list[Any]) -> bool:
    """Whether a sum has several terms. One figure may equal another by chance."""
    return bool(figures_in(total)) and sum(any(figures_in(part).values()) for part in parts) > 1


def _unit_in(cell: Any) -> Measure | None:
    """The measure of a cell that holds only a unit such as `Gbit/s`."""
    measure = measure_of(cell) if isinstance(cell, str) and not is_rate(cell) else None
    unit = known_unit(measure.unit) if measure else None
    return measure if unit and unit.kind == "rate" else None
