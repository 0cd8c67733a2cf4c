"""A traffic matrix as people type it. Rows are sources, and columns targets."""

import re
from dataclasses import dataclass, field

from linkwright.formats.ledger.sorting import Entries
from linkwright.formats.measures import BARE, Measure, split_heading
from linkwright.formats.size_checks import too_many
from linkwright.formats.tables.cells import CellReader
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.headings import meaning_of
from linkwright.formats.tables.matrix_frame import Frame, is_dash
from linkwright.formats.tables.matrix_lines import End, Line, Side
from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.sites import Sites
from linkwright.formats.tables.table import Row, Table, cell_at
from linkwright.formats.tables.titles import title_measure
from linkwright.formats.tables.totals import is_total
from linkwright.formats.tables.vocabulary import is_hidden
from linkwright.instance import Instance
from linkwright.support.text import distinct_name
from linkwright.support.units import known_unit
from linkwright.validation.field_types import Fault
from linkwright.validation.messages import Problems, quote, warn
from linkwright.validation.size_limits import MAX_RECORDS

_LEGEND = r"(?i)[(\[](rows?|col(umn)?s?|down|across|from|to|\W*)[)\]]"
_LINE_AT_THE_END = r"\b(E1|T1|E3|DS3|STM-\d+|OC-\d+)$"


@dataclass
class Matrix(Section):
    header_row: int = 0
    label_column: str = ""
    cell_columns: list[str] = field(default_factory=list)
    """For each record."""

    def place(self, record: int, field: object = None) -> str:
        row = self.header_row if field == "target" else self.row_numbers[record]
        return (
            f"{self.table.place(row)}, "
            f"{self.label_column if field == 'source' else self.cell_columns[record]}"
        )


def read_matrix(table: Table, frame: Frame, sites: Sites, context: Context) -> Matrix:
    header_row, body = table.rows[frame.header][0], _body(table, frame)
    matrix = Matrix(table, {}, [], [], header_row, table.column(frame.labels))
    rows, columns = _lines(matrix, frame, body)
    problems = Problems()
    down, across = Side("row", sites, problems), Side("column", sites, problems)
    right = columns[frame.labels + 1 :]
    for row in rows:
        down.take(row, right)
    for column in columns[: frame.labels] + right:
        across.take(column, down.lines, may_be_traffic=column.at > frame.labels)
    sources, targets = down.ends(across.lines), across.ends(down.lines)
    reader = CellReader(table, [("size", row.cells[frame.labels + 1 :]) for row in rows], context.decimal)
    unit = _stated_unit(table, frame, [body[note.at] for note in down.notes])
    if unit.way == "each" and _has_both_ways(sources, targets):
        unit = unit._replace(way=None)
    entries = Entries("size", unit, table.origin, rank=2)
    ids: set[str] = set()
    for source in sources:
        for target in targets:
            cell = source.line.cells[target.line.at]
            if cell is None or target.identity == source.identity or is_dash(cell):
                continue
            if (size := reader.read("size", cell)) == 0 and size is not False:
                continue
            if isinstance(size, Fault) and size.cause.startswith("expected"):
                size = Fault(f"{size.cause}; for no traffic, leave the cell blank or write 0 or -")
            id = distinct_name(f"{source.name}-{target.name}", ids)
            record = {"id": id, "source": source.name, "target": target.name, "size": size}
            matrix.records.append(record)
            matrix.row_numbers.append(body[source.line.at][0])
            matrix.cell_columns.append(target.line.mention)
            measure = reader.measure(cell)
            if own := across.units.get(source.line.at) or down.units.get(target.line.at):
                measure = measure.within(own)
            entries.add(record, measure, matrix.place, len(matrix.records) - 1)
        if len(matrix.records) > MAX_RECORDS:
            raise too_many("transports", MAX_RECORDS, table.place(matrix.row_numbers[MAX_RECORDS]))
    problems.raise_if_any()
    context.note(
        table.name, None, "transports, from each row to each column", entries.enter_into(context.ledger)
    )
    _warn_if_turned(table, frame)
    return matrix


