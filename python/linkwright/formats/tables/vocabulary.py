"""The names that people give to tables, columns and settings."""

import re
import unicodedata
from collections.abc import Mapping


def fold(name: object) -> str:
    """A word without its letter case, accents, spacing and punctuation."""
    decomposed = unicodedata.normalize("NFKD", str(name)[:200]).casefold()
    return re.sub(r"[\W_]", "", decomposed)


def is_hidden(cell: object) -> bool:
    """A `#` before a text has it ignored."""
    return isinstance(cell, str) and cell.lstrip().startswith("#")


def _spellings(synonyms: Mapping[str, str]) -> dict[str, str]:
    """Maps each folded spelling to the name that it stands for."""
    return {fold(word): name for name, words in synonyms.items() for word in (name, *words.split())}


TABLES = _spellings(
    {
        "links": "link edges arcs candidate_links",
        "transports": "transport demands traffic commodities flows traffic_matrix demand_matrix",
        "nodes": "node sites locations",
        "upgrades": "upgrade",
        "modules": "module",
        "prices": "price_list price pricing tariff tariffs rate_card preisliste",
        "classes": "class traffic_classes service_classes classes_of_service qos_classes",
        "routers": "router router_models",
        "settings": "setting parameters options",
    }
)

_SOURCE = (
    "from src origin start tail a a_end node_a site_a node_1 from_node source_node from_site source_id "
    "von quelle de origine"
)
_TARGET = (
    "to dst dest destination end head sink b z b_end z_end node_b site_b node_2 to_node target_node to_site "
    "target_id destination_node nach ziel vers"
)
_CAPACITY = "bandwidth cap bw max_capacity max_load capacity_limit kapazität bandbreite capacité"
_COST = "costs price fixed_cost setup_cost build_cost link_cost kosten preis coût prix"
_RISKS = " ".join(
    noun + ending
    for noun in (
        "risk",
        "srlg",
        "srg",
        "duct",
        "conduit",
        "risk_group",
        "shared_risk",
        "shared_risk_group",
        "shared_risk_link_group",
        "shared_duct",
    )
    for ending in ("", "s", "_id", "_ids", "_name", "_names")
)
_CARRIER = "provider supplier vendor operator anbieter opérateur"
_COMMITTED = "cir commit committed_information_rate " + " ".join(
    f"{word}_{noun}"
    for word in ("commit", "committed", "guaranteed")
    for noun in ("rate", "bandwidth", "capacity", "speed", "data_rate")
)
_TERM = "contract_term minimum_term min_term term_months contract_months contract_length commitment laufzeit"
_OFFER = _spellings({"link": "id link_id name", "capacity": _CAPACITY, "cost": _COST, "one_off_included": ""})
_AVAILABILITY = "uptime sla sla_availability availability_sla avail verfügbarkeit disponibilité"
_PORTS = "wan_ports max_ports max_wan_ports port_limit port_count number_of_ports no_of_ports wan_interfaces"
_HOPS = "hops maximum_hops hop_limit hops_max max_hop_count hop_count"
_DIVERSE = "diverse_carrier carrier_diversity carrier_diverse dual_carrier two_carriers provider_diversity"
_OF_A_CLASS = {
    "class": "traffic_class service_class class_of_service qos_class cos class_name klasse classe",
    "size": "demand bandwidth bw volume traffic amount rate bedarf bandbreite größe taille débit",
    "secure": "security secured encrypted is_secure sicher sécurisé",
    "max_delay": "delay latency max_latency maximum_delay maximum_latency delay_limit latency_limit "
    "delay_max latency_max delay_budget latency_budget latenz max_latenz délai_max latence_max",
    "protection": "protected redundancy schutz",
    "restoration": "restored restore survive survives survivability rerouting",
    "max_detour_delay": "detour_delay detour_latency max_detour_latency detour_delay_limit "
    "failover_delay failover_latency max_failure_delay",
    "max_hops": _HOPS,
    "max_detour_hops": "detour_hops detour_hop_limit failover_hops max_failover_hops",
    "diverse_carriers": _DIVERSE,
    "min_availability": f"availability {_AVAILABILITY} minimum_availability availability_target "
    "target_availability required_availability",
    "direction": "directionality both_ways bidirectional two_way richtung",
}

