"""What a cell says beyond its stored value, in each format of workbook."""

import datetime
import io
import zipfile

import pytest
import xlsxwriter
import xlwt
from linkwright import InputWarning, read
from linkwright.formats.tables.table import Merge, Shown
from linkwright.formats.tables.workbooks import open_workbook
from linkwright.formats.tables.workbooks.number_formats import formatted
from linkwright.validation.field_types import Fault
from samples import refusal

ODS_STYLES = """
<style:style style:name="struck"><style:text-properties style:text-line-through-style="solid"/></style:style>
<style:style style:name="plain"><style:text-properties style:text-line-through-type="none"/></style:style>
<style:style style:name="raised"><style:text-properties style:text-position="super 58%"/></style:style>
<style:style style:name="lowered"><style:text-properties style:text-position="-33% 58%"/></style:style>
<style:style style:name="heir" style:parent-style-name="struck"/>
<number:number-style style:name="wide"><number:number number:display-factor="1000"/>
 <number:text> Gbit/s</number:text></number:number-style>
<number:number-style style:name="N1"><number:number/><number:text> Mbit/s</number:text>
 <style:map style:condition="value()&gt;=1000" style:apply-style-name="wide"/></number:number-style>
<style:style style:name="rate" style:data-style-name="N1"/>
<number:currency-style style:name="N2"><number:currency-symbol>£</number:currency-symbol>
 <number:number/><number:text>/month</number:text></number:currency-style>
<style:style style:name="rent" style:data-style-name="N2"/>
"""


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return data.getvalue()


def ods(*rows, columns=""):
    rows = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    sheet = (
        f'<office:spreadsheet><table:table table:name="s">{columns}{rows}</table:table></office:spreadsheet>'
    )
    return zipped({"content.xml": f"<office:document-content>{ODS_STYLES}{sheet}</office:document-content>"})


def ods_cell(text, attributes='office:value-type="string"', beside=""):
    return f"<table:table-cell {attributes}>{beside}<text:p>{text}</text:p></table:table-cell>"


def ods_number(value, text, more=""):
    return ods_cell(text, f'office:value-type="float" office:value="{value}" {more}')


def xlsx(fill):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        fill(book, book.add_worksheet("s"))
    return data.getvalue()


def xlsx_row(cells):
    with zipfile.ZipFile(io.BytesIO(xlsx(lambda *_: None))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = f"<worksheet><sheetData><row>{cells}</row></sheetData></worksheet>"
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b"fullCalcOnLoad", b"other")
    return zipped(parts | {"xl/worksheets/sheet1.xml": sheet})


def xls(fill):
    book, data = xlwt.Workbook(), io.BytesIO()
    fill(book.add_sheet("s"))
    book.save(data)
    return data.getvalue()


def table(data):
    return open_workbook(data, "book").table("s")


def first_cell(data):
    rows = table(data).rows
    return described(rows[0][1][0]) if rows else None


def described(cell):
    if isinstance(cell, Shown):
        return float(cell), cell.unit, cell.text
    return cell.cause if isinstance(cell, Fault) else cell


@pytest.mark.parametrize(
    ("value", "pattern", "expected"),
    [
        (10, '0"G"', (10, "G", "10G")),
        (40.25, '0" €/month"', (40.25, "€/month", "40.25 €/month")),
        (50, "[$£-809]#,##0", (50, "£", "£50")),
        (1200, r"#,##0.00\ [$€-407];[Red]\-#,##0.00\ [$€-407]", (1200, "€", "1200 €")),
        (5, '"C$"0" p.a."', (5, "C$ p.a.", "C$5 p.a.")),
        (5, '0" ms; round trip"', (5, "ms; round trip", "5 ms; round trip")),
        (5, 'General" ms"', (5, "ms", "5 ms")),
        (5, "0.00 CHF", (5, "CHF", "5 CHF")),
        (4, '"STM-"0', (4, "STM", "STM-4")),
        (0, '_("$"* #,##0_);_("$"* (#,##0);_("$"* "-"??_);_(@_)', (0, "$", "$0")),
        (0, '0;-0;"unlimited"', (0, "unlimited", "unlimited")),
        (0, '0;-0;"-"', 0),
        (3, ";;;", 3),
        (3, "[$-409]0.00E+00", 3),
        (1.5, "# ?/?", 1.5),
        (1234567, r"#\ ###\ ##0", 1234567),
        (-33.9, '0.0"°N";0.0"°S"', -33.9),
        (500, '[>=1000]0.0," Gbit/s";0" Mbit/s"', (500, "Mbit/s", "500 Mbit/s")),
        (2500, '[>=1000]0.0," Gbit/s";0" Mbit/s"', (2500, "Mbit/s", "2500 Mbit/s")),
        (7, '[=1]0" day";[=2]0" days"', 7),
        (40000, '#,##0,"k"', 40000),
        (40000, '#,##0," k€"', (40000, "€", "40000 €")),
        (4e6, '0.0,," Mio. EUR"', (4e6, "EUR", "4000000  EUR")),
        (4e6, '"£"0.0,,"m"', (4e6, "£", "£4000000")),
        (4000, '0," GBP"', (4000, "GBP", "4000 GBP")),
        (0.875, "0%", "87.5%"),
        (7, "000", "007"),
        (3411, '0000000"E"', (3411, "E", "0003411E")),
        (481836, r"00\°00\'00\"\N", "48°18'36\"N"),
        (1.5, "[h]:mm:ss.00", datetime.datetime(1899, 12, 31, 12)),
    ],
)
def test_all_that_a_format_adds_is_kept(value, pattern, expected):
    assert described(formatted(value, pattern)) == expected


