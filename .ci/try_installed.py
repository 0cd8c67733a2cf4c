"""Uses the installed package as a new user would, in an empty folder: example, solve, report and check."""

import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

PROGRAM = shutil.which("linkwright", path=sysconfig.get_path("scripts")) or sys.exit("not installed")
COMMANDS = [
    "--version",
    "example --output example.json",
    "solve example.json --time-limit 3 --output design.json --report design.html",
    "check example.json design.json",
]

with tempfile.TemporaryDirectory() as folder:
    for command in COMMANDS:
        print(f"$ linkwright {command}", flush=True)
        subprocess.run([PROGRAM, *command.split()], cwd=folder, check=True, timeout=120)
    if "<svg" not in Path(folder, "design.html").read_text(encoding="utf-8"):
        sys.exit("the report has no map")
