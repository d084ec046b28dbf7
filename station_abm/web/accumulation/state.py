"""The visitor's accumulation scenario, and the studies made of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import solara

from station_abm.core.progress import ProgressCallback
from station_abm.scenario.accumulation import AccumulationRun, AccumulationSettings
from station_abm.studies.accumulation import (
    SearchResult,
    SideBySide,
    overrides,
    prepared_accumulation,
    search,
    side_by_side,
)
from station_abm.web.page_state import PageState
from station_abm.web.scenario_input import ScenarioInput

REPLICATIONS = 10


@dataclass(frozen=True, eq=False)
class AccumulationInput(ScenarioInput[AccumulationSettings]):
    """An accumulation scenario with its files."""

    kind = "accumulation"

    @cached_property
    def study(self) -> SideBySide:
        """Its own policy beside the others, on the same wagons."""
        return side_by_side(prepared_accumulation(self.draft))

    def run(self) -> AccumulationRun:
        """Runs its own policy, on the arrivals that the study has already drawn."""
        return self.study.trials.prepared.run()

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """A copy that uses uploaded files. A new log is replayed whole, with slots to suit its flow."""
        inputs = super().with_upload(key, files)
        if key != "wagons":
            return inputs
        return inputs.changed(name=None, days=None, slots_per_day=None, date_order=None, destination=None)

    def without_log(self, wagons_per_day: float) -> Self:
        """A copy with a random flow of this size in the place of its log."""
        return self.changed(wagons=None, wagons_per_day=max(round(wagons_per_day, 2), 0.01), name=None)


state: PageState[AccumulationInput, AccumulationRun] = PageState(AccumulationInput, "transfer-odesa.yaml")
# Each is kept under the key of the run that it was made for, and is not shown with another.
_replicated: solara.Reactive[dict[str, SideBySide]] = solara.reactive({})
_searched: solara.Reactive[dict[str, SearchResult]] = solara.reactive({})


def shown_study() -> SideBySide:
    """The policies side by side for the shown run, with intervals once those have been asked for."""
    shown = state.shown()
    return _replicated.value.get(shown.key, shown.inputs.study)


def shown_search() -> SearchResult | None:
    """The result of a search for the shown run, if one is open."""
    return _searched.value.get(state.shown().key)


def add_intervals(on_progress: ProgressCallback) -> None:
    """Replicates the shown study."""
    shown = state.shown()
    study = shown.inputs.study.replicated(shown.inputs.draft, REPLICATIONS, on_progress=on_progress)
    _replicated.set({shown.key: study})


def find_cheapest(on_progress: ProgressCallback) -> None:
    """Searches for the cheapest setting of the shown scenario, and opens the result."""
    shown = state.shown()
    result = search(shown.inputs.draft, on_progress=on_progress)
    _searched.set({shown.key: result})


def close_search() -> None:
    """Goes back to the policies side by side."""
    _searched.set({})


def use_best() -> None:
    """Makes the recommended setting the visitor's own."""
    result = shown_search() or shown_study()
    if result.best:
        keys = {key: value or None for key, value in overrides(result.best.departures).items()}
        state.apply(lambda _: state.shown().inputs.changed(**keys))
