"""What can be reached from where, and the moves that do a job. The shunting rules work out every one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from typing import NamedTuple

from station_abm.planner.beam import beam_orders
from station_abm.planner.effort import Budget
from station_abm.planner.links import link_from, spans_key
from station_abm.planner.sketch import Sketch
from station_abm.shunting.move import Move, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, Group, Yard, length_of
from station_abm.station.plan import StationPlan
from station_abm.trace.record import Vehicle
from station_abm.track.path import Path, Span

Groups = Mapping[str, tuple[Group, ...]]
Row = tuple[str, str, int, float, str | None]  # a step's action, track, wagons, at_m and end


class Trip(NamedTuple):
    """The nearest wagons of one track, bound for another."""

    source: str
    target: str
    wagons: int


class TrainWay(NamedTuple):
    start: Consist  # on the entrance track
    moves: list[Move]


class Routing:
    """For the station with some tracks closed and some turnouts out of order."""

    def __init__(self, plan: StationPlan, tracks: Iterable[str] = (), turnouts: Iterable[str] = ()) -> None:
        self.plan, self.closed = plan, frozenset(tracks)
        self._out_of_use = [
            *plan.spans(sorted(self.closed)),
            *(s for t in turnouts for s in legs_of(plan, t)),
        ]
        self._unset = dict.fromkeys(plan.layout.joints, "")  # the signalbox knows how they lie
        self.trip_wagons, self._shut = cache(self._trip_wagons), cache(self._shut_for)
        self.way_in, self.way_out = cache(self._way_in), cache(self._way_out)

    def serves(self, sources: Iterable[str], targets: Iterable[str]) -> bool:
        """Whether some locomotive can take wagons between all of them, from one lead."""
        pairs = [(source, target) for source in sources for target in targets]
        return any(
            all(self.trip_wagons(locomotive, lead, *pair) for pair in pairs)
            for locomotive in self.plan.homes
            for lead in self.plan.leads
        )

    def shunting(self, locomotive: str, lead: str, groups: Groups, trips: Sequence[Trip]) -> list[Move]:
        """The planner's moves, or else the trips one by one. Raises `Refusal` if the rules pass neither."""
        plan, site = self.plan, self.plan.sites[lead]
        closed = self._closed(groups, locomotive) + plan.beyond_limits
        yard = Yard(groups, {locomotive: plan.at_home(locomotive)}, closed=tuple(closed))
        home: Row = "go", plan.homes[locomotive], 0, 0, plan.home_path(locomotive).ways[0].entry
        if len(trips) > 1:
            targets = _targets(site, yard, trips)
            try:
                moves = self._worked_out(site, yard, [*self._planned(site, yard, targets), home])
            except Refusal:
                pass
            else:
                if all(targets[w] == t for t in groups for w in moves[-1].yard.wagons_on(t, "A")):
                    return moves
        return self._worked_out(site, yard, [*self._one_by_one(locomotive, lead, trips), home])

    def arrival(
        self, engine: Vehicle, wagons: Sequence[Vehicle], entrance: str, track: str
    ) -> TrainWay | None:
        way = self.way_in(entrance, track, len(wagons))
        return way and self._arrival(engine, wagons, entrance, track, *way)

    def departure(
        self, engine: Vehicle, track: str, groups: Sequence[Group], entrance: str
    ) -> TrainWay | None:
        end = self.way_out(track, entrance, sum(len(group.wagons) for group in groups))
        return self._departure(engine, track, groups, entrance, end) if end else None

    def _trip_wagons(self, locomotive: str, lead: str, source: str, target: str) -> int:
        """The most that it can take at once; 0 if it can't get there, across, or home."""
        plan, site, shut = self.plan, self.plan.sites[lead], self._shut(locomotive)
        if self.closed & {source, target, plan.homes[locomotive]}:
            return 0
        home = plan.home_path(locomotive)
        one, other = (site.from_throat(plan.layout.tracks[track]) for track in (source, target))
        across = link_from(site, one, other, True, shut)
        if not (
            across and link_from(site, home, one, None, shut) and link_from(site, other, home, None, shut)
        ):
            return 0
        room_m = min(across.room_m, one.length_m + other.length_m) - plan.at_home(locomotive).body.length_m
        return max(0, int(room_m / plan.settings.wagon_m))

    def _shut_for(self, locomotive: str) -> frozenset[Span]:
        return spans_key([*self._closed((), locomotive), *self.plan.beyond_limits])

    def _closed(self, own_tracks: Iterable[str], locomotive: str) -> list[Span]:
        plan = self.plan
        homes = (home for name, home in plan.homes.items() if name != locomotive)
        others = (track for track in plan.work_tracks if track not in own_tracks)
        return [*plan.spans([*homes, *others]), *self._out_of_use]

    def _way_in(self, entrance: str, track: str, wagons: int) -> tuple[bool, str] | None:
        """Whether a train is hauled, and by which end. It is propelled if its locomotive would be shut in."""
        ends = self.plan.layout.entries(self.plan.layout.tracks[track])
        for hauled in True, False:
            ways = {
                end: self._arrival(*self._stand_ins(wagons), entrance, track, hauled, end) for end in ends
            }
            if end := _quickest(ways):
                return hauled, end
        return None

    def _way_out(self, track: str, entrance: str, wagons: int) -> str | None:
        """The end at which a train's locomotive couples."""
        (engine, train), useful = self._stand_ins(wagons), self.plan.layout.tracks[track]
        groups = [Group(useful.entered("A").part(0, length_of(train)), train)]
        ends = self.plan.layout.entries(useful)
        return _quickest({end: self._departure(engine, track, groups, entrance, end) for end in ends})

    def _arrival(
        self, engine: Vehicle, wagons: Sequence[Vehicle], entrance: str, track: str, hauled: bool, end: str
    ) -> TrainWay | None:
        waiting = self.plan.outwards(entrance).part(0, engine.length_m + length_of(wagons))
        consist = Consist(engine, waiting if hauled else waiting.flipped(), tuple(wagons))
        return self._train(
            consist, entrance, (), ("set", track, len(wagons), 0 if hauled else engine.length_m, end)
        )

    def _departure(
        self, engine: Vehicle, track: str, groups: Sequence[Group], entrance: str, end: str
    ) -> TrainWay | None:
        light = Consist(engine, self.plan.outwards(entrance).part(0, engine.length_m))
        return self._train(
            light, entrance, groups, ("pull", track, sum(len(g.wagons) for g in groups), 0, end)
        )

    def _stand_ins(self, wagons: int) -> tuple[Vehicle, tuple[Vehicle, ...]]:
        settings = self.plan.settings
        train = tuple(Vehicle(str(i), settings.wagon_m, "") for i in range(wagons))
        return Vehicle("", settings.train_locomotive_m), train

    def _train(self, consist: Consist, entrance: str, standing: Sequence[Group], row: Row) -> TrainWay | None:
        """One step on a track, and then out by the entrance."""
        if self.closed & {entrance, track := row[1]}:
            return None
        closed = tuple(self._closed([track], ""))
        yard = Yard({track: tuple(standing)}, {consist.locomotive.name: consist}, closed=closed)
        away: Row = "go", entrance, 0, 0, self.plan.outwards(entrance).ways[0].entry
        try:
            return TrainWay(consist, self._worked_out(self.plan.train_site, yard, [row, away]))
        except Refusal:
            return None

    def _worked_out(self, site: Site, yard: Yard, rows: Iterable[Row]) -> list[Move]:
        (locomotive,), moves = yard.consists, []
        for number, row in zip(count(1), rows):
            moves.append(work_out(site, replace(yard, positions=self._unset), Step(number, locomotive, *row)))
            yard = moves[-1].yard
        return moves

    def _planned(self, site: Site, yard: Yard, targets: Mapping[Vehicle, str]) -> Iterator[Row]:
        """To the planner, each wagon is bound for the track on which it is to end."""
        (locomotive,) = yard.consists
        labelled = yard.with_wagons({wagon: wagon._replace(destination=t) for wagon, t in targets.items()})
        sketch = Sketch(
            site, labelled, {t: [t] for t in yard.groups}, locomotive, self.plan.homes[locomotive]
        )
        for step in sketch.steps(beam_orders(sketch, Budget(self.plan.settings.effort)) or [], str):
            if step.action != "go":
                yield step.action, step.track, step.wagons, step.at_m, step.end

    def _one_by_one(self, locomotive: str, lead: str, trips: Iterable[Trip]) -> Iterator[Row]:
        site = self.plan.sites[lead]
        for source, target, left in trips:
            while left:
                wagons = min(left, self.trip_wagons(locomotive, lead, source, target))
                yield "pull", source, wagons, 0, site.named_end(source)
                yield "set", target, wagons, 0, site.named_end(target)
                left -= wagons


def _quickest(ways: Mapping[str, TrainWay | None]) -> str | None:
    times_s = {end: sum(move.duration_s for move in way.moves) for end, way in ways.items() if way}
    return min(times_s, key=times_s.__getitem__, default=None)


def legs_of(plan: StationPlan, turnout: str) -> list[Span]:
    """A little of each leg: no route can pass the turnout without one."""
    ways = (way for port, way in plan.layout.joints[turnout].ports.items() if port != "toe")
    return [next(Path((way,), 0, min(0.01, way.rail.length_m)).spans()) for way in ways]


def _targets(site: Site, yard: Yard, trips: Iterable[Trip]) -> dict[Vehicle, str]:
    """The track on which each wagon is to end."""
    rows = {track: iter(yard.wagons_on(track, site.throat_ends[track])) for track in yard.groups}
    targets = {next(rows[trip.source]): trip.target for trip in trips for _ in range(trip.wagons)}
    return targets | {wagon: track for track, rest in rows.items() for wagon in rest}
