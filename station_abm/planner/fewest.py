"""The fewest pulls and sets, by a breadth-first search from both the start and the goal.

It ignores where on a track wagons stand, so it also settles whether a cramped task can be done at all.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from station_abm.planner.effort import Budget
from station_abm.planner.rows import RowsState, Visits, orders_along
from station_abm.planner.sketch import FREE, Sketch, SketchStep

MAX_WAGONS = 40
_MOST_GOALS = 20_000
_STEP_WORK = 0.15
_ANYWHERE = -1  # where a consist stands that can reverse everywhere

_Trail = dict[RowsState, RowsState | None]


class FewestMoves(NamedTuple):
    orders: list[SketchStep] | None
    least_moves: int
    is_complete: bool  # without orders: no plan exists


def fewest(sketch: Sketch, to_beat: float, budget: Budget) -> FewestMoves:
    """Stops once no plan can have fewer moves than `to_beat`."""
    search = _Search(sketch)
    start = search.start
    goals = list(islice(search.goals(), _MOST_GOALS + 1))
    from_both = len(goals) <= _MOST_GOALS
    trails: list[_Trail] = [{start: None}, dict.fromkeys(filter(None, goals) if from_both else ())]
    fronts, moves = [[start], list(trails[1])], 0
    while moves + 1 < to_beat:
        side = int(from_both and moves > 0 and len(fronts[1]) < len(fronts[0]))
        own, other, front = trails[side], trails[1 - side], []
        for state in fronts[side]:
            if budget.left <= 0:
                return FewestMoves(None, moves + 1, False)
            neighbours = search.before(state) if side else search.after(state, first=moves == 0)
            budget.spend(_STEP_WORK * len(neighbours))
            for new in neighbours:
                if new not in own:
                    own[new] = state
                    if new in other or (not from_both and search.is_goal(*new[1:])):
                        return FewestMoves(_orders(new, trails), moves + 1, True)
                    front.append(new)
        if not front:
            break
        fronts[side], moves = front, moves + 1
    return FewestMoves(None, moves + 1, True)


class _Search(Visits):
    def __init__(self, sketch: Sketch) -> None:
        super().__init__(sketch)
        self.always_m = min(
            (self.room_m[i][j] for i in self.tracks for j in self.tracks if i != j), default=0
        )

    def after(self, state: RowsState, first: bool) -> list[RowsState]:
        at, held, rows = state
        held_m = self.length_m[held]
        return [
            (_ANYWHERE if self.length_m[new_held] <= self.always_m else t, new_held, new_rows)
            for t in self.tracks
            if at == _ANYWHERE or held_m <= self.room_m[at][t] or (first and at == t)
            for new_held, new_rows in self.partings(held, rows, t)
            if new_held != held
        ]

    def before(self, state: RowsState) -> list[RowsState]:
        at, held, rows = state
        states = []
        for t in self.tracks if at == _ANYWHERE else [at]:
            for old_held, old_rows in self.partings(held, rows, t):
                held_m = self.length_m[old_held]
                if old_held == held:
                    continue
                if held_m <= self.always_m:
                    states.append((_ANYWHERE, old_held, old_rows))
                else:
                    states += [(i, old_held, old_rows) for i in self.tracks if held_m <= self.room_m[i][t]]
        return states

    def goals(self) -> Iterator[RowsState | None]:
        """Each way to end; and None for each that leaves wagons over, so that tries can be counted."""
        sketch, left = self.sketch, Counter(self.sketch.wagons)

        def fill(rows: tuple[bytes, ...], row: bytes) -> Iterator[RowsState | None]:
            if len(rows) == len(self.tracks):
                yield None if left.total() else (_ANYWHERE, b"", rows)
                return
            wanted = sketch.wanted[len(rows)]
            if wanted is None or len(row) == len(wanted):
                yield from fill((*rows, row), b"")
            for kind in left if wanted is None or len(row) < len(wanted) else ():
                longer = bytes([kind]) + row
                is_next = sketch.kinds[kind].group == (FREE if wanted is None else wanted[len(row)])
                if left[kind] and is_next and self.length_m[longer] <= sketch.holds_m[len(rows)]:
                    left[kind] -= 1
                    yield from fill(rows, longer)
                    left[kind] += 1

        return fill((), b"")


def _orders(meeting: RowsState, trails: list[_Trail]) -> list[SketchStep]:
    states = [meeting]
    while earlier := trails[0][states[0]]:
        states.insert(0, earlier)
    while later := trails[1].get(states[-1]):
        states.append(later)
    return orders_along(states)
