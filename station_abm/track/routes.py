"""Finds the way for a consist of real length, with room for each reversal."""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple
from weakref import WeakKeyDictionary

import networkx as nx

from station_abm.track.layout import Layout, Track
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Chain, Path, Way

_LONGEST_DRAW_M = 5000  # no consist is longer
_REMEMBERED = 2  # searches: the planner asks for one consist's ways to many goals, with two lengths in turn


class Itinerary(NamedTuple):
    """The legs of a way, with a reversal between each two.

    Each leg runs from the consist's tail to where its head stops. The last includes all the goal.
    """

    legs: tuple[Path, ...]
    front_first: bool  # on the last leg


class Pace(NamedTuple):
    """What makes one way quicker than another."""

    speed_kmh: float
    reversal_s: float

    def seconds(self, way: Way, length_m: float) -> float:
        """How long `length_m` of a way take."""
        return 3.6 * length_m / min(self.speed_kmh, way.rail.speed_kmh or math.inf)


ANY_PACE = Pace(25, 30)  # for asking only whether there is a way


class Heading(NamedTuple):
    """A consist whose head is at the end of a way."""

    way: Way
    front_first: bool


@dataclass(slots=True)
class _Try:
    """A way as far as it has been followed. Whether it is free doesn't depend on the goal."""

    cost_s: float
    reaches: Heading
    legs: tuple[Path, ...]
    path: Path  # the leg under way, as far as it is known to be free
    reverse_on: int | None = None  # the way of `path` that the tail must enter before it reverses
    is_tried: bool = False
    onward: "list[_Try] | None" = None  # once it is tried, if it has room


class _Remainder(NamedTuple):
    """The least that lies between a heading and a goal. It steers the search."""

    length_m: float
    reversals: int


_REMAINDERS: WeakKeyDictionary[Layout, dict[object, dict[Heading, _Remainder]]] = WeakKeyDictionary()


