"""What a table seems to be, whatever it is called."""

from linkwright.formats.measures import split_heading
from linkwright.formats.tables.contents import contents_of, is_figure
from linkwright.formats.tables.header_rows import KEYS, with_one_header
from linkwright.formats.tables.headings import Choices, fields_in
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.vocabulary import RATE_NAME, REQUIRED, fold
from linkwright.support.units import known_unit
from linkwright.validation.size_limits import MAX_TITLE_ROWS


def seeming_section(table: Table, choices: Choices) -> str | None:
    """The one of which a row near the top names all required columns, or else the most."""
    top = [cells for _, cells in table.rows[:MAX_TITLE_ROWS]]
    side = [cells[0] for cells in top if isinstance(cells[0], str)]
    if any(len({*side} & {cell for cell in cells[1:] if isinstance(cell, str)}) > 2 for cells in top):
        return "transports"  # A matrix.
    fits = [(False, 1, None), (False, len(fields_in(side, "settings", choices)), "settings")]
    for section in ("prices", "nodes", "transports", "links"):
        for _, cells in with_one_header(table, section, choices).rows[:MAX_TITLE_ROWS]:
            if (fields := fields_in(cells, section, choices)) >= KEYS[section] and len(fields) > 1:
                # Both ends are a surer sign than all else.
                is_whole = fields.issuperset(REQUIRED[section])
                fits.append(("source" in fields, len(fields) + 10 * is_whole, section))
    return max(fits, key=lambda fit: fit[:2])[2]


def has_figures(table: Table) -> bool:
    return any(is_figure(cell) for _, cells in table.rows[:MAX_TITLE_ROWS] for cell in cells)


def has_rates(table: Table) -> bool:
    """Whether a heading or a cell near the top speaks of bandwidth."""
    texts = [cell for _, cells in table.rows[:MAX_TITLE_ROWS] for cell in cells if isinstance(cell, str)]
    return any(
        RATE_NAME.fullmatch(fold(name)) or ((unit := known_unit(measure.unit)) and unit.kind == "rate")
        for name, measure in map(split_heading, texts)
    ) or any(contents_of([text]) == "rates" for text in texts)
