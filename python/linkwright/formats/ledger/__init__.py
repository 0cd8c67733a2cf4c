"""The numbers of one instance with the units that they came in, until all are brought into the same ones."""

import re
from collections.abc import Iterable, Mapping

from linkwright.formats.ledger.entries import SETTING_RANK, Refusals, field_in
from linkwright.formats.ledger.entries import Entry as Entry
from linkwright.formats.ledger.money import add_up, check_taxes, multiply, settle_periods
from linkwright.formats.measures import BARE, Measure, stated_measure
from linkwright.support.text import listing, number
from linkwright.support.units import KILOMETRE, Kind, Unit, is_line, known_unit
from linkwright.validation.messages import quote, warn

_QUANTITIES: dict[str, tuple[Kind, str, str]] = {
    "capacity": ("rate", "capacities and sizes", "capacity size protect_from committed_rate"),
    "delay": (
        "time",
        "delays",
        "delay max_delay max_detour_delay max_total_delay secure_delay insecure_delay "
        "default_delay delay_per_km hop_delay",
    ),
    "cost": (
        "money",
        "costs",
        "cost secure_cost insecure_cost default_cost cost_per_km unit_cost "
        "keep_cost cancel_cost port_cost one_off_included port_cost_included",
    ),
    "length": ("length", "lengths", "length up_to_km"),
    "plane": ("length", "coordinates", "x y"),
    "globe": ("angle", "coordinates", "lon lat"),
}
_QUANTITY_OF = {field: name for name, (_, _, fields) in _QUANTITIES.items() for field in fields.split()}
_DIVISORS: dict[str, Kind] = {"cost_per_km": "length", "delay_per_km": "length", "unit_cost": "rate"}
_FOR_A_HOP = ("delay", "secure_delay", "insecure_delay", "secure_cost", "insecure_cost")
OPTION_RANK = 4


def kind_of_field(key: str) -> Kind | None:
    """The kind of unit that the numbers of a field can have, or of a part such as `cost+1`."""
    field = field_in(key)
    return _QUANTITIES[_QUANTITY_OF[field]][0] if field in _QUANTITY_OF else None


def divisor_kind(per: str | None) -> Kind | None:
    """Whether a price is for each length, for each unit of traffic, or for something else."""
    if per is None:
        return None
    if per.lower() in ("unit", "units", "size"):
        return "rate"
    return "unknown" if (unit := _divisor(per)) is None else unit.kind


def _divisor(per: str) -> Unit | None:
    """The unit after `per`, which may come with a count, as in `100 km`."""
    count, _, name = per.rpartition(" ")
    unit = known_unit(name) or known_unit(name, "rate")
    # A price for each E1 is that of a whole line, and no rate.
    if unit is None or is_line(name) or (count and not (count.isdecimal() and 0 < float(count) < 1e9)):
        return None
    return unit._replace(size=unit.size * float(count or 1))


