"""Figures as planners type them: with units, as named rates, and as coordinates."""

from linkwright.formats.measures import Measure
from linkwright.formats.tables.cells import read_figure


def test_a_text_alone_is_read_as_a_cell_is():
    assert read_figure("cost", "300 EUR/month", "here") == (300, Measure("EUR", period="month"))
    assert "'5 ms'" in read_figure("size", "5 ms", "here")[0].cause
