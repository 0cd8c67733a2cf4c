"""Holds every figure of random staged plans to the price list, by a calculation that shares no code."""

import math
import random
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

import linkwright
import pytest
from linkwright import Instance, Module, Units, Upgrade
from linkwright.scenarios.dispatch import Dispatcher

pytestmark = pytest.mark.filterwarnings("ignore::linkwright.InputWarning")

PAIRS = ("AB", "BC", "AC")


class Row(NamedTuple):
    capacity: int
    once: int
    monthly: int


@dataclass
class Circuit:
    id: str
    ends: str
    carrier: str
    rule: str | None
    has: Row | None = None
    """The contract, or the row of the price list that was ordered last."""
    stated_fee: int | None = None
    months_remaining: int = 0
    is_contract: bool = False
    """Whether `has` is the contract that the plan began with."""
    is_ordered: bool = False
    modules: int = 0


@dataclass
class Job:
    """Prices are `both` one-off and monthly, over a term, or only `monthly`, or only paid `once`."""

    prices: str
    months: int | None
    factors: list[float]
    port: int
    hop: int
    bandwidths: dict[str, list[Row]] = field(default_factory=dict)
    modules: dict[str, Row] = field(default_factory=dict)
    circuits: list[Circuit] = field(default_factory=list)
    traffic: list[tuple[str, int]] = field(default_factory=list)

    def exit_fee(self, circuit, elapsed):
        if not circuit.months_remaining:
            return circuit.stated_fee or 0
        owed = circuit.has.monthly * max(0, min(circuit.months_remaining, self.months) - elapsed)
        return owed if circuit.stated_fee is None else min(owed, circuit.stated_fee)


def random_job(seed):
    rng = random.Random(seed)
    prices = rng.choice(["both"] * 4 + ["monthly", "once"])
    has_term, once, monthly = prices == "both", prices != "monthly", prices != "once"
    factors = [rng.choice([0.2, 1, 1, 2, 4, 9]) for _ in range(rng.randint(2, 4))]
    months = rng.choice([10, 24, 36]) if has_term else None
    job = Job(prices, months, factors, once * rng.choice([0, 150, 800]), rng.choice([0, 0, 7]))
    for carrier in ("North", "South"):
        job.bandwidths[carrier] = [
            Row(
                capacity,
                once * rng.choice([0 if monthly else 100, rng.randint(1, 4000)]),
                monthly * rng.randint(least, 3 * least),
            )
            for capacity, least in ((50, 60), (100, 100), (300, 200), (2000, 400))
        ]
        if rng.random() < 0.4:
            job.modules[carrier] = Row(70, once * rng.randint(1, 900), monthly * rng.randint(40, 200))
    for at, ends in enumerate([*PAIRS, *rng.choices(PAIRS, k=2)]):
        rule = rng.choice([None] * 5 + ["required", "forbidden" if at > 2 else None])
        circuit = Circuit(f"L{at}", ends, rng.choice(["North", "South"]), rule)
        if rng.random() < 0.55:
            fee = monthly * rng.choice([0, rng.randint(30, 300), rng.randint(100, 900)])
            circuit.has, circuit.is_contract = Row(rng.choice([60, 100, 300]), 0, fee), True
            if has_term and fee:
                circuit.stated_fee = rng.choice([None, rng.randint(1, 6000)])
                circuit.months_remaining = seed % 2 * rng.choice([0, 5, 15, 30, 50])
        job.circuits.append(circuit)
    job.traffic = [(rng.choice(PAIRS), rng.randint(10, 60)) for _ in range(3)]
    return job


