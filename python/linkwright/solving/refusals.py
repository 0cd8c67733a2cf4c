"""What each method cannot take. `auto` takes everything."""

from collections.abc import Callable

from linkwright.errors import UnsupportedError
from linkwright.solving.numbering import Numbered
from linkwright.solving.settings import Method

_Features = dict[str, Callable[[Numbered], bool]]

_NOT_LINEAR: _Features = {
    "availability targets (min_availability)": lambda numbered: numbered.has_availability_targets
}
_BEYOND_THE_PAPER: _Features = {
    "restoration": lambda numbered: any(transport.restoration for transport in numbered.transports),
    "duplex links": lambda numbered: any(link.duplex for link in numbered.links),
    "ports and routers": lambda numbered: numbered.has_ports,
    **_NOT_LINEAR,
}
_REFUSED: dict[Method, _Features] = {
    "auto": {},
    "ld": _BEYOND_THE_PAPER,
    "cg": _BEYOND_THE_PAPER,
    "mip": _NOT_LINEAR,
}


def refused_features(method: Method, numbered: Numbered) -> str:
    """Those of an instance that a method cannot take, in words. It is empty if there are none."""
    return ", nor ".join(words for words, is_used in _REFUSED[method].items() if is_used(numbered))


def other_methods(method: Method, numbered: Numbered) -> str:
    """Those that take an instance, as in `auto, ld or cg`."""
    *first, last = (each for each in _REFUSED if each != method and not refused_features(each, numbered))
    return f"{', '.join(first)} or {last}" if first else last


def refuse_unsupported(method: Method, numbered: Numbered) -> None:
    if features := refused_features(method, numbered):
        raise UnsupportedError(
            f"method {method} does not take {features}; use method {other_methods(method, numbered)}"
        )
