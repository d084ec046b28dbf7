"""Finds the trips of a GTFS feed that run on the line, and their calls."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from station_abm.errors import InputError, Problems, at
from station_abm.files.feed_folder import STOP_TIMES
from station_abm.scenario.line.timetable.feed import Feed, FeedRow
from station_abm.scenario.line.timetable.services import TimetableLine, TrainCall
from station_abm.scenario.line.timetable.typed_times import runs_backwards
from station_abm.texts import Plural, Text
from station_abm.texts.names import without_decimals

MAX_FEED_ROWS = 500_000  # of stops, of trips, and of the times of the trips that run on the line
# Rail, and the extended types for railways, suburban railways and urban railways.
_RAIL_TYPES = {2, *range(100, 118), 300, 400, 403}
_STATION_WORDS = re.compile(
    r"^(ст|станция|станція)\b\.?|\b((railway |rail |train )?station|вокзал|(platform|платформа) \w{1,3})$",
    re.IGNORECASE,
)
_ON_AND_OFF = "pickup_type", "drop_off_type"
_NOBODY = "1"  # gets on, or off


class FeedTrip(NamedTuple):
    """A trip by rail that calls at two of the line's stations or more."""

    row: FeedRow  # in trips.txt
    route: FeedRow
    legs: list[list[TrainCall]]  # one that turns back on the line has several
    starts_s: float  # at its own first stop, which may be beyond the line


class _FeedStop(NamedTuple):
    name: str
    station: int | None  # of the line


class TripFinder:
    """Reads a feed's stops, routes, trips and times. Its warnings name all that is left out."""

    def __init__(self, feed: Feed, line: TimetableLine, problems: Problems) -> None:
        self._feed = feed
        self._line = line
        self._problems = problems
        self._stops = self._read_stops()
        self._routes = self._by_id("routes.txt", "route_id", "route_type")
        self._trips = self._by_id("trips.txt", "trip_id", "route_id", "service_id")
        self._halts: dict[str, str] = {}  # each stop between the line's stations, and its first place

    def trips(self) -> list[FeedTrip]:
        """The trips on the line, in the order of the feed."""
        rows_of = self._times_of(self._on_the_line())
        trips = []
        for trip_id, rows in rows_of.items():
            with self._problems.gathering():
                trips.append(self._trip(self._trips[trip_id], rows))
        if self._halts:
            cause = Text(
                "trains call at these stops between the line's stations, and here they run through: {names}. "
                "If one is a station of the line, say so under `stop_names`.",
                names=list(self._halts),
            )
            self._problems.warnings.append(at(next(iter(self._halts.values())), cause))
        return trips

    def _by_id(self, name: str, id_column: str, *required: str) -> dict[str, FeedRow]:
        rows = {}
        for row in self._feed.rows(name, id_column, *required):
            rows[row.text(id_column)] = row
            self._check_count(len(rows), row)
        return rows

    def _check_count(self, count: int, row: FeedRow) -> None:
        if count > MAX_FEED_ROWS:
            cause = Text(
                "the feed is over the limit of {n} such rows. Cut it down to your region.", n=MAX_FEED_ROWS
            )
            raise InputError(at(row.place, cause))

    def _read_stops(self) -> dict[str, _FeedStop]:
        """A platform belongs to its parent station, unless it is named for a station itself."""
        rows = self._by_id("stops.txt", "stop_id", "stop_name")
        stops = {}
        for stop_id, row in rows.items():
            parent = rows.get(row.text("parent_station"), row)
            station = self._station(parent)
            if station is None:
                station = self._station(row)
            stops[stop_id] = _FeedStop(parent.text("stop_name"), station)
        found = {stop.station for stop in stops.values()}
        missing = [name for number, name in enumerate(self._line.layout.names) if number not in found]
        if missing:
            cause = Text(
                "no stop of the feed is called {names}. "
                "If one goes by another name, give that under `stop_names`.",
                names=missing,
            )
            self._problems.warnings.append(at(self._feed.file.name, cause))
        return stops

    def _station(self, stop: FeedRow) -> int | None:
        """An id or a code counts only if the scenario lists it, since a station may be called `2`."""
        listed = self._line.settings.stop_names
        names = [stop.text(column) for column in ("stop_id", "stop_code") if stop.text(column) in listed]
        names += [stop.text("stop_name"), _STATION_WORDS.sub("", stop.text("stop_name")).strip()]
        stations = [self._line.station(name) for name in names]
        return next((station for station in stations if station is not None), None)

    def _on_the_line(self) -> set[str]:
        """The ids of the trips that are wanted. The times of a large feed are gone through, and not kept."""
        stations: dict[str, set[int]] = defaultdict(set)
        for row in self._feed.rows(STOP_TIMES, "trip_id", "stop_id", "stop_sequence"):
            stop = self._stops.get(row.text("stop_id"))
            if stop and stop.station is not None:
                stations[row.text("trip_id")].add(stop.station)
                self._check_known(row, "trip_id", self._trips, "trips.txt")
        wanted = set()
        left_out: Counter[str] = Counter()
        for trip_id, own_stations in stations.items():
            trip = self._trips[trip_id]
            self._check_known(trip, "route_id", self._routes, "routes.txt")
            if not self._is_rail(self._routes[trip.text("route_id")]):
                left_out["not rail"] += 1
            elif len(own_stations) < 2:
                left_out["touching"] += 1
            else:
                wanted.add(trip_id)
        elsewhere = len(self._trips) - len(stations)
        for cause in _left_out(left_out["not rail"], left_out["touching"], elsewhere):
            self._problems.warnings.append(at(self._feed.file.name, cause))
        return wanted

    def _check_known(self, row: FeedRow, column: str, known: dict[str, FeedRow], name: str) -> None:
        if row.text(column) not in known:
            raise row.error(column, not_in_feed(row.text(column), name))

    def _is_rail(self, route: FeedRow) -> bool:
        is_listed = any(name in self._line.settings.route_categories for name in route_names(route))
        return is_listed or route.whole("route_type") in _RAIL_TYPES

    def _times_of(self, wanted: set[str]) -> dict[str, list[FeedRow]]:
        rows_of: dict[str, list[FeedRow]] = defaultdict(list)
        own_rows = (row for row in self._feed.rows(STOP_TIMES) if row.text("trip_id") in wanted)
        for count, row in enumerate(own_rows, 1):
            rows_of[row.text("trip_id")].append(row)
            self._check_count(count, row)
        return rows_of

    def _trip(self, trip: FeedRow, rows: list[FeedRow]) -> FeedTrip:
        rows = sorted(rows, key=lambda row: row.whole("stop_sequence"))
        for row in rows:
            if row.text("stop_id") not in self._stops:
                raise row.error("stop_id", not_in_feed(row.text("stop_id"), "stops.txt"))
        stops = [self._stops[row.text("stop_id")] for row in rows]
        times_s = _times_s(rows, stops)
        on_the_line = [index for index, stop in enumerate(stops) if stop.station is not None]
        calls: list[TrainCall] = []
        for index in range(on_the_line[0], on_the_line[-1] + 1):
            row, station = rows[index], stops[index].station
            if station is None:
                self._halts.setdefault(stops[index].name, row.place)
            elif calls and calls[-1].station == station:  # it draws up to another platform
                calls[-1] = calls[-1]._replace(departs_s=times_s[index].departs_s)
            else:
                stands = any(without_decimals(row.text(column)) != _NOBODY for column in _ON_AND_OFF)
                arrives_s, departs_s = times_s[index]
                calls.append(TrainCall(station, arrives_s, departs_s, stands or arrives_s < departs_s))
        route = self._routes[trip.text("route_id")]
        return FeedTrip(trip, route, _legs(calls), times_s[0].departs_s)


