"""Figures as planners type them: with units, as named rates, and as coordinates."""

import openpyxl
import pytest
from linkwright import InputWarning
from linkwright.formats.measures import BARE, Measure
from linkwright.formats.tables.cells import read_figure
from samples import folder_of, read_noting, refusal

pytestmark = pytest.mark.filterwarnings("error::linkwright.InputWarning")


@pytest.mark.parametrize(
    ("field", "text", "value", "measure"),
    [
        ("cost", "300 EUR/month", 300, Measure("EUR", period="month")),
        ("cost", "300 p.a.", 300, Measure(period="year")),
        ("cost", "£300 per quarter", 300, Measure("£", period="quarter")),
        ("cost", "C$ 12.50", 12.5, Measure("C$")),
        ("cost", "€2.5m", 2.5, Measure("€", scale="m")),
        ("cost", "20k", 20, Measure(scale="k")),
        ("cost", "450,- € zzgl. MwSt.", 450, Measure("€", tax="net")),
        ("cost_per_km", "2 EUR/km/month", 2, Measure("EUR", "km", "month")),
        ("delay", "8 ms RTT", 8, Measure("ms", way="round")),
        ("delay_per_km", "5 us/km", 5, Measure("us", "km")),
        ("months", "3 years", 36, BARE),
        ("months", "36 months", 36, BARE),
        ("max_utilisation", "80%", 0.8, BARE),
        ("capacity", "2 x 10G", 20, Measure("G")),
        ("capacity", "2,5 Gbit/s \xd7 4", 10, Measure("Gbit/s")),
        ("capacity", "2x155", 310, BARE),
        ("capacity", "1.2E3", 1200, BARE),
        ("capacity", "1e3", 1000, BARE),
        ("capacity", "1E+3", 1000, BARE),
        ("cost", "16E1", 160, BARE),
    ],
)
def test_a_figure_and_what_it_says(field, text, value, measure):
    assert read_figure(field, text, "here") == (value, measure)


@pytest.mark.parametrize(
    ("field", "text"),
    [
        *(
            ("cost", text)
            for text in ("300 EUR or so", "300 EUR USD", "<300", "300+", "E1", "3 months", "2G")
        ),
        *(
            ("capacity", text)
            for text in ("5 ms", "STM-2", "E5", "n x E1", "0x10", "E1+E3", "10G/month", "20k€")
        ),
        *(("delay", text) for text in ("5 ms jitter", "5-8 ms", "5 ms/km", "T1")),
        *(("lat", text) for text in ("486136N", "91 N", "0163411E", "N48 S", "48.5°30'N", "48°18'36\"O")),
        ("lon", "1812000E"),
    ],
)
def test_what_is_not_understood_is_named(field, text):
    assert repr(text) in read_figure(field, text, "here")[0].cause


@pytest.mark.parametrize(
    ("text", "megabits"),
    {
        **{"E1": 2.048, "t1": 1.544, "E3": 34.368, "DS3": 44.736, "DS-3": 44.736, "T3": 44.736, "FE": 100},
        **{"STM-1": 155.52, "STM16": 2488.32, "stm 4": 622.08, "OC-3c": 155.52, "OC192": 9953.28},
        **{"4xE1": 8.192, "16 E1": 32.768, "4 E1s": 8.192, "2 \xd7 STM-1": 311.04, "E1 x 2": 4.096},
    }.items(),
)
def test_named_rates(text, megabits):
    assert read_figure("capacity", text, "here") == (megabits, Measure("Mbit/s"))


@pytest.mark.parametrize(("text", "value"), [("16E1", 32.768), ("1E3", 1000)])
def test_a_count_of_lines_or_a_power_of_ten_is_never_guessed_in_silence(text, value):
    with pytest.warns(InputWarning, match=f"'{text}' is read as"):
        assert read_figure("capacity", text, "here")[0] == value


@pytest.fixture
def capacities(tmp_path):
    def capacities(*cells):
        links = "from,to,cost,capacity (Mbit/s)\n" + "".join(f"A,B,1,{cell}\n" for cell in cells)
        folder = folder_of(tmp_path, links=links, transports="from,to,size (Mbit/s)\nA,B,1")
        return [link.capacity for link in read_noting(folder)[0].links]

    return capacities


