"""Refuses, before the run, names and figures that don't fit the station; and warns of the doubtful ones."""

import math
from collections.abc import Collection, Iterator

from station_abm.core.open_hours import OpenHours
from station_abm.errors import Problems, at, not_a_choice, suggestion
from station_abm.files.schema import PlaceNamer
from station_abm.station.assignment import unknown
from station_abm.station.inputs.categories import BLOCK, BUILT_IN
from station_abm.station.inputs.timetables import ListedWaybill, Timetables
from station_abm.station.plan import StationPlan
from station_abm.station.traffic import Traffic
from station_abm.texts import Plural, Text, joined
from station_abm.track.path import EPS_M

PlacedFaults = Iterator[tuple[str, Text]]  # each with its place


def check_names(plan: StationPlan, timetables: Timetables, place: PlaceNamer, problems: Problems) -> None:
    """Add to `problems` all that the scenario and its tables name, and the station doesn't have."""
    for check in _arrivals, _categories, _locomotives, _disruptions, _standing, _listed_trains, _limits:
        for fault_place, cause in check(plan, timetables, place):
            problems.add(fault_place, cause)
    if OpenHours(plan.settings.shift_changes).open_s < 60:
        problems.add(place("shift_changes"), Text("these leave no time for work. Shorten them."))


def check_bookings(plan: StationPlan, timetables: Timetables, traffic: Traffic, problems: Problems) -> None:
    """A wagon's booked train must carry it, and its way on from a front must be one that the front has."""
    unknown_trains: dict[str, str] = {}
    for place, waybill, _ in timetables.listed:
        slot = traffic.booked_slot(waybill.outbound, 0) if waybill.outbound else None
        is_for_a_front = waybill.destination in plan.fronts
        if waybill.outbound and slot is None:
            unknown_trains.setdefault(waybill.outbound, place)
        elif slot and not is_for_a_front and waybill.destination not in plan.services[slot.service].blocks:
            cause = Text(
                "train {train} doesn't carry {block}. Book the wagon on another, or add that to its blocks.",
                train=waybill.outbound,
                block=waybill.destination,
            )
            problems.add(place, cause)
        if waybill.then and not (
            is_for_a_front and plan.formation.flows.has_edge(waybill.destination, waybill.then[0])
        ):
            cause = Text(
                "{name} sends no wagons on to {then}. Add that to a front's `then`, or empty the cell.",
                name=waybill.destination,
                then=waybill.then[0],
            )
            problems.add(place, cause)
    for train, place in list(unknown_trains.items())[:20]:
        cause = Text(
            "no timetable of departures has train {train}, so its wagons take the first that goes.",
            train=train,
        )
        problems.warnings.append(at(place, cause))


def doubts(plan: StationPlan, timetables: Timetables, traffic: Traffic, place: PlaceNamer) -> Iterator[str]:
    """Warnings of what will have no effect."""
    settings = plan.settings
    for i, disruption in enumerate(settings.disruptions):
        if disruption.train:
            if traffic.delayed_by(disruption) not in traffic.names:
                yield at(place("disruptions", i, "train"), unknown(disruption.train, traffic.names))
        elif disruption.start_s >= settings.end_s or disruption.end_s < settings.start:
            yield at(
                place("disruptions", i),
                Text("this is outside the run's days, and has no effect. Change `days` or `start`."),
            )
    for i, arrivals in enumerate(settings.arrivals):
        for key in "spread_min", "types", "empty_share":
            if arrivals.timetable and getattr(arrivals, key):
                cause = Text("this is for random trains, and has no effect on those of a train list.")
                yield at(place("arrivals", i, key), cause)
    yield from _unused_categories(plan, timetables, place)
    has_tonnage = any(engine.tonnage_t for engine in settings.locomotives)
    if has_tonnage or any(outbound.train_t for outbound in settings.departures):
        yield from _weightless(plan, timetables, place)


