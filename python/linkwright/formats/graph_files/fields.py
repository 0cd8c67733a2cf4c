"""Finds the fields of nodes and links among a graph's attributes."""

import math
import re
from collections.abc import Callable
from typing import Any

from linkwright.conformance import Fault
from linkwright.formats.graph_files.raw import Attributes
from linkwright.problems import closest, quote, warn

NODE_FIELDS = {
    "label": "label",
    "x": "x",
    "y": "y",
    **dict.fromkeys(("lon", "long", "lng", "longitude"), "lon"),
    **dict.fromkeys(("lat", "latitude"), "lat"),
}
LINK_FIELDS = {
    **{name: name for name in ("id", "cost", "protocol", "existing", "upgrades")},
    "unitcost": "unit_cost",
    **dict.fromkeys(("delay", "latency"), "delay"),
    **dict.fromkeys(("capacity", "bandwidth"), "capacity"),
    "linkspeedraw": "speed",
}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_NETWORKX_LIST_MARK = "_networkx_list_start"


class FieldFinder:
    """Other attributes are passed over, with one warning for each that looks like a field."""

    def __init__(self, fields: dict[str, str], ignored: tuple[str, ...] = ()) -> None:
        self._fields = fields
        self._meanings: dict[str, str | None] = dict.fromkeys(ignored)

    def record(self, attributes: Attributes, place: str) -> dict[str, Any]:
        record: dict[str, Any] = {}
        for name, raw in attributes:
            if name not in self._meanings:
                self._meanings[name] = self._meaning(name, place)
            field = self._meanings[name]
            value = raw.strip() if isinstance(raw, str) else raw
            if (
                field is None
                or value is None
                or (isinstance(value, str) and value in ("", _NETWORKX_LIST_MARK))
            ):
                continue
            value = _CONVERTERS.get(field, _number)(value)
            if field == "upgrades" and isinstance(value, list) and isinstance(record.get(field), list):
                record[field] += value
            elif field in record and record[field] != value:
                record[field] = Fault(f"is given twice, the second time as {quote(name)}")
            else:
                record[field] = value
        for limit in ("capacity", "speed"):
            if record.get(limit) == math.inf:
                record[limit] = None
        return record

    def _meaning(self, name: str, place: str) -> str | None:
        word = re.sub(r"[\W_]", "", name).lower()
        if word in self._fields:
            return self._fields[word]
        telling = [known for known in self._fields if len(known) > 3 and not known.startswith("link")]
        if len(self._meanings) < 1_000:
            guess = closest(word, telling, 0.8) or next((known for known in telling if known in word), None)
            if guess and self._fields[guess] not in ("label", "lon", "lat"):
                warn(
                    f"{place}: the attribute {quote(name)} is ignored; did you mean {self._fields[guess]!r}?"
                )
        return None


def _number(value: object) -> object:
    if not isinstance(value, str):
        return value
    try:
        return float(value.replace("_", "?"))
    except ValueError:
        return Fault(f"expected a plain number such as 1200.5, found {quote(value)}")


def _truth(value: object) -> object:
    return _TRUTH.get(str(value).lower(), value)


def _upgrades(value: object) -> object:
    upgrades = [value] if isinstance(value, dict) else value
    if not isinstance(upgrades, list):
        return value
    return [
        {"capacity": None, **{key: _number(part) for key, part in one.items()}}
        if isinstance(one, dict)
        else one
        for one in upgrades
    ]


_CONVERTERS: dict[str, Callable[[object], object]] = {
    "id": str,
    "label": str,
    "protocol": lambda value: value.lower() if isinstance(value, str) else value,
    "existing": _truth,
    "upgrades": _upgrades,
}
