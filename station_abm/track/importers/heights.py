"""Profiles from the heights of a survey's points. Those that scatter are smoothed over the network."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from station_abm.texts import Text
from station_abm.track.importers.unread import UnreadParts
from station_abm.track.path import Slope
from station_abm.track.polylines import Point, angle, distances, heading

_STEEPEST_PERMILLE = 70  # no hump is steeper, so such heights are not those of a rail
_SPIKE_PERMILLE = 60  # a point that is this steeply above both its neighbours, or below both, is a blunder
_LEAST_STEP_M = 1  # between two heights that are used
_LEAST_COVER = 0.5  # the share of a rail that its heights must span
_TRUE_M = 0.015  # a profile keeps this near to heights that don't scatter
_COARSEST_M = 0.5  # and this near to smoothed ones
_LEAST_SAMPLES = 20  # fewer can't tell scatter from shape
_FAR_FROM_DATUM_M = 20  # where the ground is this high, a height of 0 stands for none
_ROUNDINGS_M = (1, 0.5, 0.1)
_GRADIENT_DRIFT = 1e-7  # the variance that a track's gradient gains in a metre: 1 ‰ in 10 m


class SurveyedRail(NamedTuple):
    """The nodes of a rail from its end A, and where they are."""

    nodes: Sequence[Hashable]
    points: Sequence[Point]


class _Spot(NamedTuple):
    """A node of known height, and how far along its rail it lies."""

    node: Hashable
    at_m: float


class _Triple(NamedTuple):
    """Three nodes that a wagon passes in turn, and the distances between them."""

    before: Hashable
    middle: Hashable
    after: Hashable
    before_m: float
    after_m: float

    def bulge_m(self, heights_m: Mapping[Hashable, float]) -> float:
        """How far the middle lies above the straight line between the other two."""
        share = self.before_m / (self.before_m + self.after_m)
        return heights_m[self.middle] - (1 - share) * heights_m[self.before] - share * heights_m[self.after]


def slopes_from_heights(
    rails: Sequence[SurveyedRail], heights_m: Mapping[Hashable, float], notes: list[str], unread: UnreadParts
) -> list[tuple[Slope, ...]]:
    """The slopes of each rail, or none where its heights don't serve. What was done goes into `notes`."""
    if len(set(heights_m.values())) < 2:
        return [() for _ in rails]
    if abs(median(heights_m.values())) > _FAR_FROM_DATUM_M:
        heights_m = {node: height_m for node, height_m in heights_m.items() if height_m}
    spots = [_spots(rail, heights_m, unread) for rail in rails]
    scatter_m = _scatter_m(spots, heights_m)
    if scatter_m > _TRUE_M / 3:
        heights_m = _smoothed(list(_all_triples(rails, spots)), heights_m, scatter_m)
        note = Text(
            "the heights scatter by about {metres:.2f} m, so the gradients are smoothed. Check the profile.",
            metres=scatter_m,
        )
        notes.append(note)
    tolerance_m = min(_TRUE_M + 1.5 * scatter_m, _COARSEST_M)  # a smaller hollow may be nothing but error
    return [
        _slopes(rail, own, heights_m, tolerance_m, unread) for rail, own in zip(rails, spots, strict=True)
    ]


def _spots(rail: SurveyedRail, heights_m: Mapping[Hashable, float], unread: UnreadParts) -> list[_Spot]:
    """The heights along a rail, without those that crowd each other and without blunders."""
    spots: list[_Spot] = []
    for node, at_m in zip(rail.nodes, distances(rail.points), strict=True):
        if node not in heights_m:
            continue
        if not spots or at_m - spots[-1].at_m >= _LEAST_STEP_M:
            spots.append(_Spot(node, at_m))
        elif node == rail.nodes[-1] and len(spots) > 1:  # the end is shared with other rails, so it stays
            spots[-1] = _Spot(node, at_m)
    blunders = {triple.middle for triple in _triples(spots) if _is_spike(triple, heights_m)}
    for _ in blunders:
        unread.add(Text("heights far from their neighbours"))
    return [spot for spot in spots if spot.node not in blunders]


def _is_spike(triple: _Triple, heights_m: Mapping[Hashable, float]) -> bool:
    above_before = 1000 * (heights_m[triple.middle] - heights_m[triple.before]) / triple.before_m
    above_after = 1000 * (heights_m[triple.middle] - heights_m[triple.after]) / triple.after_m
    return above_before * above_after > 0 and min(abs(above_before), abs(above_after)) > _SPIKE_PERMILLE


def _triples(spots: Sequence[_Spot]) -> Iterator[_Triple]:
    for before, middle, after in zip(spots, spots[1:], spots[2:], strict=False):
        yield _Triple(
            before.node, middle.node, after.node, middle.at_m - before.at_m, after.at_m - middle.at_m
        )


class _Arm(NamedTuple):
    """The nearest height along one of the rails that meet at a node."""

    node: Hashable
    away_m: float
    heading: float


