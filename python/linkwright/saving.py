"""Writes an instance as its file's name asks. It stands above `formats`, since a model needs `solving`."""

import os
from pathlib import Path

from linkwright.errors import InputError, OutputError
from linkwright.formats.json_files import instance_json
from linkwright.formats.writing import write_folder
from linkwright.instance import Instance
from linkwright.support.atomic_files import FilePath, is_stream, replace_atomically
from linkwright.validation import validate


def write(instance: Instance, path: FilePath) -> None:
    """Writes an instance without loss: as `.json`, as `.xlsx`, or as a folder of CSV tables.

    As `.mps` or `.lp` it becomes the flow model, for any MIP solver.
    """
    instance = validate(instance)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file, found a value of type {type(path).__name__}")
    path = os.fsdecode(path)
    suffix = Path(path).suffix.lower()
    is_folder = path.endswith(("/", os.sep)) or os.path.isdir(path)
    if suffix == ".xlsx":
        from linkwright.formats.tables.layout import instance_tables
        from linkwright.formats.tables.workbooks.writing import workbook_bytes

        replace_atomically(path, workbook_bytes(instance_tables(instance)))
    elif path.lower().endswith((".mps", ".lp")) and not is_folder:
        from linkwright.solving.highs.model_files import write_model

        write_model(instance, path)
    elif suffix == ".json" or is_stream(path):
        replace_atomically(path, instance_json(instance))
    elif path and (is_folder or not suffix):
        write_folder(instance, Path(path))
    else:
        choices = "a name that ends in .json or .xlsx, a folder for CSV tables, or .mps or .lp for its model"
        raise OutputError(f"cannot write {path}: an instance needs {choices}")