def route_names(route: FeedRow) -> list[str]:
    """All that a route is called."""
    columns = "route_short_name", "route_long_name", "route_desc", "route_id"
    return [route.text(column) for column in columns if route.text(column)]


def not_in_feed(typed: str, name: str) -> Text:
    """The cause and the way out, for an id that the feed's file of this name doesn't list."""
    return Text("“{value}” is unknown: {file} doesn't list it. Add it there.", value=typed[:60], file=name)


def _left_out(not_rail: int, touching: int, elsewhere: int) -> Iterator[str]:
    if not_rail:
        yield Plural(
            "{n} trip by bus or other transport is left out.",
            "{n} trips by bus or other transport are left out.",
            n=not_rail,
        )
    if touching:
        yield Plural(
            "{n} trip calls at only one of the line's stations, and is left out.",
            "{n} trips call at only one of the line's stations, and are left out.",
            n=touching,
        )
    if elsewhere:
        yield Plural(
            "{n} trip doesn't call on the line, and is left out.",
            "{n} trips don't call on the line, and are left out.",
            n=elsewhere,
        )


class _StopTimes(NamedTuple):
    arrives_s: float
    departs_s: float


def _times_s(rows: Sequence[FeedRow], stops: Sequence[_FeedStop]) -> list[_StopTimes]:
    """Stops without a time share the run between their neighbours equally."""
    given: dict[int, _StopTimes] = {}
    last_s, last_name = 0.0, ""
    for index, row in enumerate(rows):
        own_s = [
            at_s for at_s in (row.time_s("arrival_time"), row.time_s("departure_time")) if at_s is not None
        ]
        for at_s in own_s:
            if at_s < last_s:
                raise InputError(at(row.place, runs_backwards(at_s, last_s, last_name)))
            last_s, last_name = at_s, stops[index].name
        if own_s:
            given[index] = _StopTimes(own_s[0], own_s[-1])
        elif index in (0, len(rows) - 1):
            raise row.error("departure_time", Text("this value is missing. Fill it in."))
    times_s = [given[0]]
    for first, second in pairwise(given):
        step_s = (given[second].arrives_s - given[first].departs_s) / (second - first)
        for steps in range(1, second - first):
            at_s = given[first].departs_s + steps * step_s
            times_s.append(_StopTimes(at_s, at_s))
        times_s.append(given[second])
    return times_s


def _legs(calls: Sequence[TrainCall]) -> list[list[TrainCall]]:
    legs = [list(calls[:2])]
    for call in calls[2:]:
        before, last = legs[-1][-2:]
        if (call.station > last.station) == (last.station > before.station):
            legs[-1].append(call)
        else:
            legs.append([last, call])
    return legs
