"""Finds the tables of an instance: in a file, among the sheets of a workbook, or in a folder."""

import shlex
import warnings
from collections import Counter
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

from linkwright.errors import InputError
from linkwright.formats.decoding import decode, is_workbook, read_bytes
from linkwright.formats.recognition import refuse_foreign
from linkwright.formats.size_checks import check_table_size
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.delimited import parse_delimited
from linkwright.formats.tables.header import has_columns_of
from linkwright.formats.tables.likeness import has_figures, has_rates, seeming_section
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.vocabulary import OFFERS, REQUIRED, RULE_TABLES, TABLES, fold
from linkwright.support.atomic_files import FilePath, reason
from linkwright.support.text import listing
from linkwright.validation.messages import closest, quote, warn

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_SIMILARITY = 0.8
_MOST_GUESSES = 3
"""For one section, other than the prices, which may well come in many sheets.

An orders workbook has a sheet for each site, and nobody reads a warning that names them all.
"""

Tables = dict[str, list[Table]]
"""Only a price list may come in several."""


class _Shelf(NamedTuple):
    """The sheets of a workbook or the files of a folder."""

    origin: str
    noun: str
    stems: dict[str, str]
    """Each name without its suffix."""
    open: Callable[[str, str], Table]
    """Takes a name and the section that it is read as."""

    @property
    def shown(self) -> list[str]:
        return [name for name in self.stems if not name.startswith("#")]


def parse_tables(
    data: bytes, origin: str, section: str, encoding: str | None, context: Context
) -> list[Table]:
    """A text file, or the sheets of a workbook that are named for the section, or its only one."""
    if not is_workbook(data):
        refuse_foreign(data, origin)
        check_table_size(data, origin)
        return [parse_delimited(decode(data, origin, encoding), origin, section)]
    book = _workbook(data, origin)
    names = _names_by_section(book, context).get(section) or [_only_sheet(book, section, context)]
    return [book.open(name, section) for name in names]


def tables_in_workbook(data: bytes, origin: str, given: Collection[str], context: Context) -> Tables:
    """Each table that has a sheet and is not `given` apart. A lone sheet counts as the links."""
    book = _workbook(data, origin)
    names = _names_by_section(book, context)
    if not names.keys() & {"links", "nodes"}:
        names["links"] = [_only_sheet(book, "links", context)]
    tables = _tables_on(book, names, given, context)
    return {section: own for section, own in tables.items() if own[0].rows or section == "links"}


def tables_in_folder(folder: str, given: Collection[str], encoding: str | None, context: Context) -> Tables:
    def open_file(name: str, section: str) -> Table:
        path = str(Path(folder, name))
        table = parse_tables(read_bytes(path), path, section, encoding, Context())[0]
        table.name = name
        return table

    try:
        shelf = _Shelf(folder, "file", _table_files(Path(folder)), open_file)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {reason(error)}") from None
    names = _names_by_section(shelf, context)
    if not names.keys() & {"links", "nodes"}:
        context.choices.refuse_unused(only_sheets=True)
        _refuse_misspelt(shelf, shelf.shown, {*names, *given})
        cause = "the folder has no links.csv, links.tsv or links.xlsx"
        raise InputError([f"{folder}: {cause}", *_survey(shelf, shelf.shown, context)])
    return _tables_on(shelf, names, given, context)


def file_for(folder: Path, section: str) -> str | None:
    """The one that reading the folder would take for this section."""
    try:
        stems = _table_files(folder)
    except (OSError, ValueError):
        return None
    return next(
        (name for name, stem in stems.items() if TABLES.get(fold(stem)) == section and name[0] != "#"), None
    )


def warn_of_unread_neighbours(links: FilePath, given: Collection[str]) -> None:
    """A links table is read alone, though a file beside it may hold a limit."""
    for section in ("settings", *OFFERS, *RULE_TABLES):
        if section not in given and (name := file_for(Path(links).parent, section)):
            warn(f"{Path(links).with_name(name)} was not read; name it with --{section}, or give the folder")