class Ledger:
    def __init__(self) -> None:
        self.recurs = False
        """After `settle`: whether the number of months has multiplied any price."""
        self._entries: dict[str, list[Entry]] = {name: [] for name in _QUANTITIES}
        self._targets: dict[str, Unit | None] = {}
        self._problems = Refusals()
        self._period = "month"
        """That of a price which names none."""

    def enter(self, entry: Entry) -> None:
        if entry.field in _QUANTITY_OF:
            entry.measure = entry.measure.of_kind(kind_of_field(entry.field))
            self._entries[_QUANTITY_OF[entry.field]].append(entry)

    @property
    def plane_km(self) -> float | None:
        """After `settle`: what a step of 1 in `x` or `y` is, if that was stated."""
        unit = self._targets["plane"]
        return unit.size if unit and unit.kind == "length" else None

    @property
    def one_off_settings(self) -> set[str]:
        """After `settle`: the settings and options that are paid once, beside prices that recur."""
        last = {entry.key: entry for entry in self._entries["cost"] if entry.rank >= SETTING_RANK}
        return {name for name, entry in last.items() if entry.is_one_off}

    def units_of(self, entries: Iterable[Entry]) -> str:
        """After `settle`: what these numbers were taken to be in, as in `EUR per km and month`."""
        texts = (self._unit_of(entry) for entry in entries if entry.field in _QUANTITY_OF and entry.records)
        return ", ".join(dict.fromkeys(filter(None, texts)))

    def _unit_of(self, entry: Entry) -> str:
        unit, measure = entry.unit or self._targets.get(_QUANTITY_OF[entry.field]), entry.measure
        period = "once" if entry.is_one_off else measure.period
        if period is None and self.recurs and kind_of_field(entry.field) == "money":
            period = self._period
        words = [unit.name if unit else None, measure.scale]
        if divisors := [each for each in (measure.per, period) if each and each != "once"]:
            words.append(f"per {' and '.join(divisors)}")
        if period == "once":
            words.append("paid once")
        return " ".join(filter(None, words))

    def settle(self, declared: Mapping[str, object], months: float | None) -> dict[str, str]:
        """Converts all numbers in place. Returns the names of the units that are not as `declared`."""
        names = {name: text for name, text in declared.items() if isinstance(text, str)}
        measures = {name: stated_measure(names.get(name, "")) for name in _QUANTITIES}
        for name, entries in self._entries.items():
            entries.sort(key=lambda entry: entry.rank)
            if name == "globe":
                self._settle_angles(entries)
            else:
                self._check_declared(name, measures[name], months if name == "cost" else None)
                self._settle_quantity(name, measures[name].of_kind(_QUANTITIES[name][0]))
        self._settle_ways(measures["delay"].way)
        prices, period = [entry for entry in self._entries["cost"] if entry.has_numbers], None
        check_taxes(prices, measures["cost"].tax, self._problems)
        if months is None:
            period = settle_periods(prices, measures["cost"], self._problems)
        else:
            self._period = measures["cost"].period or self._period
            self.recurs = add_up(prices, measures["cost"], months, self._problems)
        self._problems.raise_if_any()
        for entries in self._entries.values():
            for entry in sorted(entries, key=lambda entry: "+" in entry.key):
                entry.convert()
        found = {name: unit.name for name in ("cost", "delay", "capacity") if (unit := self._targets[name])}
        if period is not None:
            found["cost"] = f"{found['cost']}/{period}" if "cost" in found else f"per {period}"
        found = {name: text for name, text in found.items() if name not in names}
        if months is not None and (cost := measures["cost"]).period not in (None, "once"):
            found["cost"] = " ".join(filter(None, (cost.unit, cost.scale))) or f"per {number(months)} months"
        return found

    def _check_declared(self, name: str, declared: Measure, months: float | None) -> None:
        """The instance's own unit is only a caption, until something is converted to it or from it."""
        if months is not None or any(entry.measure != BARE for entry in self._entries[name]):
            cause = declared.doubt or (declared.per and f"{quote('per ' + declared.per)} is not understood")
            if cause:
                self._problems.add(f"the instance's {name} unit", cause)

    def _settle_quantity(self, name: str, declared: Measure) -> None:
        (kind, plural, _), entries = _QUANTITIES[name], self._entries[name]
        for entry in entries:
            self._resolve(entry, kind)
        stated = [
            (entry.unit, entry.place)
            for entry in entries
            if entry.unit and (entry.unit.kind == kind or entry.has_numbers)
        ]
        if name == "capacity":
            rates = [entry for entry in self._entries["cost"] if entry.field == "unit_cost"]
            divisors = ((_divisor(each.measure.per or ""), each.place) for each in rates)
            stated += [
                (known_unit(unit.name) or unit, at) for unit, at in divisors if unit and unit.kind == kind
            ]
        if declared.unit:
            own = known_unit(declared.unit, kind) or Unit("unknown", declared.unit)
            if declared.scale:
                own = own._replace(name=f"{own.name} {declared.scale}", size=own.size * declared.multiplier)
            stated.insert(0, (own, f"the instance's {name} unit"))
        if name == "length":
            stated.insert(0, (KILOMETRE, "the instance"))
        target, source = next((each for each in stated if each[0].kind == kind), (None, ""))
        self._targets[name] = target
        if len({unit.name.casefold().removesuffix("s") for unit, _ in stated}) > 1:
            self._refuse_unknown(name, stated)
        elif declared.unit or len(stated) > 1:
            self._targets[name] = stated[0][0]
        elif stated and target is None:
            cause = "is no unit that Linkwright knows, so the numbers are taken as they are"
            warn(f"{stated[0][1]}: {quote(stated[0][0].name)} {cause}")
        if kind == "money":
            multiply(
                [entry for entry in entries if entry.has_numbers],
                target.size if target else declared.multiplier,
            )
        if target is not None:
            self._aim_at(target, source, entries, plural)
        if target is not None and not declared.unit and name != "plane":
            self._check_bare_numbers(entries, target, source)

    def _refuse_unknown(self, name: str, stated: list[tuple[Unit, str]]) -> None:
        """A unit of the user's own will do only where there is no other."""
        for unit, place in (each for each in stated if each[0].kind == "unknown"):
            other, source = next(each for each in stated if each[0].name != unit.name)
            cause = f"{quote(unit.name)} is no unit that Linkwright knows"
            if name == "plane":
                warn(f"{place}: {cause}, so the numbers are taken as they are")
            else:
                self._problems.add(place, f"{cause}, so it cannot be compared with {other.name} in {source}")

    def _aim_at(self, target: Unit, source: str, entries: list[Entry], plural: str) -> None:
        converted = []
        for entry in entries:
            if (unit := entry.unit) is None or unit.kind == "unknown":
                continue
            if unit.currency != target.currency:
                cause = f"the unit {quote(unit.name)} differs from {quote(target.name)} in {source}"
                self._problems.add(entry.place, f"{cause}, and cannot be converted; give all {plural} in one")
            elif unit.size != target.size:
                entry.factor *= unit.size / target.size
                converted += [f"{unit.name} in {entry.place}"] if entry.rank < OPTION_RANK else []
        if converted:
            warn(f"{plural} are converted to {target.name}, from {listing(converted, 3)}")

    def _check_bare_numbers(self, entries: list[Entry], target: Unit, source: str) -> None:
        """Bare prices are seldom in another currency, but may well be in thousands if others are."""
        is_plain_money = target.currency and not any(entry.measure.is_multiplied for entry in entries)
        bare = [e for e in entries if e.has_numbers and not (e.unit or e.measure.scale or e.measure.doubt)]
        if target.name == "ms" or any(entry.unit and entry.rank < OPTION_RANK for entry in entries):
            # A plain option is in the unit of the tables, or else in ms, as everyone expects.
            bare = [entry for entry in bare if entry.rank < OPTION_RANK]
        if not bare or is_plain_money or target.kind == "length":
            return
        cure = "give them a unit" if bare[0].rank >= OPTION_RANK else "put their unit in the header"
        said = f"{listing([entry.place for entry in bare], 3)}: numbers without a unit"
        if target.name not in ("ms", "s") and {e.field for e in entries if e.unit} == {"delay_per_km"}:
            cause = f"numbers without a unit are hardly in {target.name}, as {source} is"
            self._problems.add(bare[0].place, f"{cause}; {cure}, or give the delay per km in theirs")
        else:
            warn(f"{said} are taken to be in {target.name}, as in {source}. If they are not, {cure}")

    def _resolve(self, entry: Entry, kind: Kind) -> None:
        """Finds the entry's unit, and the factor that its divisor calls for."""
        measure, wanted = entry.measure, _DIVISORS.get(entry.field)
        written, per = measure.unit, measure.per
        if measure.doubt or (measure.scale and kind != "money"):
            if entry.has_numbers:
                cure = "name a larger unit in its place"
                self._problems.refuse(
                    entry, measure.doubt or f"{quote(measure.scale)} can only multiply money; {cure}"
                )
            return
        if per is not None and written is None and wanted is None and divisor_kind(per) == kind:
            written, per = per, None  # `Delay / ms`
        if per is not None and per.lower() == "hop" and entry.field in _FOR_A_HOP:
            per = None
        if kind != "money" and wanted is None and written and not known_unit(written, kind):
            # `TB per month` is one unit of the user's own.
            entry.unit = Unit("unknown", "/".join(filter(None, (written, per, measure.period))))
            return
        if per is not None and divisor_kind(per) != wanted:
            cure = "give a price per km or per Mbit/s in a column of its own, or the whole price"
            cause = f"is given per {per}, and such a rate cannot be read as {entry.field!r}"
            self._problems.refuse(entry, f"{cause}; {cure}" if kind == "money" else cause)
        elif per is not None and (divisor := _divisor(per)):
            into = KILOMETRE if wanted == "length" else self._targets["capacity"]
            if into is not None and into.size != divisor.size:
                entry.factor *= into.size / divisor.size
                warn(f"{entry.place}: converted from a rate per {per} to one per {into.name}")
        if measure.period is not None and kind != "money":
            # `Monthly peak (Mbit/s)` is a rate, but `Gbit per month` is a volume.
            if kind == "rate" and written and not re.search(r"[/p_].*[sS]|PS$", written):
                self._problems.refuse(
                    entry, f"{quote(f'{written} per {measure.period}')} is a volume, and no rate"
                )
            else:
                warn(f"{entry.place}: only a price has a period, so the numbers are taken as they are")
        if written is not None:
            entry.unit = known_unit(written, kind) or Unit("unknown", written)
            if entry.unit.kind not in (kind, "unknown"):
                # A lone letter, such as `m` for millions, may well mean something else.
                if len(written) == 1 and written.isalpha():
                    entry.unit = Unit("unknown", written)
                    return
                if entry.unit.kind != "angle":
                    self._problems.refuse(entry, f"{quote(written)} is no unit of {kind}")
                entry.unit = None

    def _settle_ways(self, declared: str | None) -> None:
        """Delays count one way, and so does all else."""
        for name, entries in self._entries.items():
            for entry in (each for each in entries if each.measure.way and each.has_numbers):
                is_round = entry.measure.way == "round"
                if name == "delay" and is_round != (declared == "round"):
                    entry.factor *= 0.5 if is_round else 2
                    change = "round trip times are halved" if is_round else "doubled, to round trip times"
                    warn(f"{entry.place}: {change}, since delays count {'one way' if is_round else 'so'}")
                elif entry.field == "capacity" and entry.measure.way == "each":
                    warn(f"{entry.place}: a capacity holds each way only on a duplex link; see --duplex")
                elif name != "delay" and (is_round or (entry.measure.way == "each" and name != "length")):
                    said = "for a round trip, or both ways" if is_round else "for each direction"
                    cure = (
                        "give each direction a row" if entry.field == "size" else "give the link's own figure"
                    )
                    self._problems.refuse(
                        entry, f"is given {said}, which cannot be read as {entry.field!r}; {cure}"
                    )

    def _settle_angles(self, entries: list[Entry]) -> None:
        for entry in (each for each in entries if each.has_numbers):
            written = entry.measure.unit or "°"
            unit = known_unit(written)
            if entry.measure.doubt:
                self._problems.refuse(entry, entry.measure.doubt)
            elif unit and unit.kind == "angle":
                # Under `Longitude (W)`, a minus sign shows that west is negative already.
                entry.factor = unit.size if unit.size > 0 or not entry.has_negatives else 1
            else:
                self._problems.refuse(
                    entry, f"{quote(written)} is not understood; give degrees, and take it out"
                )
