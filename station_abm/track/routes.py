"""Routes for a consist of real length, with room found for each reversal."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple
from weakref import WeakKeyDictionary

import networkx as nx

from station_abm.track.layout import Layout, Track
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path, Way


class Route(NamedTuple):
    """Each leg runs from the consist's tail to where its head stops. The last includes all the goal."""

    legs: tuple[Path, ...]
    front_first: bool  # on the last leg


class Pace(NamedTuple):
    """What makes one route quicker than another."""

    speed_kmh: float
    reversal_s: float

    def seconds(self, way: Way, length_m: float) -> float:
        return 3.6 * length_m / min(self.speed_kmh, way.rail.speed_kmh or math.inf)


class _Try(NamedTuple):
    legs: tuple[Path, ...]
    path: Path  # the leg under way, as far as it is known to be free
    front_first: bool
    reverse_on: int | None = None  # the way of `path` that the tail must enter before it reverses

    @property
    def reaches(self) -> "_Heading":
        if self.reverse_on is None:
            return self.path.ways[-1], self.front_first
        return self.path.ways[self.reverse_on].back, not self.front_first


_Heading = tuple[Way, bool]  # the consist's head is at the end of this way; whether that is its front
_AWAY: WeakKeyDictionary[Layout, dict[object, dict[_Heading, tuple[float, int]]]] = WeakKeyDictionary()


def _away(layout: Layout, goal: Way, front_first: bool | None) -> dict[_Heading, tuple[float, int]]:
    """The least metres and the fewest reversals from each place to the goal. They steer the search."""
    known = _AWAY.setdefault(layout, {})
    if (goal, front_first) not in known:
        ends = [
            (way, end)
            for way in layout.graph.pred[goal]
            for end in (True, False)
            if front_first in (None, end)
        ]
        metres = _least(layout, ends, lambda way: way.rail.length_m, 0)
        reversals = _least(layout, ends, lambda way: 0, 1)
        known[goal, front_first] = {place: (metres[place], int(reversals[place])) for place in metres}
    return known[goal, front_first]


def _least(
    layout: Layout, ends: Sequence[_Heading], along: Callable[[Way], float], reversal: float
) -> dict[_Heading, float]:
    least, order, before = dict[_Heading, float](), count(), layout.graph.pred
    queue = [(0.0, next(order), place) for place in ends]
    while queue:
        cost, _, (way, front_first) = heapq.heappop(queue)
        if (way, front_first) not in least:
            least[way, front_first] = cost
            for earlier in before[way]:
                heapq.heappush(queue, (cost + along(way), next(order), (earlier, front_first)))
            for earlier in before[way.back]:
                heapq.heappush(queue, (cost + reversal, next(order), (earlier, not front_first)))
    return least


