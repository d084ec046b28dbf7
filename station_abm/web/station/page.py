"""The Station day page: a station is set up on its diagram, and then played and studied."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import solara

from station_abm.report.export import workbook
from station_abm.report.station import fed_scene, report_html, summary
from station_abm.report.station.scene import PLAYER, scene
from station_abm.report.station.schedule import days_of, schedule_html
from station_abm.scenario.station import StationRun
from station_abm.texts import Plural, Text
from station_abm.web import controls, scenario_bar, toolbar
from station_abm.web.background import WorkButton
from station_abm.web.language import language, tr
from station_abm.web.scenario_page import Played
from station_abm.web.sheet_view import SheetView
from station_abm.web.station.feeding_line import edit_window
from station_abm.web.station.form import StationForm
from station_abm.web.station.inputs import StationInput
from station_abm.web.station.setup import SetupView
from station_abm.web.station.state import run_all_days, state
from station_abm.web.station.studies import STUDIES, with_durations
from station_abm.web.study_view import StudyView
from station_abm.web.widgets import graph_widget, player_widget

PlayedDays = Played[StationInput, StationRun]

_StationPlayer = player_widget(PLAYER, "StationPlayer")
_FedStationPlayer = graph_widget(fed_scene.PLAYER, "FedStationPlayer")
_LAYOUT_UPLOAD = Text("Layout"), Text("Any layout format. The page proposes a use for its tracks.")
_TIMETABLE_UPLOAD = (
    Text("Timetable"),
    Text("XLSX or CSV with the columns train, time, destination, and wagon (a number) or wagons (a count)"),
)
_FIRST_STEPS = Text(
    "Upload your station under Layout: a map, a drawing or a layout's file. "
    "Or pick an example under Scenario."
)


@solara.component
def Page() -> None:
    """The toolbar and the row of views, and under them the form beside the chosen view."""
    inputs = state.inputs()
    shown = state.shown()
    is_form_open = solara.use_reactive(False)
    chosen_day = solara.use_reactive(0)
    view, show_view = _use_view(inputs, is_running=shown is not None)
    study = next((study for study in STUDIES if study.key == view), None)

    def use_durations(advice: Mapping[str, Any]) -> None:
        if state.apply(partial(with_durations, advice)):
            show_view("day")

    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar"]):
            scenario_bar.pickers(state, {"layout": _LAYOUT_UPLOAD, inputs.timetable_key: _TIMETABLE_UPLOAD})
            solara.Div(classes=["spacer-row"])
            if shown:
                _run_all_button(shown)
                if view == "day":
                    _day_list(shown, chosen_day)
                if view != "setup":
                    toolbar.form_button(is_form_open)
                _downloads(shown)
        with solara.Row(gap="0", classes=["views"]):
            for key, label in _views(inputs, is_running=shown is not None).items():
                controls.tab_button(label, key == view, partial(show_view, key))
        scenario_bar.messages(state)
        with solara.Row(gap="0", classes=["stage", "station"]):
            if is_form_open.value or view == "setup":
                StationForm().key("task")
            if study:
                StudyView(state, study, use_durations).key(study.key)
            elif shown and view == "results":
                SheetView(shown.once("sheet", lambda: summary(shown.run))).key("results")
            elif shown and view == "day":
                with solara.Div(classes=["screen"]).key("screen"):
                    _player(shown, _scene(shown, chosen_day.value))
            elif inputs.ground:
                SetupView(inputs, inputs.ground, on_play=lambda: show_view("day")).key("setup")
            else:
                scenario_bar.NotRunning(state, _FIRST_STEPS).key("not running")


def _use_view(inputs: StationInput, is_running: bool) -> tuple[str, Callable[[str], None]]:
    """The view, and what changes it. A station opens in the set-up until it runs on tracks of its own."""
    is_unsettled = not is_running or "receiving_tracks" in inputs.guesses
    first_view = solara.use_memo(lambda: "setup" if is_unsettled else "day", [inputs.name])
    chosen, choose = solara.use_state(dict[str, str]())
    view = chosen.get(inputs.name, first_view)
    if not is_running:
        view = "setup"
    return view, lambda other: choose({inputs.name: other})


def _setup_label(inputs: StationInput) -> str:
    if inputs.guesses:
        return Plural("Set up: {n} guess", "Set up: {n} guesses", n=len(inputs.guesses))
    return Text("Set up")


def _views(inputs: StationInput, is_running: bool) -> dict[str, str]:
    """The label of each view. A station that doesn't run has only its set-up."""
    views = {"setup": _setup_label(inputs)}
    if is_running:
        views |= {"day": Text("Day"), "results": Text("Results")}
        views |= {study.key: study.title for study in STUDIES}
    return views


def _player(shown: PlayedDays, day_scene: dict[str, Any]) -> None:
    if shown.run.link:
        _FedStationPlayer.element(scene=day_scene, on_edit=partial(edit_window, shown))
    else:
        _StationPlayer.element(scene=day_scene)


def _scene(shown: PlayedDays, chosen_day: int) -> dict[str, Any]:
    days = days_of(shown.run)
    day = days[min(chosen_day, len(days) - 1)]
    code = language.value

    def scene_of_the_day() -> dict[str, Any]:
        sheet = shown.once("sheet", lambda: summary(shown.run))
        verdict = " ".join(map(tr, sheet.sentences[:2]))
        make_scene = fed_scene.scene if shown.run.link else scene
        return make_scene(shown.run, day.from_s, day.to_s, code) | {"verdict": verdict}

    if day is days[0]:
        return shown.once(("first day", code), scene_of_the_day)
    return state.remembered("later day", (shown.key, day.from_s, code), scene_of_the_day)


def _run_all_button(shown: PlayedDays) -> None:
    settings = shown.inputs.settings
    if shown.run.duration_s < settings.end_s:
        WorkButton(state, "all days", Text("Run all {days} days", days=float(settings.days)), run_all_days)


def _day_list(shown: PlayedDays, chosen_day: solara.Reactive[int]) -> None:
    days = len(days_of(shown.run))
    numbers = {str(index): str(index + 1) for index in range(days)}
    chosen = str(min(chosen_day.value, days - 1))
    with solara.Div(classes=["station-days"]):
        controls.choice(Text("Day"), numbers, chosen, lambda index: chosen_day.set(int(index)))


def _downloads(shown: PlayedDays) -> None:
    code = language.value
    files: toolbar.Downloads = {
        "report.html": (Text("Report with the animation"), lambda: report_html(shown.run, code).encode()),
        "plan_schedule.html": (Text("Plan-schedule, A3"), lambda: schedule_html(shown.run, code).encode()),
        "results.xlsx": (Text("All tables"), lambda: workbook(shown.run)),
        "scenario.zip": (Text("Scenario with its files"), shown.inputs.archive),
    }
    toolbar.downloads(files)
