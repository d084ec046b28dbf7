"""Refuses, before the run, a station in which some wagon or train could never get where it is bound."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from station_abm.errors import Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.station.checks.impasse import why_no_way
from station_abm.station.entrances import longest_drawn_m
from station_abm.station.inputs.categories import BLOCK
from station_abm.station.inputs.settings import Front
from station_abm.station.inputs.timetables import Inbound, Passing, Timetables
from station_abm.station.inputs.waybills import Waybill
from station_abm.station.plan import Service
from station_abm.station.ways.admission import (
    Admission,
    Transfer,
    clearing,
    front_transfers,
    through_transfers,
)
from station_abm.texts import Plural, Text, joined
from station_abm.track.path import EPS_M


class _TrialTrain(NamedTuple):
    """A listed train; or for random ones, a wagon for each destination and the size of the longest."""

    train: Inbound
    wagons: int
    length_m: float


class WayChecker:
    """Faults and warnings go to `problems`."""

    def __init__(self, admission: Admission, place: PlaceNamer, problems: Problems) -> None:
        self._admission = admission
        self._routing = admission.routing
        self._plan = admission.routing.plan
        self._place = place
        self._problems = problems
        self._reversals: set[tuple[str, bool]] = set()  # the entrances warned of, for trains in and out

    def check(self, timetables: Timetables) -> None:
        """Raises `InputError` with all that it finds."""
        plan = self._plan
        for i, front in enumerate(plan.settings.fronts):
            self._add(self._place("fronts", i), self._front(front))
        for i, service in enumerate(plan.services.values()):
            place = self._place("departures", i)
            self._add(place, self._too_long(service, place) or self._service(service, place))
        self._problems.check()
        for sample in self._samples(timetables):
            self._add(sample.train.place, self._train(sample))
        for passing in timetables.through_as_listed:
            self._add(passing.place, self._through(passing))
        for track, listed in timetables.standing.items():
            self._add(listed[0].place, self._standing(track, [wagon.waybill for wagon in listed]))
        self._problems.check()

    def _add(self, place: str, cause: Text | None) -> None:
        if cause:
            self._problems.add(place, cause)

    def _impossible(self, transfer: Transfer) -> Text | None:
        if self._routing.serves(transfer.kind, transfer.sources, transfer.targets, leads=transfer.leads):
            return None
        return why_no_way(self._routing, transfer)

    def _front(self, front: Front) -> Text | None:
        plan = self._plan
        for transfer in front_transfers(plan, front.name):
            cause = self._impossible(transfer)
            if cause:
                return joined(Text("front {name} can't be reached:", name=front.name), cause)
        waiting = plan.sorting[front.name]
        room = min(max(map(plan.holds, plan.front_tracks[front.name])), front.places or 1000)
        if waiting:
            room = min(room, sum(map(plan.holds, waiting)))
        if front.min_wagons <= max(room, 1):
            return None
        return Plural(
            "front {name} waits for {n} wagon, and its tracks hold {room}. Lower min_wagons.",
            "front {name} waits for {n} wagons, and its tracks hold {room}. Lower min_wagons.",
            name=front.name,
            n=front.min_wagons,
            room=room,
        )

    def _too_long(self, service: Service, place: str) -> Text | None:
        """A train that is full by its count must fit its tracks. A limit in metres yields to them."""
        plan = self._plan
        outbound = plan.outbound[service.name]
        wagon_m = plan.fleet.shortest_m
        if outbound.train_m and outbound.train_m > service.limit.length_m < service.limit.wagons * wagon_m:
            cause = Text(
                "the tracks hold trains of {room} m, so none reaches train_m.", room=service.limit.length_m
            )
            self._problems.warnings.append(at(place, cause))
        if outbound.train_m or outbound.train_t or outbound.timetable:
            return None
        wagons = outbound.train_wagons
        room = sum(int((plan.lengths_m[track] + EPS_M) / wagon_m) for track in service.tracks)
        if room < wagons:
            return Text(
                "a train for {name} has {n} wagons, and its tracks hold {room}. "
                "Add a track, or lower train_wagons.",
                name=service.name,
                n=wagons,
                room=room,
            )
        for tracks in [service.exit], plan.departure:
            if max(map(plan.train_room_m, tracks)) < wagons * wagon_m:
                return self._longer_than(tracks, wagons, wagons * wagon_m)
        return None

    def _service(self, service: Service, place: str) -> Text | None:
        plan = self._plan
        trains = self._routing.trains
        length_m = service.limit.length_m
        fitting = [track for track in plan.departure if plan.train_room_m(track) >= length_m]
        with_a_way = [track for track in fitting if trains.head_end(track, service.exit, length_m)]
        if not with_a_way and plan.settings.reversing is False:
            return _would_reverse(service.exit)
        if not with_a_way:
            return Text(
                "no route leads from a departure track to {entrance}. Name other tracks.",
                entrance=service.exit,
            )
        if not any(self._routing.departure_tracks(service.name)):
            return why_no_way(self._routing, Transfer("make_up", tuple(service.tracks), (with_a_way[0],)))
        usable = self._routing.departure_tracks(service.name)
        if not any(trains.is_direct(service.exit, track) for track in usable):
            self._warn_of_reversal(place, service.exit, is_inbound=False)
        return None

    def _samples(self, timetables: Timetables) -> Iterator[_TrialTrain]:
        plan = self._plan
        for i, given in enumerate(plan.settings.arrivals):
            if not given.mix:
                continue
            entrance = given.entrance or plan.entrances[0]
            destinations = [plan.formation.destination_of(code) or code for code in given.mix]
            waybills = [Waybill(name, 0, is_empty=given.empty_share > 0) for name in destinations]
            consists = [[waybill] for waybill in waybills] if given.category == BLOCK else [waybills]
            for consist in consists:
                train = Inbound("", 0, entrance, consist, given.category, place=self._place("arrivals", i))
                yield _TrialTrain(train, given.wagons, longest_drawn_m(plan, i))
        for listed in timetables.arrivals_as_listed:
            train = listed._replace(entrance=listed.entrance or plan.entrances[0])
            yield _TrialTrain(train, train.wagons, train.length_m)

    def _train(self, sample: _TrialTrain) -> Text | None:
        plan = self._plan
        train, wagons, length_m = sample
        tracks = [train.track] if train.track else plan.receiving
        if max(map(plan.train_room_m, tracks)) < length_m:
            what = Text("the train is longer than every receiving track:")
            if train.track:
                what = Text("the train is longer than its track:")
            return joined(what, self._longer_than(tracks, wagons, length_m))
        if plan.train_room_m(train.entrance) < length_m:
            return self._longer_than([train.entrance], wagons, length_m)
        transfer = clearing(plan, train.waybills, train.category)
        causes = []
        for track in tracks:
            cause = self._admission.why_never(track, train, length_m, transfer)
            cause = cause or self._admission.why_kept_clear(track, transfer, {})
            if not cause:
                if not self._routing.trains.is_direct(train.entrance, track):
                    self._warn_of_reversal(train.place, train.entrance, is_inbound=True)
                return None
            causes.append(cause)
        fitting = next(track for track in tracks if plan.train_room_m(track) >= length_m)
        impasse = self._impossible(transfer._replace(sources=(fitting,)))
        return joined(Text("no receiving track can take the train."), *causes[:6], impasse or "")

    def _through(self, train: Passing) -> Text | None:
        plan = self._plan
        through = self._routing.through
        ways = through.ways(train)
        if not ways:
            return _no_through_way(train)
        for track in train.entrance, train.exit:
            if plan.lengths_m[track] + EPS_M < train.length_m:
                return _too_long_for(train, track, plan.lengths_m[track])
        holding = through.that_hold(train)
        if not holding:
            longest = max((way.track for way in ways), key=plan.lengths_m.__getitem__)
            return _too_long_for(train, longest, plan.lengths_m[longest])
        ends = [(way, end) for way in holding for end in (way.tail_end, way.head_end)]
        if any(self._admission.can_shunt(train, way, end, {}) for way, end in ends):
            return None
        for way, end in ends:
            for transfer in through_transfers(plan, train, way, end):
                cause = self._impossible(transfer) or self._admission.why_kept_clear(way.track, transfer, {})
                if transfer.leads and cause:
                    return cause
        return _no_through_way(train)

    def _standing(self, track: str, waybills: Sequence[Waybill]) -> Text | None:
        plan = self._plan
        own = [*plan.destinations_on.get(track, ()), plan.front_on.get(track)]
        others = [waybill for waybill in waybills if waybill.destination not in own]
        if not others:
            return None
        transfer = clearing(plan, others)
        kind = "collect" if track in plan.front_on else self._routing.kind_of_sorting(track, transfer.kind)
        return self._impossible(transfer._replace(kind=kind, sources=(track,)))

    def _longer_than(self, tracks: Sequence[str], wagons: int, length_m: float) -> Text:
        plan = self._plan
        longest = max(tracks, key=plan.train_room_m)
        room_m = max(0, plan.train_room_m(longest))
        return Text(
            "a train has {n} wagons, and track {track} holds {room} with the locomotive: "
            "{length} m against {room_m} m. Shorten the train.",
            n=wagons,
            track=longest,
            room=int(room_m / (length_m / wagons)),
            length=float(length_m),
            room_m=float(room_m),
        )

    def _warn_of_reversal(self, place: str, entrance: str, is_inbound: bool) -> None:
        if self._plan.settings.reversing or (entrance, is_inbound) in self._reversals:
            return
        self._reversals.add((entrance, is_inbound))
        cause = Text(
            "no direct route joins {entrance} and a track for these trains, so they reverse on the way. "
            "Name another entrance or other tracks, or say `reversing: true`.",
            entrance=entrance,
        )
        self._problems.warnings.append(at(place, cause))


def _would_reverse(entrance: str) -> Text:
    return Text(
        "trains would have to reverse on their way to {entrance}. Name another entrance.", entrance=entrance
    )


def _no_through_way(train: Passing) -> Text:
    if train.track:
        return Text(
            "no route leads from {entrance} over track {track} to {exit} without reversing or "
            "passing another working track. Name another track.",
            entrance=train.entrance,
            track=train.track,
            exit=train.exit,
        )
    return Text(
        "no route leads from {entrance} to {exit} over a track for trains without reversing. "
        "For a train that turns back, give it a stop and say `reversing: true`.",
        entrance=train.entrance,
        exit=train.exit,
    )


def _too_long_for(train: Passing, track: str, room_m: float) -> Text:
    return Text(
        "the train is {length} m long, and track {track} holds {room} m. "
        "Give a shorter length_m, or another track.",
        length=float(train.length_m),
        track=track,
        room=room_m,
    )
