"""Routes for a consist of real length, with room found for each reversal."""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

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


@dataclass(frozen=True, eq=False)
class Router:
    layout: Layout
    leads: Sequence[Path] = ()  # the useful part of each, as entered from the yard
    only_at_leads: bool = False

    def route(
        self, body: Path, goal: Way, front_first: bool | None, obstacles: Obstacles, pace: Pace
    ) -> Route | None:
        """The quickest way into `goal` for a consist on `body`, whose front is at the end of that path."""
        order = count()
        queue = [(cost_s, next(order), start) for cost_s, start in self._starts(body, pace)]
        heapq.heapify(queue)
        seen = set()
        while queue:
            cost_s, _, attempt = heapq.heappop(queue)
            ways, index = attempt.path.ways, attempt.reverse_on
            reached = (
                (ways[-1], attempt.front_first)
                if index is None
                else (ways[index].back, not attempt.front_first)
            )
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
                heapq.heappush(queue, (cost_s + pace.seconds(way, way.rail.length_m), next(order), onward))
                if (past_m := self._past_m(path.ways[-1], way)) is not None:
                    turn_s = pace.reversal_s + pace.seconds(way, body.length_m + 2 * past_m)
                    heapq.heappush(
                        queue, (cost_s + turn_s, next(order), onward._replace(reverse_on=len(path.ways)))
                    )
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
