"""The Compare page: layouts or variants on the same trains, or a sweep, with intervals and cost."""

import solara

from station_abm.report.studies.scene import MODULE, PLAYER, abreast
from station_abm.scenario.draft import KINDS
from station_abm.texts import Plural, Text, joined
from station_abm.web import controls, toolbar
from station_abm.web.compare import state
from station_abm.web.compare.form import StudyForm
from station_abm.web.compare.inputs import StudyInput
from station_abm.web.language import language, tr
from station_abm.web.long_work import LongWork
from station_abm.web.scenario_input import examples
from station_abm.web.sheet_view import SheetView
from station_abm.web.walkthrough.state import state as walkthrough
from station_abm.web.widgets import player_widget

_AbreastPlayer = player_widget(MODULE, PLAYER)
_MOST_WARNINGS = 30
_PANE_PX = 165
_FRAME_PX = 120
_FEWEST_PANES = 3  # fewer share the room of this many


@solara.component
def Page() -> None:
    """The toolbar, and under it the form beside the verdicts, the pictures and the report."""
    report = state.shown().report
    with solara.Div(classes=["contents"]):
        Toolbar()
        Messages()
        with solara.Row(gap="0", classes=["stage", "study"]):
            StudyForm()
            with solara.Div(classes=["study-results"]):
                Verdicts()
                Pictures()
                if report:
                    SheetView(report.details)


@solara.component
def Toolbar() -> None:
    """The ways to choose a scenario, the button that runs the study, and the downloads."""
    inputs = state.inputs()
    choices: dict[str, str] = {}
    for kind in KINDS:
        choices |= examples(kind)
    example: str | None = inputs.name
    upload_label, upload_hint = toolbar.SCENARIO_UPLOAD
    if inputs.name not in choices or inputs.name in inputs.uploads:
        example = None
        upload_label = joined(upload_label, inputs.name, by=": ")
    with solara.Row(gap="6px", classes=["toolbar"]):
        controls.choice(Text("Example"), choices, example, _open_example)
        controls.caption(Text("Upload:"), "caption-text")
        controls.upload(upload_label, upload_hint, _upload_scenario, multiple=True)
        take = Text("Take the Walkthrough's task")
        solara.Button(tr(take), on_click=_take_walkthrough, text=True, color="primary")
        solara.Div(classes=["spacer-row"])
        LongWork(Text("Run the study"), state.run_study, state.problem)
        Downloads()


def _open_example(name: str) -> None:
    state.apply(lambda old: old.with_scenario(state.example(name)))


def _upload_scenario(picked: controls.Picked) -> None:
    state.apply(lambda old: old.with_own_scenario(picked()))


def _take_walkthrough() -> None:
    task = walkthrough.inputs().changed(plan=None)
    state.apply(lambda old: old.with_scenario(StudyInput.of(task)))


@solara.component
def Downloads() -> None:
    """The study's files and, once it has been run, its report."""
    shown = state.shown()
    report = shown.report
    code = language.value
    files: toolbar.Downloads = {}
    if report:
        files["report.html"] = (Text("Report"), lambda: report.html(code, shown.pictures))
        files["study.xlsx"] = (Text("All tables"), lambda: report.xlsx(code))
    files["study.zip"] = (Text("Scenario with its files"), shown.inputs.archive)
    toolbar.downloads(files, shown.key)


@solara.component
def Messages() -> None:
    """The page's problem or, if it has none, its notice."""
    shown = state.shown()
    with solara.Div(classes=["messages"]):
        if state.problem.value:
            is_stale = state.inputs().basis_of_runs != shown.inputs.basis_of_runs
            toolbar.problem_message(state.problem.value, is_stale)
        elif shown.inputs.notice:
            controls.message("notice", shown.inputs.notice)


@solara.component
def Verdicts() -> None:
    """The report's findings and warnings, or the hint to run the study."""
    report = state.shown().report
    with solara.Div(classes=["verdicts"]):
        if report is None:
            hint = Text("Press “Run the study” for the figures.")
            solara.v.Html(tag="p", class_="waiting", children=[tr(hint)])
            return
        if report.study.is_stopped:
            done = report.study.replications
            stopped = Plural("Stopped after {n} replication.", "Stopped after {n} replications.", n=done)
            controls.message("notice", stopped)
        for verdict in report.verdicts:
            solara.v.Html(tag="p", children=[tr(verdict)])
        with solara.Div(classes=["messages"]):
            for warning in report.warnings[:_MOST_WARNINGS]:
                controls.message("doubt", warning)


@solara.component
def Pictures() -> None:
    """The variants one above the other, on one clock."""
    pictures = state.shown().pictures
    code = language.value
    scene = solara.use_memo(lambda: abreast(pictures, code), [id(pictures), code])
    with solara.Div(classes=["screen"], style={"height": _height(len(pictures))}):
        if pictures:
            _AbreastPlayer.element(scene=scene)


def _height(panes: int) -> str:
    """The height of the pictures, in CSS."""
    if panes == 0:
        return "0px"
    height_px = _FRAME_PX + _PANE_PX * max(panes, _FEWEST_PANES)
    if panes <= _FEWEST_PANES:  # on a low screen, Play stays in sight
        return f"clamp(420px, 100vh - 240px, {height_px}px)"
    return f"{height_px}px"
