"""The fewest pulls and sets, by a breadth-first search from both the start and the goal.

It ignores where on a track wagons stand, so it also settles whether a cramped task can be done at all.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, permutations
from typing import NamedTuple

from station_abm.planner.effort import Budget
from station_abm.planner.rows import RowsState, TrackRows, Visits, orders_along
from station_abm.planner.sketch import FREE, Sketch, SketchStep

MAX_WAGONS = 40
_MOST_GOALS = 20_000
_STEP_WORK = 0.15
_ANYWHERE = -1  # where a consist stands that can reverse everywhere


class FewestMoves(NamedTuple):
    """What the search found out."""

    orders: list[SketchStep] | None
    least_moves: int
    is_complete: bool  # without orders: no plan exists


class _Wave:
    """The states that have been reached from one side, and the newest of them."""

    def __init__(
        self, firsts: Iterable[RowsState], neighbours: Callable[[RowsState], list[RowsState]]
    ) -> None:
        self.came_from: dict[RowsState, RowsState | None] = dict.fromkeys(firsts)
        self.front = list(self.came_from)
        self.neighbours = neighbours

    def trail(self, state: RowsState) -> list[RowsState]:
        """From a state back to where the wave began."""
        states = [state]
        while earlier := self.came_from.get(states[-1]):
            states.append(earlier)
        return states


def fewest(sketch: Sketch, to_beat: float, budget: Budget) -> FewestMoves:
    """Search on until no plan can have fewer moves than `to_beat`, or the budget is spent."""
    moves = _RowMoves(sketch)
    goals = list(islice(moves.goals(), _MOST_GOALS + 1))
    knows_goals = len(goals) <= _MOST_GOALS
    forwards = _Wave([moves.start], moves.after)
    backwards = _Wave(filter(None, goals) if knows_goals else (), moves.before)
    done = 0
    while done + 1 < to_beat:
        wave, other = forwards, backwards
        if knows_goals and done and len(backwards.front) < len(forwards.front):
            wave, other = backwards, forwards
        front = []
        for state in wave.front:
            if budget.left <= 0:
                return FewestMoves(None, done + 1, is_complete=False)
            neighbours = wave.neighbours(state)
            budget.spend(_STEP_WORK * len(neighbours))
            for new in neighbours:
                if new in wave.came_from:
                    continue
                wave.came_from[new] = state
                if new in other.came_from or (not knows_goals and moves.is_goal(new.held, new.rows)):
                    states = forwards.trail(new)[::-1] + backwards.trail(new)[1:]
                    return FewestMoves(orders_along(states), done + 1, is_complete=True)
                front.append(new)
        if not front:
            break
        wave.front = front
        done += 1
    return FewestMoves(None, done + 1, is_complete=True)


class _RowMoves(Visits):
    """The moves into and out of a state."""

    def __init__(self, sketch: Sketch) -> None:
        super().__init__(sketch)
        rooms_m = [self.room_m[start][track] for start, track in permutations(self.tracks, 2)]
        self._always_m = min(rooms_m, default=0)

    def after(self, state: RowsState) -> list[RowsState]:
        held_m = self.length_m[state.held]
        states = []
        for track in self.tracks:
            is_in_reach = state.at == _ANYWHERE or held_m <= self.room_m[state.at][track]
            if not is_in_reach and not (state is self.start and state.at == track):
                continue
            for held, rows in self.partings(state.held, state.rows, track):
                if held != state.held:
                    at = _ANYWHERE if self.length_m[held] <= self._always_m else track
                    states.append(RowsState(at, held, rows))
        return states

    def before(self, state: RowsState) -> list[RowsState]:
        states = []
        for track in self.tracks if state.at == _ANYWHERE else [state.at]:
            for held, rows in self.partings(state.held, state.rows, track):
                held_m = self.length_m[held]
                if held == state.held:
                    continue
                if held_m <= self._always_m:
                    states.append(RowsState(_ANYWHERE, held, rows))
                else:
                    starts = [start for start in self.tracks if held_m <= self.room_m[start][track]]
                    states += [RowsState(start, held, rows) for start in starts]
        return states

    def goals(self) -> Iterator[RowsState | None]:
        """Each way to end; and None for each that leaves wagons over, so that tries can be counted."""
        return self._filled((), b"", Counter(self.sketch.wagons))

    def _filled(self, rows: TrackRows, row: bytes, left: Counter[int]) -> Iterator[RowsState | None]:
        """The ends that have these `rows` on the first tracks, and `row` at the back of the next."""
        track = len(rows)
        if track == len(self.tracks):
            yield None if left.total() else RowsState(_ANYWHERE, b"", rows)
            return
        wanted = self.sketch.wanted[track]
        if wanted is None or len(row) == len(wanted):
            yield from self._filled((*rows, row), b"", left)
        if wanted is not None and len(row) == len(wanted):
            return
        block = FREE if wanted is None else wanted[len(row)]
        for kind in left:
            longer = bytes([kind]) + row
            is_next = left[kind] and self.sketch.kinds[kind].block == block
            if is_next and self.length_m[longer] <= self.sketch.holds_m[track]:
                left[kind] -= 1
                yield from self._filled(rows, longer, left)
                left[kind] += 1
