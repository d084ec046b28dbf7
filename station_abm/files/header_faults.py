"""Says why a table can't be read by its header, and which columns and sheets are not read."""

from collections.abc import Iterator

from station_abm.errors import InputError, at, not_a_choice
from station_abm.files.columns import IGNORE, Columns, plain_heading, vocabulary_of
from station_abm.files.header import Header, one_line, row_place
from station_abm.files.sheets.cell import MAX_COLUMNS
from station_abm.files.source import File
from station_abm.texts import Plural, Text, joined


def checked_header(file: File, headers: list[Header], columns: Columns) -> Header:
    """The first of the likely headers. Raises `InputError` if the table can't be read by it."""
    header = headers[0]
    place = row_place(file, header.number)
    _check_assigned(file, columns)
    if header.missing:
        raise _missing_columns(file, header)
    sheets = [other.grid.sheet for other in headers if other.grid.sheet and not other.missing]
    if len(sheets) > 1:
        cause = Text(
            "more than one sheet holds such a table: {sheets}. "
            "Name one as `sheet` under `tables`, or hide the others.",
            sheets=sheets,
        )
        raise file.error(cause)
    if any(header.cells[MAX_COLUMNS:]):
        cause = Text("the table is over the limit of {n} columns. Keep those that are needed.", n=MAX_COLUMNS)
        raise InputError(at(place, cause))
    for name, rival in header.rivals.items():
        cause = Text(
            "the columns “{first}” and “{second}” both mean {name}. Rename one.",
            first=one_line(header.cells[header.columns[name]]),
            second=one_line(header.cells[rival]),
            name=name,
        )
        raise InputError(at(place, cause))
    return header


def unread_sheets(file: File, headers: list[Header]) -> Iterator[str]:
    """A warning that names the other sheets of a workbook, if they hold anything."""
    header, *others = headers
    names = [other.grid.sheet for other in others if other.grid.sheet and any(other.cells)]
    if names:
        cause = Text(
            "only the sheet “{sheet}” is read, and not {others}.",
            sheet=header.grid.sheet,
            others=_quoted(names),
        )
        yield at(file.name, cause)


def unread_columns(file: File, header: Header, columns: Columns) -> Iterator[str]:
    """Warnings that name each column that is passed over, and each assigned heading that isn't there."""
    place = row_place(file, header.number)
    vocabulary = vocabulary_of(columns)
    offered = {column.name: column.offered for column in columns if column.name not in header.columns}
    unknown = []
    for index in header.unread:
        heading = one_line(header.cells[index])
        nearest = vocabulary.nearest(heading, list(offered))
        if nearest:
            cause = Text(
                "the column “{column}” is not read. If it is {name}, call it so.",
                column=heading,
                name=offered[nearest],
            )
            yield at(place, cause)
        else:
            unknown.append(heading)
    if unknown:
        cause = Plural(
            "the column {names} is not read.",
            "the columns {names} are not read.",
            n=len(unknown),
            names=_quoted(unknown),
        )
        yield at(place, cause)
    present = set(map(plain_heading, header.cells))
    for heading, name in file.reading.columns:
        if name != IGNORE and plain_heading(heading) not in present:
            yield at(place, Text("no column is headed “{heading}”, which `tables` names.", heading=heading))


def _quoted(headings: list[str]) -> Text:
    """All of them, however many, since a list in a text shows only its first few."""
    return joined(*(Text("“{name}”", name=heading) for heading in headings), by=", ")


def _check_assigned(file: File, columns: Columns) -> None:
    choices = [*(column.name for column in columns), IGNORE]
    for heading, name in file.reading.columns:
        if name not in choices:
            raise InputError(at(joined(file.name, heading, by=", "), not_a_choice(name, choices)))


def _missing_columns(file: File, header: Header) -> InputError:
    """Names what is missing in the user's language, and the headings among which it may be."""
    names = [column.offered for column in header.missing]
    missing = Plural(
        "no header row has the column {names}.",
        "no header row has the columns {names}.",
        n=len(header.missing),
        names=names,
    )
    unknown = [one_line(header.cells[index]) for index in header.unread]
    if not header.columns:
        return file.error(joined(missing, Text("Put a row with the columns' names above the data.")))
    if not unknown:
        return file.error(joined(missing, Text("Add what is missing to row {row}.", row=header.number)))
    way_out = Text(
        "Row {row} has {unknown}. If one of those is meant, rename it, or assign it under `tables`.",
        row=header.number,
        unknown=_quoted(unknown[:12]),
    )
    return file.error(joined(missing, way_out))
