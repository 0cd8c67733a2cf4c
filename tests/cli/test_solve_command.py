import json
import os
import sys
import time
import warnings
from pathlib import Path

import linkwright
import pytest
from click.testing import CliRunner
from linkwright import InputWarning, OutputError, Progress, formats
from linkwright.cli import main, outputs
from linkwright.cli.progress import PlainLines
from linkwright.cli.summary import Summary
from linkwright.formats import READING_OPTIONS


@pytest.fixture
def cli(triangle, tmp_path, monkeypatch):
    """Runs a command line in a folder with `in.json`, which is `triangle` as the test has left it."""
    monkeypatch.chdir(tmp_path)

    def invoke(line):
        linkwright.write(triangle, "in.json")
        return CliRunner().invoke(main, line.split(), catch_exceptions=False)

    return invoke


def stated(path="out.json"):
    return json.loads(Path(path).read_text())


@pytest.mark.parametrize("method", ["auto", "ld", "cg", "mip"])
def test_solve_then_check(cli, method):
    done = cli(f"solve in.json --method {method} -t 5 --gap 0 --threads 1 --seed 3 --output out.json")
    assert (done.exit_code, stated()["cost"]) == (0, 94)
    assert "94 (links 50, routes 44)" in done.stdout
    assert "2 links to build" in done.stdout
    checked = cli("check in.json out.json")
    assert (checked.exit_code, checked.stdout) == (0, "Valid: cost 94, 2 links, 2 routes.\n")


def test_stats_end_the_output_even_when_quiet(cli):
    lines = cli("solve in.json --stats -q --portfolio routes,packing -o out.json").stdout.splitlines()
    solution = stated()
    assert lines[2:4] == [f"  design by    {solution['design_by']}", "  bound by     packing"]
    assert lines[5].split() == ["member", "work", "better", "saved", "better", "own", "bound"]
    assert [line.split()[0] for line in lines[7:]] == [member["name"] for member in solution["members"]]


@pytest.mark.parametrize(
    ("names", "words"),
    [("routes,tansit", "there is no 'tansit'"), ("restoration", "no transport has restoration")],
)
def test_a_wrong_portfolio_is_bad_input(cli, names, words):
    done = cli(f"solve in.json --portfolio {names}")
    assert (done.exit_code, words in done.stderr) == (2, True)


def test_a_member_is_left_out_by_a_minus(cli):
    cli("solve in.json --portfolio -packing,-flow --work-limit 0.1 -o out.json")
    assert not {"packing", "flow"} & {member["name"] for member in stated()["members"]}


def test_check_lists_the_violations(cli, triangle):
    cli("solve in.json -o out.json")
    triangle.links[0].capacity = 8
    done = cli("check in.json out.json")
    assert done.exit_code == 1
    assert "link L1: its load 9 is over its capacity of 8" in done.stdout


def test_standard_output_holds_the_solution_alone(cli):
    done = cli("solve in.json --output - --limit-prices")
    assert json.loads(done.stdout)["cost"] == 94
    assert "design" in done.stderr
    assert not Path("-").exists()


def test_quiet_says_nothing(cli):
    assert cli("solve in.json --quiet -o out.json").output == ""


def test_an_infeasible_instance_is_explained_and_written(cli, triangle):
    triangle.transports[0].max_delay = 10
    done = cli("solve in.json -o out.json --report out.html")
    assert (done.exit_code, stated()["status"]) == (3, "infeasible")
    assert "Cure: Raise the max_delay of radar to at least 11" in done.stdout
    assert "max_delay of radar" in Path("out.html").read_text(encoding="utf-8")
    assert cli("check in.json out.json").exit_code == 1


def test_a_run_without_time_is_unknown(cli):
    linkwright.write(linkwright.generate(nodes=60, transports=200), "big.json")
    assert cli("solve big.json --time-limit 0 -o out.json").exit_code == 4
    assert stated()["status"] == "unknown"


