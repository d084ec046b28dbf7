"""What a player needs of the cuts that roll: their motion, their brakes, and how each ends."""

from collections.abc import Iterator
from typing import Any

from station_abm.norms.rolling import GAP_M, HARD_KMH, SHOE
from station_abm.texts import Text, joined
from station_abm.trace.motion import Piece, time_to_s
from station_abm.trace.record import Roll
from station_abm.track.layout import Layout
from station_abm.track.path import Rail

LABELS = {
    "kmh": Text("km/h"),
    "notTo": Text("should go to"),
    "cutSpeed": Text("a cut's speed, km/h"),
    "noRoll": Text("not to be rolled"),
    "crest": Text("crest"),
    "retarder": Text("retarder"),
    "braking": Text("braking"),
    "hardCoupling": Text("hard coupling"),
    "stillRolling": Text("The last cuts are still rolling."),
}


def relief_data(layout: Layout, rail: Rail) -> dict[str, Any]:
    """A rail's crest and retarders, if it has any, measured from its end A."""
    data: dict[str, Any] = {}
    if rail.retarders:
        data["retarders"] = [
            {"at_m": each.from_m, "length_m": each.to_m - each.from_m} for each in rail.retarders
        ]
    for hump in layout.humps:
        if hump.way.rail is rail:
            data["crest"] = {"at_m": hump.way.span(hump.crest_m, hump.crest_m).from_m}
    return data


def motion_data(roll: Roll, from_s: float) -> dict[str, Any]:
    """All of a roll but its path and wagons. The places of its brakes are measured along that path."""
    data: dict[str, Any] = {
        "start": roll.start_s - from_s,
        "end": roll.end_s - from_s,
        "free": round(roll.start_s + roll.pushed_s - from_s, 2),
        "pieces": [_rounded(piece) for piece in roll.pieces],
        "brakes": list(_brakes(roll, from_s)),
    }
    if roll.coupling_kmh > HARD_KMH:
        after_s = _coupled_after_s(roll)
        data["hard"] = {"at": round(roll.start_s + after_s - from_s, 2), "kmh": round(roll.coupling_kmh, 1)}
    if roll.track != roll.bound_for:
        data["boundFor"] = roll.bound_for
    return data


def outcome(roll: Roll) -> Text:
    """How a roll ends, for the history of its wagons."""
    where = Text("Rolled into track {track}", track=roll.track)
    if roll.track != roll.bound_for:
        where = Text(
            "Followed the cut ahead into track {track}, instead of {right}",
            track=roll.track,
            right=roll.bound_for,
        )
    if roll.coupling_kmh > HARD_KMH:
        return joined(where, Text("coupling hard, at {n} km/h", n=round(roll.coupling_kmh, 1)), by=", ")
    if roll.gap_m > GAP_M:
        return joined(where, Text("stopping {n} m short", n=round(roll.gap_m)), by=", ")
    return where


def _rounded(piece: Piece) -> tuple[float, ...]:
    """To within a few millimetres, since a day has a hundred thousand of them."""
    start_s, start_m, speed_ms, acceleration_ms2 = piece
    return round(start_s, 3), round(start_m, 3), round(speed_ms, 4), round(acceleration_ms2, 6)


def _coupled_after_s(roll: Roll) -> float:
    """A cut that catches another is slowed at a stroke. Any other couples at its end."""
    for before, after in zip(roll.pieces, roll.pieces[1:], strict=False):
        was_ms = before.speed_ms + before.acceleration_ms2 * (after.start_s - before.start_s)
        if after.speed_ms < was_ms - 0.01:
            return after.start_s
    return roll.duration_s


def _brakes(roll: Roll, from_s: float) -> Iterator[dict[str, Any]]:
    """While each retarder grips the cut, and where it lies. A shoe rides under the cut, and has no place."""
    places_m = {}
    for way, entry_m in zip(roll.path.ways, roll.path.entries_m, strict=False):
        for retarder in way.rail.retarders:
            ends_m = way.along(retarder.from_m, retarder.to_m)
            places_m[retarder.name] = [round(entry_m + end_m, 1) for end_m in ends_m]
    for braking in roll.brakings:
        if braking.from_m < roll.length_m:
            runs_m = max(braking.from_m, 0.001), min(braking.to_m, roll.length_m)
            start_s, end_s = (roll.start_s + time_to_s(roll.pieces, run_m) - from_s for run_m in runs_m)
            place_m = None if braking.name == SHOE else places_m.get(braking.name)
            yield {"start": round(start_s, 1), "end": round(end_s, 1), "between": place_m}
