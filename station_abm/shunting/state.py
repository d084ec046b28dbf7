"""A yard at one moment. It is immutable: the rules return a new one."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from station_abm.trace.record import Vehicle
from station_abm.track.path import Path, Span


def length_of(vehicles: Iterable[Vehicle]) -> float:
    return sum(vehicle.length_m for vehicle in vehicles)


def names_of(vehicles: Iterable[Vehicle]) -> tuple[str, ...]:
    return tuple(vehicle.name for vehicle in vehicles)


def lined_up(vehicles: Iterable[Vehicle], place: Path) -> Iterator[tuple[Vehicle, Path]]:
    from_m = 0.0
    for vehicle in vehicles:
        yield vehicle, place.part(from_m, from_m := from_m + vehicle.length_m)


class Group(NamedTuple):
    """Coupled wagons standing on one rail, listed in the direction of `place`."""

    place: Path
    wagons: tuple[Vehicle, ...]

    def facing(self, forward: bool) -> "Group":
        if self.place.ways[0].forward == forward:
            return self
        return Group(self.place.flipped(), self.wagons[::-1])

    def ends(self) -> Iterator[tuple[Span, str]]:
        """Its two halves, each under the name of the wagon that would be met there."""
        way, from_m, to_m = self.place.ways[0], self.place.start_m, self.place.end_m
        yield way.span(from_m, (from_m + to_m) / 2), self.wagons[0].name
        yield way.span((from_m + to_m) / 2, to_m), self.wagons[-1].name


@dataclass(frozen=True)
class Consist:
    locomotive: Vehicle
    body: Path  # from the locomotive to the far end
    wagons: tuple[Vehicle, ...] = ()
    was_pushing: bool | None = None  # whether it last moved far end first
    last_action: str | None = None

    @property
    def vehicles(self) -> tuple[Vehicle, ...]:
        return self.locomotive, *self.wagons


@dataclass(frozen=True)
class Yard:
    groups: Mapping[str, tuple[Group, ...]]  # by track; wagons that touch are in one group
    consists: Mapping[str, Consist]  # by locomotive
    positions: Mapping[str, str] = field(default_factory=dict)  # of the turnouts that have been thrown
    closed: tuple[Span, ...] = ()  # track that this work must keep off, as in a station that has other work

    def standing(self, track: str, end: str) -> list[Group]:
        """The groups on a track, as met from one of its ends."""
        groups = (group.facing(end == "A") for group in self.groups.get(track, ()))
        return sorted(groups, key=lambda group: group.place.start_m)

    def wagons_on(self, track: str, end: str) -> list[Vehicle]:
        return [wagon for group in self.standing(track, end) for wagon in group.wagons]

    def spans_of_others(self, locomotive: str) -> list[tuple[Span, str]]:
        """The track under every consist but one, with the name of its locomotive."""
        others = (item for item in self.consists.items() if item[0] != locomotive)
        return [(span, name) for name, consist in others for span in consist.body.spans()]

    def with_wagons(self, changed: Mapping[Vehicle, Vehicle]) -> "Yard":
        """The same yard with other wagons in the places of some."""

        def swapped(wagons: Iterable[Vehicle]) -> tuple[Vehicle, ...]:
            return tuple(changed.get(wagon, wagon) for wagon in wagons)

        groups = {
            track: tuple(Group(g.place, swapped(g.wagons)) for g in each)
            for track, each in self.groups.items()
        }
        consists = {name: replace(each, wagons=swapped(each.wagons)) for name, each in self.consists.items()}
        return replace(self, groups=groups, consists=consists)

    def places(self) -> Iterator[tuple[Vehicle, Path]]:
        for consist in self.consists.values():
            yield from lined_up(consist.vehicles, consist.body)
        for groups in self.groups.values():
            for group in groups:
                yield from lined_up(group.wagons, group.place)
