"""Cutting one park out of a station."""

from collections import Counter
from itertools import groupby, pairwise
from typing import Annotated

import networkx as nx
from pydantic import Field

from station_abm.errors import InputError
from station_abm.files.values import Name
from station_abm.texts import Text
from station_abm.track.editing.junctions import reduce
from station_abm.track.editing.scheme import Scheme, SchemeRail
from station_abm.track.form import Coordinate

_SLIVER_M = 1  # a cut end that is shorter is not kept


def crop(
    scheme: Scheme,
    outline: Annotated[list[tuple[Coordinate, Coordinate]], Field(min_length=3, max_length=100)],
) -> None:
    """To the convex figure round these points. Rails that leave it get open ends."""
    import shapely

    scheme.hold_rows()
    area = shapely.MultiPoint(outline).convex_hull
    for rail in list(scheme.rails):
        line = shapely.LineString(rail.points)
        if area.contains(line):
            continue
        edges = shapely.points(shapely.get_coordinates(line.intersection(area.boundary)))
        cuts_m = [
            rail.length_m * share
            for share in shapely.line_locate_point(line, edges, normalized=True).tolist()
        ]
        spans = pairwise(sorted({0, *cuts_m, rail.length_m}))
        parts: list[SchemeRail] = []
        for inside, run in groupby(
            spans, key=lambda span: area.contains(shapely.Point(rail.point(sum(span) / 2)))
        ):
            (from_m, _), *_, (_, to_m) = 2 * list(run)
            if inside and to_m - from_m > _SLIVER_M:
                cut = {"A": from_m > 0, "B": to_m < rail.length_m}
                parts.append(rail.part(from_m, to_m, **{end: "open" for end in "AB" if cut[end]}))
        scheme.replace(rail, parts)
    if not scheme.rails:
        raise InputError(Text("no track lies in the frame. Draw it round the park."))
    _tidy(scheme)


def keep_connected(scheme: Scheme, name: Name) -> None:
    """Drops every separate piece of the layout but that of this rail."""
    scheme.hold_rows()
    net = nx.Graph()
    net.add_nodes_from(scheme.rails)
    net.add_edges_from(
        (rail, turnout)
        for rail in scheme.rails
        for end in "AB"
        if (turnout := rail.keys[end].rpartition(".")[0])
    )
    kept = nx.node_connected_component(net, scheme.rail(name))
    scheme.rails = [rail for rail in scheme.rails if rail in kept]
    _tidy(scheme)


def _tidy(scheme: Scheme) -> None:
    import shapely

    met = Counter(rail.keys[end].rpartition(".")[0] for rail in scheme.rails for end in "AB")
    for name, joint in scheme.layout.joints.items():
        if not met[name]:
            del scheme.turnouts[name]
        elif met[name] < len(joint.ports):
            reduce(scheme, name, "open")
    rest = shapely.MultiLineString([rail.points for rail in scheme.rails])
    shapely.prepare(rest)
    scheme.guesses = [guess for guess in scheme.guesses if rest.dwithin(shapely.Point(guess.point), 0.5)]
