"""The Station day page: the animated station with its plan-schedule, and its results."""

from collections.abc import Callable
from typing import Any

import solara

from station_abm.report.export import workbook
from station_abm.report.station import report_html, summary
from station_abm.report.station.scene import PLAYER, scene
from station_abm.report.station.schedule import days_of, schedule_html
from station_abm.texts import Text
from station_abm.web import controls, toolbar
from station_abm.web.language import language, tr
from station_abm.web.long_work import LongWork
from station_abm.web.sheet_view import SheetView
from station_abm.web.station.form import StationForm
from station_abm.web.station.inputs import TIMETABLE
from station_abm.web.station.state import run_all_days, state
from station_abm.web.widgets import player_widget

_StationPlayer = player_widget(PLAYER, "StationPlayer")
_UPLOADS = {
    "layout": (Text("Layout"), Text("Any layout format. The page proposes a use for its tracks.")),
    TIMETABLE: (
        Text("Timetable"),
        Text(
            "XLSX or CSV with the columns train, time, destination, and wagon (a number) or wagons (a count)"
        ),
    ),
}


@solara.component
def Page() -> None:
    """The toolbar, and under it the player or the results, with the form beside them while it is open."""
    is_form_open = solara.use_reactive(False)
    shows_results = solara.use_reactive(False)
    chosen_day = solara.use_reactive(0)
    shown = state.shown()
    code = language.value
    days = days_of(shown.run)
    day = min(chosen_day.value, len(days) - 1)
    sheet = solara.use_memo(lambda: summary(shown.run), [shown.key])

    def scene_of_the_day() -> dict[str, Any]:
        verdict = " ".join(map(tr, sheet.sentences[:2]))
        return scene(shown.run, days[day].from_s, days[day].to_s, code) | {"verdict": verdict}

    played = solara.use_memo(scene_of_the_day, [shown.key, day, code])
    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar"]):
            toolbar.pickers(state, _UPLOADS)
            solara.Div(classes=["spacer-row"])
            _run_all_button()
            _day_list(len(days), day, chosen_day.set)
            _results_button(shows_results)
            toolbar.form_button(is_form_open)
            _downloads()
        toolbar.Messages(state)
        with solara.Row(gap="0", classes=["stage", "station"]):
            if is_form_open.value:
                StationForm().key("task")
            if shows_results.value:
                SheetView(sheet).key("results")
            else:
                with solara.Div(classes=["screen"]).key("screen"):
                    _StationPlayer.element(scene=played)


def _run_all_button() -> None:
    settings = state.inputs().settings
    if state.shown().run.duration_s < settings.end_s:
        LongWork(Text("Run all {days} days", days=float(settings.days)), run_all_days, state.problem)


def _day_list(days: int, chosen: int, on_day: Callable[[int], None]) -> None:
    numbers = {str(index): str(index + 1) for index in range(days)}
    with solara.Div(classes=["station-days"]):
        controls.choice(Text("Day"), numbers, str(chosen), lambda index: on_day(int(index)))


def _results_button(shows_results: solara.Reactive[bool]) -> None:
    solara.Button(
        tr(Text("Results")),
        on_click=lambda: shows_results.set(not shows_results.value),
        outlined=not shows_results.value,
        color="primary",
    )


def _downloads() -> None:
    shown = state.shown()
    code = language.value
    files: dict[str, tuple[str, Callable[[], bytes]]] = {
        "report.html": (Text("Report with the animation"), lambda: report_html(shown.run, code).encode()),
        "plan_schedule.html": (Text("Plan-schedule, A3"), lambda: schedule_html(shown.run, code).encode()),
        "results.xlsx": (Text("All tables"), lambda: workbook(shown.run)),
        "scenario.zip": (Text("Scenario with its files"), shown.inputs.archive),
    }
    toolbar.downloads(files, shown.key)