@dataclass(frozen=True, eq=False)
class Router:
    layout: Layout
    leads: Sequence[Path] = ()  # the useful part of each, as entered from the yard
    only_at_leads: bool = False

    def route(
        self, body: Path, goal: Way, front_first: bool | None, obstacles: Obstacles, pace: Pace
    ) -> Route | None:
        """The quickest way into `goal` for a consist on `body`, whose front is at the end of that path."""
        order, seen = count(), set()
        queue: list[tuple[float, int, float, _Try]] = []
        away = _away(self.layout, goal, front_first)
        reversal_s = pace.reversal_s + 3.6 * body.length_m / pace.speed_kmh

        def offer(cost_s: float, attempt: _Try) -> None:
            if left := away.get(attempt.reaches):
                whole_s = cost_s + 3.6 * left[0] / pace.speed_kmh + left[1] * reversal_s
                heapq.heappush(queue, (whole_s, next(order), cost_s, attempt))

        for start in self._starts(body, pace):
            offer(*start)
        while queue:
            _, _, cost_s, attempt = heapq.heappop(queue)
            reached = attempt.reaches
            if reached in seen or not (arrived := self._arrive(attempt, body.length_m, obstacles)):
                continue
            seen.add(reached)
            legs, path, ahead, _ = arrived
            for way in self.layout.graph.succ[path.ways[-1]]:
                if way in path.ways or way.back in path.ways:
                    continue  # round a loop, a turnout would have to be thrown during the half-run
                if way == goal and front_first in (None, ahead):
                    return Route((*legs, path.through(way)), ahead)
                onward = _Try(legs, Path((*path.ways, way), path.start_m, path.end_m), ahead)
                offer(cost_s + pace.seconds(way, way.rail.length_m), onward)
                if (past_m := self._past_m(path.ways[-1], way)) is not None:
                    turn_s = pace.reversal_s + pace.seconds(way, body.length_m + 2 * past_m)
                    offer(cost_s + turn_s, _Try(legs, onward.path, ahead, len(path.ways)))
        return None

    def extended(self, path: Path, length_m: float, obstacles: Obstacles) -> Path:
        """`path` run on over free track until it is `length_m` long; failing that, as far as it can be."""
        longest, tries, entered_m = path, [path], dict[Way, float]()
        while tries and longest.length_m < length_m - EPS_M:
            known = tries.pop()
            whole = known.through()
            free = Path(whole.ways, whole.start_m, whole.start_m + min(whole.length_m, length_m))
            if hit := obstacles.first(free, known.length_m):
                free = Path(whole.ways, whole.start_m, whole.start_m + hit.at_m)
            longest = max(longest, free, key=lambda each: each.length_m)
            for way in [] if hit else reversed(self._onward(whole.ways[-1])):
                if entered_m.get(way, -1) < whole.length_m and not {way, way.back} & {*whole.ways}:
                    entered_m[way] = whole.length_m
                    tries.append(Path((*whole.ways, way), whole.start_m, whole.end_m))
        return longest.part(0, min(longest.length_m, length_m))

    def post_m(self, useful: Path) -> float | None:
        """From a lead's first points to a track's post, if the track can be entered so without reversing."""
        (way,) = useful.ways
        from_far_end_m = self._to_lead_m.get(way.back)
        return None if from_far_end_m is None else from_far_end_m - way.rail.length_m + useful.start_m

    def _starts(self, body: Path, pace: Pace) -> Iterator[tuple[float, _Try]]:
        for path, front_first in (body, True), (body.flipped(), False):
            ways = path.ways
            yield pace.seconds(ways[-1], path.entries_m[-1] - path.length_m), _Try((), path, front_first)
            for i in range(1, len(ways)):  # the joints under the consist
                if (past_m := self._past_m(ways[i - 1], ways[i])) is not None:
                    cost_s = pace.reversal_s + pace.seconds(ways[i], path.entries_m[i] + 2 * past_m)
                    yield cost_s, _Try((), path, front_first, i)

    def _arrive(self, attempt: _Try, length_m: float, obstacles: Obstacles) -> _Try | None:
        """Bring the consist's head to the next joint, if there is room."""
        legs, path, front_first, index = attempt
        if index is None:
            whole = path.through()
            return None if obstacles.first(whole, path.length_m) else _Try(legs, whole, front_first)
        joint_m = path.entries_m[index]
        needed_m = joint_m + (self._past_m(*path.ways[index - 1 : index + 1]) or 0) + length_m
        leg = self.extended(path, needed_m, obstacles)
        if leg.length_m < needed_m - EPS_M:
            return None
        return _Try((*legs, leg), leg.part(joint_m, needed_m).flipped(), not front_first)

    def _past_m(self, way: Way, onward: Way) -> float | None:
        """How far into `onward` a consist must draw to reverse, or None if it may not reverse there."""
        if self.only_at_leads:
            return next((lead.start_m for lead in self.leads if lead.ways[0] == onward), None)
        return self.layout.turn(way, onward).joint.blades_m

    def _onward(self, way: Way) -> list[Way]:
        """Where a consist would rather draw: towards a lead, else off the main tracks."""
        return sorted(
            self.layout.graph.succ[way], key=lambda w: (self._to_lead_m.get(w, math.inf), w.rail.main)
        )

    @cached_property
    def _to_lead_m(self) -> dict[Way, float]:
        """From the entry of each way to a lead, without reversing."""
        if not self.leads:
            return {}
        backwards = self.layout.graph.reverse(copy=False)
        sources = [lead.ways[0] for lead in self.leads]
        return nx.multi_source_dijkstra_path_length(
            backwards, sources, weight=lambda _, w, __: w.rail.length_m
        )


def nearest_ends(layout: Layout, towards: Track) -> dict[str, str]:
    """For every track, the end by which it is entered from the side of `towards`."""
    net = nx.Graph()  # the ends of the rails, each named by the way that starts there
    for way in layout.graph:
        net.add_edge(way, way.back, weight=way.rail.length_m)
    net.add_edges_from(((way.back, onward) for way, onward in layout.graph.edges), weight=0)
    away_m = nx.multi_source_dijkstra_path_length(net, [Way(towards.rail, True), Way(towards.rail, False)])
    return {
        name: min(layout.entries(track) or ["A"], key=lambda end: away_m.get(Way(track.rail, end == "A"), 0))
        for name, track in layout.tracks.items()
    }
