"""SNDlib's native text: sections in parentheses, with one node, link or demand a line."""

import io
import re
from collections.abc import Iterable

from linkwright.errors import InputError
from linkwright.formats.sndlib.content import MAX_MODULES, Content, Demand, Module, Site, Span
from linkwright.validation import check_count
from linkwright.validation.messages import quote, suggestion

_WORD = r"([^\s()]++)\s*+"
_ENDS = rf"{_WORD}\(\s*+{_WORD}{_WORD}\)\s*+"
_SECTION = re.compile(r"([A-Za-z_]++)\s*+\(\s*+(\))?")
_NODE = re.compile(rf"{_WORD}(?:\(\s*+(?:{_WORD}{_WORD})?\)\s*+(?:\(\s*+\)|\[\s*+\]|\{{\s*+\}})?)?")
_LINK = re.compile(rf"{_ENDS}{_WORD * 4}\(([^()]*+)\)")
_DEMAND = re.compile(_ENDS + _WORD * 3)


def parse_native(text: str, origin: str, needed: Iterable[str]) -> Content:
    content = Content(origin)
    readers = {"NODES": _node, "LINKS": _link, "DEMANDS": _demand, "META": None, "ADMISSIBLE_PATHS": None}
    seen: set[str] = set()
    section, depth = "", 0
    for number, whole_line in enumerate(io.StringIO(text, newline=None), 1):
        line = re.split(r"(?:^|(?<=[\s()]))#", whole_line, maxsplit=1)[0].strip()
        if not line:
            continue
        if not seen and line.startswith("?"):
            _check_header(line, f"{origin}, line {number}")
        elif depth <= 0:
            opening = _SECTION.fullmatch(line)
            section = opening[1].upper() if opening else line
            if opening is None or section not in readers:
                cause = f"expected a section such as 'NODES (', found {quote(line)}"
                content.complain(number, cause + suggestion(section, readers))
                content.problems.raise_if_any()
            else:
                seen.add(section)
                depth = 0 if opening[2] else 1
        elif line == ")":
            depth -= 1
        elif reader := readers[section]:
            reader(content, line, number)
            check_count(
                max(len(content.nodes), len(content.links), len(content.demands)), section.lower(), origin
            )
        elif section == "ADMISSIBLE_PATHS":
            depth += line.count("(") - line.count(")")
    if depth > 0:
        content.problems.add(origin, f"the file ends inside the {section} section")
    elif missing := [name for name in map(str.upper, needed) if name not in seen]:
        content.problems.add(origin, f"there is no {' or '.join(missing)} section")
    return content


def _check_header(line: str, place: str) -> None:
    kind = re.search(r"type:\s*(\w+)", line)
    if kind and kind[1].lower() != "network":
        raise InputError(f"{place}: this SNDlib file is of type {quote(kind[1])}; a network is needed")
    version = re.search(r"version:\s*(\d+)", line)
    if version and version[1] != "1":
        raise InputError(f"{place}: only version 1 of the SNDlib format can be read")


def _node(content: Content, line: str, number: int) -> None:
    match = _NODE.fullmatch(line)
    if match is None:
        return content.complain(number, f"expected a node as 'id ( x y )', found {quote(line)}")
    position = None
    if match[2]:
        x, y = (content.number(word, number, "coordinate", signed=True) for word in match.group(2, 3))
        position = x, y
    content.nodes.append(Site(number, match[1], position))


def _link(content: Content, line: str, number: int) -> None:
    match = _LINK.fullmatch(line)
    if match is None:
        shape = "id ( source target ) capacity capacity_cost routing_cost setup_cost ( modules )"
        return content.complain(number, f"expected a link as {shape!r}, found {quote(line)}")
    words = match[8].split(maxsplit=2 * MAX_MODULES)
    if len(words) > 2 * MAX_MODULES:
        return content.complain(number, f"a link can have at most {MAX_MODULES:,} modules")
    if len(words) % 2:
        return content.complain(number, "each module needs a capacity and a cost")
    content.count_modules(len(words) // 2, number)
    names = ("preinstalled capacity", "preinstalled cost", "routing cost", "setup cost")
    capacity, cost, routing_cost, setup_cost = (
        content.number(word, number, name) for word, name in zip(match.groups()[3:7], names, strict=True)
    )
    modules = [
        Module(content.number(size, number, "module capacity"), content.number(price, number, "module cost"))
        for size, price in zip(words[::2], words[1::2], strict=True)
    ]
    preinstalled = Module(capacity, cost)
    content.links.append(
        Span(number, match[1], match[2], match[3], preinstalled, routing_cost, setup_cost, modules)
    )


def _demand(content: Content, line: str, number: int) -> None:
    match = _DEMAND.fullmatch(line)
    if match is None:
        shape = "id ( source target ) routing_unit value hop_limit"
        return content.complain(number, f"expected a demand as {shape!r}, found {quote(line)}")
    unit = content.number(match[4], number, "routing unit")
    value = content.number(match[5], number, "demand value")
    hops = content.hop_limit(match[6], number)
    content.demands.append(Demand(number, match[1], match[2], match[3], unit, value, hops))
