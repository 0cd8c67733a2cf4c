"""Hands over an instance that a command has made: as a file, or as JSON on standard output."""

from linkwright.cli.terminal import say, write_out
from linkwright.formats import json_files
from linkwright.instance import Instance
from linkwright.saving import write
from linkwright.support.text import counted


def deliver(instance: Instance, output: str) -> None:
    if output == "-":
        write_out(json_files.instance_json(instance))
        return
    write(instance, output)
    parts = (
        (len(instance.nodes), "node"),
        (len(instance.links), "link"),
        (len(instance.transports), "transport"),
    )
    say(f"Wrote {output}: {', '.join(counted(*part) for part in parts)}.", err=True)