def test_the_other_cells_tell_lines_from_powers(capacities):
    assert capacities("16E1", "STM-1", "34") == [32.768, 155.52, 34]
    assert "row 2, column D ('capacity (Mbit/s)'): '2E3' could be 2 x E3 or 2000" in refusal(
        capacities, "2E3", "E1"
    )
    assert "'5E1' could be" in refusal(capacities, "5E1", "1.2E3")


@pytest.mark.parametrize(
    ("field", "text", "degrees"),
    [
        *(
            ("lat", text, 48.31)
            for text in (
                *("481836N", "N481836", "481836.0N", "4818.6N", "48°18'36\"N", "48° 18\u2032 36\u2033 N"),
                *("48\xba18'36''", "N48 18.6", "N 48°18,6'", "48 18 36 N", "48:18:36", "48-18-36N"),
                *("48d18m36s", "48.31 N", "48,31°N", "48.31°", "48.31 north"),
            )
        ),
        ("lat", "4818N", 48.3),
        ("lat", "333000S", -33.5),
        ("lat", "-0°30'", -0.5),
        ("lat", "33d30m00sS", -33.5),
        ("lon", "0163036E", 16.51),
        ("lon", "01630E", 16.5),
        ("lon", "E016 30.6", 16.51),
        ("lon", "16.5E", 16.5),
        ("lon", "1223000W", -122.5),
        ("lon", "-3.7 W", -3.7),
        ("lon", "1.6E1", 16),
    ],
)
def test_coordinates(field, text, degrees):
    assert read_figure(field, text, "here")[0] == pytest.approx(degrees)


def test_a_header_may_name_the_hemisphere(tmp_path):
    nodes = "id,Latitude (°N),Longitude (W)\nA,47°04'12\",73.5\nB,4818S,0163000E"
    tables = {"links": "from,to,cost,capacity\nA,B,1,1", "transports": "from,to,size\nA,B,1"}
    instance, _ = read_noting(folder_of(tmp_path, nodes=nodes, **tables))
    assert [node.lat for node in instance.nodes] == pytest.approx([47.07, -48.3])
    assert [node.lon for node in instance.nodes] == [-73.5, 16.5]


@pytest.fixture
def formatted(tmp_path):
    def formatted(heading, *cells, **options):
        """The links that have these values, each with its format, under one heading."""
        book = openpyxl.Workbook()
        book.active.title = "links"
        is_cost = heading.startswith("cost")
        book.active.append(["from", "to", "capacity" if is_cost else "cost", heading])
        for row, (value, pattern) in enumerate(cells, 2):
            book.active.append(["A", "B", 1, value])
            book.active.cell(row, 4).number_format = pattern
        for row in (["from", "to", "size"], ["A", "B", 1]):
            (book["traffic"] if "traffic" in book else book.create_sheet("traffic")).append(row)
        book.save(tmp_path / "a.xlsx")
        instance, _ = read_noting(tmp_path / "a.xlsx", **options)
        return [link.cost if is_cost else link.capacity for link in instance.links], instance.units

    return formatted


def test_a_format_means_what_typed_text_would(formatted):
    cells = (10, '0"G"'), (4, '"STM-"0'), (2, '0"E3"'), (5, "0"), (7, '0 "€"')
    assert formatted("capacity (Mbit/s)", *cells)[0] == [10_000, 622.08, 68.736, 5, 7]
    assert formatted("cost", (40, '0" EUR/month"'), (120, '"€"0" p.a."'), months=12)[0] == [480, 120]
    assert "'GBP' differs from 'EUR'" in refusal(formatted, "cost", (5, '0 "€"'), (5, "[$£-809]0"))
    assert "shows it as '5 € or less'" in refusal(formatted, "cost", (5, '0" € or less"'))


def test_a_sign_in_a_format_goes_with_the_header(formatted):
    assert formatted("cost (CAD)", (5, '"$"0'))[1].cost == "CAD"
    costs, units = formatted("cost (kEUR)", (5, '0 "€"'), (6, '0 "€"'))
    assert (costs, units.cost) == ([5, 6], "kEUR")
    assert "one format" in refusal(formatted, "cost (kEUR)", (5, '0 "€"'), (6, "0"))
    assert "divides the number by thousands" in refusal(formatted, "cost (kEUR)", (5000, "#,##0,"))