def test_the_closest_routing_is_marked_as_no_design(cli, triangle):
    # Each link holds one transport, and no cut shows it.
    triangle.links.clear()
    triangle.transports.clear()
    for source, target in ("AB", "BC", "CD", "DA"):
        triangle.add_link(source, target, cost=1, capacity=3)
    for source, target in ("AC", "BD"):
        triangle.add_transport(source, target, size=2)
    done = cli("solve in.json -t 5")
    assert done.exit_code == 3
    assert "NOT a design" in done.stdout
    assert "would carry 4" in done.stdout


def test_changes_from_the_start_are_listed(cli, triangle):
    cli("solve in.json -o old.json")
    triangle.transports[1].size = 5
    done = cli("solve in.json --start old.json")
    assert "1 link: L3" in done.stdout
    assert "1 transport: weather" in done.stdout


def test_limit_prices_are_called_estimates(cli):
    linkwright.write(linkwright.generate(nodes=12, transports=40, tightness=0.7), "tight.json")
    done = cli("solve tight.json --method ld --work-limit 0.3 --limit-prices --quiet")
    assert "(estimates" in done.stdout
    assert "one more unit may save about" in done.stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve none.json", "none.json"),
        ("solve none.json -o no/such.json", "there is no folder"),
        ("solve none.json --report no/such.html", "there is no folder"),
        ("solve none.json -o .", "it is a folder"),
        ("solve in.json -o ./in.json", "it is an input"),
        ("solve in.json --report in.json", "it is an input"),
        ("solve none.json --start in.json -o in.json", "it is an input"),
        ("solve none.csv --transports in.json -o in.json", "it is an input"),
        ("solve in.json -o same --report ./same", "both name"),
        ("solve none.json --report out.pdf", ".html"),
        ("solve none.json --time-limit nan", "time limit must be"),
        ("solve none.json --time-limit -1", "time limit must be"),
        ("solve none.json --gap 5", "0.01 is 1%"),
        ("solve none.json --threads 0", "threads must be"),
        ("solve in.json --start in.json", "in.json"),
        ("check in.json none.json", "none.json"),
        ("slove in.json", "Did you mean 'linkwright solve'"),
        ("in.json", "Did you mean 'linkwright solve in.json'"),
    ],
)
def test_bad_usage_is_refused_and_changes_nothing(cli, triangle, line, words):
    done = cli(line)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr
    assert [path.name for path in Path().iterdir()] == ["in.json"]
    assert linkwright.read("in.json") == triangle


def test_the_tables_of_a_folder_are_inputs(cli):
    Path("Links.csv").write_text("kept")
    assert "it is an input" in cli("solve . -o Links.csv").stderr


def test_a_full_disk_does_not_end_the_run(cli, monkeypatch):
    def refuse(_result, path):
        raise OutputError(f"cannot write {path}: no space left on device")

    monkeypatch.setattr(outputs, "write_result", refuse)
    done = cli("solve in.json -o out.json --report out.html")
    assert done.exit_code == 2
    assert "Error: cannot write out.json" in done.stderr
    assert "94 (links 50" in done.stdout
    assert Path("out.html").exists()


def test_reading_counts_against_the_limit_and_its_warnings_are_plain(cli, triangle, monkeypatch):
    def slow_read(_path):
        warnings.warn("column 'colour' is ignored", InputWarning, stacklevel=1)
        time.sleep(0.05)
        return linkwright.generate(nodes=60, transports=200)

    monkeypatch.setattr(formats, "read", slow_read)
    done = cli("solve in.json --time-limit 0.05 --quiet")
    ignored, slow = done.stderr.splitlines()
    assert (done.exit_code, ignored) == (4, "Warning: column 'colour' is ignored")
    assert slow.startswith("Warning: reading in.json used up")


