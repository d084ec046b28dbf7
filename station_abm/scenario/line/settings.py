"""The keys of a scenario of `kind: line`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from station_abm.errors import not_a_choice
from station_abm.files.cells import is_named_as_table
from station_abm.files.columns import Columns
from station_abm.files.schema import Settings
from station_abm.files.times import DateOrder
from station_abm.files.values import (
    MAX_NAMES,
    AnyCase,
    FileName,
    Length,
    Name,
    Names,
    Number,
    OneOrMore,
    Speed,
    Whole,
)
from station_abm.scenario.base import Scenario
from station_abm.scenario.line.rows import RUNNING_TIME_COLUMNS, STATION_COLUMNS, TIMETABLE_COLUMNS
from station_abm.scenario.line.values import Hours, LineDay, LineMinutes, Money, Pair
from station_abm.scenario.line.work_keys import MAX_WINDOWS, ListedSpeedLimit, SeasonKeys, TrackChoice, Window
from station_abm.scenario.line.work_rows import WINDOW_COLUMNS, WORK_COLUMNS

MAX_PER_DAY = 5000
SATURATED = "saturated"
TABLE_COLUMNS = {
    "timetable": TIMETABLE_COLUMNS,
    "running_times": RUNNING_TIME_COLUMNS,
    "windows_table": WINDOW_COLUMNS,
    "season.works_table": WORK_COLUMNS,
}


def _or_saturated(typed: Any, as_number: ValidatorFunctionWrapHandler) -> Any:
    if not isinstance(typed, str):
        return as_number(typed)
    word = typed.strip().lower()
    if word == SATURATED:
        return SATURATED
    if word[:1].isalpha() and word not in ("nan", "inf"):
        raise ValueError(not_a_choice(typed[:60], [SATURATED]))
    return as_number(typed)


Share = Annotated[Number, Field(ge=0, le=1)]
Rate = Annotated[Number, Field(ge=0.01, le=3)]
BlockLength = Annotated[Length, Field(ge=100)]
PerDay = Annotated[Number, Field(ge=0, le=MAX_PER_DAY)]
TrainFlow = Annotated[PerDay, WrapValidator(_or_saturated)]  # or the word `saturated`
_OtherNames = Annotated[dict[Name, Name], Field(max_length=MAX_NAMES)]
_WindowLength = Annotated[Number, Field(ge=0.5, le=24)]
_WindowLengths = Annotated[list[_WindowLength], Field(min_length=1, max_length=12), OneOrMore]


class ListedCategory(Settings):
    """A kind of train, as the scenario lists it."""

    name: Name
    length_m: Length
    speed_kmh: Annotated[Speed, Field(ge=1)]
    mass_t: Annotated[Number, Field(ge=1, le=100_000)] = 4000
    share: Share | None = None
    priority: Annotated[Whole, Field(ge=-1000, le=1000)] = 0
    acceleration_ms2: Rate | None = None
    braking_ms2: Rate = 0.4


class LineTraffic(Settings):
    """How many trains a day come in each direction, and how evenly."""

    down: TrainFlow = 0
    up: TrainFlow = 0
    arrivals: Annotated[Literal["even", "poisson"], AnyCase] = "even"

    def per_day(self) -> dict[str, float | None]:
        """The trains a day in each direction. None is saturation."""
        flows: dict[str, Any] = {"down": self.down, "up": self.up}
        return {direction: None if flow == SATURATED else flow for direction, flow in flows.items()}


class ListedMeasures(Settings):
    """What is done to get trains through a window, as the scenario gives it."""

    wrong_line_signals: bool = False
    packet: Annotated[Whole, Field(ge=1, le=1000)] = 1
    coupled_share: Share = 0
    crossover_min: LineMinutes = 1
    couple_min: LineMinutes = 10
    split_min: LineMinutes = 5
    wrong_line_kmh: Annotated[Speed, Field(ge=1)] | None = None


class ListedDiversion(Settings):
    """When trains leave for a parallel line, as the scenario gives it."""

    wait_h: Hours = 2
    per_day: Annotated[Whole, Field(ge=0, le=MAX_PER_DAY)] = 0
    at: Names | None = None


class TrackWorks(Settings):
    """What the window planner is to fit in. The prices are assumptions, in any one currency."""

    between: Pair | None = None
    track: TrackChoice | None = None
    work_h: Annotated[Number, Field(ge=0.1, le=2000)] = 40
    setup_h: Annotated[Number, Field(ge=0, le=24)] = 2
    combined_share: Annotated[Number, Field(ge=0, le=0.9)] = 0.2
    track_km: Annotated[Number, Field(ge=0, le=100)] | None = None  # gives that share from the paper instead
    lengths_h: _WindowLengths = Field(default_factory=lambda: [8.0, 10.0, 12.0, 24.0])
    every_days: Annotated[Whole, Field(ge=1, le=14)] = 1
    train_hour_cost: Money = 100
    diverted_train_cost: Money = 600
    window_hour_cost: Money = 500
    signals_cost: Money = 3000
    coupled_train_cost: Money = 30


class LineScenario(Scenario):
    """The keys of a scenario of `kind: line`."""

    layout: FileName
    days: LineDay = 10
    warm_up_days: Annotated[Whole, Field(ge=0, le=30)] = 0
    first_date: Name | None = None
    categories: list[ListedCategory] = Field(min_length=1, max_length=50)
    traffic: LineTraffic = LineTraffic()
    timetable: FileName | None = None
    timetable_category: Name | None = None  # of the trains for which the timetable names none
    route_categories: _OtherNames = Field(default_factory=dict)  # by the timetable's route or kind of train
    stop_names: _OtherNames = Field(default_factory=dict)  # the line's station, by the timetable's name
    skip_unknown_stops: bool = False
    date_order: Annotated[DateOrder, AnyCase] | None = None
    running_times: FileName | None = None
    overtaking: bool = False
    windows: list[Window] = Field(default_factory=list, max_length=MAX_WINDOWS)
    windows_table: FileName | None = None
    speed_limits: list[ListedSpeedLimit] = Field(default_factory=list, max_length=MAX_WINDOWS)
    measures: ListedMeasures = ListedMeasures()
    diversion: ListedDiversion = ListedDiversion()
    occupation_h: Hours | None = None  # at the last station, in the place of the layout's
    block_m: BlockLength | None = None  # likewise
    patience_min: LineMinutes = 60
    required_per_day: PerDay | None = None
    works: TrackWorks = TrackWorks()
    season: SeasonKeys = SeasonKeys()

    def named_files(self) -> dict[str, str | None]:
        """The layout, and each table that is named."""
        return {
            "layout": self.layout,
            "timetable": self.timetable,
            "running_times": self.running_times,
            "windows_table": self.windows_table,
            "season.works_table": self.season.works_table,
        }

    def table_columns(self) -> dict[str, Columns]:
        """Those of each table, and of the layout if that is a table."""
        columns = dict(TABLE_COLUMNS)
        if is_named_as_table(self.layout):
            columns["layout"] = STATION_COLUMNS
        return columns

    @model_validator(mode="before")
    @classmethod
    def _requirement_beside_the_traffic(cls, keys: Any) -> Any:
        """`required_per_day` may also be written under `traffic`."""
        if not isinstance(keys, Mapping):
            return keys
        traffic = keys.get("traffic")
        if not isinstance(traffic, Mapping) or "required_per_day" not in traffic:
            return keys
        traffic = dict(traffic)
        required = traffic.pop("required_per_day")
        return {"required_per_day": required, **keys, "traffic": traffic}
