"""One solve as it travels to a worker."""

import hashlib
from typing import Any

import msgspec

from linkwright._core import __version__
from linkwright.formats.json_files import instance_json
from linkwright.instance import Instance
from linkwright.result import Result
from linkwright.solving.settings import Method


class Job(msgspec.Struct):
    """An instance and the arguments of `solve`, as the user gave them."""

    instance: Instance
    method: Method
    time_limit: float
    work_limit: float | None
    gap: float
    threads: int | None
    seed: int
    start: Result | None = None

    def encode(self) -> bytes:
        # MessagePack, because JSON has no infinite time limit.
        return msgspec.msgpack.encode(self)

    def fingerprint(self) -> str:
        """Differs whenever the instance, the start, a setting or the version of the solver does."""
        # The file's form is the same whether the instance was read or built in code.
        contents = self.arguments() | {"instance": instance_json(self.instance)}
        # Only a start's paths count, since it also holds the seconds of its run.
        contents["start"] = self.start and [path.links for path in (*self.start.routes, *self.start.detours)]
        return hashlib.sha256(msgspec.msgpack.encode([__version__, contents])).hexdigest()[:16]

    def arguments(self) -> dict[str, Any]:
        return msgspec.structs.asdict(self)
