"""Cutting one park out of a station."""

from collections import Counter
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

_SLIVER_M = 1  # a cut end that is shorter is not kept


def crop(
    scheme: Scheme,
    outline: Annotated[list[tuple[Coordinate, Coordinate]], Field(min_length=3, max_length=100)],
) -> None:
    """Keep what lies in the convex figure round these points. Rails that leave it get open ends."""
    import shapely

    scheme.hold_rows()
    area = shapely.MultiPoint(outline).convex_hull
    for rail in list(scheme.rails):
        line = shapely.LineString(rail.points)
        if not area.contains(line):
            scheme.replace(rail, _parts_inside(rail, line, area))
    if not scheme.rails:
        raise InputError(Text("no track lies in the frame. Draw it round the park."))
    _tidy(scheme)


def _parts_inside(rail: SchemeRail, line: Any, area: Any) -> list[SchemeRail]:
    import shapely

    def is_inside(stretch_m: tuple[float, float]) -> bool:
        return area.contains(shapely.Point(rail.point(sum(stretch_m) / 2)))

    cut_points = shapely.points(shapely.get_coordinates(line.intersection(area.boundary)))
    shares = shapely.line_locate_point(line, cut_points, normalized=True).tolist()
    cuts_m = {0, rail.length_m} | {rail.length_m * share for share in shares}
    parts = []
    for inside, neighbours in groupby(pairwise(sorted(cuts_m)), key=is_inside):
        stretches_m = list(neighbours)
        from_m, _ = stretches_m[0]
        _, to_m = stretches_m[-1]
        if inside and to_m - from_m > _SLIVER_M:
            cut_ends = {}
            if from_m > 0:
                cut_ends["A"] = "open"
            if to_m < rail.length_m:
                cut_ends["B"] = "open"
            parts.append(rail.part(from_m, to_m, **cut_ends))
    return parts


def keep_connected(scheme: Scheme, name: Name) -> None:
    """Drop every separate piece of the layout but that of this rail."""
    scheme.hold_rows()
    net = nx.Graph()
    net.add_nodes_from(scheme.rails)
    net.add_edges_from((end.rail, end.turnout) for end in scheme.all_ends() if end.turnout)
    kept = nx.node_connected_component(net, scheme.rail(name))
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
