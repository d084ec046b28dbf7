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
    from station_abm.report.sheet import Sheet

Language = StrEnum("Language", list(LANGUAGES))  # type: ignore[misc]
ENGLISH = Language("en")
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Out = Annotated[Path | None, typer.Option(help="Save it as .xlsx, or as .html with the charts.")]
_WARNINGS_SHOWN = 20


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=2))


def print_table(rows: Iterable[Sequence[str]], right: Sequence[int] = ()) -> None:
    """`right` lists the columns that hold figures."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.rjust(widths[i]) if i in right else cell.ljust(widths[i]) for i, cell in enumerate(row))
        print(("  " + "  ".join(cells)).rstrip())


def print_sheet(sheet: "Sheet", language: str) -> None:
    print(*(say(text, language) for text in (sheet.title, "", *sheet.sentences)), sep="\n")
    for table in sheet.tables:
        rows = list(table.shown(language))
        print(f"\n{say(table.title, language)}")
        figures = [i for i, column in enumerate(zip(*rows, strict=True)) if any(look for _, look in column)]
        header = [[say(name, language) for name in table.header]] if table.header else []
        print_table([*header, *([text for text, _ in row] for row in rows)], figures)


def give_sheet(
    sheet: "Sheet", out: Path | None, language: str, data: Any, source: Path | None = None
) -> None:
    """Save it if asked to, and print it; or print `data` as JSON instead, if there is any."""
    from station_abm.files.writing import write_files

    if out:
        if out.suffix.lower() not in (".xlsx", ".html"):
            raise InputError(at(str(out), Text("the name must end in .xlsx or .html.")))
        saved = sheet.xlsx(language) if out.suffix.lower() == ".xlsx" else sheet.html(language).encode()
        write_files({out: saved}, inputs=[source] if source else [])
    if data:
        print_json(data)
    else:
        print_sheet(sheet, language)


def warn(warnings: Sequence[str]) -> None:
    for warning in warnings[:_WARNINGS_SHOWN]:
        print(f"Warning: {warning}", file=sys.stderr)
    if len(warnings) > _WARNINGS_SHOWN:
        print(
            f"There are {len(warnings) - _WARNINGS_SHOWN} more warnings: --json lists all.", file=sys.stderr
        )


def complain(error: InputError) -> None:
    """In the language that the command was asked for."""
    asked = re.search(r"--language[ =](\w+)", " ".join(sys.argv))
    print(say(error.message, asked[1] if asked else "en"), file=sys.stderr)
