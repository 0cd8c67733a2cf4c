"""A result's lists as records that a data frame can hold."""

import math
from typing import Any

import msgspec

from linkwright.planning.availability_list import availability_records
from linkwright.planning.differences import change_records
from linkwright.planning.order_list import capacity_cell, order_records
from linkwright.result import Diagnosis, Result

_WORDS = str(capacity_cell(None))


class NoLimit(float):
    """Infinity, since Arrow refuses words among numbers.

    It also prints as the workbook's words and equals them, because released programs look for those.
    """

    __hash__ = float.__hash__

    def __eq__(self, other: object) -> bool:
        return other in (math.inf, _WORDS)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __str__(self) -> str:
        return _WORDS


def result_records(result: Result) -> dict[str, Any]:
    lists = with_defaults(result) | with_defaults(result.diagnosis or Diagnosis())
    sheets = {"orders": order_records, "changes": change_records, "availability": availability_records}
    for name, records in sheets.items():
        rows = records(result)
        lists[name] = [{heading: _typed(heading, cell) for heading, cell in row.items()} for row in rows]
    return {name: records for name, records in lists.items() if isinstance(records, list)}


def with_defaults(value: Any) -> Any:
    """Records as dicts that have every field."""
    if isinstance(value, msgspec.Struct):
        fields = zip(value.__struct_encode_fields__, msgspec.structs.astuple(value), strict=True)
        return {name: with_defaults(field) for name, field in fields}
    return [with_defaults(item) for item in value] if isinstance(value, list) else value


def _typed(heading: str, cell: object) -> object:
    return NoLimit(math.inf) if cell == _WORDS and "capacity" in heading else cell
