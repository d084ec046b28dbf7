"""The questions that the Norms page answers: what each form starts with, and the sheet that it gives."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from station_abm.files.columns import Columns
from station_abm.files.schema import S, validate
from station_abm.norms import Traction
from station_abm.norms.calibration import STOPWATCH_COLUMNS, Calibration, read_calibration
from station_abm.norms.experiment import read_experiment
from station_abm.norms.experiment_table import EXPERIMENT_COLUMNS
from station_abm.norms.measurements import Conditions
from station_abm.report.norms.calibration import calibration_sheet
from station_abm.report.norms.experiment import experiment_sheet
from station_abm.report.norms.half_runs import AXES, bands_sheet, half_run_sheet
from station_abm.report.norms.hump_design import HUMP_LABELS, hump_sheet
from station_abm.report.norms.jobs import (
    JOB_LABELS,
    KICKS,
    PUSHING_BACK,
    HumpJobs,
    LeadJobs,
    hump_cycle_sheet,
    lead_sheet,
)
from station_abm.report.norms.sorting import TRADITIONAL, SortingQuestion, sorting_sheet
from station_abm.report.sheet import Sheet
from station_abm.studies.hump_design.check import check_hump
from station_abm.studies.hump_design.runners import HumpQuestion
from station_abm.studies.sorting_curve import SortingYard
from station_abm.texts import Text
from station_abm.track.load import cached_layout
from station_abm.web import controls

_TRACTION = {
    "locomotive_s_per_kmh": Text("Locomotive, s per km/h"),
    "wagon_s_per_kmh": Text("Each wagon, s per km/h"),
}
LABELS = {
    **AXES,
    **TRADITIONAL,
    **_TRACTION,
    **JOB_LABELS,
    **HUMP_LABELS,
    "cuts": Text("Cuts"),
    "throat_m": Text("Throat, m"),
    "lead": Text("Lead"),
}
METHODS = {"true": KICKS, "false": PUSHING_BACK}  # by the value of `kicks`

FormValues = Mapping[str, Any]  # what the form of one question holds: typed values, and a `file`


class NormQuestion(NamedTuple):
    """One tab of the page."""

    title: str
    start: FormValues
    sheet: Callable[[FormValues], Sheet]
    upload: tuple[str, str] | None = None  # the button's label and hint
    columns: Columns | None = None  # if its file is a table
    example_file: str | None = None  # the shipped one that it opens with
    example: str = ""  # where that comes from
    needs_file: bool = True  # if it takes one


def fitted(values: FormValues) -> Calibration:
    """The form's model, fitted to its file of readings."""
    return read_calibration(values["file"], values["model"])


def _checked(schema: type[S], values: FormValues) -> S:
    """Those of the values that a schema has. An error names a value by its field's label."""

    def place(*keys: Any) -> str:
        return LABELS[keys[0]] if keys else ""

    own_values = {key: value for key, value in values.items() if key in schema.model_fields}
    return validate(schema, own_values, place)


def _half_run(values: FormValues) -> Sheet:
    return half_run_sheet(_checked(Conditions, values), _checked(Traction, values))


def _tables(values: FormValues) -> Sheet:
    any_half_run = _checked(Conditions, {**values, "length_m": 1, "wagons": 0})  # to check the speed
    return bands_sheet(any_half_run.speed_kmh, _checked(Traction, values))


def _sorting(values: FormValues) -> Sheet:
    train = _checked(SortingQuestion, values)
    traction = _checked(Traction, values)
    yard = None
    if values["file"]:
        yard = SortingYard(values["file"], train.wagons, train.speed_kmh, traction, values["lead"])
    return sorting_sheet(train, traction, yard)


def _lead_jobs(values: FormValues) -> Sheet:
    return lead_sheet(_checked(LeadJobs, values))


def _hump_jobs(values: FormValues) -> Sheet:
    return hump_cycle_sheet(_checked(HumpJobs, values))


def _hump_design(values: FormValues) -> Sheet:
    file = values["file"]
    return hump_sheet(check_hump(cached_layout(file, None), _checked(HumpQuestion, values), file.name))


def _experiment(values: FormValues) -> Sheet:
    return experiment_sheet(read_experiment(values["file"]))


def _calibration(values: FormValues) -> Sheet:
    return calibration_sheet(fitted(values))


_USUAL_TRACTION = Traction().model_dump()
QUESTIONS = {
    "half-run": NormQuestion(
        title=Text("Half-run"),
        start={"length_m": 150, "wagons": 20, "speed_kmh": 25, **_USUAL_TRACTION},
        sheet=_half_run,
    ),
    "table": NormQuestion(
        title=Text("Tables"),
        start={"speed_kmh": 25, **_USUAL_TRACTION},
        sheet=_tables,
    ),
    "sorting": NormQuestion(
        title=Text("Sorting"),
        start={
            "lead": None,
            **SortingQuestion().model_dump(),
            **_USUAL_TRACTION,
        },
        sheet=_sorting,
        upload=controls.LAYOUT_UPLOAD,
        example_file="fan.yaml",
        needs_file=False,
    ),
    "lead": NormQuestion(
        title=Text("Jobs on a lead"),
        start=LeadJobs().model_dump() | {"kicks": "true"},
        sheet=_lead_jobs,
    ),
    "hump": NormQuestion(title=Text("Hump cycle"), start=HumpJobs().model_dump(), sheet=_hump_jobs),
    "hump-design": NormQuestion(
        title=Text("Hump design"),
        start=HumpQuestion().model_dump(),
        sheet=_hump_design,
        upload=controls.LAYOUT_UPLOAD,
        example_file="small.yaml",
        example=Text("This hump is invented."),
    ),
    "factorial": NormQuestion(
        title=Text("Factorial experiment"),
        start={},
        columns=EXPERIMENT_COLUMNS,
        example_file="experiment.csv",
        sheet=_experiment,
        upload=(Text("Upload"), Text("XLSX or CSV with length_m, wagons, speed_kmh, minutes_1, minutes_2 …")),
        example=Text("This is the experiment of Lashenyh et al. (2016)."),
    ),
    "calibration": NormQuestion(
        title=Text("Calibration"),
        start={"model": "kinematic"},
        columns=STOPWATCH_COLUMNS,
        example_file="stopwatch.csv",
        sheet=_calibration,
        upload=(Text("Upload"), Text("XLSX or CSV with length_m, wagons, speed_kmh and time_s")),
        example=Text("These readings are invented."),
    ),
}
