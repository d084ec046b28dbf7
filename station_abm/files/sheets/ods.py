"""What an ODS workbook says beside its values: merged cells, shown zeros, errors and hidden rows."""

import datetime
import re
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from station_abm.files.sheets.cell import CellPlace, formula_error, uncalculated
from station_abm.files.sheets.sheet import CellAllowance, MergedDown, StoredSheet, xml_elements

_DURATION = re.compile(r"PT(?P<hours>\d+)H(?P<minutes>\d+)M(?P<seconds>[\d.]+)S")
_WITH_ZEROS = re.compile(r"0\d+|\d+[.,]\d*0")  # 00712345 and 1.10
_ERROR = re.compile(r"#\S+|Err:\d+")


def ods_sheets(archive: ZipFile, allowance: CellAllowance) -> dict[str, StoredSheet]:
    """Each sheet, still without its values."""
    sheets = {}
    reader = _OdsSheetReader(allowance)
    for element in xml_elements(archive.open("content.xml")):
        if element.tag == "table-row":
            reader.read_row(element)
            element.clear()
        elif element.tag == "table":
            sheets[element.get("name", "")] = reader.sheet
            reader = _OdsSheetReader(allowance)
    return sheets


class _OdsSheetReader:
    """Like rows and like cells are written once, with a count. Empty ones run to the sheet's very edge."""

    def __init__(self, allowance: CellAllowance) -> None:
        self._allowance = allowance
        self._row = 0
        self._height = 0
        self._width = 0
        self.sheet = StoredSheet()

    def read_row(self, row: Element) -> None:
        rows = range(self._row, self._row + _count(row, "number-rows-repeated"))
        columns = range(0)
        is_filled = False
        for cell in row:
            columns = range(columns.stop, columns.stop + _count(cell, "number-columns-repeated"))
            if len(cell) or "value-type" in cell.attrib or "formula" in cell.attrib:
                is_filled = True
                self._grow(rows.stop, columns.stop)
                self._read_cell(cell, rows, columns)
        if is_filled and row.get("visibility", "visible") != "visible":
            self.sheet.hidden_rows.update(rows)
        self._row = rows.stop

    def _grow(self, height: int, width: int) -> None:
        self._allowance.take(height - self._height, self._width)
        self._height = height
        if width > self._width:
            self._allowance.take(height, width - self._width)
            self._width = width

    def _read_cell(self, cell: Element, rows: range, columns: range) -> None:
        text = "".join(part for paragraph in cell.findall("p") for part in paragraph.itertext())
        corrected = _corrected_value(cell, text)
        number_format = _number_format(cell, text)
        rows_spanned = _count(cell, "number-rows-spanned")
        if corrected is None and not number_format and rows_spanned == 1:
            return
        for row, column in product(rows, columns):
            place = CellPlace(row, column)
            if corrected is not None:
                self.sheet.corrected[place] = corrected
            if number_format:
                self.sheet.number_formats[place] = number_format
            if rows_spanned > 1:
                self.sheet.merged.append(MergedDown(place, row + rows_spanned - 1))


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(attribute, 1)), 1)


def _corrected_value(cell: Element, text: str) -> Any:
    """The value of a cell that calamine gives as empty or as raw text. None for any other."""
    if "formula" in cell.attrib and _ERROR.fullmatch(text):
        return formula_error(text[:30])
    if "formula" in cell.attrib and "value-type" not in cell.attrib and not len(cell):
        return uncalculated()
    duration = _DURATION.fullmatch(cell.get("time-value", ""))
    if duration:
        return datetime.timedelta(**{unit: float(count) for unit, count in duration.groupdict().items()})
    return None


def _number_format(cell: Element, text: str) -> str:
    """Excel's code for a format that would show the cell's value as `text`, where that matters."""
    if "value" in cell.attrib and _WITH_ZEROS.fullmatch(text):
        return re.sub(r"\d", "0", text).replace(",", ".")
    if "time-value" in cell.attrib and text.count(":") == 1:
        hours, _, _ = text.partition(":")
        if cell.attrib["time-value"].startswith(f"PT{hours.zfill(2)}H"):
            return "h:mm"
    return ""
