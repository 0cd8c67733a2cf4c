"""Uses the installed package as a new user would, in an empty folder. With `--all`, every main command."""

import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib.metadata import files
from pathlib import Path

PROGRAM = shutil.which("linkwright", path=sysconfig.get_path("scripts")) or sys.exit("not installed")
FIRST_STEPS = [
    "--version",
    "example --workbook",
    "solve network.xlsx --time-limit 20 --gap 0.5 -o design.json -o orders.xlsx --report design.html",
    "check network.xlsx design.json",
]
OTHER_STEPS = [
    "failures network.xlsx design.json",
    "convert design.json design.geojson",
    "convert network.xlsx copy.xlsx",
    "check copy.xlsx design.json",
    "sweep network.xlsx --staged --traffic 1,1.2 --time-limit 2",
    "example --output europe",
    "generate --nodes 8 --transports 10 --output small.json",
    "convert small.json model.mps",
    *(f"solve small.json --method {method} --quiet --output small.csv" for method in ("ld", "cg", "mip")),
    "convert europe europe.json",
    "convert legacy.gml legacy.json --transports legacy.csv",
    "convert legacy.xml legacy.json --transports legacy.csv",
]
FILES = {
    "legacy.csv": "from;to;size\nKöln;Düsseldorf;1,5\n".encode("cp1252"),
    "legacy.gml": 'graph [ node [ id "Köln" ] node [ id "Düsseldorf" ] ]'.encode(),
    "legacy.xml": '<graphml><graph><node id="Köln"/><node id="Düsseldorf"/></graph></graphml>'.encode(),
}

if not {"LICENSE", "THIRD-PARTY-NOTICES"} <= {file.name for file in files("linkwright") or ()}:
    sys.exit("the package lacks a licence file")

with tempfile.TemporaryDirectory() as folder:
    for name, data in FILES.items():
        Path(folder, name).write_bytes(data)
    for command in FIRST_STEPS + OTHER_STEPS * ("--all" in sys.argv):
        print(f"$ linkwright {command}", flush=True)
        subprocess.run(
            [PROGRAM, *command.split()], cwd=folder, check=True, timeout=120, stdout=subprocess.DEVNULL
        )
    if "<svg" not in Path(folder, "design.html").read_text(encoding="utf-8"):
        sys.exit("the report has no map")
