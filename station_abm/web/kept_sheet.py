"""A study's sheet, as the project keeps it and as a page shows it again."""

from collections.abc import Callable
from functools import partial
from typing import Any

import plotly.io
import solara
from pydantic import BaseModel

from station_abm.project.form_words import in_form_words
from station_abm.report.sheet import Marked, Sheet, Table
from station_abm.texts import LANGUAGES, Text, say
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.project_page import SavedResult


class _KeptTable(BaseModel):
    title: str
    header: list[str]
    rows: list[list[str | int | float | None]]
    formats: list[str]
    marked: list[tuple[int, int]]  # the row and the column of each figure that stands out


class _KeptSheet(BaseModel):
    title: str
    sentences: list[str]
    tables: list[_KeptTable]
    figures: list[str]  # plotly's JSON


def sheet_record(sheet: Sheet) -> dict[str, Any]:
    """The sheet in each language, as JSON's values."""
    return {code: _in_language(sheet, code).model_dump() for code in LANGUAGES}


def sheet_from(record: dict[str, Any], language: str) -> Sheet:
    """The sheet that `sheet_record` was given, in one language."""
    kept = _KeptSheet.model_validate(record[language])
    charts = [partial(_figure, figure) for figure in kept.figures]
    return Sheet(kept.title, kept.sentences, [_table(table) for table in kept.tables], charts)


@solara.component
def IfCurrent(result: SavedResult, basis: str, show: Callable[[], None]) -> None:
    """Calls `show` if the result is that of the present inputs. An earlier one is shown only on request."""
    asked_for = solara.use_reactive(("", ""))
    with solara.Div(classes=["contents"]):
        if result.basis == basis:
            show()
            return
        with solara.Div(classes=["earlier-result"]):
            controls.message("doubt", Text("The inputs have changed since this study was run."))
            if asked_for.value == (result.basis, basis):
                show()
            else:
                ask = partial(asked_for.set, (result.basis, basis))
                solara.Button(tr(Text("Show the earlier result")), on_click=ask, text=True, color="primary")


def _in_language(sheet: Sheet, code: str) -> _KeptSheet:
    return _KeptSheet(
        title=say(sheet.title, code),
        sentences=[in_form_words(sentence, code) for sentence in sheet.sentences],
        tables=[_kept_table(table, code) for table in sheet.tables],
        figures=sheet.figures_json(code),
    )


def _kept_table(table: Table, code: str) -> _KeptTable:
    marked = []
    rows = []
    for row_index, row in enumerate(table.rows):
        marked += [(row_index, column) for column, cell in enumerate(row) if isinstance(cell, Marked)]
        rows.append([_kept_cell(cell, code) for cell in row])
    header = [say(label, code) for label in table.header]
    title = say(table.title, code)
    return _KeptTable(title=title, header=header, rows=rows, formats=list(table.formats), marked=marked)


def _kept_cell(cell: Any, code: str) -> str | int | float | None:
    if cell is None:
        return None
    if isinstance(cell, str):
        return say(cell, code)
    if isinstance(cell, float):
        return float(cell)
    return int(cell)


def _table(kept: _KeptTable) -> Table:
    rows = [list(row) for row in kept.rows]
    for row_index, column in kept.marked:
        rows[row_index][column] = Marked(rows[row_index][column] or 0)
    return Table(kept.title, kept.header, rows, kept.formats)


def _figure(figure_json: str, _words: object) -> Any:
    return plotly.io.from_json(figure_json)
