"""How a locomotive brings the wagons of a track to the crest."""

import math
from collections.abc import Container, Iterable
from itertools import count
from typing import NamedTuple

from station_abm.shunting.links import Links
from station_abm.shunting.move import CannotRoll, Refusal
from station_abm.shunting.state import Consist, Group, Yard
from station_abm.station.bowl import HUMP
from station_abm.station.plan import StationPlan
from station_abm.station.ways.instructions import Instruction, move_for
from station_abm.trace.record import Vehicle
from station_abm.track.layout import Hump
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import Path
from station_abm.track.routes import ways_in_reach

_FAR_M = 5000


class HumpWay(NamedTuple):
    """The locomotive couples at `end` of the track."""

    end: str
    is_in_line: bool  # it pushes the wagons straight out by the other end; or else it draws them back first
    room_m: float  # the greatest length of wagons at once

    @property
    def crest_end(self) -> str:
        """The end of the track by which the wagons leave it."""
        if not self.is_in_line:
            return self.end
        return "B" if self.end == "A" else "A"


class HumpWayFinder:
    """For one locomotive, which must keep off what is `shut`. `links` keep off the same."""

    def __init__(self, plan: StationPlan, locomotive: str, shut: Obstacles, links: Links) -> None:
        assert plan.bowl
        self._plan = plan
        self._bowl = plan.bowl
        self._site = plan.sites[HUMP]
        self._engine = plan.engines[locomotive]
        self._shut = shut
        self._links = links

    def way_from(self, source: str, closed: Container[str]) -> HumpWay | None:
        """The way from a track over the hump, to sorting tracks that aren't `closed`, if there is one."""
        plan = self._plan
        if not plan.forbidden[self._engine.name].isdisjoint([source, *self._bowl.ends]):
            return None
        ways = []
        for crest in self._bowl.crests:
            way = self._way_over(crest, source, closed)
            if way and way.is_in_line:
                return way
            ways.append(way)
        return max(filter(None, ways), key=lambda way: way.room_m, default=None)

    def _way_over(self, crest: Hump, source: str, closed: Container[str]) -> HumpWay | None:
        plan = self._plan
        below = ways_in_reach(plan.layout, crest.way, self._shut, reversing=False)
        open_tracks = [
            track
            for track in self._bowl.ends
            if track not in closed and self._from_crest(track).ways[0] in below
        ]
        if not open_tracks:
            return None
        target = min(open_tracks, key=lambda track: track == source)
        for way in self._possible_ways(crest, source, target):
            if way.room_m >= plan.fleet.longest_m and self._works(source, target, way):
                return way
        return None

    def _from_crest(self, track: str) -> Path:
        return self._plan.layout.tracks[track].entered(self._bowl.ends[track])

    def _possible_ways(self, hump: Hump, source: str, target: str) -> list[HumpWay]:
        layout = self._plan.layout
        track = layout.tracks[source]
        ends = [self._bowl.ends[source]] if source in self._bowl.ends else layout.entries(track)
        behind = ways_in_reach(layout, hump.way.back, self._shut, reversing=False)
        ways = [HumpWay(end, True, math.inf) for end in ends if track.entered(end).ways[0].back in behind]
        if ways:
            return ways if self._engine.tonnage_t >= self._bowl.heaviest_train_t else []
        crest_m = hump.way.rail.length_m - hump.crest_m
        drawn_back = self._site.router.extended(Path((hump.way.back,), crest_m, crest_m), _FAR_M, self._shut)
        for end in ends:
            link = self._links.between(track.entered(end), self._from_crest(target), True)
            if link:
                ways.append(
                    HumpWay(end, False, min(link.room_m, drawn_back.length_m) - self._engine.length_m)
                )
        return ways

    def _works(self, source: str, target: str, way: HumpWay) -> bool:
        """Whether the rules pass it with one wagon: from the locomotive's track, over the crest, and home.

        Other wagons may stand on both tracks, so the way home leads over neither. Only a train in line is
        sure to have left its track by then.
        """
        plan = self._plan
        engine = self._engine
        home = plan.home_path(engine.name)
        wagon = Vehicle("a wagon", plan.fleet.shortest_m, target)
        place = plan.layout.tracks[source].entered(way.end).part(0, wagon.length_m)
        groups = {target: (), source: (Group(place, (wagon,)),)}
        yard = Yard(groups, {engine.name: Consist(engine, home.part(0, engine.length_m))})
        going_home = Instruction("go", plan.homes[engine.name], end=home.ways[0].entry)
        passable = [source] if way.is_in_line else []
        try:
            yard = self._after(yard, Instruction("pull", source, 1, end=way.end), [source])
            try:
                yard = self._after(yard, Instruction("hump", target, 1), [source, target])
            except CannotRoll:
                setting = Instruction("set", target, 1, end=self._bowl.ends[target])
                yard = self._after(yard, setting, [source, target])
                passable.append(target)
            self._after(yard, going_home, passable)
        except Refusal:
            return False
        return True

    def _after(self, yard: Yard, instruction: Instruction, open_tracks: Iterable[str]) -> Yard:
        tracks = dict.fromkeys([*open_tracks, self._plan.homes[self._engine.name]])
        yard = yard._replace(closed=self._shut.without(self._plan.spans(tracks)))
        return move_for(self._site, yard, instruction, count(1)).yard
