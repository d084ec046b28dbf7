"""The studies that the Accumulation page offers."""

from typing import Any

from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.report.accumulation.sheets import search_sheet, side_by_side_sheet
from station_abm.studies.accumulation import SearchResult, SideBySide, adoption, search
from station_abm.texts import Text
from station_abm.web.accumulation.state import AccumulationInput
from station_abm.web.study_view import PageStudy, StudyResult

USE_THE_SETTING = Text("Use this setting")
_REPLICATIONS = 10


def advice_of(result: SideBySide | SearchResult) -> dict[str, Any] | None:
    """The keys that give the scenario the recommended setting, unless that is its own."""
    if result.best is None or result.best is result.own:
        return None
    return adoption(result.trials.prepared.settings, result.best.departures)


def _check(inputs: AccumulationInput, on_progress: ProgressCallback) -> StudyResult:
    study = inputs.study.replicated(inputs.draft, _REPLICATIONS, on_progress=on_progress)
    if not study.own.runs and not inputs.log:
        raise Stopped
    return StudyResult(side_by_side_sheet(study), advice_of(study))


def _search(inputs: AccumulationInput, on_progress: ProgressCallback) -> StudyResult:
    result = search(inputs.draft, on_progress=on_progress)
    return StudyResult(search_sheet(result), advice_of(result))


CHECK = PageStudy(
    "check",
    Text("Check over 10 runs"),
    Text("Runs the policies on ten random streams of wagons, and gives each figure its 95 % interval."),
    _check,
    USE_THE_SETTING,
)
SEARCH = PageStudy(
    "search",
    Text("Find the cheapest"),
    Text("Finds the cheapest policy, number of slots and size of train that meets the reliability target."),
    _search,
    USE_THE_SETTING,
)
