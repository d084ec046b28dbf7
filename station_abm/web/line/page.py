"""The Line page: watch the trains, move a window, and study the line."""

from collections.abc import Callable
from functools import partial
from typing import Any

import anywidget
import solara
import traitlets

from station_abm.files.writing import csv_bytes
from station_abm.report.line import report_html
from station_abm.report.line.results import delays_sheet
from station_abm.report.line.scene import animation, days_shown
from station_abm.scenario.line import LineRun
from station_abm.studies.line.stops import without_windows
from station_abm.texts import Text
from station_abm.web import controls, toolbar
from station_abm.web.language import language, tr
from station_abm.web.line.form import LineForm
from station_abm.web.line.inputs import state
from station_abm.web.line.studies import STUDIES, StudyView
from station_abm.web.sheet_view import SheetView
from station_abm.web.widgets import widget_entry

_UPLOADS = {
    "layout": (Text("Line"), Text("YAML, or XLSX or CSV with the columns station, km and tracks")),
    "timetable": (
        Text("Timetable"),
        Text("XLSX or CSV with the columns train, direction, category and time"),
    ),
    "running_times": (
        Text("Running times"),
        Text("XLSX or CSV with the columns from, to, category and minutes"),
    ),
}
_TABLES = {"trains": Text("Trains"), "sections": Text("Times on sections"), "blocks": Text("Times in blocks")}
_VIEWS = {"picture": Text("Trains"), "delays": Text("Delays")} | {key: s.title for key, s in STUDIES.items()}


class LineWidget(anywidget.AnyWidget):
    _esm = widget_entry("widgets/line.js")

    scene = traitlets.Dict().tag(sync=True)
    edit = traitlets.Dict().tag(sync=True)  # from the browser: a window that was moved or added


@solara.component
def Page() -> None:
    form_open, view, first_day = (
        solara.use_reactive(False),
        solara.use_reactive("picture"),
        solara.use_reactive(1),
    )
    run = state.shown().run
    pages = range(1, run.prepared.plan.days + 1, days_shown(run))
    day = first_day.value if first_day.value in pages else 1
    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar"]):
            toolbar.pickers(state, _UPLOADS)
            solara.Div(classes=["spacer-row"])
            toolbar.form_button(form_open)
            Downloads()
        with solara.Row(gap="0", classes=["line-views"]):
            for key, label in _VIEWS.items():
                solara.Button(
                    tr(label),
                    on_click=partial(view.set, key),
                    text=True,
                    classes=["chosen"] * (key == view.value),
                )
            if len(pages) > 1 and view.value == "picture":
                days = {str(each): str(each) for each in pages}
                controls.choice(Text("From day"), days, str(day), lambda chosen: first_day.set(int(chosen)))
        toolbar.Messages(state)
        with solara.Row(gap="0", classes=["stage"]):
            if form_open.value:
                LineForm().key("task")
            if view.value == "picture":
                with solara.Div(classes=["screen"]).key("screen"):
                    Player(day)
            elif view.value == "delays":
                Delays().key("delays")
            else:
                StudyView(view.value, partial(view.set, "picture")).key(view.value)


@solara.component
def Downloads() -> None:
    shown, code = state.shown(), language.value
    run = shown.run
    downloads: dict[str, tuple[Text, Callable[[], bytes]]] = {
        "report.html": (
            Text("Report with the animation"),
            lambda: report_html(run, code, _calm(run)).encode(),
        ),
        "results.xlsx": (Text("Results"), lambda: delays_sheet(run, _calm(run)).xlsx(code)),
        **{f"{name}.csv": (label, partial(_csv, run, name)) for name, label in _TABLES.items()},
        "scenario.zip": (Text("Scenario with its files"), shown.inputs.archive),
    }
    toolbar.downloads(downloads, shown.key)


@solara.component
def Player(first_day: int) -> None:
    shown, code = state.shown(), language.value
    scene = solara.use_memo(lambda: animation(shown.run, code, first_day).scene, [shown.key, code, first_day])
    LineWidget.element(scene=scene, on_edit=_edit_window)


@solara.component
def Delays() -> None:
    shown = state.shown()
    SheetView(solara.use_memo(lambda: delays_sheet(shown.run, _calm(shown.run)), [shown.key]))


def _csv(run: LineRun, name: str) -> bytes:
    table = run.tables[name].astype(object).fillna("")
    return csv_bytes([list(table.columns), *table.itertuples(index=False, name=None)])


def _calm(run: LineRun) -> LineRun | None:
    return without_windows(run.prepared) if run.prepared.plan.closures else None


def _edit_window(edit: dict[str, Any]) -> None:
    """The picture shows the last work that ran, so that is the one to be changed."""
    inputs, between = state.shown().inputs, state.section(edit["section"])
    if "index" in edit:
        state.edit(lambda _: inputs.with_window_moved(edit["index"], between, edit["shift_s"]))
    else:
        state.edit(lambda _: inputs.with_window(between, edit["start_s"]))