class Router:
    """Searches the track graph."""

    def __init__(self, layout: Layout, leads: Sequence[Path] = (), only_at_leads: bool = False) -> None:
        """`leads` are the useful part of each, as entered from the yard."""
        self.layout = layout
        self.leads = leads
        self.only_at_leads = only_at_leads
        self._draws: dict[Chain, Chain] = {}
        self._first_tries = lru_cache(_REMEMBERED)(self._starts)

    def route(
        self, body: Path, goal: Way, front_first: bool | None, obstacles: Obstacles, pace: Pace
    ) -> Itinerary | None:
        """The quickest way into `goal` for a consist on `body`, whose front is at the end of that path."""
        remainders = _remainders(self.layout, goal, front_first)
        reversal_s = pace.reversal_s + 3.6 * body.length_m / pace.speed_kmh
        queue: list[tuple[float, int, _Try]] = []
        order = count()

        def offer(tries: Iterable[_Try]) -> None:
            for attempt in tries:
                left = remainders.get(attempt.reaches)
                if left:
                    whole_s = attempt.cost_s + 3.6 * left.length_m / pace.speed_kmh
                    heapq.heappush(queue, (whole_s + left.reversals * reversal_s, next(order), attempt))

        offer(self._first_tries(body, obstacles, pace))
        seen = set()
        while queue:
            _, _, attempt = heapq.heappop(queue)
            if attempt.reaches in seen:
                continue
            if not attempt.is_tried:
                attempt.onward = self._tries_after(attempt, body.length_m, obstacles, pace)
                attempt.is_tried = True
            if attempt.onward is None:
                continue
            seen.add(attempt.reaches)
            for onward in attempt.onward:
                way, is_front_first = onward.reaches
                if way == goal and onward.reverse_on is None and front_first in (None, is_front_first):
                    return Itinerary((*onward.legs, onward.path.through()), is_front_first)
            offer(attempt.onward)
        return None

    def extended(self, path: Path, length_m: float, obstacles: Obstacles) -> Path:
        """`path` run on over free track until it is `length_m` long; failing that, as far as it can be."""
        end_m = path.start_m + length_m
        ways = path.ways if end_m <= path.ways.entries_m[-1] else self._usual_draw(path.ways)
        if end_m <= ways.entries_m[-1]:
            usual = Path(ways, path.start_m, end_m).part(0, length_m)
            if not obstacles.first(usual, path.length_m):
                return usual
        return self._longest(path, length_m, obstacles)

    def drawn_past(self, path: Path, index: int, length_m: float, obstacles: Obstacles) -> Path | None:
        """The leg that takes a consist wholly onto way `index` of `path` to reverse, if it has room."""
        past_m = self.past_m(path.ways[index - 1], path.ways[index]) or 0
        needed_m = path.entry_m(index) + past_m + length_m
        leg = self.extended(path, needed_m, obstacles)
        if leg.length_m < needed_m - EPS_M:
            return None
        return leg

    def past_m(self, way: Way, onward: Way) -> float | None:
        """How far into `onward` a consist must draw to reverse, or None if it may not reverse there."""
        if self.only_at_leads:
            return next((lead.start_m for lead in self.leads if lead.ways[0] == onward), None)
        return self.layout.turn(way, onward).joint.blades_m

    def post_m(self, useful: Path) -> float | None:
        """From a lead's first points to a track's post, if the track can be entered so without reversing."""
        (way,) = useful.ways
        from_far_end_m = self._to_lead_m.get(way.back)
        if from_far_end_m is None:
            return None
        return from_far_end_m - way.rail.length_m + useful.start_m

    def _starts(self, body: Path, obstacles: Obstacles, pace: Pace) -> list[_Try]:
        """The first tries. Those that follow are kept in them, and hold only for these `obstacles`."""
        tries = []
        for path, front_first in (body, True), (body.flipped(), False):
            ways = path.ways
            cost_s = pace.seconds(ways[-1], path.entry_m(-1) - path.length_m)
            tries.append(_Try(cost_s, Heading(ways[-1], front_first), (), path))
            for index in range(1, len(ways)):  # the joints under the consist
                past_m = self.past_m(ways[index - 1], ways[index])
                if past_m is not None:
                    cost_s = pace.reversal_s + pace.seconds(ways[index], path.entry_m(index) + 2 * past_m)
                    tries.append(_Try(cost_s, Heading(ways[index].back, not front_first), (), path, index))
        return tries

    def _tries_after(
        self, attempt: _Try, length_m: float, obstacles: Obstacles, pace: Pace
    ) -> list[_Try] | None:
        """From the next joint, a try along each way and one that reverses on it. None for want of room."""
        legs = self._to_next_joint(attempt, length_m, obstacles)
        if legs is None:
            return None
        path = legs[-1]
        before = legs[:-1]
        front_first = attempt.reaches.front_first
        tries = []
        for way in self.layout.onward[path.ways[-1]]:
            if way.rail in path.ways.index_of:
                continue  # round a loop, a turnout would have to be thrown during the half-run
            onward = Path((*path.ways, way), path.start_m, path.end_m)
            along_s = pace.seconds(way, way.rail.length_m)
            tries.append(_Try(attempt.cost_s + along_s, Heading(way, front_first), before, onward))
            past_m = self.past_m(path.ways[-1], way)
            if past_m is not None:
                turn_s = pace.reversal_s + pace.seconds(way, length_m + 2 * past_m)
                turned = Heading(way.back, not front_first)
                tries.append(_Try(attempt.cost_s + turn_s, turned, before, onward, len(path.ways)))
        return tries

    def _to_next_joint(self, attempt: _Try, length_m: float, obstacles: Obstacles) -> tuple[Path, ...] | None:
        """The legs that bring the consist's head to the next joint, if there is room."""
        path = attempt.path
        if attempt.reverse_on is None:
            whole = path.through()
            if obstacles.first(whole, path.length_m):
                return None
            return (*attempt.legs, whole)
        leg = self.drawn_past(path, attempt.reverse_on, length_m, obstacles)
        if leg is None:
            return None
        return (*attempt.legs, leg, leg.part(path.entry_m(attempt.reverse_on), leg.length_m).flipped())

    def _usual_draw(self, ways: Chain) -> Chain:
        """A chain run on by the turns that a consist would rather take."""
        draw = self._draws.get(ways)
        if draw is None:
            longer = list(ways)
            rails = set(ways.index_of)
            added_m = 0.0
            while added_m < _LONGEST_DRAW_M:
                way = next((way for way in self._preferred(longer[-1]) if way.rail not in rails), None)
                if way is None:
                    break
                longer.append(way)
                rails.add(way.rail)
                added_m += way.rail.length_m
            draw = self._draws[ways] = Chain.shared(tuple(longer))
        return draw

    def _up_to_a_fork(self, ways: Chain) -> Chain:
        """A chain run on for as long as there is only one way to go."""
        draw = self._usual_draw(ways)
        last = len(ways) - 1
        while last + 1 < len(draw) and len(self.layout.onward[draw[last]]) == 1:
            last += 1
        return draw.part(0, last)

    def _longest(self, path: Path, length_m: float, obstacles: Obstacles) -> Path:
        """Try every way onward, the preferred ones first, until one is long enough."""
        longest = path
        tries = [Path(self._up_to_a_fork(path.ways), path.start_m, path.end_m)]
        entered_m: dict[Way, float] = {}
        while tries and longest.length_m < length_m - EPS_M:
            known = tries.pop()
            whole = known.through()
            free_m = min(whole.length_m, length_m)
            hit = obstacles.first(Path(whole.ways, whole.start_m, whole.start_m + free_m), known.length_m)
            if hit:
                free_m = hit.at_m
            if free_m > longest.length_m:
                longest = Path(whole.ways, whole.start_m, whole.start_m + free_m)
            if hit:
                continue
            for way in reversed(self._preferred(whole.ways[-1])):
                if entered_m.get(way, -1) < whole.length_m and way.rail not in whole.ways.index_of:
                    entered_m[way] = whole.length_m
                    tries.append(Path((*whole.ways, way), whole.start_m, whole.end_m))
        return longest.part(0, min(longest.length_m, length_m))

    def _preferred(self, way: Way) -> list[Way]:
        """The next ways, as a consist would rather draw: towards a lead, else off the main tracks."""
        onward = list(self.layout.onward[way])
        if len(onward) > 1:
            onward.sort(key=lambda way: (self._to_lead_m.get(way, math.inf), way.rail.main))
        return onward

    @cached_property
    def _to_lead_m(self) -> dict[Way, float]:
        """From the entry of each way to a lead, without reversing."""
        if not self.leads:
            return {}
        backwards = self.layout.graph.reverse(copy=False)
        sources = [lead.ways[0] for lead in self.leads]
        return nx.multi_source_dijkstra_path_length(
            backwards, sources, weight=lambda _, way, __: way.rail.length_m
        )


