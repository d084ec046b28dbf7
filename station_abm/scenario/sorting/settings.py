"""The keys of a scenario of `kind: sorting`."""

import os
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from station_abm.errors import not_a_choice
from station_abm.files.columns import Columns
from station_abm.files.schema import Null, Settings
from station_abm.files.values import MAX_NAMES, AnyCase, FileName, Name, Names, Number, Whole
from station_abm.norms.timing import Timing
from station_abm.planner.effort import DEFAULT_EFFORT, MAX_EFFORT
from station_abm.planner.wishes import Wishes
from station_abm.scenario.base import Scenario, timing_keys
from station_abm.shunting.plan import PLAN_COLUMNS
from station_abm.shunting.start import ListedLocomotive
from station_abm.shunting.wagon_list import WAGON_COLUMNS, RandomTrain, WagonCount
from station_abm.texts import Text
from station_abm.track.form import Clearance

MAX_LOCOMOTIVES = 100
MAX_MOVE_MIN = 120
METHODS = ("classic", "best", "kick", "hump", "plan")


class WagonSource(Settings):
    """Where the wagons come from: a list in a file, or a random train."""

    file: FileName | None = None
    random: RandomTrain | None = None

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.file is None) == (self.random is None):
            raise ValueError(Text("give either a file's name or {{random: {{count, cuts, track}}}}."))
        return self


class Sorting(Scenario):
    """The keys of a scenario of `kind: sorting`."""

    layout: FileName
    clearance_m: Clearance | None = None
    lead: Names | None = None
    wagons: WagonSource
    wagons_track: Name | None = None  # on which all those of the list stand, whatever it says
    locomotives: list[ListedLocomotive] = Field(min_length=1, max_length=MAX_LOCOMOTIVES)
    goal: dict[Name, Names] = Field(default_factory=dict, max_length=MAX_NAMES)
    timing: Annotated[Timing, BeforeValidator(timing_keys)] = Timing()
    reverse_at: Annotated[Literal["nearest", "lead"], AnyCase] = "nearest"
    method: FileName = "classic"
    plan: FileName | None = None
    parts: WagonCount | None = None
    objective: Annotated[Literal["time", "moves"], AnyCase] = "time"
    effort: Annotated[Number, Field(ge=0, le=MAX_EFFORT)] = DEFAULT_EFFORT
    move_min: Annotated[Number, Field(ge=0, le=MAX_MOVE_MIN)] = 0
    kicks: bool = False  # whether `best`, and a trainee, may kick
    push_up: bool = True
    whole_wagons: bool = True
    barrier_wagons: Annotated[Whole, Field(ge=0, le=100)] = 1

    @property
    def wishes(self) -> Wishes:
        """What the planner is to mind, besides the time."""
        return Wishes(60.0 * self.move_min, self.push_up, self.whole_wagons)

    def named_files(self) -> dict[str, str | None]:
        """The layout, the wagon list, the plan and a fitted norm, as far as they are named."""
        return {
            "layout": self.layout,
            "wagons": self.wagons.file,
            "plan": self.plan,
            "timing.model": self.timing.file,
        }

    def table_columns(self) -> dict[str, Columns]:
        """Those of the wagon list and of the plan."""
        return {"wagons": WAGON_COLUMNS, "plan": PLAN_COLUMNS}

    @field_validator("wagons", mode="before")
    @classmethod
    def _file_by_name(cls, typed: Any) -> Any:
        if isinstance(typed, str | os.PathLike):
            return {"file": typed}
        return typed

    @field_validator("goal", mode="before")
    @classmethod
    def _nothing_means_empty(cls, typed: Any) -> Any:
        if not isinstance(typed, dict):
            return typed
        goal = dict(typed)
        for track, destinations in typed.items():
            if isinstance(destinations, Null | None):
                goal[track] = []
        return goal

    @field_validator("goal")
    @classmethod
    def _within_limit(cls, goal: dict[str, list[str]]) -> dict[str, list[str]]:
        if sum(map(len, goal.values())) > MAX_NAMES:
            raise ValueError(Text("this list is too long. The limit is {n}.", n=MAX_NAMES))
        return goal

    @field_validator("method")
    @classmethod
    def _known_method(cls, method: str) -> str:
        if method.lower() in METHODS:
            return method.lower()
        if "." not in method:  # else it is a plan file's name
            raise ValueError(not_a_choice(method, METHODS))
        return method
