"""Tables that are saved as text, with commas, semicolons or tabs."""

import csv
import io
import re

from station_abm.files.encoding import decode
from station_abm.files.sheets.cell import BEYOND, MAX_COLUMNS, CellRows, Grid, as_typed, spoilt, within_limit
from station_abm.files.source import File
from station_abm.texts import Text

_END = "\x03"  # a line added to the text: only an unclosed quote draws it into a cell
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|meta)\b", re.IGNORECASE)


def text_grids(file: File) -> list[Grid]:
    """The text, split at each usual delimiter."""
    text = decode(file)
    if _MARKUP.match(text):
        cause = Text("this is a web page or XML, whatever its name. Open it in Excel and save it as .xlsx.")
        raise file.error(cause)
    return [Grid("", within_limit(file, _split(file, text, delimiter))) for delimiter in ",;\t|"]


def _split(file: File, text: str, delimiter: str) -> CellRows:
    unclosed = Text("a quote is opened and never closed. Close it, or take it out.")
    lines = io.StringIO(f"{text}\n{_END}")
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t"):
            if row == [_END]:
                yield []
            elif row and row[-1].endswith(_END):
                yield [spoilt("?", unclosed)] * min(len(row), MAX_COLUMNS)
            else:
                cells = [as_typed(cell) for cell in row[:MAX_COLUMNS]]
                if any(row[MAX_COLUMNS:]):
                    cells.append(BEYOND)
                yield cells
    except csv.Error:
        raise file.error(unclosed) from None
