"""Two designs on one map."""

from copy import copy
from dataclasses import replace

from markupsafe import Markup

from linkwright.instance import Instance
from linkwright.planning.differences import difference_lines, kind_of, link_of
from linkwright.report.drawing import Drawing
from linkwright.report.facts import Facts, LinkFacts
from linkwright.report.rendering import asset, render
from linkwright.result import Result


def difference_page(instance: Instance, result: Result) -> str:
    """Of a design that has `changes`."""
    facts = Facts(instance, result)
    return render(
        "difference.html", facts=facts, picture=picture_of(facts), style=Markup(asset("report.css"))
    )


def difference_map(instance: Instance, result: Result) -> str:
    return picture_of(Facts(instance, result))


def picture_of(facts: Facts) -> Markup:
    changes = facts.result.changes.links if facts.result.changes else []
    kinds = {link_of(change).id: kind_of(change) for change in changes}

    def redrawn(index: int, row: LinkFacts) -> LinkFacts:
        kind = kinds.get(row.link.id)
        return replace(row, index=index, kind=kind or "unchanged", used=None, secure_hops=0)

    shown = (row for id, row in facts.links.items() if id in kinds or (row.order and row.kind != "cancel"))
    drawn = copy(facts)
    drawn.links = {row.link.id: redrawn(index, row) for index, row in enumerate(shown)}
    caption = next((f"Difference {line.text}" for line in difference_lines(facts.result)[2:]), "")
    return Markup(render("map.svg", facts=drawn, drawing=Drawing(drawn), caption=caption))
