"""A visitor's line scenario, and the edits that the page makes to it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any, Self

from station_abm.errors import InputError, Problems, at
from station_abm.files.document import dump_document
from station_abm.files.source import bare_name
from station_abm.files.times import DAY_S, clock_time
from station_abm.scenario.line import LineRun, LineScenario
from station_abm.scenario.line.layout import read_form
from station_abm.texts import Text
from station_abm.web.scenario_input import ScenarioInput

MAX_DAYS = 100  # each change is run while the visitor waits
_NEW_WINDOW_H = 8
_BEYOND_LAST_KM = 10  # where a station is added after the last one


@dataclass(frozen=True, eq=False)
class LineInput(ScenarioInput[LineScenario]):
    """A line scenario with its files."""

    kind = "line"

    def run(self) -> LineRun:
        """Runs the scenario, unless it has too many days to wait for."""
        if self.settings.days > MAX_DAYS:
            cause = Text("the page runs up to {n} days. For more, use `station-abm run`.", n=MAX_DAYS)
            raise InputError(at(self.draft.document.place("days"), cause))
        run = super().run()
        assert isinstance(run, LineRun)
        return run

    @cached_property
    def layout(self) -> dict[str, Any]:
        """The keys of the line's file, whether that is YAML or a table."""
        form, _ = read_form(self.draft.table(self.settings.layout), Problems())
        return form.model_dump(exclude_unset=True, exclude_none=True)

    def with_station(self, index: int, key: str, value: str | None) -> Self:
        """A copy in which one key of a station has another value. An empty one takes the key out."""
        station = self.layout["stations"][index] | {key: value}
        filled = {name: kept for name, kept in station.items() if kept}
        return self._with_station_replaced(index, [{"km": 0} | filled])

    def with_station_after(self, index: int) -> Self:
        """A copy with a new station halfway to the next one, or beyond the last."""
        station, *later = self.layout["stations"][index:]
        km = station["km"] + _BEYOND_LAST_KM
        if later:
            km = (station["km"] + later[0]["km"]) / 2
        km = round(km, 3)
        added = {"name": f"{km:g} km", "km": km, "tracks": 2}
        return self._with_station_replaced(index, [station, added])

    def without_station(self, index: int) -> Self:
        """A copy without one station."""
        return self._with_station_replaced(index, [])

    def _with_station_replaced(self, index: int, instead: list[Mapping[str, Any]]) -> Self:
        stations = list(self.layout["stations"])
        stations[index : index + 1] = instead
        name = f"{PurePath(bare_name(self.settings.layout)).stem}.yaml"
        changed = self.with_upload("layout", {name: dump_document(self.layout | {"stations": stations})})
        _ = changed.layout  # a value that the form refuses is not kept
        return changed

    def with_window(self, between: list[str], start_s: float) -> Self:
        """A copy with a new window on the down track, on one day. `start_s` is from the first midnight."""
        days_before, time_of_day_s = divmod(start_s, DAY_S)
        window = {
            "between": between,
            "track": "down",
            "start": clock_time(time_of_day_s),
            "hours": _NEW_WINDOW_H,
            "days": [int(days_before) + 1],
        }
        return self.with_added("windows", window)

    def with_window_moved(self, index: int, between: list[str], shift_s: float) -> Self:
        """A copy with a window moved on each of its days. One dragged over midnight takes its days along."""
        window = self.settings.windows[index]
        days_later, start_s = divmod(window.start + shift_s, DAY_S)
        keys = {**self.data["windows"][index], "between": between, "start": clock_time(start_s)}
        if window.days:
            keys["days"] = sorted({max(day + int(days_later), 1) for day in window.days})
        return self.with_value(f"windows.{index}", keys)
