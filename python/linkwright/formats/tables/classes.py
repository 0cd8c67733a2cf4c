"""The table of classes, whose rows fill the blanks of the transports in each class."""

from typing import Any

from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.text_cells import is_placeholder
from linkwright.validation import Locate, build_instance
from linkwright.validation.doubts import plain_spelling
from linkwright.validation.field_types import Fault, Place
from linkwright.validation.messages import Problems, closest, quote, warn

_SIMILARITY = 0.8
_SAFEGUARDS = ("protection", "restoration")


def fill_from_classes(transports: object, classes: Section, locate: Locate, unkept: list[str]) -> bool:
    """Returns whether any transport is in one of the classes."""
    rows, unknown, is_used = _rows_by_class(classes), dict[str, str](), False
    for i, transport in enumerate(transports if isinstance(transports, list) else ()):
        if not isinstance(transport, dict) or not isinstance(name := transport.get("class"), str | int):
            continue
        if row := rows.get(plain_spelling(str(name))):
            # A transport's own protection stands in for the restoration of its class, and the reverse.
            is_safeguarded = any(transport.get(field) in ("link", "node") for field in _SAFEGUARDS)
            for field, value in row.items():
                if not (is_safeguarded and field in _SAFEGUARDS):
                    transport.setdefault(field, value)
            transport["class"], is_used = row["class"], True
        elif not is_placeholder(str(name)):
            unknown.setdefault(str(name), locate(("transports", i, "class")) or classes.table.origin)
    problems = Problems()
    for name, place in unknown.items():
        cause = f"the table of classes has no row for {quote(name)}"
        if alike := closest(name, (str(row["class"]) for row in rows.values()), _SIMILARITY):
            problems.add(place, f"{cause}; did you mean {quote(alike)}? If not, add one")
        else:
            warn(f"{place}: {cause}, so its transports keep only their own rules")
            unkept.append(f"class {quote(name)}")
    problems.raise_if_any()
    return is_used


def _rows_by_class(classes: Section) -> dict[str, dict[str, Any]]:
    """Each row is validated as a transport, so that a fault is named once and in its own cell."""

    def locate(place: Place) -> str:
        return classes.place(int(place[1]), place[2] if len(place) > 2 else None)

    problems, first, samples = Problems(), dict[str, int](), list[object]()
    for i, row in enumerate(classes.records):
        if isinstance(row, Fault):
            samples.append(row)
            continue
        name = row["class"]
        if not isinstance(name, Fault) and (earlier := first.setdefault(plain_spelling(str(name)), i)) != i:
            cause = f"the class {quote(name)} is in row {classes.row_numbers[earlier]} already"
            problems.add(classes.place(i, "class"), cause)
        sample = {"id": i, "source": "site", "target": "site", "size": 0, **row}
        # What these two ask for depends on the transport itself.
        for field in ("direction", "diverse_carriers"):
            if isinstance(flag := sample.pop(field, None), Fault):
                problems.add(classes.place(i, field), flag.cause)
        samples.append(sample)
    build_instance({"nodes": [{"id": "site"}], "transports": samples}, classes.table.origin, locate, problems)
    return {name: classes.records[i] for name, i in first.items()}
