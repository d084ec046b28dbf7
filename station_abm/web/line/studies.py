"""The page's studies. Each is started by a button, and its result is kept until the scenario changes."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import solara

from station_abm.core.progress import ProgressCallback
from station_abm.report.line.planner import planner_sheet
from station_abm.report.line.studies import bottleneck_sheet, capacity_sheet, mix_sheet
from station_abm.report.sheet import Sheet
from station_abm.studies.line.capacity import capacity
from station_abm.studies.line.mix import mix
from station_abm.studies.line.planner import plan_windows
from station_abm.studies.line.stops import bottleneck
from station_abm.studies.line.trials import Stopped, prepared_line
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.line.form import works_fields
from station_abm.web.line.inputs import LineInput, state
from station_abm.web.long_work import LongWork
from station_abm.web.sheet_view import SheetView

_REPLICATIONS = {count: count for count in ("3", "10", "30")}
_replications = solara.reactive("3")  # of the window planner


class StudyResult(NamedTuple):
    sheet: Sheet
    changes: Mapping[str, Any] | None = None  # that make the scenario follow its advice


class LineStudy(NamedTuple):
    title: str
    about: str
    run: Callable[[LineInput, ProgressCallback], StudyResult]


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
        lambda inputs, on_progress: StudyResult(
            bottleneck_sheet(bottleneck(prepared_line(inputs.draft), on_progress))
        ),
    ),
    "capacity": LineStudy(
        Text("Capacity"),
        Text("Finds how many trains a day can reach the port, and how long it may hold each."),
        lambda inputs, on_progress: StudyResult(
            capacity_sheet(capacity(inputs.draft, on_progress=on_progress))
        ),
    ),
    "mix": LineStudy(
        Text("Mixed trains"), Text("Sets the capacity for mixed trains beside the one-mass formula."), _mix
    ),
    "planner": LineStudy(
        Text("Window planner"),
        Text(
            "Ranks windows of each length, combined works and measures by cost, and finds the hour to start."
        ),
        _planner,
    ),
}
_found: solara.Reactive[dict[str, tuple[str, StudyResult]]] = solara.reactive(
    {}
)  # with the run that it is for


@solara.component
def StudyView(key: str, watch: Callable[[], None]) -> None:
    """`watch` turns to the picture."""
    study, shown = STUDIES[key], state.shown()
    run_key, found = _found.value.get(key, ("", None))

    def start(on_progress: ProgressCallback) -> None:
        now = state.shown()
        with suppress(Stopped):
            result = study.run(now.inputs, on_progress)
            _found.set(_found.value | {key: (now.key, result)})

    def follow() -> None:
        state.apply(lambda inputs: inputs.with_values(found.changes or {}) if found else inputs)
        watch()

    with solara.Row(gap="0", classes=["line-study"]):
        with solara.Column(gap="12px", classes=["task"]):
            LongWork(Text("Run the study"), start, state.problem).key(key)
            if found:
                if run_key != shown.key:
                    controls.caption(Text("The scenario has changed since this result."), "stale")
                if found.changes:
                    solara.Button(
                        tr(Text("Watch the cheapest option")), on_click=follow, outlined=True, color="primary"
                    )
                version, sheet, code = (run_key, language.value), found.sheet, language.value
                controls.download(Text("Download"), f"{key}.xlsx", lambda: sheet.xlsx(code), version)
                controls.download(Text("Download"), f"{key}.html", lambda: sheet.html(code).encode(), version)
            if key == "planner":
                works_fields(state.inputs())
                controls.choice(Text("Replications"), _REPLICATIONS, _replications.value, _replications.set)
        SheetView(found.sheet if found else Sheet(study.title, [study.about], []))
