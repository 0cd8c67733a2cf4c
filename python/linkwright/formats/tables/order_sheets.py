"""The orders as each carrier and each site needs them."""

from collections import defaultdict
from typing import Any

from linkwright.formats.tables.layout import Rows, rows_of
from linkwright.formats.tables.workbooks.writing import Remark, Total
from linkwright.planning.order_list import (
    NodeNames,
    capacity_cell,
    exists_today,
    link_records,
    modules_of,
    orders_of,
    without_blank_columns,
)
from linkwright.result import Result, Site, UsedLink
from linkwright.support.text import headed

MOST_SHEETS = 100
"""Of one kind. Nobody finds their way among more tabs, and `orders` and `by site` have all the rows."""
_OUR_AFFAIRS = ("load", "worst load", "in the failure of")


def records_by_carrier(result: Result) -> dict[str, list[dict[str, Any]]]:
    """Without our loads, so that a sheet can be sent as it is."""
    own = defaultdict(list)
    for record in link_records(result, orders_of(result)):
        if record["carrier"]:
            cells = {name: cell for name, cell in record.items() if not name.startswith(_OUR_AFFAIRS)}
            own[record["carrier"]].append(cells)
    return {carrier: without_blank_columns(own[carrier]) for carrier in sorted(own)}


def site_sheets(result: Result) -> dict[str, Rows]:
    """All sites on one sheet, and then each on its own. A site's row has its router, and its links follow."""
    if not result.sites:
        return {}
    names, sites = NodeNames(result.nodes), {site.id: site for site in result.sites + result.idle_sites}
    ending = defaultdict(list)
    for link in result.links + result.idle_links:
        for end in filter(None, (link.source, link.target)):
            ending[end].append(link)
    records = {
        id: _site_records(result, names, sites.get(id, Site(id, 0)), ending[id])
        for id in sorted(sites | ending, key=names.__getitem__)
    }
    sheets = {"by site": _site_rows([record for own in records.values() for record in own])}
    if any(link.action != "cancel" for link in result.idle_links):
        sheets["by site"].append(Remark(["A link that nothing uses takes no port, unless it is required."]))
    if len(records) <= MOST_SHEETS:
        sheets |= {f"site {names[id]}": _site_rows(own) for id, own in records.items()}
    return sheets


def _site_records(
    result: Result, names: NodeNames, site: Site, links: list[UsedLink]
) -> list[dict[str, Any]]:
    unit, name = result.units.capacity, names[site.id]
    head = {
        "site": name,
        "action": site.action,
        "router": site.router,
        "old router": None if site.action == "keep" else site.old_router,
        "ports": site.router_ports,
        "ports in use": site.ports,
    }
    return [head] + [
        {
            "site": name,
            "action": link.action,
            "link": link.id,
            "other end": names[link.target if link.source == site.id else link.source],
            "carrier": link.carrier,
            headed("old capacity", unit): (
                capacity_cell(link.old_capacity) if exists_today(link) and link.action != "keep" else None
            ),
            headed("capacity", unit): None if link.action == "cancel" else capacity_cell(link.capacity),
            "modules": modules_of(link) or None,
        }
        for link in links
    ]


def _site_rows(records: list[dict[str, Any]]) -> Rows:
    header, *rows = rows_of(without_blank_columns(records))
    return [
        header,
        *(row if "link" in record else Total(row) for row, record in zip(rows, records, strict=True)),
    ]
