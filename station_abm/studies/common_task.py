"""A sorting task that every one of some layouts can do, so that they can be compared at once."""

from collections.abc import Sequence
from string import ascii_uppercase
from typing import Any

from station_abm.errors import InputError
from station_abm.files.source import File
from station_abm.scenario.sorting.fitting import likely_lead, sorting_tracks
from station_abm.shunting.wagon_list import WAGON_M
from station_abm.texts import Text
from station_abm.track.load import cached_layout

_DESTINATIONS = 5
_WAGONS = 40


def common_task(files: Sequence[File]) -> dict[str, Any]:
    """A scenario's keys. It names the first layout, and uses tracks that have the same name in all."""
    yards = [cached_layout(file, None) for file in files]
    for file, yard in zip(files, yards, strict=True):
        if not yard.tracks:
            raise file.error(Text("the layout has no track. Add one."))
    lead, named = likely_lead(yards[0]), not yards[0].leads
    leads = [lead if lead in y.tracks and (named or not y.leads) else likely_lead(y) for y in yards]
    served = [sorting_tracks(yard, own) for yard, own in zip(yards, leads, strict=True)]
    tracks = [name for name in served[0] if all(name in others for others in served)][: _DESTINATIONS + 1]
    if len(tracks) < 2:
        raise InputError(
            Text("The layouts need two or more sorting tracks with the same names. Rename their tracks.")
        )
    room_m = {name: min(yard.tracks[name].length_m for yard in yards) for name in tracks}
    source = max(tracks, key=lambda name: round(room_m[name]))
    targets = [name for name in tracks if name != source]
    limits_m = [room_m[source], 1.5 * min(room_m.values())]
    if len(targets) == 1:  # some wagons go back where they came from
        targets.append(source)
        limits_m += [
            min(room_m.values()),
            *(y.tracks[own].length_m for y, own in zip(yards, leads, strict=True)),
        ]
    count = max(int(min(_WAGONS, min(limits_m) // WAGON_M - 2)), 2)
    return {
        "format": 1,
        "kind": "sorting",
        "layout": files[0].name,
        **({"lead": lead} if named else {}),
        "wagons": {"random": {"count": count, "cuts": max(count // 3, 2), "track": source}},
        "locomotives": [{"name": "TEM2", "track": lead}],
        "goal": {track: [letter] for track, letter in zip(targets, ascii_uppercase, strict=False)},
        "timing": {"speed_kmh": 15},
        "method": "classic",
    }
