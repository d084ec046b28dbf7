"""The keys that say how a station works its hump, and the hours in which that is closed."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field

from station_abm.core.time_spans import TimeSpan, merged
from station_abm.files.schema import Settings
from station_abm.files.times import DAY_S, HOUR_S, period_of
from station_abm.files.values import Name, Names, Number
from station_abm.files.weekdays import Rhythm, rhythm
from station_abm.station.inputs.values import MAX_DAYS, one_or_more

LONGEST_HUMPING_S = HOUR_S  # no more open time than this is asked for, so a hump must stay open so long
_A_MONDAY = date(2024, 1, 1)
_DAYS_AND_PERIOD = re.compile(r"(?P<days>.*?)[ ,:]*(?P<period>\d[\d:. ]*(?:[-–—−]|\.\.)[\d:. ]*)")


class _Closing(NamedTuple):
    days: Rhythm
    start_s: float
    end_s: float  # past a whole day, if it runs over midnight


def _closing(typed: str) -> _Closing:
    """Read `13:00-21:00`, or `Sat, Sun 13:00-21:00`. Raises `ValueError` with a text for the user."""
    parts = _DAYS_AND_PERIOD.fullmatch(typed.strip())
    start_s, end_s = period_of(parts["period"] if parts else typed)
    if end_s < start_s:
        end_s += DAY_S
    return _Closing(rhythm(parts["days"] if parts else ""), start_s, end_s)


def _checked(typed: str) -> str:
    _closing(typed)
    return typed


def _one_by_one(given: Any) -> list[Any]:
    """Several periods may be typed in one line. A comma after a weekday doesn't part two."""
    periods = []
    for item in one_or_more(given):
        periods += re.split(r" *(?:;|(?<=\d),) *", item.strip("; ")) if isinstance(item, str) else [item]
    return periods


_ClosedPeriod = Annotated[Name, AfterValidator(_checked)]


class HumpSettings(Settings):
    """How a layout's hump is worked. Its speeds are under `timing.rolling`."""

    in_use: bool = True
    name: Name | None = None  # of the crest, where the layout has several
    spare_tracks: Names | None = None  # for cuts whose own track is full or in use
    pause_min: Annotated[Number, Field(ge=0, le=240)] = 0  # between two trains
    closed_hours: Annotated[list[_ClosedPeriod], BeforeValidator(_one_by_one), Field(max_length=24)] = Field(
        default_factory=list
    )
    closes_tracks: bool = False  # the sorting tracks close with it


class HumpHours:
    """When a hump is closed. Times are seconds from the first midnight."""

    def __init__(self, periods: Iterable[str], first_date: date | None) -> None:
        """Without a date, day 1 is a Monday."""
        self._edges_s: list[float] = []  # closes, opens, closes, opens…
        closings = [_closing(period) for period in periods]
        for start_s, end_s in merged(_on_each_day(closings, first_date or _A_MONDAY)):
            self._edges_s += [start_s, end_s]

    def opening_s(self, at_s: float, needed_s: float = 0) -> float:
        """The first moment from `at_s` on at which it is open, and stays so for `needed_s`."""
        edges_s = self._edges_s
        passed = bisect_right(edges_s, at_s)
        while passed < len(edges_s):
            if passed % 2:
                at_s = edges_s[passed]
            elif at_s + min(needed_s, LONGEST_HUMPING_S) <= edges_s[passed]:
                break
            passed += 1
        return at_s

    def closed_within(self, from_s: float, to_s: float = math.inf) -> list[TimeSpan]:
        """The closed periods, as far as they lie between two times."""
        periods = []
        for start_s, end_s in zip(self._edges_s[::2], self._edges_s[1::2], strict=True):
            if end_s > from_s and start_s < to_s:
                periods.append((max(start_s, from_s), min(end_s, to_s)))
        return periods

    def open_s(self, from_s: float, to_s: float) -> float:
        """How long it is open between two times."""
        return to_s - from_s - sum(end_s - start_s for start_s, end_s in self.closed_within(from_s, to_s))


def _on_each_day(closings: list[_Closing], first_date: date) -> Iterator[TimeSpan]:
    """The day before the first is there for a period that runs over midnight."""
    for closing in closings:
        for day in range(-1, MAX_DAYS + 2):
            if closing.days.includes(first_date + timedelta(day)):
                yield day * DAY_S + closing.start_s, day * DAY_S + closing.end_s
