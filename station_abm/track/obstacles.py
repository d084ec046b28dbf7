"""The track that vehicles close: what they stand on, and what they foul."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from station_abm.track.layout import Joint, Layout
from station_abm.track.path import Path, Rail, Span


class Obstacle(NamedTuple):
    span: Span
    vehicle: str
    fouls: Joint | None = None  # set where the vehicle stands on the neighbouring track


class Hit(NamedTuple):
    at_m: float
    obstacle: Obstacle


class Obstacles:
    def __init__(self, layout: Layout, vehicles: Iterable[tuple[Span, str]] = ()) -> None:
        self._by_rail: dict[Rail, list[Obstacle]] = defaultdict(list)
        for span, vehicle in vehicles:
            self._by_rail[span.rail].append(Obstacle(span, vehicle))
            for joint, fouled in layout.fouled_by(span):
                self._by_rail[fouled.rail].append(Obstacle(fouled, vehicle, joint))

    def first(self, path: Path, from_m: float = 0) -> Hit | None:
        """The first obstacle on the path beyond `from_m`."""
        for way, entry_m in zip(path.ways, path.entries_m, strict=False):
            if way.rail not in self._by_rail or entry_m + way.rail.length_m < from_m:
                continue
            span = way.span(from_m - entry_m, path.length_m - entry_m)
            hits = [
                Hit(max(from_m, entry_m + way.along(*obstacle.span[1:])[0]), obstacle)
                for obstacle in self._by_rail[way.rail]
                if obstacle.span.overlaps(span)
            ]
            if hits:
                return min(hits, key=lambda hit: hit.at_m)
        return None
