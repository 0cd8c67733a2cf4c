"""The instances of a sweep, each with a name that tells it from the others."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from linkwright.errors import InputError, LinkwrightError
from linkwright.formats.tables.vocabulary import TABLES, fold
from linkwright.instance import Instance
from linkwright.support.atomic_files import FilePath
from linkwright.validation import validate
from linkwright.validation.messages import quote

_WHOLE_INSTANCES = (".json", ".dow", ".xlsx", ".xls", ".ods")


class Source(NamedTuple):
    """An instance, or the error that reading it gave."""

    name: str
    content: Instance | LinkwrightError


Instances = Instance | FilePath | Iterable[Instance | FilePath | Source]


def load(instances: Instances, read: Callable[[str], Instance]) -> list[Source]:
    """Reads and validates everything. One bad instance among many is kept as its error."""
    many = isinstance(instances, Iterable) and not isinstance(instances, str)
    given: list[object] = list(instances) if many else [instances]  # type: ignore[arg-type]
    entries = [entry for each in given for entry in _expand(each)]
    if not entries:
        raise InputError("a sweep needs at least one instance")
    sources = [_load(entry, read) for entry in entries]
    errors = [source.content for source in sources if isinstance(source.content, LinkwrightError)]
    if len(errors) == len(sources):
        raise InputError(line for error in errors for line in str(error).splitlines())

    shared = Counter(source.name for source in sources)
    for position, (source, entry) in enumerate(zip(sources, entries, strict=True)):
        if shared[source.name] > 1:
            has_own_path = isinstance(entry, Path) and entries.count(entry) == 1
            name = str(entry) if has_own_path else f"{source.name} #{position + 1}"
            sources[position] = source._replace(name=name)
    return sources


def _expand(entry: object) -> list[Instance | Source | Path]:
    """A folder stands for the instance files in it, unless it is itself an instance made of tables."""
    if isinstance(entry, Instance | Source):
        return [entry]
    if not isinstance(entry, str | os.PathLike):
        raise InputError(f"expected an Instance or the path of one, found {quote(entry)}")
    path = Path(entry)
    try:
        files = sorted(file for file in path.iterdir() if not file.name.startswith((".", "~$")))
    except (OSError, ValueError):
        return [path]
    if _holds_tables(path):
        return [path]
    return [file for file in files if file.suffix.lower() in _WHOLE_INSTANCES or _holds_tables(file)] or [
        path
    ]


def _holds_tables(folder: Path) -> bool:
    """Links may be proposed, so sites and traffic are enough."""
    tables = {TABLES.get(fold(file.stem)) for file in folder.glob("*")}
    return "links" in tables or {"nodes", "transports"} <= tables


def _load(entry: Instance | Source | Path, read: Callable[[str], Instance]) -> Source:
    if isinstance(entry, Source):
        return entry
    try:
        instance = validate(entry) if isinstance(entry, Instance) else read(str(entry))
    except LinkwrightError as error:
        return Source(str(entry.name if isinstance(entry, Instance) else entry), error)
    return Source(instance.name, instance)
