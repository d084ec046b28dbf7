"""The keys of an accumulation scenario, with those of the policy and the random stream at its top level."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from station_abm.accumulation.arrivals import MAX_DAYS, WagonFlow
from station_abm.accumulation.costs import Costs
from station_abm.accumulation.log_rows import LOG_COLUMNS
from station_abm.core.departures import MAX_SLOTS, MAX_TRAIN_WAGONS, Departures
from station_abm.files.columns import Columns
from station_abm.files.times import DateOrder
from station_abm.files.values import AnyCase, FileName, Name, Number, Whole
from station_abm.scenario.base import Scenario
from station_abm.texts import Text

MAX_WAGONS_PER_DAY = 100_000

_DailyFlow = Annotated[Number, Field(ge=0.01, le=MAX_WAGONS_PER_DAY)]


class AccumulationSettings(Departures, WagonFlow, Scenario):
    """The keys of a scenario of `kind: accumulation`."""

    engine: Annotated[Literal["agents", "arrays"], AnyCase] = "arrays"
    wagons: FileName | None = None  # a log, which takes the place of the random stream
    date_order: Annotated[DateOrder, AnyCase] | None = None
    destination: Name | None = None
    wagons_per_day: _DailyFlow | None = Field(default=None, validate_default=True)
    days: Annotated[Whole, Field(ge=1, le=MAX_DAYS)] | None = None  # a year, or the whole log
    costs: Costs = Costs()
    reliability_target: Annotated[Number, Field(ge=0, le=1)] = 0.95
    max_slots_per_day: Annotated[Whole, Field(ge=1, le=MAX_SLOTS)] | None = None  # for the search
    max_train_wagons: Annotated[Whole, Field(ge=1, le=MAX_TRAIN_WAGONS)] | None = None  # likewise
    listed_wagons: Annotated[Whole, Field(ge=0, le=200_000)] = 5000  # in the tables of wagons and trains

    def named_files(self) -> Mapping[str, str | None]:
        """The log of arrivals, if there is one."""
        return {"wagons": self.wagons}

    def table_columns(self) -> Mapping[str, Columns]:
        """Those of the log of arrivals."""
        return {"wagons": LOG_COLUMNS}

    @property
    def longest_train_wagons(self) -> int:
        """The longest train that may run: as it is given, or else the scenario's own."""
        return self.max_train_wagons or self.train_wagons

    @field_validator("max_train_wagons")
    @classmethod
    def _allows_the_train(cls, most: int | None, info: ValidationInfo) -> int | None:
        wagons = info.data.get("train_wagons", 0)
        if most and most < wagons:
            raise ValueError(Text("a full train has {n} wagons. Allow at least as many.", n=wagons))
        return most

    @field_validator("wagons")
    @classmethod
    def _is_a_file(cls, name: str | None) -> str | None:
        if name and name.isdecimal():
            raise ValueError(Text("this key names a log of arrivals. Give the flow as wagons_per_day."))
        return name

    @field_validator("wagons_per_day")
    @classmethod
    def _has_a_flow(cls, rate: float | None, info: ValidationInfo) -> float | None:
        if rate is None and info.data.get("wagons", "faulty") is None:
            raise ValueError(Text("give the daily flow here, or name a log of arrivals under `wagons`."))
        return rate
