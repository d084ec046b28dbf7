"""The keys of a scenario of `kind: line`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from station_abm.errors import not_a_choice
from station_abm.files.schema import Settings
from station_abm.files.times import TimeOfDay
from station_abm.files.values import AnyCase, FileName, Length, Name, Names, Number, Speed, Whole
from station_abm.scenario.base import Scenario

MAX_DAYS = 3660
MAX_PER_DAY = 5000
SATURATED = "saturated"


def _or_saturated(given: Any, as_number: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(given, str) and given.strip().lower() not in ("nan", "inf") and given.strip()[:1].isalpha():
        if given.strip().lower() != SATURATED:
            raise ValueError(not_a_choice(given[:60], [SATURATED]))
        return SATURATED
    return as_number(given)


OneOrMore = BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given])
LineDay = Annotated[Whole, Field(ge=1, le=MAX_DAYS)]
LineMinutes = Annotated[Number, Field(ge=0, le=1440)]
Hours = Annotated[Number, Field(ge=0, le=24 * MAX_DAYS)]
Share = Annotated[Number, Field(ge=0, le=1)]
Rate = Annotated[Number, Field(ge=0.01, le=3)]
Money = Annotated[Number, Field(ge=0, le=1e12)]
BlockLength = Annotated[Length, Field(ge=100)]
Pair = Annotated[list[Name], Field(min_length=2, max_length=2)]
PerDay = Annotated[Number, Field(ge=0, le=MAX_PER_DAY)]
TrainFlow = Annotated[PerDay, WrapValidator(_or_saturated)]  # or the word `saturated`


class ListedCategory(Settings):
    name: Name
    length_m: Length
    speed_kmh: Annotated[Speed, Field(ge=1)]
    mass_t: Annotated[Number, Field(ge=1, le=100_000)] = 4000
    share: Share | None = None
    priority: Annotated[Whole, Field(ge=-1000, le=1000)] = 0
    acceleration_ms2: Rate | None = None
    braking_ms2: Rate = 0.4


class LineTraffic(Settings):
    down: TrainFlow = 0
    up: TrainFlow = 0
    arrivals: Annotated[Literal["even", "poisson"], AnyCase] = "even"

    def per_day(self) -> dict[str, float | None]:
        """None is saturation."""
        flows: dict[str, Any] = {"down": self.down, "up": self.up}
        return {direction: None if flow == SATURATED else flow for direction, flow in flows.items()}


class Window(Settings):
    between: Pair
    track: Annotated[Literal["down", "up", "both"], AnyCase]
    start: TimeOfDay
    hours: Annotated[Hours, Field(ge=0.01)]
    days: Annotated[list[LineDay], Field(max_length=MAX_DAYS), OneOrMore] | None = None


class ListedMeasures(Settings):
    wrong_line_signals: bool = False
    packet: Annotated[Whole, Field(ge=1, le=1000)] = 1
    coupled_share: Share = 0
    crossover_min: LineMinutes = 1
    couple_min: LineMinutes = 10
    split_min: LineMinutes = 5
    wrong_line_kmh: Annotated[Speed, Field(ge=1)] | None = None


class ListedDiversion(Settings):
    wait_h: Hours = 2
    per_day: Annotated[Whole, Field(ge=0, le=MAX_PER_DAY)] = 0
    at: Names | None = None


class TrackWorks(Settings):
    """What the window planner is to fit in. The prices are assumptions, in any one currency."""

    between: Pair | None = None
    track: Annotated[Literal["down", "up", "both"], AnyCase] | None = None
    work_h: Annotated[Number, Field(ge=0.1, le=2000)] = 40
    setup_h: Annotated[Number, Field(ge=0, le=24)] = 2
    combined_share: Annotated[Number, Field(ge=0, le=0.9)] = 0.2
    track_km: Annotated[Number, Field(ge=0, le=100)] | None = None  # gives that share from the paper instead
    lengths_h: Annotated[
        list[Annotated[Number, Field(ge=0.5, le=24)]], Field(min_length=1, max_length=12), OneOrMore
    ] = Field(default_factory=lambda: [8.0, 10.0, 12.0, 24.0])
    every_days: Annotated[Whole, Field(ge=1, le=14)] = 1
    train_hour_cost: Money = 100
    diverted_train_cost: Money = 600
    window_hour_cost: Money = 500
    signals_cost: Money = 3000
    coupled_train_cost: Money = 30


class LineScenario(Scenario):
    layout: FileName
    days: LineDay = 10
    categories: list[ListedCategory] = Field(min_length=1, max_length=50)
    traffic: LineTraffic = LineTraffic()
    timetable: FileName | None = None
    running_times: FileName | None = None
    windows: list[Window] = Field(default_factory=list, max_length=2000)
    measures: ListedMeasures = ListedMeasures()
    diversion: ListedDiversion = ListedDiversion()
    occupation_h: Hours | None = None  # at the last station, in the place of the layout's
    block_m: BlockLength | None = None  # likewise
    patience_min: LineMinutes = 60
    required_per_day: PerDay | None = None
    works: TrackWorks = TrackWorks()

    def named_files(self) -> dict[str, str | None]:
        return {"layout": self.layout, "timetable": self.timetable, "running_times": self.running_times}

    @model_validator(mode="before")
    @classmethod
    def _requirement_beside_the_traffic(cls, given: Any) -> Any:
        traffic = given.get("traffic") if isinstance(given, Mapping) else None
        if not isinstance(traffic, Mapping) or "required_per_day" not in traffic:
            return given
        rest = dict(traffic)
        return {"required_per_day": rest.pop("required_per_day"), **given, "traffic": rest}
