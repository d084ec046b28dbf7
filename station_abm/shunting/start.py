"""Puts the locomotives and the wagons on their tracks."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from station_abm.errors import Problems, at
from station_abm.files.schema import Settings
from station_abm.files.table import Row
from station_abm.files.values import Name, Number
from station_abm.shunting.refusals import is_a_lead
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, Group, Yard, joined_up
from station_abm.shunting.wagon_list import ListedWagon, VehicleLength
from station_abm.texts import Text
from station_abm.trace.record import Vehicle
from station_abm.track.build import no_such_track
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path


class ListedLocomotive(Settings):
    """A locomotive as a sorting scenario lists it."""

    name: Name
    track: Name
    length_m: VehicleLength = 17.0
    tonnage_t: Annotated[Number, Field(ge=1, le=100_000)] | None = None


def starting_yard(
    site: Site,
    locomotives: Sequence[Row[ListedLocomotive]],
    wagons: Sequence[Row[ListedWagon]],
    problems: Problems,
) -> tuple[Yard, list[str]]:
    """The yard before any work, and warnings. From each throat inwards stand locomotives, then wagons."""
    placer = _Placer(site, problems)
    consists = {}
    for source, locomotive in locomotives:
        vehicle = Vehicle(locomotive.name, locomotive.length_m, tonnage_t=locomotive.tonnage_t or math.inf)
        place = placer.place(source, vehicle, locomotive.track)
        if place:
            consists[vehicle.name] = Consist(vehicle, place)
    standing: dict[str, list[Group]] = defaultdict(list)  # a group for each wagon
    for source, wagon in wagons:
        vehicle = wagon.vehicle
        place = placer.place(source, vehicle, wagon.track, wagon.at_m)
        if place:
            standing[wagon.track].append(Group(place, (vehicle,)))
    placer.check_room()
    problems.check()
    yard = Yard({track: joined_up(groups) for track, groups in standing.items()}, consists)
    warnings = _check_fouling(site, yard, placer.sources, problems)
    problems.check()
    return yard, warnings


class _Placer:
    """Fills each track from its throat, and notes the vehicles that can't stand where they are listed."""

    def __init__(self, site: Site, problems: Problems) -> None:
        self.site = site
        self.problems = problems
        self.sources: dict[str, str] = {}  # where each vehicle is listed
        self._filled_m: dict[str, float] = {}  # from each track's post
        self._unknown_tracks: set[str] = set()
        self._first_over: dict[str, str] = {}  # by track: where the first vehicle that doesn't fit is listed

    def place(self, source: str, vehicle: Vehicle, track: str, at_m: float | None = None) -> Path | None:
        """The track under a vehicle, or None if it is refused."""
        if track in self._unknown_tracks:  # said once is enough
            return None
        cause = self._fault(vehicle, track, at_m)
        if cause:
            self.problems.add(source, cause)
            return None
        self.sources[vehicle.name] = source
        useful = self._useful(track)
        if at_m is None:
            at_m = self._filled_m.get(track, 0)
        to_m = at_m + vehicle.length_m
        self._filled_m[track] = to_m
        if to_m > useful.length_m + EPS_M:
            self._first_over.setdefault(track, source)
        return Path(useful.ways, useful.start_m + at_m, useful.start_m + to_m)

    def check_room(self) -> None:
        """Note each track that is overfull, at the first vehicle that doesn't fit."""
        for track, source in self._first_over.items():
            cause = Text(
                "track {track} holds {room} m and its vehicles need {length} m. "
                "Put those from here on elsewhere.",
                track=track,
                room=self.site.layout.tracks[track].length_m,
                length=self._filled_m[track],
            )
            self.problems.add(source, cause)

    def _fault(self, vehicle: Vehicle, track: str, at_m: float | None) -> str | None:
        if vehicle.name in self.sources:
            first = self.sources[vehicle.name]
            return Text(
                "“{name}” is repeated; it is first in {first}. Keep one.", name=vehicle.name, first=first
            )
        if track not in self.site.layout.tracks:
            self._unknown_tracks.add(track)
            return no_such_track(track, self.site.layout)
        if track in self.site.leads and not vehicle.is_locomotive:
            return is_a_lead(track)
        points_m = -self._useful(track).start_m
        least_m = self._filled_m.get(track, points_m)
        if at_m is not None and at_m < least_m - EPS_M:
            return Text(
                "at {at} m, {wagon} would stand on the vehicle before it, or on the points. "
                "Give {least} or more.",
                at=at_m,
                wagon=vehicle.name,
                least=float(least_m),
            )
        return None

    def _useful(self, track: str) -> Path:
        return self.site.from_throat(self.site.layout.tracks[track])


def _check_fouling(site: Site, yard: Yard, sources: dict[str, str], problems: Problems) -> list[str]:
    """Warnings about wagons that stand past a post. Two that foul each other are a problem."""
    groups = [group for on_track in yard.groups.values() for group in on_track]
    fouling = [group for group in groups if _is_past_a_post(site, group)]
    warnings: list[str] = []
    for group in fouling:
        name = group.wagons[0].name
        ends_of_others = [end for other in fouling if other is not group for end in other.ends()]
        hit = Obstacles(site.layout, ends_of_others).first(group.place)
        if hit:
            other = hit.obstacle.vehicle
            cause = Text("{wagon} and {other} foul each other. Move one.", wagon=name, other=other)
            problems.add(sources[name], cause)
        cause = Text("wagon {wagon} stands past the clearance post, and closes the next track.", wagon=name)
        warnings.append(at(sources[name], cause))
    return warnings


def _is_past_a_post(site: Site, group: Group) -> bool:
    return any(site.layout.fouled_by(span) for span, _ in group.ends())
