"""The Station day page: the animated station with its plan-schedule, and its results."""

from collections.abc import Callable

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
        Text("XLSX or CSV with the columns train, time, destination and wagons"),
    ),
}


@solara.component
def Page() -> None:
    form_open, shows_results, chosen = (
        solara.use_reactive(False),
        solara.use_reactive(False),
        solara.use_reactive(0),
    )
    shown, code = state.shown(), language.value
    days = days_of(shown.run)
    day = min(chosen.value, len(days) - 1)
    sheet = solara.use_memo(lambda: summary(shown.run), [shown.key])
    played = solara.use_memo(lambda: scene(shown.run, *days[day], code), [shown.key, day, code])
    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar"]):
            toolbar.pickers(state, _UPLOADS)
            solara.Div(classes=["spacer-row"])
            if shown.run.duration_s < (settings := state.inputs().settings).end_s:
                LongWork(Text("Run all {days} days", days=float(settings.days)), run_all_days, state.problem)
            with solara.Div(classes=["station-days"]):
                numbers = {str(i): str(i + 1) for i in range(len(days))}
                controls.choice(Text("Day"), numbers, str(day), lambda i: chosen.set(int(i)))
            toggle = lambda: shows_results.set(not shows_results.value)  # noqa: E731
            solara.Button(
                tr(Text("Results")), on_click=toggle, outlined=not shows_results.value, color="primary"
            )
            toolbar.form_button(form_open)
            _downloads()
        toolbar.Messages(state)
        with solara.Row(gap="0", classes=["stage", "station"]):
            if form_open.value:
                StationForm().key("task")
            if shows_results.value:
                SheetView(sheet).key("results")
            else:
                with solara.Div(classes=["screen"]).key("screen"):
                    _StationPlayer.element(scene=played | {"verdict": " ".join(map(tr, sheet.sentences[:2]))})


def _downloads() -> None:
    shown, code = state.shown(), language.value
    files: dict[str, tuple[str, Callable[[], bytes]]] = {
        "report.html": (Text("Report with the animation"), lambda: report_html(shown.run, code).encode()),
        "plan_schedule.html": (Text("Plan-schedule, A3"), lambda: schedule_html(shown.run, code).encode()),
        "results.xlsx": (Text("All tables"), lambda: workbook(shown.run)),
        "scenario.zip": (Text("Scenario with its files"), shown.inputs.archive),
    }
    toolbar.downloads(files, shown.key)
