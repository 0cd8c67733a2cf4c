"""Reads and writes instances and solutions. A format's module is loaded when a file needs it."""

import math
import os
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Annotated, Any, Literal, get_args

from linkwright.errors import InputError
from linkwright.formats import json_files, writing
from linkwright.formats.decoding import decode, read_bytes
from linkwright.formats.options import Figure, Option, Request, Role, declared_by, listed
from linkwright.formats.reading import read_instance
from linkwright.formats.recognition import kind_of
from linkwright.instance import Instance
from linkwright.planning.options import as_flag, warn_of_idle
from linkwright.planning.provenance import provenance_of, remember
from linkwright.result import Result
from linkwright.support.atomic_files import FilePath
from linkwright.validation.doubts import warn_of_doubts
from linkwright.validation.field_types import plain
from linkwright.validation.messages import quote


def read(
    path: FilePath,
    *,
    transports: Annotated[
        FilePath | None,
        Option("table", "TABLE", "The transports: a list, a traffic matrix, or an SNDlib demand matrix."),
    ] = None,
    nodes: Annotated[
        FilePath | None, Option("table", "TABLE", "The nodes, their coordinates and labels.")
    ] = None,
    upgrades: Annotated[
        FilePath | None, Option("table", "TABLE", "Other capacities that links can have, and their costs.")
    ] = None,
    modules: Annotated[
        FilePath | None,
        Option("table", "TABLE", "Capacities that can be added to links any number of times."),
    ] = None,
    prices: Annotated[
        FilePath | None,
        Option("table", "TABLE", "A price list, for the links that have no cost of their own."),
    ] = None,
    classes: Annotated[
        FilePath | None, Option("table", "TABLE", "The rules of each class, for the transports in it.")
    ] = None,
    routers: Annotated[
        FilePath | None, Option("table", "TABLE", "The routers on offer at every site: ports and prices.")
    ] = None,
    settings: Annotated[
        FilePath | None, Option("table", "TABLE", "Options like these, and the units, as a table.")
    ] = None,
    build_on: Annotated[
        FilePath | Result | None,
        Option(
            "design", "SOLUTION", "This design's links exist; a wider option costs the difference in price."
        ),
    ] = None,
    candidates: Annotated[
        int | Literal["all"] | None,
        Option(
            "setting",
            "all|K",
            "Propose a link between any two nodes, or from each to its K nearest and enough for two disjoint "
            "routes.  [default: all, given prices and no links]",
        ),
    ] = None,
    detour: Annotated[
        Figure | None,
        Option("setting", "FACTOR", "How much longer a link is than the straight line.  [default: 1]"),
    ] = None,
    months: Annotated[
        Figure | None, Option("setting", "N", "Add up one-off prices and so many monthly ones.")
    ] = None,
    start_date: Annotated[
        str | date | None,
        Option("setting", "DATE", "The day from which contracts are owed until their end.  [default: today]"),
    ] = None,
    port_cost: Annotated[
        Figure | None, Option("setting", "COST", "Paid once for each end of a link that is built.")
    ] = None,
    require: Annotated[
        Iterable[str] | None,
        Option(
            "rule", "LINK", "Pay for this link even if it is not needed. May be repeated.", repeatable=True
        ),
    ] = None,
    forbid: Annotated[
        Iterable[str] | None,
        Option("rule", "LINK", "Do without this link, or all of a pair. May be repeated.", repeatable=True),
    ] = None,
    cost_per_km: Annotated[
        Figure | None, Option("setting", "COST", "Missing costs from the links' lengths.")
    ] = None,
    delay_per_km: Annotated[
        Figure | None,
        Option("setting", "DELAY", "Missing delays from the links' lengths; fibre has 5 us/km."),
    ] = None,
    default_cost: Annotated[
        Figure | None, Option("setting", "COST", "For links that still lack a cost.")
    ] = None,
    default_delay: Annotated[
        Figure | None, Option("setting", "DELAY", "For links that still lack a delay.")
    ] = None,
    max_delay: Annotated[
        Figure | None, Option("setting", "DELAY", "The delay limit of each transport that has none.")
    ] = None,
    max_hops: Annotated[
        Figure | None,
        Option("setting", "N", "The most links in a route, for each transport that has no limit."),
    ] = None,
    secure: Annotated[bool | None, Option("setting", None, "Every transport must be secure.")] = None,
    protect_from: Annotated[
        Figure | None, Option("setting", "SIZE", "Give transports of this size or more two disjoint routes.")
    ] = None,
    protect_against: Annotated[
        Literal["link", "node"] | None,
        Option("setting", None, "The failure that those must survive.  [default: link]"),
    ] = None,
    survive: Annotated[
        Literal["link", "node"] | None,
        Option(
            "setting",
            None,
            "Reroute all unprotected traffic around any one failed link or risk, or node too.",
        ),
    ] = None,
    max_detour_delay: Annotated[
        Figure | None,
        Option("setting", "DELAY", "The delay limit in a failure, for each transport that has none."),
    ] = None,
    diverse_carriers: Annotated[
        bool | None,
        Option(
            "setting", None, "Traffic with protection or restoration survives the failure of a carrier too."
        ),
    ] = None,
    secure_cost: Annotated[Figure | None, Option("setting", "COST", "The cost of each secure hop.")] = None,
    secure_delay: Annotated[
        Figure | None, Option("setting", "DELAY", "The delay of each secure hop.")
    ] = None,
    insecure_cost: Annotated[
        Figure | None, Option("setting", "COST", "The cost of each insecure hop.")
    ] = None,
    insecure_delay: Annotated[
        Figure | None, Option("setting", "DELAY", "The delay of each insecure hop.")
    ] = None,
    max_total_delay: Annotated[
        Figure | None, Option("setting", "DELAY", "The limit on all routes' delays together.")
    ] = None,
    max_utilisation: Annotated[
        Figure | None, Option("setting", "SHARE", "How full a link may be, as in 0.8 or 80%.")
    ] = None,
    max_failure_utilisation: Annotated[
        Figure | None, Option("setting", "SHARE", "How full a link may be in a failure.  [default: as usual]")
    ] = None,
    duplex: Annotated[
        bool | None,
        Option("setting", None, "Whether each direction of every link has the whole capacity."),
    ] = None,
    directed: Annotated[
        bool | None,
        Option(
            "setting",
            None,
            "Whether a link carries traffic only from its source to its target.",
        ),
    ] = None,
    column: Annotated[
        Mapping[str, str] | Iterable[str] | None,
        Option(
            "syntax",
            "FIELD=HEADER",
            "Read a column or attribute as a field. May be repeated.",
            repeatable=True,
        ),
    ] = None,
    sheet: Annotated[
        Mapping[str, str | Iterable[str]] | Iterable[str] | None,
        Option(
            "syntax",
            "TABLE=NAME",
            "Read a sheet, or a folder's file, as a table. May be repeated.",
            repeatable=True,
        ),
    ] = None,
    ignore: Annotated[
        Iterable[str] | None,
        Option(
            "syntax", "NAME", "Do without a column, setting, sheet or file. May be repeated.", repeatable=True
        ),
    ] = None,
    encoding: Annotated[
        str | None, Option("syntax", "NAME", "The encoding of text files that are not UTF, such as cp1250.")
    ] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, Option("syntax", None, "The decimal mark in numbers like 1,234.")
    ] = None,
    sndlib_model: Annotated[
        str | None, Option("syntax", "MODEL", "SNDlib: the model.  [default: U-U-M-N-S-A-N-N]")
    ] = None,
    node_names: Annotated[
        Literal["id", "label"] | None, Option("syntax", None, "Graphs: what the tables call nodes by.")
    ] = None,
) -> Instance:
    """Reads and validates an instance, or raises an `InputError` that lists what is wrong with it.

    `path` is a JSON, SNDlib or Canad file, a workbook, a folder of tables, or a table or graph of links.
    Each keyword is the command line's option of that name, and its annotation says what it means. A table
    or a figure that is given takes the place of what the files say. A figure is a number in the instance's
    units, or a text with a unit of its own, such as `"250 kbit/s"`.
    """
    arguments = locals()
    given: dict[Role, dict[str, Any]] = {role: {} for role in get_args(Role)}
    for name, _, option in READING_OPTIONS:
        if (value := arguments[name]) is not None:
            value = listed(value) if option.repeatable else value
            given[option.role][name] = _name(value) if option.role == "table" else value
    request = Request(_name(path), given["table"], given["setting"], **given["syntax"])
    instance = read_instance(request)
    warn_of_doubts(instance, request.origin)
    if build_on is not None:
        from linkwright.planning.building_on import take_over

        if isinstance(build_on, Result):
            changed = take_over(instance, build_on, "the design to build on")
        else:
            changed = take_over(instance, read_solution(build_on), _name(build_on))
        if not changed:
            warn_of_idle("build_on", request.origin)
    if rules := given["rule"]:
        from linkwright.planning.contracts import impose

        impose(instance, rules.get("require", ()), rules.get("forbid", ()), request.origin, as_flag)
    files = given["table"] | {
        name: _name(own) for name, own in given["design"].items() if not isinstance(own, Result)
    }
    options = plain(given["setting"] | given["rule"] | given["syntax"])
    known = provenance_of(instance)
    saved = {name: _as_saved(name, value) for name, value in options.items()} | dict(known.options)
    remember(instance, known._replace(path=request.origin, files=files, options=saved))
    return instance


