"""Refuses, before the run, a station in which some wagon could never get to its departure."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from station_abm.core.open_hours import OpenHours
from station_abm.errors import Problems
from station_abm.files.schema import Place
from station_abm.station.assignment import unknown
from station_abm.station.plant import Plant
from station_abm.station.routing import Routing
from station_abm.station.settings import Front, Outbound
from station_abm.station.tracks import departure_tracks, why_not_received
from station_abm.station.traffic import Timetable
from station_abm.texts import Text, joined


def check_names(plant: Plant, timetables: Mapping[int, Timetable], place: Place, problems: Problems) -> None:
    settings = plant.settings
    bound = [
        (place("arrivals", i, "mix", n), n)
        for i, each in enumerate(settings.arrivals)
        for n in each.mix or ()
    ]
    bound += [
        (at, row.destination) for table in timetables.values() for rows in table.values() for at, row in rows
    ]
    for at, name in bound:
        if name not in plant.sorting:
            cause = Text("destination {name} has no track. List it under fronts or departures.", name=name)
            problems.add(at, cause)
    for i, front in enumerate(settings.fronts):
        for name in (name for name in front.then if name not in plant.outbound):
            cause = Text("destination {name} has no track. List it under departures.", name=name)
            problems.add(place("fronts", i, "then"), cause)
    known: dict[str, Collection[str]] = {
        "track": plant.layout.tracks,
        "turnout": plant.layout.joints,
        "locomotive": plant.homes,
    }
    for i, (kind, name) in enumerate(each.what for each in settings.disruptions):
        if kind in known and name not in known[kind]:
            problems.add(place("disruptions", i, kind), unknown(name, known[kind]))
    for track, wagons in settings.standing.items():
        if track not in plant.destination_on:
            cause = Text("wagons start on sorting tracks alone: {tracks}.", tracks=list(plant.destination_on))
            problems.add(place("standing", track), cause)
        elif wagons > plant.holds(track):
            cause = Text(
                "track {track} holds {n} {n:wagon|wagons}. Give fewer.", track=track, n=plant.holds(track)
            )
            problems.add(place("standing", track), cause)
    if OpenHours(settings.shift_changes).open_s < 60:
        problems.add(place("shift_changes"), Text("these leave no time for work. Shorten them."))


def check_ways(
    routing: Routing, timetables: Mapping[int, Timetable], place: Place, problems: Problems
) -> None:
    plant = routing.plant
    for keys, each in plant.settings.destinations():
        for cause in _front(routing, each) if isinstance(each, Front) else _outbound(routing, each):
            problems.add(place(*keys), cause)
    problems.check()
    for i, arrivals in enumerate(plant.settings.arrivals):
        trains = [(place("arrivals", i), arrivals.wagons, list(arrivals.mix))] if arrivals.mix else []
        for rows in timetables.get(i, {}).values():
            wagons, bound = sum(row.wagons for _, row in rows), [row.destination for _, row in rows]
            trains.append((joined(rows[0].place, rows[0].values.train, by=", "), wagons, bound))
        for at, wagons, bound in trains:
            for cause in _train(routing, arrivals.entrance or plant.entrances[0], wagons, bound):
                problems.add(at, cause)


def _front(routing: Routing, front: Front) -> Iterator[Text]:
    plant = routing.plant
    track, waiting = plant.front_tracks[front.name], plant.sorting[front.name]
    onward = [each for name in front.then for each in plant.sorting[name]]
    for sources, targets in (waiting, [track]), ([track], onward):
        if not routing.serves(sources, targets):
            yield joined(Text("front {name} can't be reached:", name=front.name), _no_way(sources, targets))
            return
    if (room := min(plant.holds(track), sum(map(plant.holds, waiting)))) < front.min_wagons:
        yield Text(
            "front {name} waits for {n} {n:wagon|wagons}, and its tracks hold {room}. Lower min_wagons.",
            name=front.name,
            n=front.min_wagons,
            room=room,
        )


def _outbound(routing: Routing, outbound: Outbound) -> Iterator[Text]:
    plant, wagons = routing.plant, outbound.train_wagons
    entrance = outbound.entrance or plant.entrances[0]
    if (room := sum(map(plant.holds, plant.sorting[outbound.name]))) < wagons:
        yield Text(
            "a train for {name} has {n} wagons, and its tracks hold {room}. "
            "Add a track, or lower train_wagons.",
            name=outbound.name,
            n=wagons,
            room=room,
        )
    elif plant.train_holds(entrance) < wagons:
        yield _too_long(plant, wagons, [entrance])
    elif max(map(plant.train_holds, plant.departure)) < wagons:
        yield _too_long(plant, wagons, plant.departure)
    elif not any(
        routing.way_out(track, entrance, wagons)
        for track in plant.departure
        if plant.train_holds(track) >= wagons
    ):
        yield Text(
            "no route leads from a departure track to {entrance}. Name other tracks.", entrance=entrance
        )
    elif not departure_tracks(routing, outbound):
        yield _no_way(plant.sorting[outbound.name], plant.departure)


def _train(routing: Routing, entrance: str, wagons: int, destinations: Iterable[str]) -> Iterator[Text]:
    plant = routing.plant
    if max(map(plant.train_holds, plant.receiving)) < wagons:
        yield joined(
            Text("the train is longer than every receiving track:"), _too_long(plant, wagons, plant.receiving)
        )
    elif plant.train_holds(entrance) < wagons:
        yield _too_long(plant, wagons, [entrance])
    else:
        causes = []
        for track in plant.receiving:
            if not (
                cause := why_not_received(routing, routing, track, entrance, wagons, destinations, set())
            ):
                return
            causes.append(cause)
        yield joined(Text("no receiving track can take the train."), *causes[:6])


def _too_long(plant: Plant, wagons: int, tracks: Iterable[str]) -> Text:
    longest = max(tracks, key=plant.train_holds)
    return Text(
        "a train has {n} wagons, and track {track} holds {room} with the locomotive. Shorten the train.",
        n=wagons,
        track=longest,
        room=max(0, plant.train_holds(longest)),
    )


def _no_way(sources: Iterable[str], targets: Iterable[str]) -> Text:
    return Text(
        "no locomotive can take wagons from {sources} to {targets} and get back to its own track. "
        "A route may not lead over other working tracks, other locomotives' tracks or a shunting limit.",
        sources=list(sources),
        targets=list(targets),
    )
