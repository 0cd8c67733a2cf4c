"""Words and layouts of planners' sheets, in each kind of file."""

import pytest
import xlsxwriter
from grids import FORMATS, saved_as
from linkwright import read
from linkwright.formats.tables.workbooks.number_formats import formatted
from linkwright.formats.tables.workbooks.ods_styles import Styles
from samples import read_noting, refusal

TABLES = {"links": "From|To|Cost\nAsh|Elm|1", "traffic": "From|To|Size (Mbit/s)\nAsh|Elm|1"}


@pytest.fixture(params=FORMATS)
def job(request, tmp_path):
    return lambda **sheets: saved_as(request.param, tmp_path, **TABLES | sheets)


@pytest.mark.parametrize(
    ("header", "cells", "place"),
    [
        ("Lat|N/S|Lon|E/W", "33.87|S|70.5|W", (-33.87, -70.5)),
        ("Lat||Lon|", "33.87|N|70.5|W", (33.87, -70.5)),
        ("Lat|Hemisphere|Lon|Hemisphere", "33 52 12|South|70 30 00|East", (-33.87, 70.5)),
        ("NS|Lat|EW|Lon", "S|335212|W|0703000", (-33.87, -70.5)),
        ("Region|Lat|Lon", "South|5|7", (5, 7)),
        ("Latitude N|Longitude W", "48|16", (48, -16)),
        ("Lat (ETRS89)|Lon (x)", "48|16", (48, 16)),
        ("Breite|Länge", "48|16", (48, 16)),
    ],
)
def test_coordinates(job, header, cells, place):
    node = read_noting(job(sites=f"Site|{header}\nAsh|{cells}\nElm"))[0].nodes[0]
    assert (node.lat, node.lon) == pytest.approx(place)


@pytest.mark.parametrize("word", ["gon", "west positive", "DD.MMSS"])
def test_an_unknown_word_over_a_coordinate_is_an_error(job, word):
    assert "is not understood" in refusal(read, job(sites=f"Site|Lat|Lon ({word})\nAsh|5|7\nElm"))


@pytest.mark.parametrize(
    ("header", "cells", "field", "value"),
    [
        ("Monatspreis (EUR)", "10", "cost", 120),
        ("Cost (USD, billed annually)", "10", "cost", 10),
        ("Cost (EUR, incl. installation) [1]", "10", "cost", 120),
        ("Cost (INR lakh per year)", "2", "cost", 200_000),
        ("Cost|Multiplier", "1|thousand", "cost", 12_000),
        ("Cost|Delay (there and back)", "1|8", "delay", 4),
        ("Cost|Delay|Measured as", "1|8|RTT", "delay", 4),
        ("Cost|Delay|Direction", "1|8|two-way", "delay", 8),
        ("Cost|Capacity (Mbit/s, dedicated L2)", "1|T-1", "capacity", 1.544),
        ("Cost|Capacity", "1|STM-1 (155 Mbit/s)", "capacity", 155.52),
    ],
)
def test_words_of_links(job, header, cells, field, value):
    instance, _ = read_noting(job(links=f"From|To|{header}\nAsh|Elm|{cells}"), months=12)
    assert getattr(instance.links[0], field) == value


def test_a_line_must_agree_with_the_rate_beside_it(job):
    assert "'E1 (1 Mbit/s)'" in refusal(read, job(links="From|To|Cost|Capacity\nAsh|Elm|1|E1 (1 Mbit/s)"))


def test_a_last_column_of_units_needs_no_heading(job):
    instance, _ = read_noting(job(links="From|To|Cost|Capacity\nAsh|Elm|1|9|Gbps"))
    assert (instance.units.capacity, instance.transports[0].size) == ("Gbit/s", 0.001)


def test_an_end_may_have_several_columns(job):
    links = "A end|<|B end|<|Cost\nSite|Port|Site|Port|^\nAsh|1|Elm|2|3"
    assert [(e.source, e.target, e.cost) for e in read_noting(job(links=links))[0].links] == [
        ("Ash", "Elm", 3)
    ]


def test_a_plain_delay_per_km_beside_a_limit_in_ms(job):
    path = job(links="From|To|Cost|Length\nAsh|Elm|1|100")
    instance, notes = read_noting(path, max_delay="10 ms", delay_per_km=0.006)
    assert instance.links[0].delay == pytest.approx(0.6)
    assert "without a unit" not in notes


@pytest.mark.parametrize(("pattern", "name"), [('"Site "0', "Site 7"), ('"S"000', "S007"), ('0 "€"', "7")])
def test_a_name_is_read_as_its_format_shows_it(tmp_path, pattern, name):
    with xlsxwriter.Workbook(tmp_path / "net.xlsx") as book:
        links, traffic = book.add_worksheet("links"), book.add_worksheet("traffic")
        for sheet, figure in ((links, "cost"), (traffic, "size")):
            sheet.write_row(0, 0, ["from", "to", figure])
            sheet.write_row(1, 0, [name, "Elm", 1])
        links.write(1, 0, 7, book.add_format({"num_format": pattern}))
    assert read_noting(tmp_path / "net.xlsx")[0].links[0].source == name


@pytest.mark.parametrize(
    ("sign", "unit"),
    [
        ("$-1009", "CAD"),
        ("$-0C09", "AUD"),
        ("$-en-NZ", "NZD"),
        ("$-409", "$"),
        ("kr.-406", "DKK"),
        ("€-407", "€"),
    ],
)
def test_a_formats_locale_tells_its_currency(sign, unit):
    assert formatted(5, f"[${sign}]#,##0").unit == unit


def test_so_does_the_country_of_an_opendocument_style():
    styles = Styles()
    styles.start("number:currency-style", {"style:name": "N1"})
    styles.start("number:currency-symbol", {"number:country": "CA"})
    styles.text("$")
    styles.end("number:currency-symbol")
    styles.start("number:number", {})
    styles.start("style:style", {"style:name": "rent", "style:data-style-name": "N1"})
    assert formatted(5, styles.pattern("rent")).unit == "CAD"
