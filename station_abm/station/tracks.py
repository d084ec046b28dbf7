"""The rules for giving a train a track. A station admits a train only if all its work can still finish."""

from collections.abc import Iterable, Set

from station_abm.station.routing import Routing
from station_abm.station.settings import Outbound
from station_abm.texts import Text


def departure_tracks(routing: Routing, outbound: Outbound) -> list[str]:
    """Those on which a full train can be made up, and from which it can leave."""
    plan, wagons = routing.plan, outbound.train_wagons
    return [
        track
        for track in plan.departure
        if plan.train_holds(track) >= wagons
        and routing.way_out(track, outbound.entrance or plan.entrances[0], wagons)
        and routing.serves(plan.sorting[outbound.name], [track])
    ]


def why_not_received(
    usual: Routing,
    now: Routing,
    track: str,
    entrance: str,
    wagons: int,
    destinations: Iterable[str],
    inbound: Set[str],
) -> Text | None:
    """The rule against taking a train onto a free track. `inbound` tracks hold trains yet to be sorted."""
    plan = usual.plan
    if plan.train_holds(track) < wagons:
        return Text("Track {track} is too short for the train.", track=track)
    if not usual.way_in(entrance, track, wagons):
        return Text(
            "No route leads from {entrance} to track {track} and out again.", entrance=entrance, track=track
        )
    if not usual.serves([track], [each for name in destinations for each in plan.sorting[name]]):
        return Text("No locomotive could sort the train from track {track}.", track=track)
    if track in plan.departure:
        for outbound in plan.outbound.values():
            if {*departure_tracks(usual, outbound)} <= inbound | {track}:
                return Text(
                    "Track {track} is the last one on which a train for {name} can be made up.",
                    track=track,
                    name=outbound.name,
                )
    return None if now.way_in(entrance, track, wagons) else closed(track)


def closed(track: str) -> Text:
    return Text("Track {track}, or the way to it, is closed.", track=track)


def occupied(track: str) -> Text:
    return Text("Track {track} is occupied, and a train may be sent only onto a clear one.", track=track)
