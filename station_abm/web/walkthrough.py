"""The Walkthrough page: open a task, watch its plan, edit it, and take the results away."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple
from uuid import uuid4

import solara
import solara.lab

from station_abm.errors import InputError, at
from station_abm.files.source import MAX_FILE_MB, bare_name
from station_abm.files.writing import csv_bytes
from station_abm.report.export import workbook
from station_abm.report.pages import report_html, switch_list_html
from station_abm.report.scene import scene
from station_abm.scenario import Run
from station_abm.shunting.plan import plan_rows
from station_abm.texts import Text, joined
from station_abm.web.language import language, tr
from station_abm.web.task_form import TaskForm
from station_abm.web.widgets import PlayerWidget, UploadWidget
from station_abm.web.work import FIRST_EXAMPLE, Work, examples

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

Change = Callable[[Work], Work]


class Shown(NamedTuple):
    """The last work that ran. It stays in the picture while later work has faults."""

    work: Work
    run: Run
    key: str


@solara.component
def Walkthrough() -> None:
    first = solara.use_memo(lambda: _shown(Work.open(FIRST_EXAMPLE)), [])
    work, shown = solara.use_reactive(first.work), solara.use_reactive(first)
    problem, busy, form_open = solara.use_reactive(""), solara.use_reactive(False), solara.use_reactive(False)

    def apply(change: Change) -> None:
        busy.set(True)
        try:
            changed = change(work.value)
            changed.settings  # noqa: B018  (a value that the form refuses is not kept)
            work.set(changed)
            shown.set(_shown(changed))
            problem.set("")
        except InputError as error:
            problem.set(error.message)
        finally:
            busy.set(False)

    with solara.Div(style="display: contents"):
        Toolbar(work.value, shown.value, apply, form_open)
        solara.ProgressLinear(busy.value)
        Messages(problem.value, shown.value, is_stale=work.value is not shown.value.work)
        with solara.Row(gap="0", classes=["stage"]):
            if form_open.value:
                TaskForm(work.value, apply).key("task")
            with solara.Div(classes=["screen"]).key("screen"):
                Player(shown.value, apply)


def _shown(work: Work) -> Shown:
    return Shown(work, work.run(), uuid4().hex)


@solara.component
def Toolbar(
    work: Work, shown: Shown, apply: Callable[[Change], None], form_open: solara.Reactive[bool]
) -> None:
    def upload(role: str, picked: dict[str, Any]) -> None:
        apply(lambda work: work.with_upload(role, _contents(picked["files"])))

    own = {"scenario": work.name, **work.named_files()}
    with solara.Row(gap="6px", classes=["toolbar"]):
        solara.v.Select(
            label=tr(Text("Example")),
            items=[{"value": name, "text": title} for name, title in examples().items()],
            v_model=work.name if work.name in examples() and not work.uploads else None,
            on_v_model=lambda name: apply(lambda _: Work.open(name)) if name else None,
            dense=True,
            outlined=True,
            hide_details=True,
        )
        solara.Text(tr(Text("Upload:")), classes=["caption-text"])
        for role, (label, hint) in _UPLOADS.items():
            UploadWidget.element(
                label=tr(joined(label, own[role] if own.get(role) in work.uploads else "", by=": ")),
                hint=tr(hint),
                multiple=role == "scenario",
                limit=MAX_FILE_MB * 2**20,
                on_picked=partial(upload, role),
            )
        solara.Div(classes=["spacer-row"])
        solara.Button(
            tr(Text("Task")),
            icon_name="mdi-tune",
            on_click=lambda: form_open.set(not form_open.value),
            outlined=not form_open.value,
            color="primary",
        )
        Downloads(shown)


def _contents(files: list[dict[str, Any]]) -> dict[str, bytes]:
    for file in files:
        if file["data"] is None:
            cause = Text("the file is over the limit of {mb} MB. Split or crop it.", mb=MAX_FILE_MB)
            raise InputError(at(bare_name(file["name"]), cause))
    return {file["name"]: bytes(file["data"]) for file in files}


@solara.component
def Downloads(shown: Shown) -> None:
    work, run, code = shown.work, shown.run, language.value
    downloads: dict[str, tuple[Text, Callable[[], bytes]]] = {
        "report.html": (Text("Report with the animation"), lambda: report_html(run, code).encode()),
        "switch_list.html": (Text("Switch list"), lambda: switch_list_html(run, code).encode()),
        "results.xlsx": (Text("All tables"), lambda: workbook(run)),
        "plan.csv": (Text("Plan"), lambda: csv_bytes(plan_rows(run.job.plan))),
        "scenario.zip": (Text("Scenario with its files"), work.archive),
    }
    button = solara.Button(tr(Text("Download")), icon_name="mdi-download", outlined=True, color="primary")
    with solara.lab.Menu(activator=button), solara.Column(gap="0"):
        for name, (label, data) in downloads.items():
            with solara.FileDownload(data, filename=name).key(f"{name} {shown.key} {code}"):
                solara.Button(
                    f"{tr(label)} ({name})", text=True, style="text-transform: none; letter-spacing: 0"
                )


@solara.component
def Messages(problem: str, shown: Shown, is_stale: bool) -> None:
    stale = Text("The picture shows the last task that ran.") if is_stale else ""
    messages = [("problem", joined(problem, stale, by="\n"))] if problem else [("notice", shown.work.notice)]
    messages += [("doubt", warning) for warning in shown.run.warnings[:20] if not problem]
    with solara.Div(classes=["messages"]):
        for kind, text in messages:
            if text:
                role = "alert" if kind == "problem" else "status"
                solara.v.Html(
                    tag="div", class_=f"message {kind}", attributes={"role": role}, children=[tr(text)]
                )


@solara.component
def Player(shown: Shown, apply: Callable[[Change], None]) -> None:
    PlayerWidget.element(
        shown=solara.use_memo(lambda: _for_the_browser(shown), [shown.key, language.value]),
        on_edit=lambda edit: apply(lambda work: work.with_plan(edit["rows"], edit["step"])),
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
    return {"run": shown.key, "scene": scene(shown.run, language.value), "editor": editor}
