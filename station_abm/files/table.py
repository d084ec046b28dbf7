"""Tables from Excel: finds the header, matches its synonyms and checks each row."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Generic, NamedTuple

from station_abm.errors import InputError, Problems, at
from station_abm.files.cells import MAX_COLUMNS, Dated, Grid, Spoilt, grids, is_workbook
from station_abm.files.schema import S, validate
from station_abm.files.source import File
from station_abm.texts import Plural, Text, joined

Synonyms = Mapping[str, Sequence[str]]
_TITLE_ROWS = 100  # how far down the header may stand
_TOTAL = re.compile(r"(grand total|totals?|sum|итого|всего|разом|усього|всього)(?![\w-])", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+-]?[\d. ]+,\d+")
_THOUSANDS_POINT = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")


class Row(NamedTuple, Generic[S]):
    place: str  # "plan.csv, row 4", counted as a spreadsheet does
    values: S


class _Header(NamedTuple):
    number: int
    cells: list[str]
    columns: dict[str, int]
    rivals: dict[str, int]  # a second column with as good a claim to the name
    rest: Grid


def read_table(
    file: File,
    schema: type[S],
    synonyms: Synonyms,
    limit: int,
    problems: Problems,
    ordinal: Callable[[int], str] = lambda n: "",
    dated: Collection[str] = (),
) -> Iterator[Row[S]]:
    """The file's sound rows. Faulty ones go to `problems`, where the caller adds its own.

    A column is found by its field's name in `schema`, or by one of its `synonyms`.
    `ordinal` adds to the place of the nth row of data what the user calls it.
    The columns in `dated` may hold Excel's dates and times.
    """
    header = _find_header(file, schema, synonyms)
    problems.warnings += _near_misses(file, header, schema, synonyms)
    filled = list(islice(_filled_rows(file, header, schema, problems), limit + 1))
    if len(filled) > limit:
        raise file.error(Text("the table is over the limit of {n} rows. Split it.", n=limit))
    has_commas = any(
        _DECIMAL_COMMA.fullmatch(c) for _, cells in filled for c in _given(cells, header).values()
    )
    for n, (number, cells) in enumerate(filled, 1):
        with problems.gathering():
            row = _row(joined(_row_place(file, number), ordinal(n), by=", "), cells, header, schema, dated)
            if has_commas:
                problems.warnings += _doubtful_points(row, _given(cells, header))
            yield row


def _doubtful_points(row: Row[S], given: Mapping[str, str]) -> Iterator[str]:
    """Beside decimal commas, a point before three digits may part the thousands."""
    for name, cell in given.items():
        if _THOUSANDS_POINT.fullmatch(cell) and isinstance(getattr(row.values, name), int | float):
            cause = Text(
                "the point in “{value}” is read as a decimal point. If this is {whole}, write it so.",
                value=cell,
                whole=cell.replace(".", ""),
            )
            yield at(joined(row.place, name, by=", "), cause)


def _near_misses(file: File, header: _Header, schema: type[S], synonyms: Synonyms) -> Iterator[str]:
    """Columns that are passed over, though they look like an optional one that is missing."""
    unread = [cell for i, cell in enumerate(header.cells) if cell and i not in header.columns.values()]
    missing = [name for name in schema.model_fields if name not in header.columns]
    names = {_bare(word): name for name in missing for word in (name, *synonyms.get(name, ()))}
    words = [word for word in names if len(word) > 4]
    for cell in unread:
        heading = _bare(cell)
        near = get_close_matches(heading, words, cutoff=0.8) or [word for word in words if word in heading]
        if near:
            cause = Text(
                "the column “{column}” is not read. If it is {name}, call it so.",
                column=cell,
                name=names[near[0]],
            )
            yield at(_row_place(file, header.number), cause)


def _row_place(file: File, number: int) -> Text:
    return Text("{file}, row {row}", file=file.name, row=number)


def _filled_rows(
    file: File, header: _Header, schema: type[S], problems: Problems
) -> Iterable[tuple[int, list[str]]]:
    """Without empty rows, comments, totals and the header as printed again on a later page."""
    for number, cells in enumerate(header.rest, header.number + 1):
        read = list(_given(cells, header).values())
        if not read or cells == header.cells:
            continue
        first = next(filter(None, cells))
        is_total = _TOTAL.match(first) and all(cell is first or not cell[0].isalpha() for cell in read)
        is_comment = first.startswith("# ") and len(read) < len(header.columns)
        if not is_total and not is_comment:
            yield number, cells
        elif len(read) > 2 and _is_sound(cells, header, schema):
            if first not in read:  # a note beside the data, such as the wagon's owner
                yield number, cells
            else:
                cause = Text(
                    "“{value}” is taken for a total or a comment, and its row is left out.", value=first
                )
                problems.warnings.append(at(_row_place(file, number), cause))


def _given(cells: list[str], header: _Header) -> dict[str, str]:
    return {name: cells[i] for name, i in header.columns.items() if i < len(cells) and cells[i]}


def _is_sound(cells: list[str], header: _Header, schema: type[S]) -> bool:
    try:
        _row("", cells, header, schema, schema.model_fields)
    except InputError:
        return False
    return True


def _row(place: str, cells: list[str], header: _Header, schema: type[S], dated: Collection[str]) -> Row[S]:
    def cell_place(*keys: str | int) -> str:
        return joined(place, *map(str, keys[:1]), by=", ")

    if any(cells[len(header.cells) :]):
        cause = Text(
            "the row has more cells than the header. Put quotes around a value with a comma in it, "
            "or name the last column."
        )
        raise InputError(at(place, cause))
    given = _given(cells, header)
    for name, cell in given.items():
        if isinstance(cell, Spoilt) and not (name in dated and isinstance(cell, Dated)):
            raise InputError(at(cell_place(name), cell.cause))
    return Row(place, validate(schema, given, cell_place))


def _find_header(file: File, schema: type[S], synonyms: Synonyms) -> _Header:
    required = [name for name, field in schema.model_fields.items() if field.is_required()]
    # A column under the field's own name wins over one under a synonym.
    words = {_bare(word): (1, name) for name, others in synonyms.items() for word in others}
    words |= {_bare(name): (0, name) for name in schema.model_fields}
    complete, nearest = [], set[str]()
    for grid in grids(file):
        for number, cells in enumerate(islice(grid, _TITLE_ROWS), 1):
            header = _match(number, cells, words, grid)
            if header.columns.keys() >= set(required):
                complete.append(header)
                break
            nearest = max(nearest, header.columns.keys() & set(required), key=len)
    if not complete:
        raise file.error(
            Plural(
                "no header row has the column {missing}. Put a row with {required} above the data.",
                "no header row has the columns {missing}. Put a row with {required} above the data.",
                n=len(required) - len(nearest),
                missing=[name for name in required if name not in nearest],
                required=required,
            )
        )
    if not is_workbook(file):  # a header of one column is found at any delimiter
        complete = [max(reversed(complete), key=lambda header: len(header.columns))]
    if len(complete) > 1:
        raise file.error(Text("more than one sheet holds such a table. Keep one, or hide the others."))
    (header,) = complete
    if any(header.cells[MAX_COLUMNS:]):
        cause = Text("the table is over the limit of {n} columns. Keep those that are needed.", n=MAX_COLUMNS)
        raise InputError(at(_row_place(file, header.number), cause))
    for name, rival in header.rivals.items():
        cause = Text(
            "the columns “{first}” and “{second}” both mean {name}. Rename one.",
            first=header.cells[header.columns[name]],
            second=header.cells[rival],
            name=name,
        )
        raise InputError(at(_row_place(file, header.number), cause))
    return header


def _match(number: int, cells: list[str], words: Mapping[str, tuple[int, str]], rest: Grid) -> _Header:
    header, ranks = _Header(number, cells, {}, {}, rest), dict[str, int]()
    for rank, name, i in sorted(
        (*words[bare], i) for i, c in enumerate(cells) if (bare := _bare(c)) in words
    ):
        if name not in ranks:
            header.columns[name], ranks[name] = i, rank
        elif ranks[name] == rank:
            header.rivals[name] = i
    return header


def _bare(heading: str) -> str:
    """'Wagon No.' and 'wagon_no' are one heading."""
    return re.sub(r"[\W_]+", "", heading[:100].casefold().replace("ё", "е"))
