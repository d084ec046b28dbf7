"""Changes to the use of a station's tracks, as the user makes them on the diagram."""

from collections.abc import Sequence

from station_abm.errors import InputError
from station_abm.report.station.setup import TrackUse
from station_abm.texts import Text
from station_abm.track.layout import Layout
from station_abm.web.station.edit import StationEdit
from station_abm.web.station.guessing import OWN_TRACKS, STATION_TRACKS
from station_abm.web.station.inputs import StationInput
from station_abm.web.station.references import destinations, references
from station_abm.web.station.uses import give_use, take_use, uses_of_tracks


def with_use(inputs: StationInput, layout: Layout, tracks: Sequence[str], use: TrackUse) -> StationInput:
    """The tracks get a use."""
    return inputs.edited(lambda edit: give_use(edit, use, tracks, layout))


def without_use(inputs: StationInput, layout: Layout, tracks: Sequence[str], use: TrackUse) -> StationInput:
    """The tracks lose a use. That is refused if the page would only guess them again."""
    changed = inputs.edited(lambda edit: take_use(edit, use, tracks, layout))
    guessed = changed.fitted(inputs)
    uses = uses_of_tracks(guessed.data, (), layout)
    if any(use in uses.get(track, ()) for track in tracks):
        raise InputError(Text("Some track must have this use. Select another, and give the use to that one."))
    return changed


def with_tracks_left_open(inputs: StationInput, layout: Layout) -> StationInput:
    """The use of every track is guessed afresh, and tracks that the layout doesn't have are forgotten."""

    def leave_open(edit: StationEdit) -> None:
        for pattern in (*STATION_TRACKS, *OWN_TRACKS):
            edit.guessed.update(reference.dotted for reference in references(edit.data, pattern))
        for pattern in "arrivals.*.entrance", "departures.*.entrance", "blocks.*.tracks", "standing":
            for reference in references(edit.data, pattern):
                edit.strike_out(reference, set(reference.names).difference(layout.tracks))
        for reference in references(edit.data, "locomotives.*.district"):  # its leads and tracks may change
            edit.strike_out(reference, set(reference.names).difference(destinations(edit.data)))

    return inputs.edited(leave_open)
