"""A planner's workbook to fill in. The places are real; traffic, carriers, prices and ducts are invented."""

from linkwright.formats.tables.workbooks.writing import Rows, workbook_bytes

_SITES = [
    ("STO", "Stockholm", 59.33, 18.07, None, "Core", "yes"),
    ("OSL", "Oslo", 59.91, 10.75, None, "Core", "yes"),
    ("CPH", "Copenhagen", 55.68, 12.57, None, "Branch", "yes"),
    ("HEL", "Helsinki", 60.17, 24.94, None, "Branch", "yes"),
    ("GOT", "Gothenburg", 57.71, 11.97, None, "Edge", "yes"),
    ("AAR", "Aarhus", 56.16, 10.2, None, "Edge", "yes"),
    ("BGO", "Bergen", 60.39, 5.32, "Fjord", "Edge", "yes"),
    ("TRD", "Trondheim", 63.43, 10.4, "Fjord", None, "yes"),
    ("SDL", "Sundsvall", 62.39, 17.31, None, None, "yes"),
    ("TMP", "Tampere", 61.5, 23.76, "Polar", "Edge", "yes"),
    ("TRON", "Tron mast", 62.17, 10.69, None, None, "no"),
]
_CLASSES = [("Radio", "99.999%", "node", "yes", 3), ("Data", "99.99%", None, None, None)]
_PRICES = [
    ("Fjord", 100, 1000, 250, 0.5, "99.95%"),
    ("Fjord", 1000, 2500, 600, 1.25, "99.95%"),
    ("Fjord", 10000, 6000, 1500, 3, "99.95%"),
    ("Polar", 500, 1500, 400, 0.7, "99.9%"),
    ("Polar", 2500, 4000, 900, 1.6, "99.9%"),
]
_ROUTERS = [("Edge", 2, 1500, 20), ("Branch", 4, 4000, 50), ("Core", 12, 12000, 150)]
_LINKS = [
    ("C-101", "STO", "OSL", "Fjord", "yes", 2500, 6400, 12000, 9, "Lake road"),
    ("C-102", "STO", "CPH", "Fjord", "yes", 2500, 7100, 12000, 9, None),
    ("C-103", "STO", "HEL", "Polar", "yes", 1000, 4200, 8000, 6, "Sea cable"),
    ("C-104", "OSL", "BGO", "Fjord", "yes", 622, 2300, 4000, 18, None),
    ("C-105", "STO", "GOT", "Polar", "yes", 622, 2900, 4000, 12, "Lake road"),
    ("C-106", "CPH", "AAR", "Polar", "yes", 500, 450, 2000, 12, None),
    ("C-107", "HEL", "TMP", "Polar", "yes", 500, 400, 2000, 12, None),
]
_DATA = {
    "STO": {
        "OSL": 420,
        "CPH": 380,
        "HEL": 310,
        "GOT": 160,
        "AAR": 40,
        "BGO": 35,
        "TRD": 30,
        "SDL": 60,
        "TMP": 25,
    },
    "OSL": {"CPH": 240, "HEL": 90, "GOT": 85, "AAR": 20, "BGO": 110, "TRD": 70, "SDL": 10},
    "CPH": {"HEL": 80, "GOT": 95, "AAR": 130, "BGO": 20, "TRD": 10, "TMP": 10},
    "HEL": {"GOT": 25, "AAR": 10, "SDL": 15, "TMP": 120},
    "GOT": {"AAR": 30, "BGO": 10, "TRD": 5, "SDL": 5},
    "AAR": {"BGO": 5},
    "BGO": {"TRD": 25},
    "TRD": {"SDL": 15},
    "SDL": {"TMP": 5},
}
_RADIO = ("TRON-OSL", "Radio", "TRON", "OSL", 2)
_NOTES = {
    "Sites": "One row for each site. The other sheets use its code, and results show its name. Latitude and "
    "longitude are in degrees. Carriers lists those that serve a site, as in Fjord; Polar. Blank is all. "
    "Router is the model that a site has today. A site without transit passes on no traffic of others. "
    "The places in this example are real; the carriers and all figures are invented.",
    "Traffic": "One row for each flow, which takes one route and is never split. Both directions share a "
    "link's capacity, so one row is enough for both. With duplex set to yes, give each its own. "
    "A matrix of sites does as well, but has no classes.",
    "Classes": "Optional: the rules of each class of traffic. Availability is the share of the time that it "
    "must be up. With a protection of link or node it is sent twice, on routes that share none of those, and "
    "with diverse carriers no carrier either.",
    "Price list": "One row for each bandwidth that a carrier offers. A link gets one of them. Its price is "
    "the one-off part plus the monthly parts over the months in Settings. For distance bands, add a column "
    "Up to km.",
    "Routers": "Optional: the models on offer. Each site pays for the cheapest that has a port for each of "
    "its links. The one that it has today costs only its monthly price.",
    "Links": "Optional: the circuits that you pay for today, and other links that you know more about. The "
    "rest are proposed. Leaving a contract costs its fee or its remaining months, whichever is less. "
    "Links in one duct fail together. Write yes under Required or Forbidden to insist on "
    "a link or rule it out.",
    "Settings": "Optional: each row can also be given on the command line, which then goes first. "
    "Notes that begin with #, like this one, are not read.",
}


def example_workbook() -> bytes:
    data = [
        (f"{source}-{target}", "Data", source, target, size)
        for source, sizes in _DATA.items()
        for target, size in sizes.items()
    ]
    prices = ["One-off (EUR)", "Monthly (EUR)"]
    contract = ["Circuit", "From", "To", "Carrier", "Existing", "Capacity (Mbit/s)", "Monthly (EUR)"]
    contract += ["Cancellation fee (EUR)", "Months remaining"]
    sheets: dict[str, Rows] = {
        "Sites": [
            ["Code", "Name", "Latitude", "Longitude", "Carriers", "Router", "Transit allowed"],
            *_SITES,
        ],
        "Traffic": [["Name", "Class", "From", "To", "Size (Mbit/s)"], _RADIO, *data],
        "Classes": [["Class", "Availability", "Protection", "Diverse carriers", "Max hops"], *_CLASSES],
        "Price list": [
            ["Carrier", "Bandwidth (Mbit/s)", *prices, "Monthly per km (EUR)", "Availability"],
            *_PRICES,
        ],
        "Routers": [["Model", "WAN ports", *prices], *_ROUTERS],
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
