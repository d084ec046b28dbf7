"""What the studies of a station share: its scenario, and one progress bar for all their runs."""

from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.scenario import Draft
from station_abm.scenario.station import PreparedStation
from station_abm.texts import Text


def prepared_station(draft: Draft) -> PreparedStation:
    """The scenario, prepared for a study. It must be of kind station."""
    if draft.settings.kind != "station":
        raise draft.file.error(Text("this study needs a scenario of kind station."))
    prepared = draft.prepared()
    assert isinstance(prepared, PreparedStation)
    return prepared


class RunCounter:
    """Tells the progress of a study that learns only as it goes how many runs it needs."""

    def __init__(self, usual_runs: int, on_progress: ProgressCallback | None) -> None:
        self._usual_runs = usual_runs
        self._on_progress = on_progress
        self._done_runs = 0

    def tell(self, share_of_run: float) -> None:
        """Report how far the present run has got. Raises `Stopped` if the user has had enough."""
        done_runs = self._done_runs + min(share_of_run, 1)
        share = done_runs / max(self._usual_runs, done_runs + 1)
        if self._on_progress and not self._on_progress(share):
            raise Stopped

    def count_run(self) -> None:
        """The present run has ended."""
        self._done_runs += 1
