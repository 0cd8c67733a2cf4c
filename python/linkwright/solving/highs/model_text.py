"""A minimisation as the text of an LP file or a free MPS file, piece by piece.

HiGHS writes both too, but GLPK refuses its LP files, and it needs several times the memory.
"""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linkwright.solving.highs.adapter import Columns, Rows

Names = NDArray[np.bytes_]
Blocks = Iterable[tuple[str, Rows]]
"""Named groups of rows. Each row is an equation or an upper limit."""

_PIECE = 2**14
_TERMS_PER_LINE = 4
"""Some readers take no more than 255 characters."""


def lp_text(names: Names, columns: Columns, blocks: Blocks) -> Iterator[bytes]:
    yield b"minimize\n cost:"
    for at, (name, cost) in enumerate(_each(names, columns.costs)):
        yield _term(at, cost, name)
    yield b"\nsubject to\n"
    for block, rows in blocks:
        yield from _lp_rows(block.encode(), rows, names)
        del rows  # Before the next are built.
    yield b"bounds\n"
    for name, upper in _each(names, columns.upper):
        if upper < math.inf:
            yield b" %b <= %b\n" % (name, _figure(upper))
    yield b"general\n"
    yield from (b" %b\n" % name for name, is_whole in _each(names, columns.whole) if is_whole)
    yield b"end\n"


def _lp_rows(block: bytes, rows: Rows, names: Names) -> Iterator[bytes]:
    entries = rows.entries
    order = np.argsort(entries.rows, kind="stable")
    terms = (
        term for some in _pieces(order) for term in _each(entries.values[some], names[entries.columns[some]])
    )
    counts = np.bincount(entries.rows, minlength=len(rows.upper))
    for row, (count, limit, is_equation) in enumerate(
        _each(counts, rows.upper, np.equal(rows.lower, rows.upper)), 1
    ):
        # GLPK refuses a row without terms.
        total = b"".join([_term(at, *next(terms)) for at in range(count)]) or _term(0, 0.0, names[0])
        yield b" %b_%d:%b %b %b\n" % (block, row, total, b"=" if is_equation else b"<=", _figure(limit))


def _term(at: int, value: float, name: bytes) -> bytes:
    space = b"\n  " if at and not at % _TERMS_PER_LINE else b" "
    return b"%b%b%b %b" % (space, b"+" * (value >= 0), _figure(value), name)


def mps_text(names: Names, columns: Columns, blocks: Blocks) -> Iterator[bytes]:
    # Some readers need the word FREE.
    yield b"NAME linkwright FREE\nROWS\n N cost\n"
    kept = []
    for block, rows in blocks:
        kept.append(_ByColumn(block.encode(), rows))
        for row, (is_equation,) in enumerate(_each(np.equal(rows.lower, rows.upper)), 1):
            yield b" %b %b_%d\n" % (b"E" if is_equation else b"L", kept[-1].name, row)
        del rows  # Before the next are built.
    yield b"COLUMNS\n"
    in_marks = False
    for first in range(0, len(names), _PIECE):
        some = slice(first, first + _PIECE)
        lines = [[b"cost " + _figure(cost)] for cost in columns.costs[some].tolist()]
        for each in kept:
            for column, row, value in each.entries(first, first + _PIECE):
                lines[column - first].append(b"%b_%d %b" % (each.name, row + 1, _figure(value)))
        for (name, is_whole), own in zip(_each(names[some], columns.whole[some]), lines, strict=True):
            if is_whole != in_marks:
                in_marks = is_whole
                yield _marker(is_whole)
            yield b"".join([b" %b %b\n" % (name, line) for line in own])
    yield _marker(False) * in_marks + b"RHS\n"
    for each in kept:
        for row, limit in _each(each.limited, each.limits):
            yield b" limit %b_%d %b\n" % (each.name, row + 1, _figure(limit))
    yield b"BOUNDS\n"
    for name, upper in _each(names, columns.upper):
        yield b" UP bound %b %b\n" % (name, _figure(upper)) if upper < math.inf else b" PL bound %b\n" % name
    yield b"ENDATA\n"


class _ByColumn:
    """A block of rows in little memory, since MPS lists the entries of all blocks column by column."""

    def __init__(self, name: bytes, rows: Rows) -> None:
        order = np.argsort(rows.entries.columns, kind="stable")
        self.name, self.limited = name, np.flatnonzero(rows.upper)
        self.limits = rows.upper[self.limited]
        self._columns = rows.entries.columns.astype(np.int32)[order]
        self._rows = rows.entries.rows.astype(np.int32)[order]
        self._values = rows.entries.values[order]

    def entries(self, first: int, beyond: int) -> Iterator[tuple[Any, ...]]:
        some = slice(*np.searchsorted(self._columns, np.array([first, beyond], np.int32)))
        return _each(self._columns[some], self._rows[some], self._values[some])


def _marker(begins: bool) -> bytes:
    return b" marker 'MARKER' '%b'\n" % (b"INTORG" if begins else b"INTEND")


@lru_cache(_PIECE)
def _figure(value: float) -> bytes:
    return repr(float(value) + 0.0).removesuffix(".0").encode()


def _pieces(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    return (array[first : first + _PIECE] for first in range(0, len(array), _PIECE))


def _each(*arrays: NDArray[Any]) -> Iterator[tuple[Any, ...]]:
    """The arrays side by side as Python's values, few of which exist at once."""
    for pieces in zip(*map(_pieces, arrays), strict=True):
        yield from zip(*(piece.tolist() for piece in pieces), strict=True)
