"""What a shunting locomotive can reach, in the station as it is or with some of it out of use."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from station_abm.shunting.links import Links
from station_abm.station.bowl import HUMP
from station_abm.station.plan import StationPlan
from station_abm.station.ways.hump_ways import HumpWay, HumpWayFinder
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import Path, Span, Way
from station_abm.track.routes import ways_in_reach


class RunRound(NamedTuple):
    """Wagons are left on a free through track, and the locomotive takes them by the other end."""

    track: str
    set_end: str
    pull_end: str
    room_m: float  # the greatest length of wagons at once


class Reach:
    """Its answers hold whatever stands on the working tracks, as long as those that it passes are free."""

    def __init__(
        self, plan: StationPlan, out_of_use: Sequence[Span], closed: frozenset[str], passes: frozenset[str]
    ) -> None:
        """`closed` tracks are among the spans `out_of_use`. It `passes` over no other working track."""
        self.plan = plan
        self.closed = closed
        self.passes = passes
        self._out_of_use = out_of_use
        self.connects = cache(self._connects)
        self.room_m = cache(self._room_m)
        self.run_round = cache(self._run_round)
        self._straight_room_m = cache(self._room_without_running_round_m)
        self.links = cache(self._links)
        self.hump_way = cache(self._hump_way)
        self._shut_to = cache(self._obstacles)
        self._served = cache(self._served_from)
        self._in_reach = cache(self._in_reach_of)

    def serves(self, kind: str, sources: Sequence[str], targets: Sequence[str], leads: Sequence[str]) -> bool:
        """Whether a locomotive for this kind of job can take wagons between all of them, from one lead."""
        if kind == "hump":
            humpers = self.plan.able[kind]
            return all(any(self.hump_way(name, source) for name in humpers) for source in sources)
        pairs = [(source, target) for source in sources for target in targets if source != target]
        for locomotive in self.plan.able[kind]:
            for lead in leads:
                if all(self.connects(locomotive, lead, source, target) for source, target in pairs):
                    return True
        return False

    def closed_to(self, locomotive: str, own_tracks: Iterable[str]) -> Obstacles:
        """What a job on some tracks must keep off."""
        return self._shut_to(locomotive).without(self.plan.spans(own_tracks))

    @cached_property
    def closed_to_trains(self) -> Obstacles:
        """What a train must keep off, if it has no track of its own."""
        tracks = dict.fromkeys([*self.plan.work_tracks, *self.plan.homes.values()])
        return Obstacles.closing(self.plan.layout, [*self.plan.spans(tracks), *self._out_of_use])

    def _connects(self, locomotive: str, lead: str, source: str, target: str) -> bool:
        """Whether it may and can get to `source`, take a wagon to `target`, and get home."""
        plan = self.plan
        if not plan.forbidden[locomotive].isdisjoint([lead, source, target]):
            return False
        if not self.closed.isdisjoint([source, target, plan.homes[locomotive]]):
            return False
        served = self._served(locomotive, lead)
        if source in served and target in served:
            return True
        one = self._from_throat(lead, source)
        other = self._from_throat(lead, target)
        if not self._in_reach(locomotive).issuperset([*one.ways, *other.ways]):
            return False
        links = self.links(locomotive, lead)
        home = plan.home_path(locomotive)
        if not (links.between(home, one, None) and links.between(other, home, None)):
            return False
        return self.room_m(locomotive, lead, source, target) >= plan.fleet.longest_m

    def _hump_way(self, locomotive: str, source: str) -> HumpWay | None:
        """How it may and can bring the wagons of a track to the crest, and get home."""
        if not self.closed.isdisjoint([source, self.plan.homes[locomotive]]):
            return None
        finder = HumpWayFinder(self.plan, locomotive, self._shut_to(locomotive), self.links(locomotive, HUMP))
        return finder.way_from(source, self.closed)

    def _room_m(self, locomotive: str, lead: str, source: str, target: str) -> float:
        """The greatest length of wagons that it can take from one track to another at once."""
        run_round = self.run_round(locomotive, lead, source, target)
        if run_round:
            return run_round.room_m
        return self._straight_room_m(locomotive, lead, source, target)

    def _run_round(self, locomotive: str, lead: str, source: str, target: str) -> RunRound | None:
        """The way to or from a front that faces the other way, if wagons can't simply be pushed there."""
        plan = self.plan
        if not self.passes or plan.front_on.keys().isdisjoint([source, target]):
            return None
        if self._straight_room_m(locomotive, lead, source, target) >= plan.fleet.longest_m:
            return None
        loops = self.passes - {source, target, *plan.forbidden[locomotive], *self.closed}
        for loop in sorted(loops, key=lambda track: (-plan.lengths_m[track], track)):
            for set_end, pull_end in "AB", "BA":
                run_round = RunRound(loop, set_end, pull_end, 0)
                room_m = self._room_by_m(run_round, locomotive, lead, source, target)
                if room_m >= plan.fleet.longest_m:
                    return run_round._replace(room_m=room_m)
        return None

    def _room_by_m(self, run_round: RunRound, locomotive: str, lead: str, source: str, target: str) -> float:
        links = self.links(locomotive, lead)
        loop = self.plan.layout.tracks[run_round.track]
        near = loop.entered(run_round.set_end)
        far = loop.entered(run_round.pull_end)
        way_there = links.between(self._from_throat(lead, source), near, True)
        way_round = way_there and links.between(near, far, None)
        way_on = way_round and links.between(far, self._from_throat(lead, target), True)
        engine_m = self.plan.engines[locomotive].length_m
        if not (way_there and way_round and way_on) or way_round.room_m < engine_m:
            return 0
        return min(way_there.room_m - engine_m, way_on.room_m - engine_m, loop.length_m)

    def _room_without_running_round_m(self, locomotive: str, lead: str, source: str, target: str) -> float:
        one = self._from_throat(lead, source)
        other = self._from_throat(lead, target)
        across = self.links(locomotive, lead).between(one, other, True)
        if across is None:
            return 0
        return min(across.room_m, one.length_m + other.length_m) - self.plan.engines[locomotive].length_m

    def _served_from(self, locomotive: str, lead: str) -> set[str]:
        """The usual case, found for all tracks at once: those that lie straight behind a lead in reach."""
        plan = self.plan
        useful = self._from_throat(lead, lead)
        obstacles = self._shut_to(locomotive)
        shortest_m = plan.engines[locomotive].length_m + plan.fleet.longest_m
        if shortest_m > useful.length_m or obstacles.first(Path(useful.ways, 0, useful.start_m + shortest_m)):
            return set()
        if not self._gets_to(locomotive, lead):
            return set()
        behind = ways_in_reach(plan.layout, useful.ways[0].back, obstacles, reversing=False)
        return {track for track in plan.work_tracks if self._from_throat(lead, track).ways[0] in behind}

    def _gets_to(self, locomotive: str, lead: str) -> bool:
        useful = self._from_throat(lead, lead)
        if self.plan.homes[locomotive] == lead:
            return True
        if useful.ways[0] not in self._in_reach(locomotive):
            return False
        return self.links(locomotive, lead).between(self.plan.home_path(locomotive), useful, None) is not None

    def _in_reach_of(self, locomotive: str) -> set[Way]:
        """The ways that it could enter, if it needed no room to reverse."""
        way_out = self.plan.home_path(locomotive).ways[0].back
        return ways_in_reach(self.plan.layout, way_out, self._shut_to(locomotive), reversing=True)

    def _links(self, locomotive: str, lead: str) -> Links:
        return Links(self.plan.sites[lead], self._spans_shut_to(locomotive))

    def _obstacles(self, locomotive: str) -> Obstacles:
        return Obstacles.closing(self.plan.layout, self._spans_shut_to(locomotive))

    def _spans_shut_to(self, locomotive: str) -> list[Span]:
        plan = self.plan
        homes = dict.fromkeys(home for name, home in plan.homes.items() if name != locomotive)
        occupied = [track for track in plan.work_tracks if track not in self.passes]
        return [*plan.spans([*homes, *occupied]), *plan.beyond_limits, *self._out_of_use]

    def _from_throat(self, lead: str, track: str) -> Path:
        return self.plan.sites[lead].from_throat(self.plan.layout.tracks[track])
