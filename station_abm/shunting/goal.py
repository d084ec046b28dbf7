"""A goal: for each track, the destinations that it must hold, in that order from the throat."""

from collections.abc import Iterator, Sequence

from station_abm.errors import InputError, Problems, at, suggestion
from station_abm.files.schema import PlaceNamer
from station_abm.shunting.open_goal import Goal, chosen_tracks, is_open, tracks_meant
from station_abm.shunting.refusals import is_a_lead
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard, length_of, names_of
from station_abm.texts import Text, joined
from station_abm.trace.record import Vehicle
from station_abm.track.build import no_such_track
from station_abm.track.path import EPS_M


def homes(goal: Goal) -> dict[str | None, str]:
    """The track for each destination."""
    return {destination: track for track, destinations in goal.items() for destination in destinations}


def in_order(wagons: Sequence[Vehicle], destinations: Sequence[str]) -> bool:
    """Whether the wagons for these destinations stand in their order. Other wagons don't count."""
    ranks = [destinations.index(wagon.destination) for wagon in wagons if wagon.destination in destinations]
    return ranks == sorted(ranks)


def astray(goal: Goal, track: str, wagons: Sequence[Vehicle]) -> list[Vehicle]:
    """Those of a track's wagons that the goal wants on another track, or not on this one."""
    if track in goal:
        return [wagon for wagon in wagons if wagon.destination not in goal[track]]
    home_of = homes(goal)
    return [wagon for wagon in wagons if wagon.destination in home_of]


def check_goal(
    goal: Goal, site: Site, wagons: Sequence[Vehicle], place: PlaceNamer, problems: Problems
) -> None:
    """Add to `problems` each reason for which no plan could reach the goal with these wagons."""
    seen = set()
    for track, destinations in goal.items():
        for destination in destinations:
            if destination in seen:
                problems.add(place(track), Text("“{name}” is repeated. Keep one.", name=destination))
            seen.add(destination)
        cause = _why_unreachable(track, destinations, site, wagons)
        if cause:
            problems.add(place(track), cause)


def _why_unreachable(
    key: str, destinations: Sequence[str], site: Site, wagons: Sequence[Vehicle]
) -> Text | None:
    tracks = tracks_meant(key, site) or [key]
    for track in tracks:
        if track not in site.layout.tracks:
            return no_such_track(track, site.layout)
        if track in site.leads and destinations:
            return is_a_lead(track)
    track = max(tracks, key=lambda name: site.layout.tracks[name].length_m)
    room_m = site.layout.tracks[track].length_m
    length_m = length_of(wagon for wagon in wagons if wagon.destination in destinations)
    if length_m > room_m + EPS_M:
        return Text(
            "the goal can't be reached: track {track} holds {room} m and the wagons for it are "
            "{length} m long. Choose a longer track.",
            track=track,
            room=room_m,
            length=length_m,
        )
    if _barrier(destinations, wagons, site.barrier_on(key)) is None:
        return Text(
            "the goal can't be reached: track {track} has too few ordinary wagons to put {n} before "
            "its dangerous goods. Put another destination first, or lower barrier_wagons.",
            track=track,
            n=site.barrier_wagons,
        )
    return None


def check_choice(goal: Goal, site: Site, yard: Yard, place: str) -> None:
    """Raise an `InputError` if an open goal has too few tracks to choose from."""
    if is_open(goal, site) and chosen_tracks(goal, site, yard) is None:
        cause = Text(
            "the goal can't be reached: too few of the tracks that it may choose from are long enough. "
            "Allow more tracks, or put several destinations on one."
        )
        raise InputError(at(place, cause))


def short_of_barrier(goal: Goal, wagons: Sequence[Vehicle], barrier_wagons: int) -> list[str]:
    """The tracks whose own wagons can't put that many ordinary ones before their dangerous goods."""
    return [track for track in goal if _barrier(goal[track], wagons, barrier_wagons) is None]


