"""Tells what kind of file some bytes are, and calls a format that we do not read by its name."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Literal, TypedDict

import msgspec

from linkwright.errors import InputError
from linkwright.formats.decoding import is_workbook

Kind = Literal["json", "canad", "sndlib", "graph", "table", "workbook", "folder"]

_SAMPLE_BYTES = 2**14
_BY_SUFFIX: dict[str, Kind] = {
    ".json": "json",
    ".dow": "canad",
    ".gml": "graph",
    ".graphml": "graph",
    ".csv": "table",
    ".tsv": "table",
}
_BY_CONTENT: dict[bytes, Kind] = {
    rb"\A\s*(\{|\[\s*[\[{\]])": "json",
    rb"(?s)\A\s*<.*<graphml|\A\s*<graphml": "graph",
    rb"(?im)\A\s*(<|\?SNDlib)|^[ \t]*NODES\s*\(": "sndlib",
    rb"(?m)^[ \t]*graph\s*\[": "graph",
    rb"\A\s*MULTIGEN": "canad",
}
# Stricter than the above, since a table may have the title "Demands (Mbit/s)".
_DEMAND_MATRIX = rb"(?im)\A\s*(<\?xml|<network|<!--|\?SNDlib)|^[ \t]*(NODES|DEMANDS)\s*\([ \t]*\r?$"

_AS_TABLES = "put its links and its traffic into two tables"
_AS_GRAPH = "save it as GraphML"
_AS_JSON = "give it as JSON, or as tables of links and traffic"
_AS_WORKBOOK = "open it in a spreadsheet and save it as .xlsx"
_GEOJSON = ("GeoJSON", "export its attribute table as CSV")
_GEOJSON_TYPES = "Feature|(Feature|Geometry)Collection|(Multi)?(Point|LineString|Polygon)"
_BINARY_FORMATS = {
    b"%PDF": ("a PDF document", _AS_TABLES),
    b"\x1f\x8b": ("a gzip archive", "unpack it"),
    b"BZh9": ("a bzip2 archive", "unpack it"),
    b"\xfd7zXZ": ("an xz archive", "unpack it"),
    b"7z\xbc\xaf": ("a 7-Zip archive", "unpack it"),
    b"PAR1\x15": ("a Parquet file", "save it as CSV"),
    b"SQLite format 3": ("an SQLite database or GeoPackage", "export its tables as CSV"),
    b"\0\0\x27\x0a": ("a shapefile", "export its attribute table as CSV"),
}
_TEXT_FORMATS = {
    rb"(?im)^\s*<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>": ("a TNTP file", _AS_TABLES),
    rb"(?im)\A\s*33D32945|^SECTION (Comment|Graph)\s*$": ("a SteinLib (STP) file", _AS_TABLES),
    rb"(?m)^p (min|max|sp|edge|mcf) +\d+ +\d+\s*$": ("a DIMACS file", _AS_TABLES),
    rb"(?im)^\*vertices +\d+": ("a Pajek file", _AS_GRAPH),
    rb"(?m)^(NODE_COORD|EDGE_WEIGHT)_SECTION": ("a TSPLIB file", _AS_TABLES),
    rb'(?i)\A\s*(strict\s+)?(di)?graph\s*(\w+|"[^"]*")?\s*\{': ("a Graphviz (DOT) file", _AS_GRAPH),
    rb"(?m)^ROWS\s*\n\s+[NELG]\s": ("an MPS model", "give the network that it was made from"),
    rb"(?im)^(min|minimi[sz]e)\s*\n\s*\w+:": ("an LP model", "give the network that it was made from"),
    rb"(?m)\A%YAML|^[\w-]+: *\r?\n(?: *#.*\n)*+( *- | +[\w-]+:)|^- [\w-]+: .*\n  [\w-]+:": ("YAML", _AS_JSON),
    rb"(?m)^\[\[?[\w.-]+\]\]?\r?\n[\w-]+ *= *\S": ("a TOML or INI file", _AS_JSON),
    rb'\A\s*\{[^\[]*"type"\s*:\s*"Feature(Collection)?"': _GEOJSON,
}
_XML_FORMATS = {
    b"gexf": ("a GEXF graph", _AS_GRAPH),
    b"kml": ("a KML map", _AS_TABLES),
    b"osm": ("an OpenStreetMap extract", "make a graph of it with OSMnx, and save that as GraphML"),
    b"html": ("a web page", _AS_WORKBOOK),
    b"table": ("a web page", _AS_WORKBOOK),
    b"workbook": ("an Excel 2003 XML spreadsheet", _AS_WORKBOOK),
    b"document": ("a flat OpenDocument file", _AS_WORKBOOK),
    b"mxfile": ("a draw.io diagram", _AS_TABLES),
}
_XML_ROOT = rb"(?s)\A\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<![^\[>]*>\s*)*+<(?:[\w.-]+:)?([\w.-]+)[\s>][^,;\t]"


class _Typed(TypedDict):
    type: str


def kind_of(origin: str, data: bytes) -> Kind:
    if is_workbook(data):
        return "workbook"
    if kind := _BY_SUFFIX.get(Path(origin).suffix.lower()):
        return kind
    start = _start(data)
    return next((kind for pattern, kind in _BY_CONTENT.items() if re.search(pattern, start)), "table")


def is_demand_matrix(data: bytes) -> bool:
    """Whether a file of transports is SNDlib's."""
    return not is_workbook(data) and re.search(_DEMAND_MATRIX, _start(data)) is not None


def refuse_foreign(data: bytes, origin: str) -> None:
    """Raises an error if the file is in a format that we know of, but do not read."""
    start = _start(data)
    found = [about for mark, about in _BINARY_FORMATS.items() if data.startswith(mark)]
    found += [about for pattern, about in _TEXT_FORMATS.items() if re.search(pattern, start)]
    with suppress(msgspec.DecodeError, UnicodeError, RecursionError):  # `type` may follow all the features.
        if re.fullmatch(_GEOJSON_TYPES, msgspec.json.decode(_start(data, len(data)), type=_Typed)["type"]):
            found.append(_GEOJSON)
    if (root := re.match(_XML_ROOT, start)) and root[1] not in (b"graphml", b"network"):
        other = f"XML with the root <{root[1].decode()}>, neither GraphML nor SNDlib", _AS_TABLES
        found.append(_XML_FORMATS.get(root[1].lower(), other))
    if found:
        raise InputError(
            f"{origin}: this is {found[0][0]}, which Linkwright does not read; {found[0][1]}"
        ) from None


def _start(data: bytes, size: int = _SAMPLE_BYTES) -> bytes:
    # This much is ASCII in every format, whatever the byte-order mark and the width of a character.
    return data[:size].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
