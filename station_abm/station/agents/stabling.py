"""Where idle locomotives stand. Those that share a track stand closed up from its far end."""

from collections import Counter

from station_abm.station.plan import StationPlan
from station_abm.station.ways.instructions import Instruction
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import Path


class Stabling:
    """Keeps the locomotives on each stabling track in the order in which they came."""

    def __init__(self, plan: StationPlan) -> None:
        self._plan = plan
        self._users = Counter(plan.homes.values())
        self._stabled: dict[str, list[str]] = {track: [] for track in self._users}

    def is_shared(self, locomotive: str) -> bool:
        """Whether other locomotives have the same track."""
        return self._users[self._plan.homes[locomotive]] > 1

    def is_stabled(self, locomotive: str) -> bool:
        """Whether it stands on its own track."""
        return locomotive in self._row(locomotive)

    def in_front_of(self, locomotive: str) -> list[str]:
        """The locomotives that shut a stabled one in, the nearest to the throat last."""
        row = self._row(locomotive)
        return row[row.index(locomotive) + 1 :]

    def way_home(self, locomotive: str) -> Instruction:
        """The step that takes it to its place, as the others stand now."""
        useful = self._plan.home_path(locomotive)
        at_m = 0.0
        if self.is_shared(locomotive):
            at_m = self._free_m(locomotive) - self._plan.engines[locomotive].length_m
        return Instruction("go", self._plan.homes[locomotive], 0, at_m, useful.ways[0].entry)

    def next_place(self, locomotive: str) -> Path:
        """Where `way_home` takes it."""
        at_m = self.way_home(locomotive).at_m
        return self._plan.home_path(locomotive).part(at_m, at_m + self._plan.engines[locomotive].length_m)

    def opened(self, locomotive: str, closed: Obstacles) -> Obstacles:
        """The same obstacles, with its shared track open as far as the locomotives behind it."""
        useful = self._plan.home_path(locomotive)
        closed = closed.without(self._plan.spans([self._plan.homes[locomotive]]))
        free_m = self._free_m(locomotive)
        if free_m == useful.length_m:
            return closed
        return closed.plus([(span, "") for span in useful.part(free_m, useful.length_m).spans()])

    def enter(self, locomotive: str) -> None:
        """It has come to stand on its track."""
        self._row(locomotive).append(locomotive)

    def leave(self, locomotive: str) -> None:
        """It sets out, if it was there."""
        if self.is_stabled(locomotive):
            self._row(locomotive).remove(locomotive)

    def _row(self, locomotive: str) -> list[str]:
        return self._stabled[self._plan.homes[locomotive]]

    def _free_m(self, locomotive: str) -> float:
        others_m = sum(
            self._plan.engines[name].length_m for name in self._row(locomotive) if name != locomotive
        )
        return self._plan.home_path(locomotive).length_m - others_m
