"""SNDlib's XML."""

from collections.abc import Collection
from decimal import Decimal

from linkwright.errors import InputError
from linkwright.formats.sndlib.content import MAX_MODULES, Content, Demand, Module, Site, Span
from linkwright.formats.xml_tree import Element
from linkwright.validation.messages import quote, suggestion

# What each element may hold. Anything else could be a misspelt limit, so it is refused.
_CHILDREN = {
    "network": ("meta", "networkStructure", "demands"),
    "networkStructure": ("nodes", "links"),
    "nodes": ("node",),
    "node": ("coordinates",),
    "coordinates": ("x", "y"),
    "links": ("link",),
    "link": ("source", "target", "routingCost", "setupCost", "preInstalledModule", "additionalModules"),
    "preInstalledModule": ("capacity", "cost"),
    "additionalModules": ("addModule",),
    "addModule": ("capacity", "cost"),
    "demands": ("demand",),
    "demand": ("source", "target", "routingUnit", "demandValue", "maxPathLength", "admissiblePaths"),
}
_REPEATED = ("node", "link", "addModule", "demand")


def parse_elements(root: Element, origin: str, needed: Collection[str]) -> Content:
    if root.tag != "network":
        raise InputError(f"{origin}: expected an SNDlib <network>, found the element {quote(root.tag)}")
    if root.attributes.get("version", "1").partition(".")[0] != "1":
        raise InputError(f"{origin}: only version 1 of the SNDlib format can be read")
    content = Content(origin)
    _check_children(content, root)
    for path in (("networkStructure", "nodes"), ("networkStructure", "links"), ("demands",)):
        if path[-1] in needed and not root.all(*path):
            content.problems.add(origin, f"there is no <{path[-1]}> element")
    content.nodes = [_node(content, node) for node in root.all("networkStructure", "nodes", "node")]
    content.links = [_link(content, link) for link in root.all("networkStructure", "links", "link")]
    content.demands = [_demand(content, demand) for demand in root.all("demands", "demand")]
    return content


def _check_children(content: Content, parent: Element) -> None:
    known, seen = _CHILDREN[parent.tag], set()
    for child in parent.children:
        if child.tag not in known:
            hint = suggestion(child.tag, known)
            content.complain(child.line, f"unknown element {quote(child.tag)} in <{parent.tag}>{hint}")
        elif child.tag in seen and child.tag not in _REPEATED:
            content.complain(child.line, f"<{parent.tag}> has a second <{child.tag}>")
        elif child.tag in _CHILDREN:
            _check_children(content, child)
        seen.add(child.tag)


def _text(content: Content, parent: Element, tag: str, default: str | None = None) -> tuple[str, int]:
    """The text of a child and its line. Without a default, the child is required."""
    for child in parent.all(tag):
        return child.text, child.line
    if default is None:
        content.complain(parent.line, f"<{parent.tag}> has no <{tag}>")
    return default or "0", parent.line


def _number(content: Content, parent: Element, tag: str, default: str | None = None) -> Decimal:
    return content.number(*_text(content, parent, tag, default), f"<{tag}>", signed=tag in ("x", "y"))


def _identity(content: Content, element: Element) -> tuple[int, str, str, str]:
    source, target = (_text(content, element, end)[0] for end in ("source", "target"))
    return element.line, element.attributes.get("id", ""), source, target


def _node(content: Content, node: Element) -> Site:
    positions = [(_number(content, at, "x"), _number(content, at, "y")) for at in node.all("coordinates")]
    return Site(node.line, node.attributes.get("id", ""), positions[0] if positions else None)


def _modules(content: Content, elements: list[Element]) -> list[Module]:
    if len(elements) > MAX_MODULES:
        content.complain(elements[0].line, f"a link can have at most {MAX_MODULES:,} modules")
    return [Module(_number(content, one, "capacity"), _number(content, one, "cost")) for one in elements]


def _link(content: Content, link: Element) -> Span:
    preinstalled = _modules(content, link.all("preInstalledModule"))
    offered = link.all("additionalModules", "addModule")
    content.count_modules(len(offered), link.line)
    return Span(
        *_identity(content, link),
        preinstalled=preinstalled[0] if preinstalled else Module(Decimal(0), Decimal(0)),
        routing_cost=_number(content, link, "routingCost", "0"),
        setup_cost=_number(content, link, "setupCost", "0"),
        modules=_modules(content, offered),
    )


def _demand(content: Content, demand: Element) -> Demand:
    return Demand(
        *_identity(content, demand),
        routing_unit=_number(content, demand, "routingUnit", "1"),
        value=_number(content, demand, "demandValue"),
        max_hops=content.hop_limit(*_text(content, demand, "maxPathLength", "UNLIMITED")),
    )
