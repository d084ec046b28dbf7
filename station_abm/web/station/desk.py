"""The visitor's station. A change runs its first days at once, and the rest on request."""

from station_abm.core.progress import ProgressCallback
from station_abm.scenario.station import StationRun, prepare
from station_abm.web.desk import PageState
from station_abm.web.station.work import StationInput

desk: PageState[StationInput, StationRun] = PageState(StationInput, "day.yaml")


def run_all_days(on_progress: ProgressCallback) -> None:
    work = desk.work()
    run = prepare(work.draft).run(on_progress=on_progress).checked()
    if desk.work() is work:  # else it was changed in the meantime
        desk.show(work, run=run)
