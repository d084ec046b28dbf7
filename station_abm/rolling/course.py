"""The track as a cut of some length meets it. Every place is the distance that the cut has run."""

from bisect import bisect_right
from itertools import accumulate, pairwise
from typing import NamedTuple

from station_abm.norms.rolling import DEGREE_LOSS, TURNOUT_LOSS
from station_abm.track.layout import Joint, Layout
from station_abm.track.path import EPS_M, Path, Retarder, Way
from station_abm.track.profiles import retarders_along


class Incline(NamedTuple):
    """A part of a run on which the mean gradient under the cut changes evenly."""

    from_m: float
    to_m: float
    gradient_permille: float  # at its start
    change_per_m: float
    bend_factor: float  # the resistance of turnouts and curves for each (m/s)²


class RetarderZone(NamedTuple):
    """Where a retarder acts: from when the cut's head enters it until its tail leaves it."""

    retarder: Retarder
    from_m: float
    to_m: float


class JointPassed(NamedTuple):
    """A joint on the way, measured from the start of the path like a place of the cut's tail."""

    joint: Joint
    position: str
    before: Way  # by which the cut comes to it
    at_m: float
    fouled_from_m: float  # the clearance posts on either side, or else the joint itself
    fouled_to_m: float


class _Drag(NamedTuple):
    from_m: float
    to_m: float
    factor: float


class Course:
    """`path` runs from the cut's tail to the far end of a track's useful length."""

    def __init__(self, layout: Layout, path: Path, length_m: float) -> None:
        self.layout = layout
        self.path = path
        self.length_m = length_m
        self.track = layout.tracks[path.ways[-1].rail.name]
        self.end_m = path.length_m - length_m  # its head is at the far end
        self.clear_m = path.length_m - self.track.length_m  # its tail has passed the post
        self._breaks_m, self._drops_m = _profile(path)
        self.stretches = self._stretches()
        self.starts_m = [stretch.from_m for stretch in self.stretches]
        self.retarders = self._retarders()
        self.passings = self._passings()

    def gradient_permille(self, at_m: float) -> float:
        """The mean gradient under the cut."""
        return 1000 * (self._drop_m(at_m + self.length_m) - self._drop_m(at_m)) / self.length_m

    def _drop_m(self, at_m: float) -> float:
        index = bisect_right(self._breaks_m, at_m, 1, len(self._breaks_m) - 1) - 1
        from_m, to_m = self._breaks_m[index : index + 2]
        high_m, low_m = self._drops_m[index : index + 2]
        return high_m + (low_m - high_m) * (at_m - from_m) / (to_m - from_m)

    def _stretches(self) -> list[Incline]:
        """They end where the cut's head or tail meets another gradient, or its middle another bend."""
        bends = self._bends()
        borders_m = [*self._breaks_m, *(at_m - self.length_m for at_m in self._breaks_m)]
        for bend in bends:
            borders_m += [bend.from_m, bend.to_m]
        inner_m = {round(at_m, 6) for at_m in borders_m if 0.001 < at_m < self.end_m - 0.001}
        stretches = []
        for from_m, to_m in pairwise([0.0, *sorted(inner_m), max(self.end_m, EPS_M)]):
            middle_m = (from_m + to_m) / 2
            factor = sum([bend.factor for bend in bends if bend.from_m <= middle_m < bend.to_m])
            gradient_permille = self.gradient_permille(from_m)
            change_per_m = (self.gradient_permille(to_m) - gradient_permille) / (to_m - from_m)
            stretches.append(Incline(from_m, to_m, gradient_permille, change_per_m, factor))
        return stretches

    def _bends(self) -> list[_Drag]:
        """A rail's curve, and the turnout that it starts at, act evenly along it, on the cut's middle.

        On the cut's own track they act before the post, and a through track has half its curve there.
        """
        ways = self.path.ways
        bends = []
        for index, way in enumerate(ways):
            length_m = way.rail.length_m
            curve_deg = way.rail.curve_deg
            if index == len(ways) - 1:
                length_m = self.track.entered(way.entry).start_m or length_m
                curve_deg /= max(1, len(self.layout.entries(self.track)))
            loss = DEGREE_LOSS * curve_deg
            if index and self.layout.turn(ways[index - 1], way).joint.kind != "joint":
                loss += TURNOUT_LOSS
            from_m = self.path.entry_m(index) - self.length_m / 2
            if loss:
                bends.append(_Drag(from_m, from_m + length_m, loss / length_m))
        return bends

    def _retarders(self) -> list[RetarderZone]:
        zones = []
        for retarder in retarders_along(self.path):
            zone = RetarderZone(retarder, retarder.from_m - self.length_m, retarder.to_m)
            if zone.to_m > 0 and zone.from_m < self.end_m:
                zones.append(zone)
        return zones

    def _passings(self) -> list[JointPassed]:
        ways = self.path.ways
        passings = []
        for index, (before, way) in enumerate(pairwise(ways), 1):
            joint, position = self.layout.turn(before, way)
            if joint.kind == "joint":
                continue
            at_m = self.path.entry_m(index)
            fouled_m = [at_m]
            for zone in self.layout.zones_of[joint]:
                on = ways.index_of.get(zone.way.rail)
                if on is not None:
                    fouled_m += [self.path.entry_m(on) + end_m for end_m in ways[on].along(*zone.span[1:])]
            passings.append(JointPassed(joint, position, before, at_m, min(fouled_m), max(fouled_m)))
        return passings


def _profile(path: Path) -> tuple[list[float], list[float]]:
    """Where the gradient changes along the rails of a path, and how far the track has fallen there."""
    lengths_m: list[float] = []
    gradients_permille: list[float] = []
    for way in path.ways:
        for slope in way.slopes:
            if gradients_permille and gradients_permille[-1] == slope.gradient_permille:
                lengths_m[-1] += slope.length_m
            elif slope.length_m > EPS_M:
                lengths_m.append(slope.length_m)
                gradients_permille.append(slope.gradient_permille)
    falls_m = [length_m * each / 1000 for length_m, each in zip(lengths_m, gradients_permille, strict=True)]
    return list(accumulate(lengths_m, initial=-path.start_m)), list(accumulate(falls_m, initial=0.0))
