"""What a table seems to be, whatever it is called."""

from linkwright.formats.measures import split_heading
from linkwright.formats.tables.contents import contents_of, is_figure
from linkwright.formats.tables.header import KEYS, named_fields
from linkwright.formats.tables.headings import Choices, fields_in
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.vocabulary import RATE_NAME, REQUIRED, fold
from linkwright.support.units import known_unit
from linkwright.validation.size_limits import MAX_TITLE_ROWS


def seeming_section(table: Table, choices: Choices) -> str | None:
    """The one whose columns it names best. Both ends are the surest sign, and then all required columns."""
    top = [cells for _, cells in table.rows[:MAX_TITLE_ROWS]]
    side = [cells[0] for cells in top if isinstance(cells[0], str)]
    if any(len({*side} & {cell for cell in cells[1:] if isinstance(cell, str)}) > 2 for cells in top):
        return "transports"  # A matrix.
    fits = {"settings": (False, False, len(fields_in(side, "settings", choices)))}
    for section in ("prices", "nodes", "transports", "links", "classes", "routers"):
        if (fields := named_fields(table, section, choices)) >= KEYS[section] and len(fields) > 1:
            fits[section] = "source" in fields, fields.issuperset(REQUIRED[section]), len(fields)
    best = max(fits, key=fits.__getitem__)
    return best if fits[best][-1] > 1 else None


def has_figures(table: Table) -> bool:
    return any(is_figure(cell) for _, cells in table.rows[:MAX_TITLE_ROWS] for cell in cells)


def has_rates(table: Table) -> bool:
    """Whether a heading or a cell near the top speaks of bandwidth."""
    texts = [cell for _, cells in table.rows[:MAX_TITLE_ROWS] for cell in cells if isinstance(cell, str)]
    for text in texts:
        name, measure = split_heading(text)
        if RATE_NAME.fullmatch(fold(name)) or ((unit := known_unit(measure.unit)) and unit.kind == "rate"):
            return True
    return any(contents_of([text]) == "rates" for text in texts)
