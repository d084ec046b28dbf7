"""The Accumulation page: the departure policies side by side, and the search for the cheapest."""

from dataclasses import replace

import solara

from station_abm.report.accumulation import report_html
from station_abm.report.accumulation.scene import MODULE, PLAYER, scene
from station_abm.report.accumulation.sheets import search_sheet, side_by_side_sheet
from station_abm.report.export import workbook
from station_abm.report.sheet import Sheet
from station_abm.studies.accumulation import SearchResult, SideBySide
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
    """The toolbar, and under it the form beside the results."""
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
    """The examples and uploads, the buttons that start long work, and the downloads."""
    with solara.Row(gap="6px", classes=["toolbar"]):
        toolbar.pickers(state, _UPLOADS)
        solara.Div(classes=["spacer-row"])
        if not state.shown().inputs.settings.wagons:
            LongWork(Text("Check over 10 runs"), add_intervals, state.problem).key("intervals")
        LongWork(Text("Find the cheapest"), find_cheapest, state.problem).key("search")
        toolbar.form_button(form_open)
        _downloads()


def _downloads() -> None:
    shown = state.shown()
    study = shown_study()
    search = shown_search()
    code = language.value
    files: toolbar.Downloads = {
        "report.html": (Text("Report with the animation"), lambda: report_html(study, code).encode()),
        "policies.xlsx": (Text("Policies side by side"), lambda: side_by_side_sheet(study).xlsx(code)),
    }
    if search:
        files["search.xlsx"] = (Text("Result of the search"), lambda: search_sheet(search).xlsx(code))
    files["results.xlsx"] = (Text("All tables"), lambda: workbook(shown.run))
    files["scenario.zip"] = (Text("Scenario with its files"), shown.inputs.archive)
    toolbar.downloads(files, (shown.key, id(study), id(search)))


@solara.component
def Results() -> None:
    """The recommendation, above the search's result or else the policies side by side."""
    study = shown_study()
    search = shown_search()
    code = language.value
    sheet = solara.use_memo(lambda: _sheet_of(study, search), [study, search])
    recommendation, *other_sentences = sheet.sentences
    details = solara.use_memo(lambda: replace(sheet, sentences=other_sentences), [sheet])
    played = solara.use_memo(lambda: scene(study, code), [study, code])
    result = search or study
    with solara.Div(classes=["results"]):
        with solara.Div(classes=["verdict"]):
            solara.Text(tr(recommendation))
            if result.best not in (None, result.own):
                solara.Button(tr(Text("Use this setting")), on_click=use_best, color="primary", outlined=True)
            if search:
                solara.Button(tr(Text("Close")), on_click=close_search, text=True)
        if search:
            SheetView(details).key("search")
        else:
            with solara.Div(classes=["screen"]).key("screen"):
                _AccumulationPlayer.element(scene=played)
            SheetView(details).key("policies")


def _sheet_of(study: SideBySide, search: SearchResult | None) -> Sheet:
    if search:
        return search_sheet(search)
    return side_by_side_sheet(study)
