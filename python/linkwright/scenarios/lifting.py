"""A sweep that lifts rules.

A job is solved with all rules on a few seeds, and then rerun from the cheapest of these designs. That shows
how far the search's answers spread, also with more time. Each rule is then lifted from the best design.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from linkwright.instance import Instance
from linkwright.result import Result
from linkwright.scenarios.dispatch import Dispatcher
from linkwright.scenarios.job import Job
from linkwright.scenarios.outcome import Outcome
from linkwright.scenarios.savings import saving_of
from linkwright.scenarios.sources import Source
from linkwright.scenarios.what_ifs import Grid, apply


@dataclass
class Study:
    """One instance under one combination of the other what-ifs."""

    source: Source
    first: list[Outcome]
    """With all rules, and no start."""
    rerun: list[Outcome]
    """One or none."""
    lifted: list[Outcome]

    @property
    def outcomes(self) -> list[Outcome]:
        return self.first + self.rerun + self.lifted

    @property
    def kept(self) -> list[Result]:
        """The designs with all rules."""
        return _designs(self.first + self.rerun)


def plan_studies(rows: list[tuple[Source, Outcome]], grid: Grid) -> list[Study]:
    """`rows` are those of the grid, in which the seed varies fastest."""
    studies, seeds = [], len(grid.axes["seed"])
    for at in range(0, len(rows), seeds):
        source, outcome = rows[at + seeds - 1]
        later = grid.after(outcome.what_ifs, source.content) if isinstance(source.content, Instance) else []
        outcomes = [Outcome(source.name, what_ifs) for what_ifs in later]
        studies.append(Study(source, [each for _, each in rows[at : at + seeds]], outcomes[:1], outcomes[1:]))
    return studies


def run_studies(
    dispatcher: Dispatcher, studies: list[Study], job_for: Callable[[Outcome, Instance], Job]
) -> None:
    """Goes on from their first outcomes. A job that is proven optimal, or has no design, is not rerun."""
    readable = [
        (study, study.source.content) for study in studies if isinstance(study.source.content, Instance)
    ]

    def jobs(chosen: Callable[[Study], list[Outcome]]) -> Iterator[tuple[Outcome, Job]]:
        for study, network in readable:
            for outcome in chosen(study):
                job = job_for(outcome, network)
                job.start = min(study.kept, key=lambda result: result.cost or 0, default=None)
                yield outcome, job

    for study in studies:
        if {result.status for result in study.kept} != {"feasible"}:
            study.rerun = []
    dispatcher.run(jobs(lambda study: study.rerun))
    dispatcher.run(jobs(lambda study: study.lifted))
    for study, network in readable:
        with_all_rules = apply(study.first[0].what_ifs, network)
        for outcome in study.lifted if study.kept else ():
            for design in _designs([outcome]):
                outcome.saving = saving_of(design, study.kept, with_all_rules)


def _designs(outcomes: list[Outcome]) -> list[Result]:
    """Of the runs that had all their time."""
    return [each.result for each in outcomes if each.result and each.status in ("optimal", "feasible")]