COLUMNS = {
    "nodes": _spellings(
        {
            "id": "name node node_id node_name site site_id code knoten",
            "label": "",
            "x": "",
            "y": "",
            "lon": "longitude long lng",
            "lat": "latitude",
            "carriers": f"carrier providers suppliers operators served_by {_CARRIER}",
            "zone": "",
            "transit": "transit_allowed allow_transit may_transit transit_site transit_node relay may_relay "
            "can_relay relay_allowed through_traffic",
            "ports": f"{_PORTS} max_links max_degree",
            "availability": f"{_AVAILABILITY} site_availability node_availability",
            "router": "router_model router_type existing_router current_router installed_router",
            "routers": "",
        }
    ),
    "links": _spellings(
        {
            "id": "name link link_id link_name edge edge_id",
            "source": _SOURCE,
            "target": _TARGET,
            "cost": _COST,
            "delay": "latency link_delay latenz verzögerung délai latence",
            "unit_cost": "variable_cost cost_per_unit routing_cost",
            "capacity": _CAPACITY,
            "protocol": "protocols protokoll protocole",
            "existing": "exists built already_built installed is_existing vorhanden existant",
            "upgrades": "",
            "duplex": "full_duplex is_duplex vollduplex",
            "modules": "",
            "risks": _RISKS,
            "length": "distance dist route_length link_length fibre_length fiber_length länge longueur",
            "cost_per_km": "",
            "delay_per_km": "",
            "keep_cost": "",
            "cancel_cost": "cancellation cancellation_fee kündigungsgebühr",
            "required": "mandatory must_build must_keep",
            "forbidden": "excluded prohibited banned not_allowed verboten interdit",
            "carrier": _CARRIER,
            "one_off_included": "",
            "port_cost_included": "",
            "owed_months": "",
            "availability": f"{_AVAILABILITY} link_availability circuit_availability",
            "committed_rate": _COMMITTED,
            "term": _TERM,
            "contract_end": "vertragsende",
            "months_remaining": "restlaufzeit",
            "fixed": "locked",
        }
    ),
    "transports": _spellings(
        {
            "id": "name transport transport_id transport_name demand_id flow_id",
            "source": _SOURCE,
            "target": f"{_TARGET} targets destinations receivers",
            **_OF_A_CLASS,
        }
    ),
    "upgrades": _OFFER,
    "modules": _OFFER,
    "prices": _spellings(
        {
            "capacity": f"{_CAPACITY} speed size",
            "cost": _COST,
            "cost_per_km": "",
            "repeatable": "module modular is_module repeat stackable",
            "carrier": _CARRIER,
            "up_to_km": "up_to max_km to_km max_length max_distance distance_up_to length_up_to bis_km",
            "committed_rate": _COMMITTED,
            "term": f"{_TERM} months",
            "availability": _AVAILABILITY,
        }
    ),
    "classes": _spellings(_OF_A_CLASS | {"class": f"{_OF_A_CLASS['class']} name id"}),
    "routers": _spellings(
        {
            "name": "model router router_model router_type model_name modell modèle",
            "ports": f"{_PORTS} interfaces",
            "cost": _COST,
            "one_off_included": "",
            "existing": "",
            "node": "site node_id site_id",
        }
    ),
    "settings": _spellings(
        {
            "format": "",
            "version": "",
            "name": "",
            "description": "",
            "directed": "",
            "duplex": "full_duplex",
            "max_total_delay": "total_delay total_delay_limit maximum_total_delay max_total_latency",
            "secure_cost": "secure_protocol_cost protocols_secure_cost",
            "secure_delay": "secure_protocol_delay protocols_secure_delay secure_latency",
            "insecure_cost": "insecure_protocol_cost protocols_insecure_cost",
            "insecure_delay": "insecure_protocol_delay protocols_insecure_delay insecure_latency",
            "max_utilisation": "max_utilization maximum_utilisation maximum_utilization utilisation "
            "utilization utilisation_limit utilization_limit max_auslastung max_link_utilisation "
            "max_link_utilization",
            "max_failure_utilisation": "max_failure_utilization failure_utilisation failure_utilization",
            "cost_unit": "cost_units units_cost currency",
            "delay_unit": "delay_units units_delay latency_unit",
            "capacity_unit": "capacity_units units_capacity bandwidth_unit size_unit",
            "cost_per_km": "",
            "delay_per_km": "",
            "default_cost": "",
            "default_delay": "",
            "hop_delay": "hop_latency router_delay router_latency",
            "detour": "detour_factor route_factor",
            "candidates": "",
            "months": "term contract_term contract_months term_months",
            "start_date": "start plan_start",
            "months_included": "",
            "port_cost": "port_price",
            "max_delay": "max_latency delay_limit",
            "secure": "",
            "protect_from": "",
            "protect_against": "",
            "survive": "restoration",
            "max_detour_delay": "max_detour_latency",
            "max_hops": _HOPS,
            "diverse_carriers": _DIVERSE,
        }
    ),
}