def test_thousands_that_no_word_tells_of_are_left_to_the_heading():
    shown = formatted(40000, "#,##0,")
    assert (shown, shown.unit, shown.scale) == (40000, "", 1000)


def test_each_format_of_workbook_shows_the_same():
    pattern = '[$£-809]0"/month"'
    books = [
        xlsx(lambda book, sheet: sheet.write(0, 0, 40, book.add_format({"num_format": pattern}))),
        xls(lambda sheet: sheet.write(0, 0, 40, xlwt.easyxf(num_format_str=pattern))),
        ods(ods_number(40, "40", 'table:style-name="rent"')),
        ods(ods_number(40, "£40/month")),
    ]
    assert {first_cell(book) for book in books} == {(40, "£ /month", "£40/month")}


def test_a_built_in_format_of_money_names_no_currency():
    assert (
        first_cell(xlsx(lambda book, sheet: sheet.write(0, 0, 40, book.add_format({"num_format": 7})))) == 40
    )


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (ods_number(2500, "2.500 Gbit/s", 'table:style-name="rate"'), (2500, "Mbit/s", "2500 Mbit/s")),
        (ods_number(40000, "40 k€"), (40000, "€", "40000 €")),
        (ods_number(1234.5, "1.234,50 €"), (1234.5, "€", "1234.5 €")),
        (ods_number(7, "007"), "007"),
        (ods_number(7, "###"), 7),
        (ods_number(3411, "0003411E"), (3411, "E", "0003411E")),
        (ods_number(81836, "08°18'36N"), "08°18'36N"),
        (
            ods_cell("7", 'office:value-type="currency" office:value="7" office:currency="CHF"'),
            (7, "CHF", "7 CHF"),
        ),
        (ods_cell("80%", 'office:value-type="percentage" office:value="0.8"'), "80%"),
        (ods_cell("A", beside="<draw:line><text:p>ask again</text:p></draw:line>"), "A"),
        (ods_cell("A", beside="<d:g><d:rect><text:p>a</text:p></d:rect><text:p>b</text:p></d:g>"), "A"),
        (ods_cell("A<office:annotation><text:p>why?</text:p></office:annotation>B"), "AB"),
        (ods_cell("<text:a>A</text:a><text:s/>B</text:p><text:p>C"), "A B\nC"),
        (ods_cell("", 'table:formula="of:=A2"'), None),
        (ods_cell("", 'office:value-type="time" office:time-value="PT4H"'), datetime.timedelta(hours=4)),
        (
            ods_cell("", 'office:value-type="date" office:date-value="0000-00-00"'),
            "holds the date or time '0000-00-00'",
        ),
    ],
)
def test_cells_of_ods(cell, expected):
    assert first_cell(ods(cell)) == expected


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ('<c t="inlineStr"><v>40</v><is><t>40</t></is></c>', "40"),
        ('<c t="inlineStr"><is><t>40</t></is><v>0</v></c>', "40"),
        ('<c t="inlineStr"><v>40</v></c>', "40"),
        ('<c t="inlineStr"><is><t>_xD83D__xDE80_ _xD83D_</t></is></c>', "🚀 \ufffd"),
        ('<c t="str"><f>""</f><v/></c>', None),
        ('<c t="d"><v>PT4H30M0.000S</v></c>', datetime.timedelta(hours=4.5)),
        ('<c t="inlineStr"><is><r><rPr><strike val="0"/></rPr><t>4</t></r><r><t>0</t></r></is></c>', "40"),
    ],
)
def test_cells_of_xlsx(cell, expected):
    assert first_cell(xlsx_row(cell)) == expected


def test_a_formula_for_text_needs_its_result_too():
    formula = '<table:table-cell table:formula="of:=2*3" office:value-type="string"/>'
    for book in (xlsx_row('<c t="str"><f>2*3</f></c>'), ods(formula)):
        assert "its formula has no stored result" in first_cell(book)


def xlsx_runs(runs, cell_look):
    looks = {"struck": {"font_strikeout": True}, "raised": {"font_script": 1}, "lowered": {"font_script": 2}}

    def fill(book, sheet):
        parts = [part for text, look in runs for part in (book.add_format(looks.get(look, {})), text)]
        sheet.write_rich_string(0, 0, *parts, book.add_format(looks.get(cell_look, {})))

    return xlsx(fill)


