"""Holds plain data to the type of a record. msgspec stops at the first fault; this finds each one."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import msgspec
from msgspec import inspect

from linkwright.validation.messages import quote, suggestion

Place = tuple[str | int, ...]
"""The keys and positions that lead to a value, such as `("links", 3, "cost")`."""

Report = Callable[[Place, str], None]

_JSON_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_NEVER_NULL = ("links", "transports")


@dataclass(frozen=True)
class Fault:
    """Stands for a value that a reader could not make out, to be reported along with all the others."""

    cause: str


def plain(value: object) -> Any:
    """Records as dicts and numpy values as Python's own. What has no plain form is left for `conform`."""
    return msgspec.to_builtins(value, builtin_types=(Decimal, bytes), enc_hook=_plain_scalar)


def records_in(listed: object) -> list[dict[str, Any]]:
    """Of data that is not validated yet. What is passed over here is left for `conform` to report."""
    return [record for record in listed if isinstance(record, dict)] if isinstance(listed, list) else []


def _plain_scalar(value: Any) -> object:
    if isinstance(value, float):
        return float(value)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    if hasattr(value, "dtype") and hasattr(value, "tolist") and value.dtype.kind != "c":
        return value.tolist()
    # No field takes bytes, so this is reported at its place.
    return type(value).__name__.encode()


def conform(data: object, kind: Any, report: Report, largest: float = math.inf) -> Any:
    """Reports every fault in `data`, and returns it tidied, with faulty values as `None`.

    An id may be a whole number, a number may be in quotes, and null stands for a field's default.
    """
    return _Walk(report, largest).value(data, inspect.type_info(kind), ())


@dataclass
class _Walk:
    report: Report
    largest: float

    def value(self, value: Any, kind: inspect.Type, place: Place) -> Any:
        if isinstance(kind, inspect.DictType) and isinstance(kind.value_type, inspect.UnionType):
            return self._options(value, place)
        optional = isinstance(kind, inspect.UnionType)
        if isinstance(kind, inspect.UnionType):
            if value is None:
                return None
            kind = next(member for member in kind.types if not isinstance(member, inspect.NoneType))

        if isinstance(value, Fault):
            tidy: Any = value
        elif isinstance(kind, inspect.FloatType):
            tidy = _number(value, kind, self.largest, optional)
        elif isinstance(kind, inspect.IntType):
            tidy = _count(value)
        elif isinstance(kind, inspect.StrType):
            tidy = _text(value, may_be_empty=not kind.min_length)
        elif isinstance(kind, inspect.BoolType):
            tidy = value if isinstance(value, bool) else _expected("true or false", value)
        elif isinstance(kind, inspect.LiteralType):
            tidy = _choice(value, [str(choice) for choice in kind.values])
        elif isinstance(kind, inspect.ListType):
            tidy = self._list(value, kind, place)
        elif isinstance(kind, inspect.DictType):
            tidy = self._dict(value, kind, place)
        else:
            assert isinstance(kind, inspect.StructType), kind
            tidy = self._record(value, kind, place)

        if isinstance(tidy, Fault):
            self.report(place, tidy.cause)
            return None
        return tidy

    def _options(self, value: Any, place: Place) -> dict[str, Any] | None:
        """A solution's reading options. What each value may be is for `read` to say."""
        try:
            return msgspec.convert(value, dict[str, bool | float | str | list[str]])
        except (msgspec.ValidationError, OverflowError, SystemError):
            self.report(place, "expected an object of numbers, texts, lists of texts, and true or false")
            return None

    def _list(self, value: Any, kind: inspect.ListType, place: Place) -> list[Any] | Fault:
        if not isinstance(value, list | tuple):
            return _expected("a list", value)
        return [self.value(item, kind.item_type, (*place, i)) for i, item in enumerate(value)]

    def _dict(self, value: Any, kind: inspect.DictType, place: Place) -> dict[str, Any] | Fault:
        if not isinstance(value, dict):
            return _expected("an object", value)
        return {key: self.value(item, kind.value_type, (*place, key)) for key, item in value.items()}

    def _record(self, value: Any, kind: inspect.StructType, place: Place) -> dict[str, Any] | Fault:
        if not isinstance(value, dict):
            return _expected("an object with named fields", value)
        tidy = {}
        for field in kind.fields:
            name = field.encode_name
            if value.get(name) is None and not field.required and name not in _NEVER_NULL:
                continue  # Exports write null where a table has a blank.
            if name in value:
                tidy[name] = self.value(value[name], field.type, (*place, name))
            elif field.required:
                self.report(place, f"the field {name!r} is missing")
        if kind.forbid_unknown_fields and len(tidy) < len(value):
            names = [field.encode_name for field in kind.fields]
            for key in value:
                if key not in names:
                    hint = suggestion(str(key), names) or f"; the fields are {', '.join(names)}"
                    self.report(place, f"unknown field {quote(key)}{hint}")
        return tidy


def _expected(what: str, value: object) -> Fault:
    if isinstance(value, bytes):
        found = f"a value of type {quote(value.decode(errors='replace'))}"
    elif isinstance(value, str):
        found = f"the text {quote(value)}"
    elif isinstance(value, list | dict):
        found = "a list" if isinstance(value, list) else "an object"
    else:
        found = quote(value)
    return Fault(f"expected {what}, found {found}")


def _number(value: object, kind: inspect.FloatType, largest: float, optional: bool) -> float | Fault:
    if isinstance(value, str) and _JSON_NUMBER.fullmatch(value):
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        return _expected("a number", value)
    non_negative = kind.ge is not None
    hint = "; leave it out for no limit" if optional and non_negative else ""
    try:
        number = float(value)
    except (OverflowError, ValueError):
        return Fault(f"{quote(value)} is too large{hint}")
    if not math.isfinite(number):
        return Fault(f"must be a finite number, found {number}{hint}")
    if non_negative and number < 0:
        return Fault(f"must not be negative, found {number:.15g}{hint}")
    if kind.le is not None and (number > kind.le or (number <= 0 and not non_negative)):
        least = "" if non_negative else "above 0 and "
        return Fault(f"must be {least}at most 1 (0.8 is 80%), found {number:.15g}")
    if kind.gt is not None and number <= 0:
        return Fault(f"must be above 0, found {number:.15g}")
    if abs(number) > largest:
        return Fault(f"{number:.15g} is too large: numbers go up to {largest:g}{hint}")
    return number


def _count(value: object) -> int | Fault:
    if isinstance(value, str) and _JSON_NUMBER.fullmatch(value):
        value = float(value)
    if isinstance(value, float | Decimal) and float(value).is_integer():
        value = int(value)
    return value if type(value) is int and 0 <= value < 2**63 else _expected("a count", value)


def _text(value: object, may_be_empty: bool) -> str | Fault:
    if isinstance(value, int) and not isinstance(value, bool) and value.bit_length() <= 128:
        return str(value)
    if not isinstance(value, str):
        return _expected("text", value)
    if not value and not may_be_empty:
        return Fault("must not be empty")
    try:
        value.encode()
    except UnicodeEncodeError:
        return Fault(f"{quote(value)} is not valid Unicode text")
    return value


def _choice(value: object, choices: list[str]) -> str | Fault:
    if isinstance(value, str) and value in choices:
        return value
    fault = _expected(f"one of {', '.join(map(repr, choices))}", value)
    return Fault(fault.cause + suggestion(value, choices)) if isinstance(value, str) else fault
