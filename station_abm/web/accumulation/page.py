"""The Accumulation page: the departure policies side by side, and the search for the cheapest."""

from collections.abc import Callable
from dataclasses import replace

import solara

from station_abm.report.accumulation import report_html
from station_abm.report.accumulation.scene import MODULE, PLAYER, scene
from station_abm.report.accumulation.sheets import search_sheet, side_by_side_sheet
from station_abm.report.export import workbook
from station_abm.texts import Text
from station_abm.web import toolbar
from station_abm.web.accumulation.form import Form
from station_abm.web.accumulation.state import (
    add_intervals,
    close_search,
    find_cheapest,
    shown_search,
    shown_study,
    state,
    use_best,
)
from station_abm.web.language import language, tr
from station_abm.web.long_work import LongWork
from station_abm.web.sheet_view import SheetView
from station_abm.web.widgets import player_widget

_UPLOADS = {"wagons": (Text("Log of arrivals"), Text("XLSX or CSV with the columns date, time and wagons"))}
_AccumulationPlayer = player_widget(MODULE, PLAYER)


@solara.component
def Page() -> None:
    form_open = solara.use_reactive(True)
    with solara.Div(classes=["contents"]):
        Toolbar(form_open)
        toolbar.Messages(state)
        with solara.Row(gap="0", classes=["stage", "accumulation"]):
            if form_open.value:
                Form().key("task")
            Results().key("results")


@solara.component
def Toolbar(form_open: solara.Reactive[bool]) -> None:
    shown, study, found, code = state.shown(), shown_study(), shown_search(), language.value
    files: dict[str, tuple[str, Callable[[], bytes]]] = {
        "report.html": (Text("Report with the animation"), lambda: report_html(study, code).encode()),
        "policies.xlsx": (Text("Policies side by side"), lambda: side_by_side_sheet(study).xlsx(code)),
        **(
            {"search.xlsx": (Text("Result of the search"), lambda: search_sheet(found).xlsx(code))}
            if found
            else {}
        ),
        "results.xlsx": (Text("All tables"), lambda: workbook(shown.run)),
        "scenario.zip": (Text("Scenario with its files"), shown.inputs.archive),
    }
    with solara.Row(gap="6px", classes=["toolbar"]):
        toolbar.pickers(state, _UPLOADS)
        solara.Div(classes=["spacer-row"])
        if not shown.inputs.settings.wagons:
            LongWork(Text("Check over 10 runs"), add_intervals, state.problem).key("intervals")
        LongWork(Text("Find the cheapest"), find_cheapest, state.problem).key("search")
        toolbar.form_button(form_open)
        toolbar.downloads(files, (shown.key, id(study), id(found)))


@solara.component
def Results() -> None:
    study, found, code = shown_study(), shown_search(), language.value
    sheet = solara.use_memo(
        lambda: search_sheet(found) if found else side_by_side_sheet(study), [study, found]
    )
    rest = solara.use_memo(lambda: replace(sheet, sentences=sheet.sentences[1:]), [sheet])
    played = solara.use_memo(lambda: scene(study, code), [study, code])
    result = found or study
    with solara.Div(classes=["results"]):
        with solara.Div(classes=["verdict"]):
            solara.Text(tr(sheet.sentences[0]))
            if result.best not in (None, result.own):
                solara.Button(tr(Text("Use this setting")), on_click=use_best, color="primary", outlined=True)
            if found:
                solara.Button(tr(Text("Close")), on_click=close_search, text=True)
        if not found:
            with solara.Div(classes=["screen"]).key("screen"):
                _AccumulationPlayer.element(scene=played)
        SheetView(rest).key("search" if found else "policies")
