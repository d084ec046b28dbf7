"""A goal: for each track, the destinations that it must hold, in that order from the throat."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from station_abm.errors import Problems, at, suggestion
from station_abm.files.schema import PlaceNamer
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard, length_of, names_of
from station_abm.texts import Text, joined
from station_abm.trace.record import Vehicle
from station_abm.track.build import no_such_track
from station_abm.track.path import EPS_M

Goal = Mapping[str, Sequence[str]]


def homes(goal: Goal) -> dict[str | None, str]:
    """The track for each destination."""
    return {destination: track for track, destinations in goal.items() for destination in destinations}


def in_order(wagons: Sequence[Vehicle], destinations: Sequence[str]) -> bool:
    ranks = [destinations.index(w.destination) for w in wagons if w.destination in destinations]
    return ranks == sorted(ranks)


def check_goal(
    goal: Goal, site: Site, wagons: Sequence[Vehicle], place: PlaceNamer, problems: Problems
) -> None:
    seen = set()
    for track, destinations in goal.items():
        for destination in destinations:
            if destination in seen:
                problems.add(place(track), Text("“{name}” is repeated. Keep one.", name=destination))
            seen.add(destination)
        length_m = length_of(wagon for wagon in wagons if wagon.destination in destinations)
        if track not in site.layout.tracks:
            problems.add(place(track), no_such_track(track, site.layout))
        elif track in site.leads and destinations:
            cause = Text(
                "{track} is a lead, and no wagon is left on a lead. Choose another track.", track=track
            )
            problems.add(place(track), cause)
        elif length_m > site.layout.tracks[track].length_m + EPS_M:
            cause = Text(
                "the goal can't be reached: track {track} holds {room} m and the wagons for it are "
                "{length} m long. Choose a longer track.",
                track=track,
                room=site.layout.tracks[track].length_m,
                length=length_m,
            )
            problems.add(place(track), cause)
        elif _barrier(destinations, wagons, site.barrier_wagons) is None:
            cause = Text(
                "the goal can't be reached: track {track} has too few ordinary wagons to put {n} before "
                "its dangerous goods. Put another destination first, or lower barrier_wagons.",
                track=track,
                n=site.barrier_wagons,
            )
            problems.add(place(track), cause)


def with_barriers(goal: Goal, site: Site, yard: Yard) -> tuple[Goal, Yard]:
    """The same task for a planner that knows only order: barrier wagons get a destination of their own."""
    wagons = [wagon for track in yard.groups for wagon in yard.wagons_on(track, site.throat_ends[track])]
    wagons[:0] = [wagon for consist in yard.consists.values() for wagon in consist.wagons]
    ordered, chosen = {}, dict[Vehicle, Vehicle]()
    for track, destinations in goal.items():
        standing = set(
            yard.wagons_on(track, "A")
        )  # of these the nearest are best; of others, the last to come
        at_hand = yard.wagons_on(track, site.throat_ends[track]) + [
            w for w in reversed(wagons) if w not in standing
        ]
        barrier = _barrier(destinations, at_hand, site.barrier_wagons) or []
        chosen |= {wagon: wagon._replace(destination=f"\n{track}") for wagon in barrier}
        index = destinations.index(barrier[0].destination) if barrier else 0
        ordered[track] = [*destinations[:index], *[f"\n{track}"] * bool(barrier), *destinations[index:]]
    return (ordered, yard.with_wagons(chosen)) if chosen else (goal, yard)


def _barrier(destinations: Sequence[str], wagons: Sequence[Vehicle], count: int) -> list[Vehicle] | None:
    """The ordinary wagons that must head the first group with dangerous goods, or None if it has too few."""
    for destination in destinations:
        group = [wagon for wagon in wagons if wagon.destination == destination]
        ordinary = [wagon for wagon in group if not wagon.is_dangerous]
        if count > 0 and len(ordinary) < len(group):
            return ordinary[:count] if len(ordinary) >= count else None
        count -= len(group)
    return []


def goal_doubts(goal: Goal, wagons: Sequence[Vehicle], place: PlaceNamer) -> Iterator[str]:
    present = dict.fromkeys(wagon.destination or "" for wagon in wagons)
    home = homes(goal)
    others = [destination for destination in present if destination not in home]
    twins = {_letters(other): other for other in reversed(others)}
    for track, destinations in goal.items():
        for name in destinations:
            if name not in present:
                yield at(
                    place(track),
                    joined(Text("no wagon is bound for “{name}”.", name=name), suggestion(name, others)),
                )
            elif _letters(name) in twins:
                cause = Text(
                    "“{other}” counts as another destination than “{name}”.",
                    other=twins[_letters(name)],
                    name=name,
                )
                yield at(place(track), cause)


def _letters(name: str) -> str:
    """Without what a slip of the hand changes: case, spaces, punctuation and accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def unmet(goal: Goal, site: Site, yard: Yard) -> Iterator[str]:
    """What still stands between this yard and the goal."""
    home = homes(goal)
    for name, consist in yard.consists.items():
        if consist.wagons:
            yield Text(
                "Still coupled to {locomotive}: {wagons}.", locomotive=name, wagons=names_of(consist.wagons)
            )
    for track in yard.groups:
        wagons = yard.wagons_on(track, site.throat_ends[track])
        astray = [w for w in wagons if home.get(w.destination, None if track in goal else track) != track]
        if astray:
            yield Text("Not meant for track {track}: {wagons}.", track=track, wagons=names_of(astray))
        if not in_order(wagons, goal.get(track, ())):
            yield Text("Track {track} is not in the order {order}.", track=track, order=goal[track])
        if track in goal and (exposed := [w for w in wagons[: site.barrier_wagons] if w.is_dangerous]):
            yield Text(
                "Too few barrier wagons stand before {wagons} on track {track}.",
                wagons=names_of(exposed),
                track=track,
            )
