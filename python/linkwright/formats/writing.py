"""Writes a solution in the format that its name asks for, and an instance as a folder of tables."""

from pathlib import Path

import msgspec

from linkwright.errors import OutputError
from linkwright.formats import json_files
from linkwright.instance import Instance
from linkwright.result import Result
from linkwright.support.atomic_files import reason, replace_atomically, replace_together
from linkwright.validation.field_types import plain
from linkwright.validation.messages import warn

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_MISLEADING = {
    ".html .htm .svg .pdf .png .jpg .doc .docx": "--report writes a report as .html, and a map as .svg",
    ".xls .xlsm .xlsb .ods .numbers .parquet": "tables are written as .xlsx, .csv or .tsv",
    ".kml .kmz .shp .gpkg .gpx .topojson": "a map for GIS tools is written as .geojson",
    ".mps .lp": "`linkwright convert` writes the model of an instance",
    ".graphml .gml .xml .yaml .yml .dot .zip .gz": "the formats are .json, .xlsx, .csv, .tsv and .geojson",
}


def warn_of_misleading_name(path: str) -> None:
    """A solution is written as JSON under any name that stands for no other format of ours."""
    suffix = Path(path).suffix.lower()
    if cure := next((cure for suffixes, cure in _MISLEADING.items() if suffix in suffixes.split()), None):
        warn(f"{path} will hold JSON, whatever its name says; {cure}")


def write_result(result: Result, path: str) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in (".xlsx", ".geojson", *_SEPARATORS):
        replace_atomically(path, json_files.solution_json(result))
        return

    # These writers go by the types of values, which in a result built by hand may be numpy's.
    result = msgspec.convert(plain(result), Result)
    if suffix == ".geojson":
        from linkwright.formats.geojson import design_geojson

        replace_atomically(path, design_geojson(result, path))
        return

    from linkwright.formats.tables.solution_layout import solution_table, solution_tables

    if suffix == ".xlsx":
        from linkwright.formats.tables.workbooks.writing import workbook_bytes

        replace_atomically(path, workbook_bytes(solution_tables(result), name=result.instance))
    else:
        from linkwright.formats.tables.delimited import delimited_bytes

        replace_atomically(path, delimited_bytes(solution_table(result), _SEPARATORS[suffix]))


def write_folder(instance: Instance, folder: Path) -> None:
    from linkwright.formats.tables.delimited import delimited_bytes
    from linkwright.formats.tables.finding import file_for
    from linkwright.formats.tables.layout import instance_tables, offer_rows, router_rows

    # Even an empty table is written, lest an older one be read with the new.
    tables = instance_tables(instance)
    if file_for(folder, "modules"):
        tables["modules"] = offer_rows(instance, "modules")
    if file_for(folder, "routers"):
        tables["routers"] = router_rows(instance)
    if file_for(folder, "classes"):
        tables["classes"] = [["class"]]
    contents = {str(folder / f"{name}.csv"): delimited_bytes(rows, ",") for name, rows in tables.items()}
    try:
        folder.mkdir(exist_ok=True)
    except (OSError, ValueError) as error:
        raise OutputError(f"cannot make the folder {folder}: {reason(error)}") from None
    replace_together(contents)
    if prices := file_for(folder, "prices"):
        warn(
            f"{folder / prices} will be read with the new tables; if it is not theirs, put # before its name"
        )
