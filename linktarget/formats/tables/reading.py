"""From bytes or pasted text to sheets. A file's content decides its kind, never its name."""

from linktarget.engine.errors import InputError
from linktarget.formats.tables.archive import is_archive, is_xls
from linktarget.formats.tables.delimited import read_delimited
from linktarget.formats.tables.sheet import TABLE_LIMIT_BYTES, Sheet
from linktarget.formats.tables.xlsx import read_xlsx
from linktarget.formats.text import check_size, decode, detect_encoding


def read_sheets(content: bytes, source: str) -> list[Sheet]:
    """Every sheet that holds anything. A CSV or TSV file is one sheet."""
    check_size(len(content), TABLE_LIMIT_BYTES, source)
    if is_archive(content):
        sheets = read_excel(content, source)
    else:
        text = decode(content, source)
        if text.lstrip()[:15].casefold().startswith(("<?xml", "<html", "<!doctype", "%pdf")):
            raise InputError("This is not a table. Save it as .csv or .xlsx.", source)
        sheets = [read_delimited(text, source, encoding=detect_encoding(content))]
    if filled := [sheet for sheet in sheets if sheet.rows]:
        return filled
    raise InputError("The file is empty. Check that it is the right one, and saved.", source)


def read_excel(content: bytes, source: str) -> list[Sheet]:
    """Return every sheet of an .xlsx, .xlsm or .xls workbook. No macro is run."""
    if not is_xls(content):
        return read_xlsx(content, source)
    from linktarget.formats.tables.xls import read_xls  # Seldom needed.

    check_size(len(content), TABLE_LIMIT_BYTES, source)
    return read_xls(content, source)


def read_pasted(text: str, source: str = "") -> Sheet:
    """Cells copied from a spreadsheet, which come with tabs, or lines typed as CSV."""
    content = text.encode(errors="replace")
    check_size(len(content), TABLE_LIMIT_BYTES, source)
    text = decode(content, source)
    sheet = read_delimited(text, source, separator="\t" if "\t" in text.strip() else "")
    if not sheet.rows:
        raise InputError("Nothing was pasted. Copy the cells and paste them here.", source)
    return sheet
