"""Shows how each of a scenario's tables is read, and lets the user say what a column means."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import solara

from station_abm.errors import InputError
from station_abm.files.columns import IGNORE, Columns
from station_abm.files.preview import PreviewColumn, TablePreview, preview
from station_abm.files.source import File
from station_abm.project.archive import is_yaml
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.scenario_page import ScenarioPage

_MOST_COLUMNS = 40


class PreviewedTables(NamedTuple):
    """Some tables by their files' names, and where it is kept how each is to be read."""

    columns: Mapping[str, Columns]  # that each may have
    read: Callable[[str], File]
    encoding_of: Callable[[str], str | None]  # as the user has given it
    set: Callable[[str, tuple[str, ...], str | None], None]  # takes the keys under a table's name in `tables`
    basis: object  # differs whenever a table or its reading does


@solara.component
def TablesButton(page: ScenarioPage[Any, Any]) -> None:
    """The preview of the open scenario's tables, with the user's own first."""
    inputs = page.inputs()
    tables = inputs.table_files()
    names = [name for name in tables if name in inputs.folder.files and not is_yaml(name)]
    previewed = PreviewedTables(
        columns={name: tables[name] for name in sorted(names, key=lambda name: not inputs.is_own(name))},
        read=inputs.draft.table,
        encoding_of=lambda name: inputs.value(("tables", name, "encoding")),
        set=lambda name, keys, value: page.set(("tables", name, *keys), value),
        basis=(inputs.fingerprint, {name: inputs.uploads.get(name) for name in names}),  # a study's too
    )
    PreviewButton(previewed)


@solara.component
def PreviewButton(tables: PreviewedTables) -> None:
    """The button that opens the preview. It stands out while a table has a column that is missing."""
    is_open = solara.use_reactive(False)
    previews = solara.use_memo(lambda: _previews(tables), [tables.basis])
    unreadable = [name for name, shown in previews.items() if shown.problem]
    with solara.Div():
        if unreadable:
            solara.Button(tr(Text("Assign the columns")), on_click=lambda: is_open.set(True), color="error")
        elif previews:
            solara.Button(tr(Text("Tables")), on_click=lambda: is_open.set(True), text=True, color="primary")
        with solara.v.Dialog(v_model=is_open.value, on_v_model=is_open.set, max_width="1200px"):
            if is_open.value:
                with solara.v.Sheet(class_="table-previews"):
                    for name, shown in previews.items():
                        _table(tables, name, shown)
                    solara.Button(tr(Text("Done")), on_click=lambda: is_open.set(False), color="primary")


def _previews(tables: PreviewedTables) -> dict[str, TablePreview]:
    previews = {}
    for name, columns in tables.columns.items():
        try:
            previews[name] = preview(tables.read(name), columns, rows=5)
        except InputError as error:  # in the way in which it is to be read
            previews[name] = TablePreview(problem=error.message)
    return previews


def _table(tables: PreviewedTables, name: str, shown: TablePreview) -> None:
    with solara.Div(classes=["table-preview"]).key(name):
        with solara.Row(gap="16px"):
            solara.v.Html(tag="h3", children=[name])
            _reading(tables, name, shown)
        if shown.problem:
            controls.message("doubt", shown.problem)
        with solara.Div(classes=["preview-grid"]):
            _cells(["", str(shown.header_row), *(str(row.number) for row in shown.rows)], "row-numbers")
            for index, column in enumerate(shown.columns[:_MOST_COLUMNS]):
                with solara.Div(classes=["preview-column"]):
                    _meaning(tables, name, column)
                    _cells([column.header, *(row.cells[index] for row in shown.rows)], "cells")


def _reading(tables: PreviewedTables, name: str, shown: TablePreview) -> None:
    if len(shown.sheets) > 1:
        sheets = {sheet: sheet for sheet in shown.sheets}
        controls.choice(Text("Sheet"), sheets, shown.sheet, partial(tables.set, name, ("sheet",)))
    elif not shown.sheets:
        change = partial(tables.set, name, ("encoding",))
        encoding = tables.encoding_of(name) or shown.guessed_code_page
        controls.field(Text("Encoding (empty: found by itself)"), encoding, change)


def _meaning(tables: PreviewedTables, name: str, column: PreviewColumn) -> None:
    meanings = {known.name: known.label for known in tables.columns[name]} | {IGNORE: Text("not needed")}
    label = Text("“{heading}” is", heading=column.header[:30])
    assign = partial(tables.set, name, ("columns", column.header))
    controls.choice(label, meanings, column.taken_for, assign)


def _cells(texts: list[str], look: str) -> None:
    cells = [solara.v.Html(tag="div", children=[text[:60] or "\u00a0"]) for text in texts]
    solara.v.Html(tag="div", class_=look, children=cells)
