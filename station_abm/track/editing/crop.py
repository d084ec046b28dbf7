"""Cutting one park out of a station."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import groupby, pairwise
from typing import Annotated, Any

import networkx as nx
from pydantic import Field

from station_abm.errors import InputError
from station_abm.files.values import Name
from station_abm.texts import Text
from station_abm.track.editing.junctions import reduce
from station_abm.track.editing.scheme import Scheme
from station_abm.track.editing.scheme_rail import SchemeRail
from station_abm.track.form import Coordinate
from station_abm.track.polylines import Point

_SLIVER_M = 1  # a cut end that is shorter is not kept

Stretches = list[tuple[float, float]]  # of a rail, each from and to so many metres from its end A


def crop(
    scheme: Scheme,
    outline: Annotated[list[tuple[Coordinate, Coordinate]], Field(min_length=3, max_length=100)],
) -> None:
    """Keep what lies in the convex figure round these points. Rails that leave it get open ends."""
    area = _area(outline)
    _keep_stretches(scheme, {rail: _stretches_inside(rail, area) for rail in scheme.rails})


def crop_alike(scheme: Scheme, other: Scheme, outline: Sequence[Point]) -> None:
    """Keep what `crop` keeps of another version. A rail that edits have only moved is cut as it is there."""
    area = _area(outline)
    twins = {_identity(rail): rail for rail in other.rails}
    kept = {}
    for rail in scheme.rails:
        twin = twins.get(_identity(rail), rail)
        stretches = _stretches_inside(twin, area)
        if stretches == [(0, twin.length_m)]:
            stretches = [(0, rail.length_m)]
        elif stretches and not math.isclose(twin.length_m, rail.length_m):
            stretches = _stretches_inside(rail, area)
        kept[rail] = stretches
    _keep_stretches(scheme, kept)


def _identity(rail: SchemeRail) -> tuple[str, str, str]:
    return rail.name, rail.keys["A"], rail.keys["B"]


def _area(outline: Sequence[Point]) -> Any:
    import shapely

    return shapely.MultiPoint(outline).convex_hull


def _stretches_inside(rail: SchemeRail, area: Any) -> Stretches:
    import shapely

    def is_inside(stretch_m: tuple[float, float]) -> bool:
        return area.contains(shapely.Point(rail.point(sum(stretch_m) / 2)))

    line = shapely.LineString(rail.points)
    if area.contains(line):
        return [(0, rail.length_m)]
    cut_points = shapely.points(shapely.get_coordinates(line.intersection(area.boundary)))
    shares = shapely.line_locate_point(line, cut_points, normalized=True).tolist()
    cuts_m = {0, rail.length_m} | {rail.length_m * share for share in shares}
    kept = []
    for inside, neighbours in groupby(pairwise(sorted(cuts_m)), key=is_inside):
        stretches_m = list(neighbours)
        from_m, _ = stretches_m[0]
        _, to_m = stretches_m[-1]
        if inside and to_m - from_m > _SLIVER_M:
            kept.append((from_m, to_m))
    return kept


def _keep_stretches(scheme: Scheme, kept: dict[SchemeRail, Stretches]) -> None:
    scheme.hold_rows()
    for rail, stretches in kept.items():
        if stretches != [(0, rail.length_m)]:
            scheme.replace(rail, [_cut_out(rail, from_m, to_m) for from_m, to_m in stretches])
    if not scheme.rails:
        raise InputError(Text("no track lies in the frame. Draw it round the park."))
    _tidy(scheme)


def _cut_out(rail: SchemeRail, from_m: float, to_m: float) -> SchemeRail:
    cut_ends = {}
    if from_m > 0:
        cut_ends["A"] = "open"
    if to_m < rail.length_m - 0.001:
        cut_ends["B"] = "open"
    return rail.part(from_m, to_m, **cut_ends)


def keep_connected(scheme: Scheme, name: Name) -> None:
    """Drop every separate piece of the layout but that of this rail."""
    scheme.hold_rows()
    _keep_pieces(scheme, {scheme.rail(name)})


def drop_alike(scheme: Scheme, before: Collection[str], after: Collection[str]) -> None:
    """Drop what `keep_connected` dropped of another version, whose rails were `before` and are `after`."""
    scheme.hold_rows()
    scheme.rails = [rail for rail in scheme.rails if rail.name in after or rail.name not in before]
    _keep_pieces(scheme, {rail for rail in scheme.rails if rail.name in after})


def _keep_pieces(scheme: Scheme, wanted: set[SchemeRail]) -> None:
    """Keep the separate pieces that hold any of these rails."""
    net = nx.Graph()
    net.add_nodes_from(scheme.rails)
    net.add_edges_from((end.rail, end.turnout) for end in scheme.all_ends() if end.turnout)
    kept = set()
    for piece in nx.connected_components(net):
        if not wanted.isdisjoint(piece):
            kept |= piece
    scheme.rails = [rail for rail in scheme.rails if rail in kept]
    _tidy(scheme)


def _tidy(scheme: Scheme) -> None:
    """Fit the turnouts and the guesses to the rails that are left."""
    import shapely

    rails_left = Counter(end.turnout for end in scheme.all_ends())
    for name, joint in scheme.layout.joints.items():
        if not rails_left[name]:
            del scheme.turnouts[name]
        elif rails_left[name] < len(joint.ports):
            reduce(scheme, name, "open")
    rest = shapely.MultiLineString([rail.points for rail in scheme.rails])
    shapely.prepare(rest)
    scheme.guesses = [guess for guess in scheme.guesses if rest.dwithin(shapely.Point(guess.point), 0.5)]
