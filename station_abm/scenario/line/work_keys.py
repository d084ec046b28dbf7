"""The keys that say what is done to the track: windows, speed limits, and the works of a season."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from station_abm.files.schema import Settings
from station_abm.files.times import DAY_S, HOUR_S, Period, TimeOfDay
from station_abm.files.values import AnyCase, FileName, Name, Names, Number, OneOrMore, Speed, Whole
from station_abm.scenario.line.days import OnDays, Weekdays
from station_abm.scenario.line.values import MAX_TRACKS, Hours, Km, LineMinutes, Money, Pair
from station_abm.texts import Text

MAX_WINDOWS = 2000  # that are listed. Each may have many days.
MAX_WORKS = 200
MAX_WORK_WINDOWS = 100
MAX_STEPS = 12

TrackChoice = Annotated[Literal["down", "up", "both"], AnyCase]
LimitSpeed = Annotated[Speed, Field(ge=1)]
_TrackNumber = Annotated[Whole, Field(ge=1, le=MAX_TRACKS)]
_StepDays = Annotated[Number, Field(ge=0.01, le=366)]


class WorkSite(Settings):
    """Where the track is closed: between two stations, or in one."""

    name: Name | None = None
    between: Pair | None = None
    station: Name | None = None
    station_tracks: Annotated[list[_TrackNumber], Field(max_length=MAX_TRACKS), OneOrMore] | None = None
    track: TrackChoice | None = None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if bool(self.between) == bool(self.station):
            raise ValueError(Text("give either the two stations that it lies `between`, or one `station`."))
        if bool(self.station) != bool(self.station_tracks):
            raise ValueError(Text("`station` and `station_tracks` go together. The main track is number 1."))
        return self


class FollowingLimit(Settings):
    """The speed limit that follows a window, and rises step by step."""

    limit_kmh: Annotated[list[LimitSpeed], Field(max_length=MAX_STEPS), OneOrMore] | None = None
    limit_days: Annotated[list[_StepDays], Field(max_length=MAX_STEPS), OneOrMore] | None = None
    from_km: Km | None = None
    to_km: Km | None = None

    @property
    def steps(self) -> list[tuple[float, float]]:
        """The speed in km/h and the days of each step."""
        speeds_kmh = self.limit_kmh or []
        days = self.limit_days or [1.0]
        if len(days) == 1:
            days = days * len(speeds_kmh)
        return list(zip(speeds_kmh, days, strict=True))

    @model_validator(mode="after")
    def _whole_limit(self) -> Self:
        if self.limit_days and len(self.limit_days) not in (1, len(self.limit_kmh or ())):
            raise ValueError(Text("`limit_days` must give one figure, or one for each speed of `limit_kmh`."))
        if (self.from_km is None) != (self.to_km is None):
            raise ValueError(Text("`from_km` and `to_km` go together. Give both, or neither."))
        return self


class _WindowHours(Settings):
    start: TimeOfDay
    hours: Annotated[Hours, Field(ge=0.01)] | None = None
    end: TimeOfDay | None = None

    @property
    def length_s(self) -> float:
        """How long it lasts. One that ends before it starts runs over midnight."""
        if self.hours is not None:
            return self.hours * HOUR_S
        assert self.end is not None
        return (self.end - self.start) % DAY_S or DAY_S

    @model_validator(mode="after")
    def _one_length(self) -> Self:
        if self.end is None and self.hours is None:
            raise ValueError(Text("the window has no length. Give its `hours` or its `end`."))
        if self.end is not None and self.hours is not None:
            apart_s = (self.start + self.hours * HOUR_S - self.end) % DAY_S
            if 60 < apart_s < DAY_S - 60:
                raise ValueError(Text("`hours` and `end` disagree. Keep one."))
        return self


class Window(FollowingLimit, OnDays, _WindowHours, WorkSite):
    """The hours in which a track is closed, daily or on some days."""


class _LimitedTrack(Settings):
    from_km: Km
    to_km: Km
    speed_kmh: LimitSpeed
    track: TrackChoice = "both"


class ListedSpeedLimit(OnDays, _LimitedTrack):
    """A speed limit between two km posts, always or on some days."""


class _WorkNeeds(Settings):
    hours: Annotated[Number, Field(ge=0.25, le=72)]  # of each window
    windows: Annotated[Whole, Field(ge=1, le=MAX_WORK_WINDOWS)] = 1
    earliest: Name | None = None  # a date, or a day of the run
    latest: Name | None = None
    weekdays: Weekdays | None = None
    within: Period | None = None
    alone: bool = False  # it can't share a closure


class ListedWork(FollowingLimit, _WorkNeeds, WorkSite):
    """A work of the season, for which the planner is to find windows."""


class SeasonKeys(Settings):
    """What the season's planner is to fit in, and what it must keep running."""

    works: list[ListedWork] = Field(default_factory=list, max_length=MAX_WORKS)
    works_table: FileName | None = None
    protected: Names | None = None  # categories and trains
    on_time_min: LineMinutes = 5
    cancel_min: LineMinutes = 120
    cancelled_train_cost: Money = 2000
    timetabled_hour_cost: Money = 500
