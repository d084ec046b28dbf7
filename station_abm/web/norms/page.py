"""The Norms page: a form on the left, and the sheet that answers it on the right."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import solara
import solara.lab

from station_abm.errors import InputError
from station_abm.files.schema import S, validate
from station_abm.files.source import File, Uploads
from station_abm.norms import Traction
from station_abm.norms.calibration import FITTED, Calibration, read_calibration
from station_abm.norms.experiment import read_experiment
from station_abm.norms.measurements import Conditions
from station_abm.report.norms.calibration import calibration_sheet
from station_abm.report.norms.experiment import experiment_sheet
from station_abm.report.norms.half_runs import AXES, bands_sheet, half_run_sheet
from station_abm.report.norms.sorting import TRADITIONAL, SortingQuestion, sorting_sheet
from station_abm.report.sheet import Sheet
from station_abm.studies.sorting_curve import SortingYard
from station_abm.texts import Text, joined
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.scenario_input import shipped
from station_abm.web.sheet_view import SheetView
from station_abm.web.walkthrough.state import state

_TIMING_FILE = "timing.yaml"
_TRACTION = {
    "locomotive_s_per_kmh": Text("Locomotive, s per km/h"),
    "wagon_s_per_kmh": Text("Each wagon, s per km/h"),
}
_LABELS = {
    **AXES,
    **TRADITIONAL,
    **_TRACTION,
    "cuts": Text("Cuts"),
    "throat_m": Text("Throat, m"),
    "lead": Text("Lead"),
}

Given = Mapping[str, Any]  # what the form of one question holds: typed values, and a `file`


class _Question(NamedTuple):
    title: str
    start: Given
    sheet: Callable[[Given], Sheet]
    upload: tuple[str, str] | None = None  # the button's label and hint
    example: str = ""  # where the file that it opens with comes from


def _read(schema: type[S], given: Given) -> S:
    own = {key: value for key, value in given.items() if key in schema.model_fields}
    return validate(schema, own, lambda *keys: _LABELS[keys[0]] if keys else "")


def _sorting(given: Given) -> Sheet:
    train, traction = _read(SortingQuestion, given), _read(Traction, given)
    yard = given["file"] and SortingYard(
        given["file"], train.wagons, train.speed_kmh, traction, given["lead"]
    )
    return sorting_sheet(train, traction, yard)


def _fit(given: Given) -> Calibration:
    return read_calibration(given["file"], given["model"])


def _example(name: str) -> File:
    return Uploads(shipped()).read(name)


_USUAL = Traction().model_dump()
_QUESTIONS = {
    "half-run": _Question(
        Text("Half-run"),
        {"length_m": 150, "wagons": 20, "speed_kmh": 25, **_USUAL},
        lambda given: half_run_sheet(_read(Conditions, given), _read(Traction, given)),
    ),
    "table": _Question(
        Text("Tables"),
        {"speed_kmh": 25, **_USUAL},
        lambda given: bands_sheet(
            _read(Conditions, {**given, "length_m": 1, "wagons": 0}).speed_kmh, _read(Traction, given)
        ),
    ),
    "sorting": _Question(
        Text("Sorting"),
        {"file": _example("fan.yaml"), "lead": None, **SortingQuestion().model_dump(), **_USUAL},
        _sorting,
        controls.LAYOUT_UPLOAD,
    ),
    "factorial": _Question(
        Text("Factorial experiment"),
        {"file": _example("experiment.csv")},
        lambda given: experiment_sheet(read_experiment(given["file"])),
        (Text("Upload"), Text("XLSX or CSV with length_m, wagons, speed_kmh, minutes_1, minutes_2 …")),
        Text("This is the experiment of Lashenyh et al. (2016)."),
    ),
    "calibration": _Question(
        Text("Calibration"),
        {"file": _example("stopwatch.csv"), "model": "kinematic"},
        lambda given: calibration_sheet(_fit(given)),
        (Text("Upload"), Text("XLSX or CSV with length_m, wagons, speed_kmh and time_s")),
        Text("These readings are invented."),
    ),
}

_asked = solara.reactive("half-run")
_forms: solara.Reactive[dict[str, Given]] = solara.reactive({})


@solara.component
def Page() -> None:
    with solara.Div(classes=["contents"]):
        with solara.Row(gap="6px", classes=["toolbar"]):
            for name, question in _QUESTIONS.items():
                choose = partial(_asked.set, name)
                solara.Button(tr(question.title), on_click=choose, color="primary", text=name != _asked.value)
        Answer(_asked.value).key(_asked.value)


@solara.component
def Answer(name: str) -> None:
    question = _QUESTIONS[name]
    given = _forms.value.get(name, question.start)
    last: solara.Reactive[tuple[Given, Sheet] | None] = solara.use_reactive(
        None
    )  # stays while the form has a fault
    problem = solara.use_reactive("")

    def change(key: str, value: Any) -> None:
        _forms.set({**_forms.value, name: {**given, key: value}})

    def upload(picked: controls.Picked) -> None:
        try:
            change("file", Uploads(files := picked()).read(next(iter(files))))
        except InputError as error:
            problem.set(error.message)

    def work_out() -> None:
        try:
            last.set((given, question.sheet(given)))
            problem.set("")
        except InputError as error:
            problem.set(error.message)

    task = solara.lab.use_task(work_out, dependencies=[given])
    with solara.Div(classes=["contents"]):
        solara.ProgressLinear(task.pending)
        with solara.Div(classes=["messages"]):
            if problem.value:
                controls.message("problem", problem.value)
        with solara.Row(gap="0", classes=["stage"]):
            with solara.Column(gap="12px", classes=["task"]):
                _form(question, given, change, upload)
                if last.value:
                    _downloads(name, *last.value)
            if last.value:
                SheetView(last.value[1])


def _form(
    question: _Question, given: Given, change: Callable[[str, Any], None], upload: Callable[..., None]
) -> None:
    if question.upload:
        label, hint = question.upload
        controls.upload(joined(label, given["file"] and given["file"].name, by=": "), hint, upload)
        solara.Text(tr(hint), classes=["hint"])
        if question.example and given["file"] is question.start["file"]:
            solara.Text(tr(question.example), classes=["hint"])
    if "lead" in given and given["file"]:
        solara.Button(tr(Text("Without a layout")), on_click=lambda: change("file", None), outlined=True)
    if "model" in given:
        controls.choice(
            Text("Half-run model"), {n: n for n in FITTED}, given["model"], partial(change, "model")
        )
    unused = "throat_m" if given.get("file") else "lead"  # a layout has its own throat
    for key in (key for key in given if key in _LABELS and key != unused):
        controls.field(_LABELS[key], given[key], partial(change, key))


def _downloads(name: str, given: Given, sheet: Sheet) -> None:
    code = language.value
    version = id(sheet), hash(tuple(given.values())), code
    solara.Text(tr(Text("Download")), classes=["heading"])
    controls.download(Text("Tables"), f"{name}.xlsx", lambda: sheet.xlsx(code), version)
    controls.download(Text("Page"), f"{name}.html", lambda: sheet.html(code).encode(), version)
    if name == "calibration":
        controls.download(Text("Timing"), _TIMING_FILE, lambda: _fit(given).as_yaml(), version)

        def use() -> None:
            timing = _fit(given).as_yaml()
            state.apply(lambda inputs: inputs.with_file(_TIMING_FILE, timing).with_timing(model=_TIMING_FILE))

        with solara.Link("/"):
            solara.Button(tr(Text("Use in the Walkthrough")), on_click=use, color="primary")
