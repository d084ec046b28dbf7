"""The track that vehicles close: what they stand on, and what they foul."""

from collections.abc import Iterable, KeysView
from typing import NamedTuple

from station_abm.track.layout import Joint, Layout
from station_abm.track.path import EPS_M, Path, Rail, Span


class Obstacle(NamedTuple):
    """Track that is closed to a movement."""

    span: Span
    vehicle: str  # empty where no vehicle is the cause
    fouls: Joint | None = None  # set where the vehicle stands on the neighbouring track


class Hit(NamedTuple):
    """Where along a path an obstacle is met."""

    at_m: float
    obstacle: Obstacle


class Obstacles:
    """All that a movement must keep off. It is never changed; `plus` and `without` give another."""

    def __init__(self, layout: Layout, vehicles: Iterable[tuple[Span, str]] = ()) -> None:
        self._layout = layout
        self._by_rail: dict[Rail, tuple[Obstacle, ...]] = {}
        self._add(vehicles)

    @classmethod
    def closing(cls, layout: Layout, spans: Iterable[Span]) -> "Obstacles":
        """Track that is closed, with no vehicle to blame."""
        return cls(layout, ((span, "") for span in spans))

    @property
    def rails(self) -> KeysView[Rail]:
        """The rails that have an obstacle on them."""
        return self._by_rail.keys()

    def plus(self, vehicles: Iterable[tuple[Span, str]]) -> "Obstacles":
        """These obstacles and more."""
        more = self._copy()
        more._add(vehicles)
        return more

    def without(self, spans: Iterable[Span]) -> "Obstacles":
        """These obstacles, with some spans that were closed open again."""
        fewer = self._copy()
        for span in spans:
            on_rail = fewer._by_rail.pop(span.rail, ())
            if len(on_rail) > 1 or (on_rail and on_rail[0].span != span):
                others = list(on_rail)
                if Obstacle(span, "") in others:
                    others.remove(Obstacle(span, ""))
                fewer._by_rail[span.rail] = tuple(others)
        return fewer

    def first(self, path: Path, from_m: float = 0) -> Hit | None:
        """The first obstacle on the path beyond `from_m`."""
        ways = path.ways
        nearest = None
        for rail in self._by_rail.keys() & ways.index_of.keys():
            index = ways.index_of[rail]
            entry_m = path.entry_m(index)
            for obstacle in self._by_rail[rail]:
                near_m, far_m = ways[index].along(obstacle.span.from_m, obstacle.span.to_m)
                at_m = max(from_m, entry_m + near_m)
                is_met = min(path.length_m, entry_m + far_m) - at_m > EPS_M
                if is_met and (nearest is None or at_m < nearest.at_m):
                    nearest = Hit(at_m, obstacle)
        return nearest

    def _copy(self) -> "Obstacles":
        copy = Obstacles(self._layout)
        copy._by_rail = self._by_rail.copy()
        return copy

    def _add(self, vehicles: Iterable[tuple[Span, str]]) -> None:
        by_rail = self._by_rail
        for span, vehicle in vehicles:
            by_rail[span.rail] = (*by_rail.get(span.rail, ()), Obstacle(span, vehicle))
            for joint, fouled in self._layout.fouled_by(span):
                by_rail[fouled.rail] = (*by_rail.get(fouled.rail, ()), Obstacle(fouled, vehicle, joint))
