"""A GTFS feed as a line's timetable."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from station_abm.errors import Problems, at
from station_abm.files.source import File
from station_abm.files.times import clock_time
from station_abm.line.plan import DAY_S, Category
from station_abm.scenario.line.calendar import LineCalendar
from station_abm.scenario.line.timetable.feed import Feed
from station_abm.scenario.line.timetable.feed_days import ServiceDays
from station_abm.scenario.line.timetable.feed_trips import FeedTrip, TripFinder, not_in_feed, route_names
from station_abm.scenario.line.timetable.services import (
    MAX_TRAINS,
    TimetableLine,
    TrainService,
    booked_working,
    too_many_trains,
)
from station_abm.texts import Plural, Text
from station_abm.texts.names import KnownNames


def read_feed(
    file: File, line: TimetableLine, calendar: LineCalendar, problems: Problems
) -> tuple[list[TrainService], LineCalendar]:
    """The feed's trains on the line, and the calendar. Without a first date, that gets the feed's."""
    feed = Feed(file)
    own_problems = Problems()
    trips = TripFinder(feed, line, own_problems).trips()
    own_problems.check()
    problems.warnings += own_problems.warnings
    if not trips:
        cause = Text(
            "no train of the feed calls at two of the line's stations. "
            "If it calls them by other names, give those under `stop_names`."
        )
        raise file.error(cause)
    service_days = ServiceDays(feed, {trip.row.text("service_id") for trip in trips})
    for trip in trips:
        if not service_days.knows(trip.row.text("service_id")):
            raise trip.row.error("service_id", not_in_feed(trip.row.text("service_id"), "calendar.txt"))
    calendar = _dated(calendar, service_days, file, problems)

    @cache
    def days_of(service: str, days_on: int) -> list[int]:
        """A trip at 25:10 belongs to the day before."""
        days = range(calendar.first_day - days_on, calendar.days + 1 - days_on)
        return service_days.days(service, calendar, days)

    categories = _categories(trips, line, file, problems)
    starts_s = _repeated_starts_s(feed, trips)
    services = []
    idle = 0
    for trip in trips:
        runs = []
        for run in _services(trip, starts_s.get(trip.row.text("trip_id")), categories, line):
            days = days_of(trip.row.text("service_id"), int(run.start_s // DAY_S))
            if days:
                runs.append(run._replace(days=days))
        services += runs
        if not runs:
            idle += 1
    if idle:
        cause = Plural("{n} trip runs on no day of the run.", "{n} trips run on no day of the run.", n=idle)
        problems.warnings.append(at(file.name, cause))
    return services, calendar


def _dated(calendar: LineCalendar, service_days: ServiceDays, file: File, problems: Problems) -> LineCalendar:
    span = service_days.span()
    if not span:
        return calendar
    first, last = span
    if not calendar.first_date:
        calendar = calendar.starting_with(file, first)
        cause = Text("day 1 is the feed's first, {date}. For another, give `first_date`.", date=str(first))
        problems.warnings.append(at(file.name, cause))
    if calendar.nominal_date(1) < first or calendar.nominal_date(calendar.days) > last:
        cause = Text(
            "the feed's trains run from {first} to {last}, which is not the whole run. "
            "Check `first_date` and `days`.",
            first=str(first),
            last=str(last),
        )
        problems.warnings.append(at(file.name, cause))
    return calendar


def _categories(
    trips: Sequence[FeedTrip], line: TimetableLine, file: File, problems: Problems
) -> dict[str, Category]:
    """By the route's id: the one that is listed for it or has its name, or else the timetable's."""
    by_name = {category.name: category for category in line.categories}
    known = KnownNames(by_name)
    categories = {}
    assumed = []
    foremost = max(line.categories, key=lambda category: (category.priority, -category.share))
    for route in {trip.route.text("route_id"): trip.route for trip in trips}.values():
        names = route_names(route)
        meant = [name for name in names if name in line.settings.route_categories]
        meant += [name for name in names if known.meant_by(name) in by_name]
        if meant or line.settings.timetable_category or len(by_name) == 1:
            categories[route.text("route_id")] = line.category(next(iter(meant), None), route.place)
        else:
            categories[route.text("route_id")] = foremost
            assumed += names[:1]
    if assumed:
        cause = Text(
            "the routes {names} run as {category} trains. "
            "For another category, give `timetable_category` or `route_categories`.",
            names=assumed,
            category=foremost.name,
        )
        problems.warnings.append(at(file.name, cause))
    return categories


def _repeated_starts_s(feed: Feed, trips: Sequence[FeedTrip]) -> dict[str, list[int]]:
    """When each run of a trip in frequencies.txt leaves its first stop. The end of a period is no start."""
    starts_s: dict[str, list[int]] = defaultdict(list)
    if not feed.has("frequencies.txt"):
        return starts_s
    wanted = {trip.row.text("trip_id") for trip in trips}
    count = 0
    for row in feed.rows("frequencies.txt", "trip_id", "start_time", "end_time", "headway_secs"):
        if row.text("trip_id") not in wanted:
            continue
        start_s, end_s = row.time_s("start_time"), row.time_s("end_time")
        headway_s = row.whole("headway_secs")
        if start_s is None or end_s is None or end_s < start_s or not headway_s:
            raise row.error("", Text("a period needs a start, a later end, and a headway above 0. Mend it."))
        own_starts_s = range(int(start_s), int(end_s), headway_s)
        count += len(own_starts_s)
        if count > MAX_TRAINS:
            raise row.error("", too_many_trains(MAX_TRAINS))
        starts_s[row.text("trip_id")] += own_starts_s
    return starts_s


def _services(
    trip: FeedTrip, starts_s: list[int] | None, categories: dict[str, Category], line: TimetableLine
) -> Iterator[TrainService]:
    """Without their days. A trip that is repeated has the time of each start in its name."""
    category = categories[trip.route.text("route_id")]
    for number, calls in enumerate(trip.legs, 1):
        name = " ".join((trip.row.text("trip_short_name") or trip.row.text("trip_id")).split())[:100]
        if number > 1:
            name = f"{name}-{number}"
        start_s, working = booked_working(calls, line.layout)
        once = TrainService(name, trip.row.place, category, working.direction, start_s, working, days=())
        if starts_s is None:
            yield once
        for repeat_s in starts_s or ():
            later_s = repeat_s - trip.starts_s
            yield once._replace(name=f"{name} {clock_time(repeat_s)}", start_s=start_s + later_s)