READING_OPTIONS = declared_by(read)


def read_solution(path: FilePath) -> Result:
    """Reads a solution's JSON file. Whether the design is valid is for `check` to say."""
    origin = _name(path)
    data = read_bytes(origin)
    if kind_of(origin, data) in ("table", "workbook"):
        raise InputError(
            f"{origin}: a solution can be read only from JSON; its tables are for people to read"
        )
    return json_files.parse_solution(decode(data, origin), origin)


def write_solution(result: Result, path: FilePath) -> None:
    """Writes a solution as tables if `path` ends in `.csv`, `.tsv` or `.xlsx`, as a map if in `.geojson`, and
    otherwise as JSON.
    """
    if not isinstance(result, Result):
        raise InputError(f"expected a Result, found {quote(result)}; linkwright.write writes an instance")
    writing.warn_of_misleading_name(_name(path))
    writing.write_result(result, _name(path))


def _as_saved(option: str, value: object) -> object:
    """JSON has no infinity, and one kind of number."""
    if value == math.inf:
        return "all" if option == "candidates" else "unlimited"
    return value if isinstance(value, str | int | list) else float(str(value))


def _name(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        hint = "linkwright.from_records takes data frames and records"
        raise InputError(f"expected the name of a file, found a value of type {type(path).__name__}; {hint}")
    return os.fsdecode(path)