def _all_triples(rails: Sequence[SurveyedRail], spots: Sequence[list[_Spot]]) -> Iterator[_Triple]:
    """Those along the rails, and those through the joints between them."""
    arms_at = defaultdict(list)
    for rail, own in zip(rails, spots, strict=True):
        yield from _triples(own)
        if len(own) < 2:
            continue
        first, second = own[:2]
        arms_at[first.node].append(_Arm(second.node, second.at_m - first.at_m, heading(rail.points)))
        last_but_one, last = own[-2:]
        backwards = heading(rail.points[::-1])
        arms_at[last.node].append(_Arm(last_but_one.node, last.at_m - last_but_one.at_m, backwards))
    for node, arms in arms_at.items():
        for one, other in combinations(arms, 2):
            if angle(one.heading, other.heading) > math.pi / 2:
                yield _Triple(one.node, node, other.node, one.away_m, other.away_m)


def _scatter_m(spots: Sequence[list[_Spot]], heights_m: Mapping[Hashable, float]) -> float:
    """The standard deviation of the heights' errors.

    An error makes its own point bulge one way and the next the other, while a true bend doesn't.
    For even steps, the mean product of two neighbouring bulges is minus the variance.
    """
    products = []
    for own in spots:
        bulges_m = [triple.bulge_m(heights_m) for triple in _triples(own)]
        products += [one * other for one, other in pairwise(bulges_m)]
    if len(products) < _LEAST_SAMPLES:
        return 0
    tenth = len(products) // 10  # the extremes may be a true crest
    variance = -1.4 * fmean(sorted(products)[tenth:-tenth])  # leaving them out loses that much
    return max(math.sqrt(max(variance, 0)), _stairs_m(spots, heights_m))


def _stairs_m(spots: Sequence[list[_Spot]], heights_m: Mapping[Hashable, float]) -> float:
    """Rounded heights make stairs. All the points on a stair err alike, which counts as a greater scatter."""
    steps = [pair for own in spots for pair in pairwise(own)]
    level = sum(heights_m[one.node] == heights_m[other.node] for one, other in steps)
    level_on_stair = level / max(len(steps) - level, 1)
    return _rounding_m(heights_m) * math.sqrt(level_on_stair / 12)


def _rounding_m(heights_m: Mapping[Hashable, float]) -> float:
    """The step to which all heights are rounded, if that is a coarse one."""
    for step_m in _ROUNDINGS_M:
        if all(abs(math.remainder(height_m, step_m)) < 1e-4 for height_m in heights_m.values()):
            return step_m
    return 0


def _smoothed(
    triples: Sequence[_Triple], heights_m: Mapping[Hashable, float], scatter_m: float
) -> dict[Hashable, float]:
    """By least squares, the heights that keep near the given ones while their gradients change little."""
    from scipy.sparse import coo_array, identity
    from scipy.sparse.linalg import spsolve

    column_of = {node: column for column, node in enumerate(heights_m)}
    rows, columns, weights = [], [], []
    for row, triple in enumerate(triples):
        weight = scatter_m / math.sqrt(_GRADIENT_DRIFT * (triple.before_m + triple.after_m) / 2)
        before = weight / triple.before_m
        after = weight / triple.after_m
        rows += [row] * 3
        columns += [column_of[triple.before], column_of[triple.middle], column_of[triple.after]]
        weights += [before, -before - after, after]
    changes = coo_array((weights, (rows, columns)), shape=(len(triples), len(column_of))).tocsr()
    normal = (identity(len(column_of)) + changes.T @ changes).tocsc()
    smoothed_m = spsolve(normal, np.array(list(heights_m.values())))
    return dict(zip(heights_m, smoothed_m.tolist(), strict=True))


def _slopes(
    rail: SurveyedRail,
    spots: Sequence[_Spot],
    heights_m: Mapping[Hashable, float],
    tolerance_m: float,
    unread: UnreadParts,
) -> tuple[Slope, ...]:
    """The first and the last gradient go on to the rail's ends."""
    import shapely

    length_m = distances(rail.points)[-1]
    if len(spots) < 2 or spots[-1].at_m - spots[0].at_m < _LEAST_COVER * length_m:
        if any(spot.node not in (rail.nodes[0], rail.nodes[-1]) for spot in spots):
            unread.add(Text("heights too few for a rail's profile"))
        return ()
    section = shapely.LineString([(spot.at_m, heights_m[spot.node]) for spot in spots])
    corners = list(section.simplify(tolerance_m, preserve_topology=False).coords)
    gradients = []
    for (from_m, upper_m), (to_m, lower_m) in pairwise(corners):
        gradients.append(round(1000 * (upper_m - lower_m) / (to_m - from_m), 2) + 0.0)
    if max(map(abs, gradients)) > _STEEPEST_PERMILLE:
        unread.add(Text("heights that give a rail more than {limit} ‰", limit=_STEEPEST_PERMILLE))
        return ()
    edges_m = [0, *(at_m for at_m, _ in corners[1:-1]), length_m]
    lengths_m = (to_m - from_m for from_m, to_m in pairwise(edges_m))
    return tuple(map(Slope, lengths_m, gradients))
