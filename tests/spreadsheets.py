"""Small workbooks for tests, written by a library other than the product's reader."""

import io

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
