"""The Compare page: layouts or variants on the same trains, or a sweep, with intervals and cost."""

from collections.abc import Callable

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

_Widget = player_widget(MODULE, PLAYER)
_WARNINGS = 30
_PANE_PX, _FRAME_PX = 165, 120  # fewer than three panes share the room of three


@solara.component
def Page() -> None:
    with solara.Div(classes=["contents"]):
        Toolbar()
        Messages()
        with solara.Row(gap="0", classes=["stage", "study"]):
            StudyForm()
            with solara.Div(classes=["study-results"]):
                Verdicts()
                Pictures()
                if report := state.shown().report:
                    SheetView(report.details)


@solara.component
def Toolbar() -> None:
    def open_example(name: str) -> None:
        state.apply(lambda inputs: inputs.with_scenario(state.example(name)))

    def take_walkthrough() -> None:
        state.apply(
            lambda inputs: inputs.with_scenario(StudyInput.of(walkthrough.inputs().changed(plan=None)))
        )

    inputs = state.inputs()
    choices = {name: title for kind in KINDS for name, title in examples(kind).items()}
    is_own = inputs.name not in choices or inputs.name in inputs.uploads
    with solara.Row(gap="6px", classes=["toolbar"]):
        controls.choice(Text("Example"), choices, None if is_own else inputs.name, open_example)
        controls.caption(Text("Upload:"), "caption-text")
        controls.upload(
            joined(Text("Scenario"), inputs.name * is_own, by=": "),
            Text("A YAML scenario, together with the files that it names"),
            lambda picked: state.apply(lambda inputs: inputs.with_own_scenario(picked())),
            multiple=True,
        )
        solara.Button(
            tr(Text("Take the Walkthrough's task")), on_click=take_walkthrough, text=True, color="primary"
        )
        solara.Div(classes=["spacer-row"])
        LongWork(Text("Run the study"), state.run_study, state.problem)
        Downloads()


@solara.component
def Downloads() -> None:
    shown, code = state.shown(), language.value
    files: dict[str, tuple[str, Callable[[], bytes]]] = {}
    if report := shown.report:
        files["report.html"] = Text("Report"), lambda: report.html(code, shown.pictures)
        files["study.xlsx"] = Text("All tables"), lambda: report.xlsx(code)
    files["study.zip"] = Text("Scenario with its files"), shown.inputs.archive
    toolbar.downloads(files, shown.key)


@solara.component
def Messages() -> None:
    shown = state.shown()
    with solara.Div(classes=["messages"]):
        if problem := state.problem.value:
            is_stale = state.inputs().runs != shown.inputs.runs
            stale = Text("The picture shows the last task that ran.") if is_stale else ""
            controls.message("problem", joined(problem, stale, by="\n"))
        elif shown.inputs.notice:
            controls.message("notice", shown.inputs.notice)


@solara.component
def Verdicts() -> None:
    report = state.shown().report
    with solara.Div(classes=["verdicts"]):
        if report is None:
            solara.v.Html(
                tag="p", class_="waiting", children=[tr(Text("Press “Run the study” for the figures."))]
            )
            return
        if report.study.is_stopped:
            n = report.study.replications
            controls.message(
                "notice", Plural("Stopped after {n} replication.", "Stopped after {n} replications.", n=n)
            )
        for verdict in report.verdicts:
            solara.v.Html(tag="p", children=[tr(verdict)])
        with solara.Div(classes=["messages"]):
            for warning in report.warnings[:_WARNINGS]:
                controls.message("doubt", warning)


@solara.component
def Pictures() -> None:
    shown, code = state.shown().pictures, language.value
    scene = solara.use_memo(lambda: abreast(shown, code) if shown else None, [id(shown), code])
    height = f"{_FRAME_PX + _PANE_PX * max(len(shown), 3) if shown else 0}px"
    if 0 < len(shown) <= 3:  # on a low screen, Play stays in sight
        height = f"clamp(420px, 100vh - 240px, {height})"
    with solara.Div(classes=["screen"], style={"height": height}):
        if scene:
            _Widget.element(scene=scene)
