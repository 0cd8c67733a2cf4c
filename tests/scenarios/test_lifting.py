import csv
import io
import threading
import time

import linkwright
import pytest
from click.testing import CliRunner
from designs import design
from linkwright import InputError, InputWarning, Instance, Router, sweep
from linkwright.cli import main
from linkwright.scenarios import rules
from linkwright.scenarios.dispatch import Dispatcher
from linkwright.scenarios.savings import saving_of
from linkwright.scenarios.what_ifs import Grid, apply
from linkwright.solving.numbering import Numbered
from linkwright.solving.result_building import design_result
from linkwright.solving.route_names import number_routes
from linkwright.solving.run import Run
from linkwright.solving.settings import Settings
from linkwright.validation import validate


@pytest.fixture
def mast():
    """With all rules it needs North and South, for 70. Through the mast, 20 are enough for one route."""
    instance = Instance(name="mast")
    instance.add_link("A", "B", cost=30, carrier="North", id="North")
    instance.add_link("A", "B", cost=32, carrier="North", id="North 2")
    instance.add_link("A", "B", cost=40, carrier="South", id="South")
    instance.add_link("A", "M", cost=10, carrier="South", id="AM")
    instance.add_link("M", "B", cost=10, carrier="South", id="MB")
    instance.add_node("M", transit=False)
    instance.add_transport("A", "B", size=1, protection="link", diverse_carriers=True, max_hops=2)
    return instance


def rows_of(comparison):
    return [(*outcome.what_ifs.values(), outcome.cost) for outcome in comparison.outcomes]


def test_each_rule_has_its_exact_cost_and_a_second_sweep_reuses_all(mast, tmp_path):
    comparison = sweep(mast, lift="each", seeds=[0], workers=1, output=tmp_path)
    assert rows_of(comparison) == [
        ("nothing", 0, 70),
        ("transit", 1, 50),
        ("carriers", 1, 62),
        ("hops", 1, 70),
        ("survival", 1, 30),
        ("all", 1, 20),
    ]
    assert [outcome.saving for outcome in comparison.outcomes[1:]] == [
        pytest.approx((saving, 0, saving, saving, "exact")) for saving in (20, 8, 0, 40, 50)
    ]
    transit = list(csv.DictReader(io.StringIO(comparison.csv())))[1]
    assert (transit["saving"], float(transit["change"])) == ("20", pytest.approx(-2 / 7))
    again = sweep(mast, lift="each", seeds=[0], output=tmp_path)
    assert [(each.reused, each.saving) for each in again.outcomes] == [
        (True, each.saving) for each in comparison.outcomes
    ]