def from_tables(job):
    def priced(row):
        cells = {"one-off": row.once, "monthly": row.monthly}
        return cells if job.months else {"cost": row.once} if row.once else {"monthly": row.monthly}

    prices = [
        {"carrier": carrier, "capacity": row.capacity, "repeatable": row.capacity == 70, **priced(row)}
        for carrier, rows in job.bandwidths.items()
        for row in filter(None, [*rows, job.modules.get(carrier)])
    ]
    links = []
    for each in job.circuits:
        link = {"id": each.id, "source": each.ends[0], "target": each.ends[1], "carrier": each.carrier}
        link |= {each.rule: True} if each.rule else {}
        link |= {"existing": True, "capacity": each.has.capacity} if each.has else {}
        link |= {"monthly": each.has.monthly} if each.has and job.prices != "once" else {}
        links.append(link | ({"cancellation fee": each.stated_fee} if each.stated_fee else {}))
    transports = [{"source": ends[0], "target": ends[1], "size": size} for ends, size in job.traffic]
    options = {"months": job.months, "port_cost": job.port, "secure_cost": job.hop, "insecure_cost": job.hop}
    return linkwright.from_records(
        links, transports, prices=prices, **{name: value for name, value in options.items() if value}
    )


def built_directly(job):
    months = job.months or 1
    unit = "EUR/month" if job.prices == "monthly" else "EUR"
    instance = Instance(months_included=job.months, units=Units(cost=unit))
    instance.protocols.secure.cost = instance.protocols.insecure.cost = job.hop * months

    def offer(row, extra=0):
        return row.capacity, row.once + extra + row.monthly * months, row.once + extra if job.months else 0

    for each in job.circuits:
        link = instance.add_link(*each.ends, id=each.id, cost=0, carrier=each.carrier)
        link.required, link.forbidden = each.rule == "required", each.rule == "forbidden"
        link.modules = [Module(*offer(row)) for row in filter(None, [job.modules.get(each.carrier)])]
        link.port_cost_included, rows = 2 * job.port, job.bandwidths[each.carrier]
        if each.has is None:
            link.capacity, link.cost, link.one_off_included = offer(rows[0], 2 * job.port)
            link.upgrades = [Upgrade(*offer(row, 2 * job.port)) for row in rows[1:]]
            continue
        link.existing, link.capacity, link.keep_cost = True, each.has.capacity, each.has.monthly * months
        link.cancel_cost, link.owed_months = job.exit_fee(each, 0), min(each.months_remaining, months)
        for row in rows:
            is_wider = row.capacity > link.capacity
            if is_wider or link.keep_cost:
                escapes = link.owed_months and row.monthly < each.has.monthly
                fee = link.cancel_cost if escapes or not is_wider else 0
                link.upgrades.append(Upgrade(*offer(row, fee)))
    for ends, size in job.traffic:
        instance.add_transport(*ends, size=size)
    return instance


class Choice(NamedTuple):
    action: str | None
    capacity: int
    monthly: float
    once: float
    afterwards: Circuit
    new_modules: int = 0


def choices(job, circuit, load, elapsed):
    """All that may be done with a circuit that has to carry the load."""
    has, module = circuit.has, job.modules.get(circuit.carrier, Row(0, 0, 0))
    exit_fee = job.exit_fee(circuit, elapsed) if circuit.is_contract else 0
    if not load and circuit.rule != "required" and not circuit.is_ordered:
        gone = replace(circuit, has=None, is_contract=False)
        if has is None or has.monthly or circuit.rule == "forbidden":
            yield Choice(has and "cancel", 0, 0, exit_fee, gone)
    if circuit.rule == "forbidden":
        return
    bases = [] if has is None else [(has, 0)]
    for row in job.bandwidths[circuit.carrier]:
        if has is None:
            bases.append((row, row.once + 2 * job.port))
        elif row.capacity > has.capacity:
            escapes = circuit.months_remaining and row.monthly < has.monthly
            bases.append((row, max(0, row.once - has.once) + (exit_fee if escapes else 0)))
        elif has.monthly and not circuit.is_ordered:
            bases.append((row, row.once + exit_fee))
    old_capacity = has and has.capacity + circuit.modules * module.capacity
    for row, once in bases:
        lacking = load - row.capacity - circuit.modules * module.capacity
        if lacking > 0 and not module.capacity:
            continue
        more = math.ceil(lacking / module.capacity) if lacking > 0 else 0
        count = circuit.modules + more
        capacity, monthly = row.capacity + count * module.capacity, row.monthly + count * module.monthly
        if row is has and not more:
            yield Choice("keep", capacity, monthly, 0, circuit)
            continue
        action = "build" if has is None else "upgrade" if capacity > old_capacity else "replace"
        is_contract = circuit.is_contract and row is has
        own = row if is_contract else Row(*row)  # A copy, so that `row is has` means to keep it.
        after = replace(circuit, has=own, is_contract=is_contract, is_ordered=True, modules=count)
        yield Choice(action, capacity, monthly, once + more * module.once, after, more)


