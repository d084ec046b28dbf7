"""The Walkthrough page: open a task, watch its plan, edit it, and take the results away."""

from collections.abc import Callable
from functools import partial
from typing import Any

import solara
import solara.lab

from station_abm.files.writing import csv_bytes
from station_abm.report.comparison import savings
from station_abm.report.export import workbook
from station_abm.report.norming import norming_sheet
from station_abm.report.pages import report_html, switch_list_html
from station_abm.report.scene import scene
from station_abm.shunting.plan import plan_rows
from station_abm.texts import Text, joined
from station_abm.web import controls, desk
from station_abm.web.desk import Shown
from station_abm.web.finder import Finder
from station_abm.web.language import language, tr
from station_abm.web.task_form import TaskForm
from station_abm.web.widgets import PlayerWidget
from station_abm.web.work import Work, examples

_UPLOADS = {
    "scenario": (Text("Scenario"), Text("A YAML scenario, together with the files that it names")),
    "layout": (Text("Layout"), Text("YAML, OpenStreetMap XML or Overpass JSON")),
    "wagons": (Text("Wagons"), Text("XLSX or CSV with the columns wagon, track and destination")),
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
def Walkthrough() -> None:
    form_open = solara.use_reactive(False)
    with solara.Div(style="display: contents"):
        Toolbar(form_open)
        solara.ProgressLinear(desk.busy.value)
        Messages()
        with solara.Row(gap="0", classes=["stage"]):
            if form_open.value:
                TaskForm().key("task")
            with solara.Div(classes=["screen"]).key("screen"):
                Player()


@solara.component
def Toolbar(form_open: solara.Reactive[bool]) -> None:
    def upload(role: str, picked: controls.Picked) -> None:
        desk.apply(lambda work: work.with_upload(role, picked()))

    work = desk.work()
    own = {"scenario": work.name, **work.named_files()}
    example = work.name if work.name in examples() and not work.uploads else None
    with solara.Row(gap="6px", classes=["toolbar"]):
        controls.choice(
            Text("Example"), examples(), example, lambda name: desk.apply(lambda _: Work.open(name))
        )
        solara.Text(tr(Text("Upload:")), classes=["caption-text"])
        for role, (label, hint) in _UPLOADS.items():
            named = joined(label, own[role] if own.get(role) in work.uploads else "", by=": ")
            controls.upload(named, hint, partial(upload, role), multiple=role == "scenario")
        solara.Div(classes=["spacer-row"])
        if desk.shown().rival:
            solara.Button(tr(Text("End the comparison")), on_click=desk.end_comparison, color="primary")
        else:
            Finder()
        solara.Button(
            tr(Text("Task")),
            icon_name="mdi-tune",
            on_click=lambda: form_open.set(not form_open.value),
            outlined=not form_open.value,
            color="primary",
        )
        Downloads()


@solara.component
def Downloads() -> None:
    (work, run, key, _), code = desk.shown(), language.value
    downloads: dict[str, tuple[Text, Callable[[], bytes]]] = {
        "report.html": (Text("Report with the animation"), lambda: report_html(run, code).encode()),
        "switch_list.html": (Text("Switch list"), lambda: switch_list_html(run, code).encode()),
        "norming_sheet.html": (Text("Norming sheet"), lambda: norming_sheet(run).html(code).encode()),
        "norming_sheet.xlsx": (Text("Norming sheet"), lambda: norming_sheet(run).xlsx(code)),
        "results.xlsx": (Text("All tables"), lambda: workbook(run)),
        "plan.csv": (Text("Plan"), lambda: csv_bytes(plan_rows(run.job.plan))),
        "scenario.zip": (Text("Scenario with its files"), work.archive),
    }
    button = solara.Button(tr(Text("Download")), icon_name="mdi-download", outlined=True, color="primary")
    with solara.lab.Menu(activator=button), solara.Column(gap="0"):
        for name, (label, data) in downloads.items():
            controls.download(label, name, data, version=(key, code))


@solara.component
def Messages() -> None:
    shown, closed = desk.shown(), solara.use_reactive(frozenset[str]())
    with solara.Div(classes=["messages"]):
        if problem := desk.problem.value:
            stale = Text("The picture shows the last task that ran.") if desk.work() is not shown.work else ""
            controls.message("problem", joined(problem, stale, by="\n"))
            return
        texts = {shown.work.notice: "notice", **dict.fromkeys(shown.run.warnings[:20], "doubt")}
        if news := [text for text in texts if text and text not in closed.value]:
            close = partial(closed.set, closed.value | {*news})
            solara.Button(tr(Text("Close")), on_click=close, text=True, small=True, classes=["close"])
        for text in news:
            controls.message(texts[text], text)


@solara.component
def Player() -> None:
    shown = desk.shown()
    PlayerWidget.element(
        shown=solara.use_memo(
            lambda: _for_the_browser(shown), [shown.key, bool(shown.rival), language.value]
        ),
        on_edit=lambda edit: desk.apply(lambda work: work.with_plan(edit["rows"], edit["step"])),
    )


def _for_the_browser(shown: Shown) -> dict[str, Any]:
    job, layout = shown.run.job, shown.run.trace.layout
    editor = {
        "rows": [["" if cell is None else str(cell) for cell in row] for row in plan_rows(job.plan)[1:]],
        "edited": shown.work.edited_step,
        "choices": {
            "tracks": list(layout.tracks),
            "locomotives": list(job.yard.consists),
            "through": any(len(layout.entries(track)) > 1 for track in layout.tracks.values()),
        },
        "labels": {
            **{key: tr(label) for key, label in _EDITOR_LABELS.items()},
            "columns": [tr(column) for column in _COLUMNS],
            "actions": {action: tr(label) for action, label in _ACTIONS.items()},
        },
    }
    rival = shown.rival and scene(shown.rival, language.value) | savings(
        shown.rival, shown.run, language.value
    )
    return {"run": shown.key, "scene": scene(shown.run, language.value), "rival": rival, "editor": editor}
