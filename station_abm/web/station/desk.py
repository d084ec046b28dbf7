"""The visitor's station. A change runs its first days at once, and the rest on request."""

from collections.abc import Mapping
from typing import Self

from station_abm.core.progress import Watcher
from station_abm.scenario.station import Station, StationRun, prepare
from station_abm.web.desk import Desk
from station_abm.web.work import Work

FIRST_DAYS = 3


class StationWork(Work):
    kind = "station"

    @property
    def settings(self) -> Station:
        assert isinstance(self.draft.settings, Station)
        return self.draft.settings

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """A timetable takes the place of all other arrivals, and a layout of the wagons at the start."""
        if key == "layout":
            return super().with_upload(key, files).changed(standing=None)
        if key == "scenario":
            return super().with_upload(key, files)
        return Work.with_upload(self.changed(arrivals=[{}], line=None), key, files)

    def run(self) -> StationRun:
        days = min(self.settings.days, FIRST_DAYS)
        return prepare(self.changed(days=days).draft).run().checked()


desk: Desk[StationWork, StationRun] = Desk(StationWork, "day.yaml")


def run_all_days(watcher: Watcher) -> None:
    work = desk.work()
    run = prepare(work.draft).run(watcher=watcher).checked()
    if desk.work() is work:  # else it was changed in the meantime
        desk.show(work, run=run)
