"""Tells a traffic matrix from a list, and finds its names. They must be those of sites."""

from typing import Any, NamedTuple

from linkwright.formats.tables.contents import is_figure, is_rate
from linkwright.formats.tables.headings import Choices, fields_in
from linkwright.formats.tables.sites import Sites
from linkwright.formats.tables.table import Table, cell_at
from linkwright.formats.tables.text_cells import read_name
from linkwright.formats.tables.totals import is_total
from linkwright.formats.tables.vocabulary import REQUIRED
from linkwright.validation.size_limits import MAX_COLUMNS

_MOST_TITLE_ROWS = 20
_MOST_LABEL_COLUMNS = 4
_DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2015\u2212_.\u00b7/\\ "


class Frame(NamedTuple):
    header: int
    """Its position among the rows."""
    labels: int
    """The column that names the sources."""
    headings: list[Any]
    """The header's cells, with a blank corner where it has none, as R writes it."""


def find_frame(table: Table, sites: Sites, choices: Choices) -> Frame | None:
    """Where a matrix has its names, or `None` if the table is none."""
    top = [cells for _, cells in table.rows[:_MOST_TITLE_ROWS]]
    if table.from_code:
        top = top[:1]
    if any(_heads_a_list(cells, sites, choices) for cells in top):
        return None
    best, best_fit = None, (0, 0)
    for header, cells in enumerate(top):
        is_short = table.separator and all(len(row) == len(cells) + 1 for _, row in table.rows[header + 1 :])
        headings = [None, *cells] if is_short and sites.find(cells[0]) else cells
        for labels in range(
            min(_MOST_LABEL_COLUMNS, len(headings)) if table.from_code else _MOST_LABEL_COLUMNS
        ):
            frame = Frame(header, labels, headings)
            # Of two rows or columns that name the same sites, the inner one is next to the figures.
            if all(fit := _fit(table, frame, sites)) and fit >= best_fit:
                best, best_fit = frame, fit
    return best


def is_dash(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.strip(_DASHES)


def _heads_a_list(cells: list[Any], sites: Sites, choices: Choices) -> bool:
    """`From` and `To` alone may be the legend of a matrix, and `A` and `B` its sites."""
    words = {cell for cell in cells if isinstance(cell, str) and not is_figure(cell)}
    if words.issuperset(REQUIRED["transports"]):
        return True
    words = {word for word in words if not sites.find(word) and not is_total(word)}
    return len(words) > 2 and {"source", "target"} <= fields_in(words, "transports", choices)


def _fit(table: Table, frame: Frame, sites: Sites) -> tuple[int, int]:
    """How many sites the header and the labels name, or none if the header is rather a list's record."""
    corner, names = frame.headings[: frame.labels + 1], frame.headings[frame.labels + 1 :]
    above = [cells[frame.labels :] for _, cells in table.rows[: frame.header]]
    if any(map(sites.find, corner)) or any(_is_record(cells, sites) for cells in above):
        return 0, 0
    rows = [cells for _, cells in table.rows[frame.header + 1 : frame.header + 1 + MAX_COLUMNS]]
    labels = {read_name(cell) for row in rows if (cell := cell_at(row, frame.labels)) is not None}
    heads = {read_name(cell) for cell in names if cell is not None}
    # Numbers all along are a header only if the rows repeat them, and nothing else heads the table.
    is_numbers = all(map(is_figure, [corner[-1], *heads]))
    if is_numbers and (not heads <= labels or any(len(cells) - cells.count(None) > 2 for cells in above)):
        return 0, 0

    def is_site(name: str) -> bool:
        """A word on both sides is meant as one, and will be reported as unknown."""
        return sites.find(name) is not None or (name in heads and name in labels and _is_word(name))

    columns = [
        i for i, cell in enumerate(names, len(corner)) if cell is not None and is_site(read_name(cell))
    ]
    has_figures = any(is_rate(cell := cell_at(row, i)) or is_dash(cell) for row in rows for i in columns)
    return (len(columns), sum(map(is_site, labels))) if has_figures else (0, 0)


def _is_record(cells: list[Any], sites: Sites) -> bool:
    return any(map(is_figure, cells[1:])) and sites.find(cells[0]) is not None


def _is_word(name: str) -> bool:
    return not (is_figure(name) or is_dash(name) or is_total(name))
