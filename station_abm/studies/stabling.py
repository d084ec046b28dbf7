"""Finds tracks for the locomotives that a study adds to a scenario."""

from collections.abc import Iterator
from typing import Any

from station_abm.scenario import Draft
from station_abm.studies.layouts import Changed, yard_layout
from station_abm.texts import Text
from station_abm.track.layout import Layout, Track
from station_abm.track.path import Way


def stabled(draft: Draft, listed: int) -> Changed:
    """The scenario in which each locomotive after the first `listed` has a free track, while there is one.

    In a sorting that is a lead, and in a station a spare track. The others keep the track of the
    locomotive that they were copied from.
    """
    settings: Any = draft.settings
    layout = yard_layout(draft)
    if settings.kind == "sorting":
        taken = {locomotive.track for locomotive in settings.locomotives}
        free = [layout.tracks[lead] for lead in layout.leads if lead not in taken]
    else:
        free = _spare_tracks(layout, named=set(_names_in(settings.model_dump())))
    notes: list[str] = []
    for index, locomotive in enumerate(settings.locomotives[listed:], listed):
        track = next((track for track in free if track.length_m >= locomotive.length_m), None)
        if track:
            free.remove(track)
            draft = draft.changed({f"locomotives.{index}.track": track.name})
            notes.append(Text("{name} is added on track {track}.", name=locomotive.name, track=track.name))
    return draft, notes


def _spare_tracks(layout: Layout, named: set[str]) -> list[Track]:
    """The tracks that a station has no use for: first its dead ends, and the shortest first."""
    spare = []
    for track in layout.tracks.values():
        has_use = track.role or track.rail.main or track.name in layout.leads or track.name in named
        if layout.entries(track) and not has_use and not _may_be_entrance(layout, track):
            spare.append(track)
    return sorted(spare, key=lambda track: (len(layout.entries(track)), track.length_m))


def _may_be_entrance(layout: Layout, track: Track) -> bool:
    """Trains may come by any track that leaves the map, even if the scenario doesn't name it."""
    ways = Way(track.rail, True), Way(track.rail, False)
    return any(not layout.onward[way] and way not in layout.buffers for way in ways)


def _names_in(value: Any) -> Iterator[str]:
    """Every text in a scenario's settings. Any of them may be a track's name, and so may a key."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _names_in(list(value.items()))
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from _names_in(inner)
