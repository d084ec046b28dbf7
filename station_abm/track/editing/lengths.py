"""Making a track longer or shorter."""

from collections.abc import Sequence
from itertools import pairwise

from station_abm.errors import InputError
from station_abm.files.values import Length, Name
from station_abm.texts import Text
from station_abm.track.editing.junctions import reduce
from station_abm.track.editing.room import check_room, in_the_way
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.scheme_rail import SchemeEnd, SchemeRail, as_point
from station_abm.track.guesses import Guess
from station_abm.track.layout import Track
from station_abm.track.polylines import Point, distances, part_of, point_along, rounded

_MOST_LOST = 0.8  # the share of a stretch without turnouts that can be taken out
_MARGIN = 0.05  # the share of it that stays as it is at either end


def lengthen(scheme: Scheme, name: Name, length_m: Length) -> None:
    """Give a track this useful length. Between two throats, all that runs beside it changes with it."""
    rail = scheme.rail(name)
    track = scheme.track(name)
    by_m = length_m - track.length_m
    if scheme.is_drawn and rail.free_ends:
        _move_free_end(scheme, rail, by_m)
    elif rail.free_ends or scheme.before.schematic:
        rail.keys["length_m"] = length_m
        rail.length_m += by_m
    else:
        _stretch_park(scheme, rail, track, by_m)


def move_far_end(scheme: Scheme, name: str, length_m: float) -> list[str]:
    """Give a track this useful length, and change no other. Returns the rails that it then runs into."""
    rail = scheme.rail(name)
    track = scheme.track(name)
    if not scheme.is_drawn:
        rail.keys["length_m"] = length_m
        rail.length_m += length_m - track.length_m
        return []
    for end in rail.ends:
        turnout = end.turnout
        if turnout and scheme.turnouts[turnout].get("kind") == "hairpin" and not rail.free_ends:
            end.meet("buffer")  # no way leads through it anyway
            reduce(scheme, turnout, "buffer")
    if not rail.free_ends:
        cause = Text(
            "track {name} is drawn between two turnouts, so its length can't change alone. "
            "Crop the layout behind it first.",
            name=name,
        )
        raise InputError(cause)
    rail.is_changed = True
    rail.wanted_m = length_m
    if length_m <= track.length_m:
        return []
    inwards = SchemeEnd(rail, rail.free_ends[-1]).line
    new_part = part_of(inwards, track.length_m - length_m, -0.1)
    return in_the_way(scheme, [new_part[0], new_part[-1]], [rail], apart_m=0.01)


def _move_free_end(scheme: Scheme, rail: SchemeRail, by_m: float) -> None:
    free_end = SchemeEnd(rail, rail.free_ends[-1])
    old_point = free_end.point
    rail.extend(by_m)
    if by_m > 0:
        check_room(scheme, [old_point, free_end.point], [rail], apart_m=0.01)


def _stretch_park(scheme: Scheme, rail: SchemeRail, track: Track, by_m: float) -> None:
    """Cuts across the layout where turnouts are farthest away, and moves one half."""
    band = _StretchedBand(scheme, rail, track)
    if -by_m > band.most_lost_m:
        cause = Text(
            "turnouts are in the way: the park can lose at most {metres} m.", metres=int(band.most_lost_m)
        )
        raise InputError(cause)
    if not scheme.is_drawn:
        for other in scheme.rails:
            if not other.free_ends and band.is_crossed_by(other):
                other.length_m += by_m
                other.is_changed = True
        return
    own_points = band.with_edge_points(rail.points)
    shift_m = by_m
    for _ in range(4):  # on a curve, the rail gains less than the shift
        shift_m += (rail.length_m + by_m) / rail.scale - distances(band.moved(own_points, shift_m))[-1]
    for other in scheme.rails:
        other.redraw(band.moved(band.with_edge_points(other.points), shift_m))
    scheme.guesses = [_moved_guess(guess, band, shift_m) for guess in scheme.guesses]


class _StretchedBand:
    """The band across a track that stretches. All before it stays, and all beyond it moves.

    Places are measured from the middle of the track, in the direction that it has there.
    """

    def __init__(self, scheme: Scheme, rail: SchemeRail, track: Track) -> None:
        middle_m = (track.from_m + track.to_m) / 2
        self._middle = complex(*rail.point(middle_m))
        self._ahead = rail.direction(middle_m)
        first_post_m = self._along_m(rail.point(track.from_m))
        last_post_m = self._along_m(rail.point(track.to_m))
        limits_m = [first_post_m, last_post_m]
        for joint in scheme.layout.joints.values():
            joint_m = self._along_m(joint.point)
            if first_post_m < joint_m < last_post_m:
                limits_m.append(joint_m)
        widths_m = {(from_m, to_m): to_m - from_m for from_m, to_m in pairwise(sorted(limits_m))}
        from_m, to_m = max(widths_m, key=widths_m.__getitem__)
        width_m = to_m - from_m
        self.most_lost_m = _MOST_LOST * width_m
        self._from_m = from_m + _MARGIN * width_m
        self._to_m = to_m - _MARGIN * width_m

    def is_crossed_by(self, rail: SchemeRail) -> bool:
        return abs(self._share(rail.points[-1]) - self._share(rail.points[0])) > 0.5

    def moved(self, points: Sequence[Point], shift_m: float) -> list[Point]:
        shift = self._ahead * shift_m
        return [as_point(complex(*point) + shift * self._share(point)) for point in points]

    def with_edge_points(self, points: list[Point]) -> list[Point]:
        """A line with a point wherever it passes an edge, so that what lies outside keeps its shape."""
        line = points[:1]
        for start, stop in pairwise(points):
            start_m = self._along_m(start)
            stop_m = self._along_m(stop)
            shares = []
            for edge_m in self._from_m, self._to_m:
                if min(start_m, stop_m) + 1 < edge_m < max(start_m, stop_m) - 1:
                    shares.append((edge_m - start_m) / (stop_m - start_m))
            line += [point_along((start, stop), (0, 1), share) for share in sorted(shares)]
            line.append(stop)
        return line

    def _along_m(self, point: Point) -> float:
        return ((complex(*point) - self._middle) / self._ahead).real

    def _share(self, point: Point) -> float:
        """How much of the shift a point takes: from 0 before the band to 1 beyond it."""
        share = (self._along_m(point) - self._from_m) / (self._to_m - self._from_m)
        return min(max(share, 0), 1)


def _moved_guess(guess: Guess, band: _StretchedBand, shift_m: float) -> Guess:
    (point,) = band.moved([guess.point], shift_m)
    line = band.moved(guess.line, shift_m)
    return guess.model_copy(update={"point": rounded(point), "line": tuple(map(rounded, line))})
