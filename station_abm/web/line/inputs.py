"""A visitor's line scenario, the edits that the page makes to it, and the desk that it lies on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any, Self

from station_abm.errors import InputError, Problems, at
from station_abm.files.document import dump_document
from station_abm.files.source import bare_name
from station_abm.files.times import DAY_S, clock_time
from station_abm.report.line.results import effect
from station_abm.scenario.line import LineRun, LineScenario
from station_abm.scenario.line.layout import read_form
from station_abm.texts import Text
from station_abm.web.page_state import PageState, ShownRun
from station_abm.web.scenario_input import ScenarioInput

MAX_DAYS = 100  # each change is run while the visitor waits
_NEW_WINDOW_H = 8


@dataclass(frozen=True, eq=False)
class LineInput(ScenarioInput[LineScenario]):
    kind = "line"

    def run(self) -> LineRun:
        if self.settings.days > MAX_DAYS:
            cause = Text("the page runs up to {n} days. For more, use `station-abm run`.", n=MAX_DAYS)
            raise InputError(at(self.draft.document.place("days"), cause))
        run = super().run()
        assert isinstance(run, LineRun)
        return run

    @cached_property
    def layout(self) -> dict[str, Any]:
        """Its keys, whether it is YAML or a table."""
        form, _ = read_form(self.folder.read(self.settings.layout), Problems())
        return form.model_dump(exclude_unset=True, exclude_none=True)

    def with_station(self, i: int, key: str, value: str | None) -> Self:
        station = {name: kept for name, kept in (self.layout["stations"][i] | {key: value}).items() if kept}
        return self._with_stations(i, {"km": 0} | station)

    def with_station_after(self, i: int) -> Self:
        """Halfway to the next one, or 10 km beyond the last."""
        this, *later = self.layout["stations"][i:]
        km = round((this["km"] + later[0]["km"]) / 2 if later else this["km"] + 10, 3)
        return self._with_stations(i, this, {"name": f"{km:g} km", "km": km, "tracks": 2})

    def without_station(self, i: int) -> Self:
        return self._with_stations(i)

    def _with_stations(self, i: int, *instead: Mapping[str, Any]) -> Self:
        stations = [*self.layout["stations"][:i], *instead, *self.layout["stations"][i + 1 :]]
        name = f"{PurePath(bare_name(self.settings.layout)).stem}.yaml"
        changed = self.with_upload("layout", {name: dump_document(self.layout | {"stations": stations})})
        _ = changed.layout  # a value that the form refuses is not kept
        return changed

    def with_window(self, between: list[str], start_s: float) -> Self:
        day, of_day_s = divmod(start_s, DAY_S)
        window = {"between": between, "track": "down", "start": clock_time(of_day_s), "hours": _NEW_WINDOW_H}
        return self.with_added("windows", window | {"days": [int(day) + 1]})

    def with_window_moved(self, i: int, between: list[str], shift_s: float) -> Self:
        """On each of its days. One that is dragged over midnight takes its days along."""
        window = self.settings.windows[i]
        later, start_s = divmod(window.start + shift_s, DAY_S)
        values = {"between": between, "start": clock_time(start_s)}
        days = window.days and {"days": sorted({max(day + int(later), 1) for day in window.days})}
        return self.with_value(f"windows.{i}", {**self.data["windows"][i], **values, **(days or {})})


class LinePageState(PageState[LineInput, LineRun]):
    def edit(self, change: Callable[[LineInput], LineInput]) -> None:
        """As `apply`, and then says what the change has done."""
        before = self.shown()
        self.apply(change)
        after = self.shown()
        if after is not before and after.run.kpis != before.run.kpis:
            inputs = replace(after.inputs, notice=effect(before.run, after.run, Text("With this change")))
            self._inputs.set(inputs)
            self._shown.set(ShownRun(inputs, after.run, key=after.key))

    def set(self, dotted: str, value: object) -> None:
        self.edit(lambda inputs: inputs.with_value(dotted, value))

    def section(self, i: int) -> list[str]:
        return [station.name for station in self.shown().run.prepared.plan.stations[i : i + 2]]


state = LinePageState(LineInput, "windows.yaml")
