"""`linkwright check`."""

import click

from linkwright.analysis.checker import check
from linkwright.analysis.exposure import survival_caveats
from linkwright.cli import exit_codes
from linkwright.cli.reading import ReadInstance, reading_options
from linkwright.cli.solutions import read_solved
from linkwright.cli.terminal import say
from linkwright.support.text import counted, money, with_unit


@click.command("check", short_help="Check a solution against its instance.")
@click.argument("instance_path", metavar="INSTANCE", type=click.Path(readable=False))
@click.argument("solution_path", metavar="SOLUTION", type=click.Path(readable=False))
@reading_options
def command(instance_path: str, solution_path: str, read_instance: ReadInstance) -> None:
    """Check that SOLUTION is a valid design for INSTANCE, and that every figure in it is right.

    The check shares no logic with the solvers. It does not repeat the proof of the lower bound.
    The exit code is 0 for a valid design and 1 otherwise.
    """
    instance, result = read_solved(read_instance, instance_path, solution_path)
    violations = check(instance, result)
    if not violations:
        parts = f"{counted(len(result.links), 'link')}, {counted(len(result.routes), 'route')}"
        cost = with_unit(money(result.cost or 0), instance.units.cost)
        say(f"Valid: cost {cost}, {parts}.", colour="green")
        for caveat in survival_caveats(instance, result):
            say(caveat)
        return
    say(f"Not valid: {counted(len(violations), 'violation')}.", colour="red", bold=True)
    for violation in violations:
        say(f"  {violation}")
    if result.instance != instance.name:
        say(f"The solution was made for '{result.instance}', and this instance is '{instance.name}'.")
    raise click.exceptions.Exit(exit_codes.VIOLATION)
