"""`linkwright failures`."""

import json
import shutil
import sys
from collections.abc import Sequence

import click
import msgspec

from linkwright.analysis.classes import class_name
from linkwright.analysis.exposure import duct_note, without_known_duct
from linkwright.analysis.failures import (
    AnyFailure,
    CarrierFailure,
    Failures,
    LinkFailure,
    NodeFailure,
    RiskFailure,
    name_of,
)
from linkwright.cli.reading import ReadInstance, reading_options
from linkwright.cli.solutions import read_solved
from linkwright.cli.terminal import say, terminal_width, write_out
from linkwright.errors import InputError
from linkwright.instance import Instance
from linkwright.planning.order_list import NodeNames
from linkwright.support.columns import Column, lay_out, width_of
from linkwright.support.text import counted, headed, listing, number, printable, with_unit

_MOST_NAMES = 8
_NAMES_HEADING = "Transports cut off"
_ASIDES = {"link": "Ends", "node": "End here", "risk": "Links", "carrier": "Links"}
_WIDTH_OF_A_FILE = 120


@click.command("failures", short_help="Show what the loss of a link, node, risk or carrier cuts off.")
@click.argument("instance_path", metavar="INSTANCE", type=click.Path(readable=False))
@click.argument("solution_path", metavar="SOLUTION", type=click.Path(readable=False))
@click.option("--link", "links", metavar="ID", multiple=True, help="Show this link in full. May be repeated.")
@click.option("--node", "sites", metavar="ID", multiple=True, help="Show this node in full. May be repeated.")
@click.option(
    "--risk", "risks", metavar="NAME", multiple=True, help="Show this risk in full. May be repeated."
)
@click.option(
    "--carrier", "carriers", metavar="NAME", multiple=True, help="Show this carrier in full. May be repeated."
)
@click.option("--complete", is_flag=True, help="Try to reroute after every failure, however long it takes.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with every name, in place of the tables.")
@reading_options
def command(
    instance_path: str,
    solution_path: str,
    links: tuple[str, ...],
    sites: tuple[str, ...],
    risks: tuple[str, ...],
    carriers: tuple[str, ...],
    complete: bool,
    as_json: bool,
    read_instance: ReadInstance,
) -> None:
    """For each link, node, risk and carrier of a design, show which transports its loss cuts off.

    A transport stays up if it has a second route, and is restored if it has a detour. Of those cut off, at
    least the reroutable ones fit on new routes in the design's spare capacity, within all limits. The
    worst failure comes first, and where transports have classes, that which hits the most vital one.
    """
    instance, result = read_solved(read_instance, instance_path, solution_path)
    chosen = {"link": links, "node": sites, "risk": risks, "carrier": carriers}
    in_full = any(chosen.values())
    try:
        analysis = Failures.checked(instance, result, complete or in_full)
    except InputError as error:
        raise InputError([f"{solution_path}: {error.problems[0]}", *error.problems[1:]]) from None
    _require_known(instance, chosen)
    failures = {
        kind: _by_name(analysis.of(kind, set(names) if in_full else None), names)
        for kind, names in chosen.items()
    }
    if as_json:
        document = {"format": "linkwright-failures", "version": 1, "instance": instance.name}
        lists = {f"{kind}s": list(each.values()) for kind, each in failures.items()}
        ducts = {"no_known_duct": without_known_duct(instance, result)}
        # In ASCII, which is safe on any terminal and in any code page.
        write_out(json.dumps(msgspec.to_builtins(document | lists | ducts), indent=1).encode() + b"\n")
        return
    (_show_in_full if in_full else _show_tables)(instance, analysis, failures)
    if result.links:
        say(duct_note(instance, result))


def _require_known(instance: Instance, chosen: dict[str, tuple[str, ...]]) -> None:
    known = {
        "link": {link.id for link in instance.links},
        "node": {node.id for node in instance.nodes},
        "risk": {risk for link in instance.links for risk in link.risks},
        "carrier": {link.carrier for link in instance.links if link.carrier},
    }
    if unknown := [(kind, name) for kind in chosen for name in chosen[kind] if name not in known[kind]]:
        raise InputError(f"--{kind}: the instance has no {kind} {name!r}" for kind, name in unknown)


def _by_name(failures: Sequence[AnyFailure], names: tuple[str, ...]) -> dict[str, AnyFailure]:
    """In the order of the names, if any were given."""
    found = {name_of(failure): failure for failure in failures}
    return {name: found[name] for name in names or found}


def _ends(instance: Instance) -> dict[str, str]:
    between, names = " > " if instance.directed else " - ", NodeNames(instance.nodes)
    return {link.id: names[link.source] + between + names[link.target] for link in instance.links}


