"""The keys that describe a station's work."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from station_abm.core.departures import Departures
from station_abm.files.schema import Settings
from station_abm.files.times import DAY_S, HOUR_S, Period, TimeOfDay
from station_abm.files.values import AnyCase, Distance, FileName, Name, Names, Number, Whole
from station_abm.planner.effort import MAX_EFFORT
from station_abm.shunting.wagon_list import WAGON_M, VehicleLength
from station_abm.texts import Text

MAX_DAYS = 366
MAX_LOCOMOTIVES = 20
MAX_ITEMS = 200  # of arrivals, fronts, departures and disruptions

Minutes = Annotated[Number, Field(ge=0, le=10_000)]
Wagons = Annotated[Whole, Field(ge=1, le=300)]
Day = Annotated[Whole, Field(ge=1, le=MAX_DAYS)]


def _one_or_more(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _equal_shares(given: Any) -> Any:
    return given if isinstance(given, dict) else dict.fromkeys(map(str, _one_or_more(given)), 1)


def _as_shares(weights: dict[str, float]) -> dict[str, float]:
    if (total := sum(weights.values())) <= 0:
        raise ValueError(Text("no destination has a share. Give one more than 0."))
    return {name: weight / total for name, weight in weights.items() if weight}


Mix = Annotated[
    dict[Name, Annotated[Number, Field(ge=0, le=1e6)]],
    BeforeValidator(_equal_shares),
    AfterValidator(_as_shares),
]


def _one_of(settings: Settings, *keys: str) -> None:
    if sum(getattr(settings, key) is not None for key in keys) != 1:
        raise ValueError(Text("give exactly one of: {keys}.", keys=keys))


class Duration(Settings):
    """A bare number is minutes. With `cv`, the deviation as a share of the mean, it is gamma-distributed."""

    minutes: Minutes = 0
    per_wagon_min: Minutes = 0
    cv: Annotated[Number, Field(ge=0, le=3)] = 0

    @model_validator(mode="after")
    def _has_a_mean(self) -> Self:
        if self.model_fields_set == {"cv"}:
            raise ValueError(Text("cv alone would make this take no time. Give minutes too."))
        return self

    def draw_s(self, wagons: int, chance: np.random.Generator) -> float:
        mean_s = 60 * (self.minutes + self.per_wagon_min * wagons)
        return mean_s * float(chance.gamma(self.cv**-2, self.cv**2)) if self.cv > 1e-3 else mean_s


Lasting = Annotated[
    Duration, BeforeValidator(lambda d: {"minutes": d} if isinstance(d, str | int | float) else d)
]


class Engine(Settings):
    name: Name
    track: Name  # where it stands between jobs
    length_m: VehicleLength = 17.0


class Arrivals(Settings):
    entrance: Name | None = None
    trains_per_day: Annotated[Number, Field(ge=0, le=1000)] | None = None
    pattern: Annotated[Literal["even", "poisson"], AnyCase] = "even"
    spread_min: Minutes = 0  # each train is up to this much later than its time
    at: Annotated[list[TimeOfDay], BeforeValidator(_one_or_more), Field(max_length=1000)] | None = None
    timetable: FileName | None = None
    from_line: Annotated[Number, Field(ge=0, le=1)] | None = None  # the share of the line's trains
    wagons: Wagons = 50
    groups: Wagons = 6
    mix: Mix | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        _one_of(self, "trains_per_day", "at", "timetable", "from_line")
        _one_of(self, "mix", "timetable")
        return self


class Front(Settings):
    name: Name
    track: Name | None = None
    tracks: Names | None = None  # where its wagons wait
    work: Lasting = Duration(minutes=20, per_wagon_min=3)
    min_wagons: Wagons = 1
    then: Mix


class Outbound(Departures):
    name: Name
    tracks: Names | None = None
    entrance: Name | None = None  # by which its trains leave
    make_up_min: Minutes = 100  # from the order to the departure


class Disruption(Settings):
    track: Name | None = None
    turnout: Name | None = None
    locomotive: Name | None = None
    train: Name | None = None
    day: Day = 1
    start: TimeOfDay = 0
    hours: Annotated[Number, Field(ge=0, le=24 * MAX_DAYS)]

    @property
    def what(self) -> tuple[str, str]:
        """Its kind, and the name of what it strikes."""
        return next((kind, name) for kind in DISRUPTIONS if (name := getattr(self, kind)))

    @property
    def start_s(self) -> float:
        return (self.day - 1) * DAY_S + self.start

    @property
    def end_s(self) -> float:
        return self.start_s + self.hours * HOUR_S

    @model_validator(mode="after")
    def _one_thing(self) -> Self:
        _one_of(self, *DISRUPTIONS)
        return self


DISRUPTIONS = ("track", "turnout", "locomotive", "train")


class StationSettings(Settings):
    days: Annotated[Number, Field(ge=0.01, le=MAX_DAYS)] = 1
    lead: Names | None = None
    entrance: Name | None = None
    receiving_tracks: Names | None = None
    departure_tracks: Names | None = None
    shunting_limits_m: dict[Name, Distance] = Field(default_factory=dict)
    locomotives: list[Engine] = Field(min_length=1, max_length=MAX_LOCOMOTIVES)
    arrivals: Annotated[list[Arrivals], BeforeValidator(_one_or_more), Field(max_length=MAX_ITEMS)]
    fronts: list[Front] = Field(default_factory=list, max_length=MAX_ITEMS)
    departures: list[Outbound] = Field(min_length=1, max_length=MAX_ITEMS)
    standing: dict[Name, Annotated[Whole, Field(ge=0)]] = Field(default_factory=dict)
    wagon_m: VehicleLength = WAGON_M
    train_locomotive_m: VehicleLength = 34.0
    arrival_inspection: Lasting = Duration(minutes=30)
    departure_inspection: Lasting = Duration(minutes=40)
    inspection_crews: Annotated[Whole, Field(ge=1, le=100)] = 2
    shift_changes: Annotated[list[Period], BeforeValidator(_one_or_more), Field(max_length=12)] = Field(
        default_factory=list
    )
    disruptions: list[Disruption] = Field(default_factory=list, max_length=MAX_ITEMS)
    effort: Annotated[Number, Field(ge=0, le=MAX_EFFORT)] = 0

    @property
    def duration_s(self) -> float:
        return self.days * DAY_S

    def destinations(self) -> Iterator[tuple[tuple[str, int], Front | Outbound]]:
        """Each with its keys in the file."""
        yield from ((("fronts", i), front) for i, front in enumerate(self.fronts))
        yield from ((("departures", i), outbound) for i, outbound in enumerate(self.departures))
