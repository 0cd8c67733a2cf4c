"""The search for proofs of infeasibility, cheapest first."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import chain

from linkwright.analysis.diagnosis.candidates import dear_candidates, quick_candidates
from linkwright.analysis.diagnosis.cut_causes import cut_causes
from linkwright.analysis.diagnosis.cuts import Cuts
from linkwright.analysis.diagnosis.detours import narrow_cuts
from linkwright.analysis.diagnosis.fronts import front_candidates
from linkwright.analysis.diagnosis.graph import Graph, Stopped
from linkwright.analysis.diagnosis.ports import port_causes
from linkwright.analysis.diagnosis.spokes import spoke_causes
from linkwright.analysis.diagnosis.transports import TransportTests
from linkwright.instance import Instance, has_restoration
from linkwright.result import Cause
from linkwright.support.text import listing


def find_causes(
    instance: Instance,
    should_stop: Callable[[], bool],
    *,
    suspect_links: Iterable[str] = (),
    suspect_transports: Iterable[str] = (),
) -> list[Cause]:
    """Returns proofs that a valid instance has no design: those found before `should_stop` says so.

    An empty list proves nothing. The suspects only steer the search: `suspect_links` are those that the
    closest routing overloads, and `suspect_transports` are examined before the others.
    """
    graph = Graph(instance, should_stop)
    tests = TransportTests(graph)
    cuts = Cuts(graph)
    first = set(suspect_transports)
    overloaded = set(suspect_links)
    suspects = [e for e, link in enumerate(instance.links) if link.id in overloaded]
    in_failures: list[Cause] = []
    at_sites: list[Cause] = []

    def has_found() -> bool:
        return bool(at_sites or tests.causes or cuts.found or in_failures)

    with suppress(Stopped):
        at_sites.extend(port_causes(cuts))
        tests.examine(t for t in instance.transports if t.id in first)
        cuts.examine(quick_candidates(cuts, suspects))
        tests.examine(t for t in instance.transports if t.id not in first)
        if not tests.causes:
            tests.examine_risks()
        if has_restoration(instance) and not tests.causes and not cuts.found:
            nodes = (
                cuts.around([node], secure) for secure in cuts.classes for node in range(cuts.node_count)
            )
            others = chain(quick_candidates(cuts, suspects), dear_candidates(cuts, suspects))
            in_failures.extend(narrow_cuts(cuts, chain(nodes, others)))
        if not has_found():
            at_sites.extend(spoke_causes(graph))
        if not has_found():
            tests.examine_targets(sorted(instance.transports, key=lambda t: t.id not in first))
        for candidates in (front_candidates, dear_candidates):
            if not has_found():
                cuts.examine(candidates(cuts, suspects))
    explained = {name for cause in tests.causes for name in cause.transports}
    return [
        *at_sites,
        *_merged(tests.causes),
        *tests.total_delay_causes(),
        *cut_causes(cuts, explained),
        *in_failures,
    ]


def _merged(causes: list[Cause]) -> list[Cause]:
    """Makes one cause of those that one change would cure."""
    groups: dict[tuple[str, str], list[Cause]] = {}
    for cause in causes:
        groups.setdefault((cause.kind, cause.cure), []).append(cause)
    for first, *others in groups.values():
        if others:
            names = [name for cause in others for name in cause.transports]
            first.message += f" The same fault stops {listing(names)}."
            first.transports += names
    return [group[0] for group in groups.values()]
