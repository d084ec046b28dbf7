"""Opens a table, whichever way it was saved: as CSV, XLSX, XLS or ODS."""

from station_abm.files.sheets.cell import Grid
from station_abm.files.sheets.delimited import text_grids
from station_abm.files.sheets.workbook import OLD_EXCEL_MAGIC, ZIP_MAGIC, workbook_grids
from station_abm.files.source import File

MAX_TABLE_MB = 10


def grids(file: File) -> list[Grid]:
    """Each way to see the file as rows: a workbook's visible sheets, or a text split at each delimiter."""
    file.check_size(MAX_TABLE_MB)
    if is_workbook(file):
        return workbook_grids(file)
    return text_grids(file)


def is_workbook(file: File) -> bool:
    """Whether the file starts as a workbook does, whatever its name."""
    return file.data.startswith((ZIP_MAGIC, OLD_EXCEL_MAGIC))


def is_named_as_table(name: str) -> bool:
    """Whether a file's name is that of a table, where it might also be that of a YAML file."""
    return name.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"))
