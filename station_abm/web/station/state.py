"""The visitor's station. A change runs its first days at once, and the rest on request."""

from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.errors import InputError
from station_abm.scenario.station import StationRun, prepare
from station_abm.texts import Text
from station_abm.web.scenario_page import Played, ScenarioPage
from station_abm.web.station.inputs import StationInput

state: ScenarioPage[StationInput, StationRun] = ScenarioPage("station", StationInput)


def run_all_days(on_progress: ProgressCallback) -> None:
    """Run the visitor's station to its end, or until it is stopped, and show that run."""
    inputs = state.inputs()
    prepared = prepare(inputs.draft)
    runs = 2 if prepared.line else 1  # the same days are run on the open line too
    run = prepared.run(on_progress=lambda share: on_progress(share / runs)).checked()
    if run.duration_s >= prepared.settings.end_s:
        try:
            run.works_effect = run.compared_with_open_line(lambda share: on_progress((1 + share) / runs))
        except Stopped:
            state.attempt(lambda: Text("The run was stopped before its comparison, so the first days stay."))
            return
    if state.inputs().fingerprint != inputs.fingerprint:
        raise InputError(
            Text("The task was changed during the run, so its result is not shown. Run it again.")
        )
    state.show(Played(inputs, run))
