"""The Walkthrough page: open a task, watch its plan, edit it, and take the results away."""

from typing import Any

import solara
import solara.lab

from station_abm.files.writing import csv_bytes
from station_abm.report.common_words import say_labels
from station_abm.report.export import workbook
from station_abm.report.sorting.comparison import savings
from station_abm.report.sorting.norming import norming_sheet
from station_abm.report.sorting.printouts import report_html, switch_list_html
from station_abm.report.sorting.scene import scene
from station_abm.scenario.sorting import SortingRun
from station_abm.shunting.plan import plan_rows
from station_abm.texts import Text
from station_abm.web import toolbar
from station_abm.web.controls import LAYOUT_UPLOAD
from station_abm.web.language import language, tr
from station_abm.web.long_work import LongWork
from station_abm.web.page_state import ShownRun
from station_abm.web.walkthrough.inputs import SortingInput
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
    "undo": Text("Undo"),
    "add": Text("Add a step"),
    "insert": Text("Insert a step below"),
    "remove": Text("Remove the step"),
    "up": Text("Move up"),
    "down": Text("Move down"),
}
_COLUMNS = Text("Action"), Text("Track"), Text("Wagons"), Text("At, m"), Text("Locomotive"), Text("End")
_ACTIONS = {"pull": Text("pull"), "set": Text("set"), "go": Text("go")}


@solara.component
def Page() -> None:
    """The toolbar, and under it the player with the form if that is open."""
    form_open = solara.use_reactive(False)
    with solara.Div(classes=["contents"]):
        Toolbar(form_open)
        toolbar.Messages(state)
        with solara.Row(gap="0", classes=["stage"]):
            if form_open.value:
                TaskForm().key("task")
            with solara.Div(classes=["screen"]).key("screen"):
                Player()


@solara.component
def Toolbar(form_open: solara.Reactive[bool]) -> None:
    """The examples and uploads, the search for a better plan, and the downloads."""
    with solara.Row(gap="6px", classes=["toolbar"]):
        toolbar.pickers(state, _UPLOADS)
        solara.Div(classes=["spacer-row"])
        if state.shown().rival:
            solara.Button(tr(Text("End the comparison")), on_click=_end_comparison, color="primary")
        else:
            LongWork(Text("Find a better plan"), find_better, state.problem)
        toolbar.form_button(form_open)
        Downloads()


def _end_comparison() -> None:
    state.show(state.shown().inputs)


@solara.component
def Downloads() -> None:
    """The shown run's printouts and tables, its plan and its scenario."""
    shown = state.shown()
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
    toolbar.downloads(files, shown.key)


@solara.component
def Player() -> None:
    """The shown run, with the editor of its plan."""
    shown = state.shown()
    PlayerWidget.element(
        shown=solara.use_memo(lambda: _for_the_browser(shown), [shown.key, language.value]),
        on_edit=lambda edit: state.apply(lambda inputs: inputs.with_plan(edit["rows"], edit["step"])),
    )


def _for_the_browser(shown: ShownRun[SortingInput, SortingRun]) -> dict[str, Any]:
    code = language.value
    rival = None
    if shown.rival:
        rival = scene(shown.rival, code) | savings(shown.rival, shown.run, code)
    return {"run": shown.key, "scene": scene(shown.run, code), "rival": rival, "editor": _editor(shown)}


def _editor(shown: ShownRun[SortingInput, SortingRun]) -> dict[str, Any]:
    prepared = shown.run.prepared
    layout = shown.run.trace.layout
    _header, *rows = plan_rows(prepared.plan)
    return {
        "rows": [_typed_cells(row) for row in rows],
        "edited": shown.inputs.edited_step,
        "choices": {
            "tracks": list(layout.tracks),
            "locomotives": list(prepared.yard.consists),
            "through": any(len(layout.entries(track)) > 1 for track in layout.tracks.values()),
        },
        "labels": {
            **say_labels(_EDITOR_LABELS, language.value),
            "columns": [tr(column) for column in _COLUMNS],
            "actions": say_labels(_ACTIONS, language.value),
        },
    }


def _typed_cells(row: Any) -> list[str]:
    return ["" if cell is None else str(cell) for cell in row]
