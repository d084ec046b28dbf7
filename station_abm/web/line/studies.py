"""The studies that the Line page offers."""

from dataclasses import replace
from typing import Any

from station_abm.core.progress import ProgressCallback
from station_abm.report.line.planner import planner_sheet
from station_abm.report.line.studies import bottleneck_sheet, capacity_sheet, mix_sheet
from station_abm.studies.line.capacity import capacity
from station_abm.studies.line.mix import mix
from station_abm.studies.line.planner import plan_windows
from station_abm.studies.line.stops import bottleneck
from station_abm.studies.line.trials import prepared_line
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.line.form import works_fields
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.season import SEASON
from station_abm.web.line.state import state
from station_abm.web.schema_form import key_controls
from station_abm.web.study_view import PageStudy, StudyResult

_REPLICATIONS = {count: count for count in ("3", "10", "30")}


def _bottleneck(inputs: LineInput, on_progress: ProgressCallback) -> StudyResult:
    study = bottleneck(prepared_line(inputs.draft), on_progress)
    return StudyResult(bottleneck_sheet(study))


def _capacity(inputs: LineInput, on_progress: ProgressCallback) -> StudyResult:
    study = capacity(inputs.draft, on_progress=on_progress)
    return StudyResult(capacity_sheet(study))


def _mix(inputs: LineInput, on_progress: ProgressCallback) -> StudyResult:
    prepared = prepared_line(inputs.draft)
    return StudyResult(mix_sheet(prepared.plan, mix(prepared, on_progress)))


def _planner(inputs: LineInput, on_progress: ProgressCallback) -> StudyResult:
    plan = plan_windows(inputs.draft, int(inputs.replications), workers=None, on_progress=on_progress)
    return StudyResult(planner_sheet(plan), plan.best.option.changes())


def _capacity_settings() -> None:
    key_controls(state, "required_per_day", "occupation_h")


def _planner_settings() -> None:
    def choose(count: Any) -> None:
        state.apply(lambda inputs: replace(inputs, replications=count))

    works_fields()
    controls.choice(Text("Replications"), _REPLICATIONS, state.inputs().replications, choose)


STUDIES = (
    PageStudy(
        "bottleneck",
        Text("Bottleneck"),
        Text("Finds the station with the longest stop, the most standing and the slowest approach."),
        _bottleneck,
    ),
    PageStudy(
        "capacity",
        Text("Capacity"),
        Text("Finds how many trains a day can reach the port, and how long it may hold each."),
        _capacity,
        settings=_capacity_settings,
    ),
    PageStudy(
        "mix",
        Text("Mixed trains"),
        Text("Sets the capacity for mixed trains beside the one-mass formula."),
        _mix,
    ),
    PageStudy(
        "planner",
        Text("Window planner"),
        Text(
            "Ranks windows of each length, combined works and measures by cost, and finds the hour to start."
        ),
        _planner,
        advice_label=Text("Watch the cheapest option"),
        settings=_planner_settings,
    ),
    SEASON,
)
