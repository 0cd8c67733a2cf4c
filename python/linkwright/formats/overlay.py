"""Reads the tables of a request, and lays them and its options over what a file holds."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from linkwright.errors import InputError
from linkwright.formats import json_files
from linkwright.formats.decoding import read_bytes
from linkwright.formats.options import DECIMAL_MARKS, Request
from linkwright.formats.recognition import Kind, is_demand_matrix, refuse_foreign
from linkwright.formats.saved_units import enter_own_numbers
from linkwright.formats.size_checks import check_network_size
from linkwright.formats.tables import finding
from linkwright.formats.tables.assembly import Assembly, Base
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.header import KEYS, find_header, named_fields
from linkwright.formats.tables.headings import Choices
from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.table import Table
from linkwright.instance import Instance
from linkwright.validation.field_types import plain, records_in


def lay_over(
    request: Request, document: dict[str, Any], defaults: Mapping[str, Mapping[str, Any]]
) -> Instance:
    """`document` is in the shape of the JSON format, and may lack what the tables and options give."""
    assembly, origin = assembly_for(request, {}), request.origin
    links = records_in(document.get("links"))
    stated = [(link.get("cost") is not None, link.get("delay") is not None) for link in links]
    for link in links if assembly.supplies("cost") else ():
        link["cost"] = 0 if link.get("cost") is None else link["cost"]
    if "transports" in request.tables:
        document.pop("transports", None)
    instance = json_files.instance_of({"links": [], **document}, origin)
    data = json_files.instance_data(instance)
    for link, (has_cost, has_delay) in zip(data["links"], stated, strict=True):
        if has_delay:
            link.setdefault("delay", 0)
        if not has_cost:
            del link["cost"]
    cost_unit = assembly.setting("cost_unit") or data.get("units", {}).get("cost")
    enter_own_numbers(data, origin, cost_unit, assembly.context.ledger, has_term=assembly.has("months"))
    return assembly.build(Base(origin, data, defaults=defaults))


def from_tables(request: Request, kind: Kind, data: bytes) -> Instance:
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
        fields = named_fields(found["links"][0], "links", context.choices, or_misspelt=True)
        if "nodes" in given and "transports" not in given:
            found = {"transports": found["links"]}
        elif "nodes" not in given and not fields.issuperset(KEYS["links"]):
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
    assembly = assembly_for(request, found, context)
    if not assembly.has("links") and not assembly.has("candidates"):
        if not (assembly.has("nodes") and assembly.has("prices")):
            cure = f"{usual_place.format('links')}, or have them proposed with --candidates all"
            raise InputError(f"{origin}: there are no links; {cure}")
        assembly.offer_any_pair()
    return assembly.build(Base(origin, {"name": json_files.name_after(origin)}, states_limits=False))


def assembly_for(request: Request, found: finding.Tables, context: Context | None = None) -> Assembly:
    context = context or _context(request)
    given = {name: _given_tables(request, name, path, context) for name, path in request.tables.items()}
    return Assembly({**found, **given}, plain(request.settings), context)


def _context(request: Request) -> Context:
    return Context(DECIMAL_MARKS[request.decimal], Choices(request.column, request.sheet, request.ignore))


def _given_tables(request: Request, section: str, path: str, context: Context) -> Sequence[Table | Section]:
    data = read_bytes(path)
    if section != "transports" or not is_demand_matrix(data):
        return finding.parse_tables(data, path, section, request.encoding, context)

    from linkwright.formats.sndlib import parse_demands
    from linkwright.formats.xml_tree import decode_markup

    refuse_foreign(data, path)
    check_network_size(data, path)
    lines, records = parse_demands(decode_markup(data, path, request.encoding), path, request.sndlib_model)
    return [Section(Table(path, [], row_word="line"), {}, lines, records)]
