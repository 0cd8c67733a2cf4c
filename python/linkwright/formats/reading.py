"""Brings the reader for an instance's file together with tables and options."""

import os
from typing import Any

from linkwright.errors import InputError
from linkwright.formats import json_files
from linkwright.formats.decoding import decode, read_bytes
from linkwright.formats.options import DECIMAL_MARKS, Request
from linkwright.formats.recognition import Kind, kind_of, refuse_foreign
from linkwright.formats.size_checks import check_json_size, check_network_size
from linkwright.instance import Instance
from linkwright.planning.options import warn_of_idle
from linkwright.validation.messages import quote


def read_instance(request: Request) -> Instance:
    origin = request.origin
    is_folder = os.path.isdir(origin)
    data = b"" if is_folder else read_bytes(origin)
    kind = "folder" if is_folder else kind_of(origin, data)
    if request.decimal not in DECIMAL_MARKS:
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
        from linkwright.formats.overlay import from_tables

        return from_tables(request, kind, data)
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
        from linkwright.formats.sndlib.model import parse_model

        model = request.sndlib_model
        return _with_tables(request, parse_sndlib(text, origin, model), defaults_of(parse_model(model)))

    from linkwright.formats.graph_files import parse_graph, read_graph

    return read_graph(request, parse_graph(text, origin))


def _from_json(request: Request, document: dict[str, Any]) -> Instance:
    if json_files.is_node_link(document):
        from linkwright.formats.graph_files import read_graph
        from linkwright.formats.graph_files.node_link import parse_node_link

        return read_graph(request, parse_node_link(document, request.origin))
    if request.node_names is not None:
        raise InputError(f"{request.origin}: --node-names is only for graphs")
    return _with_tables(request, document, {})


def _with_tables(
    request: Request, held: Instance | dict[str, Any], defaults: dict[str, dict[str, Any]]
) -> Instance:
    has_text = request.tables or any(isinstance(value, str) for value in request.settings.values())
    if request.decimal == "comma" and not has_text:
        warn_of_idle("decimal", request.origin)
    if request.is_plain:
        return held if isinstance(held, Instance) else json_files.instance_of(held, request.origin)

    from linkwright.formats.overlay import lay_over

    return lay_over(request, json_files.instance_data(held) if isinstance(held, Instance) else held, defaults)
