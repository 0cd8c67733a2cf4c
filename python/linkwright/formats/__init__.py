"""Reads and writes instances and solutions. A format's module is loaded when a file needs it."""

import os
from pathlib import Path

from linkwright.files import FilePath, replace_atomically
from linkwright.formats import json_files
from linkwright.formats.decoding import read_text
from linkwright.instance import Instance
from linkwright.result import Result
from linkwright.validation import validate


def read(path: FilePath) -> Instance:
    if Path(path).suffix.lower() == ".dow":
        from linkwright.formats.canad import parse_canad

        return parse_canad(read_text(path), os.fspath(path))
    return json_files.parse_instance(read_text(path), os.fspath(path))


def write(instance: Instance, path: FilePath) -> None:
    replace_atomically(path, json_files.instance_json(validate(instance)))


def read_solution(path: FilePath) -> Result:
    return json_files.parse_solution(read_text(path), os.fspath(path))


def write_solution(result: Result, path: FilePath) -> None:
    replace_atomically(path, json_files.solution_json(result))
