"""The Line page: watch the trains, move a window, and study the line."""

from functools import partial
from typing import Any

import anywidget
import solara
import traitlets

from station_abm.files.writing import csv_bytes
from station_abm.report.line import report_html
from station_abm.report.line.results import delays_sheet, on_open_line
from station_abm.report.line.scene import animation, days_shown
from station_abm.scenario.line import LineRun
from station_abm.texts import Text
from station_abm.web import controls, toolbar
from station_abm.web.language import language
from station_abm.web.line.form import LineForm
from station_abm.web.line.state import state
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
_VIEWS: dict[str, str] = {"picture": Text("Trains"), "delays": Text("Delays")}
_VIEWS |= {key: study.title for key, study in STUDIES.items()}


class LineWidget(anywidget.AnyWidget):
    """The line's player, in which windows can be moved and added."""

    _esm = widget_entry("widgets/line.js")

    scene = traitlets.Dict().tag(sync=True)
    edit = traitlets.Dict().tag(sync=True)  # from the browser: a window that was moved or added


@solara.component
def Page() -> None:
    """The toolbar and the row of views, and under them the form beside the chosen view."""
    form_open = solara.use_reactive(False)
    view = solara.use_reactive("picture")
    chosen_day = solara.use_reactive(1)
    run = state.shown().run
    first_days = range(1, run.prepared.plan.days + 1, days_shown(run))  # one for each scene
    first_day = chosen_day.value if chosen_day.value in first_days else 1
    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar"]):
            toolbar.pickers(state, _UPLOADS)
            solara.Div(classes=["spacer-row"])
            toolbar.form_button(form_open)
            Downloads()
        with solara.Row(gap="0", classes=["line-views"]):
            for key, label in _VIEWS.items():
                controls.tab_button(label, key == view.value, partial(view.set, key))
            if len(first_days) > 1 and view.value == "picture":
                days = {str(day): str(day) for day in first_days}
                controls.choice(Text("From day"), days, str(first_day), lambda day: chosen_day.set(int(day)))
        toolbar.Messages(state)
        with solara.Row(gap="0", classes=["stage"]):
            if form_open.value:
                LineForm().key("task")
            _view(view, first_day)


def _view(view: solara.Reactive[str], first_day: int) -> None:
    if view.value == "picture":
        with solara.Div(classes=["screen"]).key("screen"):
            Player(first_day)
    elif view.value == "delays":
        Delays().key("delays")
    else:
        StudyView(view.value, show_picture=partial(view.set, "picture")).key(view.value)


@solara.component
def Downloads() -> None:
    """The shown run's report and tables, and its scenario."""
    shown = state.shown()
    run = shown.run
    code = language.value

    def report() -> bytes:
        return report_html(run, code, on_open_line(run)).encode()

    files: toolbar.Downloads = {
        "report.html": (Text("Report with the animation"), report),
        "results.xlsx": (Text("Results"), lambda: delays_sheet(run, on_open_line(run)).xlsx(code)),
    }
    for name, label in _TABLES.items():
        files[f"{name}.csv"] = (label, partial(_csv, run, name))
    files["scenario.zip"] = (Text("Scenario with its files"), shown.inputs.archive)
    toolbar.downloads(files, shown.key)


@solara.component
def Player(first_day: int) -> None:
    """The shown run's trains, from a day on."""
    shown = state.shown()
    code = language.value
    scene = solara.use_memo(lambda: animation(shown.run, code, first_day).scene, [shown.key, code, first_day])
    LineWidget.element(scene=scene, on_edit=_edit_window)


@solara.component
def Delays() -> None:
    """The shown run's delays, against the same trains on an open line."""
    shown = state.shown()
    sheet = solara.use_memo(lambda: delays_sheet(shown.run, on_open_line(shown.run)), [shown.key])
    SheetView(sheet)


def _csv(run: LineRun, name: str) -> bytes:
    table = run.tables[name].astype(object).fillna("")
    return csv_bytes([list(table.columns), *table.itertuples(index=False, name=None)])


def _edit_window(edit: dict[str, Any]) -> None:
    """The picture shows the last inputs that ran, so those are the ones to be changed."""
    inputs = state.shown().inputs
    between = state.section(edit["section"])
    if "index" in edit:
        state.edit(lambda _: inputs.with_window_moved(edit["index"], between, edit["shift_s"]))
    else:
        state.edit(lambda _: inputs.with_window(between, edit["start_s"]))
