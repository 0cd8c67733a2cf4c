"""What is said of each reading option. The signature of `read` declares them, for the command line too."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args

from msgspec import Struct

Role = Literal["table", "setting", "syntax", "design", "rule"]
Figure = float | str
"""A number, or a text that is read as a cell is."""
DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}


class Option(NamedTuple):
    role: Role
    """A `table` takes the place of a section, and a `setting` that of one in the settings. A `syntax` option
    says how to understand a file, a `design` is a solution to build on, and a `rule` names links."""
    metavar: str | None
    help: str
    repeatable: bool = False


class Declared(NamedTuple):
    name: str
    kind: object
    """The type of a value that is given."""
    option: Option


class Request(Struct, frozen=True):
    """The arguments of `read`. The dicts hold only what was given."""

    origin: str
    tables: dict[str, str]
    settings: dict[str, Any]
    sndlib_model: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    node_names: str | None = None
    column: Sequence[str] = ()
    sheet: Sequence[str] = ()
    ignore: Sequence[str] = ()

    @property
    def is_plain(self) -> bool:
        """Whether the file is all there is, so that nothing need be loaded for tables."""
        return not (self.tables or self.settings or self.column or self.sheet or self.ignore)


def declared_by(function: Callable[..., object]) -> list[Declared]:
    """The arguments that are annotated as `Annotated[kind | None, Option(...)]`."""
    return [
        Declared(name, get_args(annotation.__origin__)[0], annotation.__metadata__[0])
        for name, annotation in function.__annotations__.items()
        if hasattr(annotation, "__metadata__")
    ]


def listed(given: object) -> list[str]:
    """The values of a repeatable option."""
    if isinstance(given, Mapping):
        return [f"{key}={name}" for key, names in given.items() for name in listed(names)]
    return list(map(str, given if isinstance(given, Iterable) and not isinstance(given, str) else [given]))
