"""The most that the readers take. Anything larger is refused before it can exhaust memory."""

MAX_FILE_BYTES = 256 * 2**20
"""The size of a file, and of a workbook's contents once unpacked."""

MAX_UNPACKING_RATIO = 100
"""How far a large workbook may unpack. Real ones reach about 20."""

MAX_RECORDS = 1_000_000
"""Nodes, links, transports, upgrades, modules or risks, each counted on its own."""

MAX_VALUES = 25_000_000
"""The values of a JSON file, or the cells of a table."""

MAX_ELEMENTS = MAX_VALUES // 5
"""Those of an XML or GML file, each of which takes several times the memory of a plain value."""

MAX_TITLE_ROWS = 100
"""The rows above a table's header."""

MAX_ROWS = MAX_RECORDS + 1
"""The rows of a table that are not empty."""

MAX_LINE_BYTES = 4 * 2**20
"""A line of a text table."""

MAX_COLUMNS = 1_024
"""The columns of a table. They hold a matrix of 1,000 sites, the largest full one within `MAX_RECORDS`."""

MAX_NESTING = 32
"""Lists, objects or elements inside one another."""

MAX_NUMBER = 1e50
"""Far above any unit in use, yet sums of products of such numbers, and their squares, stay finite."""

MAX_PROBLEMS = 30
"""The problems that one error lists."""