def least_cost(job, circuits, factor, elapsed, rest):
    """Tries every routing."""

    def paths(ends):
        on = {pair: [each.id for each in circuits if each.ends == pair] for pair in PAIRS}
        return [*product(on[ends]), *product(*(on[pair] for pair in PAIRS if pair != ends))]

    def cost(routing):
        loads = Counter()
        for path, (_, size) in zip(routing, job.traffic, strict=True):
            loads.update(dict.fromkeys(path, size * factor))
        offers = (choices(job, each, round(loads[each.id], 9), elapsed) for each in circuits)
        links = (min((c.once + c.monthly * rest for c in own), default=math.inf) for own in offers)
        return sum(links) + job.hop * rest * sum(map(len, routing))

    return min(map(cost, product(*(paths(ends) for ends, _ in job.traffic))))


def is_stated(job, choice, order, rest):
    figures = [(order.capacity, choice.capacity), (order.cost, choice.once + choice.monthly * rest)]
    figures.append((order.one_off or 0, choice.once if job.months else 0))
    figures.append((order.port_cost or 0, 2 * job.port if choice.action == "build" else 0))
    figures.append((sum(each.count for each in order.modules), choice.new_modules))
    return order.action == choice.action and all(math.isclose(*pair, abs_tol=1e-5) for pair in figures)


def audit(job, plan):
    """Returns the actions of the periods after the first."""
    circuits, total, later = job.circuits, 0, Counter()
    length = job.months / len(job.factors) if job.months else 1
    for period, (outcome, row) in enumerate(zip(plan.outcomes, plan.records(), strict=True)):
        elapsed = period * length
        rest, result = job.months - elapsed if job.months else 1, outcome.result
        assert result.cost == pytest.approx(least_cost(job, circuits, row["traffic"], elapsed, rest))
        orders, made = {order.id: order for order in result.links + result.idle_links}, []
        for circuit in circuits:
            order = orders.get(circuit.id)
            allowed = choices(job, circuit, round(order.load, 9) if order else 0, elapsed)
            fitting = [c for c in allowed if (is_stated(job, c, order, rest) if order else not c.action)]
            assert fitting, (period, circuit, order)
            made.append(fitting[0])
        bill = sum(c.monthly for c in made) + job.hop * sum(len(route.links) for route in result.routes)
        cost = bill - total if job.prices == "monthly" else sum(c.once for c in made) + bill * length
        total += cost
        assert (row["cost"], row["total"]) == pytest.approx((cost, total), abs=1e-5)
        actions = Counter(c.action for c in made)
        assert all(row.get(name, 0) == actions[name] for name in ("build", "upgrade", "replace", "cancel"))
        records = linkwright.to_records(result)["orders"]
        for heading, figure in (
            ("monthly", sum(c.monthly for c in made)),
            ("one-off", sum(c.once for c in made)),
        ):
            cells = (
                cell or 0 for each in records for name, cell in each.items() if name.split(" (")[0] == heading
            )
            assert sum(cells) == pytest.approx(figure if job.months else 0, abs=1e-5)
        circuits = [c.afterwards for c in made]
        later += actions if period else Counter()
    return later


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """Starting a worker takes far longer than solving such a job."""

    def run(_, scenarios):
        for outcome, job in scenarios:
            outcome.result = linkwright.solve(job.instance, start=job.start, threads=1)

    monkeypatch.setattr(Dispatcher, "run", run)


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_every_figure_is_that_of_the_price_list(first):
    later = Counter()
    for seed in range(first, first + 40):
        job = random_job(seed)
        instance = built_directly(job) if seed % 2 else from_tables(job)
        later += audit(job, linkwright.sweep(instance, traffic=job.factors, staged=True))
    assert all(later[action] for action in ("build", "upgrade", "cancel", "keep"))
