"""The Norms page: a form on the left, and the sheet that answers it on the right."""

from functools import partial

import solara

from station_abm.errors import InputError
from station_abm.files.cells import is_named_as_table
from station_abm.norms.calibration import FITTED
from station_abm.report.sheet import Sheet
from station_abm.texts import Text, joined
from station_abm.web import controls, tab
from station_abm.web.language import language, tr
from station_abm.web.norms.questions import LABELS, METHODS, QUESTIONS, fitted
from station_abm.web.norms.state import AskedNorm, state
from station_abm.web.scenario_bar import PageMessages
from station_abm.web.sheet_view import SheetView
from station_abm.web.table_preview import PreviewButton, PreviewedTables
from station_abm.web.walkthrough.state import state as walkthrough


@solara.component
def Page() -> None:
    """A button for each question, above the one that is asked."""
    chosen, choose = solara.use_state(state.last_asked())
    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar"]):
            for name, question in QUESTIONS.items():
                solara.Button(
                    tr(question.title), on_click=partial(choose, name), color="primary", text=name != chosen
                )
        Answer(chosen).key(chosen)


@solara.component
def Answer(name: str) -> None:
    """A question's form, beside its sheet if it has no fault."""
    asked = state.asked(name)
    answer = state.answer(name)
    with solara.Div(classes=["contents"]):
        PageMessages(state, fault=answer.message if isinstance(answer, InputError) else "")
        with solara.Row(gap="0", classes=["stage"]):
            with solara.Column(gap="12px", classes=["task"]):
                if QUESTIONS[name].upload:
                    with solara.Column(gap="12px").key("file"):
                        _file_controls(asked)
                _fields(asked)
                if isinstance(answer, Sheet):
                    with solara.Column(gap="12px").key("downloads"):
                        _downloads(asked, answer)
            if isinstance(answer, Sheet):
                SheetView(answer).key("sheet")
            else:
                with solara.Div(classes=["not-running"]).key("not running"):
                    saved = Text(
                        "Your inputs are saved. The answer comes back once the fault above is mended."
                    )
                    controls.caption(saved, "next-step")


def _file_controls(asked: AskedNorm) -> None:
    question = QUESTIONS[asked.name]
    assert question.upload
    label, hint = question.upload
    controls.upload(joined(label, asked.file_name or "", by=": "), hint, partial(state.upload, asked.name))
    controls.caption(hint, "hint")
    if question.example and not asked.form.file:
        controls.caption(question.example, "hint")
    project = tab.project()
    is_table = question.columns is not None
    fitting = [
        name
        for name in project.files
        if name not in project.scenarios and is_named_as_table(name) == is_table
    ]
    if fitting:
        files = {name: name for name in fitting}
        with solara.Div().key("files"):
            controls.choice(
                Text("A file of the project"), files, asked.form.file, partial(state.choose_file, asked.name)
            )
    if question.columns and asked.form.file:
        PreviewButton(_previewed(asked)).key("preview")
    if not question.needs_file and asked.file_name:
        without = partial(state.choose_file, asked.name, None)
        solara.Button(tr(Text("Without a layout")), on_click=without, outlined=True).key("without")


def _previewed(asked: AskedNorm) -> PreviewedTables:
    columns = QUESTIONS[asked.name].columns
    assert columns and asked.form.file
    return PreviewedTables(
        columns={asked.form.file: columns},
        read=lambda _: asked.file(),
        encoding_of=lambda _: asked.form.table.get("encoding"),
        set=lambda _, keys, value: state.set_reading(asked.name, keys, value),
        basis=asked,
    )


def _fields(asked: AskedNorm) -> None:
    unused = "throat_m" if asked.file_name else "lead"  # a layout has its own throat
    for key, value in asked.typed.items():
        change = partial(state.set, asked.name, key)
        with solara.Div().key(key):
            if key == "model":
                controls.choice(Text("Half-run model"), {model: model for model in FITTED}, value, change)
            elif key == "kicks":
                controls.choice(LABELS[key], METHODS, value, change)
            elif key != unused:
                controls.field(LABELS[key], value, change)


def _downloads(asked: AskedNorm, sheet: Sheet) -> None:
    code = language.value
    if asked.name == "calibration":
        solara.Button(
            tr(Text("Keep in the project")), on_click=state.keep_calibration, color="primary", outlined=True
        )
        with solara.Link("/"):
            solara.Button(tr(Text("Use in the Walkthrough")), on_click=use_in_walkthrough, color="primary")
    controls.heading(Text("Download"))
    controls.download(Text("Tables"), f"{asked.name}.xlsx", lambda: sheet.xlsx(code))
    controls.download(Text("Page"), f"{asked.name}.html", lambda: sheet.html(code).encode())
    if asked.name == "calibration":
        controls.download(Text("Timing"), "timing.yaml", lambda: fitted(asked.values()).as_yaml())


def use_in_walkthrough() -> None:
    """Keeps the present fit in the project, and times the Walkthrough's task by it."""
    name = state.keep_calibration()
    if name:
        walkthrough.set("timing.model", name)
