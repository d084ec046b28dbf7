"""How a train comes in from an entrance, and how its locomotive fetches one and takes it out."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

from station_abm.shunting.move import Move, Refusal
from station_abm.shunting.state import Consist, Group, Yard, length_of
from station_abm.station.ways.instructions import Instruction, worked_out
from station_abm.station.ways.reach import Reach
from station_abm.trace.record import Vehicle
from station_abm.track.path import EPS_M, Way
from station_abm.track.routes import ways_in_reach

_Option = TypeVar("_Option")


class TrainWay(NamedTuple):
    """A step on a track, and then the way out by an entrance."""

    start: Consist  # on the entrance track
    moves: list[Move]


class _WayIn(NamedTuple):
    is_hauled: bool  # or else propelled
    end: str
    away_by: str  # the entrance by which its locomotive leaves


class TrainWays:
    """For the station as `reach` sees it. A train takes a route with no reversal wherever it has one."""

    def __init__(self, reach: Reach) -> None:
        self._reach = reach
        self._plan = reach.plan
        self._way_in = cache(self._best_way_in)
        self._way_out = cache(self._best_way_out)
        self._entered = cache(self._ways_in_reach)
        self._ends = cache(self._ends_in_reach)
        self._is_plain = cache(self._has_plain_routes)

    def is_direct(self, entrance: str, track: str) -> bool:
        """Whether a train can run between the two without reversing."""
        return bool(self._ends(entrance, track, False))

    def has_way_in(self, entrance: str, track: str, length_m: float) -> bool:
        """Whether wagons of this length can be brought to a track, and their locomotive can get away."""
        if self.is_direct(entrance, track) and self._is_plain(entrance):
            return True  # at worst it is propelled in, and its locomotive goes back the same way
        return self._way_in_for(entrance, track, length_m) is not None

    def head_end(self, track: str, entrance: str, length_m: float) -> str | None:
        """The end of a track at which a locomotive couples to take a train out, if it can."""
        direct = self._ends(entrance, track, False)
        if direct:
            return direct[0]
        if self._plan.settings.reversing is False:
            return None
        return self._way_out(track, entrance, length_m)

    def arrival(
        self, engine: Vehicle, wagons: Sequence[Vehicle], entrance: str, track: str, numbers: Iterator[int]
    ) -> TrainWay | None:
        """The way of a train that comes in, if there is one. Its steps take their `numbers`."""
        way_in = self._way_in_for(entrance, track, length_of(wagons))
        return way_in and self._arrival(engine, wagons, entrance, track, way_in, numbers)

    def departure(
        self,
        engine: Vehicle,
        groups: Sequence[Group],
        track: str,
        end: str,
        entrance: str,
        numbers: Iterator[int],
    ) -> TrainWay | None:
        """The way of a locomotive that fetches the wagons on a track by one of its ends, if there is one."""
        light = Consist(engine, self._plan.outwards(entrance).part(0, engine.length_m))
        pulling = Instruction("pull", track, sum(len(group.wagons) for group in groups), end=end)
        return self._in_and_out(light, groups, pulling, entrance, numbers)

    def _way_in_for(self, entrance: str, track: str, length_m: float) -> _WayIn | None:
        if self.is_direct(entrance, track):  # one answer then does for any train
            length_m = min(map(self._plan.train_room_m, (entrance, track))) - EPS_M
        return self._way_in(entrance, track, length_m)

    def _ends_in_reach(self, entrance: str, track: str, reversing: bool) -> list[str]:
        """The ends of a track that can be reached from an entrance."""
        if not self._reach.closed.isdisjoint([entrance, track]):
            return []
        rail = self._plan.layout.rails[track]
        ways = Way(rail, True), Way(rail, False)
        return [way.entry for way in ways if way in self._entered(entrance, reversing)]

    def _ways_in_reach(self, entrance: str, reversing: bool) -> set[Way]:
        way_in = self._plan.outwards(entrance).ways[0].back
        return ways_in_reach(self._plan.layout, way_in, self._reach.closed_to_trains, reversing)

    def _has_plain_routes(self, entrance: str) -> bool:
        """Whether an entrance is clear, and no loop could bring a train from it back over its own way."""
        entered = self._entered(entrance, False)
        is_clear = self._plan.layout.rails[entrance] not in self._reach.closed_to_trains.rails
        return is_clear and not any(way.back in entered for way in entered)

    def _best_way_in(self, entrance: str, track: str, length_m: float) -> _WayIn | None:
        """A train is propelled only if its locomotive would otherwise be shut in."""
        engine, train = self._stand_ins(length_m)
        ends = self._ends(entrance, track, False) or self._ends(entrance, track, True)
        choices = []
        for away_by in dict.fromkeys([entrance, *self._plan.entrances]):
            ways_out = self._ends(away_by, track, True)
            choices.append([_WayIn(True, end, away_by) for end in ends if {*ways_out} - {end}])
        choices.append([_WayIn(False, end, entrance) for end in ends])
        choices.append([_WayIn(True, end, entrance) for end in ends])  # a reversal on the way turns it about
        for alike in choices:
            ways = {
                way_in: self._arrival(engine, train, entrance, track, way_in, iter([1, 2]))
                for way_in in alike
            }
            times_s = _times_s(ways)
            if times_s:
                return min(times_s, key=times_s.__getitem__)
        return None

    def _best_way_out(self, track: str, entrance: str, length_m: float) -> str | None:
        engine, train = self._stand_ins(length_m)
        groups = [Group(self._plan.layout.tracks[track].entered("A").part(0, length_m), train)]
        ends = self._ends(entrance, track, True)
        times_s = _times_s(
            {end: self.departure(engine, groups, track, end, entrance, iter([1, 2])) for end in ends}
        )
        return min(times_s, key=times_s.__getitem__, default=None)

    def _stand_ins(self, length_m: float) -> tuple[Vehicle, tuple[Vehicle, ...]]:
        count = max(1, round(length_m / self._plan.fleet.mean_m))
        train = tuple(Vehicle(str(i), length_m / count, "") for i in range(count))
        return Vehicle("", self._plan.settings.train_locomotive_m), train

    def _arrival(
        self,
        engine: Vehicle,
        wagons: Sequence[Vehicle],
        entrance: str,
        track: str,
        way_in: _WayIn,
        numbers: Iterator[int],
    ) -> TrainWay | None:
        body = self._plan.outwards(entrance).part(0, engine.length_m + length_of(wagons))
        at_m = 0.0
        if not way_in.is_hauled:
            body = body.flipped()
            at_m = engine.length_m
        setting = Instruction("set", track, len(wagons), at_m, way_in.end)
        return self._in_and_out(Consist(engine, body, tuple(wagons)), (), setting, way_in.away_by, numbers)

    def _in_and_out(
        self,
        consist: Consist,
        standing: Sequence[Group],
        work: Instruction,
        away_by: str,
        numbers: Iterator[int],
    ) -> TrainWay | None:
        plan = self._plan
        if not self._reach.closed.isdisjoint([away_by, work.track]):
            return None
        closed = self._reach.closed_to_trains.without(plan.spans([work.track]))
        yard = Yard({work.track: tuple(standing)}, {consist.locomotive.name: consist}, closed=closed)
        away = Instruction("go", away_by, end=plan.outwards(away_by).ways[0].entry)
        try:
            return TrainWay(consist, worked_out(plan.train_site, yard, [work, away], numbers))
        except Refusal:
            return None


def _times_s(ways: Mapping[_Option, TrainWay | None]) -> dict[_Option, float]:
    return {choice: sum(move.duration_s for move in way.moves) for choice, way in ways.items() if way}
