"""A yard without places: only which wagons are on which track, and in what order."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from station_abm.planner.sketch import Sketch, SketchStep

TrackRows = tuple[bytes, ...]  # each track's wagons from the throat, as kinds


class RowsState(NamedTuple):
    """The yard as the consist is about to leave a track."""

    at: int
    held: bytes
    rows: TrackRows


class Sizes(dict[bytes, float]):
    """The length or the mass of each row of wagons."""

    def __init__(self, sizes: list[float]) -> None:
        self._sizes = sizes

    def __missing__(self, row: bytes) -> float:
        self[row] = sum(self._sizes[kind] for kind in row)
        return self[row]


class Visits:
    """What a visit to a track can change, within the lengths of the tracks and the locomotive's tonnage."""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.tracks = range(len(sketch.names))
        self.length_m = Sizes([kind.length_m for kind in sketch.kinds])
        self.mass_t = Sizes([kind.mass_t for kind in sketch.kinds])
        self.room_m = []  # for wagons, on the way from each track to each other
        for links in sketch.links:
            self.room_m.append([way.room_m - sketch.engine.length_m if way else -1 for way in links[:-1]])
        self.start = RowsState(sketch.at, bytes(sketch.held), tuple(map(bytes, sketch.rows)))
        self._longest_m = max(max(self.room_m[track]) for track in self.tracks)

    def partings(self, held: bytes, rows: TrackRows, track: int) -> Iterator[tuple[bytes, TrackRows]]:
        """The consist and the rows after each way to leave a track, the one that changes nothing included."""
        row = held + rows[track]
        holds_m = self.sketch.holds_m[track]
        tonnage_t = self.sketch.engine.tonnage_t
        before = rows[:track]
        after = rows[track + 1 :]
        for count in range(len(row) + 1):
            taken = row[:count]
            left = row[count:]
            if self.length_m[taken] > self._longest_m or self.mass_t[taken] > tonnage_t:
                return
            if self.length_m[left] <= holds_m:
                yield taken, (*before, left, *after)

    def is_goal(self, held: bytes, rows: TrackRows) -> bool:
        """Whether every wagon is in its final place."""
        return not held and all(self.sketch.settled(track, row) == len(row) for track, row in enumerate(rows))


def orders_along(states: Sequence[RowsState]) -> list[SketchStep]:
    """The steps from each state to the next, with every cut left at the post."""
    orders = []
    for before, after in pairwise(states):
        gained = len(after.held) - len(before.held)
        for track, row in enumerate(before.rows):
            if row != after.rows[track]:
                orders.append(SketchStep(gained > 0, track, abs(gained)))
    return orders
