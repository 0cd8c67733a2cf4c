"""Puts tables and options together as an instance, remembering where each value stood."""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from linkwright.errors import InputError
from linkwright.formats.saved_units import check_units
from linkwright.formats.tables.blank_prices import check_blank_prices
from linkwright.formats.tables.classes import fill_from_classes
from linkwright.formats.tables.context import Context
from linkwright.formats.tables.contract_columns import take_terms
from linkwright.formats.tables.directions import add_ways_back, take_directions
from linkwright.formats.tables.header import has_columns_of
from linkwright.formats.tables.link_records import (
    attach_offers,
    drop_odd_lengths,
    set_duplex,
    take_gaps,
    warn_of_own_duplex,
)
from linkwright.formats.tables.matrix import Matrix, read_matrix, warn_of_directions
from linkwright.formats.tables.matrix_frame import find_frame
from linkwright.formats.tables.price_table import name_carriers, price_list
from linkwright.formats.tables.receivers import split_receivers
from linkwright.formats.tables.router_table import keep_named_routers, offer_routers
from linkwright.formats.tables.sections import Section, read_section
from linkwright.formats.tables.settings import Settings, read_options, read_settings
from linkwright.formats.tables.sites import Sites, aliases_in, name_ends_by_id
from linkwright.formats.tables.table import Table
from linkwright.formats.tables.vocabulary import OFFERS
from linkwright.formats.terms import check_term, settle_terms
from linkwright.instance import Instance
from linkwright.planning.carriers import Listed
from linkwright.planning.completion import complete
from linkwright.planning.options import (
    PLANNING_OPTIONS,
    Planning,
    Spell,
    as_flag,
    inert_options,
    is_default,
    warn_of_idle,
)
from linkwright.planning.proposals import Market, warn_of_unlike_links
from linkwright.planning.provenance import Provenance, remember
from linkwright.planning.transport_rules import apply_options
from linkwright.support.remarks import NEAREST_ONLY, OWN_COPIES, UNKEPT, with_remark, with_term
from linkwright.support.text import listing
from linkwright.validation import Locate, build_instance, validate
from linkwright.validation.doubts import warn_of_missing_limits
from linkwright.validation.field_types import Fault, Place, records_in
from linkwright.validation.messages import Problems, warn

_BY_LENGTH = {"prices", "cost_per_km", "delay_per_km"}


class Base(NamedTuple):
    """What a file or the caller gives besides the tables."""

    origin: str
    data: dict[str, Any]
    """In the shape of the JSON format."""
    locate: Locate | None = None
    states_limits: bool = True
    """Whether a link without a capacity is surely meant to have no limit."""
    spell: Spell = as_flag
    defaults: Mapping[str, Mapping[str, Any]] = {}
    """For `links` and `transports`: what the format says of them all, and so also of those that are added."""


