"""What an XLSX workbook says beside its values: formats, errors, formulas and hidden rows."""

import datetime
import posixpath
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import coordinate_to_tuple

from station_abm.files.sheets.cell import CellPlace, formula_error, uncalculated
from station_abm.files.sheets.sheet import CellAllowance, StoredSheet, xml_elements

_TRUE = ("1", "true")
_ALMOST_A_DAY = 0.9999999  # a sum of times that should be 24:00


def xlsx_sheets(archive: ZipFile, allowance: CellAllowance) -> dict[str, StoredSheet]:
    """Each visible sheet, still without its values."""
    book_path = _targets(archive, "", "officeDocument")
    book = _Book(archive, next(iter(book_path.values())))
    sheets = {}
    for name, path in book.sheet_paths.items():
        reader = _SheetReader(book)
        for element in xml_elements(archive.open(path)):
            if element.tag == "row":
                reader.read_row(element)
                element.clear()
        allowance.take(reader.height, reader.width)
        sheets[name] = reader.sheet
    return sheets


def _targets(archive: ZipFile, part: str, kind: str) -> dict[str, str]:
    """The paths of the parts of one kind to which `part` refers, by their ids."""
    folder, name = posixpath.split(part)
    paths = {}
    for element in xml_elements(archive.open(posixpath.join(folder, "_rels", f"{name}.rels"))):
        if element.get("Type", "").endswith(f"/{kind}"):
            path = posixpath.join(folder, element.attrib["Target"])
            paths[element.attrib["Id"]] = posixpath.normpath(path).lstrip("/")
    return paths


class _Book:
    def __init__(self, archive: ZipFile, path: str) -> None:
        self.sheet_paths = {}
        self.awaits_calculation = False
        self.number_formats: list[str] = []  # of each style
        worksheets = _targets(archive, path, "worksheet")
        for element in xml_elements(archive.open(path)):
            if element.tag == "calcPr":
                self.awaits_calculation = element.get("fullCalcOnLoad") in _TRUE
            is_visible = element.get("state", "visible") == "visible"
            if element.tag == "sheet" and is_visible and element.get("id") in worksheets:
                self.sheet_paths[element.attrib["name"]] = worksheets[element.attrib["id"]]
        for styles in _targets(archive, path, "styles").values():
            self._read_styles(archive, styles)

    def _read_styles(self, archive: ZipFile, path: str) -> None:
        codes = dict(BUILTIN_FORMATS)
        for element in xml_elements(archive.open(path)):
            if element.tag == "numFmt":
                codes[int(element.attrib["numFmtId"])] = element.get("formatCode", "")
            elif element.tag == "cellXfs":
                self.number_formats = [codes.get(int(style.get("numFmtId", 0)), "") for style in element]


class _SheetReader:
    """A row or a cell that doesn't tell its place follows the one before."""

    def __init__(self, book: _Book) -> None:
        self._book = book
        self._row = -1
        self.sheet = StoredSheet()
        self.height = 0
        self.width = 0

    def read_row(self, row: Element) -> None:
        self._row = int(row.get("r", self._row + 2)) - 1
        if row.get("hidden") in _TRUE:
            self.sheet.hidden_rows.add(self._row)
        place = CellPlace(self._row, -1)
        for cell in row.findall("c"):
            if "r" in cell.attrib:
                row_number, column_number = coordinate_to_tuple(cell.attrib["r"])
                place = CellPlace(row_number - 1, column_number - 1)
            else:
                place = CellPlace(self._row, place.column + 1)
            if len(cell):  # else it has only a style
                self._read_cell(cell, place)

    def _read_cell(self, cell: Element, place: CellPlace) -> None:
        self.height = max(self.height, place.row + 1)
        self.width = max(self.width, place.column + 1)
        stored = cell.findtext("v") or ""
        kind = cell.get("t", "n")
        if kind == "e":
            self.sheet.corrected[place] = formula_error(stored[:30] or "#")
        elif cell.find("f") is not None and self._is_uncalculated(stored, kind):
            self.sheet.corrected[place] = uncalculated()
        elif kind == "n" and stored:
            self._read_number(stored, int(cell.get("s", 0)), place)

    def _read_number(self, stored: str, style: int, place: CellPlace) -> None:
        if style >= len(self._book.number_formats):
            return
        number_format = self._book.number_formats[style]
        if number_format == "General":
            return
        self.sheet.number_formats[place] = number_format
        if stored.startswith("0.9") and float(stored) > _ALMOST_A_DAY and is_date_format(number_format):
            self.sheet.corrected[place] = datetime.timedelta(days=1)

    def _is_uncalculated(self, stored: str, kind: str) -> bool:
        """A program that writes formulas stores nothing, or else 0 and a request to work them all out."""
        if not stored:
            return kind == "n"
        return stored == "0" and self._book.awaits_calculation
