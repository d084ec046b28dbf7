"""One table, saved as each kind of workbook."""

import datetime
import io
import zipfile
from xml.sax.saxutils import escape

from openpyxl import Workbook

_OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"
_ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"


def xlsx(rows, merged=(), formats=None):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(rows_xml):
    spaces = " ".join(f'xmlns:{name}="{_OPEN_DOCUMENT}:{name}:1.0"' for name in ("office", "table", "text"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="a">{rows_xml}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", _ODS_TYPE)
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    return stream.getvalue()


def ods_row(*cells, attributes=""):
    """Each cell is a text, or its XML."""
    parts = [cell if cell.startswith("<") else ods_cell(cell, 'office:value-type="string"') for cell in cells]
    return f"<table:table-row {attributes}>{''.join(parts)}</table:table-row>"


def ods_cell(text, attributes):
    return f"<table:table-cell {attributes}><text:p>{escape(text)}</text:p></table:table-cell>"


def clock(hours, minutes=0, seconds=0):
    return datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
