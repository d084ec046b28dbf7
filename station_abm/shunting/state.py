"""A yard at one moment. It is immutable: the rules return a new one."""

from collections.abc import Container, Iterable, Iterator, Mapping
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple

from station_abm.trace.record import Vehicle
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path, Span

_LENGTH = attrgetter("length_m")
_MASS = attrgetter("mass_t")
_MARKS = attrgetter("marks")
_NAME = attrgetter("name")


def length_of(vehicles: Iterable[Vehicle]) -> float:
    """The length of some vehicles together."""
    return sum(map(_LENGTH, vehicles))


def mass_of(vehicles: Iterable[Vehicle]) -> float:
    """The mass of some vehicles together."""
    return sum(map(_MASS, vehicles))


def need_care(vehicles: Iterable[Vehicle]) -> bool:
    """Whether one of some vehicles lowers the speed of its consist."""
    return any(vehicle.needs_care for vehicle in filter(_MARKS, vehicles))


def names_of(vehicles: Iterable[Vehicle]) -> tuple[str, ...]:
    """The numbers or names of some vehicles."""
    return tuple(map(_NAME, vehicles))


def lined_up(vehicles: Iterable[Vehicle], place: Path) -> Iterator[tuple[Vehicle, Path]]:
    """Each vehicle with its own part of the place where they all stand."""
    from_m = 0.0
    for vehicle in vehicles:
        to_m = from_m + vehicle.length_m
        yield vehicle, place.part(from_m, to_m)
        from_m = to_m


class Group(NamedTuple):
    """Coupled wagons standing on one rail, listed in the direction of `place`."""

    place: Path
    wagons: tuple[Vehicle, ...]

    def facing(self, forward: bool) -> "Group":
        """The same group, listed from end A or from end B of its rail."""
        if self.place.ways[0].forward == forward:
            return self
        return Group(self.place.flipped(), self.wagons[::-1])

    def ends(self) -> list[tuple[Span, str]]:
        """Its two halves, each under the name of the wagon that would be met there."""
        place = self.place
        way = place.ways[0]
        middle_m = (place.start_m + place.end_m) / 2
        return [
            (way.span(place.start_m, middle_m), self.wagons[0].name),
            (way.span(middle_m, place.end_m), self.wagons[-1].name),
        ]


def coupled(groups: Iterable[Group]) -> tuple[Group, ...]:
    """The groups of one track from its end A, with those that touch made one."""
    from_a = [group.facing(True) for group in groups]
    return joined_up(sorted(from_a, key=lambda group: group.place.start_m))


def joined_up(groups: Iterable[Group]) -> tuple[Group, ...]:
    """Groups that are listed one after another along a track, with those that touch made one."""
    touching: list[list[Group]] = []
    for group in groups:
        if not touching or group.place.start_m >= touching[-1][-1].place.end_m + EPS_M:
            touching.append([])
        touching[-1].append(group)
    return tuple(map(_as_one, touching))


def _as_one(groups: list[Group]) -> Group:
    first = groups[0].place
    wagons: list[Vehicle] = []
    for group in groups:
        wagons += group.wagons
    return Group(Path(first.ways, first.start_m, groups[-1].place.end_m), tuple(wagons))


class Consist(NamedTuple):
    """A locomotive and the wagons that it is coupled to."""

    locomotive: Vehicle
    body: Path  # from the locomotive to the far end
    wagons: tuple[Vehicle, ...] = ()
    was_pushing: bool | None = None  # whether it last moved far end first
    last_action: str | None = None
    shunter_at: int | None = None  # behind so many wagons, if he has just coupled there and walked no farther

    @property
    def vehicles(self) -> tuple[Vehicle, ...]:
        """The locomotive, and then its wagons."""
        return (self.locomotive, *self.wagons)


class Yard(NamedTuple):
    """Where every wagon and locomotive stands, and how the turnouts lie."""

    groups: Mapping[str, tuple[Group, ...]]  # by track; wagons that touch are in one group
    consists: Mapping[str, Consist]  # by locomotive
    positions: Mapping[str, str] = MappingProxyType({})  # turnouts that it leaves out are in the normal one
    closed: Obstacles | None = None  # track that this work must keep off, in a station that has other work

    def standing(self, track: str, end: str) -> list[Group]:
        """The groups on a track, as met from one of its ends."""
        groups = [group.facing(end == "A") for group in self.groups.get(track, ())]
        if len(groups) > 1:
            groups.sort(key=lambda group: group.place.start_m)
        return groups

    def wagons_on(self, track: str, end: str) -> list[Vehicle]:
        """The wagons on a track, as met from one of its ends."""
        return [wagon for group in self.standing(track, end) for wagon in group.wagons]

    def all_wagons(self) -> list[Vehicle]:
        """Every wagon, standing or in a consist."""
        return [vehicle for vehicle, _ in self.places() if not vehicle.is_locomotive]

    def spans_of_others(self, locomotive: str) -> list[tuple[Span, str]]:
        """The track under every consist but one, with the name of its locomotive."""
        spans = []
        for name, consist in self.consists.items():
            if name != locomotive:
                spans += [(span, name) for span in consist.body.spans()]
        return spans

    def spans_off(self, tracks: Container[str], locomotive: str) -> list[Span]:
        """The track under all vehicles but one consist and the wagons on some tracks."""
        spans = [span for span, _ in self.spans_of_others(locomotive)]
        for track, groups in self.groups.items():
            if track not in tracks:
                spans += [next(group.place.spans()) for group in groups]
        return spans

    def with_wagons(self, changed: Mapping[Vehicle, Vehicle]) -> "Yard":
        """The same yard with other wagons in the places of some."""

        def swapped(wagons: Iterable[Vehicle]) -> tuple[Vehicle, ...]:
            return tuple([changed.get(wagon, wagon) for wagon in wagons])

        def regrouped(groups: Iterable[Group]) -> tuple[Group, ...]:
            return tuple(Group(group.place, swapped(group.wagons)) for group in groups)

        groups = {track: regrouped(groups) for track, groups in self.groups.items()}
        consists = {
            name: consist._replace(wagons=swapped(consist.wagons)) for name, consist in self.consists.items()
        }
        return Yard(groups, consists, self.positions, self.closed)

    def places(self) -> Iterator[tuple[Vehicle, Path]]:
        """Every vehicle, with the track under it."""
        for consist in self.consists.values():
            yield from lined_up(consist.vehicles, consist.body)
        for groups in self.groups.values():
            for group in groups:
                yield from lined_up(group.wagons, group.place)
