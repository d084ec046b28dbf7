"""What each form of timetable is read into, and the trains that this makes in a run."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.schema import PlaceNamer
from station_abm.files.source import File
from station_abm.line.plan import DAY_S, BookedStop, Category, TimetabledTrain, Working
from station_abm.scenario.line.calendar import LineCalendar
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.settings import LineScenario
from station_abm.texts import Text
from station_abm.texts.names import KnownNames, name_letters

MAX_TRAINS = 300_000
_SHORTEST_CUT_STOP_S = 120.0  # a late train cuts a longer stop down to this


@dataclass(frozen=True)
class TimetableLine:
    """The line and the scenario that a timetable is read for."""

    layout: LineLayout
    categories: Sequence[Category]
    settings: LineScenario

    def check_names(self, place: PlaceNamer) -> None:
        """Refuse the keys for reading a timetable, if they name no station or category of the line."""
        settings = self.settings
        faults = Problems()
        for other_name, name in settings.stop_names.items():
            with faults.gathering():
                self.layout.station(name, place("stop_names", other_name))
        for route in settings.route_categories:
            with faults.gathering():
                self.category(route, place("route_categories", route))
        if settings.timetable_category:
            with faults.gathering():
                self.category(None, place("timetable_category"))
        faults.check()

    def station(self, name: str) -> int | None:
        """The station that a timetable means by a name, whatever its case and punctuation."""
        if name in self._by_name:
            return self._by_name[name]
        return self._by_letters.get(name_letters(name))

    def category(self, typed: str | None, place: str) -> Category:
        """The category of this name, or else the one for trains that have none."""
        by_name = {category.name: category for category in self.categories}
        name = typed or self.settings.timetable_category
        if name:
            name = KnownNames(by_name).meant_by(self.settings.route_categories.get(name, name))
            if name not in by_name:
                raise InputError(at(place, not_a_choice(name, by_name)))
            return by_name[name]
        if len(by_name) > 1:
            cause = Text(
                "the category is missing. Choose from: {names}. Or give one for all as `timetable_category`.",
                names=list(by_name),
            )
            raise InputError(at(place, cause))
        return self.categories[0]

    @cached_property
    def _by_name(self) -> dict[str, int]:
        numbers = {name: number for number, name in enumerate(self.layout.names)}
        for other_name, name in self.settings.stop_names.items():
            numbers[other_name] = self.layout.names.index(name)
        return numbers

    @cached_property
    def _by_letters(self) -> dict[str, int | None]:
        numbers: dict[str, int | None] = {}
        for name, number in self._by_name.items():
            is_shared = numbers.get(name_letters(name), number) != number
            numbers[name_letters(name)] = None if is_shared else number
        return numbers


class TrainCall(NamedTuple):
    """A train at a station. Its times count from the midnight that begins its day of running."""

    station: int
    arrives_s: float | None = None
    departs_s: float | None = None
    stands: bool = True
    dwell_s: float | None = None  # if the timetable states it


class TrainService(NamedTuple):
    """A train of the timetable, with all the days on which it runs."""

    name: str
    place: str
    category: Category
    direction: str
    start_s: float  # from the midnight that begins its day of running
    working: Working | None
    days: Sequence[int]  # in order


def booked_working(calls: Sequence[TrainCall], layout: LineLayout) -> tuple[float, Working]:
    """When a train with these calls leaves its first station, and its working from then on."""
    first, *others = calls
    start_s = first.arrives_s if first.departs_s is None else first.departs_s
    assert start_s is not None
    stops = [_booked_stop(call, start_s, layout) for call in others[:-1]]
    last = calls[-1]
    ends_s = last.departs_s if last.arrives_s is None else last.arrives_s
    if ends_s is not None:
        stops.append(BookedStop(last.station, arrives_s=ends_s - start_s))
    return start_s, Working(first.station, last.station, tuple(stops), makes_technical_stops=False)


def _booked_stop(call: TrainCall, start_s: float, layout: LineLayout) -> BookedStop:
    arrives_s = None if call.arrives_s is None else call.arrives_s - start_s
    departs_s = None if call.departs_s is None else call.departs_s - start_s
    dwell_s = call.dwell_s or 0.0
    if call.dwell_s is None and arrives_s is not None and departs_s is not None:
        needed_s = max(_SHORTEST_CUT_STOP_S, layout.stations[call.station].stop_s)
        dwell_s = min(departs_s - arrives_s, needed_s)
    return BookedStop(call.station, arrives_s, departs_s, dwell_s, call.stands)


def fits_no_track(length_m: float, station: str) -> Text:
    """The cause and the way out, for a train that is to stand at a station that is too short."""
    return Text(
        "the train is {length} m long, and fits no track at {station}. Lengthen one.",
        length=length_m,
        station=station,
    )


def too_many_trains(limit: int) -> Text:
    """The cause and the way out, for a run that is too large."""
    return Text("the run is over the limit of {n} trains. Take fewer days.", n=limit)


def trains_of(
    services: Sequence[TrainService], calendar: LineCalendar, file: File, problems: Problems
) -> list[TimetabledTrain]:
    """Each run that starts inside the calendar, in the order of time. A warning counts the others."""
    trains: list[TimetabledTrain] = []
    early = late = 0
    for service in services:
        days_on = service.start_s // DAY_S
        first = bisect_left(service.days, calendar.first_day - days_on)
        after_last = bisect_left(service.days, calendar.days + 1 - days_on)
        early += first
        late += len(service.days) - after_last
        if not service.days:
            problems.warnings.append(at(service.place, Text("this train runs on no day of the run.")))
        trains += _runs(service, service.days[first:after_last])
        if len(trains) > MAX_TRAINS:
            raise file.error(too_many_trains(MAX_TRAINS))
    if early:
        cause = Text("trains before the first day are left out: {n}.", n=early)
        problems.warnings.append(at(file.name, cause))
    if late:
        cause = Text("trains after the last day are left out: {n}.", n=late)
        problems.warnings.append(at(file.name, cause))
    return sorted(trains, key=lambda train: train.at_s)


def _runs(service: TrainService, days: Sequence[int]) -> Iterator[TimetabledTrain]:
    """One that runs on several days is `2001/1`, `2001/2` and so on."""
    for day in days:
        name = service.name if len(service.days) == 1 else f"{service.name}/{day}"
        at_s = (day - 1) * DAY_S + service.start_s
        yield TimetabledTrain(at_s, service.direction, name, service.category, service.working)
