"""A yard without places: only which wagons are on which track, and in what order."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from station_abm.planner.sketch import Sketch, SketchStep

TrackRows = tuple[bytes, ...]  # each track's wagons from the throat, as kinds
RowsState = tuple[
    int, bytes, TrackRows
]  # the track that the consist is about to leave, its wagons, and the rows


class Sizes(dict[bytes, float]):
    """The length or the mass of each row of wagons."""

    def __init__(self, sizes: list[float]) -> None:
        self._sizes = sizes

    def __missing__(self, row: bytes) -> float:
        self[row] = size = sum(self._sizes[kind] for kind in row)
        return size


class Visits:
    def __init__(self, sketch: Sketch) -> None:
        self.sketch, self.tracks = sketch, range(len(sketch.names))
        self.length_m = Sizes([kind.length_m for kind in sketch.kinds])
        self.mass_t = Sizes([kind.mass_t for kind in sketch.kinds])
        engine_m = sketch.engine.length_m
        self.room_m = [[way.room_m - engine_m if way else -1 for way in row[:-1]] for row in sketch.links]
        self.longest_m = [max(row, default=0) for row in self.room_m]
        self.start = (
            sketch.at,
            bytes(sketch.held),
            tuple(bytes(k for _, k in stack) for stack in sketch.stacks),
        )

    def partings(self, held: bytes, rows: TrackRows, t: int) -> Iterator[tuple[bytes, TrackRows]]:
        """Each way to leave track `t`, the one that changes nothing included."""
        row, holds_m, tonnage_t = held + rows[t], self.sketch.holds_m[t], self.sketch.engine.tonnage_t
        before, after, longest_m = rows[:t], rows[t + 1 :], max(self.longest_m[: len(rows)])
        for count in range(len(row) + 1):
            taken, left = row[:count], row[count:]
            if self.length_m[taken] > longest_m or self.mass_t[taken] > tonnage_t:
                return
            if self.length_m[left] <= holds_m:
                yield taken, (*before, left, *after)

    def is_goal(self, held: bytes, rows: TrackRows) -> bool:
        return not held and all(self.sketch.settled(t, row) == len(row) for t, row in enumerate(rows))


def orders_along(states: Sequence[RowsState]) -> list[SketchStep]:
    """With every cut left at the post."""
    return [
        SketchStep(len(new_held) > len(held), t, abs(len(new_held) - len(held)))
        for (_, held, rows), (_, new_held, new_rows) in pairwise(states)
        for t, row in enumerate(rows)
        if row != new_rows[t]
    ]
