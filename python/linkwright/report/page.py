"""The HTML report: the templates, with the style, the script and its data inlined."""

import base64
import hashlib
import math
import shlex

from markupsafe import Markup

from linkwright.analysis.availability import LEFT_OUT
from linkwright.analysis.checker.replay import key_of
from linkwright.analysis.classes import class_name
from linkwright.instance import Link, Node, Units
from linkwright.planning.availability_list import (
    PARTS_NOTE,
    availability_words,
    minutes_down,
    nines_words,
    part_minutes,
    target_words,
)
from linkwright.planning.order_list import modules_of, worst_failure_of
from linkwright.planning.orders import offers_of
from linkwright.planning.provenance import as_flags
from linkwright.planning.router_orders import router_words
from linkwright.report.difference import picture_of
from linkwright.report.drawing import Drawing
from linkwright.report.facts import Facts, LinkFacts, TransportFacts
from linkwright.report.history import history_chart
from linkwright.report.rendering import asset, render, share
from linkwright.result import Route, UsedLink, WeakPart
from linkwright.support.text import amount, kilometres, money, printable, rounded_up, with_unit

_SCRIPTS = ("zoom.js", "tables.js", "highlight.js", "inspector.js")


def render_page(facts: Facts) -> str:
    script = "\n".join(map(asset, _SCRIPTS))
    return render(
        "report.html",
        facts=facts,
        instance=facts.instance,
        result=facts.result,
        total_delay=math.fsum(route.delay for route in facts.result.routes),
        drawing=Drawing(facts),
        picture=picture_of(facts) if facts.result.changes and facts.result.changes.links else None,
        availability_note=f"{LEFT_OUT} {PARTS_NOTE}",
        chart=history_chart(facts.result),
        style=Markup(asset("report.css")),
        script=Markup(script),
        # The page's security policy lets this script run, and nothing else run or load.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data={
            "hasDesign": facts.has_design,
            "arrow": facts.arrow,
            "sizeUnit": printable(with_unit("", facts.units.capacity)),
            "costUnit": printable(with_unit("", facts.units.cost)),
            "months": facts.instance.months_included,
            "command": printable(_command(facts)),
            "isSaved": facts.provenance.solution is not None,
            "mentionsSecurity": facts.mentions_security,
            "node": [_node_data(facts, node) for node in facts.instance.nodes],
            **{
                kind: [{"id": printable(id), **_failure_data(facts, kind, id)} for id in ids]
                for kind, ids in (("risk", facts.risks), ("carrier", facts.carriers))
            },
            "classes": [
                printable(class_name(name)) for name in facts.classes.ranks if facts.classes.are_given
            ],
            "worstFirst": [(row.kind, row.position) for row in facts.failures.values() if row.cut_off],
            "link": [_link_data(facts, link) for link in facts.links.values()],
            "transport": [_transport_data(facts, transport) for transport in facts.transports.values()],
        },
    )


def _command(facts: Facts) -> str:
    """It solves the same job again, from this design."""
    path, files, options, solution, _ = facts.provenance
    return f"linkwright solve {shlex.quote(path)} " + as_flags(
        {**files, **options, "start": solution or "design.json"}
    )


def _failure_data(facts: Facts, kind: str, name: str) -> dict[str, object]:
    """Empty for what the design does not use."""
    if (row := facts.failures.get((kind, name))) is None:
        return {}
    failure = row.failure
    lists = {"cutOff": row.cut_off, "stayUp": failure.stay_up, "reroutable": failure.reroutable}
    return {
        "sizeCutOff": row.size_cut_off,
        "sizeReroutable": failure.size_reroutable,
        "restored": [
            [(own := facts.transports[detour.transport]).index, own.detours.index(detour)]
            for detour in failure.detours
        ],
        "loads": [_load_data(facts, facts.links[link], load) for link, load in row.loads.items()],
        "untried": len(failure.untried),
        **{key: [facts.transports[id].index for id in ids] for key, ids in lists.items()},
    }


def _load_data(facts: Facts, row: LinkFacts, load: float) -> tuple[int, float, str]:
    """A link in a failure: its position, how full it is, and that in words."""
    capacity = row.used.capacity if row.used else None
    fill = load / capacity / row.failure_utilisation if capacity else 0.0
    return row.index, round(fill, 4), f"{amount(load)} of {_figure(capacity, facts.units.capacity)}"


def _stated(details: dict[str, object]) -> dict[str, str]:
    """As text, without those that have no value."""
    return {name: printable(str(value)) for name, value in details.items() if value not in (None, "")}


def _node_data(facts: Facts, node: Node) -> dict[str, object]:
    name, site = facts.names[node.id], facts.sites.get(node.id)
    details: dict[str, object] = {
        "Id": None if name == node.id else node.id,
        "May relay": None if node.transit else "no",
        "Availability": target_words(node.availability) if node.availability < 1 else None,
        "Port limit": node.ports,
        "Ports in use": site.ports if site and (node.routers or node.ports is not None) else None,
        "Router": site and site.action and f"{router_words(site)}, to {site.action}",
        "Its ports": site and site.router_ports,
        "Its cost": _price(site.cost, facts.units) if site and site.cost is not None else None,
    }
    return {"id": printable(name), "details": _stated(details), **_failure_data(facts, "node", node.id)}


def _figure(value: float | None, unit: str | None, absent: str = "no limit") -> str:
    return absent if value is None else printable(with_unit(amount(value), unit))


