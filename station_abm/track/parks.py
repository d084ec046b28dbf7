"""Finds a layout's parks: tracks that lie side by side, and run together in a throat."""

from collections.abc import Iterator, Mapping, Sequence

import networkx as nx
import shapely
from shapely import LineString, STRtree

from station_abm.stages import counted
from station_abm.texts import Text
from station_abm.track.connections import ways_ahead_m, ways_out
from station_abm.track.layout import Layout, Track
from station_abm.track.path import Way
from station_abm.track.polylines import part_of

SHORTEST_M = 100  # a shorter track is a spur, or a piece of a throat
THROAT_M = 500  # the tracks of a park run together within this distance
_BESIDE_M = 17  # between the axes of neighbours, which may have a platform or a main track between them
_SHARE_BESIDE = 0.55  # of the longer of two neighbours
_LARGE_PARK = 6  # tracks. Where there is such a park, a mere pair of tracks is none.


def find_parks(layout: Layout) -> list[list[str]]:
    """The tracks of each park, in their order across it. The largest park is the first."""
    lines = {}
    for name, track in layout.tracks.items():
        if track.length_m >= SHORTEST_M and not track.rail.main and name not in layout.leads:
            lines[name] = _useful_line(track)
    throats = {name: _ways_in_throats(layout, name) for name in lines}
    neighbours = nx.Graph()
    for one, other in _side_by_side(lines):
        is_alike = layout.tracks[one].role == layout.tracks[other].role
        if is_alike and not throats[one].isdisjoint(throats[other]):
            neighbours.add_edge(one, other)
    groups = [sorted(group) for group in nx.connected_components(neighbours)]
    if any(len(group) >= _LARGE_PARK for group in groups):
        groups = [group for group in groups if len(group) > 2]
    parks = [_in_order({name: lines[name] for name in group}) for group in groups]
    return sorted(parks, key=lambda park: (-len(park), park))


def in_order_across(layout: Layout, tracks: Sequence[str]) -> list[str]:
    """Tracks that lie side by side, from the top of the drawing down, or else from its left."""
    return _in_order({name: _useful_line(layout.tracks[name]) for name in tracks})


def _in_order(lines: Mapping[str, LineString]) -> list[str]:
    by_length = sorted(lines.values(), key=lambda line: line.length)
    usual = by_length[len(by_length) // 2]
    start = complex(*usual.coords[0])
    direction = complex(*usual.coords[-1]) - start
    if (direction.real, direction.imag) < (0, 0):
        direction = -direction

    # Each is taken abreast of one point, since a park may lie in a curve.
    middle = usual.interpolate(0.5, normalized=True)
    all_lines = list(lines.values())
    abreast = shapely.line_interpolate_point(all_lines, shapely.line_locate_point(all_lines, middle))
    offsets = {}
    for name, (x, y) in zip(lines, shapely.get_coordinates(abreast).tolist(), strict=True):
        offsets[name] = ((complex(x, y) - start) * direction.conjugate()).imag
    return sorted(offsets, key=offsets.__getitem__, reverse=True)


def _useful_line(track: Track) -> LineString:
    rail = track.rail
    scale = rail.drawn_m[-1] / rail.length_m
    return shapely.linestrings(part_of(rail.points, scale * track.from_m, scale * track.to_m))


def _ways_in_throats(layout: Layout, track: str) -> set[Way]:
    ways: set[Way] = set()
    for way_out in ways_out(layout, track).values():
        ways.update(ways_ahead_m(layout, way_out, THROAT_M))
    return ways


def _side_by_side(lines: Mapping[str, LineString]) -> Iterator[tuple[str, str]]:
    names = list(lines)
    tree = STRtree(list(lines.values()))
    lengths_m = shapely.length(tree.geometries)
    for own, line in enumerate(counted(Text("Finding the parks"), lines.values())):
        strip = line.buffer(_BESIDE_M, cap_style="flat")
        for other in tree.query(strip, predicate="intersects").tolist():
            if other == own or lengths_m[other] < lengths_m[own]:
                continue
            if strip.intersection(tree.geometries[other]).length >= _SHARE_BESIDE * lengths_m[other]:
                yield names[own], names[other]
