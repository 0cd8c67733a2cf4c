"""A planner's workbook to fill in. The places are real; traffic, carriers, prices and ducts are invented."""

from linkwright.formats.tables.workbooks.writing import Rows, workbook_bytes

_SITES = [
    ("STO", "Stockholm", 59.33, 18.07, None),
    ("OSL", "Oslo", 59.91, 10.75, None),
    ("CPH", "Copenhagen", 55.68, 12.57, None),
    ("HEL", "Helsinki", 60.17, 24.94, None),
    ("GOT", "Gothenburg", 57.71, 11.97, None),
    ("AAR", "Aarhus", 56.16, 10.2, None),
    ("BGO", "Bergen", 60.39, 5.32, "Fjord"),
    ("TRD", "Trondheim", 63.43, 10.4, "Fjord"),
    ("SDL", "Sundsvall", 62.39, 17.31, None),
    ("TMP", "Tampere", 61.5, 23.76, "Polar"),
]
_PRICES = [
    ("Fjord", 100, 1000, 250, 0.5),
    ("Fjord", 1000, 2500, 600, 1.25),
    ("Fjord", 10000, 6000, 1500, 3),
    ("Polar", 500, 1500, 400, 0.7),
    ("Polar", 2500, 4000, 900, 1.6),
]
_LINKS = [
    ("C-101", "STO", "OSL", "Fjord", "yes", 2500, 6400, 12000, 9, "Lake road"),
    ("C-102", "STO", "CPH", "Fjord", "yes", 2500, 7100, 12000, 9, None),
    ("C-103", "STO", "HEL", "Polar", "yes", 1000, 4200, 8000, 6, "Sea cable"),
    ("C-104", "OSL", "BGO", "Fjord", "yes", 622, 2300, 4000, 18, None),
    ("C-105", "STO", "GOT", "Polar", "yes", 622, 2900, 4000, 12, "Lake road"),
    ("C-106", "CPH", "AAR", "Polar", "yes", 500, 450, 2000, 12, None),
    ("C-107", "HEL", "TMP", "Polar", "yes", 500, 400, 2000, 12, None),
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
    "longitude are in degrees. Carriers lists those that serve a site, as in Fjord; Polar. Blank is all. "
    "The places in this example are real; the carriers and all figures are invented.",
    "Traffic": "The traffic from the site of a row to the site of a column. Both directions share a link's "
    "capacity, so one triangle is enough. With duplex set to yes, fill in both. "
    "A blank, 0 or - is no traffic.",
    "Price list": "One row for each bandwidth that a carrier offers. A link gets one of them. Its price is "
    "the one-off part plus the monthly parts over the months in Settings. For distance bands, add a column "
    "Up to km.",
    "Links": "Optional: the circuits that you pay for today, and other links that you know more about. The "
    "rest are proposed. Leaving a contract costs its fee or its remaining months, whichever is less. "
    "Links in one duct fail together. Write yes under Required or Forbidden to insist on "
    "a link or rule it out.",
    "Settings": "Optional: each row can also be given on the command line, which then goes first. "
    "Notes that begin with #, like this one, are not read.",
}


def example_workbook() -> bytes:
    codes = [site[0] for site in _SITES]
    matrix = [
        [code, *[None] * row, "-", *sizes]
        for row, (code, sizes) in enumerate(zip(codes, _TRIANGLE, strict=True))
    ]
    contract = ["Circuit", "From", "To", "Carrier", "Existing", "Capacity (Mbit/s)", "Monthly (EUR)"]
    contract += ["Cancellation fee (EUR)", "Months remaining"]
    sheets: dict[str, Rows] = {
        "Sites": [["Code", "Name", "Latitude", "Longitude", "Carriers"], *_SITES],
        "Traffic": [["Traffic (Mbit/s)", *codes], *matrix],
        "Price list": [
            ["Carrier", "Bandwidth (Mbit/s)", "One-off (EUR)", "Monthly (EUR)", "Monthly per km (EUR)"],
            *_PRICES,
        ],
        "Links": [[*contract, "Duct", "Required", "Forbidden"], *([*link, None, None] for link in _LINKS)],
        "Settings": [
            ["Setting", "Value", "Meaning"],
            [
                "candidates",
                "all",
                "Propose a link between any two sites. A number proposes only so many nearest",
            ],
            ["detour", 1.3, "Cables are so many times as long as the straight line"],
            ["months", 36, "The term over which monthly prices are added up"],
            ["port cost (EUR)", 800, "Paid once at each end of a new link"],
            ["survive", "link", "Reroute all traffic around any one failed link or duct. Or node, or blank"],
            ["delay per km (ms)", 0.005, "The delay of fibre"],
            ["max delay (ms)", 15, "The limit for all traffic, one way"],
            ["max utilisation", 0.8, "The share of a link's bandwidth that may be filled"],
            ["max failure utilisation", 1, "The same during a failure"],
            ["duplex", "no", "Whether each direction has the whole bandwidth"],
        ],
    }
    return workbook_bytes(sheets, {title: f"# {note}" for title, note in _NOTES.items()})
