"""A train list names no track, since all its wagons stand on one."""

from dataclasses import replace
from pathlib import PurePath

from station_abm.errors import Problems
from station_abm.files.source import File
from station_abm.files.table import read_table
from station_abm.files.values import Name
from station_abm.files.writing import csv_bytes
from station_abm.shunting.wagon_list import MAX_WAGONS, WAGON_COLUMNS, ListedWagon


class _Unplaced(ListedWagon):
    track: Name = ""


_COLUMNS = [
    replace(column, is_required=False) if column.name == "track" else column for column in WAGON_COLUMNS
]


def placed(file: File, track: str, problems: Problems) -> tuple[str, bytes] | None:
    """The name and the contents of the list with its wagons on `track`. None if it has tracks of its own."""
    wagons = [row for _, row in read_table(file, _Unplaced, _COLUMNS, MAX_WAGONS, problems)]
    if any(wagon.track for wagon in wagons):
        return None
    problems.check()
    if not wagons:
        return None
    records = [wagon.model_dump() | {"track": track, "marks": ", ".join(wagon.marks)} for wagon in wagons]
    header = list(records[0])
    rows = [list(record.values()) for record in records]
    return f"{PurePath(file.name).stem}-placed.csv", csv_bytes([header, *rows])
