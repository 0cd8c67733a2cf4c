"""The JSON Schemas of the two files, derived from the records. `python -m linkwright.schemas` renews them."""

from typing import Any

import msgspec

from linkwright.formats.json_files import INSTANCE_FORMAT, SOLUTION_FORMAT, VERSION
from linkwright.instance import Instance
from linkwright.result import Result
from linkwright.validation.size_limits import MAX_NUMBER


def derive_schemas() -> dict[str, dict[str, Any]]:
    """Each schema by its file name."""
    instance = _schema(Instance, INSTANCE_FORMAT, VERSION, "A network design problem.")
    _bound_numbers(instance)
    # Without a name, an instance is called after its file.
    del instance["properties"]["name"]["default"]
    instance["properties"]["routing"] = {"const": "planned"}
    solution = _schema(
        Result, SOLUTION_FORMAT, VERSION, "A design with its lower bound, or why there is none."
    )
    return {"instance.schema.json": instance, "solution.schema.json": solution}


def _schema(record: type, format_name: str, newest: int, description: str) -> dict[str, Any]:
    definitions = msgspec.json.schema(record)["$defs"]
    top = definitions.pop(record.__name__)
    for definition in definitions.values():
        # Python versions differ in how they indent a docstring.
        if "description" in definition:
            definition["description"] = " ".join(definition["description"].split())
    preamble = {
        "$schema": {"type": "string"},
        "format": {"const": format_name},
        "version": {"enum": list(range(1, newest + 1))},
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **top,
        "title": format_name,
        "description": description,
        "properties": preamble | top["properties"],
        "$defs": definitions,
    }


def _bound_numbers(part: Any) -> None:
    if isinstance(part, dict):
        if part.get("type") == "number":
            if "exclusiveMinimum" not in part:
                part.setdefault("minimum", -MAX_NUMBER)
            part.setdefault("maximum", MAX_NUMBER)
        part = list(part.values())
    if isinstance(part, list):
        for item in part:
            _bound_numbers(item)