def xls_runs(runs, cell_look):
    fonts = {"struck": "struck_out on", "raised": "escapement superscript", "lowered": "escapement subscript"}
    parts = [(text, xlwt.easyfont(fonts.get(look, ""))) for text, look in runs]
    return xls(
        lambda sheet: sheet.write_rich_text(
            0, 0, parts, xlwt.easyxf(f"font: {fonts.get(cell_look, 'bold on')}")
        )
    )


def ods_runs(runs, cell_look):
    spans = "".join(f'<text:span text:style-name="{look}">{text}</text:span>' for text, look in runs)
    return ods(ods_cell(spans, f'office:value-type="string" table:style-name="{cell_look}"'))


EACH_FORMAT = pytest.mark.parametrize("written", [xlsx_runs, xls_runs, ods_runs])


@EACH_FORMAT
@pytest.mark.parametrize(
    ("runs", "cell_look", "expected"),
    [
        ([("480", "struck"), ("400", "plain")], "plain", "400"),
        ([("480", "struck"), ("400", "plain")], "struck", "400"),
        ([("40", "plain"), ("1", "raised")], "plain", "40"),
        ([("40", "plain"), ("2)", "raised"), (" EUR", "plain")], "plain", "40 EUR"),
        ([("Alder", "plain"), ("1,2", "raised")], "plain", "Alder"),
    ],
)
def test_struck_text_and_marks_of_footnotes_are_left_out(written, runs, cell_look, expected):
    with pytest.warns(InputWarning, match=f"struck out or raised .* A1, which is read as '{expected}'"):
        assert first_cell(written(runs, cell_look)) == expected


@EACH_FORMAT
@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        ([("1", "plain"), ("st", "raised"), (" Avenue", "plain")], "1st Avenue"),
        ([("POP", "plain"), ("2", "lowered")], "POP2"),
        ([("10", "plain"), ("3", "raised")], "'3' is raised after '10'"),
        ([("12", "plain"), ("50", "raised")], "'50' is raised after '12'"),
        ([("480", "struck"), (" ", "plain")], "'480 ' is struck out"),
    ],
)
def test_other_raised_text_is_kept_or_refused(written, runs, expected):
    assert first_cell(written(runs, "plain")).startswith(expected)


def test_a_cell_that_is_struck_out_has_no_value():
    books = [
        xlsx(lambda book, sheet: sheet.write(0, 0, 480, book.add_format({"font_strikeout": True}))),
        xls(lambda sheet: sheet.write(0, 0, 480, xlwt.easyxf("font: struck_out on"))),
        ods(ods_number(480, "480", 'table:style-name="heir"')),
        ods(ods_number(480, "480"), columns='<table:table-column table:default-cell-style-name="struck"/>'),
    ]
    for book in books:
        assert "is struck out" in first_cell(book)


def test_a_link_that_is_struck_out_is_not_built(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        links, transports = book.add_worksheet("links"), book.add_worksheet("transports")
        for sheet, figure in ((links, "cost"), (transports, "size")):
            sheet.write_row(0, 0, ["from", "to", figure])
            sheet.write_row(1, 0, ["A", "B", 5])
        links.write_row(2, 0, ["A", "B", 1], book.add_format({"font_strikeout": True}))
    assert "row 3, column C ('cost'): 1 is struck out" in refusal(read, tmp_path / "a.xlsx")


def test_a_heading_that_is_struck_out_is_named_so():
    book = table(ods(ods_cell("cost", 'table:style-name="struck"')))
    assert book.column(0, book.rows[0][1][0]) == "column A ('cost (struck out)')"


def test_merged_cells_are_kept_and_hide_what_they_cover():
    def fill(book, sheet):
        sheet.merge_range(0, 0, 1, 1, 5, book.add_format())
        sheet.write(0, 1, "hidden")
        sheet.write_column(0, 2, [1, 2])

    def fill_old(sheet):
        sheet.write_merge(0, 1, 0, 1, 5)
        sheet.write(0, 2, 1)
        sheet.write(1, 2, 2)

    covered = "<table:covered-table-cell><text:p>hidden</text:p></table:covered-table-cell>"
    wide = ods_number(5, "5", 'table:number-columns-spanned="2" table:number-rows-spanned="2"')
    for book in (
        xlsx(fill),
        xls(fill_old),
        ods(wide + covered + ods_number(1, "1"), covered * 2 + ods_number(2, "2")),
    ):
        assert table(book).merged == [Merge(1, 2, 0, 1)]
        assert table(book).rows == [(1, [5, None, 1]), (2, [5, None, 2])]


def test_a_value_merged_across_is_refused_but_a_title_is_not():
    def fill(book, sheet):
        sheet.write_row(0, 0, ["from", "to", "cost", "capacity"])
        sheet.write_row(1, 0, ["A", "B"])
        sheet.merge_range(1, 2, 1, 3, 40, book.add_format())
        sheet.merge_range(2, 0, 2, 1, "Total", book.add_format())

    merged = table(xlsx(fill))
    merged.refuse_merged_across(0)
    assert described(merged.rows[1][1][3]).startswith("is merged with C2")
    assert merged.rows[2][1] == ["Total"]