def ways_in_reach(layout: Layout, start: Way, obstacles: Obstacles, reversing: bool) -> set[Way]:
    """The ways that a consist of no length can enter after `start`: of a track, as far as its post."""
    reached: set[Way] = set()
    seen = {start}
    at_end_of = [start]
    while at_end_of:
        for way in layout.onward[at_end_of.pop()]:
            track = layout.tracks.get(way.rail.name)
            is_clear = way.rail not in obstacles.rails
            if is_clear or (track and not obstacles.first(_up_to_post(track, way))):
                reached.add(way)
            further = [way] if is_clear else []
            if reversing:
                further.append(way.back)
            at_end_of += [way for way in further if way not in seen]
            seen.update(further)
    return reached


def _up_to_post(track: Track, way: Way) -> Path:
    useful = track.entered(way.entry)
    return Path(useful.ways, 0, useful.start_m)


def nearest_ends(layout: Layout, towards: Track) -> dict[str, str]:
    """For every track, the end by which it is entered from the side of `towards`."""
    away_m: dict[Way, float] = {}  # to each end of a rail, named by the way that starts there
    order = count()
    queue = [(0.0, next(order), Way(towards.rail, forward)) for forward in (True, False)]
    while queue:
        distance_m, _, way = heapq.heappop(queue)
        if way not in away_m:
            away_m[way] = distance_m
            back = way.back
            heapq.heappush(queue, (distance_m + way.rail.length_m, next(order), back))
            for neighbour in layout.onward[back]:
                heapq.heappush(queue, (distance_m, next(order), neighbour))

    def nearest(track: Track) -> str:
        ends = layout.entries(track) or ["A"]
        return min(ends, key=lambda end: away_m.get(Way(track.rail, end == "A"), 0))

    return {name: nearest(track) for name, track in layout.tracks.items()}


def _remainders(layout: Layout, goal: Way, front_first: bool | None) -> dict[Heading, _Remainder]:
    known = _REMAINDERS.setdefault(layout, {})
    if (goal, front_first) not in known:
        sides = [side for side in (True, False) if front_first in (None, side)]
        ends = [Heading(way, side) for way in layout.before[goal] for side in sides]
        metres = _least(layout, ends, lambda way: way.rail.length_m, 0)
        reversals = _least(layout, ends, lambda way: 0, 1)
        known[goal, front_first] = {
            heading: _Remainder(length_m, int(reversals[heading])) for heading, length_m in metres.items()
        }
    return known[goal, front_first]


def _least(
    layout: Layout, ends: Sequence[Heading], along: Callable[[Way], float], reversal: float
) -> dict[Heading, float]:
    """The least cost from each heading to one of `ends`, for a consist of no length."""
    least: dict[Heading, float] = {}
    before = layout.before
    order = count()
    queue = [(0.0, next(order), heading) for heading in ends]
    while queue:
        cost, _, heading = heapq.heappop(queue)
        if heading in least:
            continue
        least[heading] = cost
        way, front_first = heading
        for earlier in before[way]:
            heapq.heappush(queue, (cost + along(way), next(order), Heading(earlier, front_first)))
        for earlier in before[way.back]:
            heapq.heappush(queue, (cost + reversal, next(order), Heading(earlier, not front_first)))
    return least
