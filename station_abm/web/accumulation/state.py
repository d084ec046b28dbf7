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
    kind = "accumulation"

    @cached_property
    def study(self) -> SideBySide:
        return side_by_side(prepared_accumulation(self.draft))

    def run(self) -> AccumulationRun:
        return self.study.trials.prepared.run()

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """A new log is replayed whole, with slots to suit its flow."""
        inputs = super().with_upload(key, files)
        if key != "wagons":
            return inputs
        return inputs.changed(name=None, days=None, slots_per_day=None, date_order=None, destination=None)

    def without_log(self, wagons_per_day: float) -> Self:
        return self.changed(wagons=None, wagons_per_day=max(round(wagons_per_day, 2), 0.01), name=None)


state: PageState[AccumulationInput, AccumulationRun] = PageState(AccumulationInput, "transfer-odesa.yaml")
# Each is kept with the key of the run that it was made for, and is dropped with that.
_replicated: solara.Reactive[tuple[str, SideBySide] | None] = solara.reactive(None)
_found: solara.Reactive[tuple[str, SearchResult] | None] = solara.reactive(None)


def shown_study() -> SideBySide:
    shown, replicated = state.shown(), _replicated.value
    return replicated[1] if replicated and replicated[0] == shown.key else shown.inputs.study


def shown_search() -> SearchResult | None:
    return _found.value[1] if _found.value and _found.value[0] == state.shown().key else None


def add_intervals(on_progress: ProgressCallback) -> None:
    shown = state.shown()
    _replicated.set(
        (shown.key, shown.inputs.study.replicated(shown.inputs.draft, REPLICATIONS, on_progress=on_progress))
    )


def find_cheapest(on_progress: ProgressCallback) -> None:
    shown = state.shown()
    _found.set((shown.key, search(shown.inputs.draft, on_progress=on_progress)))


def close_search() -> None:
    _found.set(None)


def use_best() -> None:
    if best := (shown_search() or shown_study()).best:
        keys = {key: value or None for key, value in overrides(best.departures).items()}
        state.apply(lambda _: state.shown().inputs.changed(**keys))
