"""Shows how each of a scenario's tables is read, and lets the user say what a column means."""

from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.files.columns import IGNORE, Columns
from station_abm.files.preview import PreviewColumn, TablePreview, preview
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.scenario_page import ScenarioPage

_MOST_COLUMNS = 40


@solara.component
def TablesButton(page: ScenarioPage[Any, Any]) -> None:
    """The button that opens the preview. It stands out while a table has a column that is missing."""
    is_open = solara.use_reactive(False)
    inputs = page.inputs()
    tables = inputs.table_files()
    previews = solara.use_memo(lambda: _previews(page, tables), [inputs.fingerprint])
    unreadable = [name for name, shown in previews.items() if shown.problem]
    with solara.Div():
        if unreadable:
            solara.Button(tr(Text("Assign the columns")), on_click=lambda: is_open.set(True), color="error")
        elif previews:
            solara.Button(tr(Text("Tables")), on_click=lambda: is_open.set(True), text=True, color="primary")
        with solara.v.Dialog(v_model=is_open.value, on_v_model=is_open.set, max_width="1200px"):
            if is_open.value:
                with solara.v.Sheet(class_="table-previews"):
                    for name in sorted(previews, key=lambda name: not inputs.is_own(name)):
                        _table(page, name, tables[name], previews[name])
                    solara.Button(tr(Text("Done")), on_click=lambda: is_open.set(False), color="primary")


def _previews(page: ScenarioPage[Any, Any], tables: dict[str, Columns]) -> dict[str, TablePreview]:
    inputs = page.inputs()
    previews = {}
    for name, columns in tables.items():
        if name not in inputs.folder.files or name.lower().endswith((".yaml", ".yml")):
            continue
        try:
            previews[name] = preview(inputs.draft.table(name), columns, rows=5)
        except InputError as error:  # in the way in which it is to be read
            previews[name] = TablePreview(problem=error.message)
    return previews


def _table(page: ScenarioPage[Any, Any], name: str, columns: Columns, shown: TablePreview) -> None:
    with solara.Div(classes=["table-preview"]).key(name):
        with solara.Row(gap="16px"):
            solara.v.Html(tag="h3", children=[name])
            _reading(page, name, shown)
        if shown.problem:
            controls.message("doubt", shown.problem)
        with solara.Div(classes=["preview-grid"]):
            _cells(["", str(shown.header_row), *(str(row.number) for row in shown.rows)], "row-numbers")
            for index, column in enumerate(shown.columns[:_MOST_COLUMNS]):
                with solara.Div(classes=["preview-column"]):
                    _meaning(page, name, columns, column)
                    _cells([column.header, *(row.cells[index] for row in shown.rows)], "cells")


def _reading(page: ScenarioPage[Any, Any], name: str, shown: TablePreview) -> None:
    if len(shown.sheets) > 1:
        sheets = {sheet: sheet for sheet in shown.sheets}
        controls.choice(Text("Sheet"), sheets, shown.sheet, partial(page.set, ("tables", name, "sheet")))
    elif not shown.sheets:
        keys = ("tables", name, "encoding")
        encoding = page.inputs().value(keys) or shown.guessed_code_page
        controls.field(Text("Encoding (empty: found by itself)"), encoding, partial(page.set, keys))


def _meaning(page: ScenarioPage[Any, Any], name: str, columns: Columns, column: PreviewColumn) -> None:
    meanings = {known.name: known.label for known in columns} | {IGNORE: Text("not needed")}
    label = Text("“{heading}” is", heading=column.header[:30])
    assign = partial(page.set, ("tables", name, "columns", column.header))
    controls.choice(label, meanings, column.taken_for, assign)


def _cells(texts: list[str], look: str) -> None:
    cells = [solara.v.Html(tag="div", children=[text[:60] or "\u00a0"]) for text in texts]
    solara.v.Html(tag="div", class_=look, children=cells)
