"""The dates on which a GTFS feed's services run."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from station_abm.scenario.line.calendar import LineCalendar
from station_abm.scenario.line.timetable.feed import Feed
from station_abm.texts import Text

_WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
_ADDED = 1
_REMOVED = 2


class _Weekly(NamedTuple):
    first: datetime.date
    last: datetime.date
    weekdays: set[int]

    def includes(self, date: datetime.date) -> bool:
        return self.first <= date <= self.last and date.weekday() in self.weekdays


class ServiceDays:
    """What calendar.txt says of some services, with the exceptions in calendar_dates.txt."""

    def __init__(self, feed: Feed, services: Collection[str]) -> None:
        self._weekly: dict[str, _Weekly] = {}
        self._exceptions: dict[str, dict[datetime.date, bool]] = defaultdict(dict)  # whether it runs
        if feed.has("calendar.txt") or not feed.has("calendar_dates.txt"):
            self._read_weeks(feed, services)
        if feed.has("calendar_dates.txt"):
            self._read_exceptions(feed, services)

    def knows(self, service: str) -> bool:
        """Whether either file names the service."""
        return service in self._weekly or service in self._exceptions

    def span(self) -> tuple[datetime.date, datetime.date] | None:
        """The first and the last date that the services are given for, if they have any."""
        dates = list(self._outer_dates())
        if not dates:
            return None
        return min(dates), max(dates)

    def days(self, service: str, calendar: LineCalendar, days: range) -> list[int]:
        """Those of `days` on which a service runs."""
        weekly = self._weekly.get(service)
        exceptions = self._exceptions.get(service, {})
        running = []
        for day in days:
            date = calendar.nominal_date(day)
            if exceptions.get(date, weekly and weekly.includes(date)):
                running.append(day)
        return running

    def _outer_dates(self) -> Iterator[datetime.date]:
        for weekly in self._weekly.values():
            if weekly.weekdays:
                yield from (weekly.first, weekly.last)
        for exceptions in self._exceptions.values():
            yield from (date for date, runs in exceptions.items() if runs)

    def _read_weeks(self, feed: Feed, services: Collection[str]) -> None:
        for row in feed.rows("calendar.txt", "service_id", "start_date", "end_date", *_WEEKDAYS):
            if row.text("service_id") in services:
                weekdays = {number for number, name in enumerate(_WEEKDAYS) if row.whole(name)}
                weekly = _Weekly(row.date("start_date"), row.date("end_date"), weekdays)
                self._weekly[row.text("service_id")] = weekly

    def _read_exceptions(self, feed: Feed, services: Collection[str]) -> None:
        for row in feed.rows("calendar_dates.txt", "service_id", "date", "exception_type"):
            if row.text("service_id") in services:
                kind = row.whole("exception_type")
                if kind not in (_ADDED, _REMOVED):
                    raise row.error("exception_type", Text("write 1 to add the date, or 2 to take it out."))
                self._exceptions[row.text("service_id")][row.date("date")] = kind == _ADDED
