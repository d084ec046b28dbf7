"""Edits that lay a new track beside a rail: a dead end or a loop."""

from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.files.values import Distance, Length, Name
from station_abm.texts import Text
from station_abm.track.editing.room import check_room, has_room, make_room
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.scheme_rail import End, SchemeRail, as_point
from station_abm.track.editing.turnouts import check_place, first_place_m, frog_number, put_turnout
from station_abm.track.form import Side
from station_abm.track.names import SHORTEST_TRACK_M
from station_abm.track.polylines import Point, distances, rounded
from station_abm.track.relief import Relief

_INHERITED = "role", "park", "speed_kmh"
_OPPOSITE: dict[Side, Side] = {"left": "right", "right": "left"}


class _NewTrack(NamedTuple):
    """A track that is to be laid. Places and sides are those of its parent rail, seen from end A."""

    parent: SchemeRail
    at_m: float  # of its turnout's points
    towards: End
    side: Side
    useful_m: float = 0  # of a dead end
    back_m: float | None = None  # where a loop comes back

    def hand(self, towards: End) -> Side:
        """The side of the new track, seen from the toe of a turnout whose legs lead towards that end."""
        if towards == "B":
            return self.side
        return _OPPOSITE[self.side]


def add_track(scheme: Scheme, beside: Name, side: Side | None = None, length_m: Length | None = None) -> str:
    """Lay a track parallel to another, with its turnouts on that one. `side` is seen from its end A."""
    new = _beside(scheme, beside, side or "right", length_m)
    if not side and not _has_room(scheme, new):
        on_the_left = new._replace(side="left")
        if _has_room(scheme, on_the_left):
            new = on_the_left
    return _lay(scheme, new)


def insert_turnout(
    scheme: Scheme, name: Name, at_m: Distance, towards: End, side: Side, length_m: Length = 200
) -> str:
    """Lay a turnout and a dead end. Its points are `at_m` from end A, and its legs lead `towards` an end."""
    rail = scheme.rail(name)
    check_place(scheme, rail, at_m)
    return _lay(scheme, _NewTrack(rail, at_m, towards, side, useful_m=length_m))


def _beside(scheme: Scheme, name: str, side: Side, useful_m: float | None) -> _NewTrack:
    """The longest loop beside a through track, or a dead end beside a dead end."""
    rail = scheme.rail(name)
    track = scheme.track(name)
    end_a, end_b = rail.ends
    from_m = first_place_m(scheme, end_a, track)
    to_m = rail.length_m - first_place_m(scheme, end_b, track)
    turnouts_m = _post_m(scheme)
    if rail.free_ends == ["A"]:
        new = _NewTrack(rail, to_m, "A", side, useful_m=useful_m or track.length_m)
    elif rail.free_ends:
        new = _NewTrack(rail, from_m, "B", side, useful_m=useful_m or track.length_m)
    else:
        new = _NewTrack(rail, from_m, "B", side, back_m=to_m)
        turnouts_m = 2 * _post_m(scheme)
        if scheme.is_drawn:
            turnouts_m = max(turnouts_m, 2 * _taper_m(scheme))
    if to_m - from_m < turnouts_m + SHORTEST_TRACK_M:
        raise InputError(
            Text("track {name} is too short to take the turnouts. Lengthen it first.", name=name)
        )
    return new


def _has_room(scheme: Scheme, new: _NewTrack) -> bool:
    return has_room(scheme, _line(scheme, new), [new.parent])


def _lay(scheme: Scheme, new: _NewTrack) -> str:
    """Put in the track and its turnouts, and return its name."""
    line = _line(scheme, new)
    parent = new.parent
    scheme.hold_rows()
    keys = {key: parent.keys[key] for key in _INHERITED if key in parent.keys}
    if scheme.is_drawn:
        check_room(scheme, line, [parent])
    elif scheme.has_rows:
        keys["y_m"] = make_room(scheme, line, parent, above=new.side == "left")
    whole_m = _whole_m(scheme, new, line)
    relief = _relief(new)
    far_end = "buffer"
    if new.back_m is not None:
        far_turnout = put_turnout(scheme, parent, new.back_m, "A", new.hand("A"))
        far_end = far_turnout.branch
        parent = far_turnout.before
    turnout = put_turnout(scheme, parent, new.at_m, new.towards, new.hand(new.towards))
    if new.towards == "B":
        keys |= {"A": turnout.branch, "B": far_end}
    else:  # it runs the same way as its parent
        keys |= {"A": far_end, "B": turnout.branch}
        line.reverse()
    name = _next_number(scheme)
    track = SchemeRail(
        name, keys, line, whole_m, is_track=True, is_changed=True, wanted_m=new.useful_m or None
    )
    track.last_relief = relief
    scheme.rails.insert(scheme.rails.index(turnout.after) + 1, track)
    return name