def _price(value: float, units: Units) -> str:
    return printable(with_unit(money(value), units.cost))


def _link_data(facts: Facts, row: LinkFacts) -> dict[str, object]:
    link, units = row.link, facts.units
    details = {"State": row.state, **({"Carrier": printable(link.carrier)} if link.carrier else {})}
    details |= _use(facts, row, row.used) if row.used else {"Duplex": "yes"} if link.duplex else {}
    if link.cancel_cost and link.existing:
        details["Cancellation fee"] = _price(link.cancel_cost, units)
    details["Delay"] = printable(with_unit(rounded_up(link.delay), units.delay))
    if link.availability < 1:
        details["Availability"] = target_words(link.availability)
    if facts.mentions_security and row.used:
        details["Hops"] = f"{row.secure_hops:,} secure, {row.insecure_hops:,} insecure"
    elif facts.mentions_security:
        details["Protocols"] = link.protocol
    if link.modules:
        offers = (f"{_figure(m.capacity, units.capacity)} for {_price(m.cost, units)}" for m in link.modules)
        details["Modules"] = ", ".join(offers)
    return {
        "id": printable(link.id),
        "ends": [facts.nodes[link.source], facts.nodes[link.target]],
        "details": details,
        **({} if row.used else _offers(link)),
        **({"risks": [facts.risks[risk] for risk in dict.fromkeys(link.risks)]} if link.risks else {}),
        **({"carrier": facts.carriers[link.carrier]} if link.carrier else {}),
        **_failure_data(facts, "link", link.id),
    }


def _use(facts: Facts, row: LinkFacts, used: UsedLink) -> dict[str, str]:
    link, unit = row.link, facts.units.capacity
    details = {"Load": _figure(used.load, unit)}
    if row.fill is not None and used.capacity:
        allowed = used.capacity * row.max_utilisation
        limit = "" if row.max_utilisation == 1 else f" of the {amount(allowed)} allowed"
        details["Load"] = f"{amount(used.load)} of {_figure(used.capacity, unit)} ({share(row.fill)}{limit})"
    if used.worst_failure is not None:
        cause = printable(worst_failure_of(used, facts.names))
        details["Worst load"] = f"{_figure(used.worst_load, unit)}, in the failure of {cause}"
    if link.duplex:
        ways = zip(row.loads, (link.target, link.source), strict=True)
        loads = (f"{_figure(each, unit)} to {printable(facts.names[head])}" for each, head in ways)
        details["Duplex"] = ", ".join(loads)
    if used.modules:
        details["Modules to order"] = printable(with_unit(modules_of(used), unit))
    details["Cost"] = _price(used.cost, facts.units)
    return details | ({} if used.length is None else {"Length": f"{kilometres(used.length)} km"})


def _offers(link: Link) -> dict[str, object]:
    """As numbers, which the script words: there may be very many."""
    offers = [(offer.capacity, offer.cost, offer.one_off_included) for offer in offers_of(link)]
    rule = "forbidden" if link.forbidden else "required" if link.required else None
    return {"offers": offers} | ({"exists": True} if link.existing else {}) | ({"rule": rule} if rule else {})


def _transport_data(facts: Facts, row: TransportFacts) -> dict[str, object]:
    transport, units, share = row.transport, facts.units, row.availability
    details: dict[str, object] = {
        "Class": transport.traffic_class,
        "Size": _figure(transport.size, units.capacity),
        "Must be secure": ("yes" if transport.secure else "no") if facts.mentions_security else None,
        "Protection": transport.protection,
        "Restoration": None if transport.restoration == "none" else transport.restoration,
        "Diverse carriers": "yes" if transport.diverse_carriers else None,
        "Delay limit": _figure(transport.max_delay, units.delay, "none"),
        "On a detour": _figure(transport.max_detour_delay, units.delay, ""),
        "Hops": row.hops,
        "Hop limit": transport.max_hops,
        "Hop limit of a detour": transport.max_detour_hops,
        "Availability": None if share is None else availability_words(share),
        "Target": target_words(transport.min_availability),
    }
    if share is not None and share < 1:
        details["Down"] = f"{amount(minutes_down(share))} minutes a year ({nines_words(share)} nines)"
    return {
        "id": printable(transport.id),
        "ends": [facts.nodes[transport.source], facts.nodes[transport.target]],
        "details": _stated(details),
        "rank": facts.classes.rank_of(transport.id),
        "weakParts": [_part_data(facts, part) for part in row.downtime.parts] if row.downtime else [],
        "routes": [_route_data(facts, route) for route in row.routes],
        "detours": [
            _route_data(facts, detour)
            | {
                "failures": [
                    (key[0], facts.failures[key].position)
                    for key in filter(None, map(key_of, detour.failures))
                ]
            }
            for detour in row.detours
        ],
    }


def _part_data(facts: Facts, part: WeakPart) -> tuple[str, int, str]:
    if part.link is not None:
        return "link", facts.links[part.link].index, part_minutes(part)
    return "node", facts.nodes[part.node or ""], part_minutes(part)


def _route_data(facts: Facts, route: Route) -> dict[str, object]:
    return {
        "delay": printable(with_unit(rounded_up(route.delay), facts.units.delay)),
        "nodes": [facts.nodes[node] for node in route.nodes],
        "links": [facts.links[link].index for link in route.links],
        "secure": [int(protocol == "secure") for protocol in route.protocols],
    }