def test_the_command_shows_which_rule_leaves_no_design(mast, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    linkwright.write(apply({"without": "South"}, mast), "in.json")
    done = CliRunner().invoke(main, "sweep in.json --lift hops,transit --seeds 0 --workers 1")
    assert [line.split()[:4] for line in done.stdout.splitlines()[2:5]] == [
        ["nothing", "0", "infeasible", "-"],
        ["hops", "1", "infeasible", "-"],
        ["transit", "1", "optimal", "50"],
    ]
    assert (done.exit_code, "saving" in done.stdout) == (0, False)


def test_an_unproven_job_is_rerun_and_each_rule_starts_from_the_best_design(mast, monkeypatch):
    costs, starts = iter([100, 96, 98, 200, 200, 200, 95, 200, 91, 80, 150, 75]), []

    def answer(_, scenarios):
        for outcome, job in scenarios:
            starts.append(job.start and job.start.cost)
            outcome.result = design(job.instance, [("T1", ["North"])], cost=next(costs), lower_bound=70)

    monkeypatch.setattr(Dispatcher, "run", answer)
    with pytest.warns(InputWarning, match="scaling its traffic changes nothing"):
        comparison = sweep(mast, traffic=[1, 2], lift=["transit", "carriers"])
    assert starts == [None] * 6 + [96, 200, 95, 95, 200, 200]
    assert rows_of(comparison)[2:6] == [
        (1, "nothing", 2, 98),
        (1, "nothing", 3, 95),
        (1, "transit", 3, 91),
        (1, "carriers", 3, 80),
    ]
    assert [outcome.saving for outcome in comparison.outcomes if outcome.saving] == [
        (4, 5, 0, 25, "within spread"),
        (15, 5, 0, 25, "likely"),
        (50, 0, 0, 130, "likely"),
        (125, 0, 0, 130, "likely"),
    ]
    assert max(map(len, str(comparison).splitlines())) <= 80
    assert "within spread: the search alone may account for it." in str(comparison)


@pytest.mark.parametrize(
    ("cost", "bound", "kept_costs", "expected"),
    [
        (50, 40, [100, 90], (40, 10, 10, 50, "proven")),
        (90, 40, [100, 90], (0, 10, 0, 50, "none found")),
        (80, 40, [100, 90], (10, 10, 0, 50, "within spread")),
        (80, 40, [90], (10, None, 0, 50, None)),
    ],
)
def test_verdicts(mast, cost, bound, kept_costs, expected):
    kept = [design(mast, [], cost=each, lower_bound=60) for each in kept_costs]
    assert saving_of(design(mast, [], cost=cost, lower_bound=bound), kept, mast) == expected


def test_a_cheaper_design_that_keeps_the_rule_is_not_put_down_to_it(mast):
    dear, cheap = (design(mast, [("T1", [north]), ("T1", ["South"])]) for north in ("North 2", "North"))
    assert saving_of(cheap, [dear, dear], mast) == (2, 0, 0, 37, "rule kept")


def test_a_design_stays_valid_and_gets_no_dearer_when_any_rule_is_lifted():
    instance = linkwright.generate(kind="hub", nodes=9, rules=True, strict=True, survive="node", seed=1)
    instance.links[0].risks = instance.links[5].risks = ["duct"]
    instance.transports[0].secure = instance.transports[-1].diverse_carriers = True
    assert rules.liftable(["each"], instance) == [*rules.RULES, "all"]
    start = linkwright.solve(instance, work_limit=0.5, threads=1)
    for name in [*rules.RULES, "all"]:
        lifted = validate(rules.lift(name, instance))
        assert name not in rules.liftable(["each"], lifted)
        run = Run(
            Numbered.of(lifted), Settings("auto", 1, None, 0, 1, 0), time.monotonic(), threading.Event()
        )
        routing = number_routes(lifted, run.numbered, run.problem, start.routes, start.detours)
        assert design_result(lifted, run, routing, None).cost <= start.cost


def test_other_what_ifs_keep_the_rules(mast):
    mast.nodes[0].routers, mast.transports[0].min_availability = [Router("edge", 2, 5)], 0.999
    changed = apply({"traffic": 2, "delay_limits": 2, "protection": "node", "max_utilisation": 0.5}, mast)
    transport = changed.transports[0]
    assert (changed.nodes, changed.links) == (mast.nodes, mast.links)
    assert (transport.diverse_carriers, transport.max_hops, transport.min_availability) == (True, 2, 0.999)
    assert not validate(apply({"protection": "none"}, mast)).transports[0].diverse_carriers


def test_rules_that_an_instance_lacks_draw_a_warning(mast):
    with pytest.warns(InputWarning, match="mast has no rule on ports and delay to lift"):
        Grid(None, None, None, None, None, lift=["ports", "hops", "delay"]).check_against(mast, "mast")
    with pytest.warns(InputWarning, match="mast has no rules to lift"):
        Grid(None, None, None, None, None, lift="each").check_against(rules.lift("all", mast), "mast")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lift": ["relay"]}, "lift: each value must be one of each, transit, .* not 'relay'"),
        ({"lift": "each", "staged": True, "traffic": [1, 2]}, "a staged sweep cannot lift rules"),
    ],
)
def test_wrong_arguments_are_refused(mast, arguments, message):
    with pytest.raises(InputError, match=message):
        sweep(mast, **arguments)
