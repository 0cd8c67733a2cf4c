import datetime
import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from linkwright import InputWarning, Link, read, write
from linkwright.formats.tables.workbooks.writing import workbook_bytes
from samples import refusal, repacked, saved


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


def edited(path, member, change):
    return repacked(path, lambda name, contents: change(contents) if name == member else contents)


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

    assert read(edited(tmp_path / "a.xlsx", "xl/worksheets/sheet1.xml", calculate)).links[1].capacity == 20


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
    path = edited(tmp_path / "a.xlsx", "xl/styles.xml", lambda xml: xml + b" " * 2**25)
    assert "unpacks to 32 MiB" in refusal(read, path)


def test_entities_are_not_expanded(book, tmp_path):
    book.save(tmp_path / "a.xlsx")
    doctype = b'<!DOCTYPE worksheet [<!ENTITY a "aaaa">]><worksheet'
    path = edited(
        tmp_path / "a.xlsx", "xl/worksheets/sheet1.xml", lambda x: x.replace(b"<worksheet", doctype)
    )
    assert "damaged" in refusal(read, path)


def test_a_cell_in_the_far_corner(book, load):
    book["Links"]["XFD1048576"] = "x"
    assert "row 1048576: more columns than the limit" in refusal(load)


def test_a_damaged_old_workbook(tmp_path):
    assert "save it as .xlsx" in refusal(read, saved(tmp_path / "a.xls", b"\xd0\xcf\x11\xe0" + bytes(99)))


TABLES = {
    "Links": [["From", "To", "Cost", "Capacity"], [7, "Zürich", 3.5, 10]],
    "Traffic": [["From", "To", "Size", "Secure"], ["Zürich", 7, 1, "yes"]],
}
LINKS = [Link("L1", "7", "Zürich", 3.5, capacity=10)]


def written_by_xlsxwriter(path, cost):
    with xlsxwriter.Workbook(path) as book:
        for title, rows in TABLES.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            sheet.autofilter(0, 0, 1, 3)
        book.worksheets()[0].write(1, 2, cost)
    return path


def test_the_zero_that_a_library_stores_for_a_formula_is_no_cost(tmp_path):
    assert read(written_by_xlsxwriter(tmp_path / "a.xlsx", 3.5)).links == LINKS
    message = refusal(read, written_by_xlsxwriter(tmp_path / "a.xlsx", "=D2*2"))
    assert "row 2, column C ('Cost'): its formula has no stored result" in message


def test_strict_open_xml(tmp_path):
    def strict(_name, xml):
        old, new = b"schemas.openxmlformats.org/", b"purl.oclc.org/ooxml/"
        xml = xml.replace(old + b"spreadsheetml/2006/", new + b"spreadsheetml/")
        return xml.replace(old + b"officeDocument/2006/", new + b"officeDocument/")

    assert read(repacked(written_by_xlsxwriter(tmp_path / "a.xlsx", 3.5), strict)).links == LINKS


def test_xls(tmp_path):
    book = xlwt.Workbook()
    for title, rows in TABLES.items():
        sheet = book.add_sheet(title)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
    book.save(tmp_path / "a.xls")
    instance = read(tmp_path / "a.xls")
    assert (instance.links, instance.transports[0].secure) == (LINKS, True)


def test_ods_with_the_repeated_empty_cells_that_fill_a_sheet(tmp_path):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    rest = '<table:table-cell table:number-columns-repeated="16380"/>'
    sheets = "".join(
        f'<table:table table:name="{title}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}{rest}</table:table-row>" for row in rows)
        + f'<table:table-row table:number-rows-repeated="1048574">{rest}</table:table-row></table:table>'
        for title, rows in TABLES.items()
    )
    body = f"<office:body><office:spreadsheet>{sheets}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("content.xml", f"<office:document-content>{body}</office:document-content>")
    assert read(tmp_path / "a.ods").links == LINKS


@pytest.mark.parametrize("text", ["<r><t>x</t></r>", "<r>&</r>", "{=A1}", "_x0041_", "http://a.example"])
def test_text_that_a_library_could_take_for_markup_stays_text(triangle, tmp_path, text):
    triangle.links[0].id = text
    write(triangle, tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx").links[0].id == text


@pytest.mark.parametrize("name", ["Oil&Gas", "R&D &&G &[Picture] &[Page] &", "&G" * 32, "\U0001f30d" * 64])
def test_any_name_heads_the_printed_pages(name):
    with zipfile.ZipFile(io.BytesIO(workbook_bytes({"orders": [["link"]]}, name=name))) as book:
        sheet = book.read("xl/worksheets/sheet1.xml").decode().replace("&amp;", "&")
    header = re.search("<oddHeader>&L&B&A for (.*)</oddHeader>", sheet)[1]
    assert re.sub("&(&)|&B&B", r"\1", header) == name
