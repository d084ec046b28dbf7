"""The visitor's station. A change runs its first days at once, and the rest on request."""

from station_abm.core.progress import Watcher
from station_abm.scenario.station import StationRun, prepare
from station_abm.web.desk import Desk
from station_abm.web.station.work import StationWork

desk: Desk[StationWork, StationRun] = Desk(StationWork, "day.yaml")


def run_all_days(watcher: Watcher) -> None:
    work = desk.work()
    run = prepare(work.draft).run(watcher=watcher).checked()
    if desk.work() is work:  # else it was changed in the meantime
        desk.show(work, run=run)
