"""The folder of a sweep. A file's name holds its job's fingerprint, so a stale result is never found."""

import re
from functools import partial
from pathlib import Path

from linkwright.analysis.checker import check
from linkwright.errors import LinkwrightError, OutputError
from linkwright.formats import read_solution, write_solution
from linkwright.instance import Instance
from linkwright.result import Result
from linkwright.saving import write
from linkwright.scenarios.job import Job
from linkwright.scenarios.what_ifs import WhatIfs, changes, describe
from linkwright.support.atomic_files import FilePath, check_writable, reason, replace_atomically, save_each

TABLE = "comparison.csv"
PLOT = "cost.svg"
ORDERS = "orders.xlsx"
PLAN = "plan.html"

_LONGEST_NAME = 80


def file_names(staged: bool) -> list[str]:
    """What a sweep writes when it ends."""
    return [ORDERS, PLAN] * staged + [TABLE, PLOT]


class Store:
    def __init__(self, folder: FilePath, staged: bool = False) -> None:
        self._folder = Path(folder)
        try:
            (self._folder / "solutions").mkdir(parents=True, exist_ok=True)
            (self._folder / "instances").mkdir(exist_ok=True)
        except (OSError, ValueError) as error:
            raise OutputError(f"cannot make the folder {folder}: {reason(error)}") from None
        for name in (*file_names(staged), "solutions/any.json", "instances/any.json"):
            check_writable(self._folder / name)

    def path(self, job: Job, what_ifs: WhatIfs) -> Path:
        """Where a job's solution belongs. Its instance has the same name in the folder beside."""
        words = re.findall(r"[A-Za-z0-9][A-Za-z0-9.]*", " ".join(describe(changes(what_ifs))))
        name = "-".join([*re.findall(r"[A-Za-z0-9]+", job.instance.name[:40]), *words])[:_LONGEST_NAME]
        return self._folder / "solutions" / f"{name or 'scenario'}-{job.fingerprint()}.json"

    def recall(self, path: Path, instance: Instance) -> Result | None:
        """The saved result, if it ran to its end and its design still passes the checker."""
        try:
            result = read_solution(path)
        except LinkwrightError:
            return None
        has_design = result.status in ("optimal", "feasible")
        return None if result.interrupted or (has_design and check(instance, result)) else result

    def save(self, path: Path, instance: Instance, result: Result) -> None:
        write(instance, self._folder / "instances" / path.name)
        write_solution(result, path)

    def save_files(self, contents: dict[str, bytes]) -> None:
        save_each(
            {
                str(self._folder / name): partial(replace_atomically, data=data)
                for name, data in contents.items()
            }
        )