def _body(table: Table, frame: Frame) -> list[Row]:
    """The rows below the header, all as wide as the widest. A merged figure holds for each target."""
    below = table.rows[frame.header + 1 :]
    width = max(len(frame.headings), *(len(cells) for _, cells in below))
    body = {number: cells + [None] * (width - len(cells)) for number, cells in below}
    for merge in table.merged:
        if frame.labels < merge.left < min(merge.right, width) and merge.top in body:
            spanned = range(merge.left + 1, min(merge.right + 1, len(frame.headings)))
            named = [index for index in spanned if frame.headings[index] is not None]
            for number, _ in table.rows_of(merge):
                for index in named:
                    body[number][index] = body[number][merge.left]
    return list(body.items())


def _lines(matrix: Matrix, frame: Frame, body: list[Row]) -> tuple[list[Line], list[Line]]:
    table, rows, columns = matrix.table, [], []
    for index, (number, cells) in enumerate(body):
        # `Total` may stand further left than the names of the sites.
        name = next(filter(is_total, cells[: frame.labels]), None) if cells[frame.labels] is None else None
        place = f"{table.place(number)}, {matrix.label_column}"
        rows.append(Line(index, name or cells[frame.labels], f"row {number}", place, cells))
    for index, crossing in enumerate(zip(*(cells for _, cells in body), strict=True)):
        # `Total` may also stand a row higher, beside a `To` that spans the sites.
        higher = cell_at(table.rows[frame.header - 1][1], index) if frame.header else None
        name = higher if (own := cell_at(frame.headings, index)) is None and is_total(higher) else own
        mention = table.column(index, name)
        columns.append(
            Line(index, name, mention, f"{table.place(matrix.header_row)}, {mention}", [*crossing])
        )
    return rows, columns


def _has_both_ways(sources: list[End], targets: list[End]) -> bool:
    filled = {
        (source.identity, target.identity)
        for source in sources
        for target in targets
        if (cell := source.line.cells[target.line.at]) not in (None, 0, "0") and not is_dash(cell)
    }
    return all((target, source) in filled for source, target in filled)


def _stated_unit(table: Table, frame: Frame, notes: list[Row]) -> Measure:
    """The unit in the corner or, failing that, in a title or a note."""
    texts = [cell for cell in frame.headings[: frame.labels + 1] if isinstance(cell, str)]
    # Brackets in the corner are meant as a unit. In a title they may hold anything.
    texts = [re.sub(_LEGEND, "", text) for text in texts if not is_hidden(text)]
    corners = [split_heading(re.sub(_LINE_AT_THE_END, r"(\g<0>)", text.strip()))[1] for text in texts]
    stated = [measure for measure in corners if measure.unit or measure.scale]
    for measure in stated:
        if (unit := known_unit(measure.unit, "rate")) and unit.kind == "rate":
            return measure
    title = title_measure(table, table.rows[: frame.header] + notes, "rate")
    return stated[0] if stated and title == BARE else title


def _warn_if_turned(table: Table, frame: Frame) -> None:
    """A legend such as `To \\ From`, or `To` alone, may mean that the rows are the targets."""
    side = " ".join(cell for cell in frame.headings[: frame.labels + 1] if isinstance(cell, str))
    higher = table.rows[frame.header - 1][1][frame.labels + 1 :] if frame.header else []
    legend = " ".join([side, *(cell for cell in higher if isinstance(cell, str))])[:200]
    ends = [meaning_of(word, "transports").field for word in re.findall(r"\w{2,}", legend)]
    ends = [end for end in ends if end in ("source", "target")]
    corner = meaning_of(frame.headings[frame.labels], "transports").field
    if corner == "target" or ends == ["target", "source"]:
        warn(
            f"{table.place(table.rows[frame.header][0])}: traffic is taken to flow from each row to each "
            f"column, though {quote(legend)} names the target first; if it flows the other way, transpose"
        )


def warn_of_directions(instance: Instance, origin: str) -> None:
    """People mean a triangle, or a symmetric matrix, in either of two ways."""
    sizes = {(transport.source, transport.target): transport.size for transport in instance.transports}
    is_one_way = instance.directed or any(link.duplex for link in instance.links)
    if len(sizes) < 3:
        return
    if is_one_way and not any((target, source) in sizes for source, target in sizes):
        warn(
            f"{origin}: each figure of the matrix flows only from its row to its column, "
            "and links count each direction apart. If it flows both ways, fill in the other triangle"
        )
    elif not is_one_way and all(
        sizes.get((target, source)) == size for (source, target), size in sizes.items()
    ):
        warn(
            f"{origin}: the matrix is symmetric, and both directions share a link's capacity, so each figure "
            "counts twice. If it should count once, keep one triangle, or use --duplex"
        )