TOWNS = ("city", "town", "place", "cityname", "stadt", "ort", "ville")
"""Columns that say where a site is, and name it only for want of a better one."""

_OWN = "circuit|link|line|span|contract(?:ed)?|list|quoted?"
_MONEY = "costs?|prices?|fees?|charges?"
_PRICE = rf"{_MONEY}|rent|rental|lease|base|fixed(?:part)?|recurring|costo|coste|precio|prezzo"
_LOOSE_COST = rf"(?:{_OWN}|total)?(?:{_PRICE}){{1,3}}"
_ID = "(?:id|name|no|number|ref|reference)?"
_ENDING = "(?:end|ends|expiry|expires|expiration|terminates|termination)"
_LEFT = "(?:remaining|left)"
_SPAN = "(?:contract)?(?:term)?(?:months?|years?)?"

RATE_NAME = re.compile(
    rf"(?:{_OWN}|port|access|service)?(?:speed|bandwidth|bw|capacity|throughput|(?:bit|data|line)rate)"
)
"""A capacity or a size, if the heading or the cells have a unit such as Mbit/s."""
BAND_NAME = re.compile("(?:distance|length|mileage)?(?:band|range|zone)?")
"""A distance band, if the cells are ranges."""
CIRCUIT_ID = re.compile(
    rf"(?:(?:carrier|provider|vendor)?circuit|ckt|span|service){_ID}|cid|leitungs(?:nummer|nr|id)"
)

LOOSE_COLUMNS = {
    "nodes": {
        "id": "(?:site|node|location|pop|station)(?:id|code|name)?|standort|" + "|".join(TOWNS),
        "label": "(?:display|full)name",
        "lat": "breite|breitengrad|latitud",
        "lon": "lange|langengrad|longitud",
        "x": "easting",
        "y": "northing",
    },
    "links": {
        "id": rf"(?!service$)(?:{CIRCUIT_ID.pattern})",
        "cost": _LOOSE_COST,
        "cancel_cost": rf"etf|etl|(?:early)?(?:cancel|cancell?ation|termination|exit|break)"
        rf"(?:{_MONEY}|penalty|liability)",
        "contract_end": rf"(?:contract|term)?{_ENDING}(?:date|on)?|"
        "endof(?:contract|term)|committeduntil",
        "months_remaining": rf"{_SPAN}{_LEFT}(?:[io]n)?{_SPAN}",
    },
    "transports": {"id": "service(?:id|no|number|ref|reference)"},
    **{name: {"cost": _LOOSE_COST} for name in ("upgrades", "modules", "prices")},
    "routers": {
        "name": "type|id|device",
        "cost": rf"(?:purchase|support|maintenance|{_OWN}|{_PRICE}){{1,3}}",
    },
}
"""Patterns of folded names, which count only if no other column gives the field, and the cells fit it."""

