"""The visitor's station. A change runs its first days at once, and the rest on request."""

from station_abm.core.progress import ProgressCallback
from station_abm.scenario.station import StationRun, prepare
from station_abm.web.page_state import PageState
from station_abm.web.station.inputs import FIRST_EXAMPLE, StationInput

state: PageState[StationInput, StationRun] = PageState(StationInput, FIRST_EXAMPLE)


def run_all_days(on_progress: ProgressCallback) -> None:
    """Run the visitor's station to its end, or until it is stopped, and show that run."""
    inputs = state.inputs()
    run = prepare(inputs.draft).run(on_progress=on_progress).checked()
    if state.inputs() is inputs:  # else it was changed in the meantime
        state.show(inputs, run=run)
