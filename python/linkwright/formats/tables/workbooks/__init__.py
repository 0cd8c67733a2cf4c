"""Workbooks: XLSX in both its dialects, OpenDocument, and Excel's old binary format.

The first two are read from their XML here. The libraries for them show a formula that was never
calculated, or a merged cell, as a blank, which for us means no limit; and they hold a whole row, or a whole
sheet, in memory before its size can be refused.
"""

from linkwright.errors import InputError
from linkwright.formats.decoding import OLE_SIGNATURE
from linkwright.formats.tables.workbooks.archive import Archive
from linkwright.formats.tables.workbooks.ods import OdsWorkbook
from linkwright.formats.tables.workbooks.sheets import Workbook
from linkwright.formats.tables.workbooks.xlsx import XlsxWorkbook


def open_workbook(data: bytes, origin: str) -> Workbook:
    """Goes by the contents, since a file's name often tells another format."""
    if data.startswith(OLE_SIGNATURE):
        from linkwright.formats.tables.workbooks.xls import XlsWorkbook

        return XlsWorkbook(data, origin)

    archive = Archive(data, origin)
    if "xl/workbook.bin" in archive:
        raise InputError(
            f"{origin}: this is an .xlsb workbook, which Linkwright does not read; save it as .xlsx"
        )
    if "_rels/.rels" in archive:
        return XlsxWorkbook(archive)
    if "content.xml" in archive:
        return OdsWorkbook(archive)
    raise InputError(f"{origin}: this is a zip archive, but no workbook; unpack it, or save it as .xlsx")