def with_barriers(goal: Goal, site: Site, yard: Yard) -> tuple[Goal, Yard]:
    """The same task for a planner that knows only order: barrier wagons get a destination of their own."""
    wagons = _all_wagons(site, yard)
    ordered = {}
    renamed: dict[Vehicle, Vehicle] = {}
    for track, destinations in goal.items():
        ordered[track] = list(destinations)
        barrier = _barrier(destinations, _handiest_first(wagons, track, site, yard), site.barrier_on(track))
        if not barrier:
            continue
        own_destination = f"\n{track}"  # no name that a user gives has a line break
        ordered[track].insert(destinations.index(barrier[0].destination), own_destination)
        for wagon in barrier:
            renamed[wagon] = wagon._replace(destination=own_destination)
    if not renamed:
        return goal, yard
    return ordered, yard.with_wagons(renamed)


def _all_wagons(site: Site, yard: Yard) -> list[Vehicle]:
    """The wagons that are coupled, and then those of each track from its throat."""
    wagons: list[Vehicle] = []
    for consist in yard.consists.values():
        wagons += consist.wagons
    for track in yard.groups:
        wagons += yard.wagons_on(track, site.throat_ends[track])
    return wagons


def _handiest_first(wagons: Sequence[Vehicle], track: str, site: Site, yard: Yard) -> list[Vehicle]:
    """Of the wagons on a track, the nearest make the best barrier there; of the others, the last to come."""
    standing = yard.wagons_on(track, site.throat_ends[track])
    on_track = set(standing)
    return standing + [wagon for wagon in reversed(wagons) if wagon not in on_track]


def _barrier(destinations: Sequence[str], wagons: Sequence[Vehicle], needed: int) -> list[Vehicle] | None:
    """The ordinary wagons that must head the first group with dangerous goods, or None if it has too few."""
    for destination in destinations:
        if needed <= 0:  # the groups before it are barrier enough
            break
        group = [wagon for wagon in wagons if wagon.destination == destination]
        ordinary = [wagon for wagon in group if not wagon.is_dangerous]
        if len(ordinary) == len(group):
            needed -= len(group)
        elif len(ordinary) >= needed:
            return ordinary[:needed]
        else:
            return None
    return []


def goal_doubts(goal: Goal, wagons: Sequence[Vehicle], place: PlaceNamer) -> Iterator[str]:
    """Warnings about the goal's destinations that no wagon has."""
    present = dict.fromkeys(wagon.destination or "" for wagon in wagons)
    named = homes(goal)
    unnamed = [destination for destination in present if destination not in named]
    for track, destinations in goal.items():
        for name in destinations:
            if name not in present:
                cause = Text("no wagon is bound for “{name}”.", name=name)
                yield at(place(track), joined(cause, suggestion(name, unnamed)))


def unmet(goal: Goal, site: Site, yard: Yard) -> Iterator[str]:
    """What still stands between this yard and the goal."""
    for name, consist in yard.consists.items():
        if consist.wagons:
            coupled = names_of(consist.wagons)
            yield Text("Still coupled to {locomotive}: {wagons}.", locomotive=name, wagons=coupled)
    key_of = {track: track for track in goal}
    if is_open(goal, site):
        key_of = {track: key for key, track in (chosen_tracks(goal, site, yard) or {}).items()}
        goal = {track: goal[key] for track, key in key_of.items()}
    for track in yard.groups:
        wagons = yard.wagons_on(track, site.throat_ends[track])
        strays = astray(goal, track, wagons)
        if strays:
            yield Text("Not meant for track {track}: {wagons}.", track=track, wagons=names_of(strays))
        if track in goal:
            yield from _faults_of_order(track, wagons, goal[track], site.barrier_on(key_of[track]))


def _faults_of_order(
    track: str, wagons: Sequence[Vehicle], destinations: Sequence[str], barrier_wagons: int
) -> Iterator[str]:
    if not in_order(wagons, destinations):
        yield Text("Track {track} is not in the order {order}.", track=track, order=destinations)
    exposed = names_of(wagon for wagon in wagons[:barrier_wagons] if wagon.is_dangerous)
    if exposed:
        yield Text(
            "Too few barrier wagons stand before {wagons} on track {track}.", wagons=exposed, track=track
        )
