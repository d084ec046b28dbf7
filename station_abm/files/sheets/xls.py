"""Workbooks of Excel 2003 and before. xlrd tells their formats and errors, which calamine doesn't."""

import io
from typing import Any

import xlrd

from station_abm.files.sheets.cell import CellPlace, formula_error
from station_abm.files.sheets.sheet import CellAllowance, MergedDown, StoredSheet
from station_abm.files.source import File


def xls_sheets(file: File, allowance: CellAllowance) -> dict[str, StoredSheet]:
    """Each visible sheet, with its values."""
    book = xlrd.open_workbook(
        file_contents=file.data,
        encoding_override=file.reading.encoding,  # only before Excel 97 is the text not in Unicode
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    sheets = {}
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        allowance.take(sheet.nrows, sheet.ncols)
        if not sheet.visibility:
            sheets[sheet.name] = _stored(book, sheet)
        book.unload_sheet(index)
    return sheets


def _stored(book: Any, sheet: Any) -> StoredSheet:
    stored = StoredSheet()
    for row, cells in enumerate(sheet.get_rows()):
        stored.rows.append([_value(book, cell) for cell in cells])
        for column, cell in enumerate(cells):
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                number_format = book.format_map[book.xf_list[cell.xf_index].format_key]
                stored.number_formats[CellPlace(row, column)] = number_format.format_str or ""
    for first_row, row_after, first_column, _ in sheet.merged_cells:
        stored.merged.append(MergedDown(CellPlace(first_row, first_column), row_after - 1))
    stored.hidden_rows = {row for row, look in sheet.rowinfo_map.items() if look.hidden}
    return stored


def _value(book: Any, cell: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return formula_error(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    return cell.value