class Assembly:
    """Tables and options, ready to be laid over a base. An option goes before the setting of its name."""

    def __init__(
        self, tables: Mapping[str, Sequence[Table | Section]], options: Mapping[str, Any], context: Context
    ) -> None:
        self.context = context
        self._sections: dict[str, Section] = {}
        self._settings = Settings({}, {})
        self._options = read_options(options, context)
        self.effective: set[str] = set()
        """The options and settings that have changed something so far."""
        self._given = {*tables, *options}
        self._traffic: Table | None = None
        self._prices: list[Section] = []
        self._of_sites: dict[str, Listed] = {"carriers": {}, "zone": {}, "router": {}}
        failures: list[str] = []
        # The settings choose among prices, and the prices name the carriers that the nodes may mention.
        for name in sorted(tables, key=lambda name: (name != "settings", name == "nodes")):
            self._share_settings()
            for table in tables[name]:
                try:
                    self._read(name, table)
                except InputError as error:
                    failures += error.problems
            if name == "prices":
                context.carriers = name_carriers(self._prices)
        self._aliases = aliases_in(self._sections.get("nodes"))
        try:
            # Without its sites a matrix cannot be told, but the faults of a list are worth naming too.
            if failures and self._traffic and has_columns_of(self._traffic, "transports", context.choices):
                self._read_traffic({})
        except InputError as error:
            failures += error.problems
        if failures:
            raise InputError(failures)

    def _share_settings(self) -> None:
        values, context = self._settings.values | self._options.values, self.context
        months, start = values.get("months"), values.get("start_date", context.start_date)
        if not isinstance(start, date):
            cause = start.cause if isinstance(start, Fault) else "expected a date such as 2027-12-31"
            raise InputError(f"{(self._settings.places | self._options.places)['start_date']}: {cause}")
        context.months = months if isinstance(months, int | float) else None
        context.start_date, context.is_saved = start, self.has("format")

    def _read(self, name: str, table: Table | Section) -> None:
        if isinstance(table, Section):
            self._sections[name] = table
        elif name == "settings":
            self._settings = read_settings(table, self.context)
            self._given.update(self._settings.values)
        elif name == "transports":
            self._traffic = table
        elif name == "prices":
            self._prices.append(self._read_list(name, table))
        elif name == "classes" and len(table.rows) < 2:
            self._given.remove(name)
        else:
            section = self._sections[name] = self._read_list(name, table)
            for field, cells in self._of_sites.items() if name == "nodes" else ():
                for i, node in enumerate(section.records):
                    if isinstance(node, dict) and field in node:
                        cells[str(node.get("id"))] = section.place(i, field), node.pop(field)

    def _read_list(self, name: str, table: Table) -> Section:
        optional = ["cost"] if name == "links" and self.supplies("cost") else []
        if name == "transports" and "classes" in self._sections:
            optional += self._sections["classes"].columns.keys() & {"size"}
        return read_section(table, name, self.context, optional)

    def _read_traffic(self, network: Mapping[str, Any], names: Iterable[str] = ()) -> None:
        """The transports wait for the base's nodes and links, since only its sites confirm a matrix."""
        table, self._traffic = self._traffic, None
        if table is None:
            return
        listed = {name: section.records for name, section in self._sections.items()}
        sites = Sites({**network, **listed}, self._aliases, names)
        frame = find_frame(table, sites, self.context.choices)
        section = (
            read_matrix(table, frame, sites, self.context) if frame else self._read_list("transports", table)
        )
        self._sections["transports"] = section
        if not section.records and not table.from_code:
            warn(f"{table.origin}: there are no transports in it")

    def has(self, name: str) -> bool:
        """Whether there is such a table, setting or option."""
        return name in self._given

    def offer_any_pair(self) -> None:
        self._options.values["candidates"], self._options.places["candidates"] = math.inf, "option candidates"

    def setting(self, name: str) -> object:
        return self._settings.values.get(name)

    def supplies(self, field: str) -> bool:
        """Whether the user has said how a link that lacks a `cost` or a `delay` gets one."""
        return (
            self.has(f"{field}_per_km")
            or self.has(f"default_{field}")
            or (field == "cost" and self.has("prices"))
        )

    def transports(self, names: Iterable[str]) -> list[dict[str, Any]]:
        """`names` are all that the base's nodes may come to go by."""
        self._read_traffic({}, names)
        return records_in(self._sections["transports"].records) if "transports" in self._sections else []

    def take_nodes(self) -> list[dict[str, Any]]:
        """The valid records of the nodes table, for a caller that merges them into its own nodes."""
        if "nodes" not in self._sections:
            return []
        build_instance({"nodes": self._sections["nodes"].records}, "nodes", self._locate)
        return self._sections.pop("nodes").records

    def build(self, base: Base) -> Instance:
        self._read_traffic(base.data)
        self.context.choices.refuse_unused()
        data = base.data | {name: section.records for name, section in self._sections.items()}
        data.setdefault("links", [])
        data.pop("classes", None)
        places: dict[Place, str] = {}

        def locate(place: Place) -> str | None:
            return places.get(place) or self._locate(place) or (base.locate(place) if base.locate else None)

        planning, values, where = self._settle(data, base.origin)
        problems = Problems()
        for name, value in values.items():
            for own in ("secure_delay", "insecure_delay") if name == "hop_delay" else [name]:
                if own not in ("duplex", "start_date") and (own == name or own not in values):
                    places[self._apply(data, own, value)] = where[name]
        traffic = self._sections.get("transports")
        is_list = traffic is not None and not isinstance(traffic, Matrix) and bool(traffic.columns)
        has_copies = bool(traffic and is_list and split_receivers(traffic, Sites(data, self._aliases)))
        name_ends_by_id(data, self._aliases)
        self._complete_transports(data, base, planning, locate)
        two_way = take_directions(data.get("transports"), locate, problems)
        terms = settle_terms(data, self.context.ledger, planning.months)
        links = self._sections.get("links")
        self._settle_offers(links, recurs=terms.recurs)
        prices = price_list(self._prices, planning.months) if self._prices else None
        market = Market(data, prices, self._of_sites, base.origin)
        place_of_link, has_fees = (links.place, terms.recurs) if links else (None, False)
        if offers := market.offers_for_listed(place_of_link, has_fees=has_fees):
            data["links"] = [link for own in offers for link in own]
            if links:
                links.spread(offers)
        listed = len(data["links"])
        data["links"] = data["links"] + market.proposals(planning.candidates, locate)
        self._note("candidates", len(data["links"]) > listed)
        _add_defaults(data, "links", base)
        if "duplex" in values:
            if "duplex" not in self._options.values:
                warn_of_own_duplex(data["links"], values["duplex"], where["duplex"])
            self._note("duplex", set_duplex(data, values["duplex"], where["duplex"], base.origin, problems))
        add_ways_back(data, two_way, traffic, base.origin)
        if data.pop("routers", None):
            offer_routers(data, self._sections["routers"], Sites(data, self._aliases), places, problems)
        for name in OFFERS:
            if data.pop(name, None):
                attach_offers(name, self._sections[name], data["links"], places, problems)
        # A graph has no fees, but may have spent prices.
        if not self.context.is_saved and (links is not None or not (base.states_limits or terms.recurs)):
            contracts = [i for i, link in enumerate(data["links"]) if _has_contract(link)]
            terms = terms._replace(contracts=contracts)
        gaps = take_gaps(data["links"], links, locate, problems, self.context.unkept)
        has_own_rates = any(gap.cost_per_km or gap.delay_per_km for gap in gaps)
        if not (self._given & _BY_LENGTH or has_own_rates):
            drop_odd_lengths(data["links"], locate)
        instance = build_instance(data, base.origin, locate, problems)
        recurs = terms.recurs or instance.months_included is not None
        keep_named_routers(instance, self._of_sites["router"], self.context.unkept, recurs=recurs)

        def place_of(link: int) -> str:
            return links.place(link, "length") if links and 0 <= link < len(links.records) else base.origin

        plane_km = self.context.ledger.plane_km
        listed_ids = {link.id for link in instance.links[:listed]}
        self.effective |= complete(instance, gaps, planning, prices, terms, plane_km, place_of, base.spell)
        if self.supplies("cost") or self.supplies("delay") or has_own_rates or self.has("port_cost"):
            instance = validate(instance, base.origin)  # A product may be out of range.
        listed = sum(link.id in listed_ids for link in instance.links)
        warn_of_unlike_links(instance.links[:listed], instance.links[listed:], base.origin)
        self._warn_of_idle_options(instance, base)
        self._remark_on(instance, base, planning, has_copies=has_copies)
        has_dates = links is not None and "contract_end" in links.columns
        start = {"start_date": self.context.start_date.isoformat()} if has_dates else {}
        remember(instance, Provenance(options=start, readings=self.context.readings()))
        return instance

    def _complete_transports(
        self, data: dict[str, Any], base: Base, planning: Planning, locate: Locate
    ) -> None:
        """A transport's own fields come first, then those of its class, of the format, and of the options."""
        if classes := self._sections.get("classes"):
            self._note(
                "classes", fill_from_classes(data.get("transports"), classes, locate, self.context.unkept)
            )
        _add_defaults(data, "transports", base)
        self.effective |= apply_options(records_in(data.get("transports")), planning)

    def _settle_offers(self, links: Section | None, *, recurs: bool) -> None:
        """What is left to do in the tables with prices once their numbers are in the same units."""
        own = [section for name, section in self._sections.items() if name in ("links", "routers", *OFFERS)]
        for section in () if self.context.is_saved else own + self._prices:
            check_blank_prices(section, recurs=recurs)
            for record in records_in(section.records):
                # Only that much of the port's speed can be counted on.
                if "committed_rate" in record:
                    record["capacity"] = record.pop("committed_rate")
        if links:
            take_terms(links, self.context, recurs=recurs)
            self._note("start_date", "contract_end" in links.columns)

    def _note(self, option: str, has_effect: bool) -> None:
        if has_effect:
            self.effective.add(option)

    def _apply(self, data: dict[str, Any], setting: str, value: object) -> Place:
        first, _, second = setting.partition("_")
        path: tuple[str, ...] = (setting,)
        if first in ("secure", "insecure"):
            path = ("protocols", first, second)
        elif second == "unit":
            path = ("units", first)
        for step in path[:-1]:
            data = data.setdefault(step, {})
        # A setting is part of the instance, so it may well say again what a file says.
        self._note(setting, data.get(path[-1]) != value or setting not in self._options.values)
        data[path[-1]] = value
        return path

    def _warn_of_idle_options(self, instance: Instance, base: Base) -> None:
        """Whatever was given and has not been noted as effective, unless it only names the default."""
        # Where a file may lack its limits, missing delays have a warning of their own.
        effective = self.effective - inert_options(instance, with_delays=base.states_limits)
        settings = {name: value for name, value in self._settings.values.items() if name in PLANNING_OPTIONS}
        given = {name: True for name in ("prices", "classes") if self.has(name)}
        for name, value in (given | settings | self._options.values).items():
            if name in effective or is_default(name, value):
                continue
            if name in settings and name not in self._options.values:
                warn_of_idle(name, self._settings.places[name], str)
            else:
                warn_of_idle(name, base.origin, base.spell)

    def _settle(self, data: dict[str, Any], origin: str) -> tuple[Planning, dict[str, Any], dict[str, str]]:
        """Converts all numbers. Returns the planning options, and the other settings with their places."""
        ledger, where = self.context.ledger, self._settings.places | self._options.places

        def merged() -> tuple[Planning, dict[str, Any]]:
            values = self._settings.values | self._options.values
            planning = {
                name: value for name in PLANNING_OPTIONS if (value := values.pop(name, None)) is not None
            }
            return Planning.checked(planning, where), values

        planning, values = merged()
        check_term(data, planning.months, origin, may_repeat=True)
        check_term(values, planning.months, origin, may_repeat=False)
        own, units = data.get("units", {}), {}
        declared = {
            name.removesuffix("_unit"): text for name, text in values.items() if name.endswith("_unit")
        }
        if isinstance(own, dict):
            own = {name: text for name, text in own.items() if text is not None}
            check_units(own, declared, where)
            units = ledger.settle(own | declared, planning.months)
            data["units"] = own | units
        self._note("months", ledger.recurs)
        planning, values = merged()
        values |= {f"{name}_unit": units[name] for name in units.keys() & declared.keys()}
        stated = {name: value for name, value in values.items() if name not in ("format", "version")}
        return planning, stated, where

    def _remark_on(self, instance: Instance, base: Base, planning: Planning, *, has_copies: bool) -> None:
        if planning.months is not None and "months" in self.effective:
            instance.description = with_term(instance.description, planning.months)
        is_some = planning.candidates is not None and planning.candidates < len(instance.nodes) - 1
        if is_some and "candidates" in self.effective:
            instance.description = with_remark(instance.description, NEAREST_ONLY)
        if has_copies:
            instance.description = with_remark(instance.description, OWN_COPIES)
        if unkept := list(dict.fromkeys(self.context.unkept)):
            instance.description = with_remark(instance.description, f"{UNKEPT}{listing(unkept, 10)}.")
        if isinstance(matrix := self._sections.get("transports"), Matrix):
            warn_of_directions(instance, matrix.table.origin)
        if not base.states_limits and not self.context.is_saved:
            column = self._sections["links"].columns.get("capacity") if "links" in self._sections else None
            warn_of_missing_limits(instance, base.origin, no_limit_is_stated=bool(column and column.filled))

    def _locate(self, place: Place) -> str | None:
        if len(place) < 2 or place[0] not in self._sections:
            return None
        section, record = self._sections[str(place[0])], int(place[1])
        if record >= len(section.records):
            return None  # A proposed link.
        return section.place(record, place[2] if len(place) > 2 else None)


def _add_defaults(data: dict[str, Any], section: str, base: Base) -> None:
    if defaults := base.defaults.get(section):
        data[section] = [{**defaults, **each} if isinstance(each, dict) else each for each in data[section]]


def _has_contract(link: object) -> bool:
    """A link with a `keep_cost` states its fee itself."""
    return isinstance(link, dict) and bool(link.get("existing")) and "keep_cost" not in link
