"""Tables for a terminal."""

from collections.abc import Sequence
from typing import NamedTuple

from linkwright.support.text import printable

_SHORTEST = 5


class Column(NamedTuple):
    heading: str
    """It may have several lines, so users' text in it must be `printable` already."""
    cells: Sequence[str]
    right: bool = False
    """For figures, which are never shortened."""


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # Slow to load.

    return cell_len(text)


def lay_out(columns: Sequence[Column], width: int | None = None, spare: Sequence[int] = ()) -> list[str]:
    """The lines of a table, the headings first.

    To fit `width`, it leaves out the columns at the positions `spare` in turn, and then shortens text.
    """
    headings = [[printable(line) for line in column.heading.split("\n")] for column in columns]
    depth = max(map(len, headings))
    texts = {
        at: [*heading, *[""] * (depth - len(heading)), *map(printable, column.cells)]
        for at, (heading, column) in enumerate(zip(headings, columns, strict=True))
    }
    widths = {at: max(map(width_of, cells)) for at, cells in texts.items()}
    gap = 2

    def too_wide() -> bool:
        return width is not None and sum(widths.values()) + gap * (len(widths) - 1) > width

    for at in spare:
        if too_wide():
            del widths[at]
    least = {at: max([_SHORTEST, *map(width_of, texts[at][depth:] * columns[at].right)]) for at in widths}
    while too_wide() and (loose := [at for at in widths if widths[at] > least[at]]):
        widths[max(loose, key=widths.__getitem__)] -= 1
    gap -= too_wide()
    fitted = [[_fit(text, room, columns[at].right) for text in texts[at]] for at, room in widths.items()]
    return [(" " * gap).join(cells).rstrip() for cells in zip(*fitted, strict=True)]


def _fit(text: str, room: int, right: bool) -> str:
    """A long name loses its middle, since names often differ only at their ends."""
    kept, fitting = min(len(text), room), text
    while width_of(fitting) > room:
        kept -= 1
        fitting = text[: kept - kept // 2] + "~" + text[len(text) - kept // 2 :]
    padding = " " * (room - width_of(fitting))
    return padding + fitting if right else fitting + padding
