import datetime
import io
import zipfile

import openpyxl
import pytest
from linkwright import InputWarning, Link, read
from samples import refusal, saved


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.title = "Links"
    for row in (
        ["Plan"],
        [],
        ["From", "To", "Cost", "Capacity"],
        [7, "NA", 3.5, 10],
        ["NA", "B", "1 200", None],
    ):
        book.active.append(row)
    transports = book.create_sheet("Demands")
    transports.append(["From", "To", "Size", "Secure"])
    transports.append(["B", "NA", 1, True])
    return book


@pytest.fixture
def load(book, tmp_path):
    def load():
        book.save(tmp_path / "plan.xlsx")
        return read(tmp_path / "plan.xlsx")

    return load


def repacked(path, member, change):
    output = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return saved(path, output.getvalue())


def test_sheets_are_the_tables(load):
    instance = load()
    assert instance.links == [Link("L1", "7", "NA", 3.5, capacity=10), Link("L2", "NA", "B", 1200)]
    assert instance.transports[0].secure


def test_an_id_keeps_the_zeros_that_its_format_shows(book, load):
    book["Links"]["A4"].number_format = "000"
    assert load().links[0].source == "007"


def test_a_merged_limit_holds_for_each_row(book, load):
    book["Links"].merge_cells("D4:D5")
    assert [link.capacity for link in load().links] == [10, 10]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=D4*2", "its formula has no stored result"),
        ("#REF!", "holds the spreadsheet error '#REF!'"),
        (datetime.date(2020, 5, 1), "holds the date"),
        (True, "expected a number"),
    ],
)
def test_no_odd_cell_passes_for_no_limit(book, load, value, cause):
    book["Links"]["D5"] = value
    assert f"plan.xlsx, sheet 'Links', row 5, column D ('Capacity'): {cause}" in refusal(load)


def test_a_formula_gives_its_stored_result(book, tmp_path):
    book["Links"]["D5"] = "=D4*2"
    book.save(tmp_path / "a.xlsx")

    def calculate(xml):
        return xml.replace(b"<v />", b"<v>20</v>").replace(b"<v></v>", b"<v>20</v>")

    assert read(repacked(tmp_path / "a.xlsx", "xl/worksheets/sheet1.xml", calculate)).links[1].capacity == 20


def test_other_sheets_are_named(book, load):
    sheet = book.create_sheet("Contacts")
    with pytest.warns(InputWarning, match="ignored the sheets 'Contacts'"):
        load()
    sheet.title = "Setings"
    assert "unknown table 'Setings'; did you mean 'settings'?" in refusal(load)


def test_two_workbooks_of_one_sheet(book, tmp_path):
    book.save(tmp_path / "both.xlsx")
    del book["Demands"]
    book.active.title = "Tabelle1"
    book.create_sheet("Tabelle2")
    book.save(tmp_path / "a.xlsx")
    assert "no transports" in refusal(read, tmp_path / "a.xlsx")
    assert len(read(tmp_path / "a.xlsx", transports=tmp_path / "both.xlsx").transports) == 1


def test_a_zip_bomb_is_not_unpacked(book, tmp_path):
    book.save(tmp_path / "a.xlsx")
    path = repacked(tmp_path / "a.xlsx", "xl/styles.xml", lambda xml: xml + b" " * 2**25)
    assert "unpacks to 32 MiB" in refusal(read, path)


def test_entities_are_not_expanded(book, tmp_path):
    book.save(tmp_path / "a.xlsx")
    doctype = b'<!DOCTYPE worksheet [<!ENTITY a "aaaa">]><worksheet'
    path = repacked(
        tmp_path / "a.xlsx", "xl/worksheets/sheet1.xml", lambda x: x.replace(b"<worksheet", doctype)
    )
    assert "damaged" in refusal(read, path)


def test_a_cell_in_the_far_corner(book, load):
    book["Links"]["XFD1048576"] = "x"
    assert "row 1048576: more columns than the limit" in refusal(load)


def test_old_workbooks(tmp_path):
    assert "save it as .xlsx" in refusal(read, saved(tmp_path / "a.xls", b"\xd0\xcf\x11\xe0" + bytes(99)))
