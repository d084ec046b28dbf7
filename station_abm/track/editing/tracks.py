"""Edits that lay rail: new tracks, turnouts and crossovers."""

import math
from typing import Any, Literal

from station_abm.errors import InputError
from station_abm.files.values import Distance, Length, Name
from station_abm.texts import Text
from station_abm.track.editing.junctions import split
from station_abm.track.editing.room import APART_M, check_room, has_room, make_room
from station_abm.track.editing.scheme import Scheme, SchemeRail
from station_abm.track.form import Side
from station_abm.track.layout import Track
from station_abm.track.names import SHORTEST_TRACK_M
from station_abm.track.path import Point, distances, nearest_on, rounded

End = Literal["A", "B"]

_LEAST_M = 1  # of the rail on either side of a new turnout
_WIDEST_M = 60  # that a crossover spans
_INHERITED = "role", "speed_kmh", "gradient_permille"


def add_track(scheme: Scheme, beside: Name, side: Side | None = None, length_m: Length | None = None) -> str:
    """A track parallel to another, whose turnouts stand on that one. `side` is seen from its end A."""
    rail, track = scheme.rail(beside), scheme.track(beside)
    from_m, to_m = (
        _first_place_m(scheme, rail, "A", track),
        rail.length_m - _first_place_m(scheme, rail, "B", track),
    )
    towards: End = "A" if rail.free_ends == ["A"] else "B"
    if rail.free_ends:
        at_m, other_m, length_m = from_m if towards == "B" else to_m, None, length_m or track.length_m
    else:
        at_m, other_m, length_m = from_m, to_m, None
    posts_m = (2 - bool(rail.free_ends)) * (scheme.before.turnout.a0 + scheme.before.turnout.l_dp)
    if (
        to_m - from_m
        < max(posts_m, 0 if length_m else 2 * _taper_m(scheme) * scheme.is_drawn) + SHORTEST_TRACK_M
    ):
        raise InputError(
            Text("track {name} is too short to take the turnouts. Lengthen it first.", name=beside)
        )
    sides: list[Any] = [side] if side else ["right", "left"]
    lines = {each: _parallel(scheme, rail, at_m, towards, each, length_m, other_m) for each in sides}
    side = next((each for each, line in lines.items() if has_room(scheme, line, [rail])), sides[0])
    return _lay(scheme, rail, lines[side], (at_m, towards, side), length_m, other_m)


def insert_turnout(
    scheme: Scheme, name: Name, at_m: Distance, towards: End, side: Side, length_m: Length = 200
) -> str:
    """With a new dead-end track. Its points are `at_m` from end A, and its legs lead `towards` an end."""
    rail = scheme.rail(name)
    _check_place(scheme, rail, at_m)
    line = _parallel(scheme, rail, at_m, towards, side, length_m, None)
    return _lay(scheme, rail, line, (at_m, towards, side), length_m, None)


def insert_crossover(scheme: Scheme, name: Name, at_m: Distance, towards: End, other: Name) -> None:
    """It leaves the rail `at_m` from end A, and runs `towards` an end of it to reach the `other`."""
    rail, target, size = scheme.rail(name), scheme.rail(other), scheme.before.turnout
    _check_place(scheme, rail, at_m)
    start, ahead = rail.point(at_m), rail.direction(at_m) * (1 if towards == "B" else -1)
    gap_m = nearest_on(target.points, start)[0]
    _check_gap(gap_m)
    run_m = gap_m * _slope(scheme)
    blades_m = 2 * size.a0 * (not scheme.is_drawn)
    goal = complex(*start) + ahead * (run_m + blades_m)
    other_m = (
        nearest_on(target.points, (goal.real, goal.imag))[1] * target.length_m / distances(target.points)[-1]
    )
    _check_place(scheme, target, other_m)
    line = [rounded(start), rounded(target.point(other_m))]
    _check_gap(nearest_on(rail.points, line[1])[0])
    if not scheme.before.schematic:
        check_room(scheme, line, [rail, target], apart_m=0.01)
    scheme.hold_rows()
    side: Any = "left" if ((complex(*line[1]) - complex(*start)) / ahead).imag > 0 else "right"
    back: End = "A" if (target.direction(other_m) / ahead).real > 0 else "B"
    ports = [_fork(scheme, rail, at_m, towards, side)[0], _fork(scheme, target, other_m, back, side)[0]]
    length_m = math.dist(*line) if scheme.is_drawn else blades_m + math.hypot(run_m, gap_m)
    link = SchemeRail(
        scheme.numbered("link "), dict(zip("AB", ports, strict=True)), line, length_m, False, False, True
    )
    if line[0] > line[1]:
        link.flip()
    scheme.rails.append(link)


