"""The table of routers, and the column of the nodes that says which one a site has."""

from typing import Any

from linkwright.formats.tables.sections import Section
from linkwright.formats.tables.sites import Sites
from linkwright.formats.tables.text_cells import is_placeholder
from linkwright.instance import Instance
from linkwright.planning.carriers import Listed
from linkwright.planning.routers import keep_router
from linkwright.validation import check_count
from linkwright.validation.doubts import plain_spelling
from linkwright.validation.field_types import Fault, Place, records_in
from linkwright.validation.messages import Problems, quote, suggestion, warn


def offer_routers(
    data: dict[str, Any], routers: Section, sites: Sites, places: dict[Place, str], problems: Problems
) -> None:
    """A row is on offer at its `node`, or without one at every site, in place of the routers listed there."""
    if not data.get("nodes"):
        ends = (link.get(end) for link in records_in(data["links"]) for end in ("source", "target"))
        names = dict.fromkeys(str(end) for end in ends if isinstance(end, str | int))
        data["nodes"] = [{"id": name} for name in names]
    everywhere, rows_at = list[int](), dict[str, list[int]]()
    for k, row in enumerate(routers.records):
        site = row if isinstance(row, Fault) else row.pop("node", None)
        if isinstance(site, Fault):
            problems.add(routers.place(k, "node"), site.cause)
        elif site is None:
            everywhere.append(k)
        elif id := sites.id_of(str(site)):
            rows_at.setdefault(id, []).append(k)
        else:
            problems.add(routers.place(k, "node"), f"unknown node {quote(site)}")
    check_count(len(everywhere) * len(data["nodes"]), "routers", f"{routers.table.origin}, at every site")
    for i, node in enumerate(data["nodes"]):
        if not isinstance(node, dict):
            continue
        if rows := sorted(everywhere + rows_at.get(str(node.get("id")), [])):
            node["routers"] = [routers.records[k] for k in rows]
            places["nodes", i, "routers"] = routers.table.origin
        for at, k in enumerate(rows):
            places["nodes", i, "routers", at] = routers.place(k)
            places |= {
                ("nodes", i, "routers", at, field): routers.place(k, field) for field in routers.columns
            }


def keep_named_routers(instance: Instance, named: Listed, unkept: list[str], *, recurs: bool) -> None:
    """`named` has the cells of the nodes' column `router`."""
    if named and not any(node.routers for node in instance.nodes):
        warn(f"{next(iter(named.values()))[0]}: ignored, since there is no table of routers")
        unkept.append("the routers of the nodes")
        return
    problems = Problems()
    for node in (node for node in instance.nodes if node.id in named):
        place, name = named[node.id]
        offered = {router.name: router for router in node.routers}
        alike = (
            router for router in node.routers if plain_spelling(router.name) == plain_spelling(str(name))
        )
        if isinstance(name, Fault):
            problems.add(place, name.cause)
        elif router := offered.get(str(name)) or next(alike, None):
            keep_router(node, router, recurs=recurs)
        elif not is_placeholder(str(name)):
            hint = suggestion(str(name), offered) or "; add a row for it, or leave the cell blank"
            problems.add(place, f"the table of routers has no {quote(name)}{hint}")
    problems.raise_if_any()
