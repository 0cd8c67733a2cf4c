"""Brings the reader for an instance's file together with tables and options."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec import Struct

from linkwright.errors import InputError
from linkwright.formats import json_files
from linkwright.formats.decoding import decode, read_bytes
from linkwright.formats.recognition import Kind, is_demand_matrix, kind_of, refuse_foreign
from linkwright.formats.size_checks import check_json_size, check_network_size
from linkwright.instance import Instance
from linkwright.planning.options import warn_of_idle
from linkwright.validation.field_types import plain, records_in
from linkwright.validation.messages import quote

if TYPE_CHECKING:
    from linkwright.formats.graph_files.raw import RawGraph
    from linkwright.formats.tables.assembly import Assembly
    from linkwright.formats.tables.context import Context
    from linkwright.formats.tables.finding import Tables
    from linkwright.formats.tables.sections import Section
    from linkwright.formats.tables.table import Table

_DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}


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


def read_instance(request: Request) -> Instance:
    origin = request.origin
    is_folder = os.path.isdir(origin)
    data = b"" if is_folder else read_bytes(origin)
    kind = "folder" if is_folder else kind_of(origin, data)
    if request.decimal not in _DECIMAL_MARKS:
        raise InputError(f"decimal must be 'point' or 'comma', not {quote(request.decimal)}")
    if request.sndlib_model is not None and kind != "sndlib":
        raise InputError(f"{origin}: --sndlib-model is only for SNDlib files")
    if request.node_names is not None and kind not in ("graph", "json"):
        raise InputError(f"{origin}: --node-names is only for graphs")
    if request.encoding is not None and kind == "workbook" and not request.tables:
        warn_of_idle("encoding", origin)
    try:
        return _read_as(kind, request, data)
    except InputError:
        refuse_foreign(data, origin)
        raise


def _read_as(kind: Kind, request: Request, data: bytes) -> Instance:
    origin = request.origin
    if kind in ("table", "workbook", "folder"):
        return _from_tables(request, kind, data)
    if kind == "json":
        check_json_size(data, origin)
        return _from_json(request, json_files.open_instance(decode(data, origin, request.encoding), origin))
    if kind == "canad":
        from linkwright.formats.canad import parse_canad

        return _with_tables(request, parse_canad(decode(data, origin, request.encoding), origin), {})

    from linkwright.formats.xml_tree import decode_markup

    check_network_size(data, origin)
    text = decode_markup(data, origin, request.encoding)
    if kind == "sndlib":
        from linkwright.formats.sndlib import defaults_of, parse_sndlib

        model = request.sndlib_model
        return _with_tables(request, parse_sndlib(text, origin, model), defaults_of(model))

    from linkwright.formats.graph_files import parse_graph

    return _from_graph(request, parse_graph(text, origin))


def _from_json(request: Request, document: dict[str, Any]) -> Instance:
    if json_files.is_node_link(document):
        from linkwright.formats.graph_files.node_link import parse_node_link

        return _from_graph(request, parse_node_link(document, request.origin))
    if request.node_names is not None:
        raise InputError(f"{request.origin}: --node-names is only for graphs")
    _warn_of_idle_decimal(request)
    if request.is_plain:
        return json_files.instance_of(document, request.origin)
    assembly = _assembly(request, {}, _context(request))
    links = records_in(document.get("links"))
    stated = [(link.get("cost") is not None, link.get("delay") is not None) for link in links]
    for link in links if assembly.supplies("cost") else ():
        link["cost"] = 0 if link.get("cost") is None else link["cost"]
    if "transports" in request.tables:
        document.pop("transports", None)
    instance = json_files.instance_of({"links": [], **document}, request.origin)
    data = json_files.instance_data(instance)
    for link, (has_cost, has_delay) in zip(data["links"], stated, strict=True):
        if has_delay:
            link.setdefault("delay", 0)
        if not has_cost:
            del link["cost"]
    return _lay_over(assembly, request.origin, data, {})


def _with_tables(request: Request, instance: Instance, defaults: dict[str, dict[str, Any]]) -> Instance:
    _warn_of_idle_decimal(request)
    if request.is_plain:
        return instance
    assembly = _assembly(request, {}, _context(request))
    return _lay_over(assembly, request.origin, json_files.instance_data(instance), defaults)


def _warn_of_idle_decimal(request: Request) -> None:
    has_text = request.tables or any(isinstance(value, str) for value in request.settings.values())
    if request.decimal == "comma" and not has_text:
        warn_of_idle("decimal", request.origin)


def _lay_over(
    assembly: "Assembly", origin: str, data: dict[str, Any], defaults: dict[str, dict[str, Any]]
) -> Instance:
    from linkwright.formats.saved_units import enter_own_numbers
    from linkwright.formats.tables.assembly import Base

    own = data | {"transports": []} if assembly.has("transports") else data
    cost_unit = assembly.setting("cost_unit") or data.get("units", {}).get("cost")
    enter_own_numbers(own, origin, cost_unit, assembly.context.ledger, has_term=assembly.has("months"))
    return assembly.build(Base(origin, data, defaults=defaults))


def _from_graph(request: Request, raw: "RawGraph") -> Instance:
    from linkwright.formats.graph_files import graph_instance

    assembly = _assembly(request, {}, _context(request))
    return graph_instance(raw, assembly, request.node_names, json_files.name_after(request.origin))


def _from_tables(request: Request, kind: Kind, data: bytes) -> Instance:
    from linkwright.formats.tables import finding
    from linkwright.formats.tables.assembly import Base
    from linkwright.formats.tables.header import KEYS, find_header, named_fields

    origin, given, context = request.origin, request.tables.keys(), _context(request)
    if kind == "folder":
        found = finding.tables_in_folder(origin, given, request.encoding, context)
        usual_place = "put {}.csv in the folder"
    elif kind == "workbook" or Path(origin).suffix.lower() == ".xlsx":
        found = finding.tables_in_workbook(data, origin, given, context)
        usual_place = "add a sheet named {!r}"
    else:
        found = {"links": finding.parse_tables(data, origin, "links", request.encoding, context)}
        usual_place = "give a folder that holds links.csv and {}.csv"
    if ("candidates" in request.settings or "prices" in given) and found.keys() == {"links"}:
        # With no links to give, the one table is whichever of the others is not named by an option.
        if "nodes" in given and "transports" not in given:
            found = {"transports": found["links"]}
        elif (
            "nodes" not in given
            and not named_fields(found["links"][0], "links", context.choices, or_misspelt=True)
            >= KEYS["links"]
        ):
            found = {"nodes": found["links"]}
    if "transports" not in found and "transports" not in given:
        context.choices.refuse_unused(only_sheets=True)
        if "links" in found:
            # The file may be no table of links at all, which is then the thing to say.
            find_header(found["links"][0], "links", context.choices)
        cure = f"name a table with --transports, or {usual_place.format('transports')}"
        raise InputError(f"{origin}: there are no transports; {cure}")
    if kind == "table":
        finding.warn_of_unread_neighbours(origin, given)
    assembly = _assembly(request, found, context)
    if not assembly.has("links") and not assembly.has("candidates"):
        if not (assembly.has("nodes") and assembly.has("prices")):
            cure = f"{usual_place.format('links')}, or have them proposed with --candidates all"
            raise InputError(f"{origin}: there are no links; {cure}")
        assembly.offer_any_pair()
    return assembly.build(Base(origin, {"name": json_files.name_after(origin)}, states_limits=False))


def _context(request: Request) -> "Context":
    from linkwright.formats.tables.context import Context
    from linkwright.formats.tables.headings import Choices

    return Context(_DECIMAL_MARKS[request.decimal], Choices(request.column, request.sheet, request.ignore))


def _assembly(request: Request, found: "Tables", context: "Context") -> "Assembly":
    from linkwright.formats.tables.assembly import Assembly

    given = {
        section: _given_tables(request, section, path, context) for section, path in request.tables.items()
    }
    return Assembly({**found, **given}, plain(request.settings), context)


def _given_tables(
    request: Request, section: str, path: str, context: "Context"
) -> "Sequence[Table | Section]":
    from linkwright.formats.tables.finding import parse_tables
    from linkwright.formats.tables.sections import Section
    from linkwright.formats.tables.table import Table

    data = read_bytes(path)
    if section != "transports" or not is_demand_matrix(data):
        return parse_tables(data, path, section, request.encoding, context)

    from linkwright.formats.sndlib import parse_demands
    from linkwright.formats.xml_tree import decode_markup

    refuse_foreign(data, path)
    check_network_size(data, path)
    lines, records = parse_demands(decode_markup(data, path, request.encoding), path, request.sndlib_model)
    return [Section(Table(path, [], row_word="line"), {}, lines, records)]