def _relief(new: _NewTrack) -> Relief:
    """A new track lies as its parent does beside it, and has retarders where that has them."""
    parent = new.parent.relief
    if new.towards == "A":
        beside = parent.part(0, new.at_m)
    else:
        beside = parent.part(new.at_m, new.back_m or parent.length_m)
    return Relief(beside.slopes, tuple(retarder._replace(name="") for retarder in beside.retarders))


def _whole_m(scheme: Scheme, new: _NewTrack, line: list[Point]) -> float:
    """The length of the new rail. Without coordinates, that of a loop follows from its parent's."""
    if new.back_m is None or scheme.is_drawn:
        return distances(line)[-1]
    along_parent_m = new.back_m - new.at_m
    if not scheme.has_rows:
        return along_parent_m
    detour_m = scheme.before.spacing_m**2 / min(_taper_m(scheme), scheme.before.turnout.step_m)
    return along_parent_m + detour_m


def _next_number(scheme: Scheme) -> str:
    """The name that follows the highest track number under 1000."""
    numbers = [int(rail.name) for rail in scheme.rails if rail.name.isdecimal() and len(rail.name) < 4]
    return scheme.numbered(first=max(numbers, default=0) + 1)


def _line(scheme: Scheme, new: _NewTrack) -> list[Point]:
    """The line of a new track, which follows its parent's curves, and goes straight on where that ends."""
    taper_m = _taper_m(scheme)
    if new.back_m is None:
        span_m = new.useful_m + max(taper_m, _post_m(scheme))
        bends_m = [0, taper_m, span_m]
    else:
        span_m = new.back_m - new.at_m
        bends_m = [0, taper_m, span_m - taper_m, span_m]
    corners_m = [
        corner_m
        for corner_m in _parent_corners_m(new)
        if 0 < corner_m < span_m and not _is_near(corner_m, bends_m)
    ]
    line = []
    for from_points_m in sorted(bends_m + corners_m):
        share_out = min(1, from_points_m / taper_m)
        if new.back_m is not None:
            share_out = min(share_out, (span_m - from_points_m) / taper_m)
        line.append(_point_beside(new, from_points_m, scheme.before.spacing_m * share_out))
    return line


def _parent_corners_m(new: _NewTrack) -> list[float]:
    """How far beyond the new points each point of the parent's drawing lies."""
    scale = new.parent.length_m / new.parent.drawn_m
    corners_m = [scale * drawn_m for drawn_m in distances(new.parent.points)]
    if new.towards == "B":
        return [corner_m - new.at_m for corner_m in corners_m]
    return [new.at_m - corner_m for corner_m in corners_m]


def _is_near(corner_m: float, bends_m: list[float]) -> bool:
    return any(abs(corner_m - bend_m) <= 2 for bend_m in bends_m)


def _point_beside(new: _NewTrack, from_points_m: float, out_m: float) -> Point:
    """The point `out_m` to the side of the parent, that far beyond the new points."""
    towards_b_m = from_points_m if new.towards == "B" else -from_points_m
    at_m = new.at_m + towards_b_m
    sideways = new.parent.direction(at_m) * 1j  # a quarter turn to the left
    if new.side == "right":
        sideways = -sideways
    return rounded(as_point(complex(*new.parent.point(at_m)) + sideways * out_m))


def _post_m(scheme: Scheme) -> float:
    """From a new turnout's points to its clearance post."""
    return scheme.before.turnout.a0 + scheme.before.turnout.l_dp


def _taper_m(scheme: Scheme) -> float:
    """How far a new track runs along its parent until it is a full spacing away."""
    return scheme.before.spacing_m * frog_number(scheme)