def _lay(
    scheme: Scheme,
    rail: SchemeRail,
    line: list[Point],
    start: tuple[float, End, Any],
    length_m: float | None,
    other_m: float | None,
) -> str:
    """A track along `line`: a dead end of `length_m`, or a loop that comes back at `other_m`."""
    at_m, towards, side = start
    scheme.hold_rows()
    keys = {key: rail.keys[key] for key in _INHERITED if key in rail.keys} | {"B": "buffer"}
    if scheme.is_drawn:
        check_room(scheme, line, [rail])
    elif scheme.has_rows:
        keys["y_m"] = make_room(scheme, line, rail, above=side == "left")
    hands = {"B": side, "A": "left" if side == "right" else "right"}
    whole_m = distances(line)[-1]
    if other_m is not None:
        keys["B"], (rail, _) = _fork(scheme, rail, other_m, "A", hands["A"])
        detour_m = scheme.before.spacing_m**2 / min(_taper_m(scheme), scheme.before.turnout.step_m)
        whole_m = whole_m if scheme.is_drawn else other_m - at_m + detour_m * scheme.has_rows
    keys["A"], parts = _fork(scheme, rail, at_m, towards, hands[towards])
    numbers = [int(each.name) for each in scheme.rails if each.name.isdecimal() and len(each.name) < 4]
    new = SchemeRail(
        scheme.numbered(first=max(numbers, default=0) + 1), keys, line, whole_m, True, True, True, length_m
    )
    if towards == "A":
        new.keys |= {"A": "buffer", "B": keys["A"]}
        new.points = line[::-1]
    scheme.rails.insert(scheme.rails.index(parts[1]) + 1, new)
    return new.name


def _fork(
    scheme: Scheme, rail: SchemeRail, at_m: float, towards: End, hand: Side
) -> tuple[str, tuple[SchemeRail, SchemeRail]]:
    """Puts a turnout in a rail. Returns its branch, which is still unused, and the two parts of the rail."""
    point, keys = rail.point(at_m), dict[str, Any]()
    if scheme.has_rows:
        keys["y_m"] = rail.keys.get("y_m", round(point[1], 3))
    elif not scheme.is_drawn:
        keys["side"] = hand
    name = scheme.add_turnout(point, **keys)
    ports = [f"{name}.toe", f"{name}.straight"][:: 1 if towards == "B" else -1]
    return f"{name}.branch", split(scheme, rail, at_m, ports[0], ports[1])


def _parallel(
    scheme: Scheme,
    rail: SchemeRail,
    at_m: float,
    towards: End,
    side: Side,
    length_m: float | None,
    back_m: float | None,
) -> list[Point]:
    """The line of a new track, which follows the rail's curves, and goes straight on where that ends."""
    taper_m, sign = _taper_m(scheme), 1 if towards == "B" else -1
    span_m = (
        back_m - at_m
        if back_m
        else (length_m or 0) + max(taper_m, scheme.before.turnout.a0 + scheme.before.turnout.l_dp)
    )
    scale = rail.length_m / distances(rail.points)[-1]
    corners_m = [sign * (scale * corner_m - at_m) for corner_m in distances(rail.points)]
    bends_m = [0, taper_m, *([span_m - taper_m] if back_m else []), span_m]
    corners_m = [m for m in corners_m if 0 < m < span_m and all(abs(m - bend_m) > 2 for bend_m in bends_m)]
    line = []
    for way_m in sorted([*bends_m, *corners_m]):
        out_m = scheme.before.spacing_m * min(1, way_m / taper_m, (span_m - way_m) / taper_m if back_m else 1)
        place_m = at_m + sign * way_m
        place = complex(*rail.point(place_m)) + rail.direction(place_m) * out_m * (
            1j if side == "left" else -1j
        )
        line.append(rounded((place.real, place.imag)))
    return line


def _slope(scheme: Scheme) -> float:
    """The N of a 1/N turnout."""
    return min(max(scheme.before.turnout.l_dp / scheme.before.clearance_m, 6), 22)


def _taper_m(scheme: Scheme) -> float:
    return scheme.before.spacing_m * _slope(scheme)


def _first_place_m(scheme: Scheme, rail: SchemeRail, end: str, track: Track) -> float:
    """The least distance from an end at which a further turnout can stand."""
    turnout, _, port = rail.keys[end].rpartition(".")
    if not turnout:
        return 2 * SHORTEST_TRACK_M * (len(rail.free_ends) - 1)
    if scheme.is_drawn:
        return max(
            track.from_m if end == "A" else rail.length_m - track.to_m, scheme.sized(turnout).d0, _LEAST_M
        )
    return max(scheme.sized(turnout).d0 if port in ("toe", "a", "b") else scheme.sized(turnout).step_m, 0.1)


def _check_gap(gap_m: float) -> None:
    if not APART_M < gap_m < _WIDEST_M:
        raise InputError(
            Text("a crossover needs another rail that runs beside this one. Choose a neighbour.")
        )


def _check_place(scheme: Scheme, rail: SchemeRail, at_m: float) -> None:
    if not _LEAST_M <= at_m <= rail.length_m - _LEAST_M:
        cause = Text(
            "the turnout would miss {name}, which is {length} m long. Choose another place.",
            name=rail.name,
            length=rail.length_m,
        )
        raise InputError(cause)
    for end, away_m in ("A", at_m), ("B", rail.length_m - at_m):
        name, _, port = rail.keys[end].rpartition(".")
        if name and port not in ("toe", "a", "b") and away_m < scheme.sized(name).a0 + scheme.sized(name).b0:
            raise InputError(
                Text("the turnout would stand inside {name}. Choose a place farther on.", name=name)
            )
