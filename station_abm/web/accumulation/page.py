"""The Accumulation page: the departure policies side by side, and the search for the cheapest."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import solara

from station_abm.report.accumulation import report_html
from station_abm.report.accumulation.scene import MODULE, PLAYER, scene
from station_abm.report.accumulation.sheets import side_by_side_sheet
from station_abm.report.export import workbook
from station_abm.scenario.accumulation import AccumulationRun
from station_abm.texts import Text
from station_abm.web import scenario_bar, toolbar
from station_abm.web.accumulation.form import Form
from station_abm.web.accumulation.state import AccumulationInput, state
from station_abm.web.accumulation.studies import CHECK, SEARCH, USE_THE_SETTING, advice_of
from station_abm.web.language import language, tr
from station_abm.web.scenario_page import Played
from station_abm.web.sheet_view import SheetView
from station_abm.web.study_view import StudyView, view_tabs
from station_abm.web.widgets import player_widget

PlayedPolicies = Played[AccumulationInput, AccumulationRun]

_UPLOADS = {"wagons": (Text("Log of arrivals"), Text("XLSX or CSV with the columns date, time and wagons"))}
_FIRST_STEPS = Text(
    "Type how many wagons come a day, upload a log of arrivals, or pick an example under Scenario."
)
_POLICIES = "policies"
_AccumulationPlayer = player_widget(MODULE, PLAYER)


@solara.component
def Page() -> None:
    """The toolbar and the row of views, and under them the form beside the chosen view."""
    form_open = solara.use_reactive(True)
    view = solara.use_reactive(_POLICIES)
    shown = state.shown()
    studies = [SEARCH] if state.inputs().log else [CHECK, SEARCH]  # a log has no chance in it to check
    study = next((study for study in studies if study.key == view.value), None)

    def follow(advice: Mapping[str, Any]) -> None:
        if state.apply(lambda inputs: inputs.changed(**advice)):
            view.set(_POLICIES)

    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar"]):
            scenario_bar.pickers(state, _UPLOADS)
            solara.Div(classes=["spacer-row"])
            toolbar.form_button(form_open)
            if shown:
                _downloads(shown)
        with solara.Row(gap="0", classes=["views"]):
            view_tabs(
                {_POLICIES: Text("Policies side by side")} | {each.key: each.title for each in studies}, view
            )
        scenario_bar.messages(state)
        with solara.Row(gap="0", classes=["stage", "accumulation"]):
            if form_open.value or not shown:
                Form().key("task")
            if study:
                StudyView(state, study, follow).key(study.key)
            elif shown:
                Policies(shown).key("policies")
            else:
                scenario_bar.NotRunning(state, _FIRST_STEPS).key("not running")


def _downloads(shown: PlayedPolicies) -> None:
    study = shown.inputs.study
    code = language.value
    files: toolbar.Downloads = {
        "report.html": (Text("Report with the animation"), lambda: report_html(study, code).encode()),
        "policies.xlsx": (Text("Policies side by side"), lambda: side_by_side_sheet(study).xlsx(code)),
        "results.xlsx": (Text("All tables"), lambda: workbook(shown.run)),
        "scenario.zip": (Text("Scenario with its files"), shown.inputs.archive),
    }
    toolbar.downloads(files)


@solara.component
def Policies(shown: PlayedPolicies) -> None:
    """The recommendation, above the policies side by side."""
    study = shown.inputs.study
    code = language.value
    sheet = shown.once("sheet", lambda: side_by_side_sheet(study))
    recommendation, *other_sentences = sheet.sentences
    advice = advice_of(study)

    def follow() -> None:
        state.apply(lambda inputs: inputs.changed(**advice or {}))

    with solara.Div(classes=["results"]):
        with solara.Div(classes=["verdict"]):
            solara.Text(tr(recommendation))
            if advice:
                solara.Button(tr(USE_THE_SETTING), on_click=follow, color="primary", outlined=True)
        with solara.Div(classes=["screen"]):
            _AccumulationPlayer.element(scene=shown.once(code, lambda: scene(study, code)))
        SheetView(shown.once("details", lambda: replace(sheet, sentences=other_sentences)))
