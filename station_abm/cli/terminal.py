"""What the commands share: options, and printing for people or for programs."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from station_abm.errors import InputError, at
from station_abm.texts import LANGUAGES, Text, say

if TYPE_CHECKING:
    from station_abm.report.sheet import Sheet, Table

Language = StrEnum("Language", list(LANGUAGES))  # type: ignore[misc]
ENGLISH = Language("en")
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
EncodingOption = Annotated[
    str | None, typer.Option(help="Of CSV files that don't tell their own: cp1250, cp866, koi8-r …")
]
_WARNINGS_SHOWN = 20


def checked_sheet_path(out: Path | None) -> Path | None:
    """Refuses an `--out` that names no page or spreadsheet, or can't be written, before any work."""
    from station_abm.files.writing import check_writable

    if out:
        is_page(out)
        check_writable(out)
    return out


def checked_folder(out: Path | None) -> Path | None:
    """Refuses an `--out` folder that can't be written, before any work."""
    from station_abm.files.writing import check_results_folder

    if out:
        check_results_folder(out)
    return out


Out = Annotated[
    Path | None,
    typer.Option(help="Save it as .xlsx, or as .html with the charts.", callback=checked_sheet_path),
]


def print_json(data: dict[str, Any]) -> None:
    """Print one JSON object, for a program to read. A figure that is unknown is null."""
    with_nulls = json.loads(json.dumps(data), parse_constant=lambda nan: None)
    print(json.dumps(with_nulls, indent=2))


def print_table(rows: Iterable[Sequence[str]], right: Sequence[int] = ()) -> None:
    """Print rows in even columns. `right` lists the columns that hold figures."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        line = ""
        for column, cell in enumerate(row):
            align = str.rjust if column in right else str.ljust
            line += "  " + align(cell, widths[column])
        print(line.rstrip())


def print_sheet(sheet: "Sheet", language: str) -> None:
    """Print a sheet's title, sentences and tables."""
    print(say(sheet.title, language))
    print()
    for sentence in sheet.sentences:
        print(say(sentence, language))
    for table in sheet.tables:
        print()
        print(say(table.title, language))
        _print_sheet_table(table, language)


def _print_sheet_table(table: "Table", language: str) -> None:
    rows = []
    if table.header:
        rows.append([say(name, language) for name in table.header])
    figure_columns: set[int] = set()
    for cells in table.shown(language):
        rows.append([text for text, _ in cells])
        figure_columns.update(column for column, (_, look) in enumerate(cells) if look)
    print_table(rows, right=sorted(figure_columns))


def give_sheet(
    sheet: "Sheet",
    data: dict[str, Any],
    out: Path | None,
    language: str,
    as_json: bool,
    source: Path | None = None,
) -> None:
    """Print a sheet, or `data` as JSON instead. Then save it if asked to, though never over `source`."""
    from station_abm.files.writing import check_writable, write_files

    if out and source:
        check_writable(out, [source])
    if as_json:
        print_json(data)
    else:
        print_sheet(sheet, language)
    if out:
        saved = sheet.html(language).encode() if is_page(out) else sheet.xlsx(language)
        write_files({out: saved})


def is_page(out: Path) -> bool:
    """Whether `--out` names an HTML page. Any other name than that of a spreadsheet is refused."""
    suffix = out.suffix.lower()
    if suffix not in (".xlsx", ".html"):
        raise InputError(at(str(out), Text("the name must end in .xlsx or .html.")))
    return suffix == ".html"


def warn(warnings: Sequence[str], language: str = "en") -> None:
    """Print the first few warnings on standard error."""
    for warning in warnings[:_WARNINGS_SHOWN]:
        print(say(Text("Warning: {text}", text=warning), language), file=sys.stderr)
    more = len(warnings) - _WARNINGS_SHOWN
    if more > 0:
        print(say(Text("More warnings: {n}. --json lists all.", n=more), language), file=sys.stderr)


def asked_language() -> str:
    """The language that the command was asked for."""
    option = re.search(r"--language[ =](?P<language>\w+)", " ".join(sys.argv))
    return option["language"] if option else "en"


def complain(error: InputError) -> None:
    """Print an error in the language that the command was asked for."""
    print(say(error.message, asked_language()), file=sys.stderr)
