"""A visitor's line scenario, the edits that the page makes to it, and the desk that it lies on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from station_abm.errors import InputError, at
from station_abm.files.document import dump_document, read_document
from station_abm.files.times import DAY_S, clock_time
from station_abm.report.line.results import effect
from station_abm.scenario.line import LineRun, LineScenario
from station_abm.texts import Text
from station_abm.web.desk import Desk, Shown
from station_abm.web.work import Work

MAX_DAYS = 100  # each change is run while the visitor waits
_NEW_WINDOW_H = 8


@dataclass(frozen=True, eq=False)
class LineWork(Work):
    kind = "line"

    @property
    def settings(self) -> LineScenario:
        assert isinstance(self.draft.settings, LineScenario)
        return self.draft.settings

    def run(self) -> LineRun:
        if self.settings.days > MAX_DAYS:
            cause = Text("the page runs up to {n} days. For more, use `station-abm run`.", n=MAX_DAYS)
            raise InputError(at(self.draft.document.place("days"), cause))
        run = super().run()
        assert isinstance(run, LineRun)
        return run

    @cached_property
    def layout(self) -> dict[str, Any]:
        """Its keys, as they are written."""
        return read_document(self.folder.read(self.settings.layout)).data

    def with_station(self, i: int, key: str, value: str | None) -> Self:
        stations = [dict(each) for each in self.layout["stations"]]
        stations[i] = {name: kept for name, kept in (stations[i] | {key: value}).items() if kept is not None}
        return self.with_upload(
            "layout", {self.settings.layout: dump_document(self.layout | {"stations": stations})}
        )

    def with_added(self, key: str, item: Mapping[str, Any]) -> Self:
        return self.changed(**{key: [*self.data.get(key, []), item]})

    def without(self, key: str, i: int) -> Self:
        return self.changed(**{key: [*self.data[key][:i], *self.data[key][i + 1 :]]})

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

    def with_values(self, values: Mapping[str, Any]) -> Self:
        return self.changed(**self.draft.changed(values).document.data)


class LineDesk(Desk[LineWork, LineRun]):
    def edit(self, change: Callable[[LineWork], LineWork]) -> None:
        """As `apply`, and then says what the change has done."""
        before = self.shown()
        self.apply(change)
        after = self.shown()
        if after is not before and after.run.kpis != before.run.kpis:
            work = replace(after.work, notice=effect(before.run, after.run, Text("With this change")))
            self._work.set(work)
            self._shown.set(Shown(work, after.run, key=after.key))

    def set(self, dotted: str, value: object) -> None:
        self.edit(lambda work: work.with_value(dotted, value))

    def section(self, i: int) -> list[str]:
        return [station.name for station in self.shown().run.job.plan.stations[i : i + 2]]


desk = LineDesk(LineWork, "windows.yaml")
