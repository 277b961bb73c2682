"""Small workbooks for tests, written by a library other than the product's reader."""

import io
import zipfile

from openpyxl import Workbook


def xlsx(sheets, number_formats=None):
    """`sheets` maps each name to its rows. `number_formats` maps cells of the first, as "B2"."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    for reference, code in (number_formats or {}).items():
        book.worksheets[0][reference].number_format = code
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()
