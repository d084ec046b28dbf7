"""The trains and the wagons that a station's tables list, checked and with their times."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple, TypeVar, cast

from station_abm.errors import Problems, at, suggestion
from station_abm.files.schema import PlaceNamer
from station_abm.files.table import Row, cell_place
from station_abm.files.times import DAY_S
from station_abm.shunting.wagon_list import WAGON_M, length_doubts, number_doubts
from station_abm.station.inputs.calendar import Calendar, Timed
from station_abm.station.inputs.categories import PASSENGER, built_in_name
from station_abm.station.inputs.formation import Formation
from station_abm.station.inputs.lists import ArrivalRow, Lists, ThroughRow, TimedRow, WagonRow
from station_abm.station.inputs.settings import StationSettings
from station_abm.station.inputs.values import MAX_TRAIN_WAGONS
from station_abm.station.inputs.waybills import WagonTypes, Waybill
from station_abm.texts import Plural, Text, joined

_PASSENGER_M = 250  # of a through train whose length isn't given
_FREIGHT_M = 500

_Listed = TypeVar("_Listed", bound=TimedRow)


class Inbound(NamedTuple):
    """A train that ends here."""

    name: str
    due_s: float
    entrance: str  # empty for the station's own
    waybills: Sequence[Waybill]  # from the locomotive on
    category: str = "arrival"
    track: str = ""  # that it is to be received on
    place: str = ""  # where it is listed
    is_over_line: bool = False  # it comes over the line that feeds the station

    @property
    def wagons(self) -> int:
        """How many wagons it has."""
        return len(self.waybills)

    @property
    def length_m(self) -> float:
        """Its length without the locomotive."""
        return sum([waybill.length_m for waybill in self.waybills])


class Passing(NamedTuple):
    """A train that is not sorted."""

    name: str
    due_s: float
    entrance: str
    exit: str
    category: str
    length_m: float  # with its locomotive and the wagons that it drops
    track: str
    stop_s: float
    dropped: Sequence[Waybill]
    gain_wagons: int
    gain_for: str
    place: str

    @property
    def is_shunted(self) -> bool:
        """Whether it drops or gains a group."""
        return bool(self.dropped or self.gain_wagons)

    @property
    def stops(self) -> bool:
        """Whether it stops at all."""
        return bool(self.stop_s) or self.is_shunted


class Slot(NamedTuple):
    """A departure in a timetable."""

    name: str
    due_s: float
    train: str  # its number, without the day
    service: str  # the item of `departures` whose train it is


class ListedWaybill(NamedTuple):
    """A wagon, and where it is listed."""

    place: str
    waybill: Waybill
    wagons: int = 1  # in its row


class Timetables:
    """Trains outside the run's days are left out, with a warning."""

    def __init__(
        self,
        settings: StationSettings,
        lists: Lists,
        formation: Formation,
        place: PlaceNamer,
        problems: Problems,
    ) -> None:
        self._settings = settings
        self._formation = formation
        self._problems = problems
        self._types = WagonTypes(settings)
        self._numbers = {engine.name: "locomotives" for engine in settings.locomotives}  # with their places
        self._outside: dict[str, str] = {}  # the trains left out, each with its place
        self.listed: list[ListedWaybill] = []  # one for each row of wagons
        self.calendar = Calendar(settings, _time_cells(lists), place)
        self.departures = self._departures(lists)
        self.standing: dict[str, list[ListedWaybill]] = defaultdict(list)
        for row_place, row in _in_position(lists.standing):
            self.standing[row.track] += [
                ListedWaybill(row_place, waybill) for waybill in self._waybills(row_place, row)
            ]
        self.arrivals = [train for i, rows in lists.arrivals.items() for train in self._arrivals(i, rows)]
        self.through = list(self._through(lists.through))
        self._check_names_differ()
        self._warn(cast(list[Row[WagonRow]], lists.arrival_rows) + cast(list[Row[WagonRow]], lists.standing))

    @property
    def arrivals_as_listed(self) -> list[Inbound]:
        """One run of each train that ends here, however many days it comes on."""
        return list({train.place: train for train in self.arrivals}.values())

    @property
    def through_as_listed(self) -> list[Passing]:
        """One run of each through train."""
        return list({train.place: train for train in self.through}.values())

    def _departures(self, lists: Lists) -> list[Slot]:
        """Those after the run's end are kept, since wagons may be booked for them."""
        departures = []
        for i, rows in lists.departures.items():
            for (train, timed), (first, *again) in self._by_train(rows).items():
                for row_place, _ in again:
                    self._problems.add(row_place, _repeated(train, first.place))
                for name, due_s in self.calendar.runs(train, timed):
                    if self._is_in_the_run(name, due_s, timed, first.place) or due_s > self._settings.start:
                        departures.append(Slot(name, due_s, train, self._settings.departures[i].name))
        return sorted(departures, key=lambda departure: departure.due_s)

    def _arrivals(self, index: int, rows: Sequence[Row[ArrivalRow]]) -> Iterator[Inbound]:
        given = self._settings.arrivals[index]
        for (train, timed), own_rows in self._by_train(rows).items():
            if timed.day is None and any(row.wagon for _, row in own_rows):
                timed = timed._replace(day=1 if timed.of_day_s >= self._settings.start else 2)
            waybills = [
                each for row_place, row in _in_position(own_rows) for each in self._waybills(row_place, row)
            ]
            place = joined(own_rows[0].place, train, by=", ")
            if len(waybills) > MAX_TRAIN_WAGONS:
                cause = Text("the train is over the limit of {n} wagons. Check its rows.", n=MAX_TRAIN_WAGONS)
                self._problems.add(place, cause)
                continue
            entrance = self._agreed(own_rows, "entrance") or given.entrance or ""
            track = self._agreed(own_rows, "track")
            for name, due_s in self.calendar.runs(train, timed):
                if self._is_in_the_run(name, due_s, timed, place):
                    yield Inbound(
                        name, due_s, entrance, waybills, given.category, track, place, given.over_line
                    )

    def _through(self, rows: Sequence[Row[ThroughRow]]) -> Iterator[Passing]:
        for (train, timed), ((place, row), *again) in self._by_train(rows).items():
            for row_place, _ in again:
                self._problems.add(row_place, _repeated(train, place))
            dropped = []
            if row.drop_for:
                group = WagonRow(destination=row.drop_for, wagons=row.drop_wagons, type=row.drop_type)
                dropped = self._waybills(place, group)
            gain_for = row.gain_for and self._destination(place, row.gain_for)
            category = built_in_name(row.category, self._settings)
            usual_m = _PASSENGER_M if category == PASSENGER else _FREIGHT_M
            train_run = Passing(
                name=train,
                due_s=0,
                entrance=row.entrance,
                exit=row.exit,
                category=category,
                length_m=row.length_m or usual_m,
                track=row.track or "",
                stop_s=self._stop_s(place, row, timed),
                dropped=dropped,
                gain_wagons=row.gain_wagons,
                gain_for=gain_for or "",
                place=joined(place, train, by=", "),
            )
            for name, due_s in self.calendar.runs(train, timed):
                if self._is_in_the_run(name, due_s, timed, place):
                    yield train_run._replace(name=name, due_s=due_s)

    def _stop_s(self, place: str, row: ThroughRow, arrival: Timed) -> float:
        """How long a train stops: as its row says, or from its arrival to its departure."""
        if not row.departure:
            return 60 * row.stop_min
        try:
            departure = self.calendar.timed(row.departure, day=1)
        except ValueError as error:
            self._problems.add(cell_place(place, "departure"), error.args[0])
            return 0
        stop_s = (departure.of_day_s - arrival.of_day_s) % DAY_S
        if "stop_min" in row.model_fields_set:
            if abs(stop_s - 60 * row.stop_min) >= 60:
                cause = Text(
                    "the stop is {stop:g} min, but the departure is {between:g} min after the arrival. "
                    "Correct one.",
                    stop=row.stop_min,
                    between=stop_s / 60,
                )
                self._problems.add(place, cause)
            return 60 * row.stop_min
        if stop_s > DAY_S / 2 and departure.of_day_s < arrival.of_day_s:
            cause = Text("the train leaves before it comes, so it stays until the next day. Check its times.")
            self._problems.warnings.append(at(place, cause))
        return stop_s

    def _by_train(self, rows: Sequence[Row[_Listed]]) -> dict[tuple[str, Timed], list[Row[_Listed]]]:
        """A train is its number and its day."""
        trains: dict[tuple[str, Timed], list[Row[_Listed]]] = defaultdict(list)
        firsts: dict[tuple[str, int | None], tuple[str, Timed]] = {}
        for place, row in rows:
            timed = self.calendar.timed_or_problem(place, row.time, row.date, row.day, self._problems)
            if timed is None:
                continue
            first_place, first_timed = firsts.setdefault((row.train, timed.day), (place, timed))
            if timed != first_timed:
                cause = Text(
                    "train {train} has another time in {place}. Give it one.",
                    train=row.train,
                    place=first_place,
                )
                self._problems.add(place, cause)
            trains[row.train, first_timed].append(Row(place, row))
        for (train, day), (place, _) in firsts.items():
            if day is not None and (train, None) in firsts:
                cause = Text(
                    "train {train} has a day here and none elsewhere. Fill it in on every row.", train=train
                )
                self._problems.add(place, cause)
        return trains

    def _agreed(self, rows: Sequence[Row[ArrivalRow]], column: str) -> str:
        """What the rows of a train say in a column. It is enough that one says it."""
        filled = [(place, getattr(row, column)) for place, row in rows if getattr(row, column)]
        for place, value in filled:
            if value != filled[0][1]:
                cause = Text(
                    "the train has another {column} in {place}. Give it one.",
                    column=column,
                    place=filled[0][0],
                )
                self._problems.add(place, cause)
        return filled[0][1] if filled else ""

    def _waybills(self, place: str, row: WagonRow) -> list[Waybill]:
        """A list's own figures come before those of the wagon's type."""
        number = row.wagon or ""
        if number in self._numbers:
            self._problems.add(place, _repeated(number, self._numbers[number]))
        elif number:
            self._numbers[number] = place
        destination = self._destination(place, row.destination)
        usual = self._types.usual(
            self._types.name_of(row.type, number), destination, is_empty=row.load_t == 0
        )
        tare_t = usual.tare_t if row.tare_t is None else row.tare_t
        mass_t = row.mass_t
        if mass_t is None:
            mass_t = tare_t + (usual.mass_t - usual.tare_t if row.load_t is None else row.load_t)
        waybill = usual._replace(
            number=number,
            length_m=row.length_m or WAGON_M * (row.conventional_length or 0) or usual.length_m,
            mass_t=mass_t,
            tare_t=tare_t,
            is_empty=usual.is_empty or (row.load_t is None and 0 < mass_t <= 1.15 * tare_t),
            marks=tuple(sorted({*usual.marks, *row.marks})),
            code=row.destination,
            then=(self._destination(place, row.then),) if row.then else (),
            outbound=self._outbound(place, row),
        )
        self.listed.append(ListedWaybill(place, waybill, row.wagons or 1))
        return [waybill] * (row.wagons or 1)

    def _outbound(self, place: str, row: WagonRow) -> str:
        """A wagon's booked train, with its day after a slash if the row has its date."""
        if not (row.outbound and row.outbound_date):
            return row.outbound or ""
        try:
            return f"{row.outbound}/{self.calendar.day_of(row.outbound_date)}"
        except ValueError as error:
            self._problems.add(joined(place, "outbound_date", by=", "), error.args[0])
            return ""

    def _destination(self, place: str, code: str) -> str:
        destination = self._formation.destination_of(code)
        if destination is None:
            self._problems.add(place, self._formation.unknown(code))
        return destination or code

    def _is_in_the_run(self, name: str, due_s: float, timed: Timed, place: str) -> bool:
        is_in = self._settings.start <= due_s < self._settings.end_s
        if not is_in and timed.day is not None:
            self._outside[name] = place
        return is_in

    def _check_names_differ(self) -> None:
        """A train may keep its number from its arrival to its departure, but two shouldn't arrive under one.

        Two train lists that share a number are only warned of, since release 1 ran them.
        """
        places: dict[str, str] = {}
        doubled: dict[str, Text] = {}  # by place, so that a daily train is named once
        trains: list[Inbound | Passing] = [*self.arrivals, *self.through]
        for train in trains:
            if train.name in places and isinstance(train, Passing):
                self._problems.add(train.place, _repeated(train.name, places[train.name]))
            elif train.name in places:
                doubled.setdefault(train.place, _repeated(train.name, places[train.name]))
            places.setdefault(train.name, train.place)
        self._problems.warnings += [at(place, cause) for place, cause in doubled.items()][:20]

    def _warn(self, rows: Sequence[Row[WagonRow]]) -> None:
        warnings = self._problems.warnings
        warnings += length_doubts((place, row.length_m) for place, row in rows if row.length_m)
        warnings += number_doubts((place, row.wagon) for place, row in rows if row.wagon)
        unknown: dict[str, str] = {}
        for place, row in rows:
            name = self._types.name_of(row.type)
            if name and name not in self._types.names and not (row.length_m or row.conventional_length):
                unknown.setdefault(name, place)
        for name, place in unknown.items():
            cause = Text(
                "type {name} has no figures, so its wagons have the usual length. Add it under wagon_types.",
                name=name,
            )
            warnings.append(at(place, joined(cause, suggestion(name, self._types.names))))
        if self._outside:
            cause = Plural(
                "{n} train is outside the run's days, and is left out: {names}. Change `days` or `start`.",
                "{n} trains are outside the run's days, and are left out: {names}. Change `days` or `start`.",
                n=len(self._outside),
                names=list(self._outside),
            )
            warnings.append(at(next(iter(self._outside.values())), cause))


_Placed = TypeVar("_Placed", bound=WagonRow)


def _in_position(rows: Iterable[Row[_Placed]]) -> list[Row[_Placed]]:
    """A row whose position is left empty stays behind the row above it."""
    position = 0
    numbered = []
    for row in rows:
        if row.values.position is not None:
            position = row.values.position
        numbered.append((position, row))
    return [row for _, row in sorted(numbered, key=itemgetter(0))]


def _time_cells(lists: Lists) -> Iterator[tuple[str, str]]:
    rows: list[Row[TimedRow]] = [*lists.arrival_rows, *lists.through]  # type: ignore[list-item]
    for departures in lists.departures.values():
        rows += departures
    for place, row in rows:
        if not row.day:
            yield place, row.time
            yield place, row.date


def _repeated(name: str, first: str) -> Text:
    return Text("“{name}” is repeated; it is first in {first}. Keep one.", name=name, first=first)
