"""Puts the locomotives and the wagons on their tracks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import Field

from station_abm.errors import Problems, at
from station_abm.files.schema import Settings
from station_abm.files.table import Row
from station_abm.files.values import Name, Number
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, Group, Yard
from station_abm.shunting.wagon_list import ListedWagon, VehicleLength
from station_abm.texts import Text
from station_abm.trace.record import Vehicle
from station_abm.track.build import no_such_track
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path


class ListedLocomotive(Settings):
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
    """From each track's throat inwards: its locomotives, then its wagons. Also returns warnings."""
    placer = _Placer(site, problems)
    consists = {}
    for place, locomotive in locomotives:
        vehicle = Vehicle(locomotive.name, locomotive.length_m, tonnage_t=locomotive.tonnage_t or math.inf)
        if body := placer.place(place, vehicle, locomotive.track):
            consists[vehicle.name] = Consist(vehicle, body)
    groups: dict[str, list[Group]] = defaultdict(list)
    for place, wagon in wagons:
        vehicle = wagon.vehicle
        if body := placer.place(place, vehicle, wagon.track, wagon.at_m):
            _add(groups[wagon.track], Group(body, (vehicle,)))
    placer.check_room()
    problems.check()
    yard = Yard({track: tuple(each) for track, each in groups.items()}, consists)
    warnings = list(_fouling(site, yard, placer.sources, problems))
    problems.check()
    return yard, warnings


def _add(groups: list[Group], new: Group) -> None:
    if groups and new.place.start_m - groups[-1].place.end_m < EPS_M:
        place, wagons = groups.pop()
        new = Group(Path(place.ways, place.start_m, new.place.end_m), wagons + new.wagons)
    groups.append(new)


class _Placer:
    def __init__(self, site: Site, problems: Problems) -> None:
        self.site, self.problems = site, problems
        self.sources: dict[str, str] = {}  # where each vehicle is listed
        self.filled_m: dict[str, float] = {}  # from each track's post
        self.unknown: set[str] = set()
        self.first_over: dict[str, str] = {}

    def place(self, source: str, vehicle: Vehicle, track: str, at_m: float | None = None) -> Path | None:
        if track in self.unknown:  # said once is enough
            return None
        if cause := self._fault(vehicle, track, at_m):
            self.problems.add(source, cause)
            return None
        self.sources[vehicle.name] = source
        useful = self.site.from_throat(self.site.layout.tracks[track])
        from_m = self.filled_m.get(track, 0) if at_m is None else at_m
        self.filled_m[track] = to_m = from_m + vehicle.length_m
        if to_m > useful.length_m + EPS_M:
            self.first_over.setdefault(track, source)
        return Path(useful.ways, useful.start_m + from_m, useful.start_m + to_m)

    def _fault(self, vehicle: Vehicle, track: str, at_m: float | None) -> str | None:
        layout = self.site.layout
        if vehicle.name in self.sources:
            first = self.sources[vehicle.name]
            return Text(
                "“{name}” is repeated; it is first in {first}. Keep one.", name=vehicle.name, first=first
            )
        if track not in layout.tracks:
            self.unknown.add(track)
            return no_such_track(track, layout)
        if track in self.site.leads and not vehicle.is_locomotive:
            return Text(
                "{track} is a lead, and no wagon is left on a lead. Choose another track.", track=track
            )
        least_m = self.filled_m.get(track, -self.site.from_throat(layout.tracks[track]).start_m)
        if at_m is not None and at_m < least_m - EPS_M:
            return Text(
                "at {at} m, {wagon} would stand on the vehicle before it, or on the points. "
                "Give {least} or more.",
                at=at_m,
                wagon=vehicle.name,
                least=float(least_m),
            )
        return None

    def check_room(self) -> None:
        for track, source in self.first_over.items():
            cause = Text(
                "track {track} holds {room} m and its vehicles need {length} m. "
                "Put those from here on elsewhere.",
                track=track,
                room=self.site.layout.tracks[track].length_m,
                length=self.filled_m[track],
            )
            self.problems.add(source, cause)


def _fouling(site: Site, yard: Yard, sources: dict[str, str], problems: Problems) -> Iterator[str]:
    groups = [group for each in yard.groups.values() for group in each]
    foul = [group for group in groups if any(any(site.layout.fouled_by(span)) for span, _ in group.ends())]
    for group in foul:
        name = group.wagons[0].name
        others = Obstacles(site.layout, (end for other in foul if other is not group for end in other.ends()))
        if hit := others.first(group.place):
            cause = Text(
                "{wagon} and {other} foul each other. Move one.", wagon=name, other=hit.obstacle.vehicle
            )
            problems.add(sources[name], cause)
        cause = Text("wagon {wagon} stands past the clearance post, and closes the next track.", wagon=name)
        yield at(sources[name], cause)
