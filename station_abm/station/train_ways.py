"""How a train comes in from an entrance, and how its locomotive fetches one and takes it out."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from station_abm.shunting.move import Move, Refusal
from station_abm.shunting.state import Consist, Group, Yard, length_of
from station_abm.station.jobs import Instruction, worked_out
from station_abm.station.reach import Reach
from station_abm.trace.record import Vehicle
from station_abm.track.path import Way
from station_abm.track.routes import ways_in_reach


class TrainWay(NamedTuple):
    """A step on a track, and then the way out by the entrance."""

    start: Consist  # on the entrance track
    moves: list[Move]


class _WayIn(NamedTuple):
    is_hauled: bool  # or else propelled
    end: str


class TrainWays:
    """For the station as `reach` sees it."""

    def __init__(self, reach: Reach) -> None:
        self._reach = reach
        self._plan = reach.plan
        self._way_in = cache(self._best_way_in)
        self._way_out = cache(self._best_way_out)
        self._entered = cache(self._ends_in_reach)

    def has_way_in(self, entrance: str, track: str, wagons: int) -> bool:
        """Whether a train can be brought to a track that holds it, and its locomotive can get away."""
        return self._is_straight(entrance, track) or self._way_in(entrance, track, wagons) is not None

    def has_way_out(self, track: str, entrance: str, wagons: int) -> bool:
        """Whether a train can be fetched from a track that holds it."""
        return self._is_straight(entrance, track) or self._way_out(track, entrance, wagons) is not None

    def arrival(
        self, engine: Vehicle, wagons: Sequence[Vehicle], entrance: str, track: str, first_step: int
    ) -> TrainWay | None:
        """The way of a train that comes in, if there is one."""
        way_in = self._way_in(entrance, track, len(wagons))
        return way_in and self._arrival(engine, wagons, entrance, track, way_in, first_step)

    def departure(
        self, engine: Vehicle, groups: Sequence[Group], track: str, entrance: str, first_step: int
    ) -> TrainWay | None:
        """The way of a locomotive that fetches the wagons on a track, if there is one."""
        end = self._way_out(track, entrance, sum(len(group.wagons) for group in groups))
        if end is None:
            return None
        return self._departure(engine, groups, track, entrance, end, first_step)

    def _is_straight(self, entrance: str, track: str) -> bool:
        is_open = self._reach.closed.isdisjoint([entrance, track])
        return is_open and bool(self._ends(entrance, track, reversing=False))

    def _ends(self, entrance: str, track: str, reversing: bool) -> list[str]:
        """The ends of a track that can be reached from an entrance."""
        rail = self._plan.layout.rails[track]
        ways = Way(rail, True), Way(rail, False)
        return [way.entry for way in ways if way in self._entered(entrance, reversing)]

    def _ends_in_reach(self, entrance: str, reversing: bool) -> set[Way]:
        way_in = self._plan.outwards(entrance).ways[0].back
        return ways_in_reach(self._plan.layout, way_in, self._reach.closed_to_trains, reversing)

    def _best_way_in(self, entrance: str, track: str, wagons: int) -> _WayIn | None:
        """A train is propelled only if its locomotive would be shut in."""
        engine, train = self._stand_ins(wagons)
        ends = self._ends(entrance, track, reversing=True)
        for is_hauled in (True, False) if len(ends) == 2 else (False,):
            ways = {
                end: self._arrival(engine, train, entrance, track, _WayIn(is_hauled, end)) for end in ends
            }
            end = _quickest(ways)
            if end:
                return _WayIn(is_hauled, end)
        return None

    def _best_way_out(self, track: str, entrance: str, wagons: int) -> str | None:
        """The end at which a train's locomotive couples."""
        engine, train = self._stand_ins(wagons)
        place = self._plan.layout.tracks[track].entered("A").part(0, length_of(train))
        ends = self._ends(entrance, track, reversing=True)
        groups = [Group(place, train)]
        return _quickest({end: self._departure(engine, groups, track, entrance, end) for end in ends})

    def _stand_ins(self, wagons: int) -> tuple[Vehicle, tuple[Vehicle, ...]]:
        settings = self._plan.settings
        train = tuple(Vehicle(str(i), settings.wagon_m, "") for i in range(wagons))
        return Vehicle("", settings.train_locomotive_m), train

    def _arrival(
        self,
        engine: Vehicle,
        wagons: Sequence[Vehicle],
        entrance: str,
        track: str,
        way_in: _WayIn,
        first_step: int = 1,
    ) -> TrainWay | None:
        body = self._plan.outwards(entrance).part(0, engine.length_m + length_of(wagons))
        at_m = 0.0
        if not way_in.is_hauled:
            body = body.flipped()
            at_m = engine.length_m
        setting = Instruction("set", track, len(wagons), at_m, way_in.end)
        return self._in_and_out(Consist(engine, body, tuple(wagons)), entrance, (), setting, first_step)

    def _departure(
        self,
        engine: Vehicle,
        groups: Sequence[Group],
        track: str,
        entrance: str,
        end: str,
        first_step: int = 1,
    ) -> TrainWay | None:
        light = Consist(engine, self._plan.outwards(entrance).part(0, engine.length_m))
        pulling = Instruction("pull", track, sum(len(group.wagons) for group in groups), end=end)
        return self._in_and_out(light, entrance, groups, pulling, first_step)

    def _in_and_out(
        self, consist: Consist, entrance: str, standing: Sequence[Group], work: Instruction, first_step: int
    ) -> TrainWay | None:
        plan = self._plan
        if not self._reach.closed.isdisjoint([entrance, work.track]):
            return None
        closed = self._reach.closed_to_trains.without(plan.spans([work.track]))
        yard = Yard({work.track: tuple(standing)}, {consist.locomotive.name: consist}, closed=closed)
        away = Instruction("go", entrance, end=plan.outwards(entrance).ways[0].entry)
        try:
            return TrainWay(consist, worked_out(plan.train_site, yard, [work, away], first_step))
        except Refusal:
            return None


def _quickest(ways: Mapping[str, TrainWay | None]) -> str | None:
    times_s = {end: sum(move.duration_s for move in way.moves) for end, way in ways.items() if way}
    return min(times_s, key=times_s.__getitem__, default=None)
