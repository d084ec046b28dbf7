"""Draws a railML station by its own coordinates, where these agree with its lengths."""

import math
from collections.abc import Iterator
from typing import Any

from station_abm.files.source import File
from station_abm.track.importers.geography import are_degrees, flattened, middle
from station_abm.track.importers.network import LEAST_M, Network
from station_abm.track.path import Point, distances, rounded

_ON_AXIS = "trackBegin", "trackEnd", "switch", "crossing", "radiusChange", "geoMapping"  # unlike a signal
_WHOLE_FIT, _RAIL_FIT, _RAIL_SLACK_M = 0.002, 0.005, 1.5  # positions are often rounded to the metre

Lines = list[list[Point]]


def places_along(track: Any) -> Iterator[tuple[float, Point]]:
    for element in track.iter():
        if element.tag in _ON_AXIS and (given := element.find("geoCoord")) is not None:
            x, y = map(float, given.get("coord", "").replace(",", " ").split()[:2])
            if abs(x) < 1e8 and abs(y) < 1e8:
                yield float(element.attrib["pos"]), (x, y)


def draw(file: File, network: Network) -> None:
    """Takes `places`, which are distances from end A with their coordinates, out of each rail."""
    lengths_m = [rail["length_m"] for rail in network.rails]
    for lines, origin in _readings(file, _lines(network)):
        drawn_m = [distances(line)[-1] for line in lines]
        pairs = zip(drawn_m, lengths_m, strict=True)
        if math.isclose(sum(drawn_m), sum(lengths_m), rel_tol=_WHOLE_FIT) and all(
            math.isclose(*pair, rel_tol=_RAIL_FIT, abs_tol=_RAIL_SLACK_M) for pair in pairs
        ):
            network.lines, network.origin = lines, origin
            return


def _lines(network: Network) -> Lines:
    """None, unless every end has a place."""
    known: dict[str, Point] = {}
    ends, inner = [], []
    for i, rail in enumerate(network.rails):
        places = rail.pop("places", [])
        ends.append([rail[end].rpartition(".")[0] or f"{i}.{end}" for end in "AB"])
        inner.append([point for at_m, point in places if 1 < at_m < rail["length_m"] - 1])
        for key, end_m in zip(ends[-1], (0, rail["length_m"]), strict=True):
            for point in (point for at_m, point in places if abs(at_m - end_m) <= LEAST_M):
                known.setdefault(key, point)
    if not all(key in known for pair in ends for key in pair):
        return []
    return [[known[a], *points, known[b]] for (a, b), points in zip(ends, inner, strict=True)]


def _readings(file: File, lines: Lines) -> Iterator[tuple[Lines, Point | None]]:
    """As metres, and as degrees in either order, since exporters differ."""
    if not lines:
        return
    yield [list(map(rounded, line)) for line in lines], None
    every = [point for line in lines for point in line]
    for places in every, [(y, x) for x, y in every]:
        if are_degrees(places) and max(math.dist(places[0], place) for place in places) < 2:
            flat = iter(flattened(file, places, middle(places)))
            yield [[next(flat) for _ in line] for line in lines], middle(places)