def _show_in_full(instance: Instance, analysis: Failures, failures: dict[str, dict[str, AnyFailure]]) -> None:
    def size(value: float) -> str:
        return with_unit(number(value), instance.units.capacity)

    ends = _ends(instance)
    rows = [(kind, *each) for kind in failures for each in failures[kind].items()]
    for kind, name, failure in rows:
        say(f"{kind.capitalize()} {name}" + (f", {ends[name]}" if kind == "link" else ""), bold=True)
        if isinstance(failure, RiskFailure | CarrierFailure):
            _show_list(f"Links lost: {len(failure.links):,}", failure.links)
        if isinstance(failure, NodeFailure):
            _show_list(f"End here: {len(failure.ending_here):,}", failure.ending_here)
        cut_off, lost = analysis.passing(failure)
        by_class = analysis.classes.group(cut_off)
        _show_list(f"Cut off: {len(cut_off):,}, of size {size(lost)} in all", [] if by_class else cut_off)
        for group, own in by_class.items():
            _show_list(f"{class_name(group)}: {len(own):,}", own, "    ")
        if failure.detours:
            paths = [f"{detour.transport}: {' > '.join(detour.links)}" for detour in failure.detours]
            _show_list(f"Restored on a detour: {len(paths):,}", paths)
        if cut_off:
            figures = f"{len(failure.reroutable):,}, of size {size(failure.size_reroutable)} in all"
            _show_list(f"Could be rerouted, at least: {figures}", failure.reroutable)
        _show_list(f"Stay up on their other route: {len(failure.stay_up):,}", failure.stay_up)


def _show_list(heading: str, names: list[str], indent: str = "  ") -> None:
    say(indent + heading)
    for name in names:
        say(f"{indent}  {name}")


def _show_tables(instance: Instance, analysis: Failures, failures: dict[str, dict[str, AnyFailure]]) -> None:
    if not failures["link"]:
        say("The design uses no link.")
        return
    if analysis.classes.are_given:
        _show_classes(instance, analysis, failures)
    for kind, each in failures.items():
        if each:
            _show_table(instance, analysis, kind, list(each.values()))
            say()
            _show_totals(instance, analysis, kind, list(each.values()))
            say()
    say("Reroutable is the size that at least fits on new routes in the spare capacity, within all limits.")
    if any(failure.untried for each in failures.values() for failure in each.values()):
        say("A ? marks a figure that was not computed, or not to the end, to save time. --complete does it.")
    say("Use --link ID, --node ID, --risk NAME or --carrier NAME to list all the transports of a failure.")


def _show_classes(instance: Instance, analysis: Failures, failures: dict[str, dict[str, AnyFailure]]) -> None:
    members = analysis.classes.group(transport.id for transport in instance.transports)
    columns = [
        Column("Class", [class_name(name) for name in members]),
        Column("Transports", [number(len(own)) for own in members.values()], right=True),
    ]
    for kind, each in failures.items():
        if each:
            exposed = analysis.exposed(each.values())
            counts = [number(len(exposed.intersection(own))) for own in members.values()]
            columns.append(Column(f"Cut off by\none {kind}", counts, right=True))
    lines = lay_out(columns)
    for at, line in enumerate(lines):
        say(line, bold=at < len(lines) - len(members))
    say()


def _show_table(instance: Instance, analysis: Failures, kind: str, failures: list[AnyFailure]) -> None:
    ends = _ends(instance)
    failures = sorted(failures, key=lambda failure: analysis.harm(analysis.passing(failure)[0]), reverse=True)
    losses = list(map(analysis.passing, failures))
    asides = [
        ends[failure.link]
        if isinstance(failure, LinkFailure)
        else number(len(failure.ending_here if isinstance(failure, NodeFailure) else failure.links))
        for failure in failures
    ]
    names = NodeNames(instance.nodes if kind == "node" else ())
    size_heading = printable(headed("Their size", instance.units.capacity))
    ids = [name_of(failure) for failure in failures]
    columns = [
        Column(kind.capitalize(), [id if names[id] == id else f"{id} {names[id]}" for id in ids]),
        Column(_ASIDES[kind], asides, right=kind != "link"),
        Column("Cut off", [number(len(cut_off)) for cut_off, _ in losses], right=True),
        Column(size_heading, [number(size) for _, size in losses], right=True),
        Column("Reroutable", [_reroutable(failure) for failure in failures], right=True),
        Column("Stay up", [number(len(failure.stay_up)) for failure in failures], right=True),
    ]
    if analysis.replay.detours:
        columns.append(Column("Restored", [number(len(failure.detours)) for failure in failures], right=True))
    width = shutil.get_terminal_size().columns if terminal_width(sys.stdout) else _WIDTH_OF_A_FILE
    if width_of(lay_out(columns)[0]) + 2 + len(_NAMES_HEADING) > width:
        del columns[1]
    heading, *rows = (line + "  " for line in lay_out(columns))
    say(heading + _NAMES_HEADING, bold=True)
    for row, (cut_off, _) in zip(rows, losses, strict=True):
        lost = analysis.classes.tally(cut_off) or cut_off
        lists = [printable(listing(lost, most)) for most in range(_MOST_NAMES, 0, -1)]
        say(row + next((each for each in lists if width_of(row + each) <= width), lists[-1]))


def _reroutable(failure: AnyFailure) -> str:
    if not failure.untried:
        return number(failure.size_reroutable)
    return f"{number(failure.size_reroutable)} + ?" if failure.reroutable else "?"


def _show_totals(instance: Instance, analysis: Failures, kind: str, failures: list[AnyFailure]) -> None:
    """Any transport goes down with its own ends, so those do not count."""
    passing, other = (" that passes through", " but their ends'") if kind == "node" else ("", "")
    critical, total = (
        sum(bool(analysis.passing(failure)[0]) for failure in failures),
        len(instance.transports),
    )
    safe = total - len(analysis.exposed(failures))
    say(f"{kind.capitalize()}s whose loss cuts off a transport{passing}: {critical:,} of {len(failures):,}.")
    say(f"Safe from any one {kind} failure{other}: {safe:,} of {counted(total, 'transport')}.")
