"""The Compare page: layouts or variants on the same trains, or a sweep, with intervals and cost."""

from functools import partial

import solara

from station_abm.report.studies import Report
from station_abm.report.studies.scene import MODULE, PLAYER
from station_abm.scenario.draft import KINDS
from station_abm.texts import Plural, Text, joined
from station_abm.web import controls, scenario_bar, toolbar
from station_abm.web.background import WorkButton
from station_abm.web.compare.form import StudyForm
from station_abm.web.compare.inputs import Lineup, StudyInput
from station_abm.web.compare.state import (
    basis_of,
    form_fault,
    last_result,
    report,
    run_study,
    scene_of,
    state,
    upload_wagons,
)
from station_abm.web.kept_sheet import IfCurrent, sheet_from
from station_abm.web.language import language, tr
from station_abm.web.project_page import SavedResult
from station_abm.web.scenario_page import Played
from station_abm.web.sheet_view import SheetView
from station_abm.web.widgets import player_widget

_AbreastPlayer = player_widget(MODULE, PLAYER)
_PANE_PX = 165
_FRAME_PX = 120
_FEWEST_PANES = 3  # fewer share the room of this many
_WAGON_COLUMNS = Text("XLSX or CSV with the columns wagon, destination and perhaps track")
_FIRST_STEPS = Text(
    "Add or upload the layouts to compare, and a task is invented for them. "
    "Or pick one of your scenarios, or an example, under Scenario."
)


@solara.component
def Page() -> None:
    """The toolbar, and under it the form beside the verdicts, the pictures and the report."""
    shown = state.shown()
    fault = "" if state.inputs().is_blank else state.fault()
    with solara.Div(classes=["contents"]):
        Toolbar()
        scenario_bar.PageMessages(state, joined(fault, form_fault(), by="\n"))
        with solara.Row(gap="0", classes=["stage", "study"]):
            StudyForm()
            if shown:
                Results(shown).key("results")
            else:
                scenario_bar.NotRunning(state, _FIRST_STEPS).key("not running")


@solara.component
def Toolbar() -> None:
    """The ways to choose a scenario, the button that runs the study, and the downloads."""

    def upload(picked: controls.Picked) -> None:
        state.apply(lambda old: old.with_upload("scenario", picked()))

    shown = state.shown()
    with solara.Row(gap="6px", classes=["toolbar"]):
        scenario_bar.scenario_list(state, KINDS)
        controls.caption(Text("Upload:"), "caption-text")
        controls.upload(*scenario_bar.SCENARIO_UPLOAD, upload, multiple=True)
        if state.inputs().its_kind == "sorting" and "wagons" in state.inputs().data:
            controls.upload(Text("Wagons"), _WAGON_COLUMNS, upload_wagons)
        solara.Div(classes=["spacer-row"])
        WorkButton(state, "study", Text("Run the study"), run_study, disabled=state.inputs().is_blank)
        if shown and not form_fault():
            _downloads(shown)


def _downloads(shown: Played[StudyInput, Lineup]) -> None:
    """The study's files and, once it has been run, its report."""
    code = language.value
    finished = report(code)
    files: toolbar.Downloads = {}
    if finished:
        files["report.html"] = (Text("Report"), partial(finished.html, code, shown.run.pictures))
        files["study.xlsx"] = (Text("All tables"), partial(finished.xlsx, code))
    files["study.zip"] = (Text("Scenario with its files"), state.inputs().archive)
    toolbar.downloads(files)


@solara.component
def Results(shown: Played[StudyInput, Lineup]) -> None:
    """The verdicts, the pictures and the report. That of other inputs is shown only on request."""
    finished = report(language.value)
    result = last_result()
    basis = basis_of(state.inputs())
    with solara.Div(classes=["study-results"]):
        Verdicts(finished).key("verdicts")
        if result and result.basis != basis:
            IfCurrent(result, basis, partial(_earlier_report, result)).key("earlier")
        Pictures(shown).key("pictures")
        if finished and not form_fault():
            SheetView(finished.details).key("report")


def _earlier_report(result: SavedResult) -> None:
    """The report as it was when its study was run."""
    code = language.value
    sheet = state.remembered("earlier", (result, code), lambda: sheet_from(result.record["sheet"], code))
    SheetView(sheet)


@solara.component
def Verdicts(finished: Report | None) -> None:
    """The report's findings and warnings, or the hint to run the study."""
    with solara.Div(classes=["verdicts"]):
        if finished is None:
            hint = Text("Press “Run the study” for the figures.")
            solara.v.Html(tag="p", class_="waiting", children=[tr(hint)])
            return
        if finished.study.is_stopped:
            done = finished.study.replications
            stopped = Plural("Stopped after {n} replication.", "Stopped after {n} replications.", n=done)
            controls.message("notice", stopped)
        for verdict in finished.verdicts:
            solara.v.Html(tag="p", children=[tr(verdict)])
        with solara.Div(classes=["messages"]):
            controls.Warnings(finished.warnings)


@solara.component
def Pictures(shown: Played[StudyInput, Lineup]) -> None:
    """The variants one above the other, on one clock."""
    panes = len(shown.run.pictures)
    with solara.Div(classes=["screen"], style={"height": _height(panes)}):
        if panes:
            _AbreastPlayer.element(scene=scene_of(shown, language.value))


def _height(panes: int) -> str:
    """The height of the pictures, in CSS."""
    if panes == 0:
        return "0px"
    height_px = _FRAME_PX + _PANE_PX * max(panes, _FEWEST_PANES)
    if panes <= _FEWEST_PANES:  # on a low screen, Play stays in sight
        return f"clamp(420px, 100vh - 240px, {height_px}px)"
    return f"{height_px}px"
