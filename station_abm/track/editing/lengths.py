"""Making a track longer or shorter."""

from collections.abc import Sequence
from itertools import pairwise

from station_abm.errors import InputError
from station_abm.files.values import Length, Name
from station_abm.texts import Text
from station_abm.track.editing.room import check_room
from station_abm.track.editing.scheme import Scheme, SchemeRail
from station_abm.track.layout import Track
from station_abm.track.path import Point, distances, point_along, rounded


def lengthen(scheme: Scheme, name: Name, length_m: Length) -> None:
    """To this useful length. Between two throats, all that runs beside the track changes with it."""
    rail, track = scheme.rail(name), scheme.track(name)
    by_m = length_m - track.length_m
    if scheme.is_drawn and rail.free_ends:
        end = rail.free_ends[-1]
        tip = rail.starting(end)[0]
        rail.extend(by_m)
        if by_m > 0:
            check_room(scheme, [tip, rail.starting(end)[0]], [rail], apart_m=0.01)
    elif rail.free_ends or scheme.before.schematic:
        rail.keys["length_m"] = length_m
    else:
        _stretch_park(scheme, rail, track, by_m)


def _stretch_park(scheme: Scheme, rail: SchemeRail, track: Track, by_m: float) -> None:
    """Cuts across the layout where turnouts are farthest away, and moves one half."""
    middle_m = (track.from_m + track.to_m) / 2
    centre, ahead = complex(*rail.point(middle_m)), rail.direction(middle_m)

    def along_m(point: Point) -> float:
        return ((complex(*point) - centre) / ahead).real

    first_m, last_m = along_m(rail.point(track.from_m)), along_m(rail.point(track.to_m))
    joints_m = [
        at_m for joint in scheme.layout.joints.values() if first_m < (at_m := along_m(joint.point)) < last_m
    ]
    from_m, to_m = max(pairwise(sorted([first_m, *joints_m, last_m])), key=lambda pair: pair[1] - pair[0])
    if -by_m > 0.8 * (to_m - from_m):
        cause = Text(
            "turnouts are in the way: the park can lose at most {metres} m.",
            metres=int(0.8 * (to_m - from_m)),
        )
        raise InputError(cause)
    from_m, to_m = from_m + 0.05 * (to_m - from_m), to_m - 0.05 * (to_m - from_m)

    def share(at_m: float) -> float:
        return min(max((at_m - from_m) / (to_m - from_m), 0), 1)

    def moved(points: Sequence[Point], shift_m: float) -> list[Point]:
        places = (complex(*point) + ahead * shift_m * share(along_m(point)) for point in points)
        return [(place.real, place.imag) for place in places]

    if not scheme.is_drawn:
        for each in (each for each in scheme.rails if not each.free_ends):
            if abs(share(along_m(each.points[-1])) - share(along_m(each.points[0]))) > 0.5:
                each.length_m, each.is_changed = each.length_m + by_m, True
        return
    cuts = {
        each: _cut_at(each.points, [along_m(point) for point in each.points], (from_m, to_m))
        for each in scheme.rails
    }
    shift_m = by_m
    for _ in range(4):  # on a curve, the rail gains less than the shift
        shift_m += rail.length_m + by_m - distances(moved(cuts[rail], shift_m))[-1]
    for each, points in cuts.items():
        each.redraw(moved(points, shift_m))
    scheme.guesses = [
        guess.model_copy(update={"point": rounded(point), "line": tuple(map(rounded, line))})
        for guess in scheme.guesses
        for point, *line in [moved([guess.point, *guess.line], shift_m)]
    ]


def _cut_at(points: list[Point], along_m: list[float], limits_m: Sequence[float]) -> list[Point]:
    """With a point wherever it passes a limit, so that what lies outside them keeps its shape."""
    cut = points[:1]
    for line, (from_m, to_m) in zip(pairwise(points), pairwise(along_m), strict=True):
        shares = sorted(
            (m - from_m) / (to_m - from_m)
            for m in limits_m
            if min(from_m, to_m) + 1 < m < max(from_m, to_m) - 1
        )
        cut += [*(point_along(line, (0, 1), share) for share in shares), line[1]]
    return cut
