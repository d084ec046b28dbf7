"""Refuses, before the run, a station in which some wagon could never get to its departure."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from station_abm.core.open_hours import OpenHours
from station_abm.errors import Problems
from station_abm.files.schema import PlaceNamer
from station_abm.station.assignment import unknown
from station_abm.station.plan import StationPlan
from station_abm.station.routing import Routing
from station_abm.station.settings import Front, Outbound
from station_abm.station.traffic import Timetable
from station_abm.texts import Plural, Text, joined


def check_names(
    plan: StationPlan, timetables: Mapping[int, Timetable], place: PlaceNamer, problems: Problems
) -> None:
    settings = plan.settings
    bound = [
        (place("arrivals", i, "mix", n), n)
        for i, each in enumerate(settings.arrivals)
        for n in each.mix or ()
    ]
    bound += [
        (at, row.destination) for table in timetables.values() for rows in table.values() for at, row in rows
    ]
    for at, name in bound:
        if name not in plan.sorting:
            cause = Text("destination {name} has no track. List it under fronts or departures.", name=name)
            problems.add(at, cause)
    for i, front in enumerate(settings.fronts):
        for name in (name for name in front.then if name not in plan.outbound):
            cause = Text("destination {name} has no track. List it under departures.", name=name)
            problems.add(place("fronts", i, "then"), cause)
    known: dict[str, Collection[str]] = {
        "track": plan.layout.tracks,
        "turnout": plan.layout.joints,
        "locomotive": plan.homes,
    }
    for i, (kind, name) in enumerate(each.what for each in settings.disruptions):
        if kind in known and name not in known[kind]:
            problems.add(place("disruptions", i, kind), unknown(name, known[kind]))
    for track, wagons in settings.standing.items():
        if track not in plan.destination_on:
            cause = Text("wagons start on sorting tracks alone: {tracks}.", tracks=list(plan.destination_on))
            problems.add(place("standing", track), cause)
        elif wagons > plan.holds(track):
            cause = Plural(
                "track {track} holds {n} wagon. Give fewer.",
                "track {track} holds {n} wagons. Give fewer.",
                track=track,
                n=plan.holds(track),
            )
            problems.add(place("standing", track), cause)
    if OpenHours(settings.shift_changes).open_s < 60:
        problems.add(place("shift_changes"), Text("these leave no time for work. Shorten them."))


def check_ways(
    routing: Routing, timetables: Mapping[int, Timetable], place: PlaceNamer, problems: Problems
) -> None:
    plan = routing.plan
    for keys, each in plan.settings.destinations():
        for cause in _front(routing, each) if isinstance(each, Front) else _outbound(routing, each):
            problems.add(place(*keys), cause)
    problems.check()
    for i, arrivals in enumerate(plan.settings.arrivals):
        trains = [(place("arrivals", i), arrivals.wagons, list(arrivals.mix))] if arrivals.mix else []
        for rows in timetables.get(i, {}).values():
            wagons, bound = sum(row.wagons for _, row in rows), [row.destination for _, row in rows]
            trains.append((joined(rows[0].place, rows[0].values.train, by=", "), wagons, bound))
        for at, wagons, bound in trains:
            for cause in _train(routing, arrivals.entrance or plan.entrances[0], wagons, bound):
                problems.add(at, cause)


def _front(routing: Routing, front: Front) -> Iterator[Text]:
    plan = routing.plan
    track, waiting = plan.front_tracks[front.name], plan.sorting[front.name]
    onward = [each for name in front.then for each in plan.sorting[name]]
    for sources, targets in (waiting, [track]), ([track], onward):
        if not routing.reach.serves(sources, targets):
            yield joined(Text("front {name} can't be reached:", name=front.name), _no_way(sources, targets))
            return
    if (room := min(plan.holds(track), sum(map(plan.holds, waiting)))) < front.min_wagons:
        yield Plural(
            "front {name} waits for {n} wagon, and its tracks hold {room}. Lower min_wagons.",
            "front {name} waits for {n} wagons, and its tracks hold {room}. Lower min_wagons.",
            name=front.name,
            n=front.min_wagons,
            room=room,
        )


def _outbound(routing: Routing, outbound: Outbound) -> Iterator[Text]:
    plan, wagons = routing.plan, outbound.train_wagons
    entrance = outbound.entrance or plan.entrances[0]
    if (room := sum(map(plan.holds, plan.sorting[outbound.name]))) < wagons:
        yield Text(
            "a train for {name} has {n} wagons, and its tracks hold {room}. "
            "Add a track, or lower train_wagons.",
            name=outbound.name,
            n=wagons,
            room=room,
        )
    elif plan.train_holds(entrance) < wagons:
        yield _too_long(plan, wagons, [entrance])
    elif max(map(plan.train_holds, plan.departure)) < wagons:
        yield _too_long(plan, wagons, plan.departure)
    elif not any(
        routing.trains.has_way_out(track, entrance, wagons)
        for track in plan.departure
        if plan.train_holds(track) >= wagons
    ):
        yield Text(
            "no route leads from a departure track to {entrance}. Name other tracks.", entrance=entrance
        )
    elif not routing.departure_tracks(outbound.name):
        yield _no_way(plan.sorting[outbound.name], plan.departure)


def _train(routing: Routing, entrance: str, wagons: int, destinations: Iterable[str]) -> Iterator[Text]:
    plan = routing.plan
    if max(map(plan.train_holds, plan.receiving)) < wagons:
        yield joined(
            Text("the train is longer than every receiving track:"), _too_long(plan, wagons, plan.receiving)
        )
    elif plan.train_holds(entrance) < wagons:
        yield _too_long(plan, wagons, [entrance])
    else:
        causes = []
        for track in plan.receiving:
            cause = routing.why_never_received(track, entrance, wagons, frozenset(destinations))
            cause = cause or routing.why_kept_for_departures(track, set())
            if not cause:
                return
            causes.append(cause)
        yield joined(Text("no receiving track can take the train."), *causes[:6])


def _too_long(plan: StationPlan, wagons: int, tracks: Iterable[str]) -> Text:
    longest = max(tracks, key=plan.train_holds)
    return Text(
        "a train has {n} wagons, and track {track} holds {room} with the locomotive. Shorten the train.",
        n=wagons,
        track=longest,
        room=max(0, plan.train_holds(longest)),
    )


def _no_way(sources: Iterable[str], targets: Iterable[str]) -> Text:
    return Text(
        "no locomotive can take wagons from {sources} to {targets} and get back to its own track. "
        "A route may not lead over other working tracks, other locomotives' tracks or a shunting limit.",
        sources=list(sources),
        targets=list(targets),
    )
