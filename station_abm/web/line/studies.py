"""The page's studies. Each is started by a button, and its result is kept until the scenario changes."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import solara

from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.report.line.planner import planner_sheet
from station_abm.report.line.studies import bottleneck_sheet, capacity_sheet, mix_sheet
from station_abm.report.sheet import Sheet
from station_abm.studies.line.capacity import capacity
from station_abm.studies.line.mix import mix
from station_abm.studies.line.planner import plan_windows
from station_abm.studies.line.stops import bottleneck
from station_abm.studies.line.trials import prepared_line
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.line.form import works_fields
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.state import state
from station_abm.web.long_work import LongWork
from station_abm.web.sheet_view import SheetView

_REPLICATIONS = {count: count for count in ("3", "10", "30")}
_replications = solara.reactive("3")  # of the window planner


class StudyResult(NamedTuple):
    """What a study has found."""

    sheet: Sheet
    changes: Mapping[str, Any] | None = None  # that make the scenario follow its advice


class LineStudy(NamedTuple):
    """A study that the page offers."""

    title: str
    about: str  # shown until it has a result
    run: Callable[[LineInput, ProgressCallback], StudyResult]


class _KeptResult(NamedTuple):
    result: StudyResult
    run_key: str  # of the run that was shown when the study began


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
    plan = plan_windows(inputs.draft, int(_replications.value), workers=None, on_progress=on_progress)
    return StudyResult(planner_sheet(plan), plan.best.option.changes())


STUDIES = {
    "bottleneck": LineStudy(
        Text("Bottleneck"),
        Text("Finds the station with the longest stop, the most standing and the slowest approach."),
        _bottleneck,
    ),
    "capacity": LineStudy(
        Text("Capacity"),
        Text("Finds how many trains a day can reach the port, and how long it may hold each."),
        _capacity,
    ),
    "mix": LineStudy(
        Text("Mixed trains"),
        Text("Sets the capacity for mixed trains beside the one-mass formula."),
        _mix,
    ),
    "planner": LineStudy(
        Text("Window planner"),
        Text(
            "Ranks windows of each length, combined works and measures by cost, and finds the hour to start."
        ),
        _planner,
    ),
}
_kept: solara.Reactive[dict[str, _KeptResult]] = solara.reactive({})  # by the study's key


@solara.component
def StudyView(key: str, show_picture: Callable[[], None]) -> None:
    """The button that runs one of `STUDIES`, beside its last result."""
    study = STUDIES[key]
    kept = _kept.value.get(key)

    def start(on_progress: ProgressCallback) -> None:
        shown = state.shown()
        with suppress(Stopped):
            result = study.run(shown.inputs, on_progress)
            _kept.set(_kept.value | {key: _KeptResult(result, shown.key)})

    with solara.Row(gap="0", classes=["line-study"]):
        with solara.Column(gap="12px", classes=["task"]):
            LongWork(Text("Run the study"), start, state.problem).key(key)
            if kept:
                _result_controls(key, kept, show_picture)
            if key == "planner":
                works_fields(state.inputs())
                controls.choice(Text("Replications"), _REPLICATIONS, _replications.value, _replications.set)
        if kept:
            SheetView(kept.result.sheet)
        else:
            SheetView(Sheet(study.title, [study.about], []))


def _result_controls(key: str, kept: _KeptResult, show_picture: Callable[[], None]) -> None:
    sheet, changes = kept.result
    code = language.value

    def follow_advice() -> None:
        state.apply(lambda inputs: inputs.with_values(changes or {}))
        show_picture()

    if kept.run_key != state.shown().key:
        controls.caption(Text("The scenario has changed since this result."), "stale")
    if changes:
        label = Text("Watch the cheapest option")
        solara.Button(tr(label), on_click=follow_advice, outlined=True, color="primary")
    version = (kept.run_key, code)
    controls.download(Text("Download"), f"{key}.xlsx", lambda: sheet.xlsx(code), version)
    controls.download(Text("Download"), f"{key}.html", lambda: sheet.html(code).encode(), version)
