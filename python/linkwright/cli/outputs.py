"""Where the results of `solve` go: checked before the run, and saved as it goes."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from pathlib import Path

from linkwright.cli.terminal import say, write_out
from linkwright.errors import OutputError
from linkwright.formats import json_files
from linkwright.formats.writing import warn_of_misleading_name, write_result
from linkwright.instance import Instance
from linkwright.planning.provenance import provenance_of, remember
from linkwright.result import Result
from linkwright.support.atomic_files import check_writable, is_stream, save_each


class Outputs:
    """The solution files, of which one may be `-`, and the report, which may be `None`."""

    def __init__(self, solutions: Sequence[str], report: str | None, inputs: Iterable[str]) -> None:
        self.solutions, self.report = list(dict.fromkeys(solutions)), report
        self.written: list[str] = []
        self._drafted = [path for path in self.solutions if path != "-" and not is_stream(path)]
        self._warned: set[str] = set()
        if report is not None and any(_same_file(path, report) for path in self.solutions):
            raise OutputError(f"--output and --report both name {report}")
        for one, other in combinations(self._drafted, 2):
            if _same_file(one, other):
                raise OutputError(f"--output names one file twice, as {one} and as {other}")
        sources = [file for path in inputs for file in files_read_from(path)]
        refusals = []
        for path in (*self.solutions, report):
            try:
                if path is not None and path != "-":
                    check_output(path, sources)
            except OutputError as error:
                refusals.append(str(error))
        if refusals:
            raise OutputError(*refusals)
        if report is not None:
            from linkwright.report import check_report_suffix

            check_report_suffix(Path(report))
        for path in self.solutions:
            warn_of_misleading_name(path)

    def check_against(self, instance: Instance) -> None:
        """Refuses a map that could not be drawn, before any time goes into the design."""
        for path in self.solutions:
            if path.lower().endswith(".geojson"):
                from linkwright.formats.geojson import places_for

                places_for(path, instance.nodes)

    @property
    def takes_stdout(self) -> bool:
        return any(map(_is_stdout, self.solutions))

    @property
    def saves_drafts(self) -> bool:
        return bool(self._drafted)

    def save_draft(self, result: Result) -> None:
        """Saves the best design so far. A failure does not end the run, since the disk may recover."""
        for path in self._drafted:
            try:
                write_result(result, path)
            except OutputError as error:
                if path not in self._warned:
                    say(f"Warning: {error}. The run goes on, and will try again.", err=True, colour="yellow")
                self._warned.add(path)

    def save(self, instance: Instance | None, result: Result) -> None:
        """Writes every file that can be written. A pipe goes last, as its reader may have gone."""
        writers: dict[str, Callable[[str], None]] = {
            path: partial(self._save_solution, result) for path in self.solutions
        }
        if self.report is not None and instance is not None:
            writers[self.report] = partial(self._save_report, instance, result)
        save_each(dict(sorted(writers.items(), key=lambda entry: entry[0] == "-")))

    def _save_solution(self, result: Result, path: str) -> None:
        if path == "-":
            write_out(json_files.solution_json(result))
        else:
            write_result(result, path)
            self.written.append(path)

    def _save_report(self, instance: Instance, result: Result, path: str) -> None:
        from linkwright.report import write_report

        saved = next((each for each in self.written if each.lower().endswith(".json")), None)
        remember(instance, provenance_of(instance)._replace(solution=saved))
        write_report(instance, result, path)
        self.written.append(path)


def check_output(path: str, sources: list[str]) -> None:
    check_writable(path)
    if not is_stream(path) and any(_same_file(path, source) for source in sources):
        raise OutputError(f"cannot write {path}: it is an input of this run; choose another name")


def _is_stdout(path: str) -> bool:
    with suppress(OSError, ValueError):
        return path == "-" or os.path.samestat(os.stat(path), os.fstat(1))
    return False


def files_read_from(path: str) -> list[str]:
    if os.path.isdir(path):
        from linkwright.formats.tables.vocabulary import TABLES, fold

        with suppress(OSError):
            return [str(file) for file in Path(path).iterdir() if fold(file.stem) in TABLES]
    return [path]


def _same_file(first: str, second: str) -> bool:
    try:
        return os.path.samefile(first, second)
    except (OSError, ValueError):
        return os.path.abspath(first) == os.path.abspath(second)
