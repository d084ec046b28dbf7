"""The Norms page: a form on the left, and the sheet that answers it on the right."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import solara
import solara.lab

from station_abm.errors import InputError
from station_abm.files.source import Uploads
from station_abm.norms.calibration import FITTED
from station_abm.report.sheet import Sheet
from station_abm.texts import Text, joined
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.norms.questions import LABELS, QUESTIONS, FormValues, NormQuestion, fitted
from station_abm.web.sheet_view import SheetView
from station_abm.web.walkthrough.state import state as walkthrough

_TIMING_FILE = "timing.yaml"

_asked = solara.reactive("half-run")
_forms: solara.Reactive[dict[str, FormValues]] = solara.reactive({})


class _Answered(NamedTuple):
    values: FormValues
    sheet: Sheet


@solara.component
def Page() -> None:
    """A button for each question, above the one that is asked."""
    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar"]):
            for name, question in QUESTIONS.items():
                choose = partial(_asked.set, name)
                solara.Button(tr(question.title), on_click=choose, color="primary", text=name != _asked.value)
        Answer(_asked.value).key(_asked.value)


@solara.component
def Answer(name: str) -> None:
    """A question's form beside its sheet. The last sheet stays while the form has a fault."""
    question = QUESTIONS[name]
    values = _forms.value.get(name, question.start)
    answered: solara.Reactive[_Answered | None] = solara.use_reactive(None)
    problem = solara.use_reactive("")

    def change(key: str, value: Any) -> None:
        _forms.set({**_forms.value, name: {**values, key: value}})

    def upload(picked: controls.Picked) -> None:
        try:
            files = picked()
            change("file", Uploads(files).read(next(iter(files))))
        except InputError as error:
            problem.set(error.message)

    def work_out() -> None:
        try:
            answered.set(_Answered(values, question.sheet(values)))
            problem.set("")
        except InputError as error:
            problem.set(error.message)

    task = solara.lab.use_task(work_out, dependencies=[values])
    with solara.Div(classes=["contents"]):
        solara.ProgressLinear(task.pending)
        with solara.Div(classes=["messages"]):
            if problem.value:
                controls.message("problem", problem.value)
        with solara.Row(gap="0", classes=["stage"]):
            with solara.Column(gap="12px", classes=["task"]):
                _upload_button(question, values, upload)
                _fields(values, change)
                if answered.value:
                    _downloads(name, answered.value)
            if answered.value:
                SheetView(answered.value.sheet)


def _upload_button(
    question: NormQuestion, values: FormValues, upload: Callable[[controls.Picked], None]
) -> None:
    if not question.upload:
        return
    label, hint = question.upload
    file = values["file"]
    if file:
        label = joined(label, file.name, by=": ")
    controls.upload(label, hint, upload)
    controls.caption(hint, "hint")
    if question.example and file is question.start["file"]:
        controls.caption(question.example, "hint")


def _fields(values: FormValues, change: Callable[[str, Any], None]) -> None:
    if "lead" in values and values["file"]:
        solara.Button(tr(Text("Without a layout")), on_click=lambda: change("file", None), outlined=True)
    if "model" in values:
        models = {model: model for model in FITTED}
        controls.choice(Text("Half-run model"), models, values["model"], partial(change, "model"))
    unused = "throat_m" if values.get("file") else "lead"  # a layout has its own throat
    for key, value in values.items():
        if key in LABELS and key != unused:
            controls.field(LABELS[key], value, partial(change, key))


def _downloads(name: str, answered: _Answered) -> None:
    values, sheet = answered
    code = language.value
    version = (id(sheet), hash(tuple(values.values())), code)
    controls.heading(Text("Download"))
    controls.download(Text("Tables"), f"{name}.xlsx", lambda: sheet.xlsx(code), version)
    controls.download(Text("Page"), f"{name}.html", lambda: sheet.html(code).encode(), version)
    if name == "calibration":
        controls.download(Text("Timing"), _TIMING_FILE, lambda: fitted(values).as_yaml(), version)
        with solara.Link("/"):
            use = partial(_use_in_walkthrough, values)
            solara.Button(tr(Text("Use in the Walkthrough")), on_click=use, color="primary")


def _use_in_walkthrough(values: FormValues) -> None:
    timing = fitted(values).as_yaml()
    walkthrough.apply(lambda inputs: inputs.with_file(_TIMING_FILE, timing).with_timing(model=_TIMING_FILE))
