"""The Walkthrough page: open a task, watch its plan, edit it, and take the results away."""

from functools import partial
from typing import Any

import solara

from station_abm.files.writing import csv_bytes
from station_abm.report.common_words import say_labels
from station_abm.report.export import workbook
from station_abm.report.sorting.comparison import savings
from station_abm.report.sorting.norming import norming_sheet
from station_abm.report.sorting.printouts import report_html, switch_list_html
from station_abm.report.sorting.scene import scene
from station_abm.scenario.sorting import SortingRun
from station_abm.shunting.plan import plan_rows
from station_abm.texts import Text, say
from station_abm.web import scenario_bar, toolbar
from station_abm.web.background import WorkButton
from station_abm.web.controls import LAYOUT_UPLOAD
from station_abm.web.language import language, tr
from station_abm.web.scenario_page import Played
from station_abm.web.walkthrough.inputs import SortingInput
from station_abm.web.walkthrough.plan_table import PlanTable, up_to_its_fault, whole_plan
from station_abm.web.walkthrough.state import find_better, state
from station_abm.web.walkthrough.task_form import TaskForm
from station_abm.web.widgets import PlayerWidget

_UPLOADS = {
    "layout": LAYOUT_UPLOAD,
    "wagons": (
        Text("Wagons"),
        Text("XLSX or CSV with the columns wagon, destination and perhaps track"),
    ),
    "plan": (Text("Plan"), Text("XLSX or CSV with the columns action, track and wagons")),
}
_EDITOR_LABELS = {
    "edit": Text("Edit plan"),
    "done": Text("Finish editing"),
    "add": Text("Add a step"),
    "insert": Text("Insert a step below"),
    "remove": Text("Remove the step"),
    "up": Text("Move up"),
    "down": Text("Move down"),
}
_COLUMNS = Text("Action"), Text("Track"), Text("Wagons"), Text("At, m"), Text("Locomotive"), Text("End")
_ACTIONS = {
    "pull": Text("pull"),
    "set": Text("set"),
    "kick": Text("kick"),
    "hump": Text("hump"),
    "go": Text("go"),
}
_FIRST_STEPS = Text(
    "Upload a layout and a list of wagons, or pick an example under Scenario. "
    "A layout can also be drawn on the Layouts page."
)


@solara.component
def Page() -> None:
    """The toolbar, and under it the player with the form if that is open."""
    form_open = solara.use_reactive(False)
    table = _plan_table()
    with solara.Div(classes=["contents"]):
        Toolbar(form_open)
        scenario_bar.messages(state)
        with solara.Row(gap="0", classes=["stage"]):
            if form_open.value or not table:
                TaskForm().key("task")
            if table:
                with solara.Div(classes=["screen"]).key("screen"):
                    Player(table)
            else:
                scenario_bar.NotRunning(state, _FIRST_STEPS).key("not running")


def _plan_table() -> PlanTable | None:
    shown = state.shown()
    if shown:
        return shown.once("plan", lambda: whole_plan(shown))
    inputs = state.inputs()
    return state.remembered("faulty plan", inputs.fingerprint, lambda: up_to_its_fault(inputs))


@solara.component
def Toolbar(form_open: solara.Reactive[bool]) -> None:
    """The scenarios and uploads, the search for a better plan, and the downloads."""
    shown = state.shown()
    with solara.Row(gap="6px", classes=["toolbar"]):
        scenario_bar.pickers(state, _UPLOADS)
        solara.Div(classes=["spacer-row"])
        if shown and shown.rival:
            end = partial(state.show, Played(shown.inputs, shown.run))
            solara.Button(tr(Text("End the comparison")), on_click=end, color="primary")
        else:
            WorkButton(state, "search", Text("Find a better plan"), find_better, state.inputs().is_blank)
        toolbar.form_button(form_open)
        if shown:
            _downloads(shown)


def _downloads(shown: Played[SortingInput, SortingRun]) -> None:
    """The shown run's printouts and tables, its plan and its scenario."""
    run = shown.run
    code = language.value
    files: toolbar.Downloads = {
        "report.html": (Text("Report with the animation"), lambda: report_html(run, code).encode()),
        "switch_list.html": (Text("Switch list"), lambda: switch_list_html(run, code).encode()),
        "norming_sheet.html": (Text("Norming sheet"), lambda: norming_sheet(run).html(code).encode()),
        "norming_sheet.xlsx": (Text("Norming sheet"), lambda: norming_sheet(run).xlsx(code)),
        "results.xlsx": (Text("All tables"), lambda: workbook(run)),
        "plan.csv": (Text("Plan"), lambda: csv_bytes(plan_rows(run.prepared.plan))),
        "scenario.zip": (Text("Scenario with its files"), shown.inputs.archive),
    }
    toolbar.downloads(files)


@solara.component
def Player(table: PlanTable) -> None:
    """The shown run, with the editor of its plan."""
    code = language.value
    PlayerWidget.element(
        shown=table.played.once(code, lambda: _for_the_browser(table, code)),
        on_edit=lambda edit: state.apply(lambda inputs: inputs.with_edited_plan(edit["rows"])),
    )


def _for_the_browser(table: PlanTable, code: str) -> dict[str, Any]:
    shown = table.played
    rival = None
    if shown.rival:
        rival = scene(shown.rival, code) | savings(shown.rival, shown.run, code)
    return {"run": shown.key, "scene": scene(shown.run, code), "rival": rival, "editor": _editor(table, code)}


def _editor(table: PlanTable, code: str) -> dict[str, Any]:
    run = table.played.run
    layout = run.trace.layout
    return {
        "rows": table.rows,
        "faulty": table.faulty_steps,
        "choices": {
            "tracks": list(layout.tracks),
            "locomotives": list(run.prepared.yard.consists),
            "through": any(len(layout.entries(track)) > 1 for track in layout.tracks.values()),
        },
        "labels": {
            **say_labels(_EDITOR_LABELS, code),
            "columns": [say(column, code) for column in _COLUMNS],
            "actions": say_labels(_ACTIONS, code),
        },
    }
