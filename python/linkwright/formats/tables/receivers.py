"""Several targets in one cell, each of which gets a transport of its own."""

import re
from typing import Any

from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.sites import Sites
from linkwright.support.text import distinct_name
from linkwright.validation import check_count
from linkwright.validation.field_types import records_in


def split_receivers(transports: Section, sites: Sites) -> bool:
    """Returns whether any cell has several."""
    targets = [
        _targets(record.get("target"), sites) if isinstance(record, dict) else []
        for record in transports.records
    ]
    if not any(targets):
        return False
    check_count(sum(max(1, len(own)) for own in targets), "transports", transports.table.origin)
    taken = {str(record.get("id")) for record in records_in(transports.records)}

    def copies(record: dict[str, Any], names: list[str]) -> list[dict[str, Any]]:
        if len(names) == 1 or not isinstance(id := record.get("id"), str | int):
            return [record | {"target": names[0]}]
        return [record | {"id": distinct_name(f"{id} to {name}", taken), "target": name} for name in names]

    pairs = zip(transports.records, targets, strict=True)
    transports.spread([copies(record, names) if names else [record] for record, names in pairs])
    return any(len(names) > 1 for names in targets)


def _targets(cell: object, sites: Sites) -> list[str]:
    """Empty for a cell that is one name. A comma may be part of one, so it parts only those of sites."""
    if isinstance(cell, list | tuple):
        return list(dict.fromkeys(map(str, cell)))
    if not isinstance(cell, str) or not re.search(r"[;,|\n]", cell) or cell in sites or sites.find(cell):
        return []
    names = []
    for part in filter(None, map(str.strip, re.split(r"[;|\n]", cell))):
        finer = [name.strip() for name in part.split(",")]
        names += finer if not sites.find(part) and all(map(sites.find, finer)) else [part]
    return list(dict.fromkeys(names)) if any(map(sites.find, names)) else []
