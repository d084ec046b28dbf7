"""Reads the sheets of a workbook. calamine gives the values, once the size is known to be bearable."""

import io
import re
from zipfile import ZipFile

from station_abm.errors import InputError
from station_abm.files.sheets.cell import BEYOND, MAX_COLUMNS, CellPlace, Grid, shown, within_limit
from station_abm.files.sheets.ods import ods_sheets
from station_abm.files.sheets.sheet import MAX_CELLS, CellAllowance, MergedDown, StoredSheet, TooManyCells
from station_abm.files.source import File
from station_abm.texts import Text

MAX_UNPACKED_MB = 50
ZIP_MAGIC = b"PK\x03\x04"
OLD_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"
_MAX_PARTS = 2000  # of an archive, which has one or two for each sheet
_CELL_TAG = re.compile(rb"<(?:\w{1,9}:)?(?:c|table-cell)[ />]")
_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")  # the name of a stream in it


def workbook_grids(file: File) -> list[Grid]:
    """The visible sheets of an XLSX, XLS or ODS file."""
    allowance = CellAllowance()
    try:
        if file.data.startswith(OLD_EXCEL_MAGIC):
            sheets = _old_sheets(file, allowance)
        else:
            sheets = _zipped_sheets(file, allowance)
        return [_grid(file, name, sheet, allowance) for name, sheet in sheets.items()] or [Grid("", iter([]))]
    except InputError:
        raise
    except TooManyCells:
        cause = Text("the workbook spans over {n} cells. Copy the table alone into a new one.", n=MAX_CELLS)
        raise file.error(cause) from None
    except Exception as error:  # a damaged workbook can fail anywhere in a library, with any kind of error
        if "encrypted" in str(error):
            raise _locked(file) from None
        cause = Text("this is not an .xlsx, .xls or .ods workbook, or it is damaged. Save it again.")
        raise file.error(cause) from None


def _locked(file: File) -> InputError:
    return file.error(Text("the workbook is protected by a password. Save a copy without one."))


def _old_sheets(file: File, allowance: CellAllowance) -> dict[str, StoredSheet]:
    from station_abm.files.sheets.xls import xls_sheets

    if _ENCRYPTED_XLSX in file.data:
        raise _locked(file)
    return xls_sheets(file, allowance)


def _zipped_sheets(file: File, allowance: CellAllowance) -> dict[str, StoredSheet]:
    from python_calamine import SheetVisibleEnum, load_workbook

    from station_abm.files.sheets.xlsx import xlsx_sheets

    with ZipFile(io.BytesIO(file.data)) as archive:
        _check_archive(file, archive)
        is_ods = "content.xml" in archive.namelist()
        read_sheets = ods_sheets if is_ods else xlsx_sheets
        sheets = read_sheets(archive, allowance)
    book = load_workbook(io.BytesIO(file.data))
    visible = {}
    for listed in book.sheets_metadata:
        if listed.name in sheets and listed.visible == SheetVisibleEnum.Visible:
            sheet = sheets[listed.name]
            values = book.get_sheet_by_name(listed.name, load_merged_cells=not is_ods)
            sheet.rows = values.to_python(skip_empty_area=False)
            if not is_ods:  # calamine can't read its merged cells, so `ods_sheets` has
                for top_left, (last_row, _) in values.merged_cell_ranges:
                    sheet.merged.append(MergedDown(CellPlace(*top_left), last_row))
            visible[listed.name] = sheet
    return visible


def _check_archive(file: File, archive: ZipFile) -> None:
    members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED_MB * 2**20:
        raise file.error(Text("the workbook unpacks to over {mb} MB. Keep one sheet.", mb=MAX_UNPACKED_MB))
    if len(members) > _MAX_PARTS:
        raise TooManyCells
    if "xl/workbook.bin" in archive.namelist():
        raise file.error(Text("this is a binary workbook, .xlsb. Save it as .xlsx."))
    xml_members = [member for member in members if member.filename.endswith(".xml")]
    parts = [archive.open(member).read(member.file_size) for member in xml_members]
    if any(b"<manifest:encryption-data" in part for part in parts):
        raise _locked(file)
    tag_count = sum(part.count(b"<") for part in parts)
    if tag_count > 6 * MAX_CELLS:
        raise TooManyCells
    cell_count = sum(len(_CELL_TAG.findall(part)) for part in parts)
    if cell_count > MAX_CELLS:
        raise TooManyCells


def _grid(file: File, name: str, sheet: StoredSheet, allowance: CellAllowance) -> Grid:
    rows = _shown_rows(sheet)
    continued = set()
    for top, last_row in sheet.merged:
        if top.row >= len(rows) or top.column >= len(rows[top.row]):
            continue
        below = range(top.row + 1, min(last_row + 1, len(rows)))
        allowance.take(len(below), 1)
        for row in below:
            rows[row][top.column] = rows[top.row][top.column]
            continued.add(CellPlace(row, top.column))
    return Grid(name, within_limit(file, rows), sheet.hidden_rows, continued)


def _shown_rows(sheet: StoredSheet) -> list[list[str]]:
    """The text of each cell, in rows that are all as wide as the widest."""
    height = max([len(sheet.rows), *(place.row + 1 for place in sheet.corrected)])
    width = max([0, *map(len, sheet.rows), *(place.column + 1 for place in sheet.corrected)])
    rows = [[""] * min(width, MAX_COLUMNS + 1) for _ in range(height)]

    def show(place: CellPlace, value: object) -> None:
        if place.column < MAX_COLUMNS:
            rows[place.row][place.column] = shown(value, sheet.number_formats.get(place, ""))
        else:
            rows[place.row][MAX_COLUMNS] = BEYOND

    for row, values in enumerate(sheet.rows):
        for column, value in enumerate(values):
            if value != "":
                show(CellPlace(row, column), value)
    for place, value in sheet.corrected.items():
        show(place, value)
    return rows
