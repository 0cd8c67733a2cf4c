"""The sites that the nodes and links name, against which the other tables are read."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.text_cells import read_name
from linkwright.validation.doubts import plain_spelling
from linkwright.validation.field_types import records_in

_ENDS = ("source", "target")

Naming = dict[str, list[str]]
"""One column of names, with the ids of the nodes that bear each."""


class Sites:
    """A site goes by its id, its label, or a name in `aliases` that no other site has there."""

    def __init__(self, data: Mapping[str, Any], aliases: Sequence[Naming], more: Iterable[str] = ()) -> None:
        # Without nodes, the ends of the links are the sites.
        ends = () if data.get("nodes") else _ends(records_in(data.get("links")))
        self._ids = {name: name for name in (*ends, *more)} | _ids_by_name(_namings(data, aliases))
        self._spellings: dict[str, list[str]] | None = None

    def __contains__(self, name: str) -> bool:
        return name in self._ids

    def find(self, cell: Any) -> str | None:
        """The name in a cell as the other tables spell it, if it is a site's but for case and spacing."""
        if cell is None:
            return None
        if (name := read_name(cell)) in self._ids:
            return name
        if self._spellings is None:
            self._spellings = {}
            for known in self._ids:
                self._spellings.setdefault(plain_spelling(known), []).append(known)
        alike = self._spellings.get(plain_spelling(name), [])
        return alike[0] if len({self._ids[known] for known in alike}) == 1 else None

    def id_of(self, name: str) -> str | None:
        return self._ids.get(name)

    def identity(self, name: str) -> str:
        """What is the same for all names of a site, and for all spellings of an unknown one."""
        found = self.find(name)
        return f"?{plain_spelling(name)}" if found is None else f"={self._ids[found]}"


def name_ends_by_id(data: Mapping[str, Any], aliases: Sequence[Naming]) -> None:
    """One sheet may say `Berlin` where another says `BER`."""
    namings = _namings(data, aliases)
    for section in ("links", "transports") if any(namings[1:]) else ():
        ends = _ends(records := records_in(data.get(section)))
        # Where one site's number is another's code, the column that explains all ends is the one meant.
        ids = _ids_by_name(sorted(namings, key=lambda naming: not ends <= naming.keys()))
        for record in records:
            for end in _ENDS:
                if _is_name(name := record.get(end)):
                    record[end] = ids.get(str(name), name)


def aliases_in(nodes: Section | None) -> list[Naming]:
    """The columns of a nodes table that name its sites besides the id and the label."""
    if nodes is None or "id" not in nodes.columns:
        return []
    ids = [record.get("id") if isinstance(record, dict) else None for record in nodes.records]
    return [
        _naming((read_name(cell), id) for cell, id in zip(column.cells, ids, strict=True) if cell is not None)
        for column in nodes.columns["id"].others
    ]


def _namings(data: Mapping[str, Any], aliases: Sequence[Naming]) -> list[Naming]:
    nodes = records_in(data.get("nodes"))
    own = [_naming((node.get(field), node.get("id")) for node in nodes) for field in ("id", "label")]
    return [*own, *aliases]


def _naming(pairs: Iterable[tuple[Any, Any]]) -> Naming:
    naming: Naming = {}
    for name, id in pairs:
        if _is_name(name) and _is_name(id):
            naming.setdefault(str(name), []).append(str(id))
    return naming


def _ids_by_name(namings: Sequence[Naming]) -> dict[str, str]:
    """The first column that has a name decides on it."""
    owners = {name: ids for naming in reversed(namings) for name, ids in naming.items()}
    return {name: ids[0] for name, ids in owners.items() if len(set(ids)) == 1}


def _ends(records: Iterable[dict[str, Any]]) -> set[str]:
    return {str(name) for record in records for end in _ENDS if _is_name(name := record.get(end))}


def _is_name(value: object) -> bool:
    return type(value) in (str, int)
