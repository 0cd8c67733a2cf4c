"""A solution together with its instance, read with the options that the solution records."""

import warnings
from contextlib import suppress
from typing import Any

import click

from linkwright.analysis.checker import check
from linkwright.cli.reading import ReadInstance
from linkwright.cli.terminal import say
from linkwright.errors import InputError
from linkwright.formats import READING_OPTIONS, read_solution
from linkwright.instance import Instance
from linkwright.planning.provenance import as_flags, provenance_of, remember
from linkwright.result import Result
from linkwright.validation.messages import quote


def read_solved(read_instance: ReadInstance, instance_path: str, path: str) -> tuple[Instance, Result]:
    """An instance that was saved with the options worked in cannot take them again, and is read without."""
    result = read_solution(path)
    recorded = _recorded(result, path)

    def attempt(options: dict[str, Any]) -> tuple[Instance, list[warnings.WarningMessage]]:
        with warnings.catch_warnings(record=True) as said:
            return read_instance(instance_path, options), said

    def fits(instance: Instance) -> bool:
        return result.cost is None or not check(instance, result)

    def without_them() -> Instance | None:
        with suppress(InputError):
            if fits((plain := attempt({}))[0]):
                say(f"Read without the options that {path} records, which do not fit.", err=True)
                return _solved(*plain, path)
        return None

    if not recorded:
        return _solved(read_instance(instance_path), [], path), result
    try:
        instance, said = attempt(recorded)
    except InputError as error:
        if (other := without_them()) is not None:
            return other, result
        hint = f"{path} records the options {as_flags(recorded)}, which were used too"
        raise InputError([*error.problems, hint]) from None
    if not fits(instance) and (other := without_them()) is not None:
        return other, result
    say(f"Read with the options that {path} records: {as_flags(recorded)}", err=True)
    return _solved(instance, said, path), result


def _solved(instance: Instance, said: list[warnings.WarningMessage], path: str) -> Instance:
    for warning in said:
        warnings.warn(warning.message, stacklevel=1)
    remember(instance, provenance_of(instance)._replace(solution=path))
    return instance


def _recorded(result: Result, path: str) -> dict[str, Any]:
    """Those that the command was not given itself. A solution can have no other file read."""
    declared = {name: option for name, _, option in READING_OPTIONS if option.role not in ("table", "design")}
    for name, value in result.options.items():
        if (option := declared.get(name)) is None:
            raise InputError(f"{path}, options: {quote(name)} is no option that a solution can record")
        is_text = option.role != "syntax" or isinstance(value, str | list)
        if isinstance(value, list) != option.repeatable or not is_text:
            raise InputError(f"{path}, options.{name}: cannot be {quote(value)}")
    given = click.get_current_context().params
    return {name: value for name, value in result.options.items() if given.get(name) in (None, ())}
