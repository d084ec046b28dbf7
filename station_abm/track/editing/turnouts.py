"""Where a new turnout can stand on a rail, and putting it there."""

from typing import Any, NamedTuple

from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.track.editing.junctions import split
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.scheme_rail import End, SchemeEnd, SchemeRail
from station_abm.track.form import Side
from station_abm.track.layout import Track
from station_abm.track.names import SHORTEST_TRACK_M

_LEAST_M = 1  # of the rail on either side of a new turnout
_PLAIN_PORTS = "toe", "a", "b"  # at which no other rail diverges


class NewTurnout(NamedTuple):
    """A turnout that has been put in a rail."""

    branch: str  # its port, which no rail meets yet
    before: SchemeRail  # the part of the rail from end A to the turnout
    after: SchemeRail  # the part from there to end B


def put_turnout(scheme: Scheme, rail: SchemeRail, at_m: float, towards: End, hand: Side) -> NewTurnout:
    """Put a turnout in a rail. Its legs lead `towards` an end, and `hand` is seen from its toe."""
    for retarder in rail.relief.retarders:
        if retarder.from_m < at_m < retarder.to_m:
            cause = Text(
                "the turnout would stand inside a retarder of {name}. Move one of them.", name=rail.name
            )
            raise InputError(cause)
    point = rail.point(at_m)
    keys: dict[str, Any] = {}
    if scheme.has_rows:
        _, y = point
        keys["y_m"] = rail.keys.get("y_m", round(y, 3))
    elif not scheme.is_drawn:
        keys["side"] = hand
    name = scheme.add_turnout(point, **keys)
    if towards == "B":
        before, after = split(scheme, rail, at_m, before=f"{name}.toe", after=f"{name}.straight")
    else:
        before, after = split(scheme, rail, at_m, before=f"{name}.straight", after=f"{name}.toe")
    return NewTurnout(f"{name}.branch", before, after)


def frog_number(scheme: Scheme) -> float:
    """The N of the layout's 1/N turnouts, kept within those that are built."""
    number = scheme.before.turnout.l_dp / scheme.before.clearance_m
    return min(max(number, 6), 22)


def first_place_m(scheme: Scheme, end: SchemeEnd, track: Track) -> float:
    """The least distance from an end of a track at which a further turnout can stand."""
    if not end.turnout:
        if len(end.rail.free_ends) == 2:  # a lone track keeps room before the points
            return 2 * SHORTEST_TRACK_M
        return 0
    turnout = scheme.sized(end.turnout)
    if scheme.is_drawn:
        post_m = track.from_m if end.end == "A" else end.rail.length_m - track.to_m
        return max(post_m, turnout.d0, _LEAST_M)
    if end.port in _PLAIN_PORTS:
        return max(turnout.d0, 0.1)
    return turnout.step_m


def check_place(scheme: Scheme, rail: SchemeRail, at_m: float) -> None:
    """Refuse a turnout that would miss the rail, or stand inside the turnout at one of its ends."""
    if not _LEAST_M <= at_m <= rail.length_m - _LEAST_M:
        cause = Text(
            "the turnout would miss {name}, which is {length} m long. Choose another place.",
            name=rail.name,
            length=rail.length_m,
        )
        raise InputError(cause)
    end_a, end_b = rail.ends
    for end, away_m in (end_a, at_m), (end_b, rail.length_m - at_m):
        if not end.turnout or end.port in _PLAIN_PORTS:
            continue
        turnout = scheme.sized(end.turnout)
        if away_m < turnout.a0 + turnout.b0:
            cause = Text(
                "the turnout would stand inside {name}. Choose a place farther on.", name=end.turnout
            )
            raise InputError(cause)
