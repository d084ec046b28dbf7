"""What the commands share: options, and printing for people or for programs."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Annotated, Any

import typer

from station_abm.errors import InputError
from station_abm.texts import LANGUAGES, say

Language = StrEnum("Language", list(LANGUAGES))  # type: ignore[misc]
ENGLISH = Language("en")
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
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
