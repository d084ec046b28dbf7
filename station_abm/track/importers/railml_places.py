"""Draws a railML station by its own coordinates, where these agree with its lengths."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from station_abm.files.source import File
from station_abm.track.importers.geography import are_degrees, flattened, middle, regrouped
from station_abm.track.importers.network import LEAST_M, Network
from station_abm.track.polylines import Point, distances, rounded

_ON_AXIS = "trackBegin", "trackEnd", "switch", "crossing", "radiusChange", "geoMapping"  # unlike a signal
_WHOLE_FIT = 0.002  # the share by which the drawing of all rails may miss their length
_RAIL_FIT = 0.005  # and that of one rail
_RAIL_SLACK_M = 1.5  # positions are often rounded to the metre
_WIDEST_DEG = 2  # of a station whose coordinates are degrees

Lines = list[list[Point]]


class PlaceOnTrack(NamedTuple):
    """A position along a track or a rail, and its coordinates."""

    at_m: float
    point: Point


def places_along(track: Any) -> Iterator[PlaceOnTrack]:
    """The places on a railML track's axis that have coordinates."""
    for element in track.iter():
        if element.tag not in _ON_AXIS:
            continue
        coordinates = element.find("geoCoord")
        if coordinates is None:
            continue
        numbers = coordinates.get("coord", "").replace(",", " ").split()
        x, y = map(float, numbers[:2])
        if abs(x) < 1e8 and abs(y) < 1e8:
            yield PlaceOnTrack(float(element.attrib["pos"]), (x, y))


def draw(file: File, network: Network) -> None:
    """Take the key `places` out of each rail, and give the network `lines` if those fit its lengths."""
    lengths_m = [rail["length_m"] for rail in network.rails]
    for lines, origin in _readings(file, _lines(network)):
        if _fits(lines, lengths_m):
            network.lines = lines
            network.origin = origin
            return


def _fits(lines: Lines, lengths_m: list[float]) -> bool:
    drawn_lengths_m = [distances(line)[-1] for line in lines]
    for drawn_m, length_m in zip(drawn_lengths_m, lengths_m, strict=True):
        if not math.isclose(drawn_m, length_m, rel_tol=_RAIL_FIT, abs_tol=_RAIL_SLACK_M):
            return False
    return math.isclose(sum(drawn_lengths_m), sum(lengths_m), rel_tol=_WHOLE_FIT)


def _lines(network: Network) -> Lines:
    """The points of each rail. There are none, unless every end has a place."""
    point_of: dict[str, Point] = {}  # each turnout and free end
    outlines = []
    for index, rail in enumerate(network.rails):
        places = rail.pop("places", [])
        length_m = rail["length_m"]
        a = _vertex(rail["A"], f"{index}.A")
        b = _vertex(rail["B"], f"{index}.B")
        for vertex, end_m in (a, 0), (b, length_m):
            for place in places:
                if abs(place.at_m - end_m) <= LEAST_M:
                    point_of.setdefault(vertex, place.point)
        inner = [place.point for place in places if 1 < place.at_m < length_m - 1]
        outlines.append((a, inner, b))
    if not all(a in point_of and b in point_of for a, _, b in outlines):
        return []
    return [[point_of[a], *inner, point_of[b]] for a, inner, b in outlines]


def _vertex(target: str, free_name: str) -> str:
    """The turnout that an end meets, or else a name of the end's own."""
    turnout, _, _ = target.rpartition(".")
    return turnout or free_name


def _readings(file: File, lines: Lines) -> Iterator[tuple[Lines, Point | None]]:
    """The lines and their origin: read as metres, and as degrees in either order, since exporters differ."""
    if not lines:
        return
    points = [point for line in lines for point in line]
    yield regrouped(map(rounded, points), lines), None
    swapped = [(y, x) for x, y in points]
    for places in points, swapped:
        if are_degrees(places) and max(math.dist(places[0], place) for place in places) < _WIDEST_DEG:
            origin = middle(places)
            yield regrouped(flattened(file, places, origin), lines), origin