def _tables_on(
    shelf: _Shelf, names: dict[str, list[str]], given: Collection[str], context: Context
) -> Tables:
    """Opens the named tables, and says which others there are."""
    tables = {
        section: [shelf.open(name, section) for name in own]
        for section, own in names.items()
        if section not in given
    }
    # Earlier releases passed over these names, so a table of another kind is no error.
    later = (*RULE_TABLES, "modules", "prices") if "links" in names else RULE_TABLES
    for section in sorted(tables.keys() & later):
        table = tables[section][0]
        is_meant = context.choices.names_table(section) if section in RULE_TABLES else has_rates(table)
        if table.rows and not (is_meant or has_columns_of(table, section, context.choices)):
            del tables[section]
            columns = listing(REQUIRED[section])
            warn(f"{table.origin}: ignored, since a table of {section} has the columns {columns}")
            context.unkept.append(f"{shelf.noun} {quote(table.name)}")
    read = {table.name for own in tables.values() for table in own}
    for name in (name for name in shelf.stems if name not in read):
        context.note(name, None, None)
    named = {name for own in names.values() for name in own}
    others = [name for name in shelf.shown if name not in named and not context.choices.ignores(name)]
    _refuse_misspelt(shelf, others, {*names, *given})
    if others:
        *seems, cure = _survey(shelf, others, context)
        warn(f"{shelf.origin}: ignored the {shelf.noun}s {'; '.join(seems)}. {cure}")
    return tables


def _survey(shelf: _Shelf, names: list[str], context: Context) -> list[str]:
    """What each of these tables seems to be, and the flags that would read them so."""
    lines, unnamed, guesses = [], 0, Counter[str | None]()
    flags: list[str] = []
    for name in names:
        with warnings.catch_warnings(action="ignore"):
            try:
                table = shelf.open(name, "links")
            except InputError:
                table = Table(name, [])
            section = seeming_section(table, context.choices)
        guesses[section] += 1
        if section not in (None, "prices") and guesses[section] > _MOST_GUESSES:
            unnamed += 1
        elif section:
            lines.append(f"{quote(name)}, which seems to be the {section}")
            flags += ["--sheet", f"{section}={name}"]
        else:
            lines.append(f"{quote(name)}, which is no table of ours")
        if section or has_figures(table):
            context.unkept.append(f"{shelf.noun} {quote(name)}")
    lines += [f"and {unnamed:,} more"] if unnamed else []
    cure = f"To read them so, add {shlex.join(flags)}" if flags else "To read one, add --sheet TABLE=NAME"
    return [*lines, cure] if names else []


def _table_files(folder: Path) -> dict[str, str]:
    files = sorted(file for file in folder.iterdir() if file.suffix.lower() in _SUFFIXES)
    # Office programs and macOS leave files of their own beside ours.
    return {file.name: file.stem for file in files if not file.name.startswith((".", "~"))}


def _workbook(data: bytes, origin: str) -> _Shelf:
    from linkwright.formats.tables.workbooks import open_workbook

    book = open_workbook(data, origin)
    return _Shelf(
        origin, "sheet", {title: title for title in book.titles}, lambda title, _: book.table(title)
    )


def _names_by_section(shelf: _Shelf, context: Context) -> dict[str, list[str]]:
    """Those that the user has chosen, and for the other sections those that are called so."""
    chosen = context.choices.tables_among(shelf.stems)
    found: dict[str, list[str]] = {}
    for name in shelf.shown:
        section = TABLES.get(fold(shelf.stems[name]))
        is_free = section not in chosen and not any(name in own for own in chosen.values())
        if section and is_free and not context.choices.ignores(name):
            found.setdefault(section, []).append(name)
    for section, own in (found | chosen).items():
        if len(own) > 1 and not (section == "prices" and section in chosen):
            both = f"{quote(own[0])} and {quote(own[1])}"
            raise InputError(f"{shelf.origin}: {both} could both be the {section}; choose one with --sheet")
    return found | chosen


def _refuse_misspelt(shelf: _Shelf, names: list[str], present: Collection[str]) -> None:
    missing = set(TABLES.values()) - {*present, "prices", *RULE_TABLES}
    for name in names:
        if section := closest(fold(shelf.stems[name]), missing, _SIMILARITY):
            cure = "To have it ignored, put # before its name"
            raise InputError(f"{shelf.origin}: unknown table {quote(name)}; did you mean {section!r}? {cure}")


def _only_sheet(book: _Shelf, section: str, context: Context) -> str:
    names = [name for name in book.shown if not context.choices.ignores(name)]
    with warnings.catch_warnings(action="ignore"):
        filled = [name for name in names if book.open(name, section).rows]
    if len(filled) != 1:
        context.choices.refuse_unused(only_sheets=True)
        raise InputError(
            [f"{book.origin}: no sheet is named {section!r}. The sheets are:", *_survey(book, names, context)]
        )
    return filled[0]
