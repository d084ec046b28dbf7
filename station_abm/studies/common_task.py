"""A sorting task that every one of some layouts can do, so that they can be compared at once."""

from collections.abc import Sequence
from statistics import median
from string import ascii_uppercase
from typing import Any

from station_abm.errors import InputError
from station_abm.files.source import File
from station_abm.scenario.sorting.fitting import likely_lead, sorting_tracks
from station_abm.shunting.wagon_list import WAGON_M
from station_abm.studies.roles import matched_by_role
from station_abm.texts import Text
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout

_DESTINATIONS = 5
_WAGONS = 40
_STUB = 1 / 3  # a track that is shorter than this share of the usual one would make the train tiny


def common_task(files: Sequence[File]) -> dict[str, Any]:
    """A scenario's keys. It names the first layout, and uses tracks that all have, by name or by role."""
    yards = [cached_layout(file, None) for file in files]
    for file, yard in zip(files, yards, strict=True):
        if not yard.tracks:
            raise file.error(Text("the layout has no track. Add one."))
    marked = [lead for yard in yards for lead in yard.leads if lead in yards[0].tracks]
    lead = marked[0] if marked else likely_lead(yards[0])
    names_the_lead = not yards[0].leads
    leads = [_own_lead(yard, lead, names_the_lead) for yard in yards]
    room_m = _common_tracks_m(yards, leads)
    source = max(room_m, key=lambda track: round(room_m[track]))
    targets = [track for track in room_m if track != source]
    train_m = min(room_m[source], 1.5 * min(room_m.values()))
    if len(targets) == 1:  # some wagons go back where they came from
        targets.append(source)
        leads_m = [yard.tracks[own].length_m for yard, own in zip(yards, leads, strict=True)]
        train_m = min(*room_m.values(), *leads_m)
    wagons = max(int(min(_WAGONS, train_m // WAGON_M - 2)), 2)

    keys: dict[str, Any] = {"format": 1, "kind": "sorting", "layout": files[0].name}
    if names_the_lead:
        keys["lead"] = lead
    return keys | {
        "wagons": {"random": {"count": wagons, "cuts": max(wagons // 3, 2), "track": source}},
        "locomotives": [{"name": "TEM2", "track": lead}],
        "goal": {track: [letter] for track, letter in zip(targets, ascii_uppercase, strict=False)},
        "timing": {"speed_kmh": 15},
        "method": "classic",
    }


def _own_lead(yard: Layout, lead: str, is_named: bool) -> str:
    """The first layout's lead, where this one has that track and would be worked from it."""
    if lead in yard.tracks and (is_named or not yard.leads):
        return lead
    return likely_lead(yard)


def _common_tracks_m(yards: Sequence[Layout], leads: Sequence[str]) -> dict[str, float]:
    """The nearest sorting tracks that all the yards have, each with the least of its lengths."""
    served = [sorting_tracks(yard, lead) for yard, lead in zip(yards, leads, strict=True)]
    shared = [track for track in served[0] if all(track in tracks for tracks in served)]
    matches = [{track: track for track in shared} for _ in yards]
    if len(shared) < 2:
        matches = [
            matched_by_role(yards[0], leads[:1], yard, [lead])
            for yard, lead in zip(yards, leads, strict=True)
        ]
    room_m: dict[str, float] = {}
    for track in served[0]:
        own_tracks = [own.get(track, "") for own in matches]
        if all(own in tracks for own, tracks in zip(own_tracks, served, strict=True)):
            room_m[track] = min(
                yard.tracks[own].length_m for yard, own in zip(yards, own_tracks, strict=True)
            )
    if len(room_m) < 2:
        raise InputError(
            Text("Each layout needs two or more sorting tracks behind its lead. Mark the leads.")
        )
    usual_m = median(room_m.values())
    roomy = [track for track in room_m if room_m[track] >= _STUB * usual_m]
    if len(roomy) < 2:
        roomy = list(room_m)
    return {track: room_m[track] for track in roomy[: _DESTINATIONS + 1]}
