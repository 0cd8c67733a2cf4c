"""Prints the licences of the crates that are linked into the core, on any platform.

`python scripts/third_party_notices.py > THIRD-PARTY-NOTICES` renews the file that every wheel carries.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]
PREAMBLE = """\
Linkwright's compiled core holds code from the Rust crates below, each under the licence that follows
its name. It also holds parts of the Rust standard library, copyright The Rust Project Developers,
under the MIT licence.

scripts/third_party_notices.py makes this file from the crates' own.
"""
LINKED = "tree --package linkwright-bindings --edges normal,no-proc-macro --target all --prefix none"


def cargo(arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments.split(), "--locked"], cwd=ROOT, encoding="utf-8")


def notices_of(folder: Path, licence: str) -> list[str]:
    """Where a crate offers a choice, MIT is taken, as it is Linkwright's own licence."""
    files = [
        file
        for file in sorted(folder.iterdir())
        if re.match("(?i)licen[cs]e|copy(ing|right)|notice", file.name)
    ]
    if "AND" not in licence and any("MIT" in file.name for file in files):
        files = [file for file in files if "APACHE" not in file.name]
    if not files:
        sys.exit(f"{folder.name} has no licence file")
    return [file.read_text(encoding="utf-8").strip("\n") for file in files]


def main() -> None:
    linked = {tuple(line.split()[:2]) for line in cargo(LINKED).splitlines()}
    crates_by_notice = defaultdict(set)
    for crate in json.loads(cargo("metadata --format-version 1"))["packages"]:
        is_ours = crate["source"] is None
        if not is_ours and (crate["name"], f"v{crate['version']}") in linked:
            for notice in notices_of(Path(crate["manifest_path"]).parent, crate["license"] or ""):
                crates_by_notice[notice].add(crate["name"])
    sections = sorted(
        f"{', '.join(sorted(crates))}\n\n{notice}\n" for notice, crates in crates_by_notice.items()
    )
    sys.stdout.buffer.write(f"\n{'=' * 80}\n".join([PREAMBLE, *sections]).encode())


if __name__ == "__main__":
    main()
