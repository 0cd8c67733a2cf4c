"""A planner's workbook to fill in. The places are real; traffic, prices and ducts are invented."""

from linkwright.formats.tables.workbooks.writing import Rows, workbook_bytes

_SITES = [
    ("STO", "Stockholm", 59.33, 18.07),
    ("OSL", "Oslo", 59.91, 10.75),
    ("CPH", "Copenhagen", 55.68, 12.57),
    ("HEL", "Helsinki", 60.17, 24.94),
    ("GOT", "Gothenburg", 57.71, 11.97),
    ("AAR", "Aarhus", 56.16, 10.2),
    ("BGO", "Bergen", 60.39, 5.32),
    ("TRD", "Trondheim", 63.43, 10.4),
    ("SDL", "Sundsvall", 62.39, 17.31),
    ("TMP", "Tampere", 61.5, 23.76),
]
_TRIANGLE = [
    [420, 380, 310, 160, 40, 35, 30, 60, 25],
    [240, 90, 85, 20, 110, 70, 10, 0],
    [80, 95, 130, 20, 10, 0, 10],
    [25, 10, 0, 0, 15, 120],
    [30, 10, 5, 5, 0],
    [5, 0, 0, 0],
    [25, 0, 0],
    [15, 0],
    [5],
    [],
]
_NOTES = {
    "Sites": "One row for each site. The other sheets use its code, and results show its name. Latitude and "
    "longitude are in degrees. The places in this example are real; all other figures are invented.",
    "Traffic": "The traffic from the site of a row to the site of a column. Both directions share a link's "
    "capacity, so one triangle is enough. With duplex set to yes, fill in both. "
    "A blank, 0 or - is no traffic.",
    "Price list": "One row for each bandwidth on offer. A link gets one of them, and any number of those "
    "that are repeatable. Its price is the one-off part plus the monthly parts over the months in Settings.",
    "Links": "Optional: links that you have, and others that you know more about. The rest are proposed. "
    "A blank length is worked out from the sites. The two routes of protected traffic never share a duct.",
    "Settings": "Optional: each row can also be given on the command line, which then goes first. "
    "Notes that begin with #, like this one, are not read.",
}


def example_workbook() -> bytes:
    codes = [site[0] for site in _SITES]
    matrix = [
        [code, *[None] * row, "-", *sizes]
        for row, (code, sizes) in enumerate(zip(codes, _TRIANGLE, strict=True))
    ]
    sheets: dict[str, Rows] = {
        "Sites": [["Code", "Name", "Latitude", "Longitude"], *_SITES],
        "Traffic": [["Traffic (Mbit/s)", *codes], *matrix],
        "Price list": [
            ["Bandwidth (Mbit/s)", "One-off (EUR)", "Monthly (EUR)", "Monthly per km (EUR)", "Repeatable"],
            [100, 1000, 250, 0.5, "no"],
            [1000, 2500, 600, 1.25, "no"],
            [10000, 6000, 1500, 3, "no"],
        ],
        "Links": [
            ["Circuit", "From", "To", "Length (km)", "Existing", "Capacity (Mbit/s)", "Duct"],
            ["STO-OSL", "STO", "OSL", 530, "yes", 1000, "Lake road"],
            ["STO-GOT", "STO", "GOT", 470, "no", None, "Lake road"],
            ["CPH-AAR", "CPH", "AAR", 300, "yes", 100, None],
            ["STO-HEL", "STO", "HEL", 440, "no", None, "Sea cable 1"],
        ],
        "Settings": [
            ["Setting", "Value", "Meaning"],
            [
                "candidates",
                "all",
                "Propose a link between any two sites. A number proposes only so many nearest",
            ],
            ["detour", 1.3, "Cables are so many times as long as the straight line"],
            ["months", 36, "The term over which monthly prices are added up"],
            ["delay per km (ms)", 0.005, "The delay of fibre"],
            ["max delay (ms)", 15, "The limit for all traffic, one way"],
            ["max utilisation", 0.8, "The share of a link's bandwidth that may be filled"],
            ["duplex", "no", "Whether each direction has the whole bandwidth"],
        ],
    }
    return workbook_bytes(sheets, {title: f"# {note}" for title, note in _NOTES.items()})
