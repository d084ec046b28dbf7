"""The Line page: watch the trains, move a window, and study the line."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import solara

from station_abm.files.writing import csv_bytes
from station_abm.report.line import report_html
from station_abm.report.line.results import delays_sheet, on_open_line
from station_abm.report.line.scene import PLAYER, animation, days_shown
from station_abm.report.sheet import Sheet
from station_abm.scenario.line import LineRun
from station_abm.texts import Text
from station_abm.web import controls, scenario_bar, toolbar
from station_abm.web.language import language
from station_abm.web.line.form import LineForm
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.state import PlayedLine, state
from station_abm.web.line.studies import STUDIES
from station_abm.web.line.window_edits import line_has_changed, with_graph_edit
from station_abm.web.sheet_view import SheetView
from station_abm.web.study_view import StudyView, view_tabs
from station_abm.web.widgets import graph_widget

_LinePlayer = graph_widget(PLAYER, "LinePlayer")
_UPLOADS = {
    "layout": (Text("Line"), Text("YAML, or XLSX or CSV with the columns station, km and tracks")),
    "timetable": (
        Text("Timetable"),
        Text("XLSX or CSV with a row for each train or for each of its stations, a grid, or a GTFS zip"),
    ),
    "windows_table": (
        Text("Windows"),
        Text("XLSX or CSV with the columns section, track, date, start, end and limit"),
    ),
    "running_times": (
        Text("Running times"),
        Text("XLSX or CSV with the columns from, to, category and minutes"),
    ),
}
_TABLES = {
    "trains": Text("Trains"),
    "sections": Text("Times on sections"),
    "blocks": Text("Times in blocks"),
    "stops": Text("Booked and actual times"),
}
_VIEWS: dict[str, str] = {"picture": Text("Trains"), "delays": Text("Delays")}
_VIEWS |= {study.key: study.title for study in STUDIES}
_FIRST_STEPS = Text("Upload a list of stations, press “Type a new line”, or pick an example under Scenario.")


@solara.component
def Page() -> None:
    """The toolbar and the row of views, and under them the form beside the chosen view."""
    form_open = solara.use_reactive(False)
    view = solara.use_reactive("picture")
    chosen_day = solara.use_reactive(1)
    shown = state.shown()
    has_own_fields = any(study.key == view.value and study.settings for study in STUDIES)
    needs_form = not shown and not has_own_fields
    # Once a fault has opened the form, it stays open while the user goes on typing.
    solara.use_effect(lambda: form_open.set(form_open.value or needs_form), [needs_form])
    first_days = range(1, 2)
    if shown:
        first_days = range(1, shown.run.prepared.plan.days + 1, days_shown(shown.run))  # one for each scene
    first_day = chosen_day.value if chosen_day.value in first_days else 1
    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar", "line-toolbar"]):
            scenario_bar.pickers(state, _UPLOADS)
            solara.Div(classes=["spacer-row"])
            toolbar.form_button(form_open)
            if shown:
                _downloads(shown)
        with solara.Row(gap="0", classes=["views"]):
            view_tabs(_VIEWS, view)
            if len(first_days) > 1 and view.value == "picture":
                days = {str(day): str(day) for day in first_days}
                controls.choice(Text("From day"), days, str(first_day), lambda day: chosen_day.set(int(day)))
        scenario_bar.messages(state)
        with solara.Row(gap="0", classes=["stage"]):
            if form_open.value or needs_form:
                LineForm().key("task")
            _view(view, shown, first_day)


def _view(view: solara.Reactive[str], shown: PlayedLine | None, first_day: int) -> None:
    def watch(advice: Mapping[str, Any]) -> None:
        if state.apply(partial(following, advice)):
            view.set("picture")

    study = next((study for study in STUDIES if study.key == view.value), None)
    if study:
        StudyView(state, study, watch).key(study.key)
    elif not shown:
        scenario_bar.NotRunning(state, _FIRST_STEPS).key("not running")
    elif view.value == "delays":
        SheetView(_delays(shown)).key("delays")
    else:
        with solara.Div(classes=["screen"]).key("screen"):
            Player(shown, first_day)


def following(advice: Mapping[str, Any], inputs: LineInput) -> LineInput:
    """A copy of the scenario with the planner's windows, so that the user's own stay as they are."""
    advised = inputs.as_copy(f"{PurePath(inputs.name).stem}-cheapest")
    for keys, value in advice.items():
        advised = advised.with_typed(keys, value)
    return replace(advised, notice=Text("This is a copy. Your own windows stay in {name}.", name=inputs.name))


def _downloads(shown: PlayedLine) -> None:
    """The shown run's report and tables, and its scenario."""
    run = shown.run
    code = language.value

    def report() -> bytes:
        return report_html(run, code, on_open_line(run)).encode()

    files: toolbar.Downloads = {
        "report.html": (Text("Report with the animation"), report),
        "results.xlsx": (Text("Results"), lambda: _delays(shown).xlsx(code)),
    }
    for name, label in _TABLES.items():
        files[f"{name}.csv"] = (label, partial(_csv, run, name))
    files["scenario.zip"] = (Text("Scenario with its files"), shown.inputs.archive)
    toolbar.downloads(files)


@solara.component
def Player(shown: PlayedLine, first_day: int) -> None:
    """The shown run's trains, from a day on."""
    code = language.value
    scene = shown.once((code, first_day), lambda: animation(shown.run, code, first_day).scene)
    _LinePlayer.element(scene=scene, on_edit=partial(edit_window, shown.inputs))


def edit_window(pictured: LineInput, edit: Mapping[str, Any]) -> None:
    """Changes a window as on the graph, unless the inputs are no longer the pictured ones."""

    def edited(inputs: LineInput) -> LineInput:
        if inputs.fingerprint != pictured.fingerprint:
            raise line_has_changed()
        return with_graph_edit(inputs, edit)

    state.apply(edited)


def _delays(shown: PlayedLine) -> Sheet:
    """The shown run's delays, against the same trains on an open line."""
    return shown.once("delays", lambda: delays_sheet(shown.run, on_open_line(shown.run)))


def _csv(run: LineRun, name: str) -> bytes:
    table = run.tables[name].astype(object).fillna("")
    return csv_bytes([list(table.columns), *table.itertuples(index=False, name=None)])
