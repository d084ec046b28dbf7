"""A router that looks its ways up, for a station that asks for the same ones thousands of times.

For each goal it keeps one tree of the shortest ways that keep off the working tracks. What stands in the way
today only masks them: a search is made only for a consist whose own way is masked.
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from station_abm.track.layout import Layout, Track
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import Chain, Path, Span, Way
from station_abm.track.routes import Heading, Itinerary, Pace, Router

_REVERSAL_M = 400  # a reversal takes as long as running so far
_USUAL_KMH = 25  # a slower rail counts as longer
_ROOM_STEP_M = 100


class _Branch(NamedTuple):
    """The next move from a heading towards a goal."""

    cost_m: float  # of all the rest of the way
    onward: Way
    reverses: bool  # on `onward`, rather than passing it


class _TableWay(NamedTuple):
    """A way from where a consist stands, whatever its length."""

    cost_m: float  # from the entry of the way under its tail
    front_first: bool  # on the first leg
    reverses_under: int | None  # the index of a way under the consist, if it first reverses on that
    legs: tuple[tuple[Way, ...], ...]  # the further ways of each; all but the last end in a reversal


class TableRouter(Router):
    """`tracks` are those that are usually occupied, and `closed` is what is never open."""

    def __init__(
        self,
        layout: Layout,
        leads: Sequence[Path],
        only_at_leads: bool,
        tracks: Iterable[Track],
        closed: Iterable[Span],
        reversal_m: float = _REVERSAL_M,
    ) -> None:
        super().__init__(layout, leads, only_at_leads)
        self._reversal_m = reversal_m
        spans = [track.span for track in tracks]
        self._usually_occupied = {span.rail for span in spans}
        self._usual = Obstacles.closing(layout, [*spans, *closed])
        self._trees: dict[tuple[Way, bool | None, int], dict[Heading, _Branch]] = {}
        self._courses: dict[tuple[Chain, Way, bool | None, int], list[_TableWay]] = {}

    def route(
        self, body: Path, goal: Way, front_first: bool | None, obstacles: Obstacles, pace: Pace
    ) -> Itinerary | None:
        """The table's way into `goal`, or else the quickest that a search finds."""
        for room_m in 0, _ROOM_STEP_M * math.ceil(body.length_m / _ROOM_STEP_M):
            courses = self._courses_from(body.ways, goal, front_first, room_m)
            if not courses:
                if room_m or self._has_an_open_track(obstacles, goal):
                    break
                return None
            itinerary = self._follow_best(courses, body, obstacles)
            if itinerary:
                return itinerary
        return super().route(body, goal, front_first, obstacles, pace)

    def _has_an_open_track(self, obstacles: Obstacles, goal: Way) -> bool:
        """Whether a search could lead over a track that the table keeps off."""
        return bool(self._usually_occupied.difference(obstacles.rails, [goal.rail]))

    def _follow_best(
        self, courses: Sequence[_TableWay], body: Path, obstacles: Obstacles
    ) -> Itinerary | None:
        """Follow the shorter course, unless wagons on the consist's own track bar it."""
        starts = [(course, body if course.front_first else body.flipped()) for course in courses]
        starts.sort(key=lambda start: start[0].cost_m - start[1].start_m)
        for course, path in starts:
            if course.reverses_under or not obstacles.first(path.through(), path.length_m):
                return self._follow(course, path, obstacles)
        return None

    def _follow(self, course: _TableWay, path: Path, obstacles: Obstacles) -> Itinerary | None:
        """The legs of a consist of real length, if it has room and nothing is in its way."""
        length_m = path.length_m
        legs: list[Path] = []
        for ways in course.legs:
            chain = Chain.shared(path.ways + ways) if ways else path.ways
            if len(chain.index_of) < len(chain):
                return None  # round a loop, a turnout would have to be thrown during the half-run
            if len(legs) == len(course.legs) - 1:
                break
            index = len(chain) - 1 if ways else course.reverses_under or 0
            leg = self.drawn_past(Path(chain, path.start_m, path.end_m), index, length_m, obstacles)
            if leg is None:
                return None
            legs.append(leg)
            path = leg.part(leg.entry_m(index), leg.length_m).flipped()
            path = Path(path.ways, path.start_m, path.start_m + length_m)
        if obstacles.first(Path(chain, path.start_m, chain.entries_m[-2]), length_m):
            return None
        last = Path(chain, path.start_m, chain.entries_m[-1])
        return Itinerary((*legs, last), course.front_first == (len(legs) % 2 == 0))

    def _courses_from(
        self, under: Chain, goal: Way, front_first: bool | None, room_m: int
    ) -> list[_TableWay]:
        """The best course with either end of the consist leading."""
        key = under, goal, front_first, room_m
        courses = self._courses.get(key)
        if courses is None:
            tree = self._tree(goal, front_first, room_m)
            both = (
                self._course(under, True, tree, front_first),
                self._course(under.back, False, tree, front_first),
            )
            courses = self._courses[key] = [course for course in both if course]
        return courses

    def _course(
        self, under: Chain, leads: bool, tree: dict[Heading, _Branch], front_first: bool | None
    ) -> _TableWay | None:
        def heading(way: Way, is_front_first: bool) -> Heading:
            return Heading(way, is_front_first or front_first is None)

        options = [(under.entries_m[-1], 0, heading(under[-1], leads))]
        for index in range(1, len(under)):
            options.append(
                (under.entries_m[index] + self._reversal_m, index, heading(under[index].back, not leads))
            )
        known = [(cost_m + tree[at].cost_m, index, at) for cost_m, index, at in options if at in tree]
        if not known:
            return None
        cost_m, index, at = min(known, key=lambda option: option[0])
        legs: list[list[Way]] = [[], []] if index else [[]]
        while True:
            branch = tree[at]
            legs[-1].append(branch.onward)
            if not branch.cost_m:
                return _TableWay(cost_m, leads, index or None, tuple(map(tuple, legs)))
            if branch.reverses:
                legs.append([])
                at = heading(branch.onward.back, not at.front_first)
            else:
                at = Heading(branch.onward, at.front_first)

    def _tree(self, goal: Way, front_first: bool | None, room_m: int) -> dict[Heading, _Branch]:
        key = goal, front_first, room_m
        if key not in self._trees:
            self._trees[key] = self._grow(goal, front_first, room_m)
        return self._trees[key]

    def _grow(self, goal: Way, front_first: bool | None, room_m: int) -> dict[Heading, _Branch]:
        """Dijkstra's search, backwards from the goal. Where either end may lead, all count as the front."""
        tree: dict[Heading, _Branch] = {}
        queue: list[tuple[float, int, Heading, Way, bool]] = []
        order = count()
        before = self.layout.before
        occupied = self._usual.rails

        def offer(cost_m: float, onward: Way, is_front_first: bool, reverses: bool) -> None:
            for way in before[onward]:
                heading = Heading(way, is_front_first or front_first is None)
                if heading not in tree:
                    heapq.heappush(queue, (cost_m, next(order), heading, onward, reverses))

        offer(0, goal, front_first is not False, False)
        while queue:
            cost_m, _, heading, onward, reverses = heapq.heappop(queue)
            if heading in tree:
                continue
            tree[heading] = _Branch(cost_m, onward, reverses)
            way = heading.way
            if way.rail not in occupied:
                slowness = _USUAL_KMH / min(_USUAL_KMH, way.rail.speed_kmh or _USUAL_KMH)
                offer(cost_m + way.rail.length_m * slowness, way, heading.front_first, False)
            if not room_m or self._has_room(way.back, room_m):
                offer(cost_m + self._reversal_m, way.back, not heading.front_first, True)
        return tree

    def _has_room(self, way: Way, room_m: float) -> bool:
        return self.extended(Path((way,), 0, 0), room_m, self._usual).length_m > room_m - 1
