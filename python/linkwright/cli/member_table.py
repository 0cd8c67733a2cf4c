"""The table of `solve --stats`."""

from linkwright.cli.result_tables import Table
from linkwright.result import MemberStats
from linkwright.support.columns import Column
from linkwright.support.text import money, rounded_down


def member_table(members: list[MemberStats]) -> Table:
    """A cell is blank where a member has nothing to show."""
    figures = {
        "work": ["" if each.share is None else f"{each.share:.1%}" for each in members],
        "better\ndesigns": [f"{each.designs:,}" if each.designs else "" for each in members],
        "saved": [money(each.saving) if each.saving else "" for each in members],
        "better\nbounds": [f"{each.bounds:,}" if each.bounds else "" for each in members],
        "own bound": [rounded_down(each.lower_bound) if each.lower_bound else "" for each in members],
    }
    names = Column("member", [each.name for each in members])
    return ([names, *(Column(heading, cells, right=True) for heading, cells in figures.items())], [])
