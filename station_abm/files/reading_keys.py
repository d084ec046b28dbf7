"""The keys of a scenario that say how its tables are read."""

from typing import Annotated

from pydantic import AfterValidator, Field

from station_abm.files.encoding import known_encoding
from station_abm.files.schema import Settings
from station_abm.files.sheets.cell import MAX_COLUMNS
from station_abm.files.source import File, TableReading, bare_name
from station_abm.files.values import MAX_NAMES, AnyCase, FileName, Name

Encoding = Annotated[Name, AfterValidator(known_encoding)]


class ListedTable(Settings):
    """How one table is read."""

    encoding: Encoding | None = None
    sheet: Name | None = None
    columns: dict[Name, Annotated[Name, AnyCase]] = Field(default_factory=dict, max_length=MAX_COLUMNS)


class TableKeys(Settings):
    """How all of a scenario's tables are read, and how each one is."""

    encoding: Encoding | None = None
    tables: dict[FileName, ListedTable] = Field(default_factory=dict, max_length=MAX_NAMES)

    def as_table(self, file: File) -> File:
        """The file, to be read as these keys say. A key of `tables` may leave out the file's folders."""
        listed = ListedTable()
        path = "/" + file.name.replace("\\", "/")
        for name, table in self.tables.items():
            if path.endswith("/" + name.replace("\\", "/")):
                listed = table
                break
            if bare_name(name) == bare_name(file.name) == file.name:  # an upload has no folders
                listed = table
        encoding = listed.encoding or self.encoding or file.reading.encoding
        sheet = listed.sheet or file.reading.sheet
        columns = tuple(listed.columns.items()) or file.reading.columns
        return file.read_as(TableReading(encoding, sheet, columns))
