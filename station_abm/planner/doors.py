"""The ends of the tracks in play, and about how long it takes from each to each."""

import heapq
import math
from itertools import count, islice, product
from typing import NamedTuple

from station_abm.planner import costs
from station_abm.planner.task import PlanningTask
from station_abm.shunting.nearby import named_tracks, spares_near
from station_abm.track.path import Way
from station_abm.track.routes import Heading

_SPARES_PER_END = 3
_MOST_SPARES = 5
_USUAL_WAGONS = 2
_USUAL_CONSIST_M = 45
NO_WAY_S = 20_000.0  # finite, so that a state from which no way is known still has a rank


class Door(NamedTuple):
    """One end of a track."""

    track: str
    end: str


class Doors:
    """Times are for a short consist in an empty yard, and steer a search. Only the rules know the truth."""

    def __init__(self, task: PlanningTask, with_spares: bool) -> None:
        self.site = task.site
        layout = task.site.layout
        named = named_tracks(task.site, task.yard, task.goal)
        self.tracks = [*named, *self._spares(task, named)] if with_spares else named
        self.of_track = {}
        self.all: list[Door] = []
        for track in self.tracks:
            self.of_track[track] = [Door(track, end) for end in layout.entries(layout.tracks[track])]
            self.all += self.of_track[track]
        prices = costs.prices_of(task.site)
        securing = costs.Securing(0, at_far_end=False)
        self.work_s = costs.leaving_s(prices, securing, 1, walk_m=_USUAL_CONSIST_M / 2)
        self._metre_s = 3.6 / min(prices.pulling_kmh, 30)
        starting_s = costs.half_run_s(prices, _USUAL_CONSIST_M, _USUAL_WAGONS, prices.pushing_kmh)
        self._reversal_s = prices.reverse_s + starting_s
        self.light_s: dict[tuple[Door, Door], float] = {}
        self.loaded_s: dict[tuple[Door, Door], float] = {}
        self.home_s: dict[Door, float] = {}
        home = Door(task.home, task.site.throat_ends[task.home])
        for door in self.all:
            self._measure_from(door, home)
        self.visit_s = self.work_s + min(min(self.loaded_s.values()), 4 * self._reversal_s)
        self.carry_s = self._carrying()

    def opposite(self, door: Door) -> Door | None:
        """The other end of its track, if that can be entered."""
        return next((other for other in self.of_track[door.track] if other != door), None)

    def _way(self, door: Door) -> Way:
        return Way(self.site.layout.tracks[door.track].rail, door.end == "A")

    def _spares(self, task: PlanningTask, named: list[str]) -> list[str]:
        """The nearest tracks to each end of the named ones, and a through track on which to run round."""
        layout = self.site.layout
        nearest = []
        for track in named[:_MOST_SPARES]:
            for end in layout.entries(layout.tracks[track]):
                near = spares_near(self.site, task.yard, task.locomotive, self._way(Door(track, end)), named)
                nearest.append([name for name, _ in islice(near, 4 * _SPARES_PER_END)])
        spares = []
        for rank, names in product(range(_SPARES_PER_END), nearest):
            spares += names[rank : rank + 1]
        spares = list(dict.fromkeys(spares))[: _MOST_SPARES - 1]
        for names in nearest:
            spares += [name for name in names if self.site.named_end(name)][:1]
        return list(dict.fromkeys(spares))[:_MOST_SPARES]

    def _measure_from(self, start: Door, home: Door) -> None:
        entered_s = self._entered_s(start)
        for door in self.all:
            pushing_s = entered_s.get(Heading(self._way(door), True), NO_WAY_S)
            hauling_s = entered_s.get(Heading(self._way(door), False), NO_WAY_S)
            self.light_s[start, door] = min(pushing_s, hauling_s)
            self.loaded_s[start, door] = pushing_s
        ways_home = [entered_s.get(Heading(self._way(home), side), NO_WAY_S) for side in (True, False)]
        self.home_s[start] = 0 if start.track == home.track else min(ways_home)

    def _entered_s(self, start: Door) -> dict[Heading, float]:
        """How soon a consist drawn out of `start` enters each way, without coming back over its track."""
        layout = self.site.layout
        way_in = self._way(start)
        entered_s: dict[Heading, float] = {}
        order = count()
        queue = [(self._reversal_s, next(order), Heading(way_in.back, front_first=False))]
        seen = set()
        while queue and queue[0][0] < NO_WAY_S / 10:
            so_far_s, _, heading = heapq.heappop(queue)
            if heading in seen:
                continue
            seen.add(heading)
            for way in layout.onward[heading.way]:
                onward = Heading(way, heading.front_first)
                entered_s.setdefault(onward, so_far_s)
                if way.rail is way_in.rail:
                    continue
                heapq.heappush(queue, (so_far_s + self._metre_s * way.rail.length_m, next(order), onward))
                turned = Heading(way.back, not heading.front_first)
                heapq.heappush(queue, (so_far_s + self._reversal_s, next(order), turned))
        return entered_s

    def _carrying(self) -> dict[tuple[Door, str], float]:
        """From each door to each track with wagons in hand, running round them on the way if need be."""
        best_s = dict(self.loaded_s)
        for door in self.all:
            other = self.opposite(door)
            if other:
                round_s = self.light_s[door, other] + 2 * self.work_s
                best_s[door, other] = min(best_s[door, other], round_s)
        for middle, start, door in product(self.all, repeat=3):
            best_s[start, door] = min(best_s[start, door], best_s[start, middle] + best_s[middle, door])
        carry_s = {}
        for start, track in product(self.all, self.tracks):
            carry_s[start, track] = min(
                (best_s[start, door] for door in self.of_track[track]), default=math.inf
            )
        return carry_s