def _unused_categories(plan: StationPlan, timetables: Timetables, place: PlaceNamer) -> Iterator[str]:
    """A misspelt name would make a new category, and leave the one that was meant as it is."""
    settings = plan.settings
    used = {given.category for given in settings.arrivals} | {given.category for given in settings.departures}
    used |= {train.category for train in timetables.through}
    for name in settings.categories:
        if name not in used and name not in BUILT_IN:
            cause = Text("no train is of this category, so it has no effect.")
            yield at(place("categories", name), joined(cause, suggestion(name, sorted(used))))


def _weightless(plan: StationPlan, timetables: Timetables, place: PlaceNamer) -> Iterator[str]:
    weightless = [listed for listed in timetables.listed if not listed.waybill.mass_t]
    if weightless:
        cause = Plural(
            "{n} wagon has no mass_t, and counts as weightless for the tonnage.",
            "{n} wagons have no mass_t, and count as weightless for the tonnage.",
            n=sum(listed.wagons for listed in weightless),
        )
        yield at(weightless[0].place, cause)
    for i, arrivals in enumerate(plan.settings.arrivals):
        if arrivals.mix and not arrivals.types:
            yield at(
                place("arrivals", i),
                Text("without `types` these wagons have no mass, so no limit in tonnes holds them."),
            )


def _arrivals(plan: StationPlan, timetables: Timetables, place: PlaceNamer) -> PlacedFaults:
    types = plan.wagon_types
    for i, arrivals in enumerate(plan.settings.arrivals):
        for code in arrivals.mix or ():
            destination = plan.formation.destination_of(code)
            if destination is None:
                yield place("arrivals", i, "mix", code), plan.formation.unknown(code)
            elif arrivals.category == BLOCK and destination not in plan.fronts:
                yield place("arrivals", i, "mix", code), _not_for_one_front()
        for name in arrivals.types or ():
            if types.name_of(name) not in types.names:
                yield place("arrivals", i, "types", name), not_a_choice(name, types.names)
    listed_types = {listed.waybill.type for listed in timetables.listed}
    for i, front in enumerate(plan.settings.fronts):
        for k, call in enumerate(front.loading):
            if types.name_of(call.type) not in (*types.names, *listed_types):
                yield place("fronts", i, "loading", k, "type"), not_a_choice(call.type, types.names)


def _categories(plan: StationPlan, timetables: Timetables, place: PlaceNamer) -> PlacedFaults:
    settings = plan.settings
    used = [(place("arrivals", i, "category"), given.category) for i, given in enumerate(settings.arrivals)]
    used += [
        (place("departures", i, "category"), given.category) for i, given in enumerate(settings.departures)
    ]
    used += [(train.place, train.category) for train in timetables.through_as_listed]
    for category_place, name in used:
        if name not in plan.categories:
            yield category_place, not_a_choice(name, plan.categories)
    for name, category in settings.categories.items():
        for i, operation in enumerate(category.operations or ()):
            if operation.crew and operation.crew not in plan.crews:
                cause = Text("there is no crew “{name}”. Add it under `crews`.", name=operation.crew)
                yield place("categories", name, "operations", i, "crew"), cause


def _locomotives(plan: StationPlan, timetables: Timetables, place: PlaceNamer) -> PlacedFaults:
    known = [*plan.leads, *plan.work_tracks, *plan.fronts]
    for i, engine in enumerate(plan.settings.locomotives):
        for name in engine.district:
            if name not in known:
                yield place("locomotives", i, "district"), unknown(name, known)
        if OpenHours(engine.breaks).open_s < 60:
            yield place("locomotives", i, "breaks"), Text("these leave no time for work. Shorten them.")
    strongest_t = max(engine.tonnage_t for engine in plan.engines.values())
    if plan.fleet.heaviest_t > strongest_t:
        cause = Text(
            "a wagon weighs {mass} t, and no locomotive may move more than {limit} t. Raise tonnage_t.",
            mass=float(plan.fleet.heaviest_t),
            limit=strongest_t,
        )
        yield place("locomotives"), cause