_PLACES = "(?:node|site|end|side|point|id|name|code|city|location|loc|pop|router|station|host|switch|vertex)"
_END_MARKS = {
    "source": "a|1|from|src|source|origin|orig|start|begin|near|local|ingress|sender",
    "target": "b|z|2|to|dst|dest|destination|target|end|far|remote|egress|receiver",
}
_END_NAMES = {
    end: re.compile(rf"(?![0-9]+$){_PLACES}{{0,2}}(?:{marks}){_PLACES}{{0,2}}|{letters}")
    for (end, marks), letters in zip(_END_MARKS.items(), ("u|i", "v|j"), strict=True)
}


def end_named(word: str) -> str | None:
    """The end that a folded word such as `sidez` or `startnode` stands for."""
    return next((end for end, pattern in _END_NAMES.items() if pattern.fullmatch(word)), None)


OFFERS = ("upgrades", "modules")
"""The lists of a link that have a table of their own."""

LATER_FIELDS = ("duplex", "modules", "risks", "label", "length", "cost_per_km", "delay_per_km")
"""The columns that version 2 added."""

RESTORATION_FIELDS = ("restoration", "max_detour_delay")
"""The columns of transports that version 3 added."""

CONTRACT_FIELDS = ("keep_cost", "cancel_cost", "required", "forbidden", "carrier", "one_off_included")
"""Those of links."""

RULE_FIELDS: tuple[str, ...] = ("transit", "ports", "routers", "availability", "max_hops", "max_detour_hops")
RULE_FIELDS += ("diverse_carriers", "min_availability", "class")
"""Those of sites, links and transports that came with the rules of version 4."""

RULE_TABLES = ("classes", "routers")
"""The tables that came with them."""

TABLE_FIELDS = (
    "router",
    "direction",
    "carriers",
    "zone",
    "up_to_km",
    "committed_rate",
    "term",
    "contract_end",
    "months_remaining",
    "fixed",
)
"""Those that only a planner's tables have, and that reading works into other fields."""

NAMESAKE_FIELDS = (*LATER_FIELDS, *CONTRACT_FIELDS, *RULE_FIELDS, *TABLE_FIELDS)
"""Some release passed over these names, so a file may use them in another sense."""

PRICE_FIELDS = ("cost", "cost_per_km", "unit_cost")
"""Those that may have a one-off and a recurring column."""

REQUIRED = {
    "nodes": ("id",),
    "links": ("source", "target", "cost"),
    "transports": ("source", "target", "size"),
    "upgrades": ("link", "capacity", "cost"),
    "modules": ("link", "capacity", "cost"),
    "prices": ("capacity", "cost"),
    "classes": ("class",),
    "routers": ("name", "ports", "cost"),
    "settings": (),
}

# A column with one of these in its name would change the design, so ignoring it needs the user's word.
TELLTALES = {
    "links": {
        "capacity": ("capacit", "bandwidth", "speed", "throughput", "limit"),
        "delay": ("delay", "latenc"),
        "protocol": ("secur", "protocol", "encrypt"),
        "existing": ("exist",),
    },
    "transports": {
        "max_delay": ("delay", "latenc", "deadline", "limit"),
        "secure": ("secur", "protocol", "encrypt"),
        "protection": ("protect", "redundan", "disjoint"),
        "restoration": ("restor", "surviv", "rerout"),
    },
}
TELLTALES["classes"] = TELLTALES["transports"]

REMARKS = frozenset({"comment", "comments", "note", "notes", "remark", "remarks", "description"})


def field_of(word: str, fields: Mapping[str, str]) -> str | None:
    """The field that a folded word names. Risks may have several columns, as in `duct 1` and `duct 2`."""
    return fields.get(word) or ("risks" if fields.get(word.rstrip("0123456789")) == "risks" else None)