def test_users_text_cannot_steer_the_terminal(cli, triangle):
    triangle.name, triangle.description = "[bold]plan", "first\x1b[2J\nsecond"
    assert cli("solve in.json").stdout.startswith(
        "[bold]plan: 3 nodes, 3 links, 2 transports\nfirst\\x1b[2J\nsecond\n"
    )


def test_plain_lines_show_changes_and_signs_of_life(capsys):
    show = PlainLines()
    for seconds, cost in [(0.3, None), (0.4, 120), (1.5, 100), (9, 100), (32, 100)]:
        show(Progress(seconds, "searching", cost, 90))
    assert [" ".join(line.split()) for line in capsys.readouterr().err.splitlines()] == [
        "0.3 s cost - bound 90 gap - searching",
        "1.5 s cost 100 bound 90 gap 10.00% searching",
        "32.0 s cost 100 bound 90 gap 10.00% searching",
    ]


def test_every_command_has_help_and_every_option_of_solve_is_documented(cli):
    page = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
    for name in main.list_commands(None):
        assert cli(f"{name} --help").exit_code == 0
        assert f"`linkwright {name}" in page
    reading = [option.name for option in READING_OPTIONS]
    own = [option for option in main.get_command(None, "solve").params[1:] if option.name not in reading]
    assert [option.name for option in own if f"`{option.opts[-1]}" not in page] == []


def test_several_outputs_and_a_misleading_name(cli):
    done = cli("solve in.json -o out.json -o out.csv -o out.html")
    assert stated()["cost"] == stated("out.html")["cost"] == 94
    assert Path("out.csv").read_text().startswith("kind,")
    assert done.stderr.count("out.html will hold JSON") == 1


def test_a_map_without_coordinates_is_refused_before_the_run(cli):
    done = cli("solve in.json -o out.json -o out.geojson")
    assert (done.exit_code, Path("out.json").exists()) == (2, False)
    assert "no node has a lon and a lat" in done.stderr


def test_a_file_that_cannot_be_replaced_is_saved_beside_it(cli, monkeypatch):
    Path("out.json").write_text("open in another program")
    replace = os.replace

    def refuse(draft, target):
        if target.endswith("out.json"):
            raise PermissionError(13, "Access is denied")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", refuse)
    done = cli("solve in.json -o out.json")
    assert (done.exit_code, stated("out-2.json")["cost"]) == (2, 94)
    assert "Error: cannot write out.json: access is denied; saved it as out-2.json instead" in done.stderr


def test_the_summary_leads_with_the_orders(cli, triangle):
    triangle.units, triangle.nodes[0].label = linkwright.Units("EUR", "ms", "Mbit/s"), "Vienna"
    triangle.links[1].existing = True
    lines = [line.split() for line in cli("solve in.json").stdout.splitlines()]
    assert lines[4:8] == [
        ["action", "link", "from", "to", "capacity", "price", "load"],
        ["Mbit/s", "EUR", "Mbit/s"],
        ["build", "L1", "Vienna", "MUC", "10", "30", "9"],
        ["keep", "L2", "MUC", "ZRH", "10", "0", "9"],
    ]
    assert lines[10][:3] == ["cost", "74", "EUR"]


def test_the_example_workbook_gives_orders_without_a_warning(cli):
    assert cli("example --workbook").exit_code == cli("example --workbook").exit_code == 0
    done = cli("solve network.xlsx --gap 0.99 -o out.json -o out.geojson")
    assert (done.exit_code, "Warning" in done.stderr) == (0, False)
    assert stated()["units"] == {"cost": "EUR", "delay": "ms", "capacity": "Mbit/s"}
    assert cli("check network.xlsx out.json").exit_code == 0


def test_a_terminal_without_a_size_gets_whole_lines(triangle, capfd, monkeypatch):
    """NUL is such a terminal on Windows."""
    triangle.description = "word " * 40
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    Summary(err=False).describe(triangle)
    assert triangle.description in capfd.readouterr().out