def _disruptions(plan: StationPlan, timetables: Timetables, place: PlaceNamer) -> PlacedFaults:
    known: dict[str, Collection[str]] = {
        "track": plan.layout.tracks,
        "turnout": plan.layout.joints,
        "locomotive": plan.homes,
    }
    for i, disruption in enumerate(plan.settings.disruptions):
        kind, name = disruption.what
        if kind in known and name not in known[kind]:
            yield place("disruptions", i, kind), unknown(name, known[kind])


def _standing(plan: StationPlan, timetables: Timetables, place: PlaceNamer) -> PlacedFaults:
    for track, wagons in plan.settings.standing.items():
        if track not in plan.destinations_on:
            cause = Text(
                "a count of wagons is for sorting tracks alone: {tracks}. List others under `wagons`.",
                tracks=list(plan.destinations_on),
            )
            yield place("standing", track), cause
            continue
        listed_m = sum(listed.waybill.length_m for listed in timetables.standing.get(track, ()))
        room = plan.holds(track, listed_m)
        if wagons > room:
            cause = Plural(
                "track {track} holds {n} wagon. Give fewer.",
                "track {track} holds {n} wagons. Give fewer.",
                track=track,
                n=max(0, room),
            )
            yield place("standing", track), cause
    for track, listed in timetables.standing.items():
        yield from _overfull(plan, track, listed)


def _overfull(plan: StationPlan, track: str, listed: list[ListedWaybill]) -> PlacedFaults:
    room_m = plan.lengths_m[track]
    for place, waybill, _ in listed:
        room_m -= waybill.length_m
        if room_m < -EPS_M:
            cause = Text(
                "track {track} holds {room} m and its vehicles need {length} m. "
                "Put those from here on elsewhere.",
                track=track,
                room=plan.lengths_m[track],
                length=sum(wagon.waybill.length_m for wagon in listed),
            )
            yield place, cause
            return


def _listed_trains(plan: StationPlan, timetables: Timetables, place: PlaceNamer) -> PlacedFaults:
    for train in timetables.arrivals_as_listed:
        if train.track and train.track not in plan.receiving:
            cause = Text(
                "{track} is not a receiving track. Choose from: {tracks}.",
                track=train.track,
                tracks=plan.receiving,
            )
            yield train.place, cause
        destinations = {waybill.destination for waybill in train.waybills}
        if train.category == BLOCK and not (len(destinations) == 1 and destinations <= plan.fronts.keys()):
            yield train.place, _not_for_one_front()
    for passing in timetables.through_as_listed:
        if passing.track and passing.track not in plan.layout.tracks:
            yield passing.place, unknown(passing.track, plan.layout.tracks)
        if passing.gain_for in plan.fronts:
            yield (
                passing.place,
                Text("{name} is a front, and a train gains only a block.", name=passing.gain_for),
            )
        least_m = plan.settings.train_locomotive_m + sum(waybill.length_m for waybill in passing.dropped) + 1
        if passing.length_m < least_m:
            cause = Text(
                "the train is {length} m long, and its locomotive and any wagons that it drops need more. "
                "Raise length_m.",
                length=passing.length_m,
            )
            yield passing.place, cause


def _limits(plan: StationPlan, timetables: Timetables, place: PlaceNamer) -> PlacedFaults:
    fleet = plan.fleet
    for i, outbound in enumerate(plan.settings.departures):
        is_too_long = fleet.longest_m > (outbound.train_m or math.inf)
        is_too_heavy = fleet.heaviest_t > (outbound.train_t or math.inf)
        if is_too_long or is_too_heavy:
            yield place("departures", i), Text("a single wagon may be over this train's limit. Raise it.")
    for i, front in enumerate(plan.settings.fronts):
        if min(plan.lengths_m[track] for track in plan.front_tracks[front.name]) + EPS_M < fleet.shortest_m:
            yield (
                place("fronts", i),
                Text("a track of front {name} is shorter than any wagon. Choose another.", name=front.name),
            )


def _not_for_one_front() -> Text:
    return Text("a block train goes whole to one front. Give it one, or another category.")
